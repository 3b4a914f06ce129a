"""Step 3: natural mortality with its uncertainty, and total mortality from the catch curve."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import MortalityChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, Severity, from_error, warning
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.data.units import CM_PER_UNIT
from lhwidgets.keys.key import age_length_key
from lhwidgets.lengths.catch_curve import LengthCatchCurve, length_catch_curve
from lhwidgets.mortality.catch_curve import CatchCurves, compare_catch_curves
from lhwidgets.mortality.m_formulas import m_estimators
from lhwidgets.mortality.natural import MortalityEstimates, estimate_m
from lhwidgets.status.choices import M_ERROR
from lhwidgets.status.draws import Drawing, with_intervals

Z_METHOD = "chapman_robson_overdispersed"


@dataclass(frozen=True, eq=False)
class Mortality(Diagnosed):
    """Natural and total mortality, per year.

    Attributes
    ----------
    m : float
        The typed value, or the geometric mean of the estimators.
    estimates : MortalityEstimates or None
    catch_curves : CatchCurves or None
    diagnostics : list of Diagnostic
    draws : DataFrame
        Draws of `m`, and of `z` if that is from lengths, with a row for each draw of growth.
    from_oldest_fish : bool
        Whether M rests on the oldest fish that was aged, or on a typed age that is no greater.
    error : float
        The SD of log M, over the estimators and their errors.
    z_method : str
        Which of the `catch_curves` gives Z.
    length_curve : LengthCatchCurve or None
        It stands in for `catch_curves` where growth comes from lengths alone.
    """

    m: float
    estimates: MortalityEstimates | None
    catch_curves: CatchCurves | None
    diagnostics: list[Diagnostic]
    draws: pd.DataFrame
    from_oldest_fish: bool
    error: float = M_ERROR
    z_method: str = Z_METHOD
    length_curve: LengthCatchCurve | None = None

    def intervals(self) -> pd.DataFrame:
        """M and, if there is a catch curve, Z, each with its 95 % interval and its source."""
        source = "assumed" if self.estimates is None else "; ".join(self.estimates.table["words"])
        table = with_intervals(pd.Series({"m": self.m}, dtype=float), self.draws, source)
        if (curves := self.catch_curves) is not None and self.z_method in curves.fits:
            ends = curves.fits[self.z_method].intervals().loc["z"].drop("se").clip(0)
            table.loc["z"] = [*ends, f"catch curve, ages {curves.first_age} to {curves.last_age}"]
        if self.length_curve is not None:
            z = with_intervals(self.length_curve.params, self.draws, "length-converted catch curve")
            table.loc["z"] = z.loc["z"]
        return table


def estimate_mortality(
    data: StockData,
    growth: Growth | None,
    sampling: str | None,
    choices: MortalityChoices,
    drawing: Drawing | None,
    plus_group: float | None = None,
) -> Mortality:
    """M and, with a `drawing`, its draws and the catch curve."""
    estimates = _estimates(data, growth, choices) if choices.m is None else None
    m = choices.m if estimates is None else float(np.exp(np.log(estimates.params).mean()))
    assert m is not None
    oldest = 0.0 if data.ages is None else float(data.ages["age"].max())
    # A "greatest" age that the sample reaches is no better than the sample's own.
    from_oldest = "max_age" in needs_of(estimates) and oldest >= (choices.max_age or 0)
    among = 0 if estimates is None else np.log(estimates.params).var(ddof=0)
    error = math.sqrt(among + np.mean(errors_of(estimates, choices.m_error) ** 2))
    if drawing is None:
        return Mortality(m, estimates, None, [], pd.DataFrame(), from_oldest, error)
    found = [] if estimates is None else [*_weak_source(data, estimates, from_oldest)]
    found += [] if estimates is None else estimates.diagnostics
    # Chapman–Robson needs every age to the last, which a plus group hides.
    curves, method = None, Z_METHOD if plus_group is None else "weighted_regression"
    draws, by_length = _draws(m, estimates, growth, choices.m_error, drawing), None
    try:
        if growth is not None and growth.from_modes:
            by_length = length_catch_curve(data.lengths, *growth.params)
            found += own_diagnostics(by_length, data.lengths)
            # Z is in proportion to K, and so shares its uncertainty.
            own = drawing.random("z").normal(by_length.params["z"], by_length.se["z"], len(draws))
            draws["z"] = own.clip(0) * growth.draws["k"] / growth.params["k"]
        else:
            curves = _catch_curves(data, sampling, choices.first_age, plus_group)
    except InputError as refusal:
        severity: Severity = "note" if data.ages is None else "warning"
        found.append(from_error("no_catch_curve", refusal, "There is no catch curve.", severity))
    if curves is not None:
        # Z is shown beside M and plays no part in the status, so nothing here can withhold that.
        said = [] if method in curves.fits else own_diagnostics(curves, data.ages, data.lengths)
        found += [replace(each, severity="warning") for each in said if each.severity != "note"]
        if sampling is None and data.measured() is None:
            text = "Z holds only if the aged fish are a random sample of the catch."
            found.append(warning("z_needs_random_ages", text, "sampling"))
        if method in curves.fits and curves.fits[method].params["z"] < m:
            text = (
                "Z is below M, which cannot be. Either M is too high, or the catch curve's "
                "assumptions of steady recruitment and equal catchability fail."
            )
            found.append(warning("z_below_m", text))
    return Mortality(m, estimates, curves, found, draws, from_oldest, error, method, by_length)


def _weak_source(
    data: StockData, estimates: MortalityEstimates, from_oldest: bool
) -> Iterator[Diagnostic]:
    """The findings that limit a verdict, where M does not come from outside the sample."""
    remedy, names = "Give a greatest age or an M from outside this sample.", ("max_age", "m")
    if "max_age" not in needs_of(estimates):
        text = f"M comes from growth alone, which could be out by a factor of five. {remedy}"
        yield warning("m_from_growth", text, *names)
    elif from_oldest and data.ages is not None:
        second, oldest = data.ages["age"].nlargest(2).agg(["min", "max"])
        if oldest == estimates.inputs["max_age"] and oldest > 1.5 * second + 1:
            text = f"M rests on one fish of {oldest:.3g} years, far older than any other."
            yield warning("m_from_one_fish", f"{text} Check its age. {remedy}", *names)
        text = (
            f"M rests on no age beyond that of the sample's oldest fish, {oldest:.3g} years. "
            "Fishing removes old fish, so M and SPR are only upper bounds: they can show a stock "
            f"to be depleted, but never healthy. {remedy}"
        )
        yield warning("m_from_sample", text, *names)


def errors_of(estimates: MortalityEstimates | None, given: float | None) -> Floats:
    """The SD of log M about each estimate: the one `given`, the published one, or ours."""
    chosen = [] if estimates is None else [m_estimators[name] for name in estimates.params.index]
    usual = [e.error or (M_ERROR if "longevity" in e.basis else 2 * M_ERROR) for e in chosen]
    return np.array([error if given is None else given for error in usual or [M_ERROR]], float)


def every_estimate(
    data: StockData, curve: Mapping[str, float], choices: MortalityChoices
) -> pd.DataFrame:
    """The table of `estimate_m`, for all the estimators that these data and this growth allow."""
    return _estimate(data, curve, choices, None).table.dropna(subset="m")


def needs_of(estimates: MortalityEstimates | None) -> set[str]:
    """The inputs that the chosen estimators take."""
    names = [] if estimates is None else estimates.params.index
    return {need for name in names for need in m_estimators[name].needs}


def _estimates(
    data: StockData, growth: Growth | None, choices: MortalityChoices
) -> MortalityEstimates:
    if (ageless := choices.max_age is None and data.ages is None) and growth is None:
        raise InputError(
            "M needs ages or a growth curve, or a greatest age or a known M (`max_age` or `m`)."
        )
    curve = {} if growth is None else growth.params[["linf", "k"]].to_dict()
    usual = "hamel_cope_K" if ageless else "hamel_cope_tmax"
    return _estimate(data, curve, choices, choices.estimators or usual)


def _estimate(
    data: StockData,
    curve: Mapping[str, Any],
    choices: MortalityChoices,
    estimators: str | tuple[str, ...] | None,
) -> MortalityEstimates:
    return estimate_m(
        max_age=choices.max_age or (None if data.ages is None else float(data.ages["age"].max())),
        **curve,
        unit=data.unit or None,
        temperature=choices.temperature,
        # The status takes one M for the adults, and most fish mature near two thirds of L∞.
        length=2 / 3 * curve["linf"] if curve else None,
        estimators=estimators,
    )


def _draws(
    m: float,
    estimates: MortalityEstimates | None,
    growth: Growth | None,
    error: float | None,
    drawing: Drawing,
) -> pd.DataFrame:
    """Each draw takes one of the estimators, at that draw's growth, times a lognormal error."""
    rng, count = drawing.random("mortality"), drawing.replicates
    centres = [np.full(count, m)]
    if estimates is not None:
        inputs: dict[str, Any] = dict(estimates.inputs)
        if growth is not None:
            linf = growth.draws["linf"].to_numpy() * CM_PER_UNIT[inputs["unit"] or "cm"]
            inputs |= {"k": growth.draws["k"].to_numpy(), "linf": linf, "length": 2 / 3 * linf}
        chosen = [m_estimators[name] for name in estimates.params.index]
        centres = [
            np.vectorize(each.function)(*(inputs[need] for need in each.needs)) * np.ones(count)
            for each in chosen
        ]
    which = rng.integers(len(centres), size=count)
    logs = errors_of(estimates, error)[which] * rng.standard_normal(count)
    return pd.DataFrame({"m": np.array(centres)[which, np.arange(count)] * np.exp(logs)})


def _catch_curves(
    data: StockData, sampling: str | None, first_age: int | None, plus_group: float | None
) -> CatchCurves:
    if data.ages is None or data.aged is None:
        raise InputError("It needs ages.")
    last_age = None if plus_group is None else math.ceil(plus_group) - 1
    if (measured := data.measured()) is not None:
        key = age_length_key(data.aged, data.bin_width, lengths=measured, empty_bins="borrow")
        try:
            return compare_catch_curves(key, first_age, last_age)
        except InputError as error:
            if first_age is not None:
                raise
            raise InputError(
                "The measured fish belong to too few ages, whatever the range of the otoliths."
            ) from error
    if sampling == "FOS":
        raise InputError("Fish that were chosen by length need the lengths of the catch as well.")
    return compare_catch_curves(data.aged[["age", "length"]], first_age, last_age)
