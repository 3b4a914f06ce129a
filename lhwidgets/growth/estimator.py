"""Fit one model to arrays of ages and lengths: once, or to each resample of a bootstrap."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bootstrap import resample
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, substream
from lhwidgets.growth import criteria
from lhwidgets.growth.curves import MODELS
from lhwidgets.growth.profile import FITTED, SHRINKING, TOO_FEW_AGES, fit_profile, scan_table
from lhwidgets.growth.search import AgeGroups, Search
from lhwidgets.growth.seasonal import SeasonalSearch


@dataclass(frozen=True, eq=False)
class Estimator:
    """A model and the fish to fit it to. A `t0` of NaN is estimated."""

    model: str
    t0: float
    proportional: bool
    age: Floats
    length: Floats

    @property
    def by_profile(self) -> bool:
        """Whether the fast search over K alone applies."""
        return self.model == "von_bertalanffy" and not self.proportional

    @property
    def free_parameters(self) -> int:
        """How many of the curve's parameters are estimated."""
        return len(MODELS[self.model].parameters) - (not math.isnan(self.t0))

    @property
    def weight(self) -> Floats:
        """Each fish's weight. They average 1."""
        return np.ones(self.age.size)

    def solve(self) -> tuple[int, list[float]]:
        """A status, and the parameters if that is FITTED."""
        return self._solve(AgeGroups.of(self.age, self.length, self.weight))

    def refit(self, stream: Stream, start: int, stop: int) -> Floats:
        """The parameters of resamples `start` up to `stop`, with NaN where there is no fit."""
        if self.by_profile:
            ages, group = np.unique(self.age, return_inverse=True)
            scan = scan_table(ages, self.t0)
            return _refit(stream, group, self.length, ages, self.t0, *scan, start, stop)
        refit, resamples = self._refitter(), self._resamples(stream, start, stop, [self.age.size])
        return np.array([refit(self.age[picks], self.length[picks]) for picks, _ in resamples])

    def covariance(self, jacobian: Floats, residuals: Floats) -> Floats:
        """The estimates' covariance, from the Jacobian and the residuals, each scaled by its SD."""
        df = self.age.size - self.free_parameters
        variance = float(residuals @ residuals) / df if df > 0 else math.nan
        return criteria.covariance(jacobian, variance)

    def diagnostics(self) -> list[Diagnostic]:
        """The findings about a finite optimum, beyond what its parameters show."""
        return []

    def extras(self) -> dict[str, float]:
        """What is estimated beside the curve."""
        return {}

    def sd_at(self, age: Floats) -> Floats | None:
        """The SD of length at each age, if it is not to be had from the residuals."""
        return None

    def _solve(self, groups: AgeGroups, near: Floats | None = None) -> tuple[int, list[float]]:
        if np.sum(groups.ages != self.t0) < self.free_parameters:
            return TOO_FEW_AGES, []
        if np.ptp(groups.means) <= 1e-9 * groups.means[0]:  # or rounding error would be fitted
            return SHRINKING, []
        if self.by_profile:
            sums, scan = groups.counts * groups.means, scan_table(groups.ages, self.t0)
            status, *params = fit_profile(groups.ages, groups.counts, sums, self.t0, *scan)
            return status, params
        search = self._search(near)
        point = search.best(groups) if near is None else search.refine(groups, near)
        return search.parameters(point, groups)

    def _refitter(self) -> Callable[..., list[float]]:
        """A function that fits a resample, starting from the fit to all the fish."""
        groups = AgeGroups.of(self.age, self.length, self.weight)
        near = None if self.by_profile else self._search().best(groups)

        def refit(age: Floats, length: Floats, weight: Floats | None = None) -> list[float]:
            status, params = self._solve(AgeGroups.of(age, length, weight), near)
            return params if status == FITTED else [math.nan] * len(MODELS[self.model].parameters)

        return refit

    def _resamples(
        self, stream: Stream, start: int, stop: int, strata: ArrayLike
    ) -> Iterator[tuple[Ints, np.random.Generator]]:
        """Each resample's picks within `strata` of these sizes, and a generator for other draws."""
        starts, picks = np.append(0, np.cumsum(strata)), np.empty(self.age.size, np.int64)
        for replicate in range(start, stop):
            resample(stream, replicate, starts, picks)
            yield picks, np.random.default_rng(substream(stream, replicate))

    def _search(self, near: Floats | None = None) -> Search:
        span = float(self.age.min()), float(self.age.max())
        given = self.model, self.t0, self.proportional, *span, float(self.length.mean())
        if self.model != "seasonal":
            return Search(*given)
        search = SeasonalSearch(*given)
        return search if near is None else SeasonalSearch(*given, search.season(near)[1])


@kernel
def _refit(
    stream: Stream,
    group: Ints,
    length: Floats,
    ages: Floats,
    t0: float,
    log_k: Floats,
    table: Floats,
    start: int,
    stop: int,
) -> Floats:
    rows, picks = np.empty((stop - start, 3)), np.empty(group.size, np.int64)
    strata, counts, sums = np.array([0, group.size]), np.empty(ages.size), np.empty(ages.size)
    for replicate in range(start, stop):
        resample(stream, replicate, strata, picks)
        counts[:], sums[:] = 0.0, 0.0
        for pick in range(picks.size):
            fish = np.uint64(picks[pick])  # unsigned indexes are faster
            counts[np.uint64(group[fish])] += 1.0
            sums[np.uint64(group[fish])] += length[fish]
        _, linf, k, fitted_t0 = fit_profile(ages, counts, sums, t0, log_k, table)
        rows[replicate - start] = linf, k, fitted_t0
    return rows
