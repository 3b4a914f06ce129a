"""Maximum likelihood for an ogive that reaches 1, and for one that levels off below it."""

import math
import warnings
from functools import cached_property

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.linear import newton_step
from lhwidgets.maturity.ogive import LOG_19

#: The bounds of the midpoint and of the log of the rise, in SDs of size, and of the asymptote.
_BOUNDS = np.array([(-8, 8), (math.log(0.02), math.log(20)), (0.05, 1)])
_CLASSES, _MOST_STEPS = 40, 50
# SLSQP in older scipy may round a step past a bound. It steps back, but warns. The fit runs in
# threads, where a filter cannot be set for one call.
warnings.filterwarnings("ignore", "Values in x were outside bounds", RuntimeWarning, "scipy")


class Levelled:
    """The likelihood of P(mature) = A / (1 + exp(−ln 19 (x − x50) / (x95 − x50)))."""

    def __init__(self, size: Floats, mature: Floats, weight: Floats) -> None:
        self._centre, self._scale = size.mean(), size.std()
        self._x, which = np.unique((size - self._centre) / self._scale, return_inverse=True)
        self._grown = np.bincount(which, weight * mature)
        self._young = np.bincount(which, weight * (1 - mature))

    @cached_property
    def _best(self) -> tuple[Floats, float]:
        """The optimum, from the best point of a grid, since there may be several."""
        classes = np.round((self._x - self._x[0]) / np.ptp(self._x) * _CLASSES).astype(int)
        grown, young = (np.bincount(classes, each) for each in (self._grown, self._young))
        x = np.linspace(self._x[0], self._x[-1], _CLASSES + 1)
        axes = x[::2], np.log([0.15, 0.4, 1, 2.5]), [0.3, 0.5, 0.65, 0.8, 0.9, 0.98]
        grid = np.array(np.meshgrid(*axes)).reshape(3, -1, 1)
        p = grid[2] * scipy.special.expit(LOG_19 * (x - grid[0]) / np.exp(grid[1])) + 1e-12
        start = grid[:, np.argmax(np.log(p) @ grown + np.log1p(-p) @ young), 0]
        return self._minimise(start, _BOUNDS)

    @property
    def estimates(self) -> Floats:
        """x50, x95 and the asymptote."""
        middle, rise, top = self._best[0]
        return np.append(self._centre + self._scale * (middle + np.array([0, np.exp(rise)])), top)

    @property
    def nll(self) -> float:
        """The negative log likelihood there."""
        return self._best[1]

    @property
    def is_step(self) -> bool:
        """Whether the rise is as steep as it may be, so that the fish do not fix it."""
        return bool(self._best[0][1] < _BOUNDS[1, 0] + 0.7)

    def limits(self, z: float) -> Floats:
        """A row of profile-likelihood limits for each estimate, infinite where there is none."""
        middle, rise, top = self._best[0]
        profiles = (
            ([middle, rise, top], 0, 0.0),
            ([middle + np.exp(rise), rise, top], 0, LOG_19),
            ([middle, rise, top], 2, 0.0),
        )
        found = np.array([[self._limit(*each, side, z) for side in (0, 1)] for each in profiles])
        return np.vstack([self._centre + self._scale * found[:2], found[2].clip(0, 1)])

    def _limit(self, start: list[float], place: int, offset: float, side: int, z: float) -> float:
        inside, end, step = np.array(start), _BOUNDS[place, side], 0.02 * (2 * side - 1)

        def excess(value: float) -> tuple[Floats, float]:
            bounds = _BOUNDS.copy()
            bounds[place] = value
            # On a step the gradient vanishes, so a gentler rise is tried too.
            starts = inside, np.array([inside[0], max(inside[1] + 0.7, -1), inside[2]])
            tried = (self._minimise(each, bounds, offset) for each in starts)
            point, nll = min(tried, key=lambda found: found[1])
            return point, math.sqrt(2 * max(nll - self.nll, 0)) - z

        while inside[place] != end:
            point, over = excess(value := np.clip(inside[place] + step, *_BOUNDS[place]))
            if over > 0:
                ends = inside[place], value
                if excess(ends[0])[1] >= 0:
                    return float(ends[0])
                return float(scipy.optimize.brentq(lambda v: excess(v)[1], *ends, xtol=1e-3))
            inside, step = point, 2 * step
        return math.copysign(math.inf, step)

    def _minimise(self, start: Floats, bounds: Floats, offset: float = 0.0) -> tuple[Floats, float]:
        """The best point within `bounds`. Its first value is the size whose logit is `offset`."""

        def nll(point: Floats) -> tuple[float, Floats]:
            slope, top = LOG_19 / math.exp(point[1]), point[2]
            rise = slope * (self._x - point[0])
            up, down = scipy.special.expit(rise + offset), scipy.special.expit(-rise - offset)
            rest, grown = 1 - top + top * down + 1e-12, self._grown.sum()
            value = self._grown @ scipy.special.log_expit(rise + offset)
            value += self._young @ np.log(rest)
            pull = self._young * up / rest
            by_logit = down * (self._grown - top * pull)
            gradient = [slope * by_logit.sum(), by_logit @ rise, pull.sum() - grown / top]
            return -value - grown * math.log(top), np.array(gradient)

        found = scipy.optimize.minimize(
            nll, start.clip(*bounds.T), jac=True, method="SLSQP", bounds=bounds, tol=1e-8
        )
        return found.x, float(found.fun)


def solve_ogive(length: Floats, mature: Floats, weight: Floats) -> Floats:
    """L50 and L95 by Newton's method, or NaN if the likelihood has no rising, finite optimum."""
    grown, young = length[(mature == 1) & (weight > 0)], length[(mature == 0) & (weight > 0)]
    if grown.size and young.size and grown.min() < young.max() and young.min() < grown.max():
        centre, scale = length.mean(), length.std()
        x, line = np.array([np.ones(length.size), (length - centre) / scale]), np.zeros(2)
        for _ in range(_MOST_STEPS):
            p = scipy.special.expit(line @ x)
            information, gradient = (x * weight * p * (1 - p)) @ x.T, x @ (weight * (p - mature))
            step = newton_step(information, gradient, 0.0, np.full(2, True))
            if not np.isfinite(step).all():
                break
            line += step
            if np.abs(step).max() < 1e-9 and line[1] > 0:
                return np.asarray(centre + scale * (np.log([1, 19]) - line[0]) / line[1])
    return np.full(2, math.nan)


def solve_levelled(size: Floats, mature: Floats, weight: Floats) -> Floats:
    """As `solve_ogive`, with the asymptote too."""
    if np.isnan(solve_ogive(size, mature, weight)[0]):
        return np.full(3, math.nan)
    return Levelled(size, mature, weight).estimates
