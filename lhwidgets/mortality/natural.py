"""Estimate natural mortality from life history, by every formula that the inputs allow."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined, significant
from lhwidgets.core.results import Result
from lhwidgets.data.units import CM_PER_UNIT
from lhwidgets.mortality.m_formulas import Estimator, m_estimators

_INPUTS = {
    "max_age": "the maximum age",
    "k": "K",
    "linf": "L∞",
    "length": "a length",
    "temperature": "the temperature",
    "unit": "the unit of length",
}
_WIDE_SPREAD = 2.0
_LONGEST_LIKELY_M = 5.0


@dataclass(frozen=True, repr=False, eq=False)
class MortalityEstimates(Result):
    """Natural mortality per year, by several estimators.

    Attributes
    ----------
    table : DataFrame
        A row for each estimator: `m`, `words`, `basis`, `formula`, `source`, `lacks` and
        `error`. Where `lacks` names an input that was not given, `m` is NaN. `error` is the
        published SD of log M, or NaN where we found none.
    inputs : dict
        The life history as it was given, in its own unit.
    diagnostics : list of Diagnostic
    """

    table: pd.DataFrame
    inputs: dict[str, float | str | None]
    diagnostics: list[Diagnostic]

    @property
    def params(self) -> pd.Series:
        """M by estimator, for those that could be computed."""
        return self.table["m"].dropna()

    @property
    def spread(self) -> pd.Series:
        """The `lowest`, `median` and `highest` estimate, and the `ratio` of highest to lowest."""
        lowest, median, highest = self.params.agg(["min", "median", "max"])
        return pd.Series(
            {"lowest": lowest, "median": median, "highest": highest, "ratio": highest / lowest}
        )

    def _describe(self) -> tuple[str, pd.DataFrame]:
        lowest, highest = (significant(self.spread[end], 3) for end in ("lowest", "highest"))
        span = lowest if lowest == highest else f"{lowest} to {highest}"
        return f"Natural mortality of {span} per year", self.table[["m", "basis", "lacks"]]


def estimate_m(
    *,
    max_age: float | None = None,
    k: float | None = None,
    linf: float | None = None,
    unit: str | None = None,
    temperature: float | None = None,
    length: float | None = None,
    estimators: str | Iterable[str] | None = None,
) -> MortalityEstimates:
    """Natural mortality per year, by every estimator that the inputs allow.

    Parameters
    ----------
    max_age : float, optional
        Longevity, in years. Give at least this or `k`.
    k, linf : float, optional
        Von Bertalanffy K (per year) and L∞.
    unit : {"mm", "cm", "m", "in"}, optional
        The unit of `linf` and `length`. A formula that needs cm is left out without it.
    temperature : float, optional
        The mean temperature of the water, in °C, for Pauly's estimator.
    length : float, optional
        The length at which M is wanted, for the estimators in which it falls with length.
    estimators : str or sequence of str, optional
        Names from `m_estimators`. By default, all. One that is named but lacks an input is an
        error.

    Returns
    -------
    MortalityEstimates
        `params` has M by estimator, and `spread` the lowest, median and highest. `table` also
        lists the estimators that were left out, with what each `lacks`.

    See Also
    --------
    m_from_max_age : One number, from longevity alone.
    m_estimators : The formulas, by name.
    catch_curve : Total mortality, from the catch at age.

    Notes
    -----
    The result's `table` gives every formula and its source. O'Malley et al. (2021) use
    "then_tmax", M = 4.899 tmax^−0.916, and "then_growth", M = 4.118 K^0.73 L∞^−0.33 with L∞ in
    cm, both from Then et al. (2015).

    References
    ----------
    Then et al. (2015), ICES J. Mar. Sci. 72: 82–92.

    Hamel and Cope (2022), Fish. Res. 256: 106477.

    O'Malley et al. (2021), Mar. Coast. Fish. 13: 253–262.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> found = lh.estimate_m(max_age=32, k=0.2, linf=70, unit="cm")
    >>> found.params[["hamel_cope_tmax", "then_tmax", "then_growth"]].round(2).to_dict()
    {'hamel_cope_tmax': 0.17, 'then_tmax': 0.2, 'then_growth': 0.31}
    >>> found.spread[["lowest", "highest"]].round(2).tolist()
    [0.06, 0.34]
    """
    if unit:
        check_choice("The unit of length", unit, CM_PER_UNIT)
    numbers = {
        name: check_number(words, value, **limits)
        for name, words, value, limits in (
            ("max_age", "The maximum age", max_age, {"above": 0}),
            ("k", "K", k, {"above": 0}),
            ("linf", "L∞", linf, {"above": 0}),
            ("length", "The length", length, {"above": 0}),
            ("temperature", "The temperature in °C", temperature, {"at_least": -3, "at_most": 45}),
        )
        if value is not None
    }
    # Pauly's formula takes the logarithm of the temperature, but no other needs it.
    if freezing := numbers.get("temperature", math.nan) <= 0:
        del numbers["temperature"]
    rows = {name: _row(m_estimators[name], numbers, unit) for name in _names(estimators)}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("estimator")
    if freezing:
        table["lacks"] = table["lacks"].str.replace("the temperature", "a temperature above 0 °C")
    lacking = table["lacks"][table["lacks"] != ""]
    if estimators is not None and lacking.size:
        name = lacking.index[0]
        message = f"The estimator {name!r} needs {lacking.iloc[0]}."
        if m_estimators[name].in_cm and not unit:
            message += " State the unit as mm, cm, m or in."
        raise InputError(message)
    if lacking.size == len(table):
        raise InputError("To estimate M, give at least the maximum age or K.")
    inputs: dict[str, float | str | None] = {name: numbers.get(name) for name in _INPUTS}
    found = _diagnostics(table, numbers, unit)
    if freezing and "pauly_temperature" in rows:
        text = "Pauly's estimator is left out, since it needs water above 0 °C."
        found.insert(0, warning("freezing_water", text))
    return MortalityEstimates(table, inputs | {"unit": unit or None}, found)


def _names(estimators: str | Iterable[str] | None) -> list[str]:
    if estimators is None:
        return list(m_estimators)
    several = isinstance(estimators, Iterable) and not isinstance(estimators, str)
    names = list(estimators) if several else [str(estimators)]
    if not names:
        raise InputError("Name at least one estimator of M.")
    for name in names:
        check_choice("The estimator", name, m_estimators)
    return names


def _row(estimator: Estimator, numbers: dict[str, float], unit: str | None) -> dict[str, object]:
    lacks = [name for name in estimator.needs if name not in numbers]
    if estimator.in_cm and not unit:
        lacks.append("unit")
    m = math.nan
    if not lacks:
        scales = dict.fromkeys(("linf", "length"), CM_PER_UNIT[unit or "cm"])
        values = np.array([numbers[name] * scales.get(name, 1) for name in estimator.needs])
        with np.errstate(all="ignore"):
            m = float(estimator.function(*values))
        if not 0 < m < math.inf:
            raise InputError(
                f"No M follows from {joined(_INPUTS[name] for name in estimator.needs)} as given "
                f"({estimator.words}). Check that ages are in years and that K is per year."
            )
    described = {name: getattr(estimator, name) for name in ("words", "basis", "formula", "source")}
    lacking = joined(_INPUTS[name] for name in lacks)
    return {"m": m, **described, "lacks": lacking, "error": estimator.error or math.nan}


def _diagnostics(
    table: pd.DataFrame, numbers: dict[str, float], unit: str | None
) -> list[Diagnostic]:
    found, linf = [], numbers.get("linf", math.nan)
    if (table["lacks"] == _INPUTS["unit"]).any():
        text = "The unit of length is not stated, so the formulas that need L∞ in cm are left out."
        found.append(warning("no_unit", text, "unit"))
    if unit and (metres := linf * CM_PER_UNIT[unit] / 100) > _LONGEST_LIKELY_M:
        text = f"An L∞ of {significant(linf)} {unit} is a fish {significant(metres, 2)} m long."
        found.append(warning("implausible_linf", f"{text} Check the unit.", "unit"))
    if numbers.get("length", math.nan) > linf:
        text = "The length is above L∞. Check that the two are in the same unit."
        found.append(warning("length_above_linf", text))
    if (ratio := table["m"].max() / table["m"].min()) > _WIDE_SPREAD:
        text = (
            f"The highest estimate is {significant(ratio, 2)} times the lowest. Try more than one "
            "value of M in whatever depends on it."
        )
        found.append(warning("m_estimates_differ", text))
    return found
