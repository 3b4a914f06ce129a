"""Charts of one reader's counts of simulated otoliths."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import equality_line, solid_points
from lhwidgets.charts.growth.fits import ages_to_draw, on_length_and_age
from lhwidgets.growth.fit import GrowthFit

_HEIGHT = 230


def counts_chart(readings: pd.DataFrame, fish: pd.DataFrame) -> Chart:
    """Each count against the true rings, on axes that the `fish` fix. Wild counts sit on top."""
    top = _top(fish)
    truth, counts = readings["truth"].to_numpy(), readings["you"].clip(upper=top)
    layers = [
        equality_line([0, top], "Agreement", theme.TRUTH),
        Line(truth[:, None], np.c_[truth, counts], width=1.3),
        solid_points(truth, counts, "Your counts", theme.BLUE, size=9),
    ]
    x, y = Axis("True rings", 0, top), Axis("Rings that you counted", 0, top)
    return Chart("Your counts", x, y, layers, simulated=True, height=_HEIGHT)


def read_growth_chart(
    readings: pd.DataFrame, fish: pd.DataFrame, yours: GrowthFit | None, true: GrowthFit | None
) -> Chart:
    """The fish that were read, at their true ages and at the reader's, with any curves."""
    top, ages = _top(fish), ages_to_draw(fish)
    layers: list[Layer] = [
        Points(fish["age"], fish["length"], color=theme.PALE, size=4, label="All the fish")
    ]
    for column, fit, color, size, label in (
        ("age", yours, theme.BLUE, 10, "By your counts"),
        ("true_age", true, theme.TRUTH, 5, "By true ages"),
    ):
        at = readings[column].clip(upper=top)
        layers.append(solid_points(at, readings["length"], label, color, size=size))
        if fit is not None:
            layers.append(Line(ages, fit.predict(ages), color=color, dashed=fit is true))
    chart = on_length_and_age("The growth that they give", fish, layers, wide=False)
    return replace(chart, x=replace(chart.x, low=0, high=top), simulated=True, height=_HEIGHT)


def _top(fish: pd.DataFrame) -> float:
    return float(np.ceil(1.1 * fish["age"].max()) + 1)
