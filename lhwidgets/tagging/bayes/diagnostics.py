"""Summaries of chains, and the diagnostics of a Bayesian fit."""

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.fast_exp import FLOOR
from lhwidgets.core.phrases import list_rows
from lhwidgets.tagging.bayes.priors import PRECISIONS, VARYING, Priors
from lhwidgets.tagging.likelihood import WORDS

# The advice of Vehtari et al. (2021).
MOST_RHAT, LEAST_ESS = 1.01, 400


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


def mixing_diagnostics(summary: pd.DataFrame) -> list[Diagnostic]:
    """A serious finding if the chains disagree, or are worth too few independent draws."""
    rhat, ess = summary["rhat"].max(), summary["ess"].min()
    signs = []
    if not rhat <= MOST_RHAT:
        worst = WORDS.get(summary["rhat"].fillna(np.inf).idxmax(), "the ages at release")
        signs.append(
            f"R-hat reaches {rhat:.3f} for {worst.replace('The', 'the')} "
            f"(aim for {MOST_RHAT} or less)"
        )
    if not ess >= LEAST_ESS:
        signs.append(f"effective draws fall to {ess:.0f} (aim for {LEAST_ESS})")
    text = (
        f"The chains have not mixed: {' and '.join(signs)}. "
        "Try a simpler model or firmer priors, or take more draws."
    )
    return [serious("not_mixed", text, "draws")] if signs else []


def prior_diagnostics(draws: pd.DataFrame, priors: Priors, model: int) -> list[Diagnostic]:
    """Warnings of estimates that the priors hold in place, or that the tags leave loose."""
    found = []
    for name in [*(f"{each}_sd" for each in VARYING[model]), "sigma_tag"]:
        # Down here the gamma prior is what keeps the SD from 0.
        shape, rate = getattr(priors, PRECISIONS[name])
        if (rate / draws[name] ** 2 > max(shape, 0.25)).mean() > 0.1:
            text = (
                f"{WORDS[name]} runs down to the bound that its prior sets, so the tags do not "
                "show that it is above 0."
            )
            found.append(warning(f"{name}_at_bound", text))
    low, high = priors.k_limits
    if (~draws["k"].between(1.1 * low, 0.95 * high)).mean() > 0.1:
        text = f"K presses on a bound of its prior ({low:.3g} to {high:.3g}). Widen it."
        found.append(warning("k_at_bound", text, "k_limits"))
    ages = np.maximum(draws["shape"] / priors.shape_max, draws["rate"] / priors.rate_max)
    if (ages > 0.9).mean() > 0.15:
        text = (
            "The spread of ages at release presses on a bound of its prior: the fit would make the "
            "fish more alike in age. Raise the bounds to see whether that matters."
        )
        found.append(warning("shape_at_bound", text, "shape_max", "rate_max"))
    for name in ("linf", "k"):
        prior, mean, sd = priors.hierarchy(name), draws[name].mean(), draws[name].std()
        if prior.spread is not None and abs(mean - prior.centre) > 3 * prior.spread:
            text = (
                f"{WORDS[name]} lies far outside its prior. Check that the priors suit this "
                "species and this unit of length."
            )
            found.append(warning("prior_conflict", text, "priors"))
        elif sd > mean / 3:
            text = (
                f"The tags say little about {WORDS[name]}: its posterior SD is {sd / mean:.0%} of "
                "its mean, so the priors matter."
            )
            found.append(warning("weak_data", text))
    return found


def fish_diagnostics(tags: pd.DataFrame, log_likelihood: Floats) -> list[Diagnostic]:
    """Warnings of fish that normal errors cannot describe, given the likelihood of each."""
    found, growth = [], tags["recapture_length"] - tags["release_length"]
    if (still := int((growth == 0).sum())) > max(5, 0.1 * len(tags)) and growth.min() == 0:
        text = (
            f"{still} fish did not grow and none shrank, which normal errors would not give. If "
            "shrinkage was recorded as no growth, the error SD is too small and may hit its bound."
        )
        found.append(warning("zero_growth", text))
    if (wild := tags.index[log_likelihood - np.median(log_likelihood) < FLOOR / 20]).size:
        text = f"The model all but rules out the lengths in {list_rows(wild)}. Check them."
        found.append(warning("outlying_fish", text))
    return found
