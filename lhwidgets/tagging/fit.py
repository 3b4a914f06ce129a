"""Fit growth to tags, alone or together with ages and length modes."""

import math
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, overload

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.errors import DataWarning, InputError
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.phrases import labelled, significant
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.tagging.fabens import FabensFit, GrowthFromTags, extrapolated, fit_fabens
from lhwidgets.tagging.likelihood import PARAMETERS, WORDS, add_tags
from lhwidgets.tagging.modes import LengthModes
from lhwidgets.tagging.search import Bounds, Optimum, search
from lhwidgets.tagging.sources import Sources, Weighting, usable_tags


@dataclass(frozen=True, repr=False, eq=False)
class TagFit(GrowthFromTags):
    """A fit by Laslett's likelihood, as returned by `fit_tagging` and `fit_integrated`.

    Its `params` are those of the following that the data bear on: the mean and SD of the
    asymptote (`linf`, `linf_sd`); `k`; the mean and SD of the log of a tagged fish's age since
    zero length (`log_age_mean`, `log_age_sd`); `t0`; and the error SD of each kind of data
    (`sigma_tag`, `sigma_age`, `sigma_lf`).
    """

    sources: Sources
    _optimum: Optimum
    _notes: list[Diagnostic]

    @cached_property
    def params(self) -> pd.Series:
        """The estimates."""
        space = self._optimum.space
        return pd.Series(self._optimum.x, PARAMETERS)[space.free | (space.low == space.high)]

    @property
    def tags(self) -> pd.DataFrame:
        """The tagged fish that were fitted."""
        if self.sources.tags is None:
            raise InputError("This needs a fit that includes tagged fish.")
        return self.sources.tags

    @property
    def objective(self) -> float:
        """The weighted negative log-likelihood."""
        return self._optimum.value

    @property
    def identified(self) -> bool:
        """Whether the search converged, with L∞ and K inside their bounds."""
        return math.isfinite(self.objective) and not {"linf", "k"} & set(self.at_bound)

    @property
    def at_bound(self) -> list[str]:
        """The estimates that lie on a bound."""
        x, space = self._optimum.x, self._optimum.space
        return list(pd.Index(PARAMETERS)[space.free & ((x <= space.low) | (x >= space.high))])

    @cached_property
    def covariance(self) -> pd.DataFrame:
        """That of `params`, from the Hessian. NaN on a bound, and unless every weight is 1."""
        spread, optimum = np.full((len(PARAMETERS),) * 2, math.nan), self._optimum
        inside = optimum.space.free & ~pd.Index(PARAMETERS).isin(self.at_bound)
        scale = np.outer(*[optimum.space.scale[inside]] * 2)  # for a well-conditioned matrix
        matrix = optimum.matrix[np.ix_(inside, inside)] * scale
        usable = self.sources.is_likelihood and matrix.size and np.isfinite(matrix).all()
        if usable and np.linalg.eigvalsh(matrix)[0] > 0:
            spread[np.ix_(inside, inside)] = np.linalg.inv(matrix) * scale
        names = self.params.index
        return pd.DataFrame(spread, PARAMETERS, PARAMETERS).loc[names, names]

    @property
    def se(self) -> pd.Series:
        """The standard errors of `params`, which are NaN where `covariance` is."""
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.params.index)

    @property
    def aic(self) -> float:
        """Akaike's criterion, or NaN unless every weight is 1."""
        free = int(self._optimum.space.free.sum())
        return 2 * (self.objective + free) if self.sources.is_likelihood else math.nan

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """What was found about the fit and its data. One is serious unless it is `identified`."""
        data, found = self.sources.observations, []
        if math.isnan(self.objective):
            text = "The search did not converge, so these are not the best estimates."
            found.append(serious("not_converged", text))
        for name in self.at_bound:
            bound = significant(self.params[name], 3)
            text = f"{WORDS[name]} ran to its bound of {bound}, so the data do not fix it."
            found.append((serious if name in ("linf", "k") else warning)(f"{name}_at_bound", text))
        longest = np.r_[data.recapture, data.length, data.mode_mean].max()
        found += extrapolated(self.params["linf"], longest)
        if "sigma_tag" in self.at_bound and (same := int(np.sum(data.release == data.recapture))):
            text = f"{same} fish have exactly the same length twice. Check how they were recorded."
            found.append(warning("zero_growth", text))
        return found + self.sources.diagnostics + self._notes

    @property
    def fish(self) -> pd.DataFrame:
        """The tags, with each fish's expected `release_age` (since zero length) and `own_linf`."""
        optimum, expected = self._optimum, np.full((len(self.tags), 2), np.nan)
        add_tags(
            optimum.x, self.sources.observations, optimum.step, optimum.reach, np.zeros(9), expected
        )
        return self.tags.assign(release_age=expected[:, 0], own_linf=expected[:, 1])

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and its `lower` and `upper` limits.

        They come from the Hessian, on the log scale for whatever must be positive, and are NaN
        where `se` is. A weighted fit has no true likelihood, so its limits are the `bootstrap`'s.
        """
        if not self.sources.is_likelihood:
            for text in (resampled := self.bootstrap()).warnings:
                warnings.warn(text, DataWarning, stacklevel=2)
            return resampled.intervals(level)
        table = wald_intervals(self.params, self.se, level)
        own = table.drop(["t0", "log_age_mean"], errors="ignore").query("estimate > 0")
        for end in ("lower", "upper"):
            ratio = (own[end] / own["estimate"] - 1).clip(upper=700)
            table.loc[own.index, end] = own["estimate"] * np.exp(ratio)
        return table

    def bootstrap(
        self, replicates: int = 1000, seed: int | None = 1, executor: Executor | None = None
    ) -> Bootstrap:
        """Refit to resamples of the tagged fish, each source's ages and each month's fish."""
        data = self.sources.observations
        check_replicates(replicates, work=data.release.size * LIKELIHOOD_COST + data.age.size)
        seed, kept = check_seed(seed), pd.Index(PARAMETERS).get_indexer(self.params.index)
        job = partial(_refit, self.sources, self._optimum, kept, new_stream(seed, "bootstrap"))
        return Bootstrap.run(self.params, job, replicates, seed, executor, 50, self.sources.info)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        sources = labelled(", ".join(self.sources.weights), self.sources.simulated)
        return f"Growth from {sources}", pd.DataFrame({"estimate": self.params, "se": self.se})


@overload
def fit_tagging(
    tags: pd.DataFrame,
    model: Literal["laslett"] = ...,
    *,
    min_days: float = ...,
    bounds: Bounds | None = ...,
) -> TagFit: ...
@overload
def fit_tagging(
    tags: pd.DataFrame, model: Literal["fabens"], *, min_days: float = ...
) -> FabensFit: ...
def fit_tagging(
    tags: pd.DataFrame, model: str = "laslett", *, min_days: float = 0, bounds: Bounds | None = None
) -> TagFit | FabensFit:
    """Fit von Bertalanffy growth to tagged fish, with no starting values.

    Parameters
    ----------
    tags : DataFrame
        `release_length`, `recapture_length` (any one unit) and `years_at_liberty`. A row is one
        fish, or as many as its `count`.
    model : {"laslett", "fabens"}, default "laslett"
        Laslett's likelihood gives each fish its own asymptote and an unknown age at release.
        Fabens's least squares takes all fish to grow alike, and is biased where they do not.
    min_days : float, default 0
        Leave out fish that were at liberty for fewer days. Scherrer et al. (2021) use 60.
    bounds : mapping of parameter to (low, high), optional
        For Laslett's model. By default they are wide, and scale with the lengths. Equal ends fix a
        parameter.

    Returns
    -------
    TagFit or FabensFit
        `params` has `linf`, in the unit of the lengths, and `k`, per year. Laslett's `TagFit` adds
        `linf_sd`, `log_age_mean`, `log_age_sd` and `sigma_tag`. Both have `intervals()`,
        `predict()`, `bootstrap()` and `diagnostics`. Tags alone give no t0.

    See Also
    --------
    fit_integrated : Add ages and length modes.
    fit_tagging_bayes : Let K vary among fish too.
    compare_tag_fits : The bias of each method, by simulation.

    References
    ----------
    Laslett, Eveson and Polacheck (2002), Can. J. Fish. Aquat. Sci. 59: 976–986.

    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753, Model 5.

    Fabens (1965), Growth 29: 265–289.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> tags = lh.simulate_tags(linf=61, linf_sd=5.3, k=0.3)
    >>> fit = lh.fit_tagging(tags)
    >>> round(float(fit.params["linf"]), 1), round(float(fit.params["k"]), 2)
    (63.1, 0.27)
    >>> fit.intervals().loc["linf", ["lower", "upper"]].round(1).tolist()
    [59.5, 67.0]
    >>> fit.predict(release_length=35, years=[1, 2]).round(1).tolist()
    [41.7, 46.9]
    """
    check_choice("The model", model, ("laslett", "fabens"))
    if model == "laslett":
        return fit_integrated(tags, min_days=min_days, bounds=bounds)
    if bounds:
        raise InputError("Only Laslett's model takes `bounds`. Leave them out of Fabens's fit.")
    used, notes = usable_tags(tags, min_days)
    return fit_fabens(used, data_diagnostics(used) + notes)


def fit_integrated(
    tags: pd.DataFrame | None = None,
    ages: pd.DataFrame | None = None,
    modes: LengthModes | None = None,
    *,
    weighting: Weighting = "by_n",
    weights: Mapping[str, float] | None = None,
    pool_ages: bool = False,
    min_days: float = 0,
    bounds: Bounds | None = None,
) -> TagFit:
    """Fit one growth curve to any mix of tags, ages and length modes.

    It minimises the weighted sum of their negative log-likelihoods. With
    g = 1 − exp(−K (age − t0)), an aged fish is normal about L∞ g with variance
    (linf_sd g)² + sigma_age², and a mode with variance se² + sigma_lf².

    Parameters
    ----------
    tags : DataFrame, optional
        As from `read_tags`. Without tags, the other data must cover four different ages.
    ages : DataFrame, optional
        `age` in years and `length`, in the same unit as the rest. A column `source` makes each of
        its values a source.
    modes : LengthModes, optional
        As from `length_modes`.
    weighting : {"by_n", "equal"}, default "by_n"
        Whether every row counts alike, or every source.
    weights : mapping of str to float, optional
        A further multiplier, by default 1, for "tags", "modes", or a source of ages, which is
        "ages" if they are pooled or name none. 0 leaves it out.
    pool_ages : bool, default False
        Treat all the ages as the one source "ages".
    min_days : float, default 0
        Leave out tagged fish that were at liberty for fewer days.
    bounds : mapping of parameter to (low, high), optional
        As in `fit_tagging`.

    Returns
    -------
    TagFit
        `params` has `linf`, `linf_sd`, `k` (per year), `t0` (years) if there are ages or modes, and
        an error SD for each kind of data. `se` and `aic` are NaN unless every row counts once, and
        `intervals()` then runs a bootstrap. Read `diagnostics`.

    See Also
    --------
    fit_tagging : Tags alone.
    length_modes : Modes from monthly samples of lengths.
    cross_validate : Compare mixes of data by how well they predict.

    References
    ----------
    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753, Models 6 to 11.

    After Eveson, Laslett and Polacheck (2004), Can. J. Fish. Aquat. Sci. 61: 292–306.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> from lhwidgets.papers.scherrer2021 import opakapaka
    >>> data = opakapaka.data(real=False)  # simulated, with L∞ = 68.1 cm and K = 0.214
    >>> fit = lh.fit_integrated(data.tags, data.ages, lh.length_modes(data.lengths))
    >>> round(float(fit.params["linf"]), 1), round(float(fit.params["k"]), 2)
    (68.0, 0.22)
    """
    if tags is None and min_days:
        raise InputError("`min_days` applies to tagged fish, and there are none.")
    if ages is None and pool_ages:
        raise InputError("`pool_ages` applies to aged fish, and there are none.")
    tags, notes = (None, []) if tags is None else usable_tags(tags, min_days)
    sources = Sources.of(tags, ages, modes, weighting, weights or {}, pool_ages)
    known_ages = np.unique(np.r_[sources.observations.age, sources.observations.mode_age])
    if sources.tags is None and known_ages.size < 4:
        raise InputError(
            f"Without tags a fit needs four different ages, and there are {known_ages.size}."
        )
    return TagFit(sources, search(sources.observations, bounds or {}), notes)


def _refit(
    sources: Sources, optimum: Optimum, kept: Ints, stream: Stream, start: int, stop: int
) -> Floats:
    rows = [optimum.refit(sources.resample(stream, replicate)) for replicate in range(start, stop)]
    return np.array(rows)[:, kept]
