"""Charts of a stock in equilibrium."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Rule
from lhwidgets.charts.base.parts import dot, equality_line, length_axis, rows_axis, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.checks import check_choice
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.layout import growth_types
from lhwidgets.lbspr.simulation import LbsprSimulation
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET

_RELATIVE_AGE = Axis("Age × K", low=0)
_SHARE = Axis("Share of fish (%)", low=0)
#: What a yield curve can show, and be drawn against.
YIELD_WORDS = {
    "fm": "F/M",
    "spr": "SPR",
    "spawning_biomass": "Spawning biomass",
    "yield": "Yield",
    "yield_per_recruit": "Yield per recruit",
    "recruitment": "Recruitment",
}


def reference_rules(limit: float, target: float, axis: str) -> list[Layer]:
    """The limit and the target SPR, on the "x" or the "y" axis."""
    marks = ((limit, theme.VERMILLION, "Limit"), (target, theme.GREEN, "Target"))
    return [
        Rule(x=at if axis == "x" else None, y=at if axis == "y" else None, color=color, label=label)
        for at, color, label in marks
    ]


def eggs_chart(simulation: LbsprSimulation) -> Chart:
    """The eggs that a recruit has laid by each length: the cumulative SPR."""
    eggs, lengths = simulation.composition.cumsum(), simulation.edges[1:]
    layers = [
        Line(lengths, eggs["eggs_unfished"], color=theme.GREY, label="Unfished"),
        Line(lengths, eggs["eggs"], color=theme.CATCH, label="Fished"),
    ]
    axes = length_axis(simulation.stock.unit), Axis("Share of unfished eggs", 0, 1.02)
    return Chart("Eggs laid by each length", *axes, layers, simulated=True, height=220)


def lengths_chart(simulation: LbsprSimulation, of: str = "catch") -> Chart:
    """The lengths of the "catch" or of the "population", fished and unfished."""
    check_choice("The fish to show", of, ("catch", "population"))
    shares, edges = 100 * simulation.composition, simulation.edges
    lows, widths = edges[:-1], np.diff(edges)
    layers = [
        Bars(lows, shares[f"{of}_unfished"], widths, color=theme.PALE, label="Unfished"),
        Bars(lows, shares[of], widths, color=theme.CATCH, opacity=0.35, label="Fished"),
    ]
    axes = length_axis(simulation.stock.unit), _SHARE
    return Chart(f"Lengths in the {of}", *axes, layers, simulated=True, height=220)


def ogives_chart(simulation: LbsprSimulation) -> Chart:
    """Maturity, and the share of each length that is landed."""
    stock, fishery = simulation.stock, simulation.fishery
    lengths = np.linspace(0, stock.longest, 200)
    landed = fishery.full_gear.landed(lengths)
    layers = [
        Line(lengths, 100 * stock.biology.maturity(lengths), color=theme.PURPLE, label="Mature"),
        Line(lengths, 100 * landed, color=theme.CATCH, dashed=True, label="Selected and kept"),
    ]
    axes = length_axis(stock.unit), Axis("Share (%)", 0, 103)
    return Chart("Maturity and selectivity", *axes, layers, height=220)


def growth_types_chart(stock: LbsprStock, groups: int, weight: bool = False) -> Chart:
    """The growth of each group, in length or in weight (Figure 1 of Hordyk et al. 2016)."""
    ages = np.linspace(0, 5, 60)
    sizes = np.outer([*growth_types(stock, groups)[0], stock.linf], -np.expm1(-ages))
    sizes = stock.biology.weight(sizes) if weight else sizes
    layers = [
        Line(ages, sizes[:-1], width=1, opacity=0.6, label="A group"),
        Line(ages, sizes[-1], color=theme.INK, dashed=True, label="The mean"),
    ]
    y = Axis("Weight (1 at L∞)", low=0) if weight else length_axis(stock.unit)
    return Chart(f"Growth of {groups} groups", _RELATIVE_AGE, y, layers, simulated=True, height=260)


def compositions_chart(
    simulations: Mapping[str, LbsprSimulation], of: str, wide: bool = True
) -> Chart:
    """The lengths of the "catch" or "population" of up to four simulations (Figures 1 to 4)."""
    shades = theme.SHADES[::-1] if len(simulations) > 2 else [theme.INK, theme.VERMILLION]
    layers = [
        Line(each.composition.index, 100 * each.composition[of], color=color, label=label)
        for (label, each), color in zip(simulations.items(), shades, strict=False)
    ]
    x = length_axis(next(iter(simulations.values())).stock.unit)
    return Chart(f"Lengths in the {of}", x, _SHARE, layers, simulated=True, height=260, wide=wide)


def yield_chart(curves: Mapping[str, pd.DataFrame], now: pd.Series, y: str, x: str = "fm") -> Chart:
    """One column of each `yield_curve` against another, with the last curve's present point."""
    colors = [theme.GREY, theme.BLUE][-len(curves) :]
    layers: list[Layer] = [
        Line(c[x], c[y], color=color, label=name)
        for (name, c), color in zip(curves.items(), colors, strict=True)
    ]
    layers.append(dot(now[x], now[y], "Now", theme.BLUE))
    if y == "spr":
        layers += reference_rules(LIMIT, TARGET, "y")
    axes = Axis(YIELD_WORDS[x], low=0), Axis(YIELD_WORDS[y], low=0)
    return Chart(YIELD_WORDS[y], *axes, layers, simulated=True, height=260)


