"""Least squares for every curve, with either kind of error, and with no starting values.

Each model is searched as a Schnute curve, whose parameters stay finite where L∞ does not. A grid
gives the starts, and Levenberg–Marquardt refines the best few. `profile` is the fast way for the
commonest case, the von Bertalanffy curve with constant error.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.growth.curves import MODELS, schnute
from lhwidgets.growth.profile import FITTED, K_TO_INFINITY, K_TO_ZERO, SHRINKING

RUNS_OFF = 5

_RATES = (-20, -8, -3, -1, 0.3, 1, 2, 3.5, 6, 10, 18, 35, 70)
_SHAPES = (-30, -10, -4, -1, 0.3, 1, 2.5, 6, 15, 45)
_GRID_AGES = 60
_STARTS_REFINED = 4
_FAR = 300.0


class AgeGroups(NamedTuple):
    """All that least squares needs of the fish: at each age, their number, mean and scatter."""

    ages: Floats
    counts: Floats
    means: Floats
    squares: Floats

    @classmethod
    def of(cls, age: Floats, length: Floats, weight: Floats | None = None) -> "AgeGroups":
        """Group fish by their exact age. A fish of weight 2 counts as two."""
        weight = np.ones(age.size) if weight is None else weight
        ages, group = np.unique(age, return_inverse=True)
        counts = np.bincount(group, weight).astype(float)
        means = np.bincount(group, weight * length) / counts
        squares = np.bincount(group, weight * (length - means[group]) ** 2).astype(float)
        return cls(ages, counts, means, squares)

    def coarse(self) -> "AgeGroups":
        """At most `_GRID_AGES` groups, for a rough search."""
        run = np.arange(self.ages.size) * min(_GRID_AGES, self.ages.size) // self.ages.size
        middles = np.bincount(run, self.counts * self.ages) / np.bincount(run, self.counts)
        return AgeGroups.of(middles[run], self.means, self.counts)

    def residuals(self, predicted: Floats, proportional: bool) -> Floats:
        """Terms whose sum of squares, less any constant, is what the best curve minimises.

        With SD = CV × mean length, the likelihood is highest where Σ (g (L − mean) / mean)² is
        least, g being the geometric mean of the predicted lengths.
        """
        between = np.sqrt(self.counts) * (self.means - predicted)
        if not proportional:
            return between
        scale = np.exp(np.average(np.log(predicted), weights=self.counts)) / predicted
        return np.append(between * scale, math.sqrt(self.squares @ scale**2))


@dataclass(frozen=True)
class Search:
    """The search for one model over ages `first` to `last`. A `t0` of NaN is estimated.

    A point of the search is ln(L2 / `scale`), a × (last − first), then ln(L1 / L2) and b where
    they are free. None of these depends on the unit of length or of age.
    """

    model: str
    t0: float
    proportional: bool
    first: float
    last: float
    scale: float

    def best(self, groups: AgeGroups) -> Floats:
        """The best point that can be found."""
        rough, free_shape = groups.coarse(), math.isnan(MODELS[self.model].shape)
        ratio = math.log(rough.means[0] / rough.means[-1]) or -0.1
        grid = [_RATES, (ratio, ratio / 2, ratio * 1.5)] if math.isnan(self.t0) else [_RATES]
        best_by_shape = [
            min(
                (self._rescaled(rough, np.array([0.0, *rest, *shape])) for rest in product(*grid)),
                key=lambda point: self._cost(point, rough),
            )
            for shape in ([(b,) for b in _SHAPES] if free_shape else [()])
        ]
        starts = sorted(best_by_shape, key=lambda point: self._cost(point, rough))
        refined = [self.refine(rough, start) for start in starts[:_STARTS_REFINED]]
        return self.refine(groups, min(refined, key=lambda point: self._cost(point, rough)))

    def refine(self, groups: AgeGroups, start: Floats) -> Floats:
        """The optimum that lies downhill of `start`."""
        limits = {"ftol": 1e-13, "xtol": 1e-10, "maxfev": 1500, "full_output": True}
        return np.asarray(scipy.optimize.leastsq(self._residuals, start, (groups,), **limits)[0])

    def parameters(self, point: Floats, groups: AgeGroups) -> tuple[int, list[float]]:
        """A status, and the model's own parameters at `point` if that is FITTED."""
        l1, l2, a, b, t1, t2 = self._schnute(point)
        if l1 >= l2:
            return SHRINKING, []
        if self.model == "schnute":
            runs_off = np.abs(point).max() > _FAR or not self._full_rank(point, groups)
            return (RUNS_OFF, []) if runs_off else (FITTED, [l1, l2, a, b])
        if a * (t2 - t1) < 1e-4:
            return K_TO_ZERO, []
        if not self._full_rank(point, groups):
            return K_TO_INFINITY, []
        reach = -1 / math.expm1(-a * (t2 - t1))  # all the growth after t1, over that up to t2
        if b == 1:
            linf = l1 + (l2 - l1) * reach
            return FITTED, [linf, a, t1 + math.log1p(-l1 / linf) / a]
        if b == -1:
            if (inverse := 1 / l1 + (1 / l2 - 1 / l1) * reach) <= 0:
                return K_TO_ZERO, []
            return FITTED, [1 / inverse, a, t1 + math.log(1 / (inverse * l1) - 1) / a]
        if (to_come := math.log(l2 / l1) * reach) > _FAR:
            return K_TO_ZERO, []
        linf, ti = l1 * math.exp(to_come), t1 + math.log(to_come) / a
        if self.model == "gompertz":
            return FITTED, [linf, a, ti]
        a2 = math.exp(min(a * ti, _FAR))
        return (FITTED, [linf * math.exp(-a2), a, a2]) if a2 < _FAR else (RUNS_OFF, [])

    def _schnute(self, point: Floats) -> tuple[float, float, float, float, float, float]:
        log_l2, rate, *rest = point.clip(-_FAR, _FAR).tolist()
        l2 = self.scale * math.exp(log_l2)
        b = rest[1] if len(rest) > 1 else MODELS[self.model].shape
        t1, l1 = (self.first, l2 * math.exp(rest[0])) if rest else (self.t0, 0.0)
        return l1, l2, rate / (self.last - t1), b, t1, self.last

    def _predicted(self, point: Floats, ages: Floats) -> Floats:
        return schnute(ages, *self._schnute(point))

    def _residuals(self, point: Floats, groups: AgeGroups) -> Floats:
        with np.errstate(all="ignore"):
            predicted = self._predicted(point, groups.ages)
            residuals = groups.residuals(predicted, self.proportional) / self.scale
        return np.where(np.abs(residuals) < 1e6, residuals, 1e6)  # NaN is as bad as can be

    def _cost(self, point: Floats, groups: AgeGroups) -> float:
        return float(np.sum(self._residuals(point, groups) ** 2))

    def _rescaled(self, groups: AgeGroups, point: Floats) -> Floats:
        """`point`, with the L2 that makes the curve's mean length right."""
        predicted = self._predicted(point, groups.ages)
        point[0] = math.log((groups.counts @ groups.means) / (groups.counts @ predicted))
        return point

    def _full_rank(self, point: Floats, groups: AgeGroups) -> bool:
        """Whether the Jacobian at `point` has full rank, which it lacks along a ridge."""
        steps = np.diag(1e-4 * np.maximum(np.abs(point), 1))
        changes = [
            self._residuals(point + s, groups) - self._residuals(point - s, groups) for s in steps
        ]
        singular = np.linalg.svd(np.array(changes), compute_uv=False)
        return bool(singular[-1] > 1e-5 * singular[0])
