"""The panel of the joint fit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.assessment.report.status_views import joint_charts, joint_tables, size_words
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
from lhwidgets.widgets.lbspr.editors import PAST

_M = Number("m", "Natural mortality M (per year)", 0.2, 0.02, 1.5, step=0.01)
_M_ERROR = Number("m_error", field_of(KnownMortality, "m_error").label, M_ERROR, 0, 0.9, step=0.05)


class _JointEditor(Editor):
    def fields(self, ages: pd.DataFrame | None, lengths: pd.DataFrame) -> list[Field]:
        if ages is not None:
            check_ages(ages)
        years = sorted(lengths["year"].dropna().unique().tolist()) if "year" in lengths else []
        options = {"The latest": None, **{str(year): year for year in years}}
        return [
            *([Choice("year", "Show year", None, options)] if len(years) > 1 else []),
            *([field_of(AgedSample, "sexes_alike")] if ages is None else fields_of(AgedSample)),
            field_of(Spawning, "maturity_error"),
            field_of(KnownMortality, "mortality_exponent"),
        ]

    def build(self, values: Mapping[str, Any], **tables: pd.DataFrame) -> dict[str, Any]:
        return {**values, **tables}


class StockFitter(Panel):
    """Fit growth, fishing and SPR to ages, lengths and a history. Its `value` is the `StockFit`.

    With a stated past it also says whether the stock is too small.

    Parameters
    ----------
    ages, lengths, m, m_error, l50, l95, tags
        As for `fit_stock`, or widgets that give them. With `ages` of None, give `linf` and `k`.
    history : DataFrame, mapping, str or widget, optional
        As for `fit_stock`, or a widget such as `HistoryUpload`. With none, or with a word, the
        panel offers a choice of pasts.
    linf, k : float or widget, optional
        L∞ and K (per year) from elsewhere.

    Examples
    --------
    >>> project = lh.example_project()
    >>> w.StockFitter(project.ages, project.lengths, m=0.2, m_error=0.1, history="steady")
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
        *,
        history: Any = None,
        linf: Any = None,
        k: Any = None,
    ) -> None:
        self.past = control(history, PAST) if isinstance(history, str | None) else history
        table, blank = (lengths, "needed") if ages is None else (ages, "fitted")
        self.editor = _JointEditor("Samples", ages=ages, lengths=lengths)
        inputs = {
            "history": self.past,
            "m": control(m, _M),
            "m_error": control(m_error, _M_ERROR),
            "l50": control(l50, length_field("l50", "50 % mature at", blank), table=table),
            "l95": control(l95, length_field("l95", "95 % mature at", "usual"), table=table),
            "linf": control(linf, length_field("linf", "Known L∞", blank), table=table),
            "k": control(k, Number("k", "Known K (per year)", None, blank=blank)),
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
        oldest = fit.fish["age"].max() if len(fit.fish) else None
        given = {"max_age": oldest, "k": k, "linf": linf, "unit": fit.unit}
        estimators = estimate_m(**given).table.dropna(subset="m")
        by_m = fit.by_m(estimators["m"])
        drawn = [
            verdict_dial_chart(verdict, table.loc["spr"], limit, target, fit.simulated),
            spr_by_m_chart(by_m, m, estimators, limit, target, fit.simulated),
            *joint_charts(fit, ReferencePoints(limit=limit, target=target)),
        ]
        marks = "The estimators on the chart use the oldest aged fish, and so give ceilings on M."
        marks = marks if oldest else "The estimators on the chart use growth alone."
        size = size_words(fit, fit.depletion_verdict())
        return View(
            drawn,
            f"{reading(verdict, table.loc['spr'], fit.year)} {size}".strip(),
            paper=f"{by_m.sentence(target)} {marks}" if verdict.believable else "",
            warnings=[each for each in fit.diagnostics if each not in verdict.diagnostics[:1]],
            tables=[
                intervals_table("Estimates", table, fit.unit, fit.simulated),
                *joint_tables(fit),
            ],
            tone=verdict.level,
        )
