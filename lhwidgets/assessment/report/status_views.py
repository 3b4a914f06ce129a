"""What a status and its advice look like, for an assessment and for a joint fit alone."""

import math
from dataclasses import replace

import pandas as pd

from lhwidgets.charts import Chart, Table
from lhwidgets.charts.base.table import percent
from lhwidgets.charts.base.theme import length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.fit import length_fit_chart
from lhwidgets.charts.status import advice_charts, joint_growth_chart, spr_trend_chart
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.phrases import significant
from lhwidgets.status.advice import Advice
from lhwidgets.status.result import StockFit


def joint_charts(fit: StockFit, limit: float, target: float) -> list[Chart]:
    """The fit to the lengths and to the ages, and any trend."""
    drawn = [length_fit_chart(fit), joint_growth_chart(fit)]
    trend = len(fit.by_year) > 1
    return [replace(spr_trend_chart(fit, limit, target), wide=True), *drawn] if trend else drawn


def joint_tables(fit: StockFit) -> list[Table]:
    """Any trend, and the effective sample sizes."""
    years, tables = fit.by_year.dropna(), []
    if len(years) > 1:
        shown = {
            "Year": years.index.astype(str),
            "Fish": years["n"].round(),
            "SPR": years["spr"].map("{:.2f}".format),
            "95 % interval": [
                f"{r.spr_lower:.2f} to {r.spr_upper:.2f}" for r in years.itertuples()
            ],
            "F (per year)": years["f"].map("{:.2f}".format),
        }
        note = "Each year is read as if its fishing had gone on for ever, so the trend lags."
        tables.append(
            Table("By year", years, pd.DataFrame(shown), note=note, simulated=fit.simulated)
        )
    sizes = fit.sample_sizes.rename_axis("sample")
    return [*tables, Table("Effective sample sizes", sizes, simulated=fit.simulated)]


def advice_words(advice: Advice) -> str:
    """The two ways to the target, or the room that there is."""
    best, now, target = advice.params, significant(advice.today["f"], 2), f"{advice.target:g}"
    if advice.today["spr"] >= advice.target:
        room = "at any F" if best["f"] == math.inf else f"up to an F of {_ranged(advice, 'f')}"
        return (
            f"If M is right, the best estimate already meets the target. F is {now} per year, and "
            f"SPR would stay above {target} {room}."
        )
    easing = (
        f"To bring SPR to {target}, cut F from {now} to {_ranged(advice, 'f')} per year, which "
        f"changes the yield by {percent(best['f_yield'], 0)}."
    )
    if best["minimum_size"] == math.inf:
        return f"{easing} No minimum size is enough alone, since so many discards die."
    return (
        f"{easing} Or keep F, and set a minimum size of {_ranged(advice, 'minimum_size')}, which "
        f"changes it by {percent(best['minimum_size_yield'], 0)}."
    )


def advice_view_of(advice: Advice, limit: float, diagnostics: list[Diagnostic]) -> View:
    """The advice, its table, and its two maps."""
    rows = {
        "f": "F for the target (per year)",
        "f_change": "Its change from today's F",
        "f_yield": "Its change in yield",
        "minimum_size": "Or a minimum size, at today's F",
        "minimum_size_yield": "Its change in yield",
    }
    cells = [[_cell(advice, name, end) for end in advice.table] for name in rows]
    shown = pd.DataFrame(
        [
            (words, best, f"{low} to {high}")
            for words, (best, low, high) in zip(rows.values(), cells, strict=True)
        ],
        columns=["Quantity", "Estimate", "95 % interval"],
    )
    dying = f"{100 * advice.discard_mortality:.3g}\u00a0%" if advice.discard_mortality else "none"
    assumed = (
        f"This assumes that {dying} of the fish put back die. Yield is per recruit and in the long "
        "run. Catches fall at first, and any gain in recruits comes on top."
    )
    return View(
        advice_charts(advice, limit),
        advice_words(advice),
        paper=assumed,
        warnings=[*diagnostics, *advice.diagnostics],
        tables=[
            Table("Advice", advice.table, shown, simulated=advice.simulated),
            Table("SPR and yield", advice.surface, simulated=advice.simulated),
        ],
    )


def _cell(advice: Advice, name: str, end: str) -> str:
    value = advice.table.at[name, end]
    if value == math.inf:
        return "no size is enough" if name == "minimum_size" else "no limit"
    if name == "minimum_size":
        return length_text(value, advice.unit) if value else "none"
    return significant(value, 2) if name == "f" else percent(value, 0)


def _ranged(advice: Advice, name: str) -> str:
    best, low, high = (_cell(advice, name, end) for end in advice.table)
    return f"{best} ({low} to {high})"
