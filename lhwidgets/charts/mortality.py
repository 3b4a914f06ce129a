"""Charts of estimates of natural mortality."""

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Band, Chart, Layer, Points, Rule, Text
from lhwidgets.core.results import significant
from lhwidgets.mortality.natural import MortalityEstimates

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
        Points(rows["m"], rows["row"], color=color, size=10, opacity=1, label=label)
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
