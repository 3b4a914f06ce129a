"""A few simulated fish that are followed from year to year, and caught at will."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from inspect import signature

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.tagging.fabens import recapture_length
from lhwidgets.tagging.simulate import simulate_tags

FISH, LAST_YEAR = 10, 10
#: The defaults of `simulate_tags`.
USUAL = {name: each.default for name, each in signature(simulate_tags).parameters.items()}


@dataclass(frozen=True, repr=False, eq=False)
class FollowedFish(Result):
    """Ten simulated fish, and what their tags have told so far.

    Attributes
    ----------
    linf, k : float
        The true mean curve.
    year : int
        The years that have passed.
    lengths, measured : ndarray
        The true length of each fish (rows) in each year (columns), and what a ruler would read.
    tagged : list of int
        The fish that carry a tag.
    tags : DataFrame
        A row a recapture, as from `read_tags`, with its `fish` and `year`, its `growth_rate` per
        year and its `midway_length`. A recaptured fish is released again.
    """

    linf: float
    k: float
    year: int
    lengths: Floats
    measured: Floats
    tagged: list[int]
    tags: pd.DataFrame
    diagnostics = ()

    @property
    def unit(self) -> str:
        """The unit of length."""
        return about(self.tags).unit

    def mean_rates(self, length: float) -> tuple[float, float]:
        """The mean growth rates at midway lengths under `length` and from it on, or NaN."""
        rates, short = self.tags["growth_rate"], self.tags["midway_length"] < length
        return float(rates[short].mean()), float(rates[~short].mean())

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return f"Recaptures of {len(self.tagged)} simulated fish, to year {self.year}", self.tags


def follow_fish(
    caught: Collection[Sequence[int]] = (),
    year: int = 0,
    linf: float = USUAL["linf"],
    linf_sd: float = USUAL["linf_sd"],
    k: float = USUAL["k"],
    sigma_tag: float = USUAL["sigma_tag"],
    seed: int | None = 1,
) -> FollowedFish:
    """Grow ten fish of `simulate_tags` for ten years, and measure them whenever they are caught.

    Parameters
    ----------
    caught : collection of (int, int)
        A fish, from 0 to 9, and a year in which it was caught. Its first capture tags it.
    year : int
        The years that have passed.
    linf, linf_sd, k, sigma_tag, seed
        As in `simulate_tags`, in cm.

    Returns
    -------
    FollowedFish
    """
    year = check_whole("The year", year, at_least=0, at_most=LAST_YEAR)
    check_number("The error SD", sigma_tag, at_least=0)
    captures = np.array(sorted({_capture(each, year) for each in caught}), int).reshape(-1, 2)
    seed = check_seed(seed)
    exact = simulate_tags(FISH, linf, linf_sd, k, sigma_tag=0, seed=seed)
    first, later, years = exact[TAG_COLUMNS].to_numpy().T[:, :, None]
    own_linf = first + (later - first) / -np.expm1(-k * years)  # two exact lengths determine it
    lengths = recapture_length(first, np.arange(LAST_YEAR + 1), own_linf, k)
    # A ruler cannot read below nothing, however large its error.
    measured = np.maximum(new_generator(seed, "ruler").normal(lengths, sigma_tag), lengths / 10)

    again = np.flatnonzero(np.diff(captures[:, 0]) == 0)
    (fish, released), recaptured = captures[again].T, captures[again + 1, 1]
    before, after, out = measured[fish, released], measured[fish, recaptured], recaptured - released
    tags = pd.DataFrame(
        dict(zip(TAG_COLUMNS, (before, after, out.astype(float)), strict=True))
    ).assign(
        fish=fish,
        year=recaptured,
        growth_rate=(after - before) / out,
        midway_length=(before + after) / 2,
    )
    mark(tags, like=exact)
    return FollowedFish(linf, k, year, lengths, measured, np.unique(captures[:, 0]).tolist(), tags)


def _capture(given: Sequence[int], now: int) -> tuple[int, int]:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(f"A capture must be a fish and a year, not {given!r}.")
    fish = check_whole("A fish's number", given[0], at_least=0, at_most=FISH - 1)
    return fish, check_whole("The year of a capture", given[1], at_least=0, at_most=now)
