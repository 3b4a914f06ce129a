"""Wiring: a value that follows its inputs, and is computed away from the page's thread."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from traitlets import HasTraits, Int

from lhwidgets.core.errors import CancelledError, InputError
from lhwidgets.widgets.base.job import Job

#: Guards the state of every node. Nothing slow is done while it is held.
LOCK = threading.RLock()

_DEBOUNCE_SECONDS = 0.02
# A page's first drawings take turns, so that the top one does not share the cores with the rest.
first_drawings = ThreadPoolExecutor(1, thread_name_prefix="lhwidgets-page")


class Node(HasTraits):
    """The base of every widget: named inputs, and a `value` computed from them.

    An input is a plain value, a node, any ipywidget with a `value`, or a list of these. A subclass
    defines `compute`, which takes the inputs' values as keywords. To be told of changes, observe
    `revision`.
    """

    revision = Int(0, help="Goes up whenever `value` may have changed.")

    def __init__(self, inputs: Mapping[str, Any], **traits: Any) -> None:
        super().__init__(**traits)
        self._inputs = dict(inputs)
        self._job: Job | None = None
        self._on_page = self._working = self._dirty = False
        self._drawing = threading.Lock()
        watch(self._inputs, self._invalidate)

    def compute(self, *args: Any, **inputs: Any) -> Any:
        """The value, given the values of the inputs."""
        raise NotImplementedError

    @property
    def value(self) -> Any:
        """The current result, waited for if need be. Bad input raises `InputError`."""
        while True:
            with LOCK:
                self._release()
                job, revision = self._current_job(), self.revision
            try:
                return job.result()
            except CancelledError:
                if revision == self.revision:  # by the user, and not by a newer input
                    raise

    def refresh(self) -> None:
        """Bring what the widget shows up to date, and wait until it is."""
        with self._drawing:
            self._draw()

    def _draw(self) -> None:
        """Show the current result, or the reason why there is none. Never raises."""

    def _new_job(self) -> Job:
        return Job(self.compute, snapshot(self._inputs))

    def _current_job(self) -> Job:
        with LOCK:
            if self._job is None or self._job.abandoned:
                self._job = self._new_job()
            return self._job

    def _upstream(self) -> list["Node"]:
        return [source for source in sources(self._inputs) if isinstance(source, Node)]

    def _lineage(self) -> list["Node"]:
        """Every node that feeds this one, however far back, each once."""
        parents = self._upstream()
        return list(
            dict.fromkeys([*(far for near in parents for far in near._lineage()), *parents])
        )

    def _held(self) -> bool:
        """Whether the value needs work that has to be asked for."""
        return any(node._held() for node in self._upstream())

    def _release(self) -> None:
        """Ask for whatever work the value needs."""
        was_held = self._held()
        for node in self._upstream():
            node._release()
        if was_held:
            self._schedule()

    def _cancel(self) -> None:
        """Stop whatever work the value is waiting for."""
        if self._job is not None:
            self._job.cancel()
        for node in self._upstream():
            node._cancel()

    def _invalidate(self, _change: object = None) -> None:
        with LOCK:
            if self._job is not None:
                self._job.cancel()
            self._job = None
            self._schedule()
            self.revision += 1

    def _appear(self) -> None:
        """Start to draw. Updates sent before a page has loaded can be lost, so the page asks."""
        with LOCK:
            if not self._on_page:
                self._on_page = self._working = True
                first_drawings.submit(self._work)

    def _schedule(self, _change: object = None) -> None:
        with LOCK:
            self._dirty = True
            if self._on_page and not self._working:
                self._working = True
                worker = threading.Timer(_DEBOUNCE_SECONDS, self._work)
                worker.daemon = True
                worker.start()

    def _work(self) -> None:
        while True:
            with LOCK:
                self._dirty = False
            self.refresh()
            with LOCK:
                if not self._dirty:
                    self._working = False
                    return
            time.sleep(_DEBOUNCE_SECONDS)


class Derived(Node):
    """A function of other widgets, to pass on as an input. It shows nothing itself.

    Examples
    --------
    >>> fishery = w.Derived(lambda stock: lh.Fishery(f=stock.m, l50=20), stock_editor)
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any, **keywords: Any) -> None:
        self._function = function
        super().__init__({"_arguments": list(arguments), **keywords})

    def compute(self, _arguments: list[Any], **keywords: Any) -> Any:
        return self._function(*_arguments, **keywords)


def is_widget(given: Any) -> bool:
    """Whether `given` is something to watch, and not a plain value."""
    return isinstance(given, Node) or (isinstance(given, HasTraits) and given.has_trait("value"))


def sources(inputs: Mapping[str, Any]) -> Iterator[Any]:
    """The widgets among `inputs`."""
    for given in inputs.values():
        yield from filter(is_widget, given if isinstance(given, list) else [given])


def watch(inputs: Mapping[str, Any], callback: Callable[[Any], None]) -> None:
    """Call `callback` whenever one of `inputs` changes."""
    for source in sources(inputs):
        source.observe(callback, "revision" if isinstance(source, Node) else "value")


def snapshot(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """`inputs` as they are now: a job for each node, and a value for anything else."""

    def freeze(given: Any) -> Any:
        if isinstance(given, list):
            return [freeze(item) for item in given]
        if isinstance(given, Node):
            return given._current_job()
        return given.value if is_widget(given) else given

    with LOCK:
        return {name: freeze(given) for name, given in inputs.items()}


def explain(error: Exception) -> str:
    """The sentence to show for `error`. A fault of ours is also logged, with its traceback."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("lhwidgets").error("A widget failed", exc_info=error)
    return f"Something unexpected went wrong ({type(error).__name__}: {error})."
