"""The findings about a fit to a stock. A serious one withholds the status."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.core.bins import quantile
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.phrases import first_few, significant
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.maturity.ogive import ogive
from lhwidgets.status.adequacy import headline_year, year_diagnostics
from lhwidgets.status.cases import Cases, fitted
from lhwidgets.status.joint.compositions import Ages
from lhwidgets.status.joint.estimates import QUANTITIES, SPR, Estimates, moved
from lhwidgets.status.joint.parameters import MOST_CV, YEAR_CLASS_SD

#: The plausible range of F/M.
LEAST_FM, MOST_FM = 0.05, 10
_FEWEST_MATURE, _WIDEST_GAP = 0.01, 0.1
_MOST_STRAY, _FEW_FISH = 0.05, 100
_CONFLICT = 3  # SDs from the centre of a prior


def catch_diagnostics(
    params: pd.Series, counts: pd.Series, expected: pd.Series, causes: Sequence[Diagnostic] = ()
) -> list[Diagnostic]:
    """What is implausible in a fit to one year's `counts` by length, after any known `causes`.

    `params` has linf, fm, sl50, l50 and l95. An `sl50` of 0 passes, where catches fix F.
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


def joint_diagnostics(
    cases: Cases, year: int, params: pd.Series, counts: pd.DataFrame, expected: pd.DataFrame
) -> list[Diagnostic]:
    """What is amiss with a joint fit in a year. `counts` and `expected` are the main fleet's."""
    fit, model = cases.headline, cases.headline.model
    own = [
        *_unsettled(cases),
        *_tags(fit, year),
        *_prior_conflicts(fit, params),
        *_poor_fits(fit, params),
    ]
    found = [
        *model.inputs.samples.diagnostics,
        *model.gears.diagnostics,
        *model.fishing.diagnostics,
    ]
    found += _about_the_year(fit, year, counts.sum().to_dict())
    # A year of light fishing is no fault if others were fished, nor a heavy one if catches show it.
    fm = fit.optimum.stock.f.sum(axis=1) / params["m"]
    known = model.fishing.catch is not None
    judged = {
        "fm": min(fm.max(), max(params["fm"] / (1 + 2 * known), LEAST_FM)),
        "sl50": params["sl50"] * (not known),
    }
    return found + catch_diagnostics(
        pd.Series({**params, **judged}), counts.sum(axis=1), expected.sum(axis=1), own
    )


def _about_the_year(fit: Estimates, year: int, fish: dict[Hashable, float]) -> Iterator[Diagnostic]:
    """Whether the year can bear a status, from the main fleet's measured `fish` in each."""
    model, usual = fit.model, headline_year(fish)
    past, years = model.inputs.past, model.fishing.years
    label = model.inputs.samples.labelled(np.array([year]))[0]
    # With a record of the fishing, any year borrows from those that were well sampled.
    thin = year_diagnostics(fish, usual if past.recorded.size or label not in fish else label)
    yield from (each for each in thin if each.severity == "serious" or label == usual)
    if label == usual and year < years[-1] and past.words not in ("unknown", "steady"):
        spr = moved(fit.linked(np.array([years.size - 1])))[0, SPR]
        text = f"The history runs on to {years[-1]}, when SPR is {spr:.2f}."
        yield warning("history_runs_on", text, "year")
    if label in fish and not model.fishing.fished[year - years[0]]:
        text = (
            f"Fish were measured from the catch of {label}, but the history has no fishing then. "
            "If its 0 means that nothing was recorded, leave it blank."
        )
        yield serious("sampled_but_unfished", text, "history")


def _unsettled(cases: Cases) -> Iterator[Diagnostic]:
    settled = [fit.optimum.converged and np.isfinite(fit.root).all() for fit in cases.fits]
    if not settled[0]:
        yield serious(
            "not_converged",
            "The search for the best fit did not settle. Check that the samples and any history "
            "are of one stock, and state what is known of growth and of the past.",
            "linf",
            "history",
        )
    elif failed := [label for label, good in zip(cases.labels, settled, strict=True) if not good]:
        which = first_few(failed, 4, ". ")
        text = f"The fit did not settle in these cases, which the interval spans: {which}."
        usable = all(np.isfinite(fit.root).all() for fit in cases.fits)
        yield (warning if usable else serious)("case_not_converged", text)


