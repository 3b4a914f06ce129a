"""The joint fit, and the whole chain on the worked example, from its tables to the report."""

import statistics
import subprocess
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np
from playwright.sync_api import sync_playwright

import lhwidgets as lh
from benchmarks.harness import Row, best_times, peak_megabytes, seconds
from tests.browser.driving import Visit, launch_chromium, serving
from tests.status.stocks import STOCKS, Truth, fished_to, sample

_REDRAWN = "([reading, before]) => reading.textContent !== before"


def run() -> Iterator[Row]:
    """Each baseline is the same job in two steps, growth and then LB-SPR."""
    for name, stock in STOCKS.items():
        truth = fished_to(stock, 0.3)
        samples = [sample(truth, np.random.default_rng(seed)) for seed in range(9)]
        times = [
            best_times(partial(_jointly, truth, *tables), partial(_in_two_steps, truth, *tables), 3)
            for tables in samples
        ]
        medians = map(statistics.median, zip(*times, strict=True))
        yield Row(f"A joint fit with its intervals, {name} stock", *medians)

    project, seeds = lh.example_project(), count(100)

    def report(method: str) -> str:  # each run has a new seed, since simulations are cached
        status = lh.StatusChoices(method=method)
        return lh.report_html(lh.assess(replace(project, seed=next(seeds), status=status)))

    ours, baseline = partial(report, "joint"), partial(report, "lbspr")
    job = "A stock's status, advice, self-test, sampling plan and report"
    yield Row(job, *best_times(ours, baseline, 3), peak_megabytes(ours))

    with (
        sync_playwright() as playwright,
        serving("lhwidgets", "--no-browser", "--port", stdout=subprocess.DEVNULL) as address,
    ):
        visit = Visit(launch_chromium(playwright), f"{address}/voila/render/06_your_stock.ipynb")
        ours_waits = _repaint(visit)
        visit.step("stock doing").choose("Method", "Two steps (LB-SPR)")
        yield Row("Repaint the status after a change of M", ours_waits, _repaint(visit))


def _jointly(truth: Truth, ages: object, lengths: object) -> None:
    lh.fit_stock(ages, lengths, truth.m, 0.1, truth.l50, truth.l95).intervals()


def _in_two_steps(truth: Truth, ages: object, lengths: object) -> None:
    linf, k, _ = lh.fit_growth(ages, correction="reweighted", lengths=lengths).params
    lh.fit_lbspr(lengths, linf, truth.m / k, truth.l50, truth.l95).intervals()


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
