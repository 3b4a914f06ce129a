"""Compile the kernels and draw the tutorials before the first page needs them.

Run as a module, it does just that: with ``--shared``, for every user of this installation.
"""

import argparse
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from lhwidgets.core.jit import cache_folder, machine_digest, package_digest, shared_cache_folder
from lhwidgets.core.machine import cores

NOTICE = "Compiling the simulators for this computer. Later launches skip this step."
_PACKAGE = Path(__file__).parents[1]
_MARK = f"complete-{package_digest()}-{machine_digest()}"
_SLOWEST = ("tagging", "growth", "sampling")


def topics() -> list[str]:
    """The folders of the package that have kernels, and so a ``warm_up.py``."""
    return sorted({path.parent.name for path in _PACKAGE.glob("*/warm_up.py")} - {"app"})


def call_every_kernel() -> None:
    """Run a small case of each analysis."""
    for topic in topics():
        _warm_up(topic)


def is_compiled() -> bool:
    """Whether this code has been compiled, where it is installed now and for this processor."""
    return (folder := cache_folder()) is not None and (folder / _MARK).exists()


@contextmanager
def writable_cache() -> Iterator[None]:
    """Within the block, this process and those that it starts have a cache, if only for now."""
    if cache_folder() is not None:
        yield
        return
    print("No cache folder can be written to. Set NUMBA_CACHE_DIR to keep compiled code.")
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["NUMBA_CACHE_DIR"] = temporary
        cache_folder.cache_clear()
        try:
            yield
        finally:
            del os.environ["NUMBA_CACHE_DIR"]
            cache_folder.cache_clear()


def _warm_up(topic: str) -> None:
    import_module(f"lhwidgets.{topic}.warm_up").warm_up()


def _end_with_parent() -> None:
    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _compile_side_by_side() -> None:
    """Use processes, since numba compiles on one thread. A third would only repeat their work."""
    slowest_first = sorted(topics(), key=[*_SLOWEST, *topics()].index)
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(cores(), 2), spawn, _end_with_parent) as pool:
        jobs = {pool.submit(_warm_up, topic): topic for topic in slowest_first}
        for job in as_completed(jobs):
            job.result()
            print(f"Compiled {jobs[job]}", flush=True)  # a server counts these lines


def _main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", action="store_true", help="copy the results for every user")
    parser.add_argument("--no-pages", action="store_true", help="only compile")
    arguments = parser.parse_args()
    if (cache := cache_folder()) is None:
        sys.exit("No cache folder can be written to. Name one in NUMBA_CACHE_DIR.")
    _compile_side_by_side()
    (cache / _MARK).touch()
    if not arguments.no_pages:
        print("Drawing the tutorials", flush=True)
        subprocess.run([sys.executable, "-m", "lhwidgets.app.server.tutorials"], check=True)
    if arguments.shared:
        try:
            shutil.copytree(cache, shared := shared_cache_folder(), dirs_exist_ok=True)
            for path in (shared.parent, shared, *shared.rglob("*")):
                path.chmod(0o755 if path.is_dir() else 0o644)
        except OSError as error:
            sys.exit(f"Nothing was shared. Run this as whoever installed lhwidgets. {error}")
        print(f"Every user now starts from {shared}")


if __name__ == "__main__":
    _main()
