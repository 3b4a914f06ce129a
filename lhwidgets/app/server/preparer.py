"""A process that runs one notebook with no kernel, draws its panels, and then forks for each page.

``python -m lhwidgets.app.server.preparer NOTEBOOK STAMP`` prints the page as a line of JSON.
For each line that it then reads, a kernel's arguments, it forks and answers with the new id. With
``--store`` it does the runs that wait to be asked for instead, and stores them.
"""

import gc
import io
import json
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from importlib.util import source_from_cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn
from unittest.mock import patch

import ipywidgets
import nbformat
import numpy as np
import psutil
from ipykernel import ipkernel
from ipykernel.comm.comm import BaseComm
from ipykernel.kernelapp import IPKernelApp
from ipykernel.zmqshell import ZMQInteractiveShell
from jupyter_client.session import Session
from traitlets.config import Config

from lhwidgets.app.server import stamps
from lhwidgets.app.server.first_state import FirstState
from lhwidgets.app.server.page_process import (
    WIDGET_VIEW,
    last_cell,
    made_widgets,
    release_memory,
    watch_over,
)
from lhwidgets.app.server.stored_runs import run_and_store, show_stored
from lhwidgets.core.jit import cache_folder
from lhwidgets.widgets.base import panel
from lhwidgets.widgets.base.assets import SCRIPTS, for_stills, module
from lhwidgets.widgets.base.node import Node
from lhwidgets.widgets.base.still import still

# What a starting kernel would import, and each page would then hold a copy of.
_KERNEL_IMPORTS = ("ipykernel.debugger", "IPython.core.debugger", "IPython.extensions.storemagic")


class _Recorder(Session):
    """Keeps what a shell would send to a page."""

    sent: list[dict[str, Any]]

    def send(self, _socket: Any, message: Any, *_more: Any, **_options: Any) -> None:  # type: ignore[override]
        self.sent.append(message)


def prepare(path: Path, stamp: str) -> dict[str, Any]:
    """Run the notebook. Each code cell's `outputs` and `stills`, and the files that it `read`.

    `obstacle` says why each page must run the notebook for itself, if it must.
    """
    config = Config(HistoryManager={"enabled": False})  # which has a thread and a database
    shell: Any = ZMQInteractiveShell.instance(config=config)
    recorder = shell.display_pub.session = shell.displayhook.session = _Recorder()
    next(panel._displayed)  # the first panel's head start would leave a thread behind
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    os.environ["VOILA_KERNEL_ID"] = ""
    open_before, outputs, obstacle = _open_files(), [], ""
    with _files_read() as read:
        for cell in [
            *nbformat.read(path, 4).cells,
            nbformat.v4.new_code_cell(last_cell(path, stamp)),
        ]:
            recorder.sent, printed = [], io.StringIO()
            if cell.cell_type == "code":
                with redirect_stdout(printed), redirect_stderr(io.StringIO()):
                    if not shell.run_cell(cell.source).success:
                        return {"read": read, "obstacle": "a cell fails"}
            text = [{"output_type": "stream", "name": "stdout", "text": printed.getvalue()}]
            shown = [{"output_type": "display_data", **each["content"]} for each in recorder.sent]
            if not all("data" in each and not each.get("transient") for each in shown):
                obstacle = "it changes its outputs"
            outputs.append(text * bool(printed.getvalue()) + shown)
        stills = [[_drawn(output) for output in own] for own in outputs]
    for thread in threading.enumerate()[1:]:
        thread.join(1)
    if threading.active_count() > 1 or _open_files() > open_before:
        obstacle = "it leaves a thread running or a file open"
    if any(isinstance(each, ipywidgets.Output) for each in made_widgets().values()):
        obstacle = "it has an Output widget"  # which needs a kernel to be filled
    scripts = {getattr(each, "_esm", None) for each in made_widgets().values()}
    assets = for_stills([name for name in SCRIPTS if module(name) in scripts])
    page = {"outputs": outputs, "stills": stills, "assets": assets}
    lacks_runs = not show_stored(path, stamp, list(made_widgets().values()))
    return {"read": read, "obstacle": obstacle, "lacks_runs": lacks_runs, **page}


