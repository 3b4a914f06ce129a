"""What a stock's samples do not cover, and what more data would add."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lhwidgets.ageing.plus_group import likely_plus_group
from lhwidgets.assessment.choices import GrowthChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.core.bins import bin_width_of
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.growth.fit import fit_growth
from lhwidgets.status.past import History

_FEW_AGED, _YOUNG, _GROWN = 100, 0.45, 0.85


def coverage_diagnostics(data: StockData, choices: GrowthChoices) -> Iterator[Diagnostic]:
    """The gaps that can be seen in the aged fish themselves, before any fit."""
    if (aged := data.aged) is None:
        return
    plus, (small, large) = likely_plus_group(aged["age"]), aged["length"].quantile([0.02, 0.98])
    if plus is not None and not choices.plus_group:
        yield warning(
            "likely_plus_group",
            f"Fish pile up at the oldest age, so {plus:g} is probably a plus group that holds all "
            "older fish too. That bends the growth curve and overstates mortality. If it is one, "
            "say so.",
            "plus_group",
        )
    if len(aged) < _FEW_AGED:
        text = f"Only {len(aged)} fish are aged. A growth curve usually needs a few hundred."
        yield warning("few_ages", text)
    if aged["age"].min() >= 1 and small > _YOUNG * large:
        size = f"{significant(small, 3)} {data.unit}".strip()
        yield warning(
            "no_young_fish",
            f"There are no young fish: the youngest is {aged['age'].min():.3g} years old, and "
            f"hardly any are shorter than {size}. K and t₀ will be poorly known.",
        )
    if plus is None and not choices.plus_group and _still_growing(aged):
        yield warning(
            "no_old_fish",
            f"There are no old fish: at {aged['age'].max():.3g} years the oldest are still growing "
            "fast. L∞ will be poorly known, and M from their age too high.",
        )
    if choices.sampling != "FOS" and not choices.survey and unlike_the_catch(data):
        yield warning(
            "ages_unlike_catch",
            "The aged fish do not have the lengths of the catch, so they were probably chosen by "
            "length. A plain fit to such fish is biased, so say how they were chosen.",
            "sampling",
        )


def unlike_the_catch(data: StockData) -> bool:
    """Whether the aged fish's lengths differ both clearly and materially from the measured ones."""
    if (aged := data.aged) is None or (measured := data.measured()) is None:
        return False
    catch = measured.groupby("length")["count"].sum()
    tops = catch.index + (bin_width_of(catch.index) or 0) / 2 * (1 - 1e-9)
    below = np.searchsorted(np.sort(aged["length"]), tops, side="right") / len(aged)
    gap = np.abs(below - catch.cumsum() / catch.sum()).max()
    return bool(gap > max(0.1, 1.63 / math.sqrt(len(aged))))  # Kolmogorov's test, at 1 %


def gains(data: StockData, sampling: str | None, history: History) -> list[str]:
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
    if not isinstance(history, pd.DataFrame) or "catch" not in history:
        found.append(
            "A history of catches would give the stock's size, and a limit on the catch."
            + " Effort, or even a sketch of it, would narrow the status." * (history is None)
        )
    if data.staged_fish is None:
        found.append("Fish staged as mature or immature would give a fitted length at maturity.")
    if data.weighed_fish is None:
        found.append("Weighed fish would replace the assumption that weight goes as length cubed.")
    if data.tags is None:
        found.append("Recaptures of tagged fish would check growth without relying on otoliths.")
    return found


def _still_growing(aged: pd.DataFrame) -> bool:
    try:
        fit = fit_growth(aged)
    except InputError:  # too few ages for any curve, which the growth step will say
        return False
    return not fit.predict(aged["age"].max()) >= _GROWN * fit.params["linf"]
