"""What a stock's data lack, in plain words."""

import math

import numpy as np
import pandas as pd

from lhwidgets.assessment.data import StockData
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import significant
from lhwidgets.growth.fit import fit_growth

_FEW_AGED, _YOUNG, _GROWN = 100, 0.45, 0.85


def flags(data: StockData, sampling: str | None = None) -> list[str]:
    """Reasons for care that can be seen in the data themselves."""
    if (aged := data.aged) is None:
        return data.warnings
    found, (small, large) = [], aged["length"].quantile([0.02, 0.98])
    if len(aged) < _FEW_AGED:
        found.append(f"Only {len(aged)} fish are aged. A growth curve usually needs a few hundred.")
    if aged["age"].min() >= 1 and small > _YOUNG * large:
        size = f"{significant(small, 3)} {data.unit}".strip()
        found.append(
            f"There are no young fish: the youngest is {aged['age'].min():.3g} years old, and "
            f"hardly any are under {size}. K and t₀ will be poorly known."
        )
    by_age = aged["age"].value_counts().sort_index()
    if by_age.iloc[-1] >= 10 and by_age.iloc[-1] > by_age.iloc[-3:-1].sum():
        found.append(
            f"The oldest age, {by_age.index[-1]:g}, has more fish than the two before it together. "
            "If it is a plus group, growth is biased, and M is far too high."
        )
    if _still_growing(aged):
        found.append(
            f"There are no old fish: at {aged['age'].max():.3g} years the oldest are still growing "
            "fast. L∞ will be poorly known, and M from their age too high."
        )
    if sampling != "FOS" and unlike_the_catch(data):
        found.append(
            "The aged fish do not have the lengths of the catch, so they were probably chosen by "
            "length. A plain fit to such fish is biased."
        )
    return data.warnings + found


def unlike_the_catch(data: StockData) -> bool:
    """Whether the aged fish's lengths differ both clearly and materially from the measured ones."""
    if (aged := data.aged) is None or (measured := data.measured()) is None:
        return False
    catch = measured.groupby("length")["count"].sum()
    tops = catch.index + (measured.attrs.get("bin_width") or 0) / 2 * (1 - 1e-9)
    below = np.searchsorted(np.sort(aged["length"]), tops, side="right") / len(aged)
    gap = np.abs(below - catch.cumsum() / catch.sum()).max()
    return bool(gap > max(0.1, 1.63 / math.sqrt(len(aged))))  # Kolmogorov's test, at 1 %


def gains(data: StockData, sampling: str | None) -> list[str]:
    """What more data, or more that is stated about them, would add."""
    found = []
    if not data.unit:
        found.append(
            "A stated unit of length would label the results, and allow the estimators of M that "
            "need L∞ in cm."
        )
    if data.ages is None:
        found.append("Ages would give growth, a maximum age for M, and a catch curve.")
    elif sampling is None:
        found.append(
            "A stated sampling design (how the otoliths were chosen) would allow a correction of "
            "the fit, if they were chosen by length."
        )
    if data.measured(sampling) is None:
        found.append(
            "A sample of lengths from the catch would give the stock's status, and would correct "
            "the growth fit for otoliths that were chosen by length."
        )
    if not data.staged:
        found.append("Fish staged as mature or immature would give a fitted length at maturity.")
    if data.tags is None:
        found.append("Recaptures of tagged fish would check growth without relying on otoliths.")
    return found


def _still_growing(aged: pd.DataFrame) -> bool:
    try:
        fit = fit_growth(aged)
    except InputError:  # too few ages for any curve, which the growth step will say
        return False
    return not fit.predict(aged["age"].max()) >= _GROWN * fit.params["linf"]
