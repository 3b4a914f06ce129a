"""The whole chain on the worked example, from its tables to the report."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import lhwidgets as lh
from benchmarks.harness import Row, peak_megabytes, seconds


def run() -> Iterator[Row]:
    """Each run has a new seed, since simulations are cached."""
    project, seeds = lh.example_project(), count(100)

    def report() -> str:
        return lh.report_html(lh.assess(replace(project, seed=next(seeds))))

    report()
    time = min(seconds(report) for _ in range(3))
    yield Row(
        "A stock's status, twin, sampling plan and report", time, None, peak_megabytes(report)
    )