def cross_fit_chart(table: pd.DataFrame, name: str) -> Chart:
    """Each model's estimate of "fm" or "spr" from the other's catch (Figure 5)."""
    layers: list[Layer] = []
    for model, color, label in (
        ("age", theme.VERMILLION, "Ages, fitted to groups"),
        ("gtg", theme.BLUE, "Groups, fitted to ages"),
    ):
        rows = table.loc[model].reset_index()
        layers.append(Line(rows[f"true_{name}"], rows[name], color=color, label=label))
    ends = rows[f"true_{name}"].agg(["min", "max"])
    layers.append(equality_line(ends, color=theme.INK))
    words = YIELD_WORDS[name]
    axes = Axis(f"True {words}", low=0), Axis(f"Estimated {words}", low=0)
    return Chart(f"Error in {words}", *axes, layers, simulated=True, height=240)


def survivors_chart(stock: LbsprStock, survivors: pd.DataFrame) -> Chart:
    """The mean length of the survivors at each age, beside that of unfished fish."""
    ages = survivors["age"]
    unfished = -stock.linf * np.expm1(-ages)
    layers = [
        Line(ages, unfished, color=theme.INK, dashed=True, label="True growth"),
        Line(ages, survivors["length"], color=theme.CATCH, label="The survivors"),
    ]
    axes = _RELATIVE_AGE, length_axis(stock.unit)
    return Chart("Growth as it seems", *axes, layers, simulated=True, height=240)


def lee_chart(errors: pd.DataFrame) -> Chart:
    """The % error in the apparent `linf` and `k`, by F/M (Figure 6)."""
    layers = [
        Rule(y=0),
        Line(errors.index, errors["linf"], color=theme.VERMILLION, label="L∞"),
        Line(errors.index, errors["k"], label="K"),
    ]
    axes = Axis("F/M", low=0), Axis("Error (%)")
    return Chart("Error in fitted growth", *axes, layers, simulated=True, height=240)


def palau_chart(table: pd.DataFrame) -> Chart:
    """For each species, the published SPR and those that its estimates imply."""
    rows = -np.arange(len(table))
    series = (
        ("published", theme.INK, "As printed"),
        ("paper", theme.ORANGE, "The paper's code"),
        ("equations", theme.BLUE, "Its equations"),
    )
    layers: list[Layer] = [Rule(x=LIMIT, color=theme.VERMILLION, label="Limit")]
    for lift, (column, color, label) in zip((0.2, 0, -0.2), series, strict=True):
        layers.append(solid_points(table[column], rows + lift, label, color, size=9))
    axes = Axis("SPR", low=0), rows_axis(table.index)
    return Chart("Four reef fish of Palau", *axes, layers, height=230, wide=True)


def _yield(simulation: LbsprSimulation, y: str = "yield", x: str = "fm") -> Chart:
    for name in (y, x):
        check_choice("The quantity", name, YIELD_WORDS)
    return yield_chart({"This gear": simulation.yield_curve()}, simulation.params, y, x)


plots(
    LbsprSimulation, lengths=lengths_chart, eggs=eggs_chart, ogives=ogives_chart, yield_curve=_yield
)
