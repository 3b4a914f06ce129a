"""Charts of catch curves, and of estimates of natural mortality."""

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Band, Chart, Layer, Line, Rule, Text
from lhwidgets.charts.base.parts import rows_axis, solid_points, whole_ages_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about
from lhwidgets.mortality.catch_curve import METHODS, CatchCurve, CatchCurves
from lhwidgets.mortality.natural import MortalityEstimates

# The overdispersed variant has the corrected one's Z, and the plain one differs by a hair.
_LINES = {
    "regression": ("Regression", theme.BLUE),
    "weighted_regression": ("Weighted", theme.ORANGE),
    "chapman_robson_bias_corrected": ("Chapman–Robson", theme.GREEN),
}
_BASES = {
    "longevity": ("Longevity", theme.BLUE),
    "growth": ("Growth", theme.VERMILLION),
    "longevity and growth": ("Longevity and growth", theme.PURPLE),
    "growth and length": ("Growth and length", theme.GREEN),
}


def m_estimates_chart(estimates: MortalityEstimates, simulated: bool = False) -> Chart:
    """Every estimate of M, coloured by what it rests on, over their range and median."""
    table = estimates.table.dropna(subset="m")
    table = table.assign(row=np.arange(len(table))[::-1])
    lowest, median, highest = estimates.spread[["lowest", "median", "highest"]]
    bottom, top = -0.6, len(table) - 0.4
    layers: list[Layer] = [
        solid_points(rows["m"], rows["row"], label, color, size=10)
        for basis, (label, color) in _BASES.items()
        if len(rows := table[table["basis"] == basis])
    ]
    if len(table) > 1:
        layers[:0] = [
            Band([lowest, highest], [bottom] * 2, [top] * 2, color=theme.PALE, label="Range"),
            Rule(x=median, color=theme.GREY, label="Median"),
        ]
    numbers = [significant(m, 3) for m in table["m"]]
    layers.append(Text([1.05 * highest] * len(table), list(table["row"]), numbers, align="start"))
    x = Axis("Natural mortality M (per year)", 0, 1.18 * highest)
    y = Axis("", bottom, top, names=dict(zip(table["row"].tolist(), table["words"], strict=True)))
    height = 90 + 24 * len(table)
    return Chart("Estimates of M", x, y, layers, simulated=simulated, height=height, wide=True)


def catch_curve_chart(curves: CatchCurves) -> Chart:
    """The logarithm of the catch at age, with the ages used and the fitted lines."""
    counts = curves.counts
    logs = np.log(counts[counts > 0])
    used = logs.loc[curves.first_age : curves.last_age]
    lines = [
        Line(fit.table.index, np.log(fit.table["fitted"]), color=color, label=label)
        for method, (label, color) in _LINES.items()
        if (fit := curves.fits.get(method))
    ]
    heights = np.concatenate([logs, *(np.asarray(line.y) for line in lines)])
    low, high = heights.min() - 0.3, heights.max() + 0.3
    span = [curves.first_age - 0.5, min(curves.last_age, counts.index[-1]) + 0.5]
    layers = [
        Band(span, [low] * 2, [high] * 2, color=theme.PALE, opacity=0.25, label="Ages used"),
        *lines,
        solid_points(logs.index, logs, color=theme.PALE),
        solid_points(used.index, used),
    ]
    y, simulated = Axis("ln (number of fish)", low, high), about(counts).simulated
    return Chart(
        "Catch curve", whole_ages_axis(counts.index), y, layers, simulated=simulated, wide=True
    )


def z_estimates_chart(curves: CatchCurves) -> Chart:
    """Z by each method, with its 95 % interval."""
    table = curves.table.dropna()
    rows = -np.arange(len(table))
    layers = [
        Line(table[["lower", "upper"]], rows[:, None], color=theme.GREY),
        solid_points(table["z"], rows),
    ]
    x, y = Axis("Total mortality Z (per year)"), rows_axis([METHODS[m] for m in table.index])
    simulated = about(curves.counts).simulated
    title = "Z and its 95 % interval"
    return Chart(title, x, y, layers, simulated=simulated, height=170, wide=True)


def _one_catch_curve(fit: CatchCurve) -> Chart:
    used = fit.table[fit.table["catch"] > 0]
    layers = [
        Line(fit.table.index, np.log(fit.table["fitted"]), label=METHODS[fit.method]),
        solid_points(used.index, np.log(used["catch"]), "Ages used"),
    ]
    axes = whole_ages_axis(fit.table.index), Axis("ln (number of fish)")
    return Chart("Catch curve", *axes, layers, simulated=about(fit.table).simulated)


plots(CatchCurve, curve=_one_catch_curve)
plots(CatchCurves, curve=catch_curve_chart, estimates=z_estimates_chart)
plots(MortalityEstimates, estimates=m_estimates_chart)
