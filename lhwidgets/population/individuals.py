"""Kernels of the individual-based model: each fish grows, and each year it may die or be caught."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, normal_pair, substream, uniform
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.gear import GearCurves, selectivity_at
from lhwidgets.population.stock import Stock

_SURVIVES, _DIES, _CAUGHT = range(3)
# No fish's L∞, K or L0 is drawn below this share of the mean.
_FLOOR = 0.1
# One fish in a billion has an L∞, K or L0 more than this many SDs above the mean.
_GIANT = 6.0


class Growth(NamedTuple):
    """A stock's growth in the form that the kernels read."""

    linf: Floats
    k: Floats
    decay: Floats
    l0: float
    linf_cv: float
    k_cv: float
    l0_cv: float
    correlation: float

    @classmethod
    def of(cls, stock: Stock) -> "Growth":
        """Read `stock`."""
        linf, k = stock.growth_by_age()
        spreads = stock.linf_sd / stock.linf, stock.k_sd / stock.k, stock.l0_sd / stock.l0
        return cls(linf, k, np.exp(-k), float(stock.l0), *spreads, float(stock.linf_k_correlation))


class Hazards(NamedTuple):
    """Natural mortality, m_constant + m1 / length, and fishing, in the form that kernels read."""

    m_constant: float
    m1: float
    f: float
    gear: GearCurves
    lhsampling: bool

    @classmethod
    def of(cls, stock: Stock, fishery: Fishery, convention: str) -> "Hazards":
        """Read `stock` and `fishery`."""
        biology = stock.biology
        m = float(biology.natural_mortality(1))  # a `Stock` has an exponent of 0 or 1
        natural = (0.0, m) if biology.mortality_exponent else (m, 0.0)
        return cls(*natural, float(fishery.f), fishery.gear.curves, convention == "lhsampling")


@kernel
def _hatch(fish: Stream, growth: Growth) -> tuple[float, float, float]:
    """A fish's length at age 0, and its L∞ and K as ratios to the means."""
    z_linf, z_l0 = normal_pair(substream(fish, 0))
    k_ratio = 1.0
    if growth.k_cv > 0:
        own = math.sqrt(1.0 - growth.correlation**2) * normal_pair(substream(fish, 1))[0]
        k_ratio = max(1.0 + growth.k_cv * (growth.correlation * z_linf + own), _FLOOR)
    l0 = growth.l0 * max(1.0 + growth.l0_cv * z_l0, _FLOOR)
    return l0, max(1.0 + growth.linf_cv * z_linf, _FLOOR), k_ratio


@kernel
def _grow(length: float, age: int, linf_ratio: float, k_ratio: float, growth: Growth) -> float:
    """Next year's length. Unlike equations 1.1 and 1.2, this form also holds if L0 > L∞."""
    linf = growth.linf[age] * linf_ratio
    decay = growth.decay[age] if k_ratio == 1.0 else math.exp(-growth.k[age] * k_ratio)
    return linf - (linf - length) * decay


@kernel
def _fate(draw: float, length: float, last_length: float, hazards: Hazards) -> int:
    """What a uniform `draw` means for a fish this year (equations 1.9 to 1.13)."""
    m = hazards.m_constant + hazards.m1 / length
    # Z(1 − Z/2) ≤ 1 − exp(−Z) ≤ Z decides most draws without the cost of erfc and exp.
    most = m + hazards.f
    if draw >= most:
        return _SURVIVES
    if draw < m * (1.0 - most / 2):
        return _DIES
    f = hazards.f * selectivity_at(last_length if hazards.lhsampling else length, hazards.gear)
    deaths_per_rate = (1.0 - math.exp(-m - f)) / (m + f)
    dies, caught = m * deaths_per_rate, f * deaths_per_rate
    if hazards.lhsampling:
        caught *= 1.0 - dies  # only the survivors of a first draw face the second
    return _DIES if draw < dies else _CAUGHT if draw < dies + caught else _SURVIVES


@kernel
def _possible_survivors(
    cohort: Stream, recruits: int, final_age: int, growth: Growth, hazards: Hazards
) -> NDArray[np.uint64]:
    """The streams of the recruits that may live to `final_age`.

    The largest possible fish has the lowest M, so a draw that would kill it kills any fish. That
    removes most recruits without growing them, in loops that have no branch to mispredict.
    """
    streams, count = np.empty(recruits, np.uint64), recruits
    for recruit in range(recruits):
        streams[recruit] = substream(cohort, recruit)
    giant = growth.l0 * (1.0 + _GIANT * growth.l0_cv)
    linf_ratio, k_ratio = 1.0 + _GIANT * growth.linf_cv, 1.0 + _GIANT * growth.k_cv
    for age in range(final_age + 1):
        m = hazards.m_constant + hazards.m1 / giant
        dies = -m * math.expm1(-m - hazards.f) / (m + hazards.f)
        left = np.uint64(0)
        for fish in streams[:count]:
            streams[left] = fish
            left += np.uint64(not uniform(fish, 2 + age) < dies)
        count = int(np.int64(left))
        giant = max(giant, _grow(giant, age, linf_ratio, k_ratio, growth))
    return streams[:count]


