"""Fabens's fit to the growth of tagged fish."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bootstrap import Bootstrap, resample_counts
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.growth.criteria import covariance

_NO_ASYMPTOTE = serious(
    "no_asymptote",
    "Growth does not slow steadily with length in these fish, so they fix no L∞ and K. "
    "Add larger fish, or ones that were out for longer.",
)


def recapture_length(
    release: ArrayLike, years: ArrayLike, linf: float | Floats, k: float
) -> Floats:
    """The length expected after `years`: L₂ = L₁ + (L∞ − L₁)(1 − exp(−K years)) (Fabens 1965)."""
    return linf - np.subtract(linf, release) * np.exp(-k * np.asarray(years, float))


class GrowthFromTags(Result):
    """What the fits to tags share. Each has `linf` and `k` among its `params`."""

    def predict(self: Any, release_length: ArrayLike, years: ArrayLike) -> Floats:
        """The length expected at recapture, by Fabens's formula with the mean L∞ and K."""
        return recapture_length(release_length, years, self.params["linf"], self.params["k"])


@dataclass(frozen=True, repr=False, eq=False)
class FabensFit(GrowthFromTags):
    """Least squares on recapture lengths. It is biased where fish differ in their asymptote.

    Attributes
    ----------
    params : Series
        `linf` and `k`, or NaN where the data fix no finite optimum.
    tags : DataFrame
        The fish that were fitted.
    diagnostics : list of Diagnostic
    """

    params: pd.Series
    tags: pd.DataFrame
    diagnostics: list[Diagnostic]

    @property
    def identified(self) -> bool:
        """Whether the data fix a finite optimum."""
        return not self.params.hasnans

    @property
    def rss(self) -> float:
        """The residual sum of squares."""
        release, recapture, years = self.tags[TAG_COLUMNS].to_numpy().T
        return float(np.sum((recapture - self.predict(release, years)) ** 2))

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of `params`."""
        (release, _, years), (linf, k) = self.tags[TAG_COLUMNS].to_numpy().T, self.params
        left = np.exp(-k * years)
        jacobian = np.column_stack([1 - left, (linf - release) * years * left])
        spread = covariance(jacobian, self.rss / (len(self.tags) - 2))
        return pd.DataFrame(spread, self.params.index, self.params.index)

    @property
    def se(self) -> pd.Series:
        """The standard errors of `params`."""
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.params.index)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and its t interval, which ignores the fit's bias."""
        return wald_intervals(self.params, self.se, level, len(self.tags) - 2)

    def bootstrap(
        self, replicates: int = 1000, seed: int | None = 1, executor: Executor | None = None
    ) -> Bootstrap:
        """Refit to resamples of the fish."""
        if not self.identified:
            raise InputError(f"There is no fitted curve. {_NO_ASYMPTOTE.text}")
        check_replicates(replicates, work=len(self.tags) * LIKELIHOOD_COST)
        seed = check_seed(seed)
        job = partial(_refit, self.tags[TAG_COLUMNS].to_numpy().T, new_stream(seed, "bootstrap"))
        return Bootstrap.run(self.params, job, replicates, seed, executor, 100, about(self.tags))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        table = pd.DataFrame({"estimate": self.params, "se": self.se})
        fish = labelled("tagged fish", about(self.tags).simulated)
        return f"Fabens fit to {len(self.tags):,} {fish}", table


def fit_fabens(tags: pd.DataFrame, of_data: list[Diagnostic]) -> FabensFit:
    """Fit tags that have been checked."""
    fish = tags[TAG_COLUMNS].to_numpy().T
    linf, k = least_squares(fish, np.ones(len(tags)))
    found = extrapolated(linf, fish[1].max())
    if math.isnan(k):
        found.append(_NO_ASYMPTOTE)
    return FabensFit(pd.Series({"linf": linf, "k": k}), tags, found + of_data)


def extrapolated(linf: float, longest: float) -> list[Diagnostic]:
    """A warning if L∞ is half as long again as any fish."""
    text = "L∞ lies far beyond the largest fish, so it and K are poorly known."
    return [warning("linf_extrapolated", text)] if linf > 1.5 * longest else []


def least_squares(fish: Floats, weight: Floats) -> tuple[float, float]:
    """L∞ and K, or NaN. At a fixed K the fit is linear, so the search is over K alone."""
    release, recapture, years = fish
    growth = recapture - release

    def profile(log_k: float | Floats) -> tuple[Floats, Floats]:
        share = -np.expm1(-np.exp(log_k)[..., None] * years)
        beyond = growth + release * share
        linf = (share * beyond) @ weight / (share**2 @ weight)
        return (beyond - linf[..., None] * share) ** 2 @ weight, linf

    if not (weight * years).any():
        return math.nan, math.nan
    grid = np.linspace(math.log(1e-3 / years.max()), math.log(20 / np.median(years[years > 0])), 20)
    best = int(profile(grid)[0].argmin())
    if best in (0, grid.size - 1):
        return math.nan, math.nan
    log_k = scipy.optimize.fminbound(
        lambda x: profile(x)[0], *grid[[best - 1, best + 1]], xtol=1e-8
    )
    return float(profile(log_k)[1]), math.exp(log_k)


def _refit(fish: Floats, stream: Stream, start: int, stop: int) -> Floats:
    everyone = np.array([0, fish.shape[1]])
    counts = (resample_counts(stream, replicate, everyone) for replicate in range(start, stop))
    return np.array([least_squares(fish, drawn) for drawn in counts])
