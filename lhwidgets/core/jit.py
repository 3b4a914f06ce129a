"""The decorator that every numba kernel uses, and the folder that caches compiled kernels.

numba checks a cached kernel against its own source file only, so it would go on running old
code after a kernel that it calls in another file has changed. The cache folder is therefore
named after a digest of all the kernel files. It lies outside the package, which may be read-only.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written to."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if b"@kernel" in source:
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lhwidgets")
    folder = Path(root, f"kernels-{digest.hexdigest()[:12]}")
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
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, compile_lazily(function))
    finally:
        numba.config.CACHE_DIR = previous