@kernel
def follow_cohort(
    stream: Stream, recruits: int, final_age: int, growth: Growth, hazards: Hazards
) -> tuple[Floats, Flags]:
    """Lengths of the fish that are caught at `final_age` or outlive it, and which were caught."""
    candidates = _possible_survivors(
        substream(stream, final_age), recruits, final_age, growth, hazards
    )
    lengths, caught = np.empty(candidates.size), np.empty(candidates.size, np.bool_)
    kept = 0
    for fish in candidates:
        length, linf_ratio, k_ratio = _hatch(fish, growth)
        last_length, fate = 0.0, _SURVIVES
        for age in range(final_age + 1):
            fate = _fate(uniform(fish, 2 + age), length, last_length, hazards)
            if age == final_age and fate != _DIES:
                lengths[kept], caught[kept] = length, fate == _CAUGHT
                kept += 1
            if fate != _SURVIVES:
                break
            last_length, length = length, _grow(length, age, linf_ratio, k_ratio, growth)
    return lengths[:kept].copy(), caught[:kept].copy()


@kernel
def _moment(draw: float, length: float, hazards: Hazards) -> float:
    """How far through its last step a fish dies, from a uniform `draw`."""
    z = hazards.m_constant + hazards.m1 / length + hazards.f * selectivity_at(length, hazards.gear)
    return -math.log1p(draw * math.expm1(-z)) / z


@kernel
def follow_in_steps(
    cohort: Stream,
    recruits: int,
    steps: int,
    since: int,
    growth: Growth,
    hazards: Hazards,
    f: Floats,
) -> tuple[Floats, Floats]:
    """A cohort's catch from the age `since`, and its fish at that age, as rows of age and length.

    Every rate is per step, and `growth` and `f` have a value for each step of the cohort's life.
    With one step a year the rules are those of `follow_cohort`. With more, a fish is measured as it
    is caught, and is in the population if it is alive on a day of the year that is drawn for it.
    """
    found, counts = np.empty((2, recruits, 2)), np.zeros(2, np.int64)
    all_year, first = steps > 1, since * steps
    for recruit in range(recruits):
        fish = substream(cohort, recruit)
        length, linf_ratio, k_ratio = _hatch(fish, growth)
        keeps_length = length < growth.linf[0] * linf_ratio  # or it shrinks, as in `_grow`
        last_length, census = 0.0, first + steps * uniform(fish, 2 + f.size)
        for step in range(f.size):
            grown = _grow(length, step, linf_ratio, k_ratio, growth)
            grown = max(grown, length) if keeps_length else grown
            now = Hazards(hazards.m_constant, hazards.m1, f[step], hazards.gear, hazards.lhsampling)
            at_risk = (length + grown) / 2 if all_year else length
            fate = _fate(uniform(fish, 2 + step), at_risk, last_length, now)
            if step >= first:
                lives, ends, seen = fate == _SURVIVES, 0.0, 0.0
                counted = lives and step == first
                if all_year:
                    ends = 1.0 if lives else _moment(uniform(fish, 3 + f.size), at_risk, now)
                    seen = census - step
                    counted = 0 <= seen < ends
                for table, (wanted, part) in enumerate(((fate == _CAUGHT, ends), (counted, seen))):
                    if wanted:
                        k = growth.k[step] * k_ratio
                        share = math.expm1(-k * part) / math.expm1(-k)
                        found[table, counts[table], 0] = (step + part) / steps
                        found[table, counts[table], 1] = length + (grown - length) * share
                        counts[table] += 1
            if fate != _SURVIVES:
                break
            last_length, length = length, grown
    return found[0, : counts[0]].T.copy(), found[1, : counts[1]].T.copy()


@kernel
def grow_without_deaths(stream: Stream, count: int, growth: Growth) -> Floats:
    """Lengths of `count` fish (rows) at every age (columns)."""
    lengths = np.empty((count, growth.linf.size))
    for recruit in range(count):
        length, linf_ratio, k_ratio = _hatch(substream(stream, recruit), growth)
        for age in range(growth.linf.size):
            lengths[recruit, age] = length
            length = _grow(length, age, linf_ratio, k_ratio, growth)
    return lengths
