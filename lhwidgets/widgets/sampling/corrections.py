"""Panels on growth fits that undo the choosing of fish by length."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, intervals_text, percent
from lhwidgets.charts.base.theme import parameter_label
from lhwidgets.charts.base.view import View
from lhwidgets.charts.growth.fits import corrections_chart
from lhwidgets.charts.sampling.studies import error_chart
from lhwidgets.core.table_info import about
from lhwidgets.growth.corrections import APPLIES_TO
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.study import Comparison, compare_designs
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.growth.fits import FIXED_T0, curve_text, is_simulated
from lhwidgets.widgets.sampling.editors import (
    AGEING_CV,
    CATCHES,
    CORRECTIONS,
    FISH_TO_AGE,
    correction_field,
)

_SEASONS = {"(work it out)": None, "In one short season": "exact", "All year round": "interval"}
_BIN_WIDTH = Number(
    "bin_width", "Width of the bins sampled", None, blank="usual", note="For reweighting only."
)
_WHOLE_AGES = Choice(
    "whole_ages",
    "The fish were caught",
    None,
    _SEASONS,
    note="For age given length only.",
    advanced=True,
)


class _CorrectionEditor(Editor):
    def follow(self, entered: Mapping[str, Any], correction: str | None) -> list[Field]:
        choice = correction_field(entered, correction)
        return [choice, _BIN_WIDTH, replace(FIXED_T0, advanced=True), _WHOLE_AGES]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> dict[str, Any]:
        return dict(values)


class CorrectedFit(Panel):
    """Correct a fit to fish that were chosen by length. Its `value` is the corrected `GrowthFit`.

    The arguments are those of `fit_growth`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> subsample = lh.example_ages(stock, 300, strategy="FOS")
    >>> w.CorrectedFit(w.AgesUpload(subsample), w.LengthsUpload(optional=True))
    """

    def __init__(self, ages: Any, lengths: Any = None, correction: Any = "reweighted") -> None:
        self.editor = _CorrectionEditor(correction=correction)
        super().__init__({"ages": ages, "lengths": lengths, "settings": self.editor})

    def compute(self, ages: pd.DataFrame, lengths: Any, settings: dict[str, Any]) -> GrowthFit:
        given = {**settings, "lengths": lengths}
        unused = {name for name, needs in APPLIES_TO.items() if needs != settings["correction"]}
        return fit_growth(ages, **{name: given[name] for name in given.keys() - unused})

    def present(self, fit: GrowthFit) -> View:
        plain = fit_growth(
            fit.data, t0=fit.params["t0"] if fit.t0_fixed and fit.identified else None
        )
        table = fit.intervals().assign(uncorrected=plain.params)
        unit = about(fit.data).unit
        shown = {
            "Parameter": [parameter_label(name, unit) for name in table.index],
            "Plain fit": table["uncorrected"],
            "Corrected": table["estimate"],
            "95 % interval": intervals_text(table),
        }
        both = ["linf", "k"]
        corrected = f" Corrected, they give {curve_text(fit, both)}." if fit.correction else ""
        return View(
            [corrections_chart(plain, fit)],
            f"The {fit.n:,} aged fish give {curve_text(plain, both)}.{corrected}",
            warnings=fit.diagnostics,
            tables=[Table("Estimates", table, pd.DataFrame(shown), simulated=is_simulated(fit))],
        )


class CorrectionStudy(Panel):
    """What each correction gains for FOS, beside plain POS. Its `value` is a `Comparison`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> catch = w.Scenario(stock)
    >>> w.CorrectionStudy(catch)
    """

    def __init__(
        self, catch: Any, n: Any = 300, ageing_cv: Any = 0, catches: Any = 6, replicates: Any = 30
    ) -> None:
        fields = ((n, FISH_TO_AGE), (ageing_cv, AGEING_CV), (catches, CATCHES))
        controls = {field.name: control(given, field) for given, field in fields}
        super().__init__({"catch": catch, **controls, "replicates": replicates})

    def compute(self, catch: Simulation, n: int, ageing_cv: float, **options: Any) -> Comparison:
        fos = Design("FOS", n, ageing_cv=ageing_cv)
        designs = [replace(fos, correction=name) for name in CORRECTIONS.values()]
        return compare_designs(catch, [*designs, replace(fos, strategy="POS")], **options)

    def present(self, studies: Comparison) -> View:
        plain, reweighted, conditional, pos = (
            percent(study.summary.loc["k", "percent_error"], 0) for study in studies
        )
        return View(
            [error_chart(list(studies), name) for name in ("linf", "k")],
            f"Over {studies[0].estimates['catch'].nunique()} catches, FOS has a mean error in K "
            f"of {plain}. It is {reweighted} reweighted, and {conditional} by age given length. "
            f"POS gives {pos}.",
            warnings=studies.diagnostics,
            tables=[Table("Corrections", studies.summary, simulated=True)],
        )
