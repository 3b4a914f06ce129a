"""The one way to run many replicates: in chunks, on an executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.limits import check_replicates
from lhwidgets.core.machine import cores
from lhwidgets.core.progress import is_watched, report
from lhwidgets.core.progress_bar import bar_in_terminal

Outcome = TypeVar("Outcome")

#: Takes `start` and `stop` and returns a row for each replicate in that range. A row depends on
#: the replicate's number alone. A job must pickle, so that other processes can run it.
ReplicateJob = Callable[[int, int], Floats]


def run_tasks(
    tasks: Sequence[Callable[[], Outcome]], executor: Executor | None = None
) -> list[Outcome]:
    """Run `tasks` side by side, reporting progress, and return their outcomes in order."""
    if not is_watched():
        with bar_in_terminal():
            return run_tasks(tasks, executor)
    report(0)
    # New threads each time: none is left to make a fork unsafe, or to keep a lowered priority.
    pool = executor or ThreadPoolExecutor(cores(), thread_name_prefix="lhwidgets")
    futures = [pool.submit(task) for task in tasks]
    outcomes = []
    try:
        for future in futures:
            outcomes.append(future.result())
            report(len(outcomes) / len(futures))
    finally:
        for future in futures[len(outcomes) :]:
            future.cancel()
        if pool is not executor:
            pool.shutdown(wait=False)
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
