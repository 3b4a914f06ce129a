"""The formulas of the catch curves. Each takes the catch at the ages used, indexed by age."""

import math

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.errors import InputError


def regression(catch: pd.Series, weighted: bool) -> tuple[float, float, float, Floats, Floats]:
    """Z, its standard error and degrees of freedom, the fitted catches and the weights."""
    age, log_catch = catch.index.to_numpy(float), np.log(catch.to_numpy())
    weight = np.ones(age.size)
    if age.size < 3:
        raise InputError("A regression needs fish of at least three ages. Widen the range of ages.")
    slope, se, line = _line(age, log_catch, weight)
    if weighted:
        weight = np.where(line > 1e-12, line, 0.0)  # a line through one fish is 0 but for rounding
        if np.count_nonzero(weight) < 3:
            raise InputError(
                "The weighted regression needs three ages with more than one fish predicted. "
                "Widen the range of ages, or use another method."
            )
        slope, se, line = _line(age, log_catch, weight)
    return -slope, se, float(np.count_nonzero(weight) - 2), np.exp(line), weight


def chapman_robson(catch: pd.Series, method: str) -> tuple[float, float, float, Floats]:
    """Z, its standard error, the survival S and the fitted catches."""
    years, fish = (catch.index - catch.index[0]).to_numpy(float), catch.to_numpy()
    n, t = fish.sum(), years @ fish
    if n <= 2 or t <= 1:
        raise InputError(
            "Chapman–Robson needs more fish beyond the first age. Widen the range of ages."
        )
    s = t / (n + t - 1)
    z, se = -math.log(s), math.sqrt(s * (s - (t - 1) / (n + t - 2))) / s
    if method != "chapman_robson_plain":
        z -= (n - 1) * (n - 2) / (n * (t + 1) * (n + t - 1))
        se = -math.expm1(-z) / math.sqrt(n * math.exp(-z))
    if method == "chapman_robson_overdispersed":
        expected = fish[0] * s**years
        se *= math.sqrt(np.sum((fish - expected) ** 2 / expected) / (fish.size - 1))
    return z, se, s, -n * math.expm1(-z) * np.exp(-z * years)


def _line(x: Floats, y: Floats, weight: Floats) -> tuple[float, float, Floats]:
    """The slope of a weighted straight line, its standard error and the fitted values."""
    x, centre = x - np.average(x, weights=weight), np.average(y, weights=weight)
    slope = (weight * x) @ (y - centre) / (weight @ x**2)
    line = centre + slope * x
    variance = weight @ (y - line) ** 2 / (np.count_nonzero(weight) - 2)
    return float(slope), math.sqrt(variance / (weight @ x**2)), line
