"""Compile the kernels before the first page needs them. Run as a module, it does just that."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

import lhwidgets
from lhwidgets.core.jit import cache_folder, package_digest

_MARK = f"complete-{package_digest()}"


def topics() -> list[str]:
    """The folders of the package that have kernels, and so a ``warm_up.py``."""
    found = Path(lhwidgets.__file__).parent.glob("*/warm_up.py")
    return sorted({path.parent.name for path in found} - {"app"})


def call_every_kernel() -> None:
    """Run a small case of each analysis."""
    for topic in topics():
        import_module(f"lhwidgets.{topic}.warm_up").warm_up()


@contextmanager
def compiled_kernels() -> Iterator[None]:
    """Within the block, processes that this one starts find every kernel compiled."""
    with ExitStack() as cleanup:
        if (folder := cache_folder()) is None:
            print("No cache folder can be written to. Set NUMBA_CACHE_DIR to keep compiled code.")
            os.environ["NUMBA_CACHE_DIR"] = cleanup.enter_context(tempfile.TemporaryDirectory())
            cleanup.callback(os.environ.pop, "NUMBA_CACHE_DIR")
        if folder is None or not (folder / _MARK).exists():
            print("Compiling the simulators for this computer. Later launches skip this step.")
            # A new process, since this one chose its cache folder on import.
            subprocess.run([sys.executable, "-m", __name__], check=True)
        yield


if __name__ == "__main__":
    call_every_kernel()
    if (cache := cache_folder()) is not None:
        (cache / _MARK).touch()
