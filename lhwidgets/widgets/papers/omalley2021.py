"""Widgets on the green jobfish of O'Malley et al. (2021)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.papers import paper_m_chart
from lhwidgets.papers import omalley2021
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.keys.editors import DRAW

_DATA_SETS = {
    "Main Hawaiian Islands": "MHI",
    "All of Hawaii": "HI",
    "Hawaii and Indian Ocean": "All",
    "Three regions": "Regions",
}


class Jobfish(Editor):
    """Choose a simulated stand-in for the paper's fish. Its `value` is the table.

    Examples
    --------
    >>> w.Jobfish("HI")
    """

    def __init__(self, data_set: Any = "HI", seed: Any = 1) -> None:
        super().__init__("Simulated jobfish", data_set=data_set, seed=seed)

    def fields(self, data_set: str, seed: int) -> list[Field]:
        return [Choice("data_set", "Fish from", data_set, _DATA_SETS), replace(DRAW, value=seed)]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> pd.DataFrame:
        return omalley2021.stand_in(**values)


class JobfishMortality(Panel):
    """The paper's M, recomputed from its printed ages and growth. Its `value` is the table.

    Examples
    --------
    >>> w.JobfishMortality()
    """

    def __init__(self) -> None:
        units = {"cm, as it is defined": "m_growth", "mm": "m_growth_if_mm"}
        column = control(None, Choice("unit", "Give the formula L∞ in", "m_growth", units))
        super().__init__({}, {"column": column})

    def compute(self) -> pd.DataFrame:
        return omalley2021.mortality()

    def present(self, table: pd.DataFrame, column: str) -> View:
        pooled = table.dropna().droplevel("sex")
        headings = {
            "age_max": "Oldest fish",
            "m_max_age": "M from longevity",
            "published_m_max_age": "As printed",
            "m_growth": "M from growth, cm",
            "m_growth_if_mm": "The same, mm",
            "published_m_growth": "As printed\u00a0",
        }
        shown = pooled[list(headings)].map("{:.2f}".format).assign(age_max=pooled["age_max"])
        shown = shown.rename(columns=headings).reset_index(names="Place")
        hawaii = pooled.loc["HI"]
        return View(
            [paper_m_chart(pooled, column)],
            f"For Hawaii, longevity gives M = {hawaii['m_max_age']:.2f} and growth gives "
            f"{hawaii[column]:.2f} per year.",
            paper=f"The paper has {hawaii['published_m_max_age']:.2f} and "
            f"{hawaii['published_m_growth']:.2f}.",
            tables=[Table("M by place", table, shown)],
        )
