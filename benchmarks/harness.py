"""What the benchmarks share. A benchmark is a module here whose ``run()`` yields `Row` objects."""

import time
import tracemalloc
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lhwidgets.core.phrases import significant


@dataclass(frozen=True)
class Row:
    """One job's measurements. Times are in seconds, and None was not measured."""

    job: str
    seconds: float
    baseline_seconds: float | None = None
    peak_megabytes: float | None = None


def seconds(job: Callable[[], object]) -> float:
    """The wall time of one call."""
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def best_times(
    ours: Callable[[], object], baseline: Callable[[], object], rounds: int
) -> tuple[float, float]:
    """The best time of each. They take turns, so that a busy spell slows both."""
    our_times, their_times = zip(
        *[(seconds(ours), seconds(baseline)) for _ in range(rounds)], strict=True
    )
    return min(our_times), min(their_times)


def peak_megabytes(job: Callable[[], object]) -> float:
    """The most that `job` allocates at once, on top of the interpreter and its libraries."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def table(rows: Iterable[Row]) -> str:
    """The rows as Markdown. The ratio is the baseline's time over ours, so more is better."""
    lines = [["Job", "Ours", "Baseline", "Ratio", "Peak memory"]]
    for row in rows:
        times = _duration(row.seconds), _duration(row.baseline_seconds)
        baseline = row.baseline_seconds
        ratio = "" if baseline is None else f"{significant(baseline / row.seconds, 3)}×"
        memory = "" if row.peak_megabytes is None else f"{row.peak_megabytes:.0f} MB"
        lines.append([row.job, *times, ratio, memory])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def _duration(value: float | None) -> str:
    if value is None:
        return ""
    scale, unit = (1e6, "µs") if value < 1e-3 else (1e3, "ms") if value < 1 else (1, "s")
    return f"{significant(value * scale, 3)} {unit}"
