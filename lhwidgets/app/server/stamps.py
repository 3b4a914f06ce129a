"""Fingerprints of all that a notebook's results depend on, so that a stale page is never shown."""

import hashlib
import os
import sys
import sysconfig
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from lhwidgets.data.public.downloads import data_folder
from lhwidgets.data.public.registry import public_sets

_PACKAGE = Path(__file__).parents[2]


def stamp(notebook: Path) -> str:
    """Of the notebook, the names beside it, this package, its libraries and the public data."""
    beside = [name for name in _names(notebook.parent) if not name.startswith((".", "__"))]
    installed = {name for place in sys.path for name in _names(place) if name.endswith("-info")}
    parts = [sys.version, file_stamp(notebook), *beside, *sorted(installed)]
    parts += [file_stamp(data_folder() / each.file) for each in public_sets.values()]
    for folder, inner, names in os.walk(_PACKAGE):
        inner[:] = sorted(set(inner) - {"__pycache__", "manual", "notebooks"})
        parts += [name + file_stamp(f"{folder}/{name}") for name in sorted(names)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def file_stamp(path: str | Path) -> str:
    """Of one file's content, or "" if it cannot be read."""
    try:
        about = os.stat(path)  # noqa: PTH116, since a Path for each file would double the cost
        return _content(str(path), about.st_size, about.st_mtime_ns, about.st_ctime_ns)
    except OSError:
        return ""


def unchanged(read: dict[str, str]) -> bool:
    """Whether each file still has the `file_stamp` that `read` gives for it."""
    return all(file_stamp(path) == stamp for path, stamp in read.items())


def is_covered(path: Path) -> bool:
    """Whether a file is one that `stamp` already speaks for, or else no input at all."""
    roots = (str(_PACKAGE), sysconfig.get_path("stdlib"), "/proc", "/sys", "/dev")
    installed = any(part.endswith("-packages") for part in path.parts)
    return installed or any(map(path.is_relative_to, roots))


@lru_cache(maxsize=4096)
def _content(path: str, *_when: int) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _names(folder: str | Path) -> list[str]:
    with suppress(OSError):
        return sorted(os.listdir(folder or "."))  # noqa: PTH208
    return []
