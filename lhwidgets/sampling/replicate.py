"""Kernels for the replicates of a sampling study: draw a sample, fit it, measure its spread."""

import math

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, substream, uniform
from lhwidgets.growth.conditional import REACH, STEPS, first_guess, fit_with_year_classes
from lhwidgets.growth.profile import FITTED, SHRINKING, TOO_FEW_AGES, fit_profile
from lhwidgets.sampling.draw import draw, new_marks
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
def read_ages(stream: Stream, plan: Plan, picks: Ints, misreading: Floats, ages: Floats) -> None:
    """Fill `ages` with the age read for each pick. A row of `misreading` is cumulative chances."""
    own = substream(stream, 3)
    for pick in range(picks.size):
        age = np.int64(plan.ages[picks[pick]])
        ages[pick] = np.searchsorted(misreading[age, :-1], uniform(own, pick), side="right")


@kernel
def tally(plan: Plan, picks: Ints, totals: Floats) -> None:
    """Fill `totals` with the count, sum and sum of squares of the picks' lengths at each age."""
    ages, lengths = plan.ages, plan.lengths
    counts, sums, squares = totals[0], totals[1], totals[2]
    counts[:], sums[:], squares[:] = 0.0, 0.0, 0.0

    def add(fish: np.uint64) -> None:
        age, length = ages[fish], lengths[fish]
        counts[age] += 1.0
        sums[age] += length
        squares[age] += length * length

    # Neighbours are often of one age, and would queue for its totals. Take the halves in turn.
    half = picks.size // 2
    shorter, longer = picks[:half], picks[half:]
    for pick in range(half):
        add(np.uint64(shorter[pick]))
        add(np.uint64(longer[pick]))
    if picks.size % 2:
        add(np.uint64(picks[-1]))


@kernel
def sample_and_tally(stream: Stream, plan: Plan, ages: int, start: int, stop: int) -> Floats:
    """The `totals` of each replicate from `start` up to `stop`."""
    totals = np.empty((stop - start, 3, ages))
    marks, picks = new_marks(plan), np.empty(plan.n, np.int64)
    for replicate in range(start, stop):
        draw(substream(stream, replicate), plan, marks, picks)
        tally(plan, picks, totals[replicate - start])
    return totals


@kernel
def _describe(totals: Floats, old_age: int, linf: float, k: float, t0: float, row: Floats) -> None:
    """Fill a row of `COLUMNS`, from the `totals` of `tally` and the fitted curve."""
    l0, old_length = linf * (1.0 - math.exp(k * t0)), linf * (1.0 - math.exp(-k * (old_age - t0)))
    counts, sums, squares = totals[0], totals[1], totals[2]
    row[0], row[1], row[2], row[3] = linf, k, l0, t0
    row[4] = _cv(counts, sums, squares, 0, 1, l0)
    row[5] = _cv(counts, sums, squares, old_age, counts.size, old_length)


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
    marks, picks = new_marks(plan), np.empty(plan.n, np.int64)
    ages, totals = np.arange(float(len(table))), np.empty((3, len(table)))
    counts, sums = totals[0], totals[1]
    for replicate in range(start, stop):
        draw(substream(stream, replicate), plan, marks, picks)
        tally(plan, picks, totals)
        status, linf, k, fitted_t0 = fit_profile(ages, counts, sums, t0, log_k, table)
        if status == FITTED:
            _describe(totals, old_age, linf, k, fitted_t0, estimates[replicate - start])
    return estimates


@kernel
def _weights(plan: Plan, picks: Ints) -> Floats:
    """(Fish caught) / (fish aged) in each pick's bin, and at least 1."""
    count = plan.quotas.size
    bins, aged, weights = np.empty(picks.size, np.int64), np.zeros(count), np.empty(picks.size)
    for pick in range(picks.size):
        bins[pick] = (np.searchsorted(plan.starts, picks[pick], side="right") - 1) % count
        aged[bins[pick]] += 1
    for pick, b in enumerate(bins):
        weights[pick] = max((plan.starts[b + 1] - plan.starts[b]) / aged[b], 1.0)
    return weights


@kernel
def sample_misread_and_correct(
    misreading: Floats,
    reweight: bool,
    given_length: bool,
    stream: Stream,
    plan: Plan,
    t0: float,
    log_k: Floats,
    table: Floats,
    old_age: int,
    start: int,
    stop: int,
) -> Floats:
    """As `sample_and_fit`, with ageing error or a corrected fit. It is several times slower."""
    estimates = np.full((stop - start, 6), np.nan)
    marks, picks = new_marks(plan), np.empty(plan.n, np.int64)
    ages, age = np.arange(float(len(table))), np.empty(plan.n)
    for replicate in range(start, stop):
        draw(substream(stream, replicate), plan, marks, picks)
        read_ages(substream(stream, replicate), plan, picks, misreading, age)
        length = plan.lengths[picks]
        weights = _weights(plan, picks) if reweight else np.ones(plan.n)
        totals, counts, sums = np.zeros((3, ages.size)), np.zeros(ages.size), np.zeros(ages.size)
        for fish in range(plan.n):
            a = int(age[fish])
            for power in range(3):
                totals[power, a] += length[fish] ** power
            counts[a] += weights[fish]
            sums[a] += weights[fish] * length[fish]
        status, linf, k, fitted_t0 = fit_profile(ages, counts, sums, t0, log_k, table)
        if given_length and status != TOO_FEW_AGES and status != SHRINKING:
            scale, free = length.mean(), math.isnan(t0)
            guess = t0 if not free else fitted_t0 if status == FITTED else age.min() - 1
            point = first_guess(age, length / scale, linf / scale, k, guess)
            grid = np.arange(REACH * age.max() + 1)
            steps = STEPS if plan.all_year else 1
            point = fit_with_year_classes(point, age, length / scale, grid, free, steps)[0]
            linf, k, fitted_t0 = point[0] * scale, math.exp(point[1]), point[2]
        if not math.isnan(k):
            _describe(totals, old_age, linf, k, fitted_t0, estimates[replicate - start])
    return estimates
