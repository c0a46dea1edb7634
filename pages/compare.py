import streamlit as st

from pages.parts import compare_runs, compare_sweeps

VIEWS = {"Runs": compare_runs.show, "Cost of self-sufficiency": compare_sweeps.curve, "Methods": compare_sweeps.methods}

st.title("Compare", anchor=False)
for tab, show in zip(st.tabs(list(VIEWS), key="compare-view", on_change="rerun"), VIEWS.values(), strict=True):
    if tab.open:
        with tab:
            show()
