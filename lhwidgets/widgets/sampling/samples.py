"""Panels on single samples, and on which fish a design picks."""

from typing import Any

import pandas as pd

from lhwidgets.charts import Table
from lhwidgets.charts.base.table import percent
from lhwidgets.charts.base.theme import length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.sampling.studies import (
    chance_chart,
    length_error_chart,
    sample_chart,
    sample_lengths_chart,
)
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.plan import design_bin_width
from lhwidgets.sampling.samples import Selection, describe_selection, draw_sample
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.keys.editors import DRAW
from lhwidgets.widgets.sampling.editors import FISH_TO_AGE, bin_width_field


class SampleExplorer(Panel):
    """Draw one sample from a catch and fit it. Its `value` is the `GrowthFit`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> catch = w.Scenario(stock)
    >>> w.SampleExplorer(catch, w.DesignEditor(lh.Design("FOS"), catch))
    """

    def __init__(self, catch: Any, design: Any, seed: Any = 1) -> None:
        shown = {"catch": catch, "design": design}
        super().__init__({**shown, "seed": control(seed, DRAW)}, shown)

    def compute(self, catch: Simulation, design: Design, seed: int) -> GrowthFit:
        options: dict[str, Any] = {}
        if design.correction == "reweighted":
            options = {"lengths": catch.catch, "bin_width": design_bin_width(catch, design)}
        elif design.correction == "age_given_length":
            options = {"whole_ages": "interval" if catch.all_year else "exact"}
        sample = draw_sample(catch, design, seed)
        return fit_growth(sample, t0=design.t0, correction=design.correction, **options)

    def present(self, fit: GrowthFit, catch: Simulation, design: Design) -> View:
        stock, (linf, k) = catch.stock, fit.params[["linf", "k"]]
        reading = (
            f"This sample gives L∞ = {length_text(linf, stock.unit)} against a true "
            f"{stock.linf:g} ({percent(100 * (linf / stock.linf - 1), 0)}), and K = {k:.3g} "
            f"against {stock.k:g} ({percent(100 * (k / stock.k - 1), 0)})."
        )
        return View(
            [sample_chart(catch, design, fit), sample_lengths_chart(catch, design, fit.data)],
            reading if fit.identified else "This sample gives no growth curve.",
            warnings=fit.diagnostics,
            tables=[Table("Sample", fit.data, simulated=True)],
        )


class SelectionExplorer(Panel):
    """Which fish FOS and POS pick from a catch. Its `value` is a `Selection` for each.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> catch = w.Scenario(stock)
    >>> w.SelectionExplorer(catch, n=300)
    """

    def __init__(self, catch: Any, n: Any = 300, bin_width: Any = None, seed: Any = 1) -> None:
        n, bin_width = control(n, FISH_TO_AGE), control(bin_width, bin_width_field, catch=catch)
        super().__init__({"catch": catch, "n": n, "bin_width": bin_width, "seed": seed})

    def compute(self, catch: Simulation, n: int, bin_width: float, seed: int) -> list[Selection]:
        designs = Design("FOS", n, bin_width), Design("POS", n, bin_width)
        return [describe_selection(catch, design, seed) for design in designs]

    def present(self, selections: list[Selection]) -> View:
        fos, pos = (percent(selection.percent_too_long) for selection in selections)

        def both(name: str) -> pd.DataFrame:
            tables = {each.design.strategy: getattr(each, name) for each in selections}
            return pd.concat(tables, names=["strategy"])

        return View(
            [chance_chart(selections), length_error_chart(selections)],
            f"Against the true mean length for its age, the average fish aged is {fos} under FOS "
            f"and {pos} under POS.",
            tables=[
                Table("By length", both("by_length"), simulated=True),
                Table("By age", both("by_age"), simulated=True),
            ],
        )
