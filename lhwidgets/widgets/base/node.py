"""Wiring: a value that follows its inputs, and is computed away from the page's thread."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import ipywidgets
import numpy as np
from traitlets import All, Bunch, HasTraits, Int, TraitError, TraitType, Undefined

from lhwidgets.core.errors import CancelledError
from lhwidgets.widgets.base.fields import Field
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.base.messages import explain

_DEBOUNCE_SECONDS = 0.02
_OFF_SCREEN_DELAY_SECONDS = 0.4
# Drawings that are off the screen take turns, so that the one in view need not share the cores.
first_drawings = ThreadPoolExecutor(1, thread_name_prefix="lhwidgets-page")


class _Value(TraitType[Any, Any]):
    """A trait that can be observed and linked, but is computed only when it is wanted."""

    def get(self, node: Any, _class: object = None) -> Any:
        return node._result()

    def set(self, node: Any, value: Any) -> None:
        node._assign(value)


class Node(HasTraits):
    """The base of every widget: named inputs, and a `value` computed from them.

    An input is a plain value, a node, any ipywidget with a `value`, or a list of these. A subclass
    defines `compute`, which takes the inputs' values as keywords.

    Observers of `value` are told of each new result. An input widget tells them before the change
    returns, and a panel once its result arrives. Settings that have no result tell them nothing.
    """

    value = _Value(help="The current result, waited for if need be. Bad input raises `InputError`.")
    revision = Int(0, help="Goes up whenever `value` may have changed.")

    #: The input that is edited, and that an assigned `value` stands in for.
    _assigns = ""
    #: Whether `compute` may take long, so that nobody is kept waiting to tell observers of it.
    _slow = False
    _job: Job | None = None
    _told: Job | None = None
    #: "near" the screen, "away" from it, or "parked": not to be drawn until it is near again.
    _place = "near"
    _due = 0.0
    #: The name and content of the reader's own file, if this node has taken one.
    _file: tuple[str, bytes] | None = None

    def __init__(self, inputs: Mapping[str, Any], **traits: Any) -> None:
        super().__init__(**traits)
        self._inputs = dict(inputs)
        self._assigned: dict[str, Any] = {}
        self._on_page = self._working = self._dirty = False
        self._drawing = threading.Lock()
        watch({"": self._inputs.get(self._assigns)}, lambda _change: self._assigned.clear())
        watch(self._inputs, self._invalidate)

    def compute(self, *args: Any, **inputs: Any) -> Any:
        """The value, given the values of the inputs."""
        raise NotImplementedError

    def observe(self, handler: Callable[..., Any], names: Any = All, type: Any = "change") -> None:
        """Call `handler` when a trait changes, as for any ipywidget."""
        super().observe(handler, names, type)
        if self._told is None and self._job is not None and self._job.done and self._observed():
            self._told = self._job  # so that the first change has its old value

    def refresh(self) -> None:
        """Bring what the widget shows up to date, and wait until it is."""
        with self._drawing:
            self._draw()

    def _draw(self) -> None:
        """Show the current result, or the reason why there is none. Never raises."""

    def _result(self) -> Any:
        while True:
            with LOCK:
                self._release()
                job, revision = self._current_job(), self.revision
            try:
                result = job.result()
            except CancelledError:
                if revision == self.revision:  # by the user, and not by a newer input
                    raise
            else:
                self._tell(job)
                return result

    def _assign(self, value: Any) -> None:
        raise TraitError(f"A {type(self).__name__} computes its value. Change its inputs.")

    def _observed(self) -> bool:
        return any(any(self._trait_notifiers.get(name, {}).values()) for name in ("value", All))

    def _quick(self) -> bool:
        return not any(node._slow for node in (self, *self._lineage()))

    def _announce(self) -> None:
        """Compute the value for its observers, if it has any and need not be asked for."""
        with LOCK:
            if not self._observed() or self._held():
                return
            job = self._current_job()
        try:
            job.result()
        except Exception:  # the job keeps it, to be shown in place and raised to any reader
            return
        self._tell(job)

    def _tell(self, job: Job) -> None:
        with LOCK:
            if job is not self._job or job is self._told or not self._observed():
                return
            before, self._told = self._told, job
        old, new = Undefined if before is None else before.peek(Undefined), job.result()
        if not _same(old, new):
            self.notify_change(Bunch(name="value", old=old, new=new, owner=self, type="change"))

    def _snapshot(self) -> dict[str, Any]:
        return snapshot(self._inputs | self._assigned)

    def _own_fields(self) -> list[Field]:
        """The controls that this node shows."""
        return []

    def _kept_form(self) -> Any:
        """The form whose entries outlast a reload, if any."""
        return getattr(self, "_form", None)

    def _entries(self) -> dict[str, Any]:
        return {} if (form := self._kept_form()) is None else dict(form.edits)

    def _enter(self, entries: dict[str, Any]) -> list[str]:
        """Take back `_entries` that were kept, and name any that are refused."""
        return list(entries)

    def _drop_stale_entries(self) -> list[str]:
        """Bring `_entries` up to date, and name those that belong to no field."""
        return []

    def _fields_upstream(self) -> list[Field]:
        """The controls that a message from this node may send the reader to, the nearest last."""
        return [field for node in (*self._lineage(), self) for field in node._own_fields()]

    def _new_job(self) -> Job:
        return Job(self.compute, self._snapshot())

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
            if self._observed() and self._quick():
                LOCK.afterwards(self._announce)
            self.revision += 1

    def _appear(self, place: str = "near") -> None:
        """Start to draw. Updates sent before a page has loaded can be lost, so the page asks."""
        with LOCK:
            self._place = place
            if not self._on_page:
                self._on_page = self._dirty = True
            if self._dirty:
                self._start()

    def _schedule(self, _change: object = None) -> None:
        with LOCK:
            self._dirty = True
            self._start()

    def _urgent(self) -> bool:
        return (self._on_page and self._place == "near") or (self._observed() and not self._quick())

    def _start(self) -> None:
        if self._urgent() and not self._working:
            self._working = True
            worker = threading.Timer(_DEBOUNCE_SECONDS, self._work)
            worker.daemon = True
            worker.start()
        elif self._on_page and self._place == "away":
            self._due = time.monotonic() + _OFF_SCREEN_DELAY_SECONDS
            first_drawings.submit(self._catch_up)

    def _catch_up(self) -> None:
        while (early := self._due - time.monotonic()) > 0:
            time.sleep(early)
        with LOCK:
            if self._working or not self._dirty or self._place == "parked":
                return
            self._working = True
        self._work()

    def _work(self) -> None:
        with LOCK:
            self._dirty = False
        if self._on_page:
            self.refresh()
        try:
            if not self._quick():
                self._announce()
        except Exception as error:  # an observer's, which would otherwise end this thread
            self._observer_failed(error)
        with LOCK:
            self._working = False
            if self._dirty:
                self._start()

    def _observer_failed(self, error: Exception) -> None:
        logging.getLogger("lhwidgets").error("An observer of a widget failed. %s", explain(error))


class NodeWidget(Node, ipywidgets.ValueWidget):
    """A node that is shown, and that `ipywidgets.interact` accepts."""

    def _repr_keys(self) -> Iterator[str]:
        """Leave out `value`, which printing must not compute."""
        return ipywidgets.Widget._repr_keys(self)


class Derived(Node):
    """A function of other widgets, to pass on as an input. It shows nothing itself.

    Examples
    --------
    >>> stock = w.StockEditor(lh.stocks["auricilla"])
    >>> fishery = w.Derived(lambda stock: lh.Fishery(f=stock.m, l50=20), stock)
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


def _same(old: Any, new: Any) -> bool:
    try:
        return old is new or (isinstance(equal := old == new, bool | np.bool_) and bool(equal))
    except (TypeError, ValueError):  # tables do not compare to one truth
        return False
