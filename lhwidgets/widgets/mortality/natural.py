"""A panel of estimates of natural mortality."""

from collections.abc import Mapping
from typing import Any

from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.theme import WORDS, parameter_label
from lhwidgets.charts.base.view import View
from lhwidgets.charts.mortality import m_estimates_chart
from lhwidgets.core.checks import check_type
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.mortality.natural import MortalityEstimates, estimate_m
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.fields import UNITS, Choice, Field, Number
from lhwidgets.widgets.base.panel import Panel

_HEADINGS = {"words": "Estimator", "m": "M (per year)", "formula": "Formula", "source": "Source"}


class LifeHistoryEditor(Editor):
    """Edit the arguments of `estimate_m`. A number that is given takes the place of the fit's."""

    def __init__(self, fit: Any, max_age: Any, k: Any, linf: Any, unit: Any) -> None:
        super().__init__("Life history", fit=fit, max_age=max_age, k=k, linf=linf, unit=unit)

    def fields(self, fit: GrowthFit | None, **given: Any) -> list[Field]:
        given = {name: value for name, value in given.items() if value is not None}
        defaults = _from_fit(fit) | given

        def number(name: str, label: str, source: str) -> Number:
            value = Number(name, label, None).encode(defaults.get(name))
            ends = (value / 4, 2 * value) if value and value > 0 else (None, None)
            note = source if value is not None and name not in given else ""
            return Number(name, label, value, *ends, blank="none", note=note)

        return [
            number("max_age", "Maximum age (years)", "Starts at the oldest fish that was aged."),
            number("k", parameter_label("k", ""), "Starts at the fitted value."),
            number("linf", WORDS["linf"], "Starts at the fitted value."),
            Choice("unit", "Unit of the lengths", defaults.get("unit", ""), UNITS),
            Number("temperature", "Water temperature (°C)", None, blank="none"),
            Number("length", "Length at which M is wanted", None, blank="none"),
        ]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> dict[str, Any]:
        return dict(values)


class NaturalMortality(Panel):
    """Estimate M in every way that the inputs allow. Its `value` is the `MortalityEstimates`.

    Parameters
    ----------
    fit : GrowthFit or widget, optional
        Gives the oldest age and the unit and, if it is a von Bertalanffy curve, K and L∞.
    max_age, k, linf, unit : optional
        As for `estimate_m`. They take the place of the fit's.

    Attributes
    ----------
    editor : Editor
        The form, whose fields are named as the arguments of `estimate_m`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.NaturalMortality(lh.fit_growth(ages))
    """

    def __init__(
        self,
        fit: Any = None,
        *,
        max_age: Any = None,
        k: Any = None,
        linf: Any = None,
        unit: Any = None,
    ) -> None:
        self.editor = LifeHistoryEditor(fit, max_age, k, linf, unit)
        super().__init__({"life_history": self.editor}, {"fit": fit})

    def compute(self, life_history: dict[str, Any]) -> MortalityEstimates:
        return estimate_m(**life_history)

    def present(self, estimates: MortalityEstimates, fit: GrowthFit | None) -> View:
        simulated = fit is not None and about(fit.data).simulated
        lowest, median, highest = (
            significant(estimates.spread[name], 3) for name in ("lowest", "median", "highest")
        )
        reading = (
            f"{len(estimates.params)} estimators put M between {lowest} and {highest} per year, "
            f"with a median of {median}{' (from simulated fish)' if simulated else ''}."
        )
        lacking = _no_growth(fit) if fit is not None and estimates.inputs["k"] is None else []
        table = estimates.table
        shown = table[list(_HEADINGS)].rename(columns=_HEADINGS)
        if (table["lacks"] != "").any():
            shown["Still needs"] = table["lacks"]
        note = "tmax is the maximum age, T the temperature in °C, and L and L∞ are in cm."
        return View(
            [m_estimates_chart(estimates, simulated)],
            reading,
            warnings=[*lacking, *estimates.diagnostics],
            tables=[Table("Estimates of M", table, shown, note=note, simulated=simulated)],
        )


def _from_fit(fit: GrowthFit | None) -> dict[str, Any]:
    if fit is None:
        return {}
    check_type("The growth fit", fit, GrowthFit)
    unit = about(fit.data).unit
    growth = {} if _no_growth(fit) else {name: float(fit.params[name]) for name in ("k", "linf")}
    oldest = float(fit.aged["age"].max())
    return {"max_age": oldest, "unit": unit if unit in UNITS.values() else "", **growth}


def _no_growth(fit: GrowthFit) -> list[Diagnostic]:
    """Why the fit gives no K and L∞ for the estimators, if it gives none."""
    if fit.model != "von_bertalanffy":
        text = "The estimators from growth need a von Bertalanffy curve. Fit one, or type K and L∞."
        return [warning("not_von_bertalanffy", text)]
    text = "The fit gives no K or L∞, so the estimators from growth are left out."
    return [] if fit.identified else [warning("growth_not_identified", text)]