def _tags(fit: Estimates, year: int) -> Iterator[Diagnostic]:
    """Whether tags conflict with the other data enough to move SPR."""
    inputs = fit.model.inputs
    if inputs.samples.tags is None:
        return
    untagged = fitted(replace(inputs, samples=replace(inputs.samples, tags=None)))
    place, growth = (
        np.array([year - fit.model.fishing.years[0]]),
        [QUANTITIES.index(n) for n in ("linf", "k")],
    )
    (ours, factors), (theirs, others) = fit.factors(place), untagged.factors(place)
    with_tags, without = ((each[:, 0, growth] ** 2).sum(axis=0) for each in (factors, others))
    # Hausman's test: where the two agree, the difference has the difference of the variances.
    spread = np.sqrt((without - with_tags).clip(0.1 * without) + 1e-12)
    differ = (np.abs(ours - theirs)[0, growth] > _CONFLICT * spread).any()
    sprs = [moved(each)[0, SPR] for each in (ours, theirs)]
    if differ and abs(sprs[0] - sprs[1]) > 0.05:
        yield serious(
            "tags_disagree",
            f"The tags and the ages disagree on growth: SPR is {sprs[0]:.2f} with the tags and "
            f"{sprs[1]:.2f} without. Tagging often slows growth. If the ages are sound, fit "
            "without the tags.",
            "tags=None",
        )


def _prior_conflicts(fit: Estimates, params: pd.Series) -> Iterator[Diagnostic]:
    priors, known, parameters = fit.model.inputs, fit.model.inputs.growth, fit.model.parameters
    if priors.m_error and math.log(priors.m / params["m"]) > _CONFLICT * priors.m_error:
        yield serious(
            "m_conflict",
            f"The fish live too long for an M of {priors.m:.2g}, and pull it down to "
            f"{params['m']:.2g}. Check that the ages are in years, and check M.",
            "m",
        )
    # A score test of L∞ and K, where they are fixed.
    places = fit.derivatives.places
    free = parameters.free[places] | np.isin(places, [parameters.places[n] for n in ("linf", "k")])
    free &= places != parameters.places["m"]
    score, information = fit.scoring[0][free], fit.scoring[1][np.ix_(free, free)]
    testable = fit.optimum.converged and priors.samples.aged is not None
    if testable and score @ np.linalg.solve(information, score) > (2 * _CONFLICT) ** 2:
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


def _poor_fits(fit: Estimates, params: pd.Series) -> Iterator[Diagnostic]:
    optimum, samples = fit.optimum, fit.model.inputs.samples
    pooled, edges = samples.measured.counts.sum(axis=0), samples.measured.edges
    catch = quantile(edges[:-1], pooled, 0.95)
    if catch > 2.2 * samples.fish["length"].quantile(0.95):  # inches and cm differ by 2.54
        yield serious(
            "aged_fish_too_small",
            "The measured fish are over twice as long as the aged ones. Give both in the same unit "
            "or, if they are, age some adults.",
        )
    longest = max(edges[np.flatnonzero(pooled)[-1]], samples.fish["length"].max())
    if params["linf"] > 1.5 * longest and fit.model.inputs.growth.linf is None:
        yield serious(
            "linf_beyond_fish",
            f"Growth hardly slows among these fish, so L∞ runs to {_short(params['linf'])}, far "
            f"beyond the longest at {_short(longest)}. Age some older fish, or give a known L∞.",
            "linf",
        )
    typed = fit.model.inputs.growth.linf is not None
    stretched = samples.aged is None and params["cv_linf"] > 0.8 * MOST_CV
    if stretched or (typed and params["linf"] > 2 * longest):
        yield serious(
            "linf_unlike_fish",
            f"An L∞ of {_short(params['linf'])} does not suit fish of up to {_short(longest)}. "
            "Check it, its unit, and that it is of this stock.",
            "linf",
        )
    for term in optimum.posterior.compositions[1:]:
        shares = term.at(optimum.stock)
        stray = term.rows.counts[shares < 3 * Ages.outliers / shares.shape[1]].sum()
        if params["cv_linf"] <= 0.9 * MOST_CV and stray <= _MOST_STRAY * len(samples.fish):
            continue
        yield serious(
            "poor_age_fit",
            "The model fits the ages badly: fish of one age differ more in length than one growth "
            "curve allows. Check for misread ages, and for a mix of species, places or units.",
        )
    if _recruitment_sd(fit) > 3 * YEAR_CLASS_SD:
        yield serious(
            "implausible_recruitment",
            "The fit needs year classes that vary implausibly, so it cannot separate recruitment "
            "from fishing. Check that the ages and the lengths sample the same fish.",
        )
    for term in optimum.posterior.compositions:
        fish = term.sizes.sum()
        if (effective := term.sizes @ (term.effective(optimum.weighting) / term.stated)) < fish / 2:
            yield warning(
                "overdispersed",
                f"The {term.name} vary more than independent fish would, so their {fish:,.0f} fish "
                f"count as {effective:,.0f}.",
            )
    measured = samples.measured.counts.sum()
    if measured < _FEW_FISH or 0 < len(samples.fish) < _FEW_FISH:
        yield warning(
            "few_fish",
            f"With {len(samples.fish):,} fish aged and {measured:,.0f} measured, the fit depends "
            "much on its priors.",
        )


def _recruitment_sd(fit: Estimates) -> float:
    """The SD of the log sizes of the year classes, so far as the data show them."""
    deviations, seen = fit.year_classes
    return float(np.linalg.norm(deviations) / max(seen.sum(), 1) ** 0.5)


def _short(length: float) -> str:
    return significant(length, 3)
