"""Growth curves: mean length as a function of age."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats


def von_bertalanffy(age: ArrayLike, linf: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Floats:
    """Length at age, L = L∞ (1 − exp(−K (age − t0))). The arguments broadcast.

    References
    ----------
    Schemmel et al. (2022), equation 1.1.
    """
    return np.multiply(linf, -np.expm1(-np.multiply(k, np.subtract(age, t0))))


def gompertz(age: ArrayLike, linf: float, gi: float, ti: float) -> Floats:
    """L = L∞ exp(−exp(−gi (age − ti))), which grows fastest at age `ti` (Gompertz 1825)."""
    return linf * np.exp(-np.exp(-gi * np.subtract(age, ti)))


def ricker(age: ArrayLike, l0: float, gi: float, a2: float) -> Floats:
    """L = L0 exp(a2 (1 − exp(−gi age))): the Gompertz curve, as Ricker (1979) wrote it."""
    return l0 * np.exp(-a2 * np.expm1(-gi * np.asarray(age, float)))


def logistic(age: ArrayLike, linf: float, gninf: float, ti: float) -> Floats:
    """L = L∞ / (1 + exp(−gninf (age − ti))), which is half of L∞ at age `ti` (Ricker 1979)."""
    return linf / (1 + np.exp(-gninf * np.subtract(age, ti)))


def schnute(
    age: ArrayLike, l1: float, l2: float, a: float, b: float, t1: float, t2: float
) -> Floats:
    """The curve of Schnute (1981), through length `l1` at age `t1` and `l2` at `t2`.

    L^b = l1^b + (l2^b − l1^b) (1 − exp(−a (age − t1))) / (1 − exp(−a (t2 − t1))). It is the von
    Bertalanffy curve at b = 1, the Gompertz at 0 and the logistic at −1. The result is NaN at
    ages beyond `t1` and `t2` where the curve has no value.
    """
    along, rate = np.subtract(age, t1) / (t2 - t1), a * (t2 - t1)
    with np.errstate(all="ignore"):
        # Each share is worked out by itself, since a large |b| magnifies any rounding in it.
        done, left = _share(along, rate), _share(1 - along, -rate)
        log_ratio = np.log(np.divide(l1, l2))
        if b == 0:
            return l2 * np.exp(left * log_ratio)
        if abs(b * log_ratio) < 0.5:
            return l2 * np.exp(np.log1p(left * np.expm1(b * log_ratio)) / b)
        return l2 * (left * np.exp(b * log_ratio) + done) ** (1 / b)


def _share(along: Floats, rate: float) -> Floats:
    return along if rate == 0 else np.expm1(-rate * along) / np.expm1(-rate)


class Model(NamedTuple):
    """A growth model. `shape` is its b as a Schnute curve, or NaN where that is estimated."""

    words: str
    parameters: tuple[str, ...]
    curve: Callable[..., Floats]
    shape: float


#: The parameters have the names that the R package FSA gives them.
MODELS = {
    "von_bertalanffy": Model("Von Bertalanffy", ("linf", "k", "t0"), von_bertalanffy, 1.0),
    "gompertz": Model("Gompertz", ("linf", "gi", "ti"), gompertz, 0.0),
    "ricker": Model("Ricker", ("l0", "gi", "a2"), ricker, 0.0),
    "logistic": Model("Logistic", ("linf", "gninf", "ti"), logistic, -1.0),
    "schnute": Model("Schnute", ("l1", "l2", "a", "b"), schnute, math.nan),
}
