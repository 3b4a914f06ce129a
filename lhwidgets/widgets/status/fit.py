"""The panel of the joint fit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.assessment.controls import LABELS
from lhwidgets.assessment.report.status_views import joint_charts, joint_tables
from lhwidgets.assessment.report.views import intervals_table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.dial import verdict_dial_chart
from lhwidgets.charts.status import spr_by_m_chart
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.mortality.natural import estimate_m
from lhwidgets.status.fit import fit_stock
from lhwidgets.status.result import StockFit
from lhwidgets.status.verdict import reading
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number, Toggle, length_field
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.lbspr.fit import REFERENCE_POINTS

#: The fields that this panel shares with the steps of an assessment.
SAMPLE_FIELDS = [
    Number("plus_group", LABELS["plus_group"], None, blank="none"),
    Number("ageing_cv", "Ageing error (CV)", None, blank="none", advanced=True),
    Toggle("survey", LABELS["survey"], False, advanced=True),
    Toggle("by_sex", "Fit each sex, where it is known", True, advanced=True),
]
M_SHAPE = Number(
    "mortality_exponent",
    "M falls as length to the power",
    0,
    0,
    1.5,
    step=0.25,
    note="0 keeps M constant. Lorenzen's form has 1.",
    advanced=True,
)


class _JointEditor(Editor):
    def fields(self, ages: pd.DataFrame, lengths: pd.DataFrame) -> list[Field]:
        check_ages(ages)
        years = sorted(lengths["year"].dropna().unique().tolist()) if "year" in lengths else []
        options = {"The latest": None, **{str(year): year for year in years}}
        return [
            *([Choice("year", "Show year", None, options)] if len(years) > 1 else []),
            *SAMPLE_FIELDS,
            Number("maturity_error", "Doubt in typed maturity (CV)", 0, advanced=True),
            M_SHAPE,
        ]

    def build(self, values: Mapping[str, Any], **tables: pd.DataFrame) -> dict[str, Any]:
        return {**values, **tables}


class StockFitter(Panel):
    """Fit growth, fishing and SPR to ages and lengths together. Its `value` is the `StockFit`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> w.StockFitter(project.ages, project.lengths, m=0.2, m_error=0.1)
    """

    def __init__(
        self,
        ages: Any,
        lengths: Any,
        m: Any,
        m_error: Any = 0.3,
        l50: Any = None,
        l95: Any = None,
        tags: Any = None,
    ) -> None:
        self.editor = _JointEditor("Samples", ages=ages, lengths=lengths)
        inputs = {
            "m": control(
                m, Number("m", "Natural mortality M (per year)", 0.2, 0.02, 1.5, step=0.01)
            ),
            "m_error": control(
                m_error, Number("m_error", "Doubt in M (CV)", 0.3, 0, 0.9, step=0.05)
            ),
            "l50": control(l50, length_field("l50", "50 % mature at", "fitted"), table=ages),
            "l95": control(l95, length_field("l95", "95 % mature at", "usual"), table=ages),
            "settings": self.editor,
            "tags": tags,
        }
        super().__init__(inputs, {field.name: control(None, field) for field in REFERENCE_POINTS})

    def compute(self, settings: dict[str, Any], **inputs: Any) -> StockFit:
        return fit_stock(**settings, **inputs)

    def present(self, fit: StockFit, limit: float, target: float) -> View:
        verdict = fit.verdict(limit, target)
        table = fit.intervals()
        m, linf, k = fit.params[["m", "linf", "k"]]
        given = {"max_age": fit.fish["age"].max(), "k": k, "linf": linf, "unit": fit.unit}
        estimators = estimate_m(**given).table.dropna(subset="m")
        by_m = fit.by_m(estimators["m"])
        drawn = [
            verdict_dial_chart(verdict, table.loc["spr"], limit, target, fit.simulated),
            spr_by_m_chart(by_m, m, estimators, limit, target, fit.simulated),
            *joint_charts(fit, limit, target),
        ]
        marks = "The estimators on the chart use the oldest aged fish, and so give ceilings on M."
        return View(
            drawn,
            reading(verdict, table.loc["spr"], fit.year),
            paper=f"{by_m.sentence(target)} {marks}" if verdict.believable else "",
            warnings=[warning for warning in fit.warnings if warning != verdict.reasons[0]],
            tables=[
                intervals_table("Estimates", table, fit.unit, fit.simulated),
                *joint_tables(fit),
            ],
            tone=verdict.level,
        )
