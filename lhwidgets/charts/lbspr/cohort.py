"""What a size limit does for a cohort's spawning."""

import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Line, Rule
from lhwidgets.charts.base.parts import dot
from lhwidgets.lbspr.simulation import LbsprSimulation
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET


def size_limit_chart(simulation: LbsprSimulation, sprs: pd.Series) -> Chart:
    """The SPR at each legal length, with the fishery's own marked."""
    top = float(sprs.index[-1])
    now = min(simulation.fishery.gear.legal_length or 0, top)
    layers = [
        Rule(y=TARGET, color=theme.GREEN, label="Target SPR"),
        Rule(y=LIMIT, color=theme.VERMILLION, label="Limit SPR"),
        Line(sprs.index, sprs, color=theme.ORANGE),
        dot(now, simulation.spr, "Now"),
    ]
    x = Axis(theme.with_unit("Legal length", simulation.stock.unit), 0, top)
    y = Axis("SPR", 0, 1.04)
    return Chart("SPR at every legal length", x, y, layers, simulated=True, height=190, wide=True)
