"""Where a joint fit may go, where it starts, and the search from there."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_pair
from lhwidgets.core.errors import InputError
from lhwidgets.core.newton import Space
from lhwidgets.tagging.fabens import least_squares
from lhwidgets.tagging.likelihood import PARAMETERS, Observations, objective
from lhwidgets.tagging.optimise import grid_step, hessian, minimise

Bounds = Mapping[str, tuple[float, float]]

_REACH, _WIDEST_REACH = 7.0, 25.0


class Optimum(NamedTuple):
    """A fit's point, its objective (NaN unless it converged), and what a refit needs."""

    x: Floats
    value: float
    matrix: Floats
    space: Space
    step: float
    reach: float

    def refit(self, data: Observations) -> Floats:
        """The optimum for data much like the fit's own, or NaN."""
        tolerance, step = 1e-7 * _total_weight(data), self.step / 1.3
        found, _ = minimise(self.x, self.matrix, data, self.space, step, self.reach, tolerance)
        return found.x if found.converged else np.full(found.x.size, np.nan)


def search(data: Observations, bounds: Bounds) -> Optimum:
    """The best optimum from a start that suits each kind of data."""
    starts = _starts(data)
    space = _space(data, starts[0], bounds)
    starts = [start.clip(space.low, space.high) for start in starts]
    if len(starts) > 1:  # a rough search from each shows which to finish
        tolerance, rough = 1e-4 * _total_weight(data), []
        for x in starts:
            matrix = hessian(x, data, space, step := grid_step(x), 5.0)
            rough.append(minimise(x, matrix, data, space, step, 5.0, tolerance)[0])
        starts = [min(rough, key=lambda found: (not found.converged, found.value)).x]
    return climb(starts[0], data, space)


def climb(x: Floats, data: Observations, space: Space) -> Optimum:
    """The optimum downhill of `x`, on a grid that a finer and wider one agrees with."""
    weight, step, reach = _total_weight(data), grid_step(x), _REACH
    while True:
        matrix = hessian(x, data, space, step, reach)
        found, step = minimise(x, matrix, data, space, step, reach, 1e-10 * weight)
        x, value = found.x, found.value if found.converged else math.nan
        check = objective(x, data, step / 2, reach + 3)[0]
        if not abs(check - value) > 1e-6 * weight or reach >= _WIDEST_REACH:
            return Optimum(x, value, hessian(x, data, space, step, reach), space, step, reach)
        step, reach = step / 1.5, reach + 3


def _total_weight(data: Observations) -> float:
    return float(data.tag_weight.sum() + data.age_weight.sum() + data.mode_weight.sum())


def _starts(data: Observations) -> list[Floats]:
    age, length = np.r_[data.age, data.mode_age], np.r_[data.length, data.mode_mean]
    longest, curves = np.r_[data.recapture, data.release, length].max(), []
    if data.release.size:
        fish = np.array([data.release, data.recapture, data.liberty])
        linf = least_squares(fish, data.tag_weight)[0]
        least = np.quantile(data.release, 0.9)
        linf = min(max(linf, least), 1.3 * longest) if linf > 0 else longest
        to_grow = np.maximum(linf - data.release, 0.05 * linf) @ data.liberty
        curves.append((linf, max((data.recapture - data.release).sum() / to_grow, 0.01), 0.1))
    if age.size:
        rates = -np.log1p(-length / (1.1 * longest)) / np.maximum(age + 0.5, 0.1)
        curves.append((1.1 * longest, np.median(rates), 0.03))
    starts = []
    for linf, k, spread in curves:
        grown = np.minimum(np.median(data.release) / linf, 0.9) if data.release.size else 0.5
        log_age, sd = math.log(-math.log1p(-grown) / k), linf / 25
        starts.append(
            np.array([linf, 2 * sd, k, log_age, 0.25, sd, -0.1 / k, 2 * sd, spread * linf])
        )
    return starts


def _space(data: Observations, start: Floats, bounds: Bounds) -> Space:
    """Wide bounds that scale with the lengths, except where the caller gives others."""
    lengths = np.r_[data.recapture, data.length, data.mode_mean]
    usual, k = lengths.mean(), start[2]
    sd = usual / 400, usual
    limits = dict.fromkeys(PARAMETERS, sd) | {"linf": (usual / 3, 10 * lengths.max())}
    limits |= {"k": (0.002, 30), "log_age_mean": (-6, 6), "log_age_sd": (0.02, 2), "t0": (-30, 10)}
    for name, ends in bounds.items():
        check_choice("A parameter to bound", name, PARAMETERS)
        floor = None if name in ("log_age_mean", "t0") else 0
        limits[name] = low, high = check_pair(f"The bounds of {name}", ends, above=floor)
        if low > high:
            raise InputError(f"The bounds of {name} run backwards, from {low:g} to {high:g}.")
    tags, ages, modes = (bool(values.size) for values in (data.release, data.age, data.mode_age))
    low, high = np.array(list(limits.values()), float).T.copy()
    used = np.array([True, tags or ages, True, tags, tags, tags, ages or modes, ages, modes])
    scale = np.array(
        [usual / 4, usual / 16, k / 3, 0.3, 0.1, usual / 40, 0.1 / k, usual / 16, usual / 16]
    )
    return Space(used & (low < high), low, high, scale)
