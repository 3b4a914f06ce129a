"""Kernels for the least-squares von Bertalanffy fit, which needs no starting values.

At a fixed K the curve is a straight line in x = 1 − exp(−K (age − origin)), so least squares is a
search over K alone: a coarse scan, then a secant search on the derivative. The fish enter as a
count and a sum of lengths at each distinct age. A `t0` of NaN means that t0 is estimated.
"""

import math

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.jit import kernel

FITTED, TOO_FEW_AGES, K_TO_ZERO, K_TO_INFINITY, SHRINKING = range(5)

_SCAN_POINTS = 32
_LOG_K_TOLERANCE = 1e-8
_ROUNDING = 1e-12


def scan_table(ages: Floats, t0: float) -> tuple[Floats, Floats]:
    """The values of ln K to scan, and x at each age (rows) for each of them (columns).

    `ages` are distinct and sorted. The table serves every sample drawn from those ages.
    """
    elapsed = ages - (ages[0] if math.isnan(t0) else t0)
    spans = np.abs(elapsed[elapsed != 0])
    shortest, longest = (spans.min(), spans.max()) if spans.size else (1.0, 1.0)
    log_k = np.linspace(math.log(1e-4 / longest), math.log(15 / shortest), _SCAN_POINTS)
    exponent = np.minimum(-np.outer(elapsed, np.exp(log_k)), 300)
    table = -np.expm1(exponent)
    if math.isnan(t0):
        # The intercept absorbs the 1. Leaving it out at high K keeps the digits that tell old
        # ages apart, which is all that a sample with no young fish has.
        fast = np.exp(log_k) * longest > 1
        table[:, fast] = -np.exp(exponent[:, fast])
    return log_k, table


@kernel
def _scan(counts: Floats, sums: Floats, table: Floats, centre: float, share: float) -> Floats:
    """The sum of squares that the curve explains at each K of the scan."""
    sx, sxx, sxy = 0, 1, 2  # rows of one array, which the compiler knows not to overlap
    totals = np.zeros((3, _SCAN_POINTS))
    for age in range(counts.size):
        count = counts[age]
        if count > 0:
            excess = sums[age] - count * centre
            for point in range(_SCAN_POINTS):
                x = table[age, point]
                totals[sx, point] += count * x
                totals[sxx, point] += count * x * x
                totals[sxy, point] += excess * x
    for point in range(_SCAN_POINTS):
        spread = totals[sxx, point] - share * totals[sx, point] ** 2
        totals[sxy, point] = totals[sxy, point] ** 2 / spread if spread > 1e-200 else 0.0
    return totals[sxy]


@kernel
def _regress(
    ages: Floats, counts: Floats, sums: Floats, origin: float, centre: float, share: float, k: float
) -> tuple[float, float, float, float]:
    """The line at one K: base, rise, the explained sum of squares and its gradient in ln K."""
    sx = sxx = sxy = sd = sxd = sdy = 0.0  # d is the derivative of x with respect to K
    x, previous, gap, step = 0.0, origin, 0.0, 0.0
    for index in range(ages.size):
        age, count = ages[index], counts[index]
        if age - previous != gap:  # whole ages are evenly spaced, so one exp serves them all
            gap = age - previous
            step = -math.expm1(-k * gap)
        x, previous = x * (1.0 - step) + step, age
        d = (age - origin) * (1.0 - x)
        excess = sums[index] - count * centre
        sx += count * x
        sxx += count * x * x
        sxy += excess * x
        sd += count * d
        sxd += count * x * d
        sdy += excess * d
    rise = sxy / (sxx - share * sx * sx)
    gradient = 2.0 * k * rise * (sdy - rise * (sxd - share * sx * sd))
    return centre - rise * share * sx, rise, rise * sxy, gradient


@kernel
def fit_profile(
    ages: Floats, counts: Floats, sums: Floats, t0: float, log_k: Floats, table: Floats
) -> tuple[int, float, float, float]:
    """Return a status, L∞, K and t0. The parameters are NaN unless the status is FITTED."""
    free = math.isnan(t0)
    first, last, distinct, fish, total = -1, -1, 0, 0.0, 0.0
    for index in range(ages.size):
        if counts[index] > 0 and ages[index] != t0:
            first = index if first < 0 else first
            last, distinct = index, distinct + 1
            fish, total = fish + counts[index], total + sums[index]
    if distinct < (3 if free else 2):
        return TOO_FEW_AGES, np.nan, np.nan, np.nan

    # A free fit regresses about the means, and a fixed t0 regresses through the origin.
    origin, centre, share = (ages[first], total / fish, 1.0 / fish) if free else (t0, 0.0, 0.0)
    scan = _scan(counts, sums, table, centre, share)
    best = np.argmax(scan)
    if best == 0 or best == _SCAN_POINTS - 1:
        return K_TO_ZERO if best == 0 else K_TO_INFINITY, np.nan, np.nan, np.nan

    low, high = log_k[best - 1], log_k[best + 1]
    spacing = (high - low) / 2
    hessian = (scan[best - 1] - 2 * scan[best] + scan[best + 1]) / spacing**2
    target = log_k[best] - (scan[best + 1] - scan[best - 1]) / (2 * spacing * hessian)
    ages, counts, sums = ages[first : last + 1], counts[first : last + 1], sums[first : last + 1]
    here = gradient = k = base = rise = explained = 0.0
    for attempt in range(100):
        before, gradient_before = here, gradient
        here = target if low < target < high else (low + high) / 2
        k = math.exp(here)
        base, rise, explained, gradient = _regress(ages, counts, sums, origin, centre, share, k)
        low, high = (here, high) if gradient > 0 else (low, here)
        if attempt > 0:
            hessian = (gradient - gradient_before) / (here - before)
        target = here - gradient / hessian
        if min(abs(target - here), high - low) < _LOG_K_TOLERANCE:
            break

    # As K grows the curve becomes a step. A finite optimum has to do better than that.
    if free:
        step = (sums[0] - counts[0] * centre) ** 2 * fish / (counts[0] * (fish - counts[0]))
    else:
        step = total**2 / fish if ages[0] > t0 else 0.0
    if not explained > step * (1 + _ROUNDING):
        return K_TO_INFINITY, np.nan, np.nan, np.nan
    linf = base + rise
    if rise <= 0 or linf <= 0:
        return SHRINKING, np.nan, np.nan, np.nan
    return FITTED, linf, k, origin + math.log(rise / linf) / k
