"""The chart of the fish that are picked from a small catch."""

from dataclasses import replace

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import AGE
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.population import true_curve
from lhwidgets.charts.sampling.designs import design_color
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.picking import PickedFish

#: The colour of the picked fish, by strategy. None is by hand.
PICKED = {"FOS": design_color(Design("FOS")), "POS": design_color(Design("POS")), None: theme.GREEN}


def picked_chart(picked: PickedFish) -> Chart:
    """The picked fish and their curve beside the truth, on axes that no pick can move."""
    stock, fish, sample = picked.stock, picked.fish, picked.sample
    oldest = min(stock.max_age, max(fish["age"].max() + 1, 5))
    color, ages = PICKED[picked.strategy], np.linspace(0, oldest + 0.5, 80)
    curve = np.full(ages.size, np.nan) if picked.fit is None else picked.fit.predict(ages)
    others = von_bertalanffy(ages, *picked.others.to_numpy().T[:, :, None])
    layers: list[Layer] = [
        Points(
            fish["age"], fish["length"], color=theme.PALE, size=4, opacity=0.8, label="Not aged"
        ),
        Points(sample["age"], sample["length"], color=color, size=6, opacity=0.7, label="Aged"),
        Line(ages, curve, color=color, width=2.6, label="Their curve"),
        Line(ages, others, color=color, width=1, opacity=0.25, label="Other draws"),
        true_curve(stock, "Truth", picked.true_lengths),
    ]
    low, high = min(stock.l0, fish["length"].min()), max(stock.linf, fish["length"].max())
    x = replace(AGE, low=-0.5, high=ages[-1])
    y = Axis(theme.with_unit("Length", stock.unit), 0.9 * low, 1.05 * high)
    return Chart("The curve that they give", x, y, layers, simulated=True, height=270, wide=True)


plots(PickedFish, growth=picked_chart)
