"""What runs inside a page's own process, beside its notebook."""

import ctypes
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
#: The variable that gives a class server's process id to its pages.
SERVER_ID = "LHWIDGETS_SERVER_ID"
_HEAVY_SECONDS, _LOW_PRIORITY = 2, 15


def made_widgets() -> dict[str, Any]:
    """Every widget of this process, by its id, in the order they were made."""
    from ipywidgets.widgets.widget import _instances

    return dict(_instances)


def last_cell(notebook: Path, stamp: str) -> str:
    """The code to run after a notebook's own cells."""
    return f"__import__({__name__!r}, fromlist=['finish']).finish({str(notebook)!r}, {stamp!r})"


def finish(notebook: str, stamp: str) -> Any:
    """Show any stored runs, and give the widget that lets the browser keep settings and files."""
    if "lhwidgets.widgets" not in sys.modules:
        return None
    from lhwidgets.app.server.stored_runs import show_stored
    from lhwidgets.widgets.base.keeper import Keeper
    from lhwidgets.widgets.base.node import Node

    nodes = [each for each in made_widgets().values() if isinstance(each, Node)]
    show_stored(Path(notebook), stamp, nodes)
    return Keeper(nodes)


def watch_over() -> None:
    """From now on, make long computations give way to other pages, and end with the server."""
    server = psutil.Process(int(os.environ.get(SERVER_ID, os.getppid())))
    threading.Thread(target=_watch, args=[server], name="watch", daemon=True).start()


def release_memory() -> None:
    """Hand back what a computation has freed, which glibc would otherwise keep."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)


def _watch(server: psutil.Process) -> None:
    rested = last = time.process_time()
    while server.is_running():
        time.sleep(1)
        if (now := time.process_time()) - last < 0.02:
            if now - rested > 0.1:
                release_memory()
            rested = now
        last = now
        # Only Linux has a priority for each thread. The next computation starts with new threads.
        if now - rested > _HEAVY_SECONDS and sys.platform == "linux":
            for thread in threading.enumerate():
                if isinstance(thread, threading.Timer) or thread.name.startswith("lhwidgets"):
                    with suppress(OSError):  # it has just ended
                        os.setpriority(os.PRIO_PROCESS, thread.native_id or -1, _LOW_PRIORITY)
    os._exit(1)
