"""Panels that sample a catch many times, to compare designs."""

from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from lhwidgets.charts.base.table import Table, percent, percent_size
from lhwidgets.charts.base.theme import SYMBOLS, WORDS, length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.sampling.designs import design_text
from lhwidgets.charts.sampling.studies import estimates_chart, screen_chart
from lhwidgets.core.errors import InputError
from lhwidgets.papers import schemmel2022
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.screens import (
    SAMPLE_SIZES,
    screen_bin_width,
    screen_sample_size,
    usual_designs,
)
from lhwidgets.sampling.study import PARAMETERS, Comparison, Study, compare_designs
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice
from lhwidgets.widgets.base.node import Derived
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.population.panels import convention_note
from lhwidgets.widgets.sampling.editors import (
    AGEING_CV,
    CATCHES,
    FISH_TO_AGE,
    SAMPLES,
    bin_width_field,
)

_PARAMETER = Choice("parameter", "Parameter", "k", {WORDS[name]: name for name in PARAMETERS})
_COMPARE = Choice(
    "compare", "Compare", False, {"FOS, POS and random": False, "The paper's 12 designs": True}
)
_SHOW = Choice(
    "parameters",
    "Show",
    ("linf", "k"),
    {
        "L∞ and K": ("linf", "k"),
        "Length at age 0 and K": ("l0", "k"),
        "CV of young and old fish": ("cv_young", "cv_old"),
    },
)


class DesignComparison(Panel):
    """Sample a catch many times by each design. Its `value` is a `Comparison`.

    Parameters
    ----------
    catch : Simulation or widget
    n, bin_width : number or widget
        For the default designs: FOS, POS and simple random sampling. By default, 300 fish and the
        stock's usual bins.
    replicates, catches, seed : int or widget
        As in `evaluate`.
    designs : list of Design or of widgets, optional
        Other designs to compare. They bring their own `n` and `bin_width`, so give neither.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> catch = w.Scenario(stock)
    >>> w.DesignComparison(catch, n=300)
    """

    def __init__(
        self,
        catch: Any,
        n: Any = None,
        bin_width: Any = None,
        replicates: Any = 1000,
        catches: Any = 1,
        seed: Any = 1,
        designs: Any = None,
    ) -> None:
        if designs is None:
            width = control(bin_width, bin_width_field, catch=catch)
            which, n = control(None, _COMPARE), control(n, FISH_TO_AGE)
            designs = Derived(_designs, which, n, width, control(None, AGEING_CV))
        elif n is not None or bin_width is not None:
            raise InputError("Each of `designs` has its own `n` and `bin_width`. Leave those out.")
        inputs = {"simulation": catch, "designs": designs, "seed": seed}
        effort = {"replicates": control(replicates, SAMPLES), "catches": control(catches, CATCHES)}
        super().__init__(inputs | effort, {"parameters": control(None, _SHOW)})

    def compute(self, **settings: Any) -> Comparison:
        return compare_designs(**settings)

    def present(self, studies: Comparison, parameters: tuple[str, str]) -> View:
        last, first = parameters[-1], studies[0]
        other = [study for study in studies if study.design.strategy != first.design.strategy]
        told = [first, *other[:1]]
        return View(
            [estimates_chart(studies, name) for name in parameters],
            "On average, " + ", and ".join(_bias(study, last) for study in told) + ".",
            paper=_published(told, last),
            warnings=studies.diagnostics,
            tables=[
                Table(
                    "Accuracy and precision",
                    studies.summary,
                    _summary(studies, parameters if len(studies) < 6 else parameters[-1:]),
                    note="A box holds the middle half of the estimates and its whiskers 95 %; "
                    "the bar is their mean. Scatter is their SD as a share of the mean.",
                    simulated=True,
                ),
                Table("Every estimate", _estimates(studies), simulated=True),
            ],
        )


