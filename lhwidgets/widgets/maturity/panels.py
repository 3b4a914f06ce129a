"""The panels of staged and weighed fish."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.assessment.report.views import intervals_table
from lhwidgets.charts.base.plotting import chart_of
from lhwidgets.charts.base.table import Table, p_phrase
from lhwidgets.charts.base.theme import length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.growth.weight import condition_chart, weight_chart
from lhwidgets.core.checks import check_type
from lhwidgets.core.options import options_of
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.sexes import sexes_of
from lhwidgets.growth.factors import sorting_columns
from lhwidgets.growth.weight import WeightFit, fit_weight
from lhwidgets.maturity.fit import MaturityFit, fit_maturity
from lhwidgets.maturity.stages import Stages, stage_names, stages_on_offer
from lhwidgets.status.choices import Spawning
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.fields import Choice, Choices, Field, field_of
from lhwidgets.widgets.base.panel import Panel

_SEXES = {"Females, if any": None, "Males": "M", "Both together": "all"}


class _Stages(Choices):
    """Tick boxes that forget any code which the present file lacks."""

    def decode(self, entry: Sequence[str]) -> list[Any]:
        check_type(self.label, entry, list)
        return [code for code in entry if code in self.options]

    def describe(self) -> dict[str, Any]:
        return {**super().describe(), "kind": "choices"}


def stage_fields(
    fish: pd.DataFrame | None, mature: tuple[str, ...], immature: tuple[str, ...] = ()
) -> list[Field]:
    """A tick box for each code of stage that needs explaining, if there are any."""
    if fish is None or not (codes := [*stages_on_offer(fish), *mature, *immature]):
        return []
    options, rest = {code: code for code in codes}, "With none ticked, all that are not mature."
    labels = {name: option.label for name, option in options_of(Spawning).items()}
    return [
        _Stages("mature", labels["mature"], mature, options),
        _Stages("immature", labels["immature"], immature, options, note=rest, advanced=True),
    ]


class _FishEditor(Editor):
    """Gives the arguments of a fit: the fish, and the value of each field."""

    def build(self, values: Mapping[str, Any], fish: pd.DataFrame, **_: Any) -> dict[str, Any]:
        return {"fish": fish, **{name: v for name, v in values.items() if v not in ([], ())}}


class _MaturityEditor(_FishEditor):
    def fields(self, fish: pd.DataFrame, mature: Stages) -> list[Field]:
        check_type("The table of fish", fish, pd.DataFrame)
        sizes = {name.title(): name for name in ("length", "age") if name in fish}
        # Another scheme may give the same codes other meanings, so a file's own start unticked.
        start = () if about(fish).title else stage_names(mature)
        return [
            *stage_fields(fish, start),
            *([Choice("by", "Maturity at", next(iter(sizes.values())), sizes)] if sizes else []),
            *([Choice("sex", "Sex", None, _SEXES)] if (sexes_of(fish) == "M").any() else []),
            field_of(Spawning, "asymptote"),
        ]


class MaturityFitter(Panel):
    """Say which stages are mature, and fit an ogive. Its `value` is the `MaturityFit`.

    `mature` is ticked at the start, except for a file that is uploaded or downloaded.

    Examples
    --------
    >>> w.MaturityFitter(lh.example_fish(resting=0.3), mature=["II", "III", "IV"])
    """

    def __init__(self, fish: Any, mature: Any = None) -> None:
        self.editor = _MaturityEditor("Maturity", fish=fish, mature=mature)
        super().__init__({"settings": self.editor})

    def compute(self, settings: dict[str, Any]) -> MaturityFit:
        return fit_maturity(**settings)

    def present(self, fit: MaturityFit) -> View:
        table, unit, simulated = fit.intervals(), about(fit.fish).unit, about(fit.fish).simulated
        half, lower, upper = table.iloc[0][["estimate", "lower", "upper"]]
        reading = (
            f"Half are mature at {length_text(half, 'years' if fit.by == 'age' else unit)} "
            f"({significant(lower, 3)} to {significant(upper, 3)})."
        )
        if "asymptote" in fit.params:
            reading += f" Of the adults, {100 * fit.params['asymptote']:.0f}\u00a0% look mature."
        return View(
            [replace(chart_of(fit), wide=True, height=280)],
            reading,
            paper=f"The fit counts {fit.key}." if fit.key else "",
            warnings=fit.diagnostics,
            tables=[intervals_table("Maturity", table, unit, simulated)],
        )


class _WeightEditor(_FishEditor):
    def fields(self, fish: pd.DataFrame) -> list[Field]:
        check_type("The table of fish", fish, pd.DataFrame)
        usable = sorting_columns(fish.drop(columns=["length", "weight"], errors="ignore"))
        groups = {str(name): str(name) for name in usable}
        return [Choice("by", "A curve for each", None, {"(all together)": None, **groups})]


class WeightFitter(Panel):
    """Fit weight at length, for all the fish or by group. Its `value` is the `WeightFit`.

    Examples
    --------
    >>> w.WeightFitter(lh.example_fish())
    """

    def __init__(self, fish: Any) -> None:
        self.editor = _WeightEditor("Weight", fish=fish)
        super().__init__({"settings": self.editor})

    def compute(self, settings: dict[str, Any]) -> WeightFit:
        return fit_weight(**settings)

    def present(self, fit: WeightFit) -> View:
        simulated, table = about(fit.fish).simulated, fit.intervals()
        b, _, lower, upper = table.loc["b"]
        reading = f"Weight goes as length to the power {b:.2f} ({lower:.2f} to {upper:.2f})."
        if len(fit.groups) > 1:
            differ = "differ" if (p := fit.tests.loc["b", "p"]) < 0.05 else "do not clearly differ"
            reading += f" The groups {differ} in that power ({p_phrase(p)})."
        rows = [["All", len(fit.fish), *fit.params, fit.condition.mean()]]
        rows += fit.by_group[["n", "a", "b", "condition"]].itertuples(name=None)
        shown = pd.DataFrame(rows, columns=["Group", "Fish", "a", "b", "Mean condition"])
        shown["a"] = shown["a"].map("{:.4g}".format)
        return View(
            [weight_chart(fit), condition_chart(fit)],
            reading,
            paper=f"For the mean weight at a length, multiply a Lᵇ by {fit.correction:.4f}.",
            warnings=fit.diagnostics,
            tables=[
                Table("Weight at length", table, shown, simulated=simulated),
                *([Table("By group", fit.by_group, simulated=simulated)] if fit.groups else []),
                Table("Condition of each fish", fit.fish, simulated=simulated),
            ],
        )
