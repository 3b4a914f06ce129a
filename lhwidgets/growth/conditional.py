"""Kernels for the fit of age given length, which no choosing of fish by length can bias.

It maximises Σ ln P(age | length), where P ∝ exp(−Z age) × Normal(length; mean, SD). The mean is
the von Bertalanffy curve, and SD² = s∞² (1 − exp(−K age))² + s₀² exp(−2 K age). A point of the
search is L∞, ln K, t0, Z, ln s∞ and ln s₀, with lengths in units of their mean.
"""

import math

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.linear import newton_step

SIZE = 6
#: Ages count as possible up to this many times the oldest one seen. Ruling them out biases K.
REACH = 2

_LEAST_VARIANCE = 1e-6  # or the likelihood of a few fish has no upper bound
_NEGLIGIBLE = -18.0
_MOST_STEPS = 200
_LONGEST_STEP = 1.0


@kernel
def _terms(age: float, point: Floats, row: Floats) -> None:
    """Fill `row`: the mean, 1 / SD, −Z age − ln SD, three slopes of the mean and three of ln SD."""
    linf, k, t0, z = point[0], math.exp(point[1]), point[2], point[3]
    left, fading = math.exp(-k * (age - t0)), math.exp(-k * age)
    late, early = math.exp(2 * point[4]), math.exp(2 * point[5])
    variance = late * (1 - fading) ** 2 + early * fading**2 + _LEAST_VARIANCE
    row[0], row[1], row[2] = linf * (1 - left), variance**-0.5, -z * age - math.log(variance) / 2
    row[3], row[4], row[5] = 1 - left, linf * k * (age - t0) * left, -linf * k * left
    row[6] = k * age * fading * (late * (1 - fading) - early * fading) / variance
    row[7], row[8] = late * (1 - fading) ** 2 / variance, early * fading**2 / variance


@kernel
def _slopes(age: float, length: float, row: Floats, slopes: Floats) -> None:
    """Fill `slopes` with the gradient of the joint log density of one age and length."""
    deviation = (length - row[0]) * row[1]
    by_mean, by_sd = deviation * row[1], deviation**2 - 1
    slopes[0], slopes[1] = by_mean * row[3], by_mean * row[4] + by_sd * row[6]
    slopes[2], slopes[3], slopes[4], slopes[5] = (
        by_mean * row[5],
        -age,
        by_sd * row[7],
        by_sd * row[8],
    )


@kernel
def evaluate(
    point: Floats, age: Floats, length: Floats, grid: Floats
) -> tuple[float, Floats, Floats]:
    """The log-likelihood, its gradient and Fisher's information. `grid` is every possible age."""
    table, own, logs = np.empty((grid.size, 9)), np.empty(9), np.empty(grid.size)
    for a in range(grid.size):
        _terms(grid[a], point, table[a])
    loglik, gradient, information = 0.0, np.zeros(SIZE), np.zeros((SIZE, SIZE))
    slopes, mean, products = np.empty(SIZE), np.empty(SIZE), np.empty((SIZE, SIZE))
    for fish in range(age.size):
        top, total = -np.inf, 0.0
        for a in range(grid.size):
            logs[a] = table[a, 2] - ((length[fish] - table[a, 0]) * table[a, 1]) ** 2 / 2
            top = max(top, logs[a])
        mean[:], products[:] = 0.0, 0.0
        for a in range(grid.size):
            if logs[a] - top > _NEGLIGIBLE:
                chance = math.exp(logs[a] - top)
                total += chance
                _slopes(grid[a], length[fish], table[a], slopes)
                for i in range(SIZE):
                    mean[i] += chance * slopes[i]
                    for j in range(SIZE):
                        products[i, j] += chance * slopes[i] * slopes[j]
        if fish == 0 or age[fish] != age[fish - 1]:
            _terms(age[fish], point, own)
        _slopes(age[fish], length[fish], own, slopes)
        loglik += own[2] - ((length[fish] - own[0]) * own[1]) ** 2 / 2 - top - math.log(total)
        for i in range(SIZE):
            gradient[i] += slopes[i] - mean[i] / total
            for j in range(SIZE):
                information[i, j] += (products[i, j] - mean[i] * mean[j] / total) / total
    return loglik, gradient, information


@kernel
def maximise(start: Floats, age: Floats, length: Floats, grid: Floats, free_t0: bool) -> Floats:
    """The best point, by damped Fisher scoring, or NaN if there is no finite one."""
    point, damping, moving = start.copy(), 1.0, np.full(SIZE, True)
    moving[2] = free_t0
    loglik, gradient, information = evaluate(point, age, length, grid)
    for _ in range(_MOST_STEPS):
        gain = -(newton_step(information, gradient, 1e-3, moving) * gradient).sum()
        if gain < 1e-6:
            k, span = math.exp(point[1]), grid[-1] - grid[0]
            if 0 < point[0] < 30 and k * span > 1e-2 and k * (grid[1] - grid[0]) < 8:
                return point
            break
        step = newton_step(information, gradient, damping, moving)
        trial = point - step / max(1.0, np.abs(step).max() / _LONGEST_STEP)
        outcome = evaluate(trial, age, length, grid)
        if outcome[0] > loglik:
            point, damping = trial, max(damping / 8, 1e-3)
            loglik, gradient, information = outcome
        else:
            damping *= 10
    return np.full(SIZE, np.nan)


@kernel
def first_guess(age: Floats, length: Floats, linf: float, k: float, t0: float) -> Floats:
    """A point to start from, given a least-squares curve. Its L∞ and K may be NaN."""
    if not 0 < linf < 1.5 * length.max():
        linf, k = length.max(), 3 / (age.max() - age.min())
    squares = 0.0
    for fish in range(age.size):
        squares += (length[fish] - linf * (1 - math.exp(-k * (age[fish] - t0)))) ** 2
    log_sd = math.log(squares / age.size + _LEAST_VARIANCE) / 2
    return np.array([linf, math.log(k), t0, 1 / (age.mean() - age.min() + 1), log_sd, log_sd])
