"""The one damped Newton search (Levenberg–Marquardt), within bounds, for use inside kernels."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.linear import newton_step


class Space(NamedTuple):
    """For each parameter: whether it is estimated, its bounds, and its longest step."""

    free: Flags
    low: Floats
    high: Floats
    scale: Floats


class Settings(NamedTuple):
    """When to stop, and the damping of the Hessian's diagonal, in units of `Space.scale`."""

    tolerance: float
    least_gain: float
    first_damping: float
    least_damping: float
    most_steps: int


class Minimum(NamedTuple):
    """Where a search ended, and why.

    It `converged` if the `expected_gain` of one more Newton step is under the tolerance. It
    `stalled` if it expected more, but no step gained `least_gain`. If neither, it ran out of steps
    or met derivatives that are not finite.
    """

    x: Floats
    value: float
    expected_gain: float
    converged: bool
    stalled: bool


# numba cannot cache a kernel that passes functions to another, unless that one is inlined.
@numba.njit(inline="always")
def damped_newton(
    objective: Callable[[Floats, Any], tuple[float, Any]],
    derivatives: Callable[[Floats, float, Any, Any], tuple[Floats, Floats]],
    problem: Any,
    start: Floats,
    space: Space,
    settings: Settings,
) -> Minimum:
    """Minimise from `start`. Call this from a kernel, with two other kernels.

    ``objective(x, problem)`` returns the value, and any work that the derivatives can reuse.
    ``derivatives(x, value, work, problem)`` returns the gradient and an estimate of the Hessian,
    which is made positive definite in place. It is called once at each accepted point.
    """
    x, damping, gain, stalled = start.copy(), settings.first_damping, math.inf, False
    value, work = objective(x, problem)
    for _ in range(settings.most_steps):
        gradient, hessian = derivatives(x, value, work, problem)
        gain = _expected_gain(x, gradient, hessian, space, settings.least_damping)
        if not gain >= settings.tolerance:
            break
        while not stalled:
            trial, predicted = _propose(x, gradient, hessian, space, damping)
            trial_value, trial_work = objective(trial, problem)
            if trial_value < value:
                stalled = value - trial_value < settings.least_gain
                x, value, work = trial, trial_value, trial_work
                damping = max(damping / 8, settings.least_damping)
                break
            stalled = not predicted > settings.least_gain
            damping *= 10
        if stalled:
            break
    return Minimum(x, value, gain, gain < settings.tolerance, stalled)


@kernel
def stored_derivatives(_x: Floats, _value: float, found: tuple, _problem: tuple) -> tuple:
    """The derivatives for `damped_newton`, where the objective has already worked them out."""
    return found


@kernel
def _expected_gain(
    x: Floats, gradient: Floats, hessian: Floats, space: Space, damping: float
) -> float:
    """g′H⁻¹g, or NaN. It first raises the diagonal of `hessian` until that is positive definite."""
    gain, shift = _step(x, gradient, hessian, space, damping)[1], damping
    while math.isnan(gain) and shift < 1e30:
        shift *= 3
        for i in range(x.size):
            hessian[i, i] += shift / space.scale[i] ** 2
        gain = _step(x, gradient, hessian, space, damping)[1]
    return gain


@kernel
def _propose(
    x: Floats, gradient: Floats, hessian: Floats, space: Space, damping: float
) -> tuple[Floats, float]:
    """A point to try, and its gain to first order."""
    step, gain = _step(x, gradient, hessian, space, damping)
    trial, longest = x.copy(), 1.0
    for i in range(x.size):
        longest = max(longest, abs(step[i]))
    for i in range(x.size):
        trial[i] = min(max(x[i] + step[i] / longest * space.scale[i], space.low[i]), space.high[i])
    return trial, gain / longest


@kernel
def _step(
    x: Floats, gradient: Floats, hessian: Floats, space: Space, damping: float
) -> tuple[Floats, float]:
    """The step in units of `space.scale`, and its gain to first order. Bounds hold parameters."""
    size, scale, gain = x.size, space.scale, 0.0
    matrix, scaled, moving = np.empty((size, size)), np.empty(size), space.free.copy()
    for i in range(size):
        moving[i] &= x[i] > space.low[i] if gradient[i] > 0 else x[i] < space.high[i]
        scaled[i] = gradient[i] * scale[i]
        for j in range(size):
            matrix[i, j] = hessian[i, j] * scale[i] * scale[j]
    step = newton_step(matrix, scaled, damping, moving)
    for i in range(size):
        gain -= scaled[i] * step[i]
    return step, gain
