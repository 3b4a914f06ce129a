"""How soon each served tutorial shows a chart, and how soon a chart follows its slider."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import Browser, expect, sync_playwright

from benchmarks.harness import Row
from lhwidgets.app.paths import NOTEBOOKS
from tests.browser.driving import Step, Visit, launch_chromium, running, serving

# What any one-chart app on these libraries has to load.
_BARE_PAGE = """
import bqplot.pyplot as plt, numba, numpy as np, pandas
figure = plt.figure()
plt.plot(np.arange(10.0), np.arange(10.0))
figure
"""
_REPAINT = """async ([slider, line, step]) => {
  const changed = new Promise((done) =>
    new MutationObserver(done).observe(line, {attributeFilter: ['d']}));
  const start = performance.now();
  slider.stepUp(step);
  slider.dispatchEvent(new Event('input'));
  await changed;
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""
_SLIDERS = [
    ("Repaint after a slider", "Do all fish grow alike", "Growth coefficient", "300 ms"),
    ("Repaint with 3,000 new samples", "thousand samples", "Fish to age", "1 s"),
    ("Repaint with a new population", "Does the catch look", "Fishing mortality", "1 s"),
]


def run() -> Iterator[Row]:
    """Time real pages in Chromium. Each figure is a median."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        cells = [nbformat.v4.new_code_cell(_BARE_PAGE)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), Path(folder, "bare.ipynb"))
        browser, quiet = launch_chromium(playwright), {"stderr": subprocess.DEVNULL}
        with (
            running("lhwidgets", "--no-browser", "--port", stdout=subprocess.DEVNULL) as started,
            serving("voila", folder, "--no-browser", "--port", **quiet) as stock,
        ):
            server, ours = started
            for path in sorted(NOTEBOOKS.glob("0*.ipynb")):
                urls = f"{ours}/voila/render/{path.name}", f"{stock}/voila/render/bare.ipynb"
                waits = [[_first_chart(browser, url) for url in urls] for _ in range(3)]
                medians = map(statistics.median, zip(*waits, strict=True))
                memory = _kernel_megabytes(browser, urls[0], psutil.Process(server.pid))
                yield Row(f"First chart of {path.stem}", *medians, memory, "0.67×, 500 MB")

            visit = Visit(browser, f"{ours}/voila/render/01_sampling_design.ipynb")
            visit.settle()
            for job, heading, label, target in _SLIDERS:
                yield Row(job, _repaint(visit, visit.step(heading), label), target=target)


def _first_chart(browser: Browser, url: str) -> float:
    start = time.perf_counter()
    visit = Visit(browser, url)
    visit.page.wait_for_selector(".bqplot .curve", state="attached")
    waited = time.perf_counter() - start
    visit.close()
    time.sleep(8)  # for its kernel to stop, and our server to have a spare one again
    return waited


def _kernel_megabytes(browser: Browser, url: str, server: psutil.Process) -> float:
    """The size of a page's kernel once every step has run, those that wait for Run included."""
    visit = Visit(browser, url)
    visit.settle()
    for readout in visit.page.locator(".lh-readout").all():
        if readout.get_attribute("data-state") == "waiting":
            readout.get_by_role("button", name="Run").click()
            expect(readout).to_have_attribute("data-state", "ready")
    visit.settle()
    largest = max(kernel.memory_info().rss for kernel in server.children(recursive=True))
    visit.close()
    time.sleep(8)
    return largest / 1e6


def _repaint(visit: Visit, step: Step, label: str) -> float:
    slider = step.panel.get_by_role("slider", name=label)
    slider.scroll_into_view_if_needed()
    line = step.panel.locator(".bqplot .curve path.line").last
    times = []
    for _ in range(7):
        time.sleep(1)
        times.append(
            visit.page.evaluate(_REPAINT, [slider.element_handle(), line.element_handle(), 1])
        )
    return statistics.median(times)
