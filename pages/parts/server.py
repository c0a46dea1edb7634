"""Starts Streamlit on app.py. The `townwatt` command runs this from the dashboard's folder."""

import sys

from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli

if __name__ == "__main__":
    # Seeing a folder named pages, Streamlit would serve a first visit to /design without ever running app.py.
    PagesManager.uses_pages_directory = False
    cli.main(["run", "app.py", *sys.argv[1:]], prog_name="townwatt")
