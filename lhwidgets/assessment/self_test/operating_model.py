"""The operating model: a simulated stock whose true values are known, and samples of its catch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import new_generator
from lhwidgets.population.biology import Biology
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.gear import SCALES_TO_95
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import Stock
from lhwidgets.sampling.plan import fixed_quotas, proportional_quotas

ESTIMATES = ["linf", "k", "m", "spr"]
# The simulator's "year" is one step of a life, so that fish are caught all year round.
_STEPS = 80
_FIRST_LENGTH = 0.1  # as a share of L∞
_LAST_SURVIVORS = 0.002
_RECRUITS, _MOST_RECRUITS, _AMPLE_FISH = 10_000, 160_000, 15_000
#: The fish that stand for the catch.
POOL = 60_000


@dataclass(frozen=True, eq=False)
class OperatingModel:
    """A simulated stock, and the catch of one of its years.

    Attributes
    ----------
    biology : Biology
    spr : float
        The true SPR, or NaN if maturity is not known.
    age, length : ndarray
        The catch, youngest first.
    small : ndarray
        The ages and the lengths, as two rows, of fish that are too small for the fishery.
    diagnostics : sequence of Diagnostic
        What had to be assumed beyond the estimates.
    """

    biology: Biology
    spr: float
    age: Floats
    length: Floats
    small: Floats
    diagnostics: Sequence[Diagnostic] = ()

    @classmethod
    def of(cls, biology: Biology, f: float, sl50: float, sl95: float, seed: int) -> Self:
        """Simulate the stock fish by fish, with a constant M and a cumulative normal gear."""
        linf, k, m, cv = biology.linf, biology.k, biology.m, biology.cv_linf
        step, first = -math.log(_LAST_SURVIVORS) / m / _STEPS, _FIRST_LENGTH * linf
        first_age = biology.t0 - math.log1p(-_FIRST_LENGTH) / k
        spreads = cv * linf, cv * first
        stock = Stock(linf, k * step, first, m * step, _STEPS, *spreads, mortality="constant")
        fishery = Fishery(f * step, sl50, (sl95 - sl50) / SCALES_TO_95["normal"])
        sizes = np.linspace(0, 2 * linf, 400)
        selected = fishery.selectivity(sizes)

        recruits = _RECRUITS
        while True:
            population = simulate(stock, fishery, recruits, seed)
            fish = population._alive
            chance = np.interp(fish.length, sizes, selected)
            vulnerable = chance[first_age + step * fish.age >= 0].sum()
            if vulnerable >= _AMPLE_FISH or recruits >= _MOST_RECRUITS:
                break
            recruits = min(round(1.1 * recruits * _AMPLE_FISH / (vulnerable + 1)), _MOST_RECRUITS)
        if vulnerable < 100:
            raise InputError(
                "Hardly any fish of the operating model live to the lengths that are caught. M may "
                "be too high for this growth."
            )
        midway = np.exp(fishery.f * chance / 2)  # survivors have had a whole step's fishing
        survivors = fish.length, population._alive_unfished.length
        eggs = [biology.maturity(length) * biology.fecundity(length) for length in survivors]
        spr = float(eggs[0] @ midway / eggs[1].sum())

        # Spread the fish over their step, or the youngest would all be of a few lengths.
        rng = new_generator(seed, "twin")  # the stream's name fixes its numbers
        on_step = first_age + step * fish.age
        age = np.maximum(on_step + step * (rng.random(on_step.size) - 0.5), first_age)
        length = fish.length * biology.length(age) / biology.length(on_step)
        weight = midway * np.interp(length, sizes, selected) * (age >= 0)
        caught = rng.choice(weight.size, POOL, p=weight / weight.sum())
        caught = caught[np.argsort(age[caught], kind="stable")]
        small = (age >= 0) & (length < np.quantile(length[caught], 0.02))
        kept = rng.permutation(np.flatnonzero(small))[: POOL // 10]
        return cls(biology, spr, age[caught], length[caught], np.array([age[kept], length[kept]]))

    @property
    def truth(self) -> pd.Series:
        """`linf`, `k`, `m` and `spr`."""
        return pd.Series([self.biology.linf, self.biology.k, self.biology.m, self.spr], ESTIMATES)

    def measure(self, rng: np.random.Generator, count: int, recruitment_sd: float) -> Ints:
        """The positions of `count` fish, from a catch with its own strong and weak year classes."""
        years = np.arange(math.floor(self.age[0]), math.floor(self.age[-1]) + 2)
        starts = np.searchsorted(self.age, years)
        sizes = np.diff(starts)
        shares = sizes * np.exp(recruitment_sd * rng.standard_normal(sizes.size))
        classes = rng.choice(sizes.size, count, p=shares / shares.sum())
        return np.asarray(starts[classes] + (rng.random(count) * sizes[classes]).astype(np.int64))

    def choose(self, measured: Ints, count: int, strategy: str, width: float) -> Ints:
        """Which `count` of the `measured` fish to age, as positions among them."""
        count = min(count, measured.size)
        if strategy == "random":
            return np.arange(count)  # they are already in a random order
        bins = bin_index(self.length[measured], width)
        available, order = np.bincount(bins), np.argsort(bins, kind="stable")
        wanted = quotas(available, count, strategy)
        rank = np.arange(bins.size) - (np.cumsum(available) - available)[bins[order]]
        return np.asarray(order[rank < wanted[bins[order]]])


def quotas(available: Ints, count: int, strategy: str) -> Ints:
    """How many to age in each bin, `count` in all, under "FOS" or "POS"."""
    if strategy != "FOS":
        return proportional_quotas(available, count)
    wanted = fixed_quotas(available, count)
    fullest = np.argsort(-available, kind="stable")
    wanted[fullest[: wanted.sum() - count]] -= 1
    return wanted
