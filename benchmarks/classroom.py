"""Thirty students who open the tutorials at the same moment, against one alone."""

import asyncio
import statistics
import subprocess
import time
from collections.abc import Iterator
from itertools import cycle, islice

import psutil

from benchmarks.harness import Row
from lhwidgets.app.paths import NOTEBOOKS
from tests.app.student import Student
from tests.browser.driving import running

STUDENTS = 30


def run() -> Iterator[Row]:
    """The students are not browsers, so the times leave out what their own computers would do."""
    names = [path.name for path in sorted(NOTEBOOKS.glob("0*.ipynb"))]
    options = "lhwidgets", "--no-browser", "--token", "test", "--port"
    for count in (1, STUDENTS):
        with running(*options, stdout=subprocess.DEVNULL) as (server, address):
            time.sleep(10)  # for the spare kernel
            notebooks = list(islice(cycle(names), count))
            outcomes, megabytes = asyncio.run(
                _lesson(address, notebooks, psutil.Process(server.pid))
            )
        waits = [outcome for outcome in outcomes if isinstance(outcome, tuple)]
        first, whole = zip(*waits, strict=True)
        who = f"{count} at once, {count - len(waits)} failed"
        yield Row(f"{who}: median first chart", statistics.median(first), None, megabytes)
        if count > 1:
            yield Row(f"{who}: last first chart", max(first))
        yield Row(f"{who}: every step drawn", max(whole))


async def _lesson(
    address: str, notebooks: list[str], server: psutil.Process
) -> tuple[list[tuple[float, float] | BaseException], float]:
    students = [Student(address, "test") for _ in notebooks]
    visits = asyncio.gather(*map(_visit, students, notebooks), return_exceptions=True)
    peak = 0.0
    while not visits.done():
        await asyncio.wait([visits], timeout=10)
        peak = max(peak, sum(map(_megabytes, [server, *server.children(recursive=True)])))
    return visits.result(), peak


async def _visit(student: Student, notebook: str) -> tuple[float, float]:
    start = time.perf_counter()
    await student.open(notebook)
    await student.show()
    await student.until(lambda states: "ready" in states)
    first = time.perf_counter() - start
    await student.until(lambda states: "busy" not in states)
    if "error" in student.states:
        raise RuntimeError(f"A panel of {notebook} failed.")
    return first, time.perf_counter() - start


def _megabytes(process: psutil.Process) -> float:
    """A process's memory, with shared libraries counted once where the system can tell."""
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.rss) / 1e6
