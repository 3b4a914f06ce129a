"""Growth curves: mean length as a function of age."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats


def von_bertalanffy(age: ArrayLike, linf: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Floats:
    """Length at age, L = L∞ (1 − exp(−K (age − t0))). The arguments broadcast.

    Parameters
    ----------
    age : array_like
        In years.
    linf : array_like
        The asymptotic length L∞, in any unit.
    k : array_like
        The growth coefficient K, per year.
    t0 : array_like
        The age at zero length, in years.

    Returns
    -------
    ndarray or float
        The mean length, in the unit of `linf`. It is negative at ages below `t0`.

    See Also
    --------
    fit_growth : Estimate the parameters.
    schnute : A family that includes this curve.

    References
    ----------
    von Bertalanffy (1938), Hum. Biol. 10: 181–213, as given in Schemmel et al. (2022), ICES J. Mar.
    Sci., equation 1.1.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.von_bertalanffy([1, 5, 10], linf=70, k=0.2, t0=-0.3).round(1).tolist()
    [16.0, 45.7, 61.1]
    """
    return np.multiply(linf, -np.expm1(-np.multiply(k, np.subtract(age, t0))))


def somers(age: ArrayLike, linf: float, k: float, t0: float, c: float, ts: float) -> Floats:
    """The von Bertalanffy curve with seasons: L = L∞ (1 − exp(−K (age − t0) − S(age) + S(t0))).

    Here S(t) = (C K / 2π) sin 2π(t − ts).

    Parameters
    ----------
    age : array_like
        In decimal years.
    linf, k, t0 : float
        As in `von_bertalanffy`: in any unit of length, per year, and in years.
    c : float
        How far the rate of growth swings. At 0 there are no seasons, and at 1 growth stops once a
        year.
    ts : float
        When growth is fastest, in years after a birthday. It is slowest half a year later.

    Returns
    -------
    ndarray or float
        The mean length, in the unit of `linf`.

    See Also
    --------
    fit_growth : Estimate the parameters, with ``model="seasonal"``.

    References
    ----------
    Somers (1988), Fishbyte 6(1): 8–11.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.somers([1, 1.25, 1.5, 1.75], linf=20, k=0.6, t0=0, c=1, ts=0).round(1).tolist()
    [9.0, 11.4, 11.9, 12.3]
    """
    return von_bertalanffy(growing_time(age, c, ts), linf, k, growing_time(t0, c, ts))


def growing_time(age: ArrayLike, c: float, ts: float) -> Floats:
    """Age on a clock that runs fast in the growing season, on which growth has no seasons."""
    return np.asarray(np.add(age, c * np.sin(2 * np.pi * np.subtract(age, ts)) / (2 * np.pi)))


def gompertz(age: ArrayLike, linf: float, gi: float, ti: float) -> Floats:
    """L = L∞ exp(−exp(−gi (age − ti))), which grows fastest at age `ti`.

    Parameters
    ----------
    age : array_like
        In years.
    linf : float
        The asymptotic length L∞, in any unit.
    gi : float
        The relative growth rate at age `ti`, per year.
    ti : float
        The age of the inflection, in years, when the length is L∞ / e.

    Returns
    -------
    ndarray or float
        The mean length, in the unit of `linf`.

    See Also
    --------
    ricker : The same curve, from the length at age 0.
    fit_growth : Estimate the parameters, with ``model="gompertz"``.

    References
    ----------
    Gompertz (1825), Phil. Trans. R. Soc. Lond. 115: 513–583.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.gompertz([2, 5, 10], linf=70, gi=0.3, ti=2).round(1).tolist()
    [25.8, 46.6, 63.9]
    """
    return linf * np.exp(-np.exp(-gi * np.subtract(age, ti)))


def ricker(age: ArrayLike, l0: float, gi: float, a2: float) -> Floats:
    """L = L0 exp(a2 (1 − exp(−gi age))): the Gompertz curve, as Ricker (1979) wrote it.

    Parameters
    ----------
    age : array_like
        In years.
    l0 : float
        The length at age 0, in any unit.
    gi : float
        The relative growth rate at the inflection, per year, as in `gompertz`.
    a2 : float
        ln(L∞ / L0), which has no unit.

    Returns
    -------
    ndarray or float
        The mean length, in the unit of `l0`.

    See Also
    --------
    gompertz : The same curve, from L∞ and the age of the inflection.
    fit_growth : Estimate the parameters, with ``model="ricker"``.

    References
    ----------
    Ricker (1979).

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.ricker([0, 5, 10], l0=10, gi=0.3, a2=2).round(1).tolist()
    [10.0, 47.3, 66.9]
    """
    return l0 * np.exp(-a2 * np.expm1(-gi * np.asarray(age, float)))


def logistic(age: ArrayLike, linf: float, gninf: float, ti: float) -> Floats:
    """L = L∞ / (1 + exp(−gninf (age − ti))), which is half of L∞ at age `ti`.

    Parameters
    ----------
    age : array_like
        In years.
    linf : float
        The asymptotic length L∞, in any unit.
    gninf : float
        The relative growth rate as length tends to 0, per year.
    ti : float
        The age of the inflection, in years, when growth is fastest.

    Returns
    -------
    ndarray or float
        The mean length, in the unit of `linf`.

    See Also
    --------
    gompertz : A curve whose inflection comes at a smaller length.
    fit_growth : Estimate the parameters, with ``model="logistic"``.

    References
    ----------
    Ricker (1979).

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.logistic([3, 5, 10], linf=70, gninf=0.4, ti=3).round(1).tolist()
    [35.0, 48.3, 66.0]
    """
    return linf / (1 + np.exp(-gninf * np.subtract(age, ti)))


def schnute(
    age: ArrayLike, l1: float, l2: float, a: float, b: float, t1: float, t2: float
) -> Floats:
    """The curve of Schnute (1981), through length `l1` at age `t1` and `l2` at `t2`.

    L^b = l1^b + (l2^b − l1^b) (1 − exp(−a (age − t1))) / (1 − exp(−a (t2 − t1))). It is the von
    Bertalanffy curve at b = 1, the Gompertz at 0 and the logistic at −1. The result is NaN at
    ages beyond `t1` and `t2` where the curve has no value.

    Parameters
    ----------
    age : array_like
        In years.
    l1, l2 : float
        The lengths at `t1` and `t2`, in any one unit.
    a : float
        A rate per year, which is K where b = 1. It may be 0 or negative.
    b : float
        The shape, which has no unit.
    t1, t2 : float
        Two different ages, in years. `fit_growth` takes the youngest and the oldest in the data.

    Returns
    -------
    ndarray or float
        The mean length, in the unit of `l1` and `l2`.

    See Also
    --------
    fit_growth : Estimate the parameters, with ``model="schnute"``.
    compare_curves : Weigh it against its special cases.

    References
    ----------
    Schnute (1981), Can. J. Fish. Aquat. Sci. 38: 1128–1140.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.schnute([1, 5, 20], l1=16, l2=69, a=0.2, b=1, t1=1, t2=20).round(1).tolist()
    [16.0, 45.9, 69.0]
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
    "seasonal": Model("Seasonal", ("linf", "k", "t0", "c", "ts"), somers, 1.0),
}
