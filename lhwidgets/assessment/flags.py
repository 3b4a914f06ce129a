"""What a stock's data lack, in plain words."""

import math

import numpy as np
import pandas as pd

from lhwidgets.ageing.plus_group import likely_plus_group
from lhwidgets.assessment.choices import GrowthChoices
from lhwidgets.assessment.controls import control
from lhwidgets.assessment.data import StockData
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about
from lhwidgets.growth.fit import GrowthFit, fit_growth

_FEW_AGED, _YOUNG, _GROWN = 100, 0.45, 0.85


def flags(
    data: StockData, sampling: str | None = None, choices: GrowthChoices = GrowthChoices()
) -> list[str]:
    """Reasons for care that can be seen in the data themselves, the weightiest first."""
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
    plus = choices.plus_group or likely_plus_group(aged["age"])
    if plus is None and _still_growing(aged):
        found.append(
            f"There are no old fish: at {aged['age'].max():.3g} years the oldest are still growing "
            "fast. L∞ will be poorly known, and M from their age too high."
        )
    if sampling != "FOS" and not choices.survey and unlike_the_catch(data):
        found.append(
            "The aged fish do not have the lengths of the catch, so they were probably chosen by "
            "length. A plain fit to such fish is biased."
        )
    if plus is None or choices.plus_group:
        return data.warnings + found
    lead = (
        f"Fish pile up at the oldest age, so {plus:g} is probably a plus group that holds all "
        "older fish too. That bends the growth curve and overstates mortality. If it is one, type "
        f"{plus:g} in {control('plus_group')}."
    )
    return [lead, *data.warnings, *found]


def unlike_the_catch(data: StockData) -> bool:
    """Whether the aged fish's lengths differ both clearly and materially from the measured ones."""
    if (aged := data.aged) is None or (measured := data.measured()) is None:
        return False
    catch = measured.groupby("length")["count"].sum()
    tops = catch.index + (about(measured).bin_width or 0) / 2 * (1 - 1e-9)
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
        found.append(
            "Ages would give growth, a catch curve, and a status that allows for the gear."
        )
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
    if data.weighed_fish is None:
        found.append("Weighed fish would replace the assumption that weight goes as length cubed.")
    if data.tags is None:
        found.append("Recaptures of tagged fish would check growth without relying on otoliths.")
    return found


def runs_off(ages: pd.DataFrame, fit: GrowthFit | None = None) -> bool:
    """Whether a `fit`, by default the plain one, has no L∞, or one far beyond the longest fish."""
    try:
        return not (fit or fit_growth(ages)).params["linf"] <= 1.5 * ages["length"].max()
    except InputError:  # too few ages for any curve, which the growth step will say
        return False


def _still_growing(aged: pd.DataFrame) -> bool:
    try:
        fit = fit_growth(aged)
    except InputError:  # too few ages for any curve, which the growth step will say
        return False
    return not fit.predict(aged["age"].max()) >= _GROWN * fit.params["linf"]
