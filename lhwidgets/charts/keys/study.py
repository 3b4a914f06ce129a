"""Charts of studies of many age–length keys."""

from itertools import cycle

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Boxes, Chart, Layer, Line, Points, Rule, Text
from lhwidgets.charts.base.parts import rows_axis, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.checks import check_choice
from lhwidgets.keys.study import QUANTILES, KeyStudy
from lhwidgets.population.age_structured import life_histories

KEY_SYMBOLS = {"z": "Z", "linf": "L∞", "k": "K"}
KEY_WORDS = {"z": "Total mortality Z", "linf": theme.WORDS["linf"], "k": theme.WORDS["k"]}
MEASURE_WORDS = {"scatter": "Scatter", "typical_error": "Typical error"}
_QUOTA_COLORS = (theme.ORANGE, theme.BLUE, theme.GREEN, theme.PURPLE, theme.SKY, theme.VERMILLION)


def key_designs_chart(study: KeyStudy, parameter: str) -> Chart:
    """The % error of each design, with its middle 50 % and 90 % (Figures 2 and 3)."""
    check_choice("The parameter", parameter, KEY_SYMBOLS)
    table = study.summary.loc[parameter]
    errors = 100 * (table[list(QUANTILES)].div(table["true"], axis=0) - 1)
    sizes, colors = sorted(set(table["n"])), _quota_colors(table)
    slot = 0.8 / len(colors)
    layers: list[Layer] = [Rule(x=0, label="Truth")]
    for place, (quota, color) in enumerate(colors.items()):
        own = table["per_bin"] == quota
        rows = table.loc[own, "n"].map(sizes.index) + slot * (place + 0.5) - 0.4
        label = f"{quota} per bin"
        layers.append(Boxes(-rows, errors[own], color=color, thickness=0.75 * slot, label=label))
    # The long upper tail of L∞ would squash the boxes, so its whiskers may run off the chart.
    limit = max(0, errors["q75"].max()) + 1.5 * table["scatter"].max()
    x = Axis(
        f"Error in {KEY_SYMBOLS[parameter]} (%)",
        high=limit if 0 < limit < errors["upper"].max() else None,
    )
    y = rows_axis([f"{n:,} fish" for n in sizes])
    height = 70 + len(sizes) * (10 + 11 * len(colors))
    title = KEY_WORDS[parameter]
    return Chart(title, x, y, layers, simulated=True, height=height, wide=parameter == "z")


def key_cost_chart(costs: pd.DataFrame, parameter: str, measure: str, budget: float) -> Chart:
    """A table from `KeyStudy.costs`, with a line for each number aged per bin."""
    best = costs[costs["efficient"]]
    layers: list[Layer] = [
        Points(best["cost"], best[measure], color=theme.PALE, size=18, label="Best for its cost")
    ]
    for quota, color in _quota_colors(costs).items():
        x, y = costs.loc[costs["per_bin"] == quota, ["cost", measure]].to_numpy().T
        layers.append(Line(x, y, color=color, label=f"{quota} per bin"))
        layers.append(solid_points(x, y, color=color, size=7))
    known = costs.dropna(subset=measure)
    top = 1.15 * known[measure].max() if len(known) else 1.0
    # Only the top line is labelled, since labels on all of them would collide.
    named = known[known["per_bin"] == known["per_bin"].min()]
    sizes = [f"{n:,}" for n in named["n"]]
    layers.append(Text(list(named["cost"]), list(named[measure] + 0.055 * top), sizes))
    if budget <= 1.5 * costs["cost"].max():
        layers.append(Rule(x=budget, label="Budget"))
    words = f"{MEASURE_WORDS[measure]} in {KEY_SYMBOLS[parameter]} (%)"
    axes = Axis("Cost (your currency)", low=0), Axis(words, 0, top)
    title = "Along each line, more fish are measured"
    return Chart(title, *axes, layers, simulated=True, height=380, wide=True)


def printed_f_chart(table: pd.DataFrame) -> Chart:
    """The SPR that each F of the paper's Table 1 is said to give, and the SPR that we find."""
    rows = -np.arange(len(table))
    names = [
        f"{life_histories[name].name}, F = {f:g}"
        for name, f in zip(table["life_history"], table["published"], strict=True)
    ]
    layers = [
        Line(table[["spr_label", "spr_at_published_f"]], rows[:, None], color=theme.PALE),
        solid_points(table["spr_label"], rows, "As printed", size=9),
        solid_points(table["spr_at_published_f"], rows, "Computed", theme.BLUE, size=9),
    ]
    x = Axis("Spawning potential ratio", 0, 0.6)
    return Chart("Table 1: the SPR at each F", x, rows_axis(names), layers, height=180, wide=True)


def _quota_colors(table: pd.DataFrame) -> dict[int, str]:
    return dict(zip(sorted(set(table["per_bin"])), cycle(_QUOTA_COLORS), strict=False))


plots(KeyStudy, errors=lambda study, parameter="z": key_designs_chart(study, parameter))
