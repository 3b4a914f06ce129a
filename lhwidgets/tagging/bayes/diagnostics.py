"""Summaries of chains, and the reasons to doubt a Bayesian fit."""

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.fast_exp import FLOOR
from lhwidgets.core.phrases import list_rows
from lhwidgets.tagging.bayes.priors import PRECISIONS, VARYING, Priors

# The advice of Vehtari et al. (2021).
MOST_RHAT, LEAST_ESS = 1.01, 400
_WORDS = {
    "linf": "L∞",
    "k": "K",
    "linf_sd": "The SD of L∞ among fish",
    "k_sd": "The SD of K among fish",
    "sigma_tag": "The error SD",
}


def mixing(values: Floats) -> tuple[Floats, Floats]:
    """Rank-normalised split R-hat and bulk effective sample size, of values by chain and draw."""
    from arviz_stats.base import array_stats  # slow to import, and most pages never need it

    axes = {"chain_axis": 0, "draw_axis": 1}
    with np.errstate(divide="ignore", invalid="ignore"):  # a chain that never moved
        rhat, ess = array_stats.rhat(values, **axes), array_stats.ess(values, **axes)
    stuck = np.isnan(rhat + ess)
    return np.where(stuck, np.inf, rhat), np.where(stuck, 0.0, ess)


def summarise(draws: pd.DataFrame, chains: int) -> pd.DataFrame:
    """A row for each column of `draws`, which holds one chain after another."""
    rhat, ess = mixing(draws.to_numpy().reshape(chains, -1, draws.shape[1]))
    limits = draws.quantile([0.025, 0.5, 0.975]).set_axis(["q025", "median", "q975"]).T
    table = pd.DataFrame({"mean": draws.mean(), "sd": draws.std()}).join(limits)
    return table.assign(rhat=rhat, ess=ess).rename_axis("parameter")


def mixing_doubts(summary: pd.DataFrame) -> list[str]:
    """A warning if the chains disagree, or are worth too few independent draws."""
    rhat, ess = summary["rhat"].max(), summary["ess"].min()
    signs = []
    if not rhat <= MOST_RHAT:
        worst = _WORDS.get(summary["rhat"].fillna(np.inf).idxmax(), "the ages at release")
        signs.append(
            f"R-hat reaches {rhat:.3f} for {worst.replace('The', 'the')} "
            f"(aim for {MOST_RHAT} or less)"
        )
    if not ess >= LEAST_ESS:
        signs.append(f"effective draws fall to {ess:.0f} (aim for {LEAST_ESS})")
    doubt = (
        f"The chains have not mixed well enough to trust: {' and '.join(signs)}. "
        "Take more draws, or try a simpler model or firmer priors."
    )
    return [doubt] if signs else []


def prior_doubts(draws: pd.DataFrame, priors: Priors, model: int) -> list[str]:
    """Warnings of estimates that the priors hold in place, or that the tags leave loose."""
    found, varying = [], VARYING[model]
    for name in [*(f"{each}_sd" for each in varying), "sigma_tag"]:
        # Down here the gamma prior is what keeps the SD from 0.
        shape, rate = getattr(priors, PRECISIONS[name])
        if (rate / draws[name] ** 2 > max(shape, 0.25)).mean() > 0.1:
            found.append(
                f"{_WORDS[name]} runs down to the bound that its prior sets, so the tags do not "
                "show that it is above 0."
            )
    low, high = priors.k_limits
    if (~draws["k"].between(1.1 * low, 0.95 * high)).mean() > 0.1:
        found.append(f"K presses on a bound of its prior ({low:.3g} to {high:.3g}). Widen it.")
    ages = np.maximum(draws["shape"] / priors.shape_max, draws["rate"] / priors.rate_max)
    if (ages > 0.9).mean() > 0.15:
        found.append(
            "The spread of ages at release presses on a bound of its prior: the fit would make the "
            "fish more alike in age. Raise `shape_max` and `rate_max` to see whether that matters."
        )
    for name in ("linf", "k"):
        prior, mean, sd = priors.hierarchy(name), draws[name].mean(), draws[name].std()
        if prior.spread is not None and abs(mean - prior.centre) > 3 * prior.spread:
            found.append(
                f"{_WORDS[name]} lies far outside its prior. Check that the priors suit this "
                "species and this unit of length."
            )
        elif sd > mean / 3:
            found.append(
                f"The tags say little about {_WORDS[name]}: its posterior SD is {sd / mean:.0%} of "
                "its mean, so the priors matter."
            )
    return found


def data_doubts(tags: pd.DataFrame, log_likelihood: Floats) -> list[str]:
    """Warnings of fish that normal errors cannot describe, given the likelihood of each."""
    found, growth = [], tags["recapture_length"] - tags["release_length"]
    if (still := int((growth == 0).sum())) > max(5, 0.1 * len(tags)) and growth.min() == 0:
        found.append(
            f"{still} fish did not grow and none shrank, which normal errors would not give. If "
            "shrinkage was recorded as no growth, the error SD is too small and may hit its bound."
        )
    if (wild := tags.index[log_likelihood - np.median(log_likelihood) < FLOOR / 20]).size:
        found.append(f"The model all but rules out the lengths in {list_rows(wild)}. Check them.")
    return found
