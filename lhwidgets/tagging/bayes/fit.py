"""Fit one of the Bayesian Models 1 to 4."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_level, check_whole
from lhwidgets.core.diagnostics import Diagnostic, codes, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import part, report
from lhwidgets.core.streams import check_seed, new_generator, new_stream
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import TAG_COLUMNS, check_tags
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.tagging.bayes import sampler
from lhwidgets.tagging.bayes.diagnostics import (
    MOST_RHAT,
    fish_diagnostics,
    mixing,
    mixing_diagnostics,
    prior_diagnostics,
    summarise,
)
from lhwidgets.tagging.bayes.likelihood import PARAMETERS, Fish
from lhwidgets.tagging.bayes.posterior import Posterior
from lhwidgets.tagging.bayes.priors import VARYING, Priors, check_priors, rough_growth
from lhwidgets.tagging.fabens import GrowthFromTags

MODEL_WORDS = {1: "L∞ and K vary", 2: "L∞ varies", 3: "K varies", 4: "neither varies"}
_LEAST_FISH = 5
_FINER = 1.6
_GRID_ERROR = 0.1  # in log-likelihood


@dataclass(frozen=True, repr=False, eq=False)
class BayesFit(GrowthFromTags):
    """A Bayesian fit to tags, from `fit_tagging_bayes`.

    Attributes
    ----------
    draws : DataFrame
        By chain and draw. `linf` and `k` are the mean among fish, or the value that they share.
        `mean_age` is at release and `sigma_tag` is the error SD. The rest are the paper's names.
        The `_mu`, `_sd` and `_tau` of a shared parameter mostly echo their priors.
    summary : DataFrame
        For each of those: `mean`, `sd`, `q025`, `median`, `q975`, and the rank-normalised `rhat`
        and bulk `ess` of Vehtari et al. (2021).
    dic_marginal, pd_marginal : float
        The DIC with each fish's age, L∞ and K integrated out, and its effective number of
        parameters. Compare models by this one.
    dic_conditional : float
        The paper's DIC: the mean deviance given each fish's own values, plus half its variance.
    bayes_p : float
        The chance that a replicated length is at least the observed one.
    sampler : str
        "independence" Metropolis or, where that mixed badly, "sturdy", which adds a random walk.
    """

    tags: pd.DataFrame
    model: int
    priors: Priors
    chains: int
    seed: int
    sampler: str
    draws: pd.DataFrame
    summary: pd.DataFrame
    dic_marginal: float
    pd_marginal: float
    dic_conditional: float
    bayes_p: float
    diagnostics: list[Diagnostic]

    @property
    def params(self) -> pd.Series:
        """Posterior means: L∞, K, the SD of whichever varies, the ages and the error SD."""
        spreads = [f"{name}_sd" for name in VARYING[self.model]]
        names = ["linf", "k", *spreads, "mean_age", "shape", "sigma_tag"]
        return self.summary.loc[names, "mean"].rename("estimate")

    @property
    def mixed(self) -> bool:
        """Whether every R-hat is at most 1.01 and every effective sample size at least 400."""
        return "not_mixed" not in codes(self.diagnostics)

    @property
    def measures(self) -> pd.Series:
        """Both DICs, the p-value, and the posterior CVs of the paper's Figure 3."""
        names = ("dic_marginal", "pd_marginal", "dic_conditional", "bayes_p")
        cv = 100 * self.summary["sd"] / self.summary["mean"]
        cvs = {f"cv_pct_{name}": cv[name] for name in ("linf", "k", "linf_mu", "k_mu")}
        return pd.Series({name: getattr(self, name) for name in names} | cvs)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate` of `params`, with the `lower` and `upper` ends of its interval."""
        tail, params = (1 - check_level(level)) / 2, self.params
        ends = self.draws[params.index].quantile([tail, 1 - tail]).set_axis(["lower", "upper"])
        return params.to_frame().join(ends.T)

    def refit(self, tags: pd.DataFrame, executor: Executor | None = None) -> "BayesFit":
        """The same model, priors, chains and seed on other fish."""
        draws = len(self.draws) // self.chains
        return fit_tagging_bayes(
            tags, self.model, self.priors, draws, self.chains, self.seed, executor
        )

    def _reweighted(self, weight: Floats, executor: Executor | None) -> "BayesFit":
        settings = self.model, self.priors, len(self.draws) // self.chains, self.chains, self.seed
        return _fit(self.tags[weight > 0], weight[weight > 0], *settings, executor)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = f"{len(self.tags):,} {labelled('fish', about(self.tags).simulated)}"
        headline = (
            f"Bayesian Model {self.model} ({MODEL_WORDS[self.model]}), {fish}: marginal DIC "
            f"{self.dic_marginal:.1f}, conditional DIC {self.dic_conditional:.0f}, "
            f"p = {self.bayes_p:.3f}"
        )
        return headline, self.summary.loc[self.params.index]


def fit_tagging_bayes(
    tags: pd.DataFrame,
    model: int = 1,
    priors: Priors | None = None,
    draws: int = 2000,
    chains: int = 4,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> BayesFit:
    """Fit von Bertalanffy growth to tags, with L∞, K, both or neither varying among fish.

    A fish's lengths are Normal(L∞ᵢ (1 − exp(−Kᵢ a)), σ²) at a = Aᵢ and a = Aᵢ + Δᵢ. Its age at
    release Aᵢ is gamma, and L∞ᵢ and Kᵢ are normal.

    Parameters
    ----------
    tags : DataFrame
        As from `read_tags`, in any unit. A row is one fish, or as many as its `count`.
    model : {1, 2, 3, 4}, default 1
        What varies among fish: both, only L∞, only K, or neither.
    priors : Priors, optional
        By default `Priors.wide(tags)`, which scales with the data.
    draws : int, default 2000
        Draws to keep from each chain, from 100 to 50,000.
    chains : int, default 4
        The number of chains, from 2 to 16.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.

    Returns
    -------
    BayesFit
        `params` has the posterior means, with `linf` in the unit of the lengths and `k` per year.
        `intervals()` and `summary` describe the `draws`, and `dic_marginal` ranks models. Check
        `mixed` and `diagnostics` before using any of them.

    See Also
    --------
    compare_tagging_bayes : All four models side by side.
    Priors : The priors, and those of the paper.
    fit_tagging : A quicker fit, by maximum likelihood.

    References
    ----------
    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753, Models 1 to 4.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> tags = lh.simulate_tags(linf=61, k=0.3)
    >>> fit = lh.fit_tagging_bayes(tags, model=2, draws=500)
    >>> round(float(fit.params["linf"])), round(float(fit.params["k"]), 1)
    (63, 0.3)
    """
    tags, seed = check_tags(tags), check_seed(seed)
    model = check_whole("The model", model, at_most=len(VARYING))
    draws = check_whole("The number of draws", draws, at_least=100, at_most=50_000)
    chains = check_whole("The number of chains", chains, at_least=2, at_most=16)
    if len(tags) < _LEAST_FISH:
        raise InputError(f"These models need {_LEAST_FISH} fish or more, not {len(tags)}.")
    priors = check_priors(priors, tags)
    return _fit(tags, np.ones(len(tags)), model, priors, draws, chains, seed, executor)


def _fit(
    tags: pd.DataFrame,
    weight: Floats,
    model: int,
    priors: Priors,
    draws: int,
    chains: int,
    seed: int,
    executor: Executor | None,
) -> BayesFit:
    # Sorted, so that even the draws ignore the order of the rows. The result keeps the given order.
    order = np.lexsort(tags[TAG_COLUMNS[::-1]].to_numpy().T)
    ordered, weight = tags.iloc[order], weight[order]
    fish = Fish(*np.array([*ordered[TAG_COLUMNS].to_numpy().T, weight]))
    posterior = Posterior(fish, model, priors.for_model(model), *rough_growth(ordered, weight))
    rng = new_generator(seed, "bayes", model)

    with part(0, 0.7):
        posterior, theta, method, found = _sample(posterior, chains, draws, rng, executor)
    with part(0.7, 0.95):
        marginal, deviance, p = posterior.measures(theta, new_stream(seed, "fish"), executor).T
    table = _name_draws(theta, posterior, rng).assign(deviance=deviance)
    table.index = pd.MultiIndex.from_product(
        [range(1, chains + 1), range(draws)], names=["chain", "draw"]
    )
    summary = summarise(table, chains)
    centre = np.exp(np.log(np.where(theta > 0, theta, 1)).mean(axis=0)) * (theta[0] > 0)
    at_centre = posterior.by_fish(centre[None])[0]
    effective = float(marginal.mean() + 2 * at_centre @ fish.weight)
    found += mixing_diagnostics(summary) + prior_diagnostics(table, posterior.priors, model)
    found += fish_diagnostics(tags, at_centre[order.argsort()]) + data_diagnostics(tags)
    report(1)
    return BayesFit(
        *(tags, model, priors, chains, seed, method, table, summary),
        dic_marginal=float(marginal.mean() + effective),
        pd_marginal=effective,
        dic_conditional=float(deviance.mean() + deviance.var(ddof=1) / 2),
        bayes_p=float(p.mean()),
        diagnostics=found,
    )


def _sample(
    posterior: Posterior,
    chains: int,
    draws: int,
    rng: np.random.Generator,
    executor: Executor | None,
) -> tuple[Posterior, Floats, str, list[Diagnostic]]:
    """The posterior on the grid that it needed, its draws, the sampler's name and any warning."""
    with part(0, 0.1):
        proposal, efficiency = sampler.tune(posterior, rng, executor)
    for start, stop in ((0.1, 0.8), (0.8, 1.0)):
        middle, method = (start + stop) / 2, "independence"
        if quick := efficiency > 0.15:
            with part(start, middle):
                points = sampler.independence(posterior, proposal, chains, draws, rng, executor)
        if not (quick and _mixes(points)):
            with part(middle, stop):
                points = sampler.sturdy(posterior, proposal, chains, draws, rng, executor)
            method = "sturdy"
        theta = posterior.natural(points.reshape(chains * draws, -1))
        finer, some = replace(posterior, fineness=_FINER * posterior.fineness), theta[:: draws // 8]
        moved = (finer.by_fish(some) - posterior.by_fish(some)) @ posterior.fish.weight
        if (error := np.abs(moved).mean()) < _GRID_ERROR or stop == 1:
            break
        posterior = finer
    text = (
        f"The sum over ages and K is off by about {error:.2g} in log-likelihood on the finest "
        "grid, so treat the estimates and DICs as rough. Look for mistyped lengths."
    )
    return posterior, theta, method, [warning("coarse_grid", text)] if error >= _GRID_ERROR else []


def _mixes(points: Floats) -> bool:
    """Whether the chains are as good as their length allows."""
    (rhat, ess), total = mixing(points), points[..., 0].size
    return bool(ess.min() > total / 8 and rhat.max() < max(MOST_RHAT, 1 + 30 / total))


def _name_draws(theta: Floats, posterior: Posterior, rng: np.random.Generator) -> pd.DataFrame:
    """The sampled parameters, and those of the paper's Table 3 that follow from them."""
    table = pd.DataFrame(theta, columns=PARAMETERS)
    for name in ("linf", "k"):
        table[f"{name}_mu"] = table[name]
        if name not in VARYING[posterior.model]:
            hierarchy = posterior.priors.hierarchy(name)
            pieces = np.array_split(table[name].to_numpy(), len(table) // 1000 + 1)
            drawn = np.hstack([hierarchy.draw(piece, rng) for piece in pieces])
            table[f"{name}_mu"], table[f"{name}_sd"] = drawn
        table[f"{name}_tau"] = table[f"{name}_sd"] ** -2
    variance = table["sigma_tag"] ** 2
    return table.assign(
        rate=table["shape"] / table["mean_age"], variance=variance, tau=1 / variance
    )
