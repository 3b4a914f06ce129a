"""A panel that reads total mortality from a catch curve."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, decimal_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.mortality import catch_curve_chart, z_estimates_chart
from lhwidgets.core.table_info import about
from lhwidgets.mortality.age_counts import counts_at_age
from lhwidgets.mortality.catch_curve import METHODS, CatchCurves, age_range, compare_catch_curves
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.fields import Field, Number
from lhwidgets.widgets.base.panel import Panel


class _AgeRange(Editor):
    def fields(self, source: Any, first_age: int | None, last_age: int | None) -> list[Field]:
        counts, _ = counts_at_age(source)
        first, last = age_range(counts, first_age, last_age)
        ends = int(counts.index[0]), int(counts.index[-1])
        note = "Or click the chart, to move the nearer end."
        return [
            Number("first_age", "First age (years)", first, *ends, step=1),
            Number("last_age", "Last age (years)", last, *ends, step=1, note=note),
        ]

    def build(self, values: Mapping[str, int], **_inputs: Any) -> tuple[int, int]:
        return values["first_age"], values["last_age"]


class CatchCurveExplorer(Panel):
    """Z by every method, over ages chosen on the chart. Its `value` is a `CatchCurves`.

    `source` is a key, or anything else that `catch_curve` accepts. The form of ages is `editor`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> subsample = lh.example_ages(stock, 300, strategy="FOS")
    >>> w.CatchCurveExplorer(lh.age_length_key(subsample, empty_bins="borrow"))
    """

    clickable = (0,)

    def __init__(self, source: Any, first_age: Any = None, last_age: Any = None) -> None:
        self.editor = _AgeRange("Ages used", source=source, first_age=first_age, last_age=last_age)
        self._drawn: CatchCurves | None = None
        super().__init__({"source": source, "ages": self.editor})

    def compute(self, source: Any, ages: tuple[int, int]) -> CatchCurves:
        return compare_catch_curves(source, *ages)

    def on_chart_click(self, index: int, x: float, y: float) -> None:
        """Move the nearer end of the range to the nearest age with fish."""
        if (drawn := self._drawn) is None:
            return
        first, last = self.editor.value
        age = min(drawn.counts.index[drawn.counts > 0], key=lambda age: abs(age - x))
        self.editor.set(**{"first_age" if x < (first + last) / 2 else "last_age": age})

    def present(self, curves: CatchCurves) -> View:
        self._drawn = curves
        table, simulated = curves.table, about(curves.counts).simulated
        low, high = map(decimal_text, (curves.params.min(), curves.params.max()))
        reading = f"Over ages {curves.first_age} to {curves.last_age}, " + (
            f"every method puts total mortality Z at {low} per year."
            if low == high
            else f"the methods put total mortality Z as low as {low} and as high as {high} per "
            "year. That is how far they disagree, and not an interval: all may err the same way."
        )
        text = table.dropna().map(decimal_text, decimals=3)
        shown = {
            "Method": text.index.map(METHODS),
            "Z": text["z"],
            "SE": text["se"],
            "95 % interval": text["lower"] + " to " + text["upper"],
        }
        data = table.assign(first_age=curves.first_age, last_age=curves.last_age)
        tables = [
            Table("Total mortality per year", data, pd.DataFrame(shown), simulated=simulated),
            Table("Catch at age", curves.counts.to_frame(), simulated=simulated),
        ]
        charts = [catch_curve_chart(curves), z_estimates_chart(curves)]
        return View(charts, reading, warnings=curves.diagnostics, tables=tables)
