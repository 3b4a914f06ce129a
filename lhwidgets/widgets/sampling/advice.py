"""Panels that rank sampling designs."""

from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, decimal_text, percent
from lhwidgets.charts.base.view import View
from lhwidgets.charts.population import catch_chart, composition_chart
from lhwidgets.charts.sampling.designs import design_text
from lhwidgets.charts.sampling.studies import error_chart
from lhwidgets.core.checks import check_type
from lhwidgets.core.progress import part
from lhwidgets.core.table_info import about
from lhwidgets.papers.schemmel2022 import CONSTRAINED_T0
from lhwidgets.population.from_fit import FittedStock
from lhwidgets.population.simulation import Simulation, representativeness
from lhwidgets.sampling.ranking import WORTHWHILE_GAIN, about_as_good, rank_designs
from lhwidgets.sampling.screens import usual_designs
from lhwidgets.sampling.study import Comparison, compare_designs
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.growth.fits import FIXED_T0
from lhwidgets.widgets.sampling.editors import CATCHES, FISH_TO_AGE

_FIXED_T0 = Number("t0", FIXED_T0.label, CONSTRAINED_T0, -3, 0, step=0.05)


class DesignRanking(Panel):
    """Rank FOS and POS, with each supplement and with t0 free and fixed. Gives a `Comparison`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> catch = w.Scenario(stock)
    >>> w.DesignRanking(catch, n=300, t0=-1)
    """

    def __init__(
        self,
        catch: Any,
        n: Any = 300,
        t0: Any = CONSTRAINED_T0,
        replicates: Any = 1000,
        seed: Any = 1,
    ) -> None:
        controls = {"n": control(n, FISH_TO_AGE), "t0": control(t0, _FIXED_T0)}
        super().__init__({"catch": catch, **controls, "replicates": replicates, "seed": seed})

    def compute(self, catch: Simulation, n: int, t0: float, **options: Any) -> Comparison:
        return compare_designs(catch, usual_designs([n], t0=(None, t0)), **options)

    def present(self, studies: Comparison) -> View:
        view = _ranked(studies)
        true_t0 = decimal_text(studies.simulation.truth["t0"])
        return replace(view, reading=f"{view.reading} The true t₀ is {true_t0} years.")


class DesignAdvice(Panel):
    """Simulate a `FittedStock` and rank the designs for it. Its `value` is a `Comparison`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.DesignAdvice(w.FittedStockEditor(lh.fit_growth(ages)), n=300)
    """

    def __init__(
        self, stock: Any, n: Any = 300, replicates: Any = 1000, catches: Any = 1, seed: Any = 1
    ) -> None:
        controls = {"n": control(n, FISH_TO_AGE), "catches": control(catches, CATCHES)}
        inputs = {"stock": stock, **controls, "replicates": replicates, "seed": seed}
        super().__init__(inputs, {"stock": stock})

    def compute(self, stock: FittedStock, n: int, seed: int, **options: Any) -> Comparison:
        check_type("The stock", stock, FittedStock)
        with part(0, 0.5):
            catch = stock.simulate(seed)
        designs = usual_designs([n], stock.bin_width)
        with part(0.5, 1):
            return compare_designs(catch, designs, seed=seed, **options)

    def present(self, studies: Comparison, stock: FittedStock) -> View:
        view, catch = _ranked(studies), studies.simulation
        index = catch.representative_index(stock.bin_width)
        simulated = about(stock.settings).simulated
        return View(
            [catch_chart(catch), composition_chart(catch), *view.charts],
            f"{view.reading} The simulated catch has a Representative Index of {index:.2f}, "
            f"which is {representativeness(index)}.",
            warnings=[*stock.diagnostics, *view.warnings],
            tables=[*view.tables, Table("Stock settings", stock.settings, simulated=simulated)],
        )


def _ranked(studies: Comparison) -> View:
    ranking = rank_designs(studies)
    by_design = {study.design: study for study in studies}
    in_order, best = [by_design[design] for design in ranking["design"]], ranking.iloc[0]
    shown = pd.DataFrame(
        {
            "Design, best first": [design_text(design) for design in ranking["design"]],
            "Error in L∞": ranking["linf_error"].map(percent),
            "Error in K": ranking["k_error"].map(percent),
            "95 % ranges cover the truth": ranking["covers_truth"],
            "Failed fits (%)": ranking["failed_percent"],
        }
    )
    note = (
        "A design whose 95 % ranges cover the true L∞ and K ranks above one that misses. Then the "
        f"smaller mean error wins. A supplement or a fixed t₀ must gain {WORTHWHILE_GAIN} points."
    )
    data = ranking.assign(design=[design.label for design in ranking["design"]])
    caveat = "" if best["covers_truth"] else " Even so, its 95 % ranges miss the truth."
    if about_as_good(second := ranking.iloc[1], best):
        caveat += f" {design_text(second['design'])} is about as good."
    return View(
        [error_chart(in_order, name) for name in ("linf", "k")],
        f"The best design for {best['design'].n} fish is {design_text(best['design'])}: L∞ is "
        f"off by {percent(best['linf_error'])} and K by {percent(best['k_error'])}.{caveat}",
        warnings=studies.diagnostics,
        tables=[
            Table("Ranking", data, shown, note=note, simulated=True),
            Table("All parameters", studies.summary, simulated=True),
        ],
    )
