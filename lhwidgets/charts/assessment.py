"""Charts of one stock's data, of its self-test, and of next season's plan."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import (
    Axis,
    Band,
    Bars,
    Boxes,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
)
from lhwidgets.charts.base.parts import AGE, BOX, dot, length_axis, rows_axis, solid_points
from lhwidgets.core.bins import bin_index
from lhwidgets.core.table_info import about
from lhwidgets.growth.curves import von_bertalanffy

_HEIGHT = 240


def length_shares_chart(samples: Mapping[str, pd.DataFrame], width: float) -> Chart:
    """Each sample's share by length bin. A sample has `length`, and may have `count`."""
    layers, info = [], about(next(iter(samples.values())))
    for label, fish in samples.items():
        color = theme.CATCH if label in ("Measured", "Your catch") else theme.BLUE
        counts = np.bincount(bin_index(fish["length"], width), fish.get("count"))
        left, shares = width * np.arange(counts.size), 100 * counts / counts.sum()
        layers.append(Bars(left, shares, width, color=color, opacity=0.35, label=label))
    axes = length_axis(info.unit), Axis("Share of the sample (%)", low=0)
    return Chart("Lengths", *axes, layers, simulated=info.simulated, height=320)


def assumed_curve_chart(params: pd.Series, draws: pd.DataFrame, unit: str) -> Chart:
    """A curve through the origin with `linf` and `k`, and the middle 95 % of its draws."""
    ages = np.linspace(0, 4 / params["k"], 80)
    curves = von_bertalanffy(ages[:, None], draws["linf"].to_numpy(), draws["k"].to_numpy(), 0)
    layers = [
        Band(ages, *np.quantile(curves, [0.025, 0.975], axis=1), label="95 % of draws"),
        Line(ages, von_bertalanffy(ages, params["linf"], params["k"], 0), label="Assumed curve"),
    ]
    return Chart("Assumed growth", AGE, length_axis(unit), layers, wide=True)


def growth_draws_chart(params: pd.Series, draws: pd.DataFrame, unit: str, simulated: bool) -> Chart:
    """The joint draws of L∞ and K."""
    layers = [
        Points(draws["linf"], draws["k"], opacity=0.3, label="Draws"),
        dot(params["linf"], params["k"], "Estimate"),
    ]
    x = Axis(theme.parameter_label("linf", unit), None, 1.02 * draws["linf"].quantile(0.995))
    y = Axis("K (per year)")
    return Chart("L∞ and K move together", x, y, layers, simulated=simulated, height=_HEIGHT)


def m_draws_chart(draws: pd.Series, estimates: pd.Series, z: float, simulated: bool) -> Chart:
    """The draws of M, with each estimator's value, beside Z unless that is NaN."""
    edges = np.linspace(0, np.nanmax([draws.quantile(0.995), 1.1 * z]), 31)
    shares = 100 * np.histogram(draws.dropna(), edges)[0] / draws.count()
    layers: list[Layer] = [
        Bars(edges[:-1], shares, edges[1], label="Draws of M"),
        solid_points(estimates, 0 * estimates, "Estimate", size=10),
    ]
    if np.isfinite(z):
        layers.append(Rule(x=z, color=theme.VERMILLION, label="Z"))
    axes = Axis("Mortality (per year)", low=0), Axis("Share of draws (%)", low=0)
    return Chart("What M could be", *axes, layers, simulated=simulated)


def self_test_chart(errors: pd.DataFrame) -> Chart:
    """The median, middle 50 % and middle 95 % of each column of percentage errors."""
    boxes = errors.quantile(BOX).T
    layers = [Rule(x=0, label="Truth"), Boxes(-np.arange(len(boxes)), boxes, label="Samples")]
    y = rows_axis([theme.SYMBOLS[name] for name in boxes.index])
    x = Axis("Error (% of the true value)")
    return Chart("Errors in the self-test", x, y, layers, simulated=True, height=_HEIGHT, wide=True)


def designs_chart(
    designs: pd.DataFrame, best: pd.Series, aim: str, target: float | None = None
) -> Chart:
    """Each design's error in `aim`, against the fish that it ages, and any `target` error."""
    colors = {
        ("POS", ""): ("Proportional", theme.BLUE),
        ("FOS", ""): ("Fixed, uncorrected", theme.VERMILLION),
        ("FOS", "reweighted"): ("Fixed, reweighted", theme.GREEN),
        ("POS", "joint"): ("Proportional", theme.BLUE),
        ("FOS", "joint"): ("Fixed", theme.VERMILLION),
    }
    layers: list[Layer] = [] if target is None else [Rule(y=100 * target, label="Your target")]
    ordered = designs.sort_values("aged").assign(small=designs["small"] > 0)
    for (*approach, small), rows in ordered.groupby(["strategy", "correction", "small"]):
        label, color = colors[approach[0], approach[1]]
        xy = rows["aged"], rows[aim]
        words = ("With small fish" if color == theme.BLUE else "") if small else label
        layers += [Line(*xy, color=color, dashed=small, label=words), Points(*xy, color=color)]
    chosen = [best["aged"]], [best[aim]]
    layers.append(Points(*chosen, color=theme.INK, size=12, opacity=0.8, label="Recommended"))
    axes = Axis("Fish aged", low=0), Axis(f"Typical error in {theme.SYMBOLS[aim]} (%)", low=0)
    return Chart("Designs compared", *axes, layers, simulated=True, height=260)


def field_sheet_chart(sheet: pd.DataFrame, unit: str, simulated: bool) -> Chart:
    """The otoliths in hand, and those still to collect, by length bin."""
    left, width = sheet["length_from"], sheet["length_to"] - sheet["length_from"]
    layers = [
        Bars(left, sheet["in_hand"], width, color=theme.PALE, label="In hand"),
        Bars(left, sheet["to_collect"], width, base=sheet["in_hand"], label="To collect"),
    ]
    axes = length_axis(unit), Axis("Otoliths", low=0)
    return Chart("Field sheet", *axes, layers, simulated=simulated, height=260)
