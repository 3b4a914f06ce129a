"""The posterior of one model, on coordinates that have no limits and no unit."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.streams import Stream
from lhwidgets.tagging.bayes.hierarchy import Hierarchy, log_sd_density
from lhwidgets.tagging.bayes.likelihood import Fish, fit_measures, log_likelihoods
from lhwidgets.tagging.bayes.priors import VARYING, Priors

_CHUNK = 125
# Coordinates are mostly logs of ratios to rough values. Beyond this they only overflow.
_REACH = 15.0
# The shape's coordinate is its log until close to its limit. A logit would leave a long tail there.
_BEND = 5


@dataclass(frozen=True, eq=False)
class Posterior:
    """A point is L∞, K, shape, mean age, the error SD, then the SD of whatever varies.

    `length` and `k` are the rough values that scale them, and `fineness` scales the quadrature.
    """

    fish: Fish
    model: int
    priors: Priors
    length: float
    k: float
    fineness: float = 1.0

    def starts(self) -> Floats:
        """Points from which to look for the mode, one with a long L∞ and one with a short."""
        spreads = [0.1] * len(VARYING[self.model])
        return np.log([[1.2, 1, 0.2, 1, 0.05, *spreads], [0.85, 1, 0.2, 1, 0.03, *spreads]])

    def natural(self, points: Floats) -> Floats:
        """The `PARAMETERS` of the likelihood, with a row a point."""
        varying, (low, high), grown = VARYING[self.model], self.priors.k_limits, np.exp(points)
        theta, (middle, spread) = np.zeros((len(points), 7)), self._released
        theta[:, 0], theta[:, 4] = self.length * grown[:, 0], self.length * grown[:, 4]
        # The tags fix the length at release and the growth that follows, so L∞, K and age lie on a
        # curved ridge. Taking K and age relative to it straightens it, with a Jacobian of 1.
        room = (theta[:, 0] - middle + np.hypot(theta[:, 0] - middle, spread)) / 2
        k = self.k * grown[:, 1] * (self.length - middle + spread) / room
        theta[:, 1] = low + k / (1 + k / (high - low)) if "k" in varying else k
        theta[:, 3] = grown[:, 3] * np.log1p(middle / room) / theta[:, 1]
        # The limit on the rate, shape / mean age, is one more limit on the shape.
        most = np.minimum(self.priors.shape_max, self.priors.rate_max * theta[:, 3])
        theta[:, 2] = most * scipy.special.expit(_BEND * points[:, 2]) ** (1 / _BEND)
        if "linf" in varying:
            theta[:, 5] = self.length * grown[:, 5]
        if "k" in varying:
            theta[:, 6] = self.k * grown[:, -1]
        return theta

    def by_fish(self, theta: Floats) -> Floats:
        """The unweighted log-likelihood of each fish, with a row for each row of `theta`."""
        theta = np.ascontiguousarray(theta)  # or the kernel would be compiled a second time
        return log_likelihoods(theta, self.fish, float(self.priors.k_max), self.fineness)

    def log_density(self, points: Floats) -> Floats:
        """The log posterior density at each point, up to a constant."""
        inside = np.abs(points).max(axis=1) < _REACH
        theta, found = self.natural(points[inside]), np.full(len(points), -np.inf)
        likelihood = (self.by_fish(theta) + 2 * np.log(self.length)) @ self.fish.weight
        found[inside] = likelihood + self._log_prior(points[inside], theta)
        return np.where(np.isnan(found), -np.inf, found)

    def log_densities(self, points: Floats, executor: Executor | None) -> Floats:
        """`log_density` for many points, in chunks on an executor."""
        starts = range(0, len(points), _CHUNK)
        tasks = [partial(self.log_density, points[at : at + _CHUNK]) for at in starts]
        return np.concatenate(run_tasks(tasks, executor))

    def measures(self, theta: Floats, stream: Stream, executor: Executor | None) -> Floats:
        """`fit_measures` for many draws, in chunks on an executor."""
        fixed = self.fish, float(self.priors.k_max), self.fineness, stream
        starts = range(0, len(theta), _CHUNK)
        tasks = [partial(fit_measures, theta[at : at + _CHUNK], *fixed, at) for at in starts]
        return np.concatenate(run_tasks(tasks, executor))

    @cached_property
    def _released(self) -> tuple[float, float]:
        """The mean length at release, and a spread about it that is never 0."""
        release, weight = self.fish.release, self.fish.weight
        middle = np.average(release, weights=weight)
        return middle, np.sqrt(np.average((release - middle) ** 2, weights=weight)) + middle / 20

    @cached_property
    def _hierarchies(self) -> dict[str, Hierarchy]:
        return {name: self.priors.hierarchy(name) for name in ("linf", "k")}

    def _log_prior(self, points: Floats, theta: Floats) -> Floats:
        """The log prior density of the coordinates, so with their Jacobian."""
        linf, k, shape, mean_age, sigma, linf_sd, k_sd = theta.T
        varying = VARYING[self.model]
        total = np.log(linf * shape**2 / mean_age * sigma)
        total += scipy.special.log_expit(-_BEND * points[:, 2])
        total += log_sd_density(sigma, self.priors.error_precision)
        low, high = self.priors.k_limits
        total += np.log(np.maximum((k - low) * (high - k), 1e-300) if "k" in varying else k)
        for name, value, sd in (("linf", linf, linf_sd), ("k", k, k_sd)):
            own = self._hierarchies[name]
            if name in varying:
                total += own.log_mean(value) + log_sd_density(sd, own.precision) + np.log(sd)
            else:
                total += own.log_shared(value)
        return total
