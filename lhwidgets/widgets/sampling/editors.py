"""Editors of sampling designs and of the catches that they sample."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.charts.base.theme import with_unit
from lhwidgets.core.checks import check_type
from lhwidgets.growth.corrections import ASSUMPTIONS, Correction
from lhwidgets.papers import schemmel2022
from lhwidgets.population.simulation import Simulation, simulate
from lhwidgets.population.stock import Stock, stocks
from lhwidgets.sampling.design import Design
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.fields import Choice, Field, Number, Toggle, width_field
from lhwidgets.widgets.growth.fits import FIXED_T0
from lhwidgets.widgets.population.editors import species_field
from lhwidgets.widgets.population.panels import CONVENTION

FISH_TO_AGE = Number("n", "Fish to age", 300, 25, 1000, step=25)
SAMPLES = Number("replicates", "Samples of each design", 1000, 100, 5000, step=100)
CATCHES = Number("catches", "Independent catches", 1, 1, 10, step=1)
AGEING_CV = Number("ageing_cv", "Ageing error (CV)", 0, 0, 0.3, step=0.01)
CORRECTIONS: dict[str, Correction | None] = {
    "No correction": None,
    "Reweighted": "reweighted",
    "Age given length": "age_given_length",
}

_STRATEGIES = {"Fixed (FOS)": "FOS", "Proportional (POS)": "POS", "Simple random": "random"}
_SUPPLEMENTS = {"None": None, "Small fish": "small", "Large fish": "large", "Both": "both"}
_UNEVENNESS = Number("recruitment_sd", "Unevenness of year classes (SD of log)", 0, 0, 1, step=0.1)
_FISHING = {"Low (F = M/2)": "low", "Medium (F = M)": "medium", "High (F = 2M)": "high"}


def bin_width_field(catch: Simulation) -> Number:
    """A bin width that starts at the stock's usual one."""
    check_type("The catch", catch, Simulation)
    return width_field(with_unit("Bin width", catch.stock.unit), catch.stock.bin_width)


def correction_field(entered: Mapping[str, Any], default: str | None) -> Choice:
    """The choice of a correction, with a note on what the one in use assumes."""
    note = ASSUMPTIONS.get(entered.get("correction", default), "")
    return Choice("correction", "Correct the fit", default, CORRECTIONS, note=note)


class DesignEditor(Editor):
    """Edit a `Design`. Give the `catch` as well, for a slider of bin widths that suit it.

    Examples
    --------
    >>> w.DesignEditor(lh.Design("FOS"))
    """

    _assigns = "design"

    def __init__(self, design: Any, catch: Any = None) -> None:
        super().__init__("Design", catch=catch, design=design)

    def follow(
        self, entered: Mapping[str, Any], design: Design, catch: Simulation | None
    ) -> list[Field]:
        check_type("The design", design, Design)
        correction = replace(correction_field(entered, design.correction), advanced=True)
        width = Number("bin_width", "Bin width", None, blank="usual")
        width = width if catch is None else bin_width_field(catch)
        return [
            Choice("strategy", "Strategy", design.strategy, _STRATEGIES),
            replace(FISH_TO_AGE, value=design.n),
            replace(width, value=design.bin_width or width.value),
            Choice("supplement", "Supplement", design.supplement, _SUPPLEMENTS, advanced=True),
            replace(FIXED_T0, value=design.t0, advanced=True),
            correction,
            replace(AGEING_CV, value=design.ageing_cv, advanced=True),
        ]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> Design:
        return Design(**values)


class Scenario(Editor):
    """Choose one of the fisheries of Schemmel et al. (2022). Its `value` is a `Simulation`.

    Parameters
    ----------
    stock : Stock or widget
    fishing : {"low", "medium", "high"}
    small_fish : bool
        Whether the gear takes small fish.
    convention : {"equations", "lhsampling"}

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.Scenario(stock)
    """

    def __init__(
        self,
        stock: Any = stocks["auricilla"],
        fishing: Any = "low",
        small_fish: Any = False,
        convention: Any = "equations",
    ) -> None:
        super().__init__(
            "Catch", stock=stock, fishing=fishing, small_fish=small_fish, convention=convention
        )

    def fields(self, stock: Stock, fishing: str, small_fish: bool, convention: str) -> list[Field]:
        return [
            species_field(stock),
            Choice("fishing", "Fishing", fishing, _FISHING),
            Toggle("small_fish", "The gear takes small fish", small_fish),
            replace(_UNEVENNESS, value=stock.recruitment_sd, advanced=True),
            replace(CONVENTION, value=convention, advanced=True),
        ]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> Simulation:
        stock, level = values["stock"], schemmel2022.FISHING_LEVELS[values["fishing"]]
        fishery = schemmel2022.fishery(stock, level, values["small_fish"])
        stock = replace(stock, recruitment_sd=values["recruitment_sd"])
        return simulate(stock, fishery, convention=values["convention"])
