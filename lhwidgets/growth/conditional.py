"""Kernels for the fit of age given length, which no sampling of fish by length can bias.

It maximises Σ ln P(age | length), where P ∝ exp(−Z age + r) × Normal(length; mean, SD). The mean is
the von Bertalanffy curve, L∞ (1 − x) with x = exp(−K (age − t0)), and SD² = s² ((1 − b x)² + c x²).
That holds a constant CV, a constant SD, and fish that differ both in L∞ and at hatching; a wrong
shape of SD would bias K. Each year class has its own r, which is normal about 0. The ages beyond
the oldest seen share another, since ruling them out biases K, and so does taking the fish to live
for ever. A point of the search is L∞, ln K, t0, Z, ln s, b, c, that r and then each class's, with
lengths in units of their mean.

The ages that can be recorded are a `grid`. With several `steps`, each stands for the whole year
about it, as a ring count does for fish that are caught all year.
"""

import math

import numpy as np

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.linear import newton_step
from lhwidgets.core.newton import Settings, Space, damped_newton, stored_derivatives

SIZE = 8
_TAIL = 7  # the place of the r of the unseen ages, which follows the parameters of shape
#: Ages count as possible up to this many times the oldest one seen.
REACH = 2
#: How many parts a year is cut into, where a whole age is an interval.
STEPS = 8

# The means and SDs of weak priors on ln s, b, c and the tail's r. The last pulls as one fish would,
# since as many fish again would hold about one that is older than any seen.
_PRIOR_MEANS, _PRIOR_SDS = (-2.0, 1.0, 0.0, 25.0), (2.0, 1.0, 3.0, 5.0)
_LEAST_SHAPE = 0.01
_MOST_CLASSES = 40  # beyond which neighbours share an r, since length cannot tell them apart
_CLASS_SDS = 0.05, 0.3, 2.0  # the least, the first tried and the greatest
_LEAST_VARIANCE = 1e-6
_NEGLIGIBLE, _UNDERFLOW = -18.0, -600.0
_SEARCH = Settings(1e-4, least_gain=1e-12, first_damping=1.0, least_damping=1e-3, most_steps=200)


@kernel
def _terms(age: float, point: Floats, row: Floats) -> None:
    """Fill `row`: the mean, 1 / SD, −Z age − ln SD, the age, and gradients of mean and ln SD."""
    linf, k, t0, z = point[0], math.exp(point[1]), point[2], point[3]
    left = math.exp(-k * (age - t0))
    shared = 1 - point[5] * left
    floored = variance_shape(left, point[5], point[6])
    root = floored + _LEAST_SHAPE**2 / floored
    log_sd = point[4] + math.log(floored) / 2
    row[0], row[1], row[2], row[3] = linf * (1 - left), math.exp(-log_sd), -z * age - log_sd, age
    row[4], row[5], row[6] = 1 - left, linf * k * (age - t0) * left, -linf * k * left
    by_left = (point[6] * left - shared * point[5]) * left / root
    row[7], row[8] = -k * (age - t0) * by_left, k * by_left
    row[9], row[10], row[11] = 1.0, -shared * left / root, left**2 / root / 2


@kernel
def variance_shape(left: float, b: float, c: float) -> float:
    """SD² over s², with a smooth floor. A bound on c at 0, where a constant CV is, would bias K."""
    shape = (1 - b * left) ** 2 + c * left**2
    root = math.sqrt(shape**2 + 4 * _LEAST_SHAPE**2)
    return (shape + root) / 2 if shape > 0 else 2 * _LEAST_SHAPE**2 / (root - shape)


@kernel
def _add_gradient(chance: float, length: float, row: Floats, score: Floats) -> None:
    """Add `chance` times the gradient of the joint log density of one age and length."""
    deviation = (length - row[0]) * row[1]
    by_mean, by_sd = chance * deviation * row[1], chance * (deviation**2 - 1)
    score[0] += by_mean * row[4]
    score[1] += by_mean * row[5] + by_sd * row[7]
    score[2] += by_mean * row[6] + by_sd * row[8]
    score[3] -= chance * row[3]
    for i in range(4, _TAIL):
        score[i] += by_sd * row[i + 5]


@kernel
def _classes(grid: Floats) -> tuple[int, int]:
    """How many year classes have an r, and how many years each spans."""
    years = int(max(grid[-1], 0.0) / REACH) + 1
    span = (years - 1) // _MOST_CLASSES + 1
    return (years - 1) // span + 1, span


