"""The step that asks how a stock was fished: by a file, by a word, or by a line to drag."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.project import PAST_LABEL
from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.history import history_charts
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.core.table_info import about
from lhwidgets.data.readers.history import read_history
from lhwidgets.data.receipt import receipt
from lhwidgets.status.past import SKETCHES, History, Sketch, past_of
from lhwidgets.widgets.assessment.choices import FleetsEditor
from lhwidgets.widgets.assessment.files import ProjectEditor
from lhwidgets.widgets.assessment.steps import AssessmentPanel
from lhwidgets.widgets.base.fields import Choice, Field, Listed
from lhwidgets.widgets.base.scene import Scene
from lhwidgets.widgets.files.uploads import HistoryUpload

_DRAWN, _FILE = "As drawn", "As in the file"
_PASTS = {"Not known": None, **{name.capitalize(): name for name in SKETCHES}, _DRAWN: "drawn"}
_HANDLES = range(-20, 1, 5)
_ASSUMED = {
    "unknown": "The status will allow for a steady, a rising and a falling past, and give a "
    "verdict only where they agree.",
    "steady": "The status will assume that fishing has been steady for as long as these fish live.",
    "rising": "The status will assume that fishing has about doubled in the last five years.",
    "falling": "The status will assume that fishing about halved, between eight and three years "
    "before the last sample.",
    "sketched": "The status will assume that fishing has roughly followed this line, and was "
    "steady before it. Only its shape counts.",
}


class PastEditor(ProjectEditor):
    """State a project's history. Its `value` is the `Assessment` under it."""

    _assigns = "found"

    def __init__(self, found: Any, uploads: list[HistoryUpload]) -> None:
        super().__init__("The past", found=found, tables=uploads)

    def fields(self, found: Assessment, tables: list[pd.DataFrame | None]) -> list[Field]:
        history: History = found.project.history
        pasts, points = _PASTS, list[str]()
        if any(isinstance(each, pd.DataFrame) for each in (history, *tables)):
            history, pasts = "file", _PASTS | {_FILE: "file"}
        elif isinstance(history, Mapping):
            points = [f"{year}={effort}" for year, effort in history.items()]
            history = "drawn"
        note = f"For “{_DRAWN}”: year=effort, as in -10=0.5, 0=1. Year 0 is the last sample's."
        return [
            Choice("history", PAST_LABEL, history, pasts),
            Listed("sketch", "Points of the line", tuple(points), note=note, advanced=True),
        ]

    def build(
        self, values: Mapping[str, Any], found: Assessment, tables: list[pd.DataFrame | None]
    ) -> Assessment:
        history = values["history"]
        if history == "drawn":
            history = _sketch(values["sketch"]) or dict.fromkeys(_HANDLES, 1.0)
        elif history == "file":
            own: list[Any] = [table for table in tables if table is not None]
            history = read_history(own) if len(own) > 1 else (*own, found.project.history)[0]
        return found.changed(history=history)


class StockPast(Scene, AssessmentPanel):
    """Upload catches, effort or an index, or drag a line of effort, after a `StockMortality`.

    Attributes
    ----------
    editor : PastEditor
        Its field "history" is None, "steady", "rising", "falling", "drawn" or "file".
    upload, second_upload : HistoryUpload
        Their tables are joined. The second is offered once the first has a file.
    fleets : FleetsEditor
        The form of `FleetChoices`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> w.StockPast(w.StockMortality(w.StockGrowth(data)))
    """

    script = "effort_scene"

    def __init__(self, previous: Any) -> None:
        self.upload, self.second_upload = uploads = [HistoryUpload(optional=True) for _ in range(2)]
        self.second_upload._drop.label = "Add a second file"
        self.editor = PastEditor(previous, uploads)
        self.fleets = FleetsEditor(self.editor)
        super().__init__({"found": self.fleets})
        self._arrange()
        for upload in uploads:
            upload.observe(self._arrange, "revision")
        self.stage.observe(self._follow_drag, "value")

    def _arrange(self, _change: object = None) -> None:
        """Put the question first, and leave the second upload out until there is a file."""
        shown = list(dict.fromkeys([self.editor, self.fleets, *self._controls]))
        if not (self.upload._file or self.second_upload._file):
            shown.remove(self.second_upload)
        self.children[0].children[0].children = shown

    def _follow_drag(self, change: Mapping[str, Any]) -> None:
        # The form alone holds the line, so it is kept, checked and cleared as any entry is.
        if "sketch" in (moves := change["new"]):
            self.editor.edits = {"history": _DRAWN, "sketch": moves["sketch"]}

    def compute(self, found: Assessment, moves: Mapping[str, Any]) -> Assessment:
        return found

    def picture(self, found: Assessment) -> dict[str, Any]:
        past = past_of(found.project.history)
        if past.table is not None or past.sketch is None:
            return {}
        knots = list(past.sketch)
        spare = [at for at in _HANDLES if all(abs(at - knot) > 2 for knot in knots)]
        years = sorted(knots + spare if knots[0] <= 0 else knots)
        effort = np.interp(years, knots, list(past.sketch.values()))
        others = [] if past.stated else [list(each.items()) for each in SKETCHES.values()]
        return {"years": years, "effort": effort.tolist(), "others": others}

    def present(self, found: Assessment) -> View:
        history = found.project.history
        if not isinstance(history, pd.DataFrame):
            unused = any(each._uses_own() for each in (self.upload, self.second_upload))
            warnings = [f"Your file is not in use. Choose “{_FILE}” to use it."] * unused
            line = pd.Series(past_of(history).sketch, name="effort").rename_axis("year").to_frame()
            tables = [] if history is None else [Table("Relative effort", line)]
            return View([], _assumed(history), warnings=warnings, tables=tables)
        info, tables = about(history), []
        if info.fates:
            told = receipt(history)
            shown = told.set_axis(["Part of the file", "What became of it"], axis=1)
            tables.append(Table("How the history was read", told, shown))
        mixed = "The fish are simulated, and this history is not theirs. Upload your own fish too."
        return View(
            history_charts(history),
            _assumed(history),
            warnings=[*[mixed] * (found.data.simulated and not info.simulated), *info.diagnostics],
            tables=tables,
        )


def _assumed(history: History) -> str:
    """What the status will take the past to have been."""
    past = past_of(history)
    if (table := past.table) is None:
        return "The past is not known. " * (not past.stated) + _ASSUMED[past.words]
    if not past.stated:
        return f"An index alone does not say how fishing has changed. {_ASSUMED['unknown']}"
    series = {"catch": "catches", "effort": "effort", "index": "indices"}
    held = joined(words for name, words in series.items() if table[name].notna().any())
    gives = "also give" if table["catch"].notna().any() else "need catches to give"
    return (
        f"The status will follow the {held} from {table['year'].min()} to {table['year'].max()}. "
        f"It will {gives} the stock's size, and a limit on the catch."
    )


def _sketch(points: Iterable[str]) -> Sketch:
    sketch = {}
    for point in points:
        year, _, effort = point.replace("−", "-").partition("=")
        try:
            sketch[int(year)] = float(effort)
        except ValueError:
            raise InputError(
                f"“{point}” is not a whole year and an effort, such as -10=0.5 (`sketch`)."
            ) from None
    return sketch
