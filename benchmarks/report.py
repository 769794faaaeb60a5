"""The report of 10,000 scenarios beside that of 200: its size, and the time to make, open and use it.

python -m benchmarks.report [--quick] [--budget MOVES] [--home DIR]

It needs playwright, and Chromium on PATH or named by LSND_CHROMIUM.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.grids import five_axes
from lsnd.api.analysis import analyse
from lsnd.api.reporting import report
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse
from tests.reports.page.browser import NO_BROWSER, UNDRAWN, find_chromium

MOST_MB = 10
_TIMED = """() => {{
    const began = performance.now();
    {};
    document.body.offsetHeight;
    return performance.now() - began;
}}"""
_SORT = _TIMED.format("document.querySelector('#scenarios th:nth-child(2)').click()")
_FILTER = _TIMED.format(
    "const box = document.querySelector('#scenarios input'); box.value = 'demand > 0.9';"
    "box.dispatchEvent(new Event('input'))"
)
_OPEN = _TIMED.format("document.querySelector('#scenarios tr[data-open]').click()")


def measure(counts: tuple[int, ...], budget: int | None, home: Path, browser: Browser) -> dict[str, float]:
    study = prepare("transpacific", five_axes(*counts), options=Options(budget=budget))
    began = time.perf_counter()
    run = record_here(Recording(Warehouse(home), study, "run"))
    solved = time.perf_counter()
    analyse(run, home=home)
    analysed = time.perf_counter()
    path = report(run, out=home, home=home)
    written = time.perf_counter()
    page = browser.new_page(offline=True)
    page.goto(path.as_uri())
    page.wait_for_selector(UNDRAWN, state="detached", timeout=120_000)
    return {
        "scenarios": len(study.scenarios),
        "solve, one core, s": solved - began,
        "analyse, s": analysed - solved,
        "write the page, s": written - analysed,
        "size, MB": path.stat().st_size / 1e6,
        "open, s": page.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart") / 1e3,
        "every chart drawn, s": page.evaluate("performance.now()") / 1e3,
        "sort the table, ms": page.evaluate(_SORT),
        "filter it, ms": page.evaluate(_FILTER),
        "open a plan, ms": page.evaluate(_OPEN),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="400 scenarios in place of 10,000")
    parser.add_argument("--budget", type=int, help="moves for each search")
    parser.add_argument("--home", type=Path, help="keep the warehouse and the pages here")
    asked = parser.parse_args()
    chromium = find_chromium() or sys.exit(NO_BROWSER)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, home = playwright.chromium.launch(executable_path=chromium), asked.home or Path(folder)
        sizes = (2, 2, 5, 5, 2), (2, 2, 4, 5, 5) if asked.quick else (4, 5, 5, 10, 10)
        small, large = (measure(counts, asked.budget, home, browser) for counts in sizes)
    print(f"{'':22}{'small':>12}{'large':>12}{'ratio':>8}")
    for name in small:
        print(f"{name:22}{small[name]:12,.2f}{large[name]:12,.2f}{large[name] / small[name]:8.1f}")
    if large["size, MB"] >= MOST_MB:
        sys.exit(f"The page is over {MOST_MB} MB.")


if __name__ == "__main__":
    main()