@kernel
def evaluate(
    point: Floats, age: Floats, length: Floats, grid: Floats, steps: int = 1, class_sd: float = 1.0
) -> tuple[float, Floats, Floats]:
    """The log posterior, its gradient and Fisher's information. Every `age` is on the `grid`."""
    size, table, logs = point.size, np.empty((grid.size, steps, 12)), np.empty((grid.size, steps))
    place, span, oldest = np.empty(grid.size, np.int64), _classes(grid)[1], age.max()
    for a in range(grid.size):
        tail = grid[a] > oldest + 1e-9
        place[a] = _TAIL if tail else SIZE + int(max(grid[a], 0.0)) // span
        for s in range(steps):
            _terms(grid[a] + (s + 0.5) / steps - 0.5, point, table[a, s])
            table[a, s, 2] += point[place[a]] if place[a] < size else 0.0
    loglik, gradient, information = 0.0, np.zeros(size), np.zeros((size, size))
    score, mean = np.empty(_TAIL), np.empty(size)
    for fish in range(age.size):
        top, total, own = -np.inf, 0.0, np.searchsorted(grid, age[fish] - 1e-9)
        for a in range(grid.size):
            for s in range(steps):
                deviation = (length[fish] - table[a, s, 0]) * table[a, s, 1]
                logs[a, s] = table[a, s, 2] - deviation**2 / 2
                top = max(top, logs[a, s])
        for a in range(grid.size):
            for s in range(steps):
                gap = logs[a, s] - top
                counts = gap > _NEGLIGIBLE or a == own
                logs[a, s] = math.exp(max(gap, _UNDERFLOW)) if counts else 0.0
                total += logs[a, s]
        mean[:] = 0.0
        for a in range(grid.size):
            chance, r = 0.0, place[a]
            score[:] = 0.0
            for s in range(steps):
                if logs[a, s] > 0:
                    chance += logs[a, s] / total
                    _add_gradient(logs[a, s] / total, length[fish], table[a, s], score)
            if chance == 0:
                continue
            for i in range(_TAIL):
                given = score[i] / chance
                mean[i] += score[i]
                gradient[i] += given if a == own else 0.0
                for j in range(i + 1):
                    information[i, j] += given * score[j]
                if r < size:
                    information[r, i] += score[i]
            if r < size:
                mean[r] += chance
                gradient[r] += a == own
                information[r, r] += chance
            if a == own:
                loglik += math.log(chance)
        for i in range(size):
            if mean[i] != 0:
                gradient[i] -= mean[i]
                for j in range(i + 1):
                    information[i, j] -= mean[i] * mean[j]
    for i in range(size):
        if i >= 4:
            centre = _PRIOR_MEANS[i - 4] if i < SIZE else 0.0
            precision = (_PRIOR_SDS[i - 4] if i < SIZE else class_sd) ** -2
            loglik -= precision * (point[i] - centre) ** 2 / 2
            gradient[i] -= precision * (point[i] - centre)
            information[i, i] += precision
        for j in range(i):
            information[j, i] = information[i, j]
    return loglik, gradient, information


@kernel
def _moving(size: int, free_t0: bool) -> Flags:
    moving = np.full(size, True)
    moving[2] = free_t0
    return moving


@kernel
def _objective(point: Floats, problem: tuple) -> tuple[float, tuple[Floats, Floats]]:
    loglik, gradient, information = evaluate(point, *problem)
    return -loglik, (-gradient, information)


@kernel
def maximise(
    start: Floats,
    age: Floats,
    length: Floats,
    grid: Floats,
    free_t0: bool,
    steps: int = 1,
    class_sd: float = 1.0,
) -> Floats:
    """The best point, by damped Fisher scoring, or NaN if there is no finite one."""
    size, problem = start.size, (age, length, grid, steps, class_sd)
    space = Space(
        _moving(size, free_t0), np.full(size, -np.inf), np.full(size, np.inf), np.full(size, 1.0)
    )
    found = damped_newton(_objective, stored_derivatives, problem, start, space, _SEARCH)
    linf, k = found.x[0], math.exp(found.x[1])
    finite = 0 < linf < 30 and k * (grid[-1] - grid[0]) > 1e-2 and k * (grid[1] - grid[0]) < 8
    return found.x if found.converged and finite else np.full(size, np.nan)


@kernel
def fit_with_year_classes(
    start: Floats, age: Floats, length: Floats, grid: Floats, free_t0: bool, steps: int
) -> tuple[Floats, float]:
    """The best point from a `first_guess`, and the SD of r that the ages bear out.

    The SD is found by MacKay's (1992) iteration: Σ r² over the number of r that the data determine.
    That number is lowered by one, as by a prior that keeps a few classes from implying an SD of 0.
    """
    least, class_sd, most = _CLASS_SDS
    point = np.zeros(SIZE + _classes(grid)[0])
    point[:SIZE] = start[:SIZE]
    moving, unit = _moving(point.size, free_t0), np.zeros(point.size)
    for turn in range(12):
        point = maximise(point, age, length, grid, free_t0, steps, class_sd)
        if math.isnan(point[0]):
            break
        information = evaluate(point, age, length, grid, steps, class_sd)[2]
        determined = squares = 0.0
        for r in range(SIZE, point.size):
            unit[:], unit[r] = 0.0, -1.0
            determined += 1 - newton_step(information, unit, 1e-9, moving)[r] / class_sd**2
            squares += point[r] ** 2
        new = min(max(math.sqrt((squares + class_sd**2) / determined), least), most)
        if turn == 11 or not abs(new / class_sd - 1) > 0.05:
            break
        class_sd = new
    return point, class_sd


@kernel
def first_guess(age: Floats, length: Floats, linf: float, k: float, t0: float) -> Floats:
    """A point to start from, given a least-squares curve. Its L∞ and K may be NaN."""
    if not 0 < linf < 1.5 * length.max():
        linf, k = length.max(), 3 / (age.max() - age.min())
    squares = 0.0
    for fish in range(age.size):
        squares += (length[fish] - linf * (1 - math.exp(-k * (age[fish] - t0)))) ** 2
    log_sd = math.log(squares / age.size + _LEAST_VARIANCE) / 2
    return np.array(
        [linf, math.log(k), t0, 1 / (age.mean() - age.min() + 1), log_sd, 0.5, 0.5, 0.0]
    )
