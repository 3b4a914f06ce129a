"""An exercise: predict, try, and be told what your own settings did."""

import math
import threading
from collections.abc import Callable
from typing import Any

import anywidget
from traitlets import Dict, Unicode

from lhwidgets.charts.base.table import cell_text
from lhwidgets.core.errors import CancelledError, InputError
from lhwidgets.core.phrases import significant
from lhwidgets.widgets.base.assets import module
from lhwidgets.widgets.base.editor import Form
from lhwidgets.widgets.base.messages import explain
from lhwidgets.widgets.base.node import Node

_ANSWERS = {"rise": "rose", "fall": "fell", "stay about the same": "stayed about the same"}

#: By form and label, what a field holds and whether the student entered it.
_Settings = dict[tuple[int, str], tuple[Any, bool]]


class Exercise(anywidget.AnyWidget):
    """Ask what a change of a control will do to one number, then measure what it did.

    The number is taken when the student predicts, and again when they press Check.

    Parameters
    ----------
    panel : widget
    task : str
        What to do, as in "Double the fish to age."
    control : str
        Words from the label of the control that the task changes.
    quantity : str
        The number, in words, as in "the error in K".
    measure : callable
        Gives the number from the panel's `value`, or None if there is none.
    why : str
        The explanation, which is shown once that control has been changed.
    unit : str
    same_within : float
        A change of less than this share counts as none.

    Examples
    --------
    >>> catch = w.CatchExplorer(lh.stocks["auricilla"], w.FisheryEditor(lh.Fishery(0.09, 20)))
    >>> quiz = w.Exercise(catch, "Double F.", "Fishing mortality", "the mean length caught",
    ...                   lambda sim: sim.catch["length"].mean(), "Fewer fish live to grow.")
    """

    _esm = module("exercise")

    content = Dict().tag(sync=True)
    value = Unicode(read_only=True, help="What the student has last been told.")

    def __init__(
        self,
        panel: Node,
        task: str,
        control: str,
        quantity: str,
        measure: Callable[[Any], float | None],
        why: str,
        *,
        unit: str = "",
        same_within: float = 0.05,
    ) -> None:
        super().__init__()
        self.panel, self.control, self.measure, self._why = panel, control, measure, why
        self._quantity, self._unit, self._same_within = quantity, unit, same_within
        self._question = f"{task} What will {quantity} do?"
        self._before: tuple[str, float, _Settings] | None = None
        self._one_at_a_time = threading.Lock()
        self._show("predict")
        self.on_msg(self._on_message)

    def predict(self, answer: str) -> None:
        """Choose "rise", "fall" or "stay about the same", as a student would."""
        if answer not in _ANSWERS:
            raise InputError(f"A prediction must be one of {', '.join(map(repr, _ANSWERS))}.")
        number = self._now()
        self._before = answer, number, _settings(self.panel)
        told = f"You predict that it will {answer}. Before the change it was {self._text(number)}."
        self._show("try", f"{told} Make the change, then press Check.")

    def check(self) -> None:
        """Press Check."""
        if self._before is None:
            raise InputError("Make a prediction first.")
        (answer, before, settings), after = self._before, self._now()
        changes = _changes(settings, _settings(self.panel))
        if not any(self.control.casefold() in label.casefold() for label in changes):
            self._show("try", f"“{self.control}” has not changed yet. Change it, then press Check.")
            return
        same = abs(after - before) <= self._same_within * max(abs(before), abs(after))
        outcome = "stay about the same" if same else "rise" if after > before else "fall"
        verdict = (
            "As you predicted." if outcome == answer else f"You predicted that it would {answer}."
        )
        feedback = (
            f"You changed {' and '.join(changes.values())}, and {self._quantity} "
            f"{_ANSWERS[outcome]}: from {self._text(before)} to {self._text(after)}. {verdict}"
        )
        self._show("done", feedback, right=outcome == answer, why=self._why)

    def _now(self) -> float:
        number = self.measure(self.panel.value)
        if number is None or not math.isfinite(number):
            raise InputError(f"These settings give no value for {self._quantity}. Try others.")
        return float(number)

    def _text(self, number: float) -> str:
        return f"{significant(number, 3)}\u00a0{self._unit}".strip().replace("-", "−")

    def _show(self, stage: str, feedback: str = "", **more: Any) -> None:
        asked = {"question": self._question, "answers": list(_ANSWERS)}
        self.content = {**asked, "stage": stage, "feedback": feedback, **more}
        if stage != "busy":
            self.set_trait("value", feedback)

    def _on_message(self, _self: object, message: dict[str, str], _buffers: object) -> None:
        # The panel's value may take a while, and the page must not wait for it.
        threading.Thread(target=self._respond, args=[message], daemon=True).start()

    def _respond(self, message: dict[str, str]) -> None:
        with self._one_at_a_time:
            stage = self.content["stage"]
            self._show("busy", "Working…")
            try:
                if message["action"] == "predict":
                    self.predict(message["answer"])
                elif message["action"] == "check":
                    self.check()
                else:
                    self._show("predict")
            except CancelledError:
                self._show(stage, "That was cancelled. Try again.")
            except Exception as error:  # a thread's exception would otherwise vanish
                self._show(stage, explain(error, self.panel._fields_upstream()))


def _settings(panel: Node) -> _Settings:
    """Every field that feeds `panel`."""
    forms = [node for node in panel._lineage() if isinstance(node, Form)]
    return {
        (id(form), field["label"]): (
            form.edits.get(field["name"], field["value"]),
            field["name"] in form.edits,
        )
        for form in forms
        for field in form.described
    }


def _changes(before: _Settings, after: _Settings) -> dict[str, str]:
    """The student's changes in words, by label, without the defaults that merely followed them."""
    changes = {}
    for key, (new, entered) in after.items():
        old, was_entered = before.get(key, (new, False))
        if old != new and (entered or was_entered):
            changes[key[1]] = f"“{key[1]}” from {_shown(old)} to {_shown(new)}"
    return changes


def _shown(entry: Any) -> str:
    if isinstance(entry, list):
        return ", ".join(entry) or "none"
    if entry is None:
        return "blank"
    if isinstance(entry, bool | str):
        return cell_text(entry)
    return format(entry, ",.0f" if abs(entry) >= 1000 else ".4g").replace("-", "−")
