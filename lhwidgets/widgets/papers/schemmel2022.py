"""Panels that recompute the tables and the decision trees of Schemmel et al. (2022)."""

from functools import partial
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, decimal_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.papers import agreement_chart
from lhwidgets.charts.sampling.tree import tree_chart
from lhwidgets.core.diagnostics import warning
from lhwidgets.papers import schemmel2022
from lhwidgets.papers.reproduction import AGREES, KNOWN
from lhwidgets.population.stock import Stock, stocks
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.population.panels import CONVENTION
from lhwidgets.widgets.sampling.editors import CATCHES

_SPECIES = Choice(
    "species",
    "Table",
    "auricilla",
    {"2: P. auricilla": "auricilla", "3: E. coruscans": "coruscans"},
)
_signed = partial(decimal_text, decimals=1)
_PARAMETER = Choice(
    "parameter", "Parameter", "k", {"L∞": "linf", "K": "k", "Length at age 0": "l0"}
)


class SamplingTables(Panel):
    """Table 2 or 3, as published and recomputed. Its `value` is that of `recompute_table`.

    Examples
    --------
    >>> w.SamplingTables("auricilla", "lhsampling")
    """

    on_request = "Recompute every cell: 48,000 samples from each set of catches."

    def __init__(
        self, species: Any = "auricilla", convention: Any = "lhsampling", catches: Any = 3
    ) -> None:
        inputs = {
            "species": control(species, _SPECIES),
            "convention": control(convention, CONVENTION),
            "catches": control(catches, CATCHES),
        }
        super().__init__(inputs, {"parameter": control(None, _PARAMETER)})

    def compute(self, **settings: Any) -> pd.DataFrame:
        return schemmel2022.recompute_table(**settings)

    def preview(self, species: str, parameter: str, **_settings: Any) -> View:
        cells = schemmel2022.published_table(species)
        shown = _grid(cells.assign(text=cells["published"].map(_signed)), parameter, "text")
        title = f"Published % error, {stocks[species].name}"
        return View([], "", tables=[Table(title, cells, shown, simulated=True)])

    def present(self, cells: pd.DataFrame, parameter: str) -> View:
        texts = cells["computed"].map(_signed) + " (" + cells["published"].map(_signed) + ")"
        marked = _grid(cells.assign(off=cells["verdict"] != AGREES), parameter, "off")
        marked["Design"] = False
        on_show = cells[cells["parameter"] == parameter]
        reasons = [
            f"On {', '.join(off['published'].map(_signed))}: {schemmel2022.EXPLANATIONS[reason]}"
            for reason, off in on_show[on_show["verdict"] == KNOWN].groupby("differs")
        ]
        table = Table(
            f"Computed (and published) % error, {stocks[cells['species'].iloc[0]].name}",
            cells,
            _grid(cells.assign(text=texts), parameter, "text"),
            marked=marked,
            note=" ".join(["Highlighted cells differ from print.", *reasons]),
            simulated=True,
        )
        agree, known = ((cells["verdict"] == verdict).sum() for verdict in (AGREES, KNOWN))
        failed = cells.loc[cells["parameter"] == "k", "failed"].sum()
        lost = f"{failed:,} samples gave no finite curve and are left out."
        return View(
            [agreement_chart(on_show)],
            f"Of the table's {len(cells)} values, {agree} agree with print, given the variation "
            f"between catches. {known} are known to differ, and "
            f"{len(cells) - agree - known or 'no'} others differ in this run.",
            warnings=[warning("failed_replicates", lost)] if failed else [],
            tables=[table],
        )


class DecisionTree(Panel):
    """The best design for each kind of fishery. Its `value` is that of `decision_tree`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.DecisionTree(w.StockPicker(stock), "lhsampling")
    """

    def __init__(self, stock: Any, convention: Any = "equations", seed: Any = 1) -> None:
        inputs = {"stock": stock, "convention": control(convention, CONVENTION), "seed": seed}
        super().__init__(inputs, {"stock": stock})

    def compute(self, **settings: Any) -> pd.DataFrame:
        return schemmel2022.decision_tree(**settings)

    def present(self, leaves: pd.DataFrame, stock: Stock) -> View:
        proportional = sum(design.strategy == "POS" for design in leaves["design"])
        data = leaves.assign(design=[design.approach for design in leaves["design"]])
        missed = (
            "" if leaves["covers_truth"].all() else " With a *, the 95 % ranges miss the truth."
        )
        return View(
            [tree_chart(leaves, f"Which design for {stock.name or 'this stock'}?")],
            f"Some form of POS is best on {proportional} of the {len(leaves)} branches. “Off” is "
            f"the mean size of the errors in L∞ and K.{missed}",
            paper="The paper prefers POS everywhere, except for E. coruscans under high fishing "
            "with small fish in the catch.",
            tables=[Table("Decision tree", data, simulated=True)],
        )


def _grid(cells: pd.DataFrame, parameter: str, column: str) -> pd.DataFrame:
    """A row for each design and a column for each fishery, as the paper prints them."""
    cells = cells[cells["parameter"] == parameter]
    extra = (" + " + cells["supplement"]).replace(" + none", "")
    design = cells["strategy"] + extra + ", " + cells["n"].astype(str)
    level = cells["f_over_m"].map({0.5: "Low F", 2.0: "High F"})
    gear = (cells["l50"] > cells["l50"].min()).map({False: "small fish", True: "no small fish"})
    labelled = cells.assign(Design=design, fishery=level + ", " + gear)
    return labelled.pivot_table(column, "Design", "fishery", "first", sort=False).reset_index()
