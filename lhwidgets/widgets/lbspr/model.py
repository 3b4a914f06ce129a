"""Panels on a stock in equilibrium."""

from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, percent
from lhwidgets.charts.base.theme import length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.dial import spr_dial_chart
from lhwidgets.charts.lbspr.model import (
    YIELD_WORDS,
    compositions_chart,
    eggs_chart,
    growth_types_chart,
    lengths_chart,
    ogives_chart,
    yield_chart,
)
from lhwidgets.core.checks import check_choice
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.simulation import LbsprSimulation, misplaced, simulate_lbspr
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice, Number, Toggle
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.lbspr.editors import CONVENTION, MODEL

_VARIED = {"mk": ("M/K", (0.5, 1, 1.5, 2)), "mortality_exponent": ("c", (0, 0.1, 0.2, 0.3))}
_OF = Choice(
    "of", "Show the lengths of", "catch", {"The catch": "catch", "The population": "population"}
)


def _table(simulation: LbsprSimulation) -> Table:
    return Table("Length shares", simulation.composition, simulated=True)


class SprExplorer(Panel):
    """What a fishery does to lengths and to spawning. Its `value` is an `LbsprSimulation`.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.SprExplorer(ratios, w.LbsprFisheryEditor(gear, ratios))
    """

    def __init__(
        self, stock: Any, fishery: Any, convention: Any = "equations", model: Any = "gtg"
    ) -> None:
        choices = {"model": control(model, MODEL), "convention": control(convention, CONVENTION)}
        super().__init__(
            {"stock": stock, "fishery": fishery, **choices}, {"of": control(None, _OF)}
        )

    def compute(self, **settings: Any) -> LbsprSimulation:
        return simulate_lbspr(**settings)

    def present(self, simulation: LbsprSimulation, of: str) -> View:
        return View(
            [
                eggs_chart(simulation),
                spr_dial_chart(simulation.spr, simulated=True),
                ogives_chart(simulation),
                lengths_chart(simulation, of),
            ],
            f"At F/M = {simulation.fishery.fm:.3g}, a recruit lays {100 * simulation.spr:.0f} % of "
            "the eggs that it would without fishing. The catch averages "
            f"{length_text(simulation.mean_length(), simulation.stock.unit)}.",
            tables=[_table(simulation)],
        )


class ShapeExplorer(Panel):
    """Lengths at four values of M/K or of c (Figures 2 to 4). Gives the simulations, by label.

    `vary` is "mk" or "mortality_exponent". Each stock is fished to the same `spr`.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.ShapeExplorer(ratios, gear, vary="mk")
    """

    def __init__(
        self, stock: Any, fishery: Any, vary: str = "mk", spr: Any = 1, of: Any = "population"
    ) -> None:
        check_choice("The setting to vary", vary, _VARIED)
        spr = control(spr, Number("spr", "Fish each to an SPR of", 1, 0.2, 1, step=0.05))
        super().__init__(
            {"stock": stock, "fishery": fishery, "vary": vary, "spr": spr}, {"of": control(of, _OF)}
        )

    def compute(
        self, stock: LbsprStock, fishery: LbsprFishery, vary: str, spr: float
    ) -> dict[str, LbsprSimulation]:
        symbol, values = _VARIED[vary]
        changes: dict[str, Any] = {f"{symbol} = {value:g}": {vary: value} for value in values}
        return {
            name: simulate_lbspr(replace(stock, **change), fishery, spr=spr)
            for name, change in changes.items()
        }

    def present(self, simulations: dict[str, LbsprSimulation], of: str) -> View:
        (first, low), *_, (last, high) = simulations.items()
        means = [length_text(each.mean_length(of), each.stock.unit) for each in (low, high)]
        table = pd.concat(
            {name: each.composition for name, each in simulations.items()}, names=["case"]
        )
        return View(
            [compositions_chart(simulations, of)],
            f"The {of} averages {means[0]} at {first}, and {means[1]} at {last}.",
            tables=[Table("Length shares", table, simulated=True)],
        )


class GrowthTypesExplorer(Panel):
    """How many groups the model needs (Figure 1). Its `value` is an `LbsprSimulation`.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.GrowthTypesExplorer(ratios, gear, groups=5)
    """

    def __init__(self, stock: Any, fishery: Any, groups: Any = 5) -> None:
        groups = control(groups, Number("groups", "Growth-type groups", 5, 3, 41, step=2))
        options = {
            "groups": groups,
            "weight": control(None, Toggle("weight", "Show growth in weight", False)),
        }
        super().__init__({"stock": stock, "fishery": fishery, "groups": groups}, options)

    def compute(self, **settings: Any) -> LbsprSimulation:
        return simulate_lbspr(**settings)

    def present(self, simulation: LbsprSimulation, groups: int, weight: bool) -> View:
        stock, fine = simulation.stock, simulate_lbspr(simulation.stock, simulation.fishery)
        both = {"41 groups, the default": fine, f"{groups} groups": simulation}
        return View(
            [
                growth_types_chart(stock, groups, weight),
                compositions_chart(both, "catch", wide=False),
            ],
            f"With {groups} groups, {100 * misplaced(simulation, fine):.1f} % of the catch falls "
            "in another bin than it does with 41.",
            paper="The paper finds 9 groups about as good as 41, and 5 too few at a low M/K.",
            warnings=simulation.diagnostics,
            tables=[_table(simulation)],
        )


class YieldExplorer(Panel):
    """SPR and yield, with a legal length and without. Its `value` is an `LbsprSimulation`.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.YieldExplorer(ratios, w.LbsprFisheryEditor(gear, ratios))
    """

    def __init__(self, stock: Any, fishery: Any) -> None:
        columns = {words: name for name, words in YIELD_WORDS.items()}
        along, shown = dict(list(columns.items())[:3]), dict(list(columns.items())[2:])
        options = {
            "y": control(None, Choice("y", "Show", "yield", shown)),
            "x": control(None, Choice("x", "Against", "fm", along)),
        }
        super().__init__({"stock": stock, "fishery": fishery}, options)

    def compute(self, **settings: Any) -> LbsprSimulation:
        return simulate_lbspr(**settings)

    def present(self, simulation: LbsprSimulation, y: str, x: str) -> View:
        fishery, now = simulation.fishery, simulation.params
        no_limit = replace(fishery, gear=replace(fishery.gear, legal_length=None))
        plain = simulate_lbspr(simulation.stock, no_limit)
        curves = {"No size limit": plain.yield_curve()}
        reading = f"With no size limit, SPR is {plain.spr:.2f}."
        if fishery.gear.legal_length is not None:
            curves["With the limit"], before = simulation.yield_curve(), plain.params["yield"]
            gain = (
                f" The yield changes by {percent(100 * (now['yield'] / before - 1), 0)}."
                if before
                else " Without it the stock collapses."
            )
            reading = (
                f"The size limit takes SPR from {plain.spr:.2f} to {simulation.spr:.2f}.{gain}"
            )
        return View(
            [yield_chart(curves, now, "spr"), yield_chart(curves, now, y, x)],
            reading,
            tables=[
                Table("Yield curves", pd.concat(curves, names=["case", "step"]), simulated=True)
            ],
        )
