"""The example year from the click on Solve to the drawn charts, against CBC on typical weeks of the same town."""

import shutil
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks import measure
from tests.browser.launch import chromium, running_server
from townwatt.paths import EXAMPLES


def click_seconds(folder: Path) -> float:
    """On a new server, so that no result or model is cached, once the visitor has had time to read the page."""
    with running_server(folder) as (url, _), sync_playwright() as playwright:
        page = chromium(playwright).new_page()
        page.goto(url)
        page.locator(".js-plotly-plot").first.wait_for(timeout=60_000)
        time.sleep(5)
        started_s = time.perf_counter()
        page.get_by_role("button", name="Solve", exact=True).click()
        page.locator(".st-key-capacities .bars").first.wait_for(state="attached", timeout=120_000)
        return time.perf_counter() - started_s


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        ours_s = statistics.median(click_seconds(folder) for _ in range(3))
        study = shutil.copytree(EXAMPLES / "town", folder / "town") / "study.toml"
        weeks = 'method = "typical-weeks"\nclusters = 5\nmembers = 5'
        study.write_text(study.read_text(encoding="utf-8").replace('method = "history"', weeks), encoding="utf-8")
        cbc = measure.solve(study, "cbc", repeats=1, cap_s=300)
    measure.header("Whole year, click to charts", "CBC on 5 × 5 typical weeks", "Share")
    measure.row(f"{ours_s:.1f} s", cbc.time, f"{'' if cbc.answer else 'under '}1/{cbc.seconds / ours_s:.0f}")
