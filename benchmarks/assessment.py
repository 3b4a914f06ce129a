"""The whole chain on the worked example, from its tables to the report."""

import statistics
import subprocess
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

from playwright.sync_api import sync_playwright

import lhwidgets as lh
from benchmarks.harness import Row, best_times, peak_megabytes, seconds
from lhwidgets.assessment.project import PAST_LABEL
from tests.browser.driving import Step, Visit, launch_chromium, serving

_REDRAWN = "([reading, before]) => reading.textContent !== before"


def run() -> Iterator[Row]:
    """Each baseline is the same job with the past stated, where ours leaves it unknown."""
    project, seeds = lh.example_project(), count(100)

    def report(history: str | None) -> str:  # each run has a new seed, so that nothing is cached
        return lh.report_html(lh.assess(replace(project, seed=next(seeds), history=history)))

    ours, baseline = partial(report, None), partial(report, "steady")
    job = "A stock's status, advice, refits, self-test, sampling plan and report"
    yield Row(job, *best_times(ours, baseline, 3), peak_megabytes(ours))

    with (
        sync_playwright() as playwright,
        serving("lhwidgets", "--no-browser", "--port", stdout=subprocess.DEVNULL) as address,
    ):
        visit = Visit(launch_chromium(playwright), f"{address}/voila/render/06_your_stock.ipynb")
        steady = _repaint(visit)
        Step(visit.page.locator(".lh-scene")).choose(PAST_LABEL, "Not known")
        yield Row("Repaint the status after a change of M", _repaint(visit), steady)


def _repaint(visit: Visit) -> float:
    mortality, reading = visit.step("do they die"), visit.step("stock doing").reading

    def change(age: int) -> None:
        before = reading.text_content()
        mortality.type("Greatest known age", str(age))
        visit.page.wait_for_function(_REDRAWN, arg=[reading.element_handle(), before])

    waits = []
    for age in range(30, 44, 2):
        time.sleep(2)
        visit.settle()
        waits.append(seconds(partial(change, age)))
    return statistics.median(waits)
