"""The decorator that every numba kernel uses, and the folder that caches compiled kernels.

numba checks a cached kernel against its own source file only, so it would go on running old
code after a kernel that it calls in another file has changed. Each file's kernels are therefore
kept under a digest of that file and of the kernel files that it imports. They lie outside the
package, which may be read-only.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite.binding import get_host_cpu_name
from numba.core.codegen import get_host_cpu_features

from lhwidgets.core.errors import InputError
from lhwidgets.core.files import write_whole

Function = TypeVar("Function", bound=Callable[..., Any])


_ROOT = Path(__file__).parents[2]
_FOLDER = f"kernels-numba{numba.__version__}-py{sys.version_info.minor}"


@cache
def digest(module: str) -> str:
    """A fingerprint of a module's kernels and of all that they may call, or "" if it has none."""
    source = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    text = source.read_text(encoding="utf-8") if source.exists() else ""
    if "@kernel" not in text:
        return ""
    imported = re.findall(r"^from (lhwidgets\.\S+) import", text, re.MULTILINE)
    return hashlib.sha256("".join([text, *map(digest, imported)]).encode()).hexdigest()[:12]


def package_digest() -> str:
    """A fingerprint of every kernel in the package."""
    paths = sorted(path.relative_to(_ROOT) for path in (_ROOT / "lhwidgets").rglob("*.py"))
    digests = [digest(".".join(path.with_suffix("").parts)) for path in paths]
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:12]


def machine_digest() -> str:
    """A fingerprint of the rest that numba's cache depends on: the install path and the CPU."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    cpu = name or get_host_cpu_name(), get_host_cpu_features() if features is None else features
    return hashlib.sha256(repr((str(_ROOT), cpu)).encode()).hexdigest()[:12]


def shared_cache_folder() -> Path:
    """Where an administrator leaves a cache for every user of this installation."""
    return Path(sys.prefix, "share", "lhwidgets", _FOLDER)


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written to."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lhwidgets")
    folder = Path(root, _FOLDER)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    with suppress(OSError, InputError):  # what is then missing gets compiled
        _copy_shared(folder)
    return folder


def _copy_shared(folder: Path) -> None:
    """Start from the shared cache. numba would not read it in place, where it cannot write."""
    shared = shared_cache_folder()
    marks = sorted(shared.glob("complete-*"))
    if not all((folder / mark.name).exists() for mark in marks):
        files = {path for path in shared.rglob("*") if path.is_file()}
        for path in [*files.difference(marks), *marks]:  # a mark says that the rest is there
            (copy := folder / path.relative_to(shared)).parent.mkdir(parents=True, exist_ok=True)
            write_whole(copy, path.read_bytes())


def kernel(function: Function) -> Function:
    """Compile `function` on its first call. It releases the GIL and divides as numpy does."""
    folder = cache_folder()
    compile_lazily = numba.njit(
        cache=folder is not None,
        nogil=True,
        error_model="numpy",
        forceinline=True,
        fastmath={"contract"},  # fused multiply-add only: NaN and infinity keep their meaning
    )
    # numba reads this setting while it decorates. Other libraries must not inherit ours.
    own = str(folder / digest(function.__module__)) if folder else ""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, own
    try:
        return cast(Function, compile_lazily(function))
    finally:
        numba.config.CACHE_DIR = previous