def _drawn(output: dict[str, Any]) -> str:
    """Draw the widget that `output` shows, and give its still."""
    widget = made_widgets().get(output.get("data", {}).get(WIDGET_VIEW, {}).get("model_id"))
    if widget is None or not (isinstance(widget, Node) or still(widget).startswith("<div data-")):
        return ""
    for node in (*getattr(widget, "_controls", ()), widget):
        if isinstance(node, Node):
            node.refresh()
            node._on_page, node._dirty, node._place = True, False, "parked"
    return still(widget)


def _open_files() -> int:
    return int(psutil.Process().num_fds()) if os.name == "posix" else 0


@contextmanager
def _files_read() -> Iterator[dict[str, str]]:
    """The stamp of each file that the block opens to read, as it was then."""
    read: dict[str, str] = {}
    listening = True

    def note(event: str, given: tuple[Any, ...]) -> None:
        if not (listening and event == "open") or isinstance(given[0], int):
            return
        name = os.fsdecode(given[0])
        with suppress(ValueError):
            name = source_from_cache(name)
        path = Path(name).absolute()
        own = stamps.is_covered(path) or path.is_relative_to(cache_folder() or os.devnull)
        if not (own or str(path) in read or given[2] & (os.O_WRONLY | os.O_CREAT)):
            read[str(path)] = ""  # first, since stamping opens it too
            read[str(path)] = stamps.file_stamp(path)

    cache_folder()
    sys.addaudithook(note)
    try:
        yield read
    finally:
        listening = False


def _become_kernel(arguments: list[str], state: FirstState) -> NoReturn:
    try:
        os.setpgid(0, 0)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        np.random.seed()  # noqa: NPY002, or every page would go on to draw the same numbers
        # A parent of 1 is none to watch: a page outlives this one's, if the notebook is edited.
        app: Any = IPKernelApp.instance(capture_fd_output=False, parent_handle=1)
        # A kernel lists every module for its debugger, which would copy 9 MB for each page.
        with patch.object(ipkernel, "sys", SimpleNamespace(**vars(sys) | {"modules": {}})):
            app.initialize(arguments)
        app.shell.kernel = BaseComm.kernel = app.kernel  # which they were made without
        state.offer(app.kernel)
        watch_over()
        app.start()
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        os._exit(0)  # the parent's exit handlers are not this process's to run


def main() -> None:
    """Prepare the notebook, then fork until the server stops asking."""
    # What the notebook prints or reads, even from C, must not get mixed up with the server's lines.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    path, stamp = Path(sys.argv[1]), sys.argv[2]
    if "--store" in sys.argv and hasattr(os, "nice"):
        os.nice(10)  # nobody is waiting for it
    os.chdir(path.parent)
    sys.path.insert(1, "")
    with suppress(BrokenPipeError):
        record = prepare(path, stamp)
        if "--store" in sys.argv:
            run_and_store(path, stamp, record["read"], list(made_widgets().values()))
            os._exit(0)
        print(json.dumps(record, default=str), file=answers)
        if hasattr(os, "fork"):
            os.nice(3)  # so that the server, which answers everyone, comes before any page
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that pages leave no zombies
        sys.modules["debugpy"] = None  # type: ignore[assignment]  # no page is debugged
        for name in _KERNEL_IMPORTS:
            import_module(name)
        state = FirstState()
        gc.collect()
        release_memory()
        gc.freeze()  # or each page's collector would touch, and so copy, all that they share
        for line in requests:
            if (child := os.fork()) == 0:
                requests.close()
                answers.close()
                _become_kernel(json.loads(line), state)
            print(child, file=answers)
    os._exit(0)


if __name__ == "__main__":
    main()
