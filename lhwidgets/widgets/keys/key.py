"""Panels that build an age–length key, and read total mortality from a catch curve."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.charts import Table
from lhwidgets.charts.base.theme import with_unit
from lhwidgets.charts.base.view import View
from lhwidgets.charts.keys.key import (
    age_proportions_chart,
    catch_curve_chart,
    key_chart,
    z_estimates_chart,
)
from lhwidgets.core.phrases import labelled
from lhwidgets.keys.inputs import usual_key_width
from lhwidgets.keys.key import AgeLengthKey, AssignmentRule, age_length_key
from lhwidgets.mortality.age_counts import counts_at_age
from lhwidgets.mortality.catch_curve import METHODS, CatchCurves, age_range, compare_catch_curves
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number
from lhwidgets.widgets.base.panel import Panel

_EMPTY_BINS = Choice(
    "empty_bins",
    "Bins with no aged fish",
    None,
    {"Stop and name them": None, "Leave out": "leave_out", "Borrow from the nearest": "borrow"},
)
_RULE = Choice(
    "rule",
    "Give ages to unaged fish",
    "semi_random",
    {"In the key's proportions": "semi_random", "Each at random": "random"},
)


def _width_field(ages: pd.DataFrame) -> Number:
    usual, label = usual_key_width(ages), with_unit("Bin width", ages.attrs.get("unit", ""))
    return Number("bin_width", label, usual, usual / 2, usual * 5, step=usual / 2)


class KeyBuilder(Panel):
    """Build an age–length key, and give ages to unaged fish. Its `value` is the `AgeLengthKey`.

    The arguments are those of `age_length_key` and of `AgeLengthKey.assign_ages`. The controls
    are kept as `bin_width`, `empty_bins` and `rule`.
    """

    def __init__(
        self,
        ages: Any,
        lengths: Any = None,
        bin_width: Any = None,
        empty_bins: Any = None,
        rule: Any = None,
        seed: Any = 1,
    ) -> None:
        self.bin_width = control(bin_width, _width_field, ages=ages)
        self.empty_bins, self.rule = control(empty_bins, _EMPTY_BINS), control(rule, _RULE)
        inputs = {"bin_width": self.bin_width, "empty_bins": self.empty_bins}
        super().__init__(
            {"ages": ages, "lengths": lengths, **inputs}, {"rule": self.rule, "seed": seed}
        )

    def compute(self, **settings: Any) -> AgeLengthKey:
        return age_length_key(**settings)

    def present(self, key: AgeLengthKey, rule: AssignmentRule, seed: int) -> View:
        table, simulated, peak = key.summary, key.simulated, key.params.idxmax()
        share, se = 100 * table.loc[peak, ["proportion", "se"]]
        reading = (
            f"{key.n_aged:,} aged {labelled('fish', simulated)} give ages to "
            f"{key.n_measured:,} measured. Age {peak} is the commonest, at {share:.1f}\u00a0% "
            f"(standard error {se:.1f}); among the aged fish alone it is "
            f"{100 * table.loc[peak, 'aged'] / key.n_aged:.1f}\u00a0%."
        )
        by_bin = key.bins.join(key.proportions.add_prefix("age_"))
        tables = [
            Table("Proportions and lengths at age", table, simulated=simulated),
            Table("Key", by_bin, simulated=simulated),
            Table("Assigned ages", key.assign_ages(rule, seed), simulated=simulated),
        ]
        charts = [key_chart(key), age_proportions_chart(key)]
        return View(charts, reading, warnings=key.warnings, tables=tables)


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
        table, simulated = curves.table, bool(curves.counts.attrs.get("simulated"))
        low, high = (f"{z:.2f}".replace("-", "−") for z in curves.params.agg(["min", "max"]))
        reading = (
            f"Over ages {curves.first_age} to {curves.last_age}, total mortality Z is "
            f"{low if low == high else f'between {low} and {high}'} per year."
        )
        text = table.dropna().map(lambda value: f"{value:.3f}".replace("-", "−"))
        shown = {
            "Method": text.index.map(METHODS),
            "Z": text["z"],
            "SE": text["se"],
            "95 % interval": text["lower"] + " to " + text["upper"],
        }
        ages = {"first_age": curves.first_age, "last_age": curves.last_age}
        tables = [
            Table(
                "Total mortality per year",
                table.assign(**ages),
                pd.DataFrame(shown),
                simulated=simulated,
            ),
            Table("Catch at age", curves.counts.to_frame(), simulated=simulated),
        ]
        charts = [catch_curve_chart(curves), z_estimates_chart(curves)]
        return View(charts, reading, warnings=curves.warnings, tables=tables)
