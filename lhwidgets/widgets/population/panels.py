"""Panels on a stock, its fishery and its catch."""

from typing import Any

import pandas as pd

from lhwidgets.charts import Table
from lhwidgets.charts.base.theme import length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.population import (
    catch_chart,
    composition_chart,
    individual_growth_chart,
    mortality_chart,
    selectivity_chart,
    survival_chart,
)
from lhwidgets.core.checks import check_whole
from lhwidgets.papers import schemmel2022
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.schedules import life_table
from lhwidgets.population.simulation import (
    Convention,
    Simulation,
    representativeness,
    simulate,
    simulate_growth,
)
from lhwidgets.population.stock import Stock
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice, Number
from lhwidgets.widgets.base.panel import Panel

CONVENTION = Choice(
    "convention",
    "Simulate by",
    "equations",
    {"The paper's equations": "equations", "The authors' R package": "lhsampling"},
)


class GrowthExplorer(Panel):
    """Fish that each grow on their own curve. Its `value` is that of `simulate_growth`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.GrowthExplorer(w.StockEditor(stock, show=("linf", "k", "linf_sd")))
    """

    def __init__(self, stock: Any, fish: Any = 40, seed: Any = 1) -> None:
        fish = control(fish, Number("fish", "Fish to draw", 40, 5, 150, step=5))
        super().__init__({"stock": stock, "fish": fish, "seed": seed}, {"stock": stock})

    def compute(self, stock: Stock, fish: int, seed: int) -> pd.DataFrame:
        check_whole("The number of fish to draw", fish, at_most=500)
        return simulate_growth(stock, fish, seed)

    def present(self, lengths: pd.DataFrame, stock: Stock) -> View:
        oldest, mean = lengths.iloc[-1], stock.mean_lengths()
        grown = int((mean >= 0.9 * mean[-1]).argmax())
        return View(
            [individual_growth_chart(stock, lengths)],
            f"The average fish has 90 % of its final length by age {grown}. At age {stock.max_age} "
            f"these fish range from {length_text(oldest.min(), '')} to "
            f"{length_text(oldest.max(), stock.unit)}, though all are equally old.",
            tables=[Table("Lengths of each fish", lengths, simulated=True)],
        )


class MortalityExplorer(Panel):
    """Selectivity, death rates and survival. Its `value` is that of `life_table`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> fishery = lh.Fishery(f=0.09, l50=20)
    >>> w.MortalityExplorer(stock, w.FisheryEditor(fishery))
    """

    def __init__(self, stock: Any, fishery: Any) -> None:
        inputs = {"stock": stock, "fishery": fishery}
        super().__init__(inputs, inputs)

    def compute(self, stock: Stock, fishery: Fishery) -> pd.DataFrame:
        return life_table(stock, fishery)

    def present(self, life: pd.DataFrame, stock: Stock, fishery: Fishery) -> View:
        old = life.loc[stock.first_old_age, ["survival_unfished", "survival_fished"]]
        unfished, fished = (f"{1000 * share:.1f}" for share in old)
        return View(
            [selectivity_chart(stock, fishery), mortality_chart(life), survival_chart(life)],
            f"Of 1,000 recruits, {unfished} would reach age "
            f"{stock.first_old_age} without fishing. With it, {fished} do.",
            tables=[Table("Life table", life)],
        )


class CatchExplorer(Panel):
    """Simulate a stock under a fishery, and compare the catch with the unfished stock.

    The arguments are those of `simulate`, and `value` is its `Simulation`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> fishery = lh.Fishery(f=0.09, l50=20)
    >>> w.CatchExplorer(stock, w.FisheryEditor(fishery))
    """

    def __init__(
        self,
        stock: Any,
        fishery: Any,
        recruits: Any = 100_000,
        seed: Any = 1,
        convention: Any = "equations",
        *,
        steps_per_year: Any = 1,
        past: Any = (),
    ) -> None:
        inputs = {"stock": stock, "fishery": fishery, "recruits": recruits, "seed": seed}
        inputs |= {"steps_per_year": steps_per_year, "past": past}
        super().__init__({**inputs, "convention": control(convention, CONVENTION)})

    def compute(self, **settings: Any) -> Simulation:
        return simulate(**settings)

    def present(self, simulation: Simulation) -> View:
        index, printed = simulation.representative_index(), schemmel2022.published_catch(simulation)
        facts = {"ri": "an index of {:.2f}", "old_percent": "{:g} % old fish"}
        quoted = " and ".join(facts[name].format(value) for name, value in printed.items())
        paper = f"The paper has {quoted}.{convention_note(simulation.convention)}"
        return View(
            [catch_chart(simulation), composition_chart(simulation)],
            f"The Representative Index is {index:.2f}, which is {representativeness(index)}. Of "
            f"{len(simulation.catch):,} fish caught, {simulation.old_percent:.1f} % are "
            f"{simulation.stock.first_old_age} or older.",
            paper=paper if quoted else "",
            tables=[
                Table("Catch", simulation.catch, simulated=True),
                Table("Length at age", simulation._catch_at_age, simulated=True),
                Table("Length shares", simulation.length_composition(), simulated=True),
            ],
        )


def convention_note(convention: Convention) -> str:
    """A reminder, where it is needed, that the paper's numbers come from the other convention."""
    return "" if convention == "lhsampling" else " It was simulated by the authors' R package."
