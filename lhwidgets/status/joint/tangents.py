"""The exact derivatives of a stock's numbers by each year's log F and each log year class.

A cohort is in proportion to its year class, and falls by the fishing hazard of each year that it
has lived through. So only the plus group's derivatives need to be carried from year to year. They
are kept for a window of years, beyond which no fish survives to matter. That keeps the work in
proportion to the number of years.

The first year's F has no place here, since it also sets the equilibrium that the stock starts in.
"""

from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.status.dynamics.cells import Steps
from lhwidgets.status.joint.tallies import Spread


class Tangents(NamedTuple):
    """Derivatives of the logarithm of numbers. The last of a window is the year before."""

    own_year: Floats  # by year and cell: of its mean numbers, by that year's F
    hazards: Floats  # by cohort, lane and age: of the cohort's later numbers, by the F at that age
    plus_by_f: Floats  # by year, lane and window: of the plus group
    plus_by_cohort: Floats  # likewise, by the cohorts that joined it in those years


@kernel
def tangents_of(
    mean: Floats, natural: Floats, fishing: Floats, scaled: Floats, steps: Steps, window: int
) -> Tangents:
    """From the `mean` numbers and rates of `fishing`, of which the `scaled` part follows log F."""
    years, oldest = len(mean), steps.starts.size - 2
    lanes = natural.size // steps.span.size
    own_year, hazards = np.zeros(mean.shape), np.zeros((oldest - 1 + years, lanes, oldest))
    by_f, by_cohort = np.zeros((years, lanes, window)), np.zeros((years, lanes, window))
    left, lost = np.empty((2, lanes)), np.empty(lanes)
    for year in range(years):
        for age in range(oldest + 1):
            lost[:] = 0
            for j in range(steps.starts[age], steps.starts[age + 1]):
                for lane in range(lanes):
                    c, span = j * lanes + lane, steps.span[j]
                    deaths = (natural[c] + fishing[year, c]) * span
                    hazard = scaled[year, c] * span if year else 0.0
                    own_year[year, c] = -lost[lane] - hazard * _mean_time(deaths)
                    lost[lane] += hazard
                    if age >= oldest - 1:
                        left[oldest - age, lane] = mean[year, c] / span * deaths / np.expm1(deaths)
            if age < oldest:
                for lane in range(lanes):
                    hazards[oldest - 1 + year - age, lane, age] = -lost[lane]
        for lane in range(lanes if year + 1 < years else 0):
            stayed = left[0, lane] / (left[0, lane] + left[1, lane] + 1e-300)
            now, then = by_f[year + 1, lane], by_cohort[year + 1, lane]
            for lag in range(window - 1):
                now[lag] = stayed * by_f[year, lane, lag + 1]
                then[lag] = stayed * by_cohort[year, lane, lag + 1]
            now[-1], then[-1] = -stayed * lost[lane], 1 - stayed
            for age in range(oldest):
                now[window - oldest + age] += (1 - stayed) * hazards[year, lane, age]
    return Tangents(own_year, hazards, by_f, by_cohort)


@kernel
def _mean_time(x: float) -> float:
    """1/x − 1/(eˣ − 1): how far through a step its fish are, on average, if x is its hazard."""
    return (
        0.5 - x * (1 / 12 - x * x * (1 / 720 - x * x / 30240)) if x < 1 else 1 / x - 1 / np.expm1(x)
    )


@kernel
def add_jacobian(
    fish: Floats,
    year: int,
    spread: Spread,
    tangents: Tangents,
    steps: Steps,
    columns: Ints,
    jacobian: Floats,
) -> None:
    """Add the derivatives of a tally of `fish`, which are in proportion to a year's mean numbers.

    Year y's F has the column columns[0] + y, cohort i has columns[1] + i, and there are columns[2].
    """
    oldest, window = steps.starts.size - 2, tangents.plus_by_f.shape[2]
    lanes, now = fish.size // steps.span.size, columns[0] + year
    for age in range(oldest + 1):
        cohort, plus = oldest - 1 + year - age, age == oldest
        lags = max(min(window if plus else age, year - 1), 0)
        joined = min(window, year) if plus else 0
        for lane in range(lanes):
            if plus:
                past = tangents.plus_by_f[year, lane, window - lags :]
            else:
                past = tangents.hazards[cohort, lane, age - lags : age]
            cohorts = tangents.plus_by_cohort[year, lane, window - joined :]
            by_f, by_cohort = np.uint64(now - lags), np.uint64(max(columns[1] + year - joined, 0))
            for j in range(steps.starts[age], steps.starts[age + 1]):
                c = j * lanes + lane
                for i in range(spread.starts[c], spread.starts[c + 1] if fish[c] > 0 else 0):
                    place, found = spread.places[i], fish[c] * spread.shares[i]
                    for lag in range(np.uint64(lags)):
                        jacobian[place, by_f + lag] += found * past[lag]
                    for lag in range(np.uint64(joined)):
                        jacobian[place, by_cohort + lag] += found * cohorts[lag]
                    if year:
                        jacobian[place, now] += found * tangents.own_year[year, c]
                    if not plus:
                        jacobian[place, columns[1] + cohort] += found


@kernel
def totals_jacobian(
    fish: Floats, years: Ints, tangents: Tangents, steps: Steps, columns: Ints
) -> Floats:
    """The derivatives of the sum of each row of `fish`, which belongs to one of the `years`."""
    cells, jacobian = fish.shape[1], np.zeros((len(fish), columns[2]))
    spread = Spread(np.arange(cells + 1), np.zeros(cells, np.int64), np.ones(cells), 1)
    for row in range(len(fish)):
        own = jacobian[row : row + 1]
        add_jacobian(fish[row], years[row], spread, tangents, steps, columns, own)
    return jacobian