class DesignScreen(Panel):
    """FOS and POS over a range of sample sizes or bin widths. Its `value` is a `Comparison`.

    `setting` is "n" or "bin_width". The other arguments are those of `DesignComparison`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> catch = w.Scenario(stock)
    >>> w.DesignScreen(catch)
    """

    def __init__(
        self, catch: Any, setting: Any = "n", replicates: Any = 1000, seed: Any = 1
    ) -> None:
        options = {"The number of fish aged": "n", "The bin width (300 fish)": "bin_width"}
        setting = control(setting, Choice("setting", "Vary", "n", options))
        inputs = {"catch": catch, "setting": setting, "replicates": replicates, "seed": seed}
        super().__init__(inputs, {"setting": setting, "parameter": control(None, _PARAMETER)})

    def compute(self, catch: Simulation, setting: str, **options: Any) -> Comparison:
        if setting == "bin_width":
            return screen_bin_width(catch, **options)
        sizes = [n for n in SAMPLE_SIZES if n <= len(catch.catch)]
        return screen_sample_size(catch, sizes or SAMPLE_SIZES, **options)

    def present(
        self, studies: Comparison, setting: Literal["n", "bin_width"], parameter: str
    ) -> View:
        unit, changes = studies.simulation.stock.unit, []
        for strategy in ("FOS", "POS"):
            own = [study for study in studies if study.design.strategy == strategy]
            first, last = (study.summary.loc[parameter] for study in (own[0], own[-1]))
            changes.append(
                f"{strategy} goes from {percent(first['percent_error'], 0)} to "
                f"{percent(last['percent_error'], 0)} in bias, and from "
                f"{100 * first['precision']:.1f} to {100 * last['precision']:.1f} % in scatter"
            )
        low, high = (getattr(study.design, setting) for study in (own[0], own[-1]))
        span = (
            f"{low} to {high} fish"
            if setting == "n"
            else f"bins of {low:g} to {length_text(high, unit)}"
        )
        return View(
            [screen_chart(studies, setting, parameter, y) for y in ("percent_error", "precision")],
            f"For {SYMBOLS[parameter]}, from {span}: {'; '.join(changes)}.",
            paper="The paper settles on 300 fish, and on bins of 2 cm for P. auricilla and 5 cm "
            "for E. coruscans.",
            warnings=studies.diagnostics,
            tables=[Table("Screen", studies.summary, simulated=True)],
        )


def _designs(as_in_paper: bool, n: int, bin_width: float, ageing_cv: float) -> list[Design]:
    three = [Design(strategy, n, bin_width) for strategy in ("FOS", "POS", "random")]
    designs = usual_designs([n, n // 4], bin_width) if as_in_paper else three
    return [replace(design, ageing_cv=ageing_cv) for design in designs]


def _bias(study: Study, parameter: str) -> str:
    error = study.summary.loc[parameter, "percent_error"]
    if pd.isna(error):
        return f"{design_text(study.design)} gives no estimate of {SYMBOLS[parameter]}"
    verb = "underestimates" if error < 0 else "overestimates"
    return f"{design_text(study.design)} {verb} {SYMBOLS[parameter]} by {abs(error):.1f}\u00a0%"


def _published(studies: list[Study], parameter: str) -> str:
    quoted = [
        f"{percent(rows.loc[parameter, 'published'])} for {design_text(study.design)}"
        for study in studies
        if parameter in (rows := schemmel2022.published_errors(study)).index
    ]
    note = convention_note(studies[0].simulation.convention)
    return f"The paper has {' and '.join(quoted)}, from a catch of its own.{note}" if quoted else ""


def _summary(studies: Comparison, parameters: tuple[str, ...]) -> pd.DataFrame:
    def size(value: float) -> str | None:
        return None if pd.isna(value) else percent_size(value)

    rows = []
    for name in parameters:
        for study in studies:
            values = study.summary.loc[name]
            row = {
                "Design": design_text(study.design, sized=True),
                "Parameter": SYMBOLS[name],
                "Mean error": percent(values["percent_error"]),
                "SD between catches": size(values["sd_between_catches"]),
                "Scatter": size(100 * values["precision"]),
                "95 % range covers the truth": values["covers_truth"],
                "No estimate": values["failed"],
            }
            rows.append(row)
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def _estimates(studies: Comparison) -> pd.DataFrame:
    labels = [study.design.label for study in studies]
    tables = [study.estimates for study in studies]
    return pd.concat(tables, keys=labels, names=["design", "replicate"])
