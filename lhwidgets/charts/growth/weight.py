"""Charts of weight at length, and of condition."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import length_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.table_info import about
from lhwidgets.growth.weight import WeightFit


def weight_chart(fit: WeightFit) -> Chart:
    """Each fish, and the mean weight at length of all the fish or of each group."""
    layers, curves = _dots(fit, "weight"), fit.groups or {"Mean weight": fit}
    colors = theme.group_colors(curves) if fit.groups else [theme.BLUE]
    for (name, own), color in zip(curves.items(), colors, strict=True):
        lengths = np.linspace(own.fish["length"].min(), own.fish["length"].max(), 80)
        layers.append(Line(lengths, own.predict(lengths), color=color, label=name))
    y = Axis(theme.with_unit("Weight", about(fit.fish).weight_unit), low=0)
    return _on_length("Weight at length", fit.fish, y, layers)


def condition_chart(fit: WeightFit) -> Chart:
    """Each fish's weight over that of the curve for all the fish."""
    ends = [0, fit.fish["length"].max()]
    layers = [*_dots(fit, "condition"), Line(ends, [1, 1], color=theme.INK, dashed=True, width=1.2)]
    return _on_length("Relative condition", fit.fish, Axis("Weight over expected"), layers)


def _dots(fit: WeightFit, column: str) -> list[Layer]:
    groups = fit.fish.get("group", pd.Series("", fit.fish.index))
    parts = [(~groups.isin(fit.groups), theme.GREY)]
    parts += zip(
        (groups == name for name in fit.groups), theme.group_colors(fit.groups), strict=True
    )
    return [
        Points(fit.fish["length"][own], fit.fish[column][own], color=color, size=4, opacity=0.4)
        for own, color in parts
        if own.any()
    ]


def _on_length(title: str, fish: pd.DataFrame, y: Axis, layers: list[Layer]) -> Chart:
    x = length_axis(about(fish).unit)
    return Chart(title, x, y, layers, simulated=about(fish).simulated)


plots(WeightFit, curve=weight_chart, condition=condition_chart)
