"""A panel that splits monthly length samples into cohorts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.theme import length_text, with_unit
from lhwidgets.charts.base.view import View
from lhwidgets.charts.tagging.modes import length_modes_chart, mode_ages_chart
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about
from lhwidgets.papers.scherrer2021.opakapaka import is_real
from lhwidgets.tagging.modes import MOST_COHORTS, LengthModes, length_modes
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import MONTH_NUMBERS, Choice, Number
from lhwidgets.widgets.base.panel import Panel

_MONTH = Choice("spawning_month", "Spawning month", 7, MONTH_NUMBERS)
_MOST = Number("cohorts", "Most cohorts in a month", None, 1, MOST_COHORTS, step=1, blank="any")
_YOUNGEST = Number("youngest_age", "Age of the youngest cohort (whole years)", 0, advanced=True)
_AGEING = (
    "Fish are taken to be born on the first of the spawning month, and the modes of a month to be "
    "a year apart. Whole years are chosen to bring all the modes closest to one rising curve."
)


class LengthModesExplorer(Panel):
    """Follow cohorts through monthly samples of lengths. Its `value` is the `LengthModes`.

    The arguments are those of `length_modes`, or widgets that give them.

    Examples
    --------
    >>> w.LengthModesExplorer(w.Derived(getattr, w.Opakapaka(), "lengths"))
    """

    def __init__(
        self, lengths: Any, spawning_month: Any = 7, cohorts: Any = None, *, youngest_age: Any = 0
    ) -> None:
        inputs = {
            "lengths": lengths,
            "spawning_month": control(spawning_month, _MONTH),
            "cohorts": cohorts if isinstance(cohorts, Mapping) else control(cohorts, _MOST),
            "youngest_age": control(youngest_age, _YOUNGEST),
        }
        super().__init__(inputs)

    def compute(self, lengths: pd.DataFrame, **settings: Any) -> LengthModes:
        return length_modes(lengths, **settings)

    def present(self, modes: LengthModes) -> View:
        table = modes.table
        unit, simulated = about(table).unit, about(table).simulated
        young, old = (
            f"{length_text(mode['mean'], unit)} at {mode['age']:.2f} years"
            for _, mode in table.sort_values("age").iloc[[0, -1]].iterrows()
        )
        found = (
            f"{len(table)} modes, from {young} to {old}" if len(table) > 1 else f"one mode, {old}"
        )
        shown = pd.DataFrame(
            {
                "Month": table["date"].dt.strftime("%b %Y"),
                "Born": table["cohort"],
                "Age (years)": table["age"].round(2).map("{:.2f}".format),
                with_unit("Mean", unit): table["mean"],
                with_unit("Error", unit): table["se"],
                "Fish": table["n"].round(),
            }
        )
        paper = "Scherrer et al. set 21 means by hand: two a month from October to February."
        return View(
            [length_modes_chart(modes), mode_ages_chart(modes)],
            f"The {modes.lengths['count'].sum():,.0f} {labelled('fish', simulated)} show {found}.",
            paper=paper * is_real(table),
            warnings=modes.diagnostics,
            tables=[Table("Length modes", table, shown, note=_AGEING, simulated=simulated)],
        )
