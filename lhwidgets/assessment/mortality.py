"""Step 3: natural mortality with its doubt, and total mortality from the catch curve."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.ageing.key import age_length_key
from lhwidgets.assessment.choices import MortalityChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.draws import Drawing, with_intervals
from lhwidgets.assessment.growth import Growth
from lhwidgets.core.errors import InputError
from lhwidgets.data.units import CM_PER_UNIT
from lhwidgets.mortality.catch_curve import CatchCurves, compare_catch_curves
from lhwidgets.mortality.natural import MortalityEstimates, estimate_m, m_estimators

#: The default SD of log M. Growth predicts M about half as well as longevity (Then et al. 2015).
ERROR, ERROR_FROM_GROWTH = 0.3, 0.6
Z_METHOD = "chapman_robson_overdispersed"


@dataclass(frozen=True, eq=False)
class Mortality:
    """Natural and total mortality, per year.

    Attributes
    ----------
    m : float
        The typed value, or the geometric mean of the estimators.
    estimates : MortalityEstimates or None
    catch_curves : CatchCurves or None
    warnings : list of str
    draws : DataFrame
        Draws of `m`, a row for each draw of growth.
    from_oldest_fish : bool
        Whether M rests on the oldest fish that was aged, and not on a known maximum age.
    """

    m: float
    estimates: MortalityEstimates | None
    catch_curves: CatchCurves | None
    warnings: list[str]
    draws: pd.DataFrame
    from_oldest_fish: bool

    def intervals(self) -> pd.DataFrame:
        """M and, if there is a catch curve, Z, each with its 95 % interval and its source."""
        source = "assumed" if self.estimates is None else "; ".join(self.estimates.table["words"])
        table = with_intervals(pd.Series({"m": self.m}), self.draws, source)
        if (curves := self.catch_curves) is not None and Z_METHOD in curves.fits:
            ends = curves.table.loc[Z_METHOD, ["z", "lower", "upper"]].clip(0)
            table.loc["z"] = [*ends, f"catch curve, ages {curves.first_age} to {curves.last_age}"]
        return table


def estimate_mortality(
    data: StockData,
    growth: Growth | None,
    sampling: str | None,
    choices: MortalityChoices,
    drawing: Drawing | None,
) -> Mortality:
    """M and, with a `drawing`, its draws and the catch curve."""
    estimates = _estimates(data, growth, choices) if choices.m is None else None
    m = choices.m if estimates is None else float(np.exp(np.log(estimates.params).mean()))
    assert m is not None
    from_oldest = choices.max_age is None and "max_age" in _needs(estimates)
    if drawing is None:
        return Mortality(m, estimates, None, [], pd.DataFrame(), from_oldest)
    warnings = [] if estimates is None else list(estimates.warnings)
    if estimates is not None and from_oldest:
        warnings.append(
            f"M rests on the oldest fish that was aged ({estimates.inputs['max_age']:.3g} years). "
            "Fishing removes old fish, which makes this M, and so SPR, too high. Use the greatest "
            "age known for the species if you can."
        )
    curves = None
    try:
        curves = _catch_curves(data, sampling, choices.first_age)
    except InputError as error:
        warnings.append(f"There is no catch curve. {error}")
    if curves is not None:
        warnings += [] if Z_METHOD in curves.fits else curves.warnings
        if sampling is None and data.measured() is None:
            warnings.append("Z holds only if the aged fish are a random sample of the catch.")
        if curves.params[Z_METHOD] < m:
            warnings.append(
                "Z is below M, which cannot be. Either M is too high, or the catch curve's "
                "assumptions of steady recruitment and equal catchability fail."
            )
    draws = _draws(m, estimates, growth, choices.m_error, drawing)
    return Mortality(m, estimates, curves, warnings, draws, from_oldest)


def _needs(estimates: MortalityEstimates | None) -> set[str]:
    names = [] if estimates is None else estimates.params.index
    return {need for name in names for need in m_estimators[name].needs}


def _estimates(
    data: StockData, growth: Growth | None, choices: MortalityChoices
) -> MortalityEstimates:
    oldest = choices.max_age or (None if data.ages is None else float(data.ages["age"].max()))
    if oldest is None and growth is None:
        raise InputError("M needs ages, a maximum age or a growth curve, or a value typed in.")
    curve: dict[str, Any] = {} if growth is None else growth.params[["linf", "k"]].to_dict()
    from_growth = "then_growth" if data.unit else "then_K"
    usual = from_growth if oldest is None else "then_tmax"
    return estimate_m(
        max_age=oldest,
        **curve,
        unit=data.unit or None,
        temperature=choices.temperature,
        # LB-SPR takes one M for the adults, and most fish mature near two thirds of L∞.
        length=2 / 3 * curve["linf"] if curve else None,
        estimators=choices.estimators or usual,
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
    centres, errors = [np.full(count, m)], [ERROR]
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
        errors = [ERROR if "longevity" in each.basis else ERROR_FROM_GROWTH for each in chosen]
    which = rng.integers(len(centres), size=count)
    sds = np.array(errors)[which] if error is None else error
    logs = sds * rng.standard_normal(count)
    return pd.DataFrame({"m": np.array(centres)[which, np.arange(count)] * np.exp(logs)})


def _catch_curves(data: StockData, sampling: str | None, first_age: int | None) -> CatchCurves:
    if data.ages is None or data.aged is None:
        raise InputError("It needs ages.")
    if (measured := data.measured()) is not None:
        key = age_length_key(data.aged, data.bin_width, lengths=measured, empty_bins="borrow")
        return compare_catch_curves(key, first_age)
    if sampling == "FOS":
        raise InputError("Fish that were chosen by length need the lengths of the catch as well.")
    return compare_catch_curves(data.aged[["age", "length"]], first_age)
