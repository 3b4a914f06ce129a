"""Panels that estimate SPR from lengths."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table, decimal_text, percent_size
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.dial import verdict_dial_chart
from lhwidgets.charts.lbspr.fit import (
    INPUT_WORDS,
    by_year_chart,
    length_fit_chart,
    spr_draws_chart,
    spr_swings_chart,
)
from lhwidgets.core.diagnostics import from_error
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.lbspr.estimation import Method
from lhwidgets.lbspr.fit import LbsprFit, fit_lbspr_stock
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.uncertainty import SprUncertainty, check_reference_points, spr_uncertainty
from lhwidgets.population.gear import Gear
from lhwidgets.status.choices import ReferencePoints
from lhwidgets.status.lbspr_verdict import PLAUSIBLE_M, LbsprVerdict, Stated, lbspr_verdict
from lhwidgets.status.verdict import reading
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Choices, Field, Number, Toggle, field_of, folded
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.lbspr.editors import CONVENTION, MODEL, PAST, gear_fields, take_gear

REFERENCE_POINTS = [field_of(ReferencePoints, name) for name in ("limit", "target")]
_EDGES = {
    "As the method does": None,
    "The bin above": "left",
    "The bin below": "right",
    "Half to each": "split",
}
_BY_YEAR = {theme.WORDS[name]: name for name in ("fm", "sl50", "sl95")}
_COLORS = {
    "Blue": theme.BLUE,
    "Black": theme.INK,
    "Orange": theme.VERMILLION,
    "Purple": theme.PURPLE,
}


class _MethodEditor(Editor):
    def fields(self, lengths: pd.DataFrame, stock: LbsprStock) -> list[Field]:
        years = check_lengths(lengths).get("year", pd.Series()).dropna().unique().tolist()
        options = {str(year): year for year in years}
        shown: list[Field] = [Number("bin_width", "Bin width", None, blank="usual"), CONVENTION]
        more = [
            Choice("closed", "A length on an edge goes to", None, _EDGES),
            MODEL,
            *gear_fields(Gear(), stock),
        ]
        if len(years) > 1:
            shown.insert(0, Choice("year", "Show year", None, {"The latest": None, **options}))
            more.insert(0, Choices("years", "Years to fit", years, options))
        return [*shown, *folded(more)]

    def build(self, values: Mapping[str, Any], **inputs: Any) -> dict[str, Any]:
        settings = dict(values)
        method = Method(settings.pop("convention"), settings.pop("model"), gear=take_gear(settings))
        return {**inputs, **settings, "method": method}


class _DisplayEditor(Editor):
    def fields(self) -> list[Field]:
        fields = [
            *REFERENCE_POINTS,
            Toggle("smoothed", "Smooth over the years", True),
            Choice("by_year", "Second chart by year", "fm", _BY_YEAR),
            Choice("color", "Colour", theme.BLUE, _COLORS),
            Toggle("large_text", "Large text", False),
        ]
        return folded(fields)

    def build(self, values: Mapping[str, Any]) -> dict[str, Any]:
        check_reference_points(values["limit"], values["target"])
        return dict(values)


class _PastEditor(Editor):
    def fields(self, stated: Stated) -> list[Field]:
        by_length = {"Not known": False, "As in the life history": True}
        pace = "It sets how soon the lengths show a change. Left empty, it is {} to {}."
        return [
            replace(PAST, value=stated.history),
            Choice("m_by_length", "M of small fish", stated.m_by_length, by_length),
            Number(
                "time_scale",  # not "m", since this is no remedy for a fit whose M/K is wrong
                "M (per year)",
                stated.m,
                blank="not known",
                note=pace.format(*PLAUSIBLE_M),
                advanced=True,
            ),
        ]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> Stated:
        return Stated(values["history"], values["m_by_length"], values["time_scale"])


class LbsprFitter(Panel):
    """Estimate SPR from a length sample, year by year. Its `value` is the `LbsprFit`.

    The needle is LB-SPR's, for a steady stock. The interval spans the pasts that are plausible, and
    a verdict is given only where they agree.

    Parameters
    ----------
    lengths : DataFrame or widget
    stock : LbsprStock or widget
    history : {"steady", "rising", "falling"}, optional
        Where the control for the past starts. By default the past is not known.
    m_by_length : bool, default False
        State that the stock's `mortality_exponent` holds even if it is 0. Otherwise the verdict
        allows for Lorenzen's M too.
    m : float, optional
        M per year, which sets how soon the lengths show a change in fishing.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> lengths = lh.simulate_lbspr(ratios, gear).sample(1000)
    >>> w.LbsprFitter(w.LengthsUpload(lengths), w.LbsprStockEditor(ratios))
    """

    def __init__(
        self,
        lengths: Any,
        stock: Any,
        *,
        history: str | None = None,
        m_by_length: bool = False,
        m: float | None = None,
    ) -> None:
        self.past = _PastEditor("What is known", stated=Stated(history, m_by_length, m))
        self.editor = _MethodEditor("Fit", lengths=lengths, stock=stock)
        options = {"stated": self.past, "display": _DisplayEditor("Display")}
        # The fit makes no use of the past. As the first input, its controls are shown first.
        super().__init__({"_past": self.past, "settings": self.editor}, options)

    def compute(self, settings: dict[str, Any], _past: Stated) -> LbsprFit:
        fit = fit_lbspr_stock(**{name: value for name, value in settings.items() if name != "year"})
        return fit if settings.get("year") is None else fit.in_year(settings["year"])

    def present(self, fit: LbsprFit, stated: Stated, display: dict[str, Any]) -> View:
        limit, target, color = display["limit"], display["target"], display["color"]
        diagnostics = list(fit.diagnostics)
        try:
            wanted = fit.simulate(target)
        except InputError as error:
            wanted = None
            diagnostics.append(from_error("target_out_of_reach", error))
        judged = lbspr_verdict(fit, limit, target, stated)
        verdict, spr, several = judged.verdict, judged.spr, len(fit.by_year) > 1
        drawn = [
            length_fit_chart(fit, wanted, color),
            verdict_dial_chart(verdict, spr, limit, target, fit.simulated),
        ]
        for name in ("spr", display["by_year"]) if several else ():
            drawn.append(by_year_chart(fit, name, display["smoothed"], limit, target, color))
        whose = f" of {fit.stock.name}" if fit.stock.name else ""
        more = f"F/M is {fit.params['fm']:.2f}. This takes the life history{whose} as exact."
        more += _spanned(judged, "The needle, charts and tables")
        return View(
            [replace(chart, large_text=display["large_text"]) for chart in drawn],
            reading(verdict, spr, fit.year if several else "all"),
            paper=" ".join(verdict.reasons[1:] + [more] * verdict.believable),
            warnings=diagnostics,
            tables=_tables(fit),
            tone=verdict.level,
        )


def _spanned(judged: LbsprVerdict, steady: str) -> str:
    if len(judged.cases) == 1:
        return ""
    singles = [label for label in judged.cases.index[1:] if " and " not in label]
    words = [label.replace("Fishing", "fishing") for label in singles]
    return (
        f" {steady} are for a steady stock with the M that was given. The interval also allows "
        f"that {', or that '.join(words)}."
    )


def _tables(fit: LbsprFit) -> list[Table]:
    table = fit.by_year.join(fit.indicators).join(fit.smoothed.add_suffix("_smoothed"))
    shown = pd.DataFrame({"Year": table.index.astype(str), "Fish": table["n"].round()})
    shown[["SPR", "F/M"]] = table[["spr", "fm"]].map(decimal_text, "ignore")
    shown[["SL50"]] = table[["sl50"]].map(significant, "ignore", digits=3)
    shares = 100 * table[["mature", "optimal", "mega_spawners"]]
    shown[["Mature", "Optimal size", "Mega-spawners"]] = shares.map(percent_size, decimals=0)
    note = (
        "SL50 is the length that is half selected. The optimal size is within 10 % of the length "
        "at which a cohort weighs most, and mega-spawners are longer than that."
    )
    counts = pd.concat({"measured": fit.counts.stack(), "fitted": fit.expected.stack()}, axis=1)
    return [
        Table("Estimates", table, shown, note=note, simulated=fit.simulated),
        Table("Counts", counts, simulated=fit.simulated),
    ]


class SprRisk(Panel):
    """Carry uncertainty about the life history into SPR. Its `value` is an `SprUncertainty`.

    Its verdict allows for the past as that of `LbsprFitter` does, and follows that panel's controls
    if it is given one.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> lengths = lh.simulate_lbspr(ratios, gear).sample(1000)
    >>> w.SprRisk(lh.fit_lbspr(lengths, linf=100, mk=1.5, l50=50, l95=55))
    """

    def __init__(
        self,
        fit: Any,
        linf_error: Any = 0.05,
        mk_error: Any = 0.2,
        maturity_error: Any = 0.05,
        replicates: Any = 400,
    ) -> None:
        inputs = {}
        for name, given, most in (
            ("linf", linf_error, 0.15),
            ("mk", mk_error, 0.5),
            ("maturity", maturity_error, 0.2),
        ):
            label = f"Uncertainty in {INPUT_WORDS[name].replace('Mat', 'mat')} (CV)"
            inputs[f"{name}_error"] = control(given, Number(name, label, 0, 0, most, step=0.01))
        inputs["replicates"] = control(
            replicates, Number("replicates", "Draws", 400, 200, 2000, step=200)
        )
        shared = isinstance(fit, LbsprFitter)
        self.past = fit.past if shared else _PastEditor("What is known", stated=Stated())
        points = {field.name: control(None, field) for field in REFERENCE_POINTS}
        super().__init__({"fit": fit, **inputs}, {"stated": self.past, **points})

    def compute(self, **settings: Any) -> SprUncertainty:
        return spr_uncertainty(**settings)

    def present(self, result: SprUncertainty, stated: Stated, limit: float, target: float) -> View:
        judged = lbspr_verdict(cast(LbsprFit, result.fit), limit, target, stated, result)
        verdict, simulated = judged.verdict, result.fit.simulated
        return View(
            [spr_draws_chart(result, limit, target), spr_swings_chart(result)],
            reading(verdict, judged.spr),
            paper=(" ".join(verdict.reasons[1:]) + _spanned(judged, "The charts")).strip(),
            tone=verdict.level,
            warnings=result.diagnostics,
            tables=[
                Table("Every draw", result.estimates, simulated=simulated),
                Table("Swings", result.swings.rename_axis("input"), simulated=simulated),
            ],
        )
