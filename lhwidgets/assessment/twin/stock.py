"""A simulated twin of a stock, whose truth is known, and samples of its catch."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import new_generator
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.maturity.ogive import ogive
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import Stock
from lhwidgets.sampling.plan import fixed_quotas, proportional_quotas

ESTIMATES = ["linf", "k", "m", "spr"]
# The simulator's "year" is one step of a life, so that fish are caught all year round.
_STEPS = 80
_FIRST_LENGTH = 0.1  # as a share of L∞
_LAST_SURVIVORS = 0.002
_RECRUITS, _MOST_RECRUITS, _AMPLE_FISH, _POOL = 10_000, 160_000, 15_000, 60_000


@dataclass(frozen=True)
class Life:
    """The truth of a twin. Lengths are in any one unit. Without `l50`, it has no SPR."""

    linf: float
    k: float
    t0: float
    m: float
    fm: float
    sl50: float
    sl95: float
    l50: float = math.nan
    l95: float = math.nan
    cv_linf: float = 0.1
    weight_exponent: float = 3.0

    @property
    def first_age(self) -> float:
        """The age at which the twin's fish start, a tenth grown."""
        return self.t0 - math.log1p(-_FIRST_LENGTH) / self.k

    def grown(self, age: Floats) -> Floats:
        """The share of its asymptotic length that a fish has reached."""
        return von_bertalanffy(age, 1, self.k, self.t0)


@dataclass(frozen=True, eq=False)
class Twin:
    """A `life`, its true `spr`, and the ages and lengths of its catch, youngest first.

    `small` holds the ages and the lengths, as two rows, of fish that are too small for the fishery.
    """

    life: Life
    spr: float
    age: Floats
    length: Floats
    small: Floats

    @classmethod
    def of(cls, life: Life, seed: int) -> "Twin":
        """Simulate `life` fish by fish, with a constant M."""
        step, first = -math.log(_LAST_SURVIVORS) / life.m / _STEPS, _FIRST_LENGTH * life.linf
        spreads = life.cv_linf * life.linf, life.cv_linf * first
        rates = life.k * step, first, life.m * step
        stock = Stock(life.linf, *rates, _STEPS, *spreads, mortality="constant")
        gear = Fishery(life.fm * life.m * step, life.sl50, (life.sl95 - life.sl50) / 1.645)
        sizes = np.linspace(0, 2 * life.linf, 400)
        selected = gear.selectivity(sizes)

        recruits = _RECRUITS
        while True:
            population = simulate(stock, gear, recruits, seed)
            fish = population._alive
            chance = np.interp(fish.length, sizes, selected)
            on_offer = chance[life.first_age + step * fish.age >= 0].sum()
            if on_offer >= _AMPLE_FISH or recruits >= _MOST_RECRUITS:
                break
            recruits = min(round(1.1 * recruits * _AMPLE_FISH / (on_offer + 1)), _MOST_RECRUITS)
        if on_offer < 100:
            raise InputError(
                "Hardly any fish of the twin live to the lengths that are caught. M may be too "
                "high for this growth."
            )
        midway = np.exp(gear.f * chance / 2)  # survivors have had a whole step's fishing
        eggs = [
            ogive(length, life.l50, life.l95) * length**life.weight_exponent
            for length in (fish.length, population._alive_unfished.length)
        ]
        spr = float(eggs[0] @ midway / eggs[1].sum())

        # Spread the fish over their step, or the youngest would all be of a few lengths.
        rng = new_generator(seed, "twin")
        on_step = life.first_age + step * fish.age
        age = np.maximum(on_step + step * (rng.random(on_step.size) - 0.5), life.first_age)
        length = fish.length * life.grown(age) / life.grown(on_step)
        weight = midway * np.interp(length, sizes, selected) * (age >= 0)
        caught = rng.choice(weight.size, _POOL, p=weight / weight.sum())
        caught = caught[np.argsort(age[caught], kind="stable")]
        small = (age >= 0) & (length < np.quantile(length[caught], 0.02))
        spared = rng.permutation(np.flatnonzero(small))[: _POOL // 10]
        return cls(life, spr, age[caught], length[caught], np.array([age[spared], length[spared]]))

    @property
    def truth(self) -> pd.Series:
        """`linf`, `k`, `m` and `spr`."""
        return pd.Series([self.life.linf, self.life.k, self.life.m, self.spr], ESTIMATES)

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
        chosen = np.flatnonzero(rank < wanted[bins[order]])
        return np.asarray(order[chosen])


def quotas(available: Ints, count: int, strategy: str) -> Ints:
    """How many to age in each bin, `count` in all, under "FOS" or "POS"."""
    if strategy != "FOS":
        return proportional_quotas(available, count)
    wanted = fixed_quotas(available, count)
    fullest = np.argsort(-available, kind="stable")
    wanted[fullest[: wanted.sum() - count]] -= 1
    return wanted
