"""Minimise the objective within bounds, by a damped quasi-Newton method.

A replicate starts from the full fit's optimum and Hessian, and so needs under ten evaluations.
scipy's bounded optimisers cannot be given a Hessian, and hold the GIL.
"""

from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.newton import Minimum, Settings, Space, damped_newton
from lhwidgets.tagging.likelihood import Observations, add_lengths, add_tags, objective

_MOST_STEPS, _MOST_RESTARTS = 300, 10
_FINEST_STEP = 0.004
_OF_TAGS = 6  # the later parameters leave the tags' costly share of the gradient as it is


class _Problem(NamedTuple):
    """The data and the grid, then the state of BFGS: the last point, its gradient and a Hessian."""

    data: Observations
    step: float
    reach: float
    free: Flags
    x: Floats
    gradient: Floats
    matrix: Floats


def grid_step(x: Floats) -> float:
    """A step in log age that resolves each fish's likelihood, which narrows with the error SD."""
    return float(max(min(0.5, 2 * x[5] / (x[0] * x[4])), _FINEST_STEP))


def hessian(x: Floats, data: Observations, space: Space, step: float, reach: float) -> Floats:
    """The Hessian of the free parameters, by differences of the gradient."""
    points, gradients = x + 1e-6 * np.eye(10, 9, -1) * space.scale, np.zeros((10, 9))
    rows = np.flatnonzero(np.append(True, space.free))  # the first is `x` itself
    for row in rows[rows <= _OF_TAGS]:
        add_tags(points[row], data, step, reach, gradients[row], np.empty((0, 2)))
    gradients[_OF_TAGS + 1 :] = gradients[0]
    for row in rows:
        add_lengths(points[row], data, gradients[row])
    with np.errstate(invalid="ignore", over="ignore"):  # the search then fails, and says so
        half = (gradients[1:] - gradients[0]) / (2e-6 * space.scale[:, None])
        return np.where(np.outer(space.free, space.free), half + half.T, 0.0)


@kernel
def _objective(x: Floats, problem: _Problem) -> tuple[float, Floats]:
    return objective(x, problem.data, problem.step, problem.reach)


@kernel
def _bfgs(x: Floats, _value: float, gradient: Floats, last: _Problem) -> tuple[Floats, Floats]:
    """The gradient, and the Hessian updated for the move from the last point."""
    move, change, expected = np.empty(9), np.empty(9), np.zeros(9)
    for i in range(9):
        move[i], change[i] = x[i] - last.x[i], (gradient[i] - last.gradient[i]) * last.free[i]
        last.x[i], last.gradient[i] = x[i], gradient[i]
    observed = predicted = 0.0
    for i in range(9):
        for j in range(9):
            expected[i] += last.matrix[i, j] * move[j]
        observed, predicted = observed + move[i] * change[i], predicted + move[i] * expected[i]
    if observed > 1e-3 * predicted > 0:
        for i in range(9):
            for j in range(9):
                last.matrix[i, j] += (
                    change[i] * change[j] / observed - expected[i] * expected[j] / predicted
                )
    return gradient, last.matrix


@kernel
def _descend(
    x: Floats,
    matrix: Floats,
    data: Observations,
    space: Space,
    step: float,
    reach: float,
    tolerance: float,
) -> Minimum:
    """The minimum on one grid. It updates `matrix` in place."""
    problem = _Problem(data, step, reach, space.free, x.copy(), np.zeros(9), matrix)
    settings = Settings(tolerance, tolerance / 100, 3.0, tolerance, _MOST_STEPS)
    return damped_newton(_objective, _bfgs, problem, x, space, settings)


def minimise(
    start: Floats,
    matrix: Floats,
    data: Observations,
    space: Space,
    step: float,
    reach: float,
    tolerance: float,
) -> tuple[Minimum, float]:
    """The minimum, and the grid step that it needed. `matrix` estimates the `hessian`."""
    x, matrix = start, matrix.copy()
    while True:
        found = _descend(x, matrix, data, space, step, reach, tolerance)
        for _ in range(_MOST_RESTARTS):
            if not found.stalled:
                break
            # BFGS may have drifted, so try again from the true Hessian.
            before, matrix = found.value, hessian(found.x, data, space, step, reach)
            found = _descend(found.x, matrix, data, space, step, reach, tolerance)
            if found.stalled and before - found.value < tolerance:  # the grid's own error is left
                found = found._replace(converged=found.expected_gain < 1e4 * tolerance)
                break
        if grid_step(x := found.x) >= step:
            return found, step
        step = max(grid_step(x) / 1.3, step / 4)
