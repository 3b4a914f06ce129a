"""Charts of LB-SPR fits."""

from dataclasses import replace

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Rule
from lhwidgets.charts.base.parts import length_axis, rows_axis, solid_points, years_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.lbspr.model import ogives_chart, reference_rules
from lhwidgets.core.checks import check_choice
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lbspr.simulation import LbsprSimulation
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET, SprUncertainty
from lhwidgets.status.result import StockFit

#: The inputs whose uncertainty is carried into SPR.
INPUT_WORDS = {"linf": "L∞", "mk": "M/K", "maturity": "Maturity", "sample": "The sample"}


def length_fit_chart(
    fit: LbsprFit, target: LbsprSimulation | None = None, color: str = theme.BLUE
) -> Chart:
    """One year's lengths and the fit to them, beside the catch that a `target` stock would give."""
    counts = fit.counts[fit.year]
    layers: list[Layer] = [
        Bars(fit.edges[:-1], counts, np.diff(fit.edges), color=theme.PALE, label="Measured"),
        Line(counts.index, fit.expected[fit.year], color=color, label="Fitted"),
    ]
    if target is not None:
        wanted = counts.sum() * target.composition["catch"]
        label = f"At SPR {target.spr:.2g}"
        layers.append(Line(counts.index, wanted, color=theme.GREEN, dashed=True, label=label))
    title = "Lengths" if fit.year == "all" else f"Lengths, year {fit.year}"
    axes = length_axis(fit.unit), Axis("Fish", low=0)
    return Chart(title, *axes, layers, simulated=fit.simulated, height=220)


def by_year_chart(
    fit: LbsprFit,
    name: str,
    smoothed: bool = False,
    limit: float = LIMIT,
    target: float = TARGET,
    color: str = theme.BLUE,
) -> Chart:
    """One of the estimates in each year, with its 95 % interval."""
    table, places = fit.by_year, np.arange(len(fit.by_year))
    ends = (table[[name]].to_numpy() + np.outer(table[f"{name}_se"], [-1.96, 1.96])).clip(
        0, 1 if name == "spr" else 3 * table[name].max()
    )
    layers: list[Layer] = [
        Line(places[:, None], ends, color=color, width=1.5),
        solid_points(places, table[name], "Estimate, 95 %", color),
    ]
    if smoothed:
        layers.append(Line(places, fit.smoothed[name], color=theme.INK, label="Smoothed"))
    if name == "spr":
        layers += reference_rules(limit, target, "y")
    words = {"spr": "SPR", "fm": "F/M"}.get(name) or theme.parameter_label(name, fit.unit)
    axes = years_axis(table.index), Axis(words, low=0)
    title = f"{theme.WORDS[name] if name.startswith('sl') else words} by year"
    return Chart(title, *axes, layers, simulated=fit.simulated, height=220)


def spr_draws_chart(result: SprUncertainty, limit: float = LIMIT, target: float = TARGET) -> Chart:
    """The SPR of every draw."""
    edges, spr = np.linspace(0, 1, 41), result.estimates["spr"].dropna()
    layers = [
        Bars(edges[:-1], 100 * np.histogram(spr, edges)[0] / spr.size, edges[1]),
        *reference_rules(limit, target, "x"),
    ]
    axes = Axis("SPR", 0, 1), Axis("Share of draws (%)", low=0)
    return Chart("What SPR could be", *axes, layers, simulated=result.fit.simulated, height=240)


def spr_swings_chart(result: SprUncertainty) -> Chart:
    """How far each input alone moves SPR, the largest first."""
    swings, spr = result.swings.dropna(), result.fit.params["spr"]
    swings = swings.loc[(swings["high"] - swings["low"]).abs().sort_values(ascending=False).index]
    base = -np.arange(len(swings)) - 0.25
    layers = [
        Bars(spr, 0.5, swings["low"] - spr, base=base, color=theme.ORANGE, label="Input low"),
        Bars(spr, 0.5, swings["high"] - spr, base=base, label="Input high"),
        Rule(x=spr),
    ]
    words = INPUT_WORDS | ({"mk": "M"} if isinstance(result.fit, StockFit) else {})
    y = rows_axis([words[name] for name in swings.index])
    axes = Axis("SPR", 0, 1), y
    title = "Which input matters most"
    return Chart(title, *axes, layers, simulated=result.fit.simulated, height=240)


def _years(fit: LbsprFit, parameter: str = "spr", smoothed: bool = False) -> Chart:
    check_choice("The parameter", parameter, fit.params.index)
    return by_year_chart(fit, parameter, smoothed)


plots(
    LbsprFit,
    lengths=length_fit_chart,
    by_year=_years,
    ogives=lambda fit: replace(ogives_chart(fit.simulate()), simulated=fit.simulated),
)
plots(SprUncertainty, draws=spr_draws_chart, swings=spr_swings_chart)
