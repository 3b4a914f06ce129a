"""The one way to run many replicates: in chunks, on an executor."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import cache, partial
from typing import TypeVar

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.limits import check_replicates
from lhwidgets.core.progress import is_watched, report
from lhwidgets.core.progress_bar import bar_in_terminal

Outcome = TypeVar("Outcome")

#: Takes `start` and `stop` and returns a row for each replicate in that range. A row depends on
#: the replicate's number alone. A job must pickle, so that other processes can run it.
ReplicateJob = Callable[[int, int], Floats]


@cache
def _threads(process: int) -> Executor:
    # One pool for each process, since a forked child inherits none of its parent's threads.
    return ThreadPoolExecutor(os.cpu_count() or 1, thread_name_prefix="lhwidgets")


def run_tasks(
    tasks: Sequence[Callable[[], Outcome]], executor: Executor | None = None
) -> list[Outcome]:
    """Run `tasks` side by side, reporting progress, and return their outcomes in order."""
    if not is_watched():
        with bar_in_terminal():
            return run_tasks(tasks, executor)
    report(0)
    futures = [(executor or _threads(os.getpid())).submit(task) for task in tasks]
    outcomes = []
    try:
        for future in futures:
            outcomes.append(future.result())
            report(len(outcomes) / len(futures))
    finally:
        for future in futures[len(outcomes) :]:
            future.cancel()
    return outcomes


def run_replicates(
    jobs: Sequence[ReplicateJob],
    replicates: int,
    executor: Executor | None = None,
    chunk: int = 1000,
) -> list[Floats]:
    """Run `replicates` of each job, and return one array for each job with a row a replicate."""
    count = check_replicates(replicates, len(jobs))
    starts = range(0, count, chunk)
    tasks = [partial(job, start, min(start + chunk, count)) for job in jobs for start in starts]
    chunks = iter(run_tasks(tasks, executor))
    return [np.concatenate([next(chunks) for _ in starts]) for _ in jobs]
