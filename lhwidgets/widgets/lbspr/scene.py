"""A scene in which the reader sets a size limit, and watches a cohort grow through the gear."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.cohort import size_limit_chart
from lhwidgets.core.checks import check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.lbspr.cohort import cohort_fates, cohort_life, spr_by_limit
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.simulation import LbsprSimulation, simulate_lbspr
from lhwidgets.widgets.base.node import is_widget
from lhwidgets.widgets.base.scene import Scene
from lhwidgets.widgets.lbspr.editors import LbsprFisheryEditor

_COLORS = {
    "alive": theme.BLUE,
    "natural": theme.PALE,
    "landed": theme.CATCH,
    "discarded": theme.VERMILLION,
    "eggs": theme.ORANGE,
    "water": theme.SKY,
    "ink": theme.INK,
    "grey": theme.GREY,
}


class GrowThroughTheGear(Scene):
    """Drag a size limit, and see the eggs that a cohort lays. Its `value` is an `LbsprSimulation`.

    The eggs and the shares alive are the model's own. The hundred fish are examples from it.

    Parameters
    ----------
    stock : LbsprStock or widget
    fishery : LbsprFishery or widget
        Anything but an `LbsprFisheryEditor` is given one.

    Attributes
    ----------
    fishery : LbsprFisheryEditor
        The form whose field "legal_length" the drag sets.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=2, sl50=30, sl95=38, gear=lh.Gear(legal_length=40))
    >>> w.GrowThroughTheGear(ratios, gear)
    """

    script = "gear_scene"

    def __init__(self, stock: Any, fishery: Any) -> None:
        if not is_widget(stock):
            check_type("The stock", stock, LbsprStock)
        if not isinstance(fishery, LbsprFisheryEditor):
            fishery = LbsprFisheryEditor(
                fishery, stock, ("legal_length", "fm", "discard_mortality")
            )
        self.fishery = fishery
        super().__init__({"stock": stock, "fishery": fishery})
        self.stage.observe(self._follow_drag, "value")

    def set_limit(self, length: float | None) -> None:
        """Move the legal length, in the stock's unit. None takes the limit away."""
        self.fishery.set(legal_length=_limit(length))

    def _follow_drag(self, change: Mapping[str, Any]) -> None:
        # The form alone holds the limit, so an old drag cannot outlive a change of inputs.
        with suppress(InputError):  # `compute` raises it again, where it is shown
            if "limit" in change["new"]:
                self.set_limit(change["new"]["limit"])

    def compute(
        self, stock: LbsprStock, fishery: LbsprFishery, moves: Mapping[str, Any]
    ) -> LbsprSimulation:
        _limit(moves.get("limit"))
        return simulate_lbspr(stock, fishery)

    def picture(self, simulation: LbsprSimulation) -> dict[str, Any]:
        stock, fishery, life = simulation.stock, simulation.fishery, cohort_life(simulation)
        life = life.iloc[: life.index.searchsorted(stock.longest * (1 - 1e-9)) + 1]
        top, fates = float(life.index[-1]), cohort_fates(simulation)
        shares = (fates[["length", "length_unfished"]] / top).round(3)
        return {
            **life.round(5).to_dict("list"),
            "fish": shares.assign(fate=fates["fate"]).to_numpy().tolist(),
            "net": fishery.full_gear.selectivity(np.linspace(0, top, 61)).round(2).tolist(),
            "spr": f"{simulation.spr:.2f}",
            "limit": None if (limit := fishery.gear.legal_length) is None else float(limit),
            "top": top,
            "step": 10.0 ** math.floor(math.log10(top / 50)),
            "unit": stock.unit,
            "colors": _COLORS,
        }

    def present(self, simulation: LbsprSimulation) -> View:
        stock, limit = simulation.stock, simulation.fishery.gear.legal_length
        sprs = spr_by_limit(simulation, np.linspace(0, stock.longest, 31))
        outcome = (
            f"the cohort lays {100 * simulation.spr:.0f} eggs for every 100 that it would lay "
            f"unfished: an SPR of {simulation.spr:.2f}"
        )
        reading = f"With no size limit, {outcome}."
        if limit is not None:
            reading = (
                f"With a legal length of {theme.length_text(limit, stock.unit)}, {outcome}, "
                f"against {sprs.iloc[0]:.2f} with no size limit."
            )
        return View(
            [size_limit_chart(simulation, sprs)],
            reading,
            tables=[Table("The cohort's life", cohort_life(simulation), simulated=True)],
        )


def _limit(length: Any) -> float | None:
    return None if length is None else check_number("The legal length", length, above=0)
