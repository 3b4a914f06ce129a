"""The base of every panel: controls beside charts that follow them."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import wait
from dataclasses import replace
from functools import partial
from itertools import count
from operator import methodcaller
from typing import Any

import ipywidgets

from lhwidgets.charts.base.view import View
from lhwidgets.core.errors import CancelledError
from lhwidgets.widgets.base.fields import Field
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.live_chart import LiveChart
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.base.messages import explain, naming_controls
from lhwidgets.widgets.base.node import Node, NodeWidget, first_drawings, snapshot, sources, watch
from lhwidgets.widgets.base.readout import Readout

_HEAD_START_SECONDS = 1.5
# Each report costs the server and the browser some milliseconds, and a quick run shows no bar.
_PROGRESS_SECONDS = 0.3
_STORED = "This is an earlier run, with the same settings. Run computes it afresh."
_displayed = count()


class Panel(NodeWidget, ipywidgets.VBox):
    """Controls beside charts, a sentence, tables and downloads.

    A subclass says what to `compute` and how to `present` it. This class watches the inputs,
    computes in the background, drops stale runs, and shows progress, Cancel and errors. It shows
    the controls of everything upstream, as far back as the previous panel.

    Parameters
    ----------
    inputs : mapping
        The arguments of `compute`.
    options : mapping, optional
        Further arguments of `present`. Changing one redraws without computing again.
    shown_elsewhere : sequence of widget, optional
        Controls to leave out, with all that feeds them.

    Attributes
    ----------
    view : View or None
        What was last drawn.
    """

    #: If not empty, the panel shows this and its `preview` until the user presses Run.
    on_request = ""
    #: The positions, among the view's charts, of those whose clicks go to `on_chart_click`.
    clickable: tuple[int, ...] = ()
    _slow = True
    _pinned: str | None
    #: What Run gave for the starting settings, at an earlier time. It stands until they change.
    _stored: View | None = None
    _storable, _showed_stored = True, False
    _reported = 0.0

    def __init__(
        self,
        inputs: Mapping[str, Any],
        options: Mapping[str, Any] | None = None,
        shown_elsewhere: Sequence[Any] = (),
    ) -> None:
        self._options = dict(options or {})
        self._asked = False
        self._showing, self._pinned = threading.Lock(), None
        self._charts: list[LiveChart] = []
        self._chart_box = _box("lh-charts")
        self._readout = Readout()
        self._readout.on_msg(self._on_message)
        self.view: View | None = None
        feeding = dict.fromkeys([*_controls(inputs), *_controls(self._options)])
        earlier = {*_shown_upstream(inputs), *_controls({"": list(shown_elsewhere)})}
        self._controls = controls = [each for each in feeding if each not in earlier]
        self._main = _box("lh-main", self._chart_box, self._readout)
        columns = [_box("lh-controls", *controls), self._main]
        body = _box("lh-body", *columns[not controls :])
        super().__init__(inputs, children=[body], _dom_classes=["lh-panel"])
        watch(self._options, self._schedule)

    def present(self, *args: Any, **options: Any) -> View:
        """What to show, given the result of `compute` and the values of the options."""
        raise NotImplementedError

    def preview(self, *args: Any, **inputs: Any) -> View | None:
        """What an `on_request` panel shows until it is run, given its inputs and options."""
        return None

    def on_chart_click(self, index: int, x: float, y: float) -> None:
        """Respond to a click on the `clickable` chart `index`, at a point in its axes' units."""
        raise NotImplementedError

    @property
    def state(self) -> str:
        """One of "busy", "ready", "waiting" (for Run), "cancelled" and "error"."""
        return str(self._readout.state)

    @property
    def message(self) -> str:
        """The sentence that explains the state, such as the cause of an error."""
        return str(self._readout.message)

    def run(self) -> None:
        """Press Run: start any work that waits to be asked for. Returns at once."""
        with LOCK:
            if self.state in ("waiting", "cancelled") or self._held():
                self._release()
                self._schedule()

    def cancel(self) -> None:
        """Press Cancel."""
        with LOCK:
            self._cancel()

    def pin(self, pinned: bool = True) -> None:
        """Keep what the charts show now behind whatever they show next, or let it go."""
        self._change_histories(methodcaller("pin", pinned))

    def _refit(self) -> None:
        self._change_histories(methodcaller("clear"))

    def _change_histories(self, change: Callable[[Any], None]) -> None:
        with self._showing:
            for live in self._chart_box.children:
                change(live.history)
                live.redraw()
            self._pinned = self.view.reading if self.view else None
            self._show_comparison()

    def _show_comparison(self) -> None:
        histories = [live.history for live in self._chart_box.children]
        if not any(each.pinned for each in histories):  # let go, or they now show something else
            self._pinned = None
        self._readout.comparing = {"ghost": any(h.ghost for h in histories), "pinned": self._pinned}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        # A page's first panel, if it is quick, is sent already drawn. That saves round trips.
        if next(_displayed) == 0 and not self._held():
            wait([job := first_drawings.submit(self._current_job().result)], _HEAD_START_SECONDS)
            if job.done():
                self.refresh()
        return super()._repr_mimebundle_(**options)

    def _appear(self, place: str = "near") -> None:
        super()._appear(place)
        for each in self._controls:
            if isinstance(each, Node):
                each._appear(place)

    def _new_job(self) -> Job:
        self._reported = time.monotonic()
        return Job(self.compute, snapshot(self._inputs), self._show_progress)

    def _show_progress(self, done: float) -> None:
        if (now := time.monotonic()) >= self._reported + _PROGRESS_SECONDS:
            self._reported, self._readout.progress = now, round(done, 2)

    def _held(self) -> bool:
        return (bool(self.on_request) and not self._asked) or super()._held()

    def _release(self) -> None:
        super()._release()
        if self.on_request and not self._asked:
            self._asked = True
            self.revision += 1  # whatever waits downstream may go ahead too

    def _invalidate(self, _change: object = None) -> None:
        with LOCK:
            self._asked = False
            super()._invalidate()

    def _schedule(self, _change: object = None) -> None:
        with LOCK:
            self._stored = None
            self._set_state("busy")
            super()._schedule()

    def _draw(self) -> None:
        with LOCK:
            self._dirty, held, stored = False, self._held(), self._stored
            if not held:
                job = Job(self._present, {"result": self._current_job(), **snapshot(self._options)})
            elif stored is not None:
                job = Job(lambda: stored, {})
            elif super()._held():
                job = Job(lambda: None, {})
            else:
                job = Job(self.preview, snapshot(self._inputs | self._options))
        try:
            if (view := job.result()) is not None:
                with self._showing:
                    self._show(view)
            elif self._showed_stored:  # it was for other settings, and there is no preview
                with self._showing:
                    self._show(View([], ""))
            self._showed_stored = held and stored is not None
            why = _STORED if stored else self.on_request or "This waits for an earlier step."
            outcome = ("waiting", why) if held else ("ready", "")
        except CancelledError:
            outcome = "cancelled", "Cancelled. Nothing was computed for these settings."
        except Exception as error:
            outcome = "error", explain(error, self._fields_upstream())
        with LOCK:
            if not self._dirty:  # otherwise the inputs have moved on, and another turn follows
                self._set_state(*outcome)

    def _present(self, result: Any, **options: Any) -> View:
        return self.present(result, **options)

    def _fields_upstream(self) -> list[Field]:
        options = [each for each in sources(self._options) if isinstance(each, Node)]
        return [f for each in options for f in each._fields_upstream()] + super()._fields_upstream()

    def _observer_failed(self, error: Exception) -> None:
        self._set_state("error", f"An observer of this panel failed. {explain(error)}")

    def _show(self, view: View) -> None:
        reword = partial(naming_controls, fields=self._fields_upstream())
        warnings = [reword(each) for each in view.ordered_warnings()]
        view = replace(
            view, reading=reword(view.reading), paper=reword(view.paper), warnings=warnings
        )
        self._charts += [
            LiveChart(partial(self._on_click, index) if index in self.clickable else None)
            for index in range(len(self._charts), len(view.charts))
        ]
        for live, chart in zip(self._charts, view.charts, strict=False):
            live.show(chart)
        self._chart_box.children = self._charts[: len(view.charts)]
        self._readout.show(view)
        self.view = view
        self._show_comparison()

    def _set_state(self, state: str, message: str = "") -> None:
        with self._readout.hold_sync():
            self._readout.state, self._readout.message = state, message
            if state != "busy":
                self._readout.progress = 0.0

    def _on_click(self, index: int, x: float, y: float) -> None:
        try:
            self.on_chart_click(index, x, y)
        except Exception as error:  # a callback's exception would otherwise vanish
            self._set_state("error", explain(error))

    def _on_message(self, _readout: Readout, message: dict[str, str], _buffers: object) -> None:
        try:
            if message["action"] == "download" and self.view is not None:
                _, make = self.view.files()[message["name"]]
                self._readout.send(message, [make()])
            elif message["action"] == "pin":
                self.pin(bool(message["pinned"]))
            elif message["action"] == "appear":
                self._appear(message.get("place", "near"))
            else:
                {"run": self.run, "cancel": self.cancel, "refit": self._refit}[message["action"]]()
        except Exception as error:  # a callback's exception would otherwise vanish
            self._set_state("error", explain(error))


def _controls(inputs: Mapping[str, Any]) -> Iterator[ipywidgets.DOMWidget]:
    """The widgets that feed `inputs`, earliest first, as far back as the previous panel."""
    for source in sources(inputs):
        if isinstance(source, Panel):
            continue
        if isinstance(source, Node):
            yield from _controls(source._inputs)
        if isinstance(source, ipywidgets.DOMWidget):
            yield source


def _shown_upstream(inputs: Mapping[str, Any]) -> Iterator[ipywidgets.DOMWidget]:
    """The controls of the panels that feed `inputs`."""
    for source in sources(inputs):
        if isinstance(source, Node):
            yield from _shown_upstream(source._inputs)
        if isinstance(source, Panel):
            yield from source._controls


def _box(css_class: str, *children: ipywidgets.DOMWidget) -> ipywidgets.Box:
    return ipywidgets.Box(children, _dom_classes=[css_class])
