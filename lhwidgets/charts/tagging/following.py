"""The chart of the recaptures of a few followed fish."""

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Layer, Line, Points, Text
from lhwidgets.charts.base.parts import dot
from lhwidgets.charts.base.plotting import plots
from lhwidgets.tagging.following import FollowedFish


def followed_chart(followed: FollowedFish) -> Chart:
    """Each recapture's growth rate against its length, beside the true line K (L∞ − length)."""
    linf, k, tags, measured = followed.linf, followed.k, followed.tags, followed.measured
    # The axes hold every recapture that could be made, so that none moves them.
    ends = np.array([0.9 * min(measured.min(), linf), 1.03 * max(measured.max(), linf)])
    rates = np.r_[np.diff(measured).ravel(), k * (linf - ends)]
    margin = 0.06 * np.ptp(rates)
    new = tags["year"] == tags["year"].max()
    earlier, latest = (tags.loc[rows, ["midway_length", "growth_rate"]] for rows in (~new, new))
    layers: list[Layer] = [
        Line(ends, [0, 0], color=theme.GREY, width=1),
        Points(*earlier.to_numpy().T, size=7, opacity=0.5, label="Earlier recaptures"),
        Points(*latest.to_numpy().T, color=theme.ORANGE, size=9, opacity=1, label="Latest"),
        Line(ends, k * (linf - ends), color=theme.TRUTH, dashed=True, label="Truth"),
        dot(linf, 0, color=theme.TRUTH, size=8),
        Text([linf], [1.5 * margin], ["L∞"], bold=True),
    ]
    x = Axis(theme.with_unit("Length midway", followed.unit), *ends)
    limits = rates.min() - margin, rates.max() + margin
    y = Axis(theme.with_unit("Growth per year", followed.unit), *limits)
    return Chart("Growth rate against length", x, y, layers, simulated=True, height=250, wide=True)


plots(FollowedFish, rates=followed_chart)
