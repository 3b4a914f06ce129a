"""How fishing, growth and recruitment stood in the years before the one that is sampled."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.stock import MAX_AGE, Stock

_WORDS = {"f": "F", "linf": "L∞", "k": "K", "recruits": "the number of recruits"}


@dataclass(frozen=True)
class Past:
    """What differed from today, `years_ago` and earlier. Give it to `simulate` as `past`.

    ``Past(3, f=0.09)`` says that F was 0.09 until three years ago. It has had the fishery's value
    for three years, of which the sampled year is the last. Several make a series: a value holds
    back to the next older one that is given for the same thing.

    Parameters
    ----------
    years_ago : int
        The last year with these values. The sampled year is 0, and the one before it is 1.
    f : float, optional
        Fishing mortality per year, by the same gear.
    linf, k : float, optional
        The mean L∞ and K by which fish of every age then grew. Any stanzas keep their ratio to
        these. A fish that is longer than its new L∞ stops growing, and does not shrink.
    recruits : int, optional
        The size of the year classes born then, or their mean if the stock's recruitment varies.
    gradual : bool, default False
        Move in a straight line to the next more recent value, and not in one step.

    References
    ----------
    Schemmel et al. (2022) propose this extension in their Discussion.
    """

    years_ago: int
    _: KW_ONLY
    f: float | None = None
    linf: float | None = None
    k: float | None = None
    recruits: int | None = None
    gradual: bool = False

    def __post_init__(self) -> None:
        words = "The number of years ago, counted back from the sampled year,"
        object.__setattr__(self, "years_ago", check_whole(words, self.years_ago, at_most=MAX_AGE))
        if all(getattr(self, name) is None for name in _WORDS):
            raise InputError("A past needs an F, an L∞, a K or a number of recruits.")
        if self.f is not None:
            check_number("F in the past", self.f, at_least=0)
        for name in ("linf", "k"):
            if getattr(self, name) is not None:
                check_number(f"{_WORDS[name]} in the past", getattr(self, name), above=0)
        if self.recruits is not None:
            words = "The number of recruits in the past, in fish and not as a share,"
            object.__setattr__(self, "recruits", check_whole(words, self.recruits, at_least=0))
        check_type("Whether the change was gradual", self.gradual, bool)


def check_past(past: Past | Iterable[Past], stock: Stock, most_recruits: int) -> tuple[Past, ...]:
    """Return `past` with the most recent first, if it suits the stock and gives no value twice."""
    listed: list[Any]
    listed = list(past) if isinstance(past, Iterable) and not isinstance(past, dict) else [past]
    for each in listed:
        check_type("The past, or each part of it,", each, Past)
        if each.linf is not None and each.linf <= stock.l0:
            raise InputError(
                f"L∞ in the past, {each.linf:g}, must be above the length at age 0, {stock.l0:g}. "
                "Give a length, in the stock's unit."
            )
        check_number(
            "The number of recruits in the past", each.recruits or 0, at_most=most_recruits
        )
    for name, words in _WORDS.items():
        years = [each.years_ago for each in listed if getattr(each, name) is not None]
        if twice := [year for year in years if years.count(year) > 1]:
            raise InputError(f"The past gives {words} twice for {twice[0]} years ago. Keep one.")
    return tuple(sorted(listed, key=lambda each: each.years_ago))


def by_years_ago(
    stock: Stock, fishery: Fishery, recruits: int, past: tuple[Past, ...], years: int
) -> pd.DataFrame:
    """`f`, `linf`, `k` and the mean number of `recruits` in each of the last `years`."""
    today = {"f": fishery.f, "linf": stock.linf, "k": stock.k, "recruits": recruits}
    ago, columns = np.arange(years), {}
    for name, value in today.items():
        values, since = np.full(years, value, dtype=float), 0
        for each in past:
            if (earlier := getattr(each, name)) is not None:
                if each.gradual:
                    values[since:] = np.interp(
                        ago[since:], [since, each.years_ago], [value, earlier]
                    )
                values[each.years_ago :] = earlier
                value, since = earlier, each.years_ago
        columns[name] = values
    return pd.DataFrame(columns).rename_axis("years_ago")


def cohort_conditions(
    stock: Stock, history: pd.DataFrame, born: int
) -> tuple[Floats, Floats, Floats]:
    """The mean L∞, the mean K and the F at each age so far, for fish `born` so many years ago."""
    linf, k = (by_age[: born + 1] for by_age in stock.growth_by_age())
    then = {name: history[name].to_numpy()[born::-1][: k.size] for name in ("linf", "k", "f")}
    return linf * (then["linf"] / stock.linf), k * (then["k"] / stock.k), then["f"]
