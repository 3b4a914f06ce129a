"""The search for Somers's curve, which is the von Bertalanffy curve on a seasonal clock."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.growth.curves import growing_time, schnute, somers
from lhwidgets.growth.profile import FITTED
from lhwidgets.growth.search import AgeGroups, Search

_STARTS = ((0, 0), (0.7, 0), (-0.7, 0), (0, 0.7), (0, -0.7))


def example_seasonal_ages(c: float = 0.9, seed: int | None = 1) -> pd.DataFrame:
    """Simulate 250 fish of a short-lived species that grows in seasons, caught in every month.

    They have L∞ = 20 cm, K = 0.6, t0 = −0.2 and ts = 0.25, and lengths vary with a CV of 0.04.

    Parameters
    ----------
    c : float, default 0.9
        The seasonal swing of `somers`, from 0 to 1.
    seed : int or None, default 1
        The same seed gives the same fish. None takes a fresh one.

    Returns
    -------
    DataFrame
        `age` in decimal years, and `length` in cm. ``attrs["simulated"]`` is set.

    See Also
    --------
    fit_growth : Fit them, with ``model="seasonal"``.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.compare_curves(lh.example_seasonal_ages(), ["von_bertalanffy", "seasonal"]).best().model
    'seasonal'
    """
    check_number("The seasonal swing", c, at_least=0, at_most=1)
    random = new_generator(check_seed(seed), "seasons")
    age = random.integers(4, 48, 250) / 12
    length = somers(age, 20, 0.6, -0.2, c, 0.25) * random.normal(1, 0.04, age.size)
    fish = pd.DataFrame({"age": age, "length": length})
    return mark(fish, unit="cm", simulated=True)


def check_seasons(age: Floats) -> None:
    """Refuse ages that fall in too few parts of the year to show a season."""
    if np.unique(np.round(age % 1 * 12) % 12).size < 3:
        raise InputError(
            "A seasonal curve needs fish from at least three different months of the year, and so "
            "decimal ages. Make them from the month of capture, or choose a curve with no seasons."
        )


@dataclass(frozen=True)
class SeasonalSearch(Search):
    """A point is that of `Search`, then C cos 2π ts and C sin 2π ts, which are smooth at C = 0.

    `ts` is given within half a year of `near_ts`, so that resamples do not wrap around the year.
    """

    near_ts: float = 0.5

    def best(self, groups: AgeGroups) -> Floats:
        """The best point that can be found, starting from the curve with no seasons."""
        span = self.first, self.last, self.scale
        plain = Search("von_bertalanffy", self.t0, self.proportional, *span).best(groups)
        refined = [self.refine(groups, np.append(plain, start)) for start in _STARTS]
        return min(refined, key=lambda point: self._cost(point, groups))

    def parameters(self, point: Floats, groups: AgeGroups) -> tuple[int, list[float]]:
        """A status, and L∞, K, t0, C and ts at `point` if that is FITTED."""
        status, plain = super().parameters(point, groups)
        if status != FITTED:
            return status, []
        (linf, k, start), (c, ts) = plain, self.season(point)
        bracket = start - c - 1, start + c + 1
        t0 = scipy.optimize.brentq(lambda t: growing_time(t, c, ts) - start, *bracket)
        return FITTED, [linf, k, t0 if math.isnan(self.t0) else self.t0, c, ts]

    def season(self, point: Floats) -> tuple[float, float]:
        """C and ts."""
        turn = math.atan2(point[-1], point[-2]) / (2 * math.pi)
        return math.hypot(*point[-2:]), self.near_ts + (turn - self.near_ts + 0.5) % 1 - 0.5

    def _schnute(self, point: Floats) -> tuple[float, float, float, float, float, float]:
        l1, l2, a, b, t1, t2 = super()._schnute(point[:-2])
        if not math.isnan(self.t0):
            t1 = float(growing_time(t1, *self.season(point)))
        return l1, l2, a, b, t1, t2

    def _predicted(self, point: Floats, ages: Floats) -> Floats:
        return schnute(growing_time(ages, *self.season(point)), *self._schnute(point))
