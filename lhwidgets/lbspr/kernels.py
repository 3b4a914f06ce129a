"""Kernels of LB-SPR: a stock in equilibrium, and the search for the fishery that explains a catch.

Time is in units of 1/K. A point of the search is ln(F/M), ln(SL50/L∞) and ln((SL95 − SL50)/L∞).
"""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.fast_exp import fast_exp
from lhwidgets.core.jit import kernel
from lhwidgets.core.newton import Settings, Space, damped_newton
from lhwidgets.maturity.ogive import LOG_19, expit

LOWEST, HIGHEST = np.array([-9.0, -6.0, -9.0]), np.array([9.0, 0.7, 1.5])
_LOG_BETA = math.lgamma(5) + math.lgamma(0.01) - math.lgamma(5.01)
_LEAST_RATE = 1e-7


class Layout(NamedTuple):
    """A stock on a grid. Tables have a row a step of length and a column a group, or an age."""

    linf: float
    mk: float
    middles: Floats
    deaths_at: Floats
    landed: Floats
    killed: Floats
    bin_of: Ints
    eggs: Floats  # of one fish
    # Growth-type groups: the recruits' shares, M/K, and the log of the growth left after a step
    # over that before it. `lasting` is 0 where a group's asymptote lies within the step.
    shares: Floats
    natural: Floats
    log_left: Floats
    lasting: Floats
    # The age-structured model, which has no groups: the chance of each length, and ln(1 − L/L∞).
    chances: Floats
    log_to_grow: Floats
    epsilon: float
    penalty: bool


@kernel
def _selected(length: float, sl50: float, sl95: float) -> float:
    return expit(LOG_19 * (length - sl50) / (sl95 - sl50))


@kernel
def standing(layout: Layout, fm: float, sl50: float, sl95: float) -> Floats:
    """The fish alive per recruit, in each step and each group or age."""
    steps, classes = layout.eggs.shape
    numbers = np.empty((steps, classes))
    if layout.shares.size:
        alive = layout.shares.copy()
        natural, log_left, lasting = layout.natural, layout.log_left, layout.lasting
        for j in range(steps):
            fishing = fm * layout.mk * layout.killed[j] * _selected(layout.deaths_at[j], sl50, sl95)
            for g in range(classes):
                rate = max(natural[j, g] + fishing, _LEAST_RATE)
                left = alive[g] * fast_exp(rate * log_left[j, g]) * lasting[j, g]
                numbers[j, g], alive[g] = (alive[g] - left) / rate, left if left > 1e-30 else 0.0
        return numbers
    exposed, chances, so_far = np.zeros(classes), layout.chances, 0.0
    for j in range(steps):
        killed = layout.killed[j] * _selected(layout.middles[j], sl50, sl95)
        for a in range(classes):
            exposed[a] += chances[j, a] * killed
    for a in range(classes):
        so_far += exposed[a]
        exposed[a] = math.exp(layout.log_to_grow[a] * layout.mk * (1 + fm * so_far / (a + 1)))
    for j in range(steps):
        for a in range(classes):
            numbers[j, a] = exposed[a] * chances[j, a]
    return numbers


@kernel
def _composition(layout: Layout, point: Floats, shares: Floats) -> None:
    """Fill `shares` with the share of the catch in each bin."""
    sl50 = layout.linf * math.exp(point[1])
    sl95 = sl50 + layout.linf * math.exp(point[2])
    numbers, total = standing(layout, math.exp(point[0]), sl50, sl95), 1e-300
    shares[:] = 0.0
    for j in range(len(numbers)):
        caught = 0.0
        for g in range(numbers.shape[1]):
            caught += numbers[j, g]
        caught *= layout.landed[j] * _selected(layout.middles[j], sl50, sl95)
        shares[layout.bin_of[j]] += caught
        total += caught
    for b in range(shares.size):
        shares[b] /= total


@kernel
def nll_at(layout: Layout, counts: Floats, point: Floats, shares: Floats) -> float:
    """The NLL, −Σ O ln((P + ε) / (O/n + ε)), with any penalty. Fills `shares` with P."""
    _composition(layout, point, shares)
    n, epsilon, nll = counts.sum(), layout.epsilon, 0.0
    for b in range(counts.size):
        if counts[b] > 0:
            nll -= counts[b] * math.log((shares[b] + epsilon) / (counts[b] / n + epsilon))
    if not layout.penalty:
        return nll
    near = math.exp(point[1])
    return nll * (1 + (near if near >= 1 else near**4 * (1 - near) ** -0.99 / math.exp(_LOG_BETA)))


@kernel
def _derivatives(
    point: Floats, value: float, shares: Floats, problem: tuple[Layout, Floats]
) -> tuple[Floats, Floats]:
    """The NLL's gradient and Fisher's information, given the NLL at `point` and its shares."""
    layout, counts = problem
    jacobian, gradient, n = np.empty((3, counts.size)), np.zeros(3), counts.sum()
    for i in range(3):
        trial = point.copy()
        trial[i] += 1e-6
        gradient[i] = (nll_at(layout, counts, trial, jacobian[i]) - value) / 1e-6
        for b in range(counts.size):
            jacobian[i, b] = (jacobian[i, b] - shares[b]) / 1e-6
    information = np.zeros((3, 3))
    for b in range(counts.size):
        for i in range(3):
            for j in range(3):
                information[i, j] += n * jacobian[i, b] * jacobian[j, b] / (shares[b] + 1e-9)
    return gradient, information


@kernel
def _objective(point: Floats, problem: tuple[Layout, Floats]) -> tuple[float, Floats]:
    layout, counts = problem
    shares = np.empty(counts.size)
    return nll_at(layout, counts, point, shares), shares


@kernel
def descend(layout: Layout, counts: Floats, starts: Floats) -> tuple[Floats, float]:
    """From the best of `starts`, the best point by damped Fisher scoring, and its NLL.

    The NLL is NaN if the search did not settle.
    """
    problem, n, best, least = (layout, counts), counts.sum(), starts[0], np.inf
    for row in range(len(starts)):
        value, _ = _objective(starts[row], problem)
        if value < least:
            best, least = starts[row], value
    space = Space(np.full(3, True), LOWEST.copy(), HIGHEST.copy(), np.array([1.0, 0.25, 1.0]))
    settings = Settings(1e-10 * n, 1e-11 * n, 1e-3 * n, 1e-10 * n, 400)
    found = damped_newton(_objective, _derivatives, problem, best, space, settings)
    # The gradient is a finite difference, so the search may stall at the optimum itself.
    return found.x, found.value if found.converged or found.stalled else np.nan


@kernel
def hessian_of(layout: Layout, counts: Floats, point: Floats) -> Floats:
    """The Hessian of the NLL, by central differences."""
    h, shares, matrix = 1e-3, np.empty(counts.size), np.zeros((3, 3))
    centre = nll_at(layout, counts, point, shares)  # each term of the diagonal needs it twice
    for i in range(3):
        for j in range(i + 1):
            for first, second in ((h, h), (h, -h), (-h, h), (-h, -h)):
                trial = point.copy()
                trial[i] += first
                trial[j] += second
                unmoved = i == j and first != second
                value = centre if unmoved else nll_at(layout, counts, trial, shares)
                matrix[i, j] += value / (4 * first * second)
            matrix[j, i] = matrix[i, j]
    return matrix
