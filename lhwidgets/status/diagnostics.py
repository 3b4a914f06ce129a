"""The findings about a fit to a stock. A serious one withholds the status."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lhwidgets.core.bins import quantile
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.phrases import significant
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.maturity.ogive import ogive
from lhwidgets.status.adequacy import year_diagnostics
from lhwidgets.status.joint.likelihood import STRAY_AGES, Counts, Model
from lhwidgets.status.joint.parameters import LINF, MOST_CV, YEAR_CLASS_SD, K, M
from lhwidgets.status.joint.search import Optimum

#: The plausible range of F/M.
LEAST_FM, MOST_FM = 0.05, 10
_FEWEST_MATURE, _WIDEST_GAP = 0.01, 0.1
_MOST_STRAY, _FEW_FISH = 0.05, 100
_CONFLICT = 3  # SDs from the centre of a prior


def catch_diagnostics(
    params: pd.Series, counts: pd.Series, expected: pd.Series, causes: Sequence[Diagnostic] = ()
) -> list[Diagnostic]:
    """What is implausible in a fit to one year's `counts` by length, after any known `causes`.

    `params` has linf, fm, sl50, l50 and l95.
    """
    linf, fm, sl50, l50, l95 = params[["linf", "fm", "sl50", "l50", "l95"]]
    lengths, fish = counts.index.to_numpy(), counts.to_numpy()
    found, below = list(causes), np.cumsum(fish) / fish.sum()
    if fish @ ogive(lengths, l50, l95) < _FEWEST_MATURE * fish.sum():
        text = (
            "Nearly all the measured fish are juveniles, far under the length at maturity of "
            f"{_short(l50)}. Either the adults are gone, or they live elsewhere or escape the "
            "gear. Measure a catch that would hold them. Until then, do not take the stock to be "
            "healthy."
        )
        return [serious("juveniles_only", text)]
    if l50 < 0.15 * linf:
        text = (
            f"The length at maturity, {_short(l50)}, is too small for an L∞ of {_short(linf)}. "
            "Give both in the same unit."
        )
        found.append(serious("maturity_too_small", text, "l50"))
    if fm > MOST_FM:
        text = (
            f"F would have to be {fm:,.0f} times M. More likely the gear misses the large fish, L∞ "
            "is too high or M too low. Measure a catch that would hold the largest, and check M."
        )
        found.append(serious("implausible_fishing", text, "m"))
    if fm < LEAST_FM:
        text = (
            "The fish are as large as if there were no fishing. In a fished stock that means that "
            "L∞ is too low or M too high, so check both."
        )
        found.append(serious("no_fishing", text, "m"))
    if sl50 > min(0.9 * linf, lengths[np.searchsorted(below, 0.9)]):
        text = (
            f"Selectivity reaches 50\u00a0% only at {_short(sl50)}, which few fish reach, so it "
            "cannot be separated from F. Measure a sample that stands for the whole catch, from "
            "one gear."
        )
        found.append(serious("selectivity_confounded", text))
    gap = np.abs(below - np.cumsum(expected.to_numpy()) / expected.sum()).max()
    if gap > max(_WIDEST_GAP, 1.63 / math.sqrt(fish.sum())):  # and past Kolmogorov's 1 % point
        text = (
            f"The model fits the lengths badly: it misplaces {100 * gap:.0f}\u00a0% of the fish. "
            "Check the growth, and that the sample mixes no gears, species or units."
        )
        found.append(serious("poor_length_fit", text))
    return found


def lbspr_diagnostics(fit: LbsprFit) -> list[Diagnostic]:
    """What withholds a status from the `year` of an LB-SPR fit, beyond its own `diagnostics`."""
    stock, year = fit.stock, fit.year
    params = pd.Series({**fit.params, "linf": stock.linf, "l50": stock.l50, "l95": stock.l95})
    thin = year_diagnostics(fit.counts.sum().to_dict(), year)
    return thin + catch_diagnostics(params, fit.counts[year], fit.expected[year])


def joint_diagnostics(model: Model, optimum: Optimum, params: pd.Series) -> list[Diagnostic]:
    """What is amiss with a joint fit, beyond its catch."""
    return [*_prior_conflicts(model, optimum, params), *_poor_fits(model, optimum, params)]


def tag_diagnostics(tagged: pd.DataFrame, untagged: pd.DataFrame) -> list[Diagnostic]:
    """Whether tags conflict with the ages enough to move SPR, from `intervals` with and without."""
    logs = [np.log(table.loc[["linf", "k"]]) for table in (tagged, untagged)]
    with_tags, without = (((log["upper"] - log["lower"]) / 3.92) ** 2 for log in logs)
    # Hausman's test: where the two agree, the difference has the difference of the variances.
    spread = np.sqrt((without - with_tags).clip(0.1 * without) + 1e-12)
    differ = ((logs[0]["estimate"] - logs[1]["estimate"]).abs() > _CONFLICT * spread).any()
    sprs = [table.at["spr", "estimate"] for table in (tagged, untagged)]
    text = (
        f"The tags and the ages disagree on growth: SPR is {sprs[0]:.2f} with the tags and "
        f"{sprs[1]:.2f} without. Tagging often slows growth. If the ages are sound, fit without "
        "the tags."
    )
    matters = differ and abs(sprs[0] - sprs[1]) > 0.05
    return [serious("tags_disagree", text, "tags=None")] if matters else []


def _prior_conflicts(model: Model, optimum: Optimum, params: pd.Series) -> Iterator[Diagnostic]:
    priors, known = model.parameters.priors, model.parameters.priors.growth
    if not optimum.converged:
        yield serious(
            "not_converged",
            "The search for the best fit did not converge. Check that the ages and the lengths are "
            "of one stock, or give a known L∞ and K.",
            "linf",
        )
    if priors.m_error and math.log(priors.m / params["m"]) > _CONFLICT * priors.m_error:
        yield serious(
            "m_conflict",
            f"The fish live too long for an M of {priors.m:.2g}, and pull it down to "
            f"{params['m']:.2g}. Check that the ages are in years, and check M.",
            "m",
        )
    # A score test of L∞ and K, where they are fixed.
    free = model.parameters.free | np.isin(np.arange(optimum.x.size), [LINF, K])
    free[M] = False
    score, information = optimum.gradient[free], optimum.information[np.ix_(free, free)]
    if optimum.converged and score @ np.linalg.solve(information, score) > (2 * _CONFLICT) ** 2:
        yield serious(
            "fixed_growth_conflict",
            "The fish contradict the growth that was given as exact. Give it some uncertainty, or "
            "fit without a known L∞ and K.",
            "linf_error",
            "linf",
        )
    for name, words, error in (("linf", "L∞", known.linf_error), ("k", "K", known.k_error)):
        given, fitted = getattr(known, name), params[name]
        if given and error and abs(math.log(fitted / given)) > _CONFLICT * error:
            yield warning(
                "known_growth_conflict",
                f"The fish disagree with the known {words} of {_short(given)}, and pull it to "
                f"{_short(fitted)}. The fit is a compromise, so try it without that value.",
                name,
            )


def _poor_fits(model: Model, optimum: Optimum, params: pd.Series) -> Iterator[Diagnostic]:
    samples = model.samples
    pooled = sum(samples.measured.values(), np.zeros(1))
    catch = quantile(samples.edges[:-1], pooled, 0.95)
    if catch > 2.2 * samples.fish["length"].quantile(0.95):  # inches and cm differ by 2.54
        yield serious(
            "aged_fish_too_small",
            "The measured fish are over twice as long as the aged ones. Give both in the same unit "
            "or, if they are, age some adults.",
        )
    longest = max(samples.fish["length"].max(), samples.edges[np.flatnonzero(pooled)[-1]])
    if params["linf"] > 1.5 * longest and model.parameters.priors.growth.linf is None:
        yield serious(
            "linf_beyond_fish",
            f"Growth hardly slows among these fish, so L∞ runs to {_short(params['linf'])}, far "
            f"beyond the longest at {_short(longest)}. Age some older fish, or give a known L∞.",
            "linf",
        )
    ages = [term for term in optimum.terms if isinstance(term, Counts) and term.kind == "ages"]
    stray = sum(t.counts[t.shares < 3 * STRAY_AGES / t.shares.shape[1]].sum() for t in ages)
    if params["cv_linf"] > 0.9 * MOST_CV or stray > _MOST_STRAY * len(samples.fish):
        yield serious(
            "poor_age_fit",
            "The model fits the ages badly: fish of one age differ more in length than one growth "
            "curve allows. Check for misread ages, and for a mix of species, places or units.",
        )
    if _recruitment_sd(model, optimum) > 3 * YEAR_CLASS_SD:
        yield serious(
            "implausible_recruitment",
            "The fit needs year classes that vary implausibly, so it cannot separate recruitment "
            "from fishing. Check that the ages and the lengths sample the same fish.",
        )
    for kind, dispersion in optimum.weighting.dispersion.items():
        if dispersion > 2:
            yield warning(
                "overdispersed",
                f"The {kind} have {dispersion:.1f} times the variance of a sample of independent "
                "fish, so they were given that much less weight.",
            )
    fewest = min(fish.sum() for fish in samples.measured.values())
    if min(fewest, len(samples.fish)) < _FEW_FISH:
        yield warning(
            "few_fish",
            f"With {len(samples.fish):,} fish aged, and as few as {fewest:,.0f} measured in a "
            "year, the fit depends much on its priors.",
        )


def _recruitment_sd(model: Model, optimum: Optimum) -> float:
    """The SD of the log sizes of the year classes, so far as the data show them."""
    cohorts = model.parameters.cohorts
    seen = (1 - optimum.covariance.diagonal()[cohorts] / YEAR_CLASS_SD**2).sum()
    deviations = (optimum.x - optimum.weighting.shift)[cohorts]
    return float(np.linalg.norm(deviations) / max(seen, 1) ** 0.5)


def _short(length: float) -> str:
    return significant(length, 3)
