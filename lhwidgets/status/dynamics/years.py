"""The year's step, which the fit, the reference points, the projections and the self-test share.

`numbers` are the fish of each whole age and lane as a year starts. `mean` numbers are those of each
cell, summed over the time that is spent in it. All fish are born as the year starts.
"""

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.fast_exp import fast_exp
from lhwidgets.core.jit import kernel
from lhwidgets.status.dynamics.cells import EGGS, GROUPS, NATURAL, SHARES, WEIGHT, Steps

# The rows of a work array: each cell's span, its rate of fishing, and what follows from those.
_SPAN, _FISHING, _SURVIVAL, _DWELL = range(4)
_TRACE = 1e-100  # keeps numbers from becoming subnormal, which is slow


@kernel
def _work(steps: Steps, cells: int) -> Floats:
    work, lanes = np.empty((4, cells)), cells // steps.span.size
    for c in range(cells):
        work[_SPAN, c] = steps.span[c // lanes]
    return work


@kernel
def _fish(natural: Floats, selectivity: Floats, f: Floats, work: Floats) -> None:
    """Set each cell's survival, and the time that a fish dwells in it, under each gear's `f`."""
    span, fishing, survival, dwell = work[_SPAN], work[_FISHING], work[_SURVIVAL], work[_DWELL]
    for c in range(natural.size):
        fishing[c] = 0.0
    for gear in range(f.size):
        rate, own = f[gear], selectivity[gear]
        if rate > 0:
            for c in range(natural.size):
                fishing[c] += rate * own[c]
    for c in range(natural.size):
        total = natural[c] + fishing[c]
        survival[c] = fast_exp(-total * span[c])
        dwell[c] = (1 - survival[c]) / total


@kernel
def _step(numbers: Floats, recruits: float, work: Floats, steps: Steps, mean: Floats) -> None:
    """Add `recruits`, write the year's `mean` numbers, and leave `numbers` a year older."""
    oldest, lanes = numbers.shape[0] - 1, np.uint64(numbers.shape[1])
    survival, dwell = work[_SURVIVAL], work[_DWELL]
    for lane in range(numbers.shape[1]):
        numbers[0, lane] = recruits * SHARES[lane % GROUPS]
    for age in range(oldest, -1, -1):
        for j in range(steps.starts[age], steps.starts[age + 1]):
            first = np.uint64(j) * lanes  # unsigned, so that the loop vectorises
            for lane in range(lanes):
                mean[first + lane] = numbers[age, lane] * dwell[first + lane]
                numbers[age, lane] = numbers[age, lane] * survival[first + lane] + _TRACE
        if age < oldest:
            kept = 1.0 if age == oldest - 1 else 0.0
            for lane in range(lanes):
                numbers[age + 1, lane] = kept * numbers[age + 1, lane] + numbers[age, lane]


@kernel
def _equilibrium(work: Floats, steps: Steps, numbers: Floats) -> None:
    """Set the `numbers` that one recruit a year leaves."""
    oldest, lanes, survival = numbers.shape[0] - 1, numbers.shape[1], work[_SURVIVAL]
    for lane in range(lanes):
        alive = SHARES[lane % GROUPS]
        for age in range(oldest):
            numbers[age, lane] = alive
            for j in range(steps.starts[age], steps.starts[age + 1]):
                alive = alive * survival[j * lanes + lane] + _TRACE
        numbers[oldest, lane] = alive / (1 - survival[survival.size - lanes + lane])


@kernel
def _new_numbers(steps: Steps, cells: int) -> Floats:
    return np.empty((steps.starts.size - 1, cells // steps.span.size))


@kernel
def through_the_years(
    natural: Floats, selectivity: Floats, f: Floats, recruits: Floats, steps: Steps
) -> tuple[Floats, Floats]:
    """The `mean` numbers in each year of `f`, and the `numbers` that the last one leaves.

    The first year's F has held for ever. `recruits` are the sizes of the year classes, from the
    oldest that is not yet in the plus group in that year. Earlier ones have a size of 1.
    """
    work, numbers = _work(steps, natural.size), _new_numbers(steps, natural.size)
    mean, born = np.empty((len(f), natural.size)), len(numbers) - 2
    for year in range(len(f)):
        _fish(natural, selectivity, f[year], work)
        if year == 0:
            _equilibrium(work, steps, numbers)
            for age in range(born + 1):
                for lane in range(numbers.shape[1]):
                    numbers[age, lane] *= recruits[born - age]
        _step(numbers, recruits[born + year], work, steps, mean[year])
    return mean, numbers


@kernel
def per_recruit(cells: Floats, killed: Floats, landed: Floats, f: Floats, steps: Steps) -> Floats:
    """By stock and by row of its `f`: the eggs, the yield and the biomass of a recruit.

    `killed` and `landed` are the shares of each gear's F that kill and that land each cell's fish.
    """
    size = cells.shape[2]
    work, numbers, mean = _work(steps, size), _new_numbers(steps, size), np.empty(size)
    found, mass = np.zeros((f.shape[0], f.shape[1], 3)), np.empty(size)
    for stock in range(f.shape[0]):
        for row in range(f.shape[1]):
            _fish(cells[stock, NATURAL], killed[stock], f[stock, row], work)
            _equilibrium(work, steps, numbers)
            _step(numbers, 1.0, work, steps, mean)
            for c in range(size):
                mass[c] = mean[c] * cells[stock, WEIGHT, c]
            found[stock, row, 0] = np.dot(mean, cells[stock, EGGS])
            for gear in range(f.shape[2]):
                found[stock, row, 1] += f[stock, row, gear] * np.dot(mass, landed[stock, gear])
            found[stock, row, 2] = np.dot(mean, cells[stock, WEIGHT])
    return found


@kernel
def one_year(
    numbers: Floats,
    recruits: Floats,
    cells: Floats,
    killed: Floats,
    landed: Floats,
    f: Floats,
    quota: Floats,
    steps: Steps,
) -> Floats:
    """Move each stock's `numbers` on by a year, and give its eggs, its catch and its F.

    Each has one gear, and `landed` is in the catch's unit. A stock with a `quota` is fished at the
    F that takes it. The search for that starts from `f[stock, 0]`, and stops at `f[stock, 1]`.
    """
    size = cells.shape[2]
    work, trial, mean = _work(steps, size), _new_numbers(steps, size), np.empty(size)
    found, rate = np.empty((len(numbers), 3)), np.empty(1)
    for stock in range(len(numbers)):
        rate[0], last_rate, last_cost = f[stock, 0], 0.0, 0.0
        for attempt in range(12):
            for age in range(len(trial)):
                for lane in range(trial.shape[1]):
                    trial[age, lane] = numbers[stock, age, lane]
            _fish(cells[stock, NATURAL], killed[stock], rate, work)
            _step(trial, recruits[stock], work, steps, mean)
            cost = 1 / np.dot(mean, landed[stock])  # F for a unit of catch, nearly linear in F
            missed = abs(rate[0] / cost - quota[stock]) > 1e-3 * quota[stock]
            stuck = rate[0] >= f[stock, 1] and rate[0] / cost < quota[stock]
            if not missed or stuck or attempt == 11:
                break
            slope = (cost - last_cost) / (rate[0] - last_rate) if attempt else 0.4 * cost
            last_rate, last_cost = rate[0], cost
            wanted = quota[stock] * (cost - slope * rate[0]) / max(1 - quota[stock] * slope, 1e-9)
            rate[0] = min(wanted if wanted >= 0 else quota[stock] * cost, f[stock, 1])
        for age in range(len(trial)):
            for lane in range(trial.shape[1]):
                numbers[stock, age, lane] = trial[age, lane]
        found[stock, 0] = np.dot(mean, cells[stock, EGGS])
        found[stock, 1], found[stock, 2] = rate[0] / cost, rate[0]
    return found
