"""Kernels for the replicates of a sampling study: draw a sample, fit it, measure its spread."""

import math

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, substream
from lhwidgets.growth.profile import FITTED, fit_profile
from lhwidgets.sampling.draw import draw
from lhwidgets.sampling.plan import Plan

COLUMNS = ("linf", "k", "l0", "t0", "cv_young", "cv_old")


@kernel
def _sd(count: float, total: float, squares: float) -> float:
    return math.sqrt(max(squares - total * total / count, 0.0) / (count - 1))


@kernel
def _cv(
    counts: Floats, sums: Floats, squares: Floats, first: int, stop: int, fitted_length: float
) -> float:
    """The CV of length among the fish aged from `first` up to `stop`.

    With fewer than two such fish, the SD at age `first` is read from a straight line of SD on
    age, and divided by `fitted_length`. The result is NaN if either is not positive.
    """
    count = total = total_squares = 0.0
    for age in range(first, stop):
        count, total = count + counts[age], total + sums[age]
        total_squares += squares[age]
    if count >= 2:
        return _sd(count, total, total_squares) * count / total
    points = sx = sy = sxx = sxy = 0.0
    for age in range(counts.size):
        if counts[age] >= 2:
            sd = _sd(counts[age], sums[age], squares[age])
            points, sx, sy = points + 1, sx + age, sy + sd
            sxx, sxy = sxx + age * age, sxy + age * sd
    slope = (points * sxy - sx * sy) / (points * sxx - sx * sx)
    sd = (sy + slope * (points * first - sx)) / points
    return sd / fitted_length if points >= 2 and sd > 0 and fitted_length > 0 else np.nan


@kernel
def sample_and_fit(
    stream: Stream,
    plan: Plan,
    t0: float,
    log_k: Floats,
    table: Floats,
    old_age: int,
    start: int,
    stop: int,
) -> Floats:
    """A row of `COLUMNS` for each replicate from `start` up to `stop`; NaN where the fit fails."""
    estimates = np.full((stop - start, 6), np.nan)
    taken, picks = np.zeros(plan.ages.size, np.bool_), np.empty(plan.n, np.int64)
    ages = np.arange(float(len(table)))
    counts, sums, squares = np.empty_like(ages), np.empty_like(ages), np.empty_like(ages)
    for replicate in range(start, stop):
        draw(substream(stream, replicate), plan, taken, picks)
        counts[:], sums[:], squares[:] = 0.0, 0.0, 0.0
        for fish in picks:
            age, length = plan.ages[np.uint64(fish)], plan.lengths[np.uint64(fish)]
            counts[age] += 1.0
            sums[age] += length
            squares[age] += length * length
        status, linf, k, fitted_t0 = fit_profile(ages, counts, sums, t0, log_k, table)
        if status == FITTED:
            l0 = linf * (1.0 - math.exp(k * fitted_t0))
            old_length = linf * (1.0 - math.exp(-k * (old_age - fitted_t0)))
            row = estimates[replicate - start]
            row[0], row[1], row[2], row[3] = linf, k, l0, fitted_t0
            row[4] = _cv(counts, sums, squares, 0, 1, l0)
            row[5] = _cv(counts, sums, squares, old_age, ages.size, old_length)
    return estimates
