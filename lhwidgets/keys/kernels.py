"""Kernels for a replicate of the key study: catch, measure, age some, assign the rest, estimate.

Ages here count from 0 for a fish of age 1, so that they index the arrays.
"""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, below, normal_pair, substream, uniform
from lhwidgets.growth.profile import fit_profile
from lhwidgets.population.cohorts import project

COLUMNS = ("linf", "k", "t0", "z", "intercept", "aged")
_GUIDES = 128
#: A length is at least this share of the mean for its age, so that it is never negative.
_SHORTEST = 0.01


class KeyPlan(NamedTuple):
    """A life history and a design, as the kernels take them."""

    vulnerability: Floats
    m: float
    f: float
    sigma_recruitment: float
    sigma_f: float
    mean_lengths: Floats
    cv_length: float
    maturity_age: int
    n: int
    per_bin: int
    bin_width: float
    bins: int
    readings: Floats  # the error matrix, summed along each row
    use_key: bool
    t0: float
    log_k: Floats
    table: Floats


@kernel
def _draw_ages(stream: Stream, catch: Floats, ages: Ints) -> None:
    """Fill `ages` in proportion to `catch`. A guide table starts each search near its end."""
    upper = np.cumsum(catch)
    upper /= upper[-1]
    guides, age = np.empty(_GUIDES, np.int64), 0
    for guide in range(_GUIDES):
        while upper[age] <= guide / _GUIDES:
            age += 1
        guides[guide] = age
    for fish in range(ages.size):
        chance = uniform(stream, fish)
        age = guides[int(chance * _GUIDES)]
        while upper[age] <= chance:
            age += 1
        ages[fish] = age


@kernel
def draw_fish(stream: Stream, plan: KeyPlan) -> tuple[Ints, Floats, Ints, Flags]:
    """Each fish's true age, length, read or assigned age, and whether it was aged."""
    catch = project(
        substream(stream, 0),
        plan.vulnerability,
        plan.m,
        plan.f,
        plan.sigma_recruitment,
        plan.sigma_f,
    )[3]
    true, given = np.empty(plan.n, np.int64), np.empty(plan.n, np.int64)
    lengths, aged = np.empty(plan.n), np.empty(plan.n, np.bool_)
    _draw_ages(substream(stream, 1), catch, true)

    growing, ageing, spare = substream(stream, 2), substream(stream, 3), 0.0
    held, key = np.zeros(plan.bins, np.int64), np.empty((plan.bins, plan.per_bin), np.int16)
    means, readings = plan.mean_lengths, plan.readings
    # The fish come in random order, so the first to reach a bin are a random subsample of it,
    # and its row of the key is complete before any other fish needs it.
    for fish in range(plan.n):
        if fish % 2 == 0:
            deviation, spare = normal_pair(substream(growing, fish))
        else:
            deviation = spare
        lengths[fish] = means[true[fish]] * max(1.0 + plan.cv_length * deviation, _SHORTEST)
        row = min(int(lengths[fish] / plan.bin_width), plan.bins - 1)
        aged[fish] = held[row] < plan.per_bin
        if aged[fish]:
            chance, read = uniform(ageing, fish), 0
            while read < means.size - 1 and readings[true[fish], read] <= chance:
                read += 1
            given[fish] = read
            key[row, held[row]] = read
            held[row] += 1
        else:
            given[fish] = key[row, below(ageing, fish, plan.per_bin)]
    return true, lengths, given, aged


@kernel
def _catch_curve(counts: Floats, first: int) -> tuple[float, float]:
    """Z and the intercept of ln(count) on age, over the ages from index `first` that have fish."""
    points = sx = sy = sxx = sxy = 0.0
    for index in range(first, counts.size):
        if counts[index] > 0:
            x, y = index + 1.0, math.log(counts[index])
            points, sx, sy, sxx, sxy = points + 1, sx + x, sy + y, sxx + x * x, sxy + x * y
    if points < 2:
        return np.nan, np.nan
    slope = (points * sxy - sx * sy) / (points * sxx - sx * sx)
    return -slope, (sy - slope * sx) / points


@kernel
def sample_and_estimate(stream: Stream, plan: KeyPlan, start: int, stop: int) -> Floats:
    """A row of `COLUMNS` for each replicate from `start` up to `stop`; NaN where a fit fails."""
    estimates = np.empty((stop - start, 6))
    ages = np.arange(1.0, plan.mean_lengths.size + 1)
    for replicate in range(start, stop):
        _, lengths, given, aged = draw_fish(substream(stream, replicate), plan)
        counts, sums, read = np.zeros(ages.size), np.zeros(ages.size), 0
        for fish in range(plan.n):
            read += aged[fish]
            if plan.use_key or aged[fish]:
                counts[given[fish]] += 1.0
                sums[given[fish]] += lengths[fish]
        row = estimates[replicate - start]
        _, row[0], row[1], row[2] = fit_profile(ages, counts, sums, plan.t0, plan.log_k, plan.table)
        row[3], row[4] = _catch_curve(counts, plan.maturity_age)
        row[5] = read
    return estimates
