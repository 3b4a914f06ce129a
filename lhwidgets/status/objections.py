"""When a fit's SPR is not to be believed, and what would mend that. The weightiest comes first."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import quantile
from lhwidgets.core.phrases import significant
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.maturity.ogive import ogive
from lhwidgets.status.likelihood import STRAY_AGES, Counts, Model
from lhwidgets.status.parameters import LINF, MOST_CV, YEAR_CLASS_SD, K, M
from lhwidgets.status.search import Optimum

_LEAST_FM, _MOST_FM, _FEWEST_MATURE, _WIDEST_GAP = 0.05, 10, 0.01, 0.1
_MOST_STRAY, _FEW_FISH = 0.05, 100
_CONFLICT = 3  # SDs from the centre of a prior


def objections_to_catch(
    params: pd.Series,
    maturity: pd.Series,
    lengths: Floats,
    counts: Floats,
    expected: Floats,
    others: Sequence[str] = (),
) -> list[str]:
    """What is absurd in any fit to the `counts` of a catch. `params` has linf, fm and sl50.

    The `others` are faults that would cause these, and so come first.
    """
    found, fish, (linf, fm, sl50) = list(others), counts.sum(), params[["linf", "fm", "sl50"]]
    below, (l50, l95) = np.cumsum(counts) / fish, maturity
    if counts @ ogive(lengths, l50, l95) < _FEWEST_MATURE * fish:
        return [
            "Nearly all the measured fish are juveniles, far under the length at maturity of "
            f"{_short(l50)}. Either the adults are gone, or they live elsewhere or escape the "
            "gear. Measure a catch that would hold them, and meanwhile take no comfort from this."
        ]
    if l50 < 0.15 * linf:
        found.append(
            f"The length at maturity, {_short(l50)}, is too small for an L∞ of {_short(linf)}. "
            "Give both in the same unit."
        )
    if fm > _MOST_FM:
        found.append(
            f"Fishing would have to kill {fm:,.0f} times as many fish as all else does. More "
            "likely the gear misses the large fish, L∞ is too high or M too low (`m`). Check "
            "those, and measure fish from a gear that takes the largest."
        )
    if fm < _LEAST_FM:
        found.append(
            "The fish are as large as if there were no fishing. In a fished stock that means that "
            "L∞ is too low or M too high (`m`), so check both."
        )
    if sl50 > min(0.9 * linf, lengths[np.searchsorted(below, 0.9)]):
        found.append(
            f"The gear would half select fish only at {_short(sl50)}, which few of them reach, so "
            "its selectivity cannot be told from the fishing. Measure a sample that stands for the "
            "whole catch, from one gear."
        )
    gap = np.abs(below - np.cumsum(expected) / expected.sum()).max()
    if gap > max(_WIDEST_GAP, 1.63 / math.sqrt(fish)):  # large, and past Kolmogorov's 1 % point
        found.append(
            f"The model fits the lengths badly: it misplaces {100 * gap:.0f}\u00a0% of the fish. "
            "Check the growth, and that the sample mixes no gears, species or units."
        )
    return found


def objections_to_lbspr(fit: LbsprFit) -> list[str]:
    """`objections_to_catch`, for the `year` of an LB-SPR fit."""
    stock, (counts, expected) = (
        fit.stock,
        (t[fit.year].to_numpy() for t in (fit.counts, fit.expected)),
    )
    params = pd.Series({**fit.params, "linf": stock.linf})
    maturity = pd.Series([stock.l50, stock.l95])
    return objections_to_catch(params, maturity, fit.counts.index.to_numpy(), counts, expected)


def objections_to_joint(model: Model, optimum: Optimum, params: pd.Series) -> list[str]:
    """What is absurd in a joint fit, beyond its catch."""
    found, samples, beliefs = [], model.samples, model.parameters.beliefs
    if not optimum.settled:
        found.append(
            "The search for the best fit did not settle. Check that the ages and the lengths are "
            "of one stock, or give a known L∞ (`linf`) and K."
        )
    if beliefs.m_error and math.log(beliefs.m / params["m"]) > _CONFLICT * beliefs.m_error:
        found.append(
            f"The fish live too long for an M of {beliefs.m:.2g}, and pull it down to "
            f"{params['m']:.2g}. Check M (`m`), and that the ages are in years."
        )
    moving = model.parameters.free | np.isin(np.arange(optimum.x.size), [LINF, K])
    moving[M] = False
    pull, information = optimum.gradient[moving], optimum.information[np.ix_(moving, moving)]
    if optimum.settled and pull @ np.linalg.solve(information, pull) > (2 * _CONFLICT) ** 2:
        found.append(
            "The fish contradict the growth that was given as exact. Allow some doubt in it, or "
            "fit without a known L∞ (`linf`) and K."
        )
    pooled = sum(samples.measured.values(), np.zeros(1))
    catch = quantile(samples.edges[:-1], pooled, 0.95)
    if catch > 2.2 * samples.fish["length"].quantile(0.95):  # inches and cm differ by 2.54
        found.append(
            "The measured fish are over twice as long as the aged ones. Give both in the same unit "
            "or, if they are, age some adults."
        )
    measured = samples.edges[np.flatnonzero(pooled)[-1]]
    longest = max(samples.fish["length"].max(), measured)
    if params["linf"] > 1.5 * longest and beliefs.linf is None:
        found.append(
            f"Growth hardly slows among these fish, so L∞ runs to {_short(params['linf'])}, far "
            f"beyond the longest at {_short(longest)}. Give a known L∞ (`linf`), or age some older "
            "fish."
        )
    ages = [term for term in optimum.terms if isinstance(term, Counts) and term.kind == "ages"]
    stray = sum(t.counts[t.shares < 3 * STRAY_AGES / t.shares.shape[1]].sum() for t in ages)
    if params["cv_linf"] > 0.9 * MOST_CV or stray > _MOST_STRAY * len(samples.fish):
        found.append(
            "The model fits the ages badly: fish of one age differ more in length than one growth "
            "curve allows. Check for misread ages, and for a mix of species, places or units."
        )
    if _year_class_spread(model, optimum) > 3 * YEAR_CLASS_SD:
        found.append(
            "The fit needs year classes that differ beyond belief, so it cannot tell them from "
            "fishing. Check that the ages and the lengths sample the same fish."
        )
    return found


def objections_to_tags(tagged: pd.DataFrame, untagged: pd.DataFrame) -> list[str]:
    """Whether tags clash with the ages enough to move SPR, from `intervals` with and without."""
    logs = [np.log(table.loc[["linf", "k"]]) for table in (tagged, untagged)]
    with_tags, without = (((log["upper"] - log["lower"]) / 3.92) ** 2 for log in logs)
    # Hausman's test: where the two agree, the difference has the difference of the variances.
    spread = np.sqrt((without - with_tags).clip(0.1 * without) + 1e-12)
    clash = ((logs[0]["estimate"] - logs[1]["estimate"]).abs() > _CONFLICT * spread).any()
    sprs = [table.at["spr", "estimate"] for table in (tagged, untagged)]
    text = (
        f"The tags and the ages disagree on growth: SPR is {sprs[0]:.2f} with the tags and "
        f"{sprs[1]:.2f} without. Tagging often slows growth. If you trust the ages, fit without "
        "the tags (`tags=None`)."
    )
    return [text] if clash and abs(sprs[0] - sprs[1]) > 0.05 else []


def cautions(model: Model, optimum: Optimum, params: pd.Series) -> list[str]:
    """Reasons for care that do not spoil the fit."""
    samples, beliefs = model.samples, model.parameters.beliefs
    found = list(samples.warnings)
    for words, known, error, fitted in (
        ("L∞", beliefs.linf, beliefs.linf_error, params["linf"]),
        ("K", beliefs.k, beliefs.k_error, params["k"]),
    ):
        if known and error and abs(math.log(fitted / known)) > _CONFLICT * error:
            found.append(
                f"The fish disagree with the known {words} of {_short(known)}, and pull it to "
                f"{_short(fitted)}. The fit is a compromise, so try it without that value."
            )
    for kind, dispersion in optimum.weighing.dispersion.items():
        if dispersion > 2:
            found.append(
                f"The {kind} scatter {dispersion:.1f} times as much as those of independent fish "
                "would, so they were given that much less weight."
            )
    fewest = min(fish.sum() for fish in samples.measured.values())
    if min(fewest, len(samples.fish)) < _FEW_FISH:
        found.append(
            f"With {len(samples.fish):,} fish aged, and as few as {fewest:,.0f} measured in a "
            "year, the fit leans on its priors."
        )
    return found


def _year_class_spread(model: Model, optimum: Optimum) -> float:
    """The SD of the log sizes of the year classes, so far as the data show them."""
    cohorts = model.parameters.cohorts
    seen = (1 - optimum.covariance.diagonal()[cohorts] / YEAR_CLASS_SD**2).sum()
    return float(
        np.linalg.norm((optimum.x - optimum.weighing.shift)[cohorts]) / max(seen, 1) ** 0.5
    )


def _short(length: float) -> str:
    return significant(length, 3)
