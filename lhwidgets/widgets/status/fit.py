"""The panel of the joint fit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.assessment.report.status_views import joint_charts, joint_tables
from lhwidgets.assessment.report.views import intervals_table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.dial import verdict_dial_chart
from lhwidgets.charts.status import spr_by_m_chart
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.mortality.natural import estimate_m
from lhwidgets.status.choices import M_ERROR, AgedSample, KnownMortality, ReferencePoints, Spawning
from lhwidgets.status.fit import fit_stock
from lhwidgets.status.result import StockFit
from lhwidgets.status.verdict import reading
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number, field_of, fields_of, length_field
from lhwidgets.widgets.base.panel import Panel

_M = Number("m", "Natural mortality M (per year)", 0.2, 0.02, 1.5, step=0.01)
_M_ERROR = Number("m_error", field_of(KnownMortality, "m_error").label, M_ERROR, 0, 0.9, step=0.05)


class _JointEditor(Editor):
    def fields(self, ages: pd.DataFrame, lengths: pd.DataFrame) -> list[Field]:
        check_ages(ages)
        years = sorted(lengths["year"].dropna().unique().tolist()) if "year" in lengths else []
        options = {"The latest": None, **{str(year): year for year in years}}
        return [
            *([Choice("year", "Show year", None, options)] if len(years) > 1 else []),
            *fields_of(AgedSample),
            field_of(Spawning, "maturity_error"),
            field_of(KnownMortality, "mortality_exponent"),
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
        m_error: Any = M_ERROR,
        l50: Any = None,
        l95: Any = None,
        tags: Any = None,
    ) -> None:
        self.editor = _JointEditor("Samples", ages=ages, lengths=lengths)
        inputs = {
            "m": control(m, _M),
            "m_error": control(m_error, _M_ERROR),
            "l50": control(l50, length_field("l50", "50 % mature at", "fitted"), table=ages),
            "l95": control(l95, length_field("l95", "95 % mature at", "usual"), table=ages),
            "settings": self.editor,
            "tags": tags,
        }
        super().__init__(
            inputs, {n: control(None, field_of(ReferencePoints, n)) for n in ("limit", "target")}
        )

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
            *joint_charts(fit, ReferencePoints(limit=limit, target=target)),
        ]
        marks = "The estimators on the chart use the oldest aged fish, and so give ceilings on M."
        return View(
            drawn,
            reading(verdict, table.loc["spr"], fit.year),
            paper=f"{by_m.sentence(target)} {marks}" if verdict.believable else "",
            warnings=[each for each in fit.diagnostics if each not in verdict.diagnostics[:1]],
            tables=[
                intervals_table("Estimates", table, fit.unit, fit.simulated),
                *joint_tables(fit),
            ],
            tone=verdict.level,
        )
