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
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


_ROOT = Path(__file__).parents[2]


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


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written to."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lhwidgets")
    folder = Path(root, f"kernels-numba{numba.__version__}-py{sys.version_info.minor}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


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
