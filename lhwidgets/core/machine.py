"""The cores and the memory that this process may use. A container has less than its host."""

import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_ROOT = Path("/")


@cache
def cores() -> int:
    """How many threads can run at once."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups("cpu"):
        quota = _words(group / "cpu.max") or [
            word for name in ("quota", "period") for word in _words(group / f"cpu.cfs_{name}_us")
        ]
        if quota and quota[0].isdigit():  # "max" and -1 mean no limit
            own = min(own, math.ceil(int(quota[0]) / int(quota[1])))
    return own


def free_memory() -> int:
    """How many more bytes can be used."""
    import psutil

    free = int(psutil.virtual_memory().available)
    for group in _control_groups("memory"):
        limit = _words(group / "memory.max") or _words(group / "memory.limit_in_bytes")
        used = _words(group / "memory.current") or _words(group / "memory.usage_in_bytes")
        if limit and used and limit[0].isdigit():
            words = _words(group / "memory.stat")
            counts = dict(zip(words[::2], words[1::2], strict=True))
            droppable = counts.get("total_inactive_file", counts.get("inactive_file", 0))
            free = min(free, int(limit[0]) - int(used[0]) + int(droppable))
    return free


def _control_groups(resource: str) -> Iterator[Path]:
    """The Linux control groups that limit this process, in version 1 or 2."""
    for line in _words(_ROOT / "proc/self/cgroup", "\n"):
        _, resources, path = line.split(":", 2)
        if resource in resources.split(",") or not resources:
            own = Path(path.lstrip("/"))
            yield from (_ROOT / "sys/fs/cgroup" / resources / each for each in (own, *own.parents))


def _words(path: Path, separator: str | None = None) -> list[str]:
    try:
        return list(filter(None, path.read_text("utf-8").split(separator)))
    except OSError:  # no such limit, or not Linux
        return []
