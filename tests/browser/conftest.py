"""A real server and a real Chromium, shared by the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=90_000)


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@contextmanager
def running_server(folder):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    # The wheel check points this at the installed command.
    command = (
        [os.environ["TOWNWATT_COMMAND"]] if "TOWNWATT_COMMAND" in os.environ else [sys.executable, "-m", "townwatt"]
    )
    log = folder / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, "--port", str(port), "--no-browser"], cwd=folder, stdout=output, stderr=output
        )
    url = f"http://localhost:{port}"
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            try:
                direct.open(f"{url}/_stcore/health", timeout=1).close()
                break
            except OSError:
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
        yield url, process
    finally:
        for member in [*psutil.Process(process.pid).children(recursive=True), process]:
            member.kill()
        process.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The dashboard's address."""
    with running_server(tmp_path_factory.mktemp("server")) as (url, _):
        yield url


@pytest.fixture
def fresh_server(tmp_path):
    """The address and process of a server that nobody has visited."""
    with running_server(tmp_path) as started:
        yield started


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        if not path and not os.path.exists(playwright.chromium.executable_path):  # noqa: PTH110
            missing = "No Chromium: install it, set CHROMIUM, or run `playwright install chromium`."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A new visitor. The test fails if the page ends up showing an exception."""
    context = browser.new_context(viewport={"width": 1440, "height": 1000})
    tab = context.new_page()
    tab.set_default_timeout(90_000)
    yield tab
    exceptions = tab.get_by_test_id("stException").all_inner_texts()
    context.close()
    assert not exceptions
