"""How much weight each sample has earned, from its residuals."""

import math

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.status.joint.compositions import AGES, Compositions
from lhwidgets.status.joint.derivatives import Derivatives
from lhwidgets.status.joint.likelihood import Posterior
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD
from lhwidgets.status.joint.terms import EXTRA_INDEX_ERROR, Index, Totals, Weighting

# Added to each share in Pearson's statistic, or one fish in a rare cell would decide it.
_RARE = {"lengths": 0.005, AGES: 0.05}
# Over a series of years, a gear and its grounds shift. Year classes would absorb that, and hide it
# from the residuals, so no year of a series counts for more than this many fish.
_A_SERIES, _MOST_IN_A_YEAR, _AMPLE = 5, 300, 20_000


def first_weighting(posterior: Posterior) -> Weighting:
    """Counts that were raised, or that run over many years, must not swamp all else at first."""
    model, saturation = posterior.model, {}
    for term in posterior.compositions:
        for group in set(term.groups):
            saturation[group] = _MOST_IN_A_YEAR / 2 if term.years.size >= _A_SERIES else _AMPLE
    return Weighting(
        saturation, {}, np.zeros(model.parameters.groups["born"].size), model.fishing.shares()
    )


def reweighted(
    posterior: Posterior, derivatives: Derivatives, informations: list[Floats], information: Floats
) -> Weighting:
    """The weighting that a point implies, given each term's information and the whole."""
    stock, weighting, covariance = (
        derivatives.stocks[0],
        derivatives.weighting,
        np.linalg.inv(information),
    )
    saturation, errors = dict[str, float](), dict[str, float]()
    for term, own in zip(posterior.terms, informations, strict=True):
        if isinstance(term, Compositions):
            saturation |= _saturations(term, term.at(stock), float(np.vdot(covariance, own)))
        elif isinstance(term, Index):
            gaps = term.at(stock, weighting) * term.sd(weighting)
            beyond = float(gaps @ gaps / (gaps.size - 1) - np.mean(term.series.sd**2))
            errors[term.series.fleet] = math.sqrt(max(beyond, EXTRA_INDEX_ERROR**2))
    return Weighting(
        saturation, errors, _shift(posterior, derivatives, information), weighting.shares
    )


def _saturations(term: Compositions, shares: Floats, absorbed: float) -> dict[str, float]:
    """For each group, the lesser κ that Pearson's statistic and Francis's (2011) call for.

    `absorbed` is the degrees of freedom that the fit has taken from the term.
    """
    counts, rare = term.rows.counts * term.stated[term.sample, None], _RARE[term.name]
    fish = counts.sum(axis=1, keepdims=True)
    residuals, cell = counts - fish * shares, np.arange(shares.shape[1])
    pearson, expected, gap, variance = (
        np.bincount(term.sample, each)
        for each in (
            (residuals**2 / fish / (shares + rare)).sum(axis=1),
            (shares * (1 - shares) / (shares + rare)).sum(axis=1),
            residuals @ cell,  # Francis's statistic is that of each year's mean length or age
            fish[:, 0] * (shares @ cell**2 - (shares @ cell) ** 2),
        )
    )
    # A degree of freedom is worth less in this statistic than in Pearson's own, by about this much.
    worth = np.average(shares / (shares + rare), weights=fish * np.sqrt(shares))
    expected = expected * max(1 - worth * absorbed / expected.sum(), 0.1)
    found = {}
    for group in set(term.groups):
        own = term.groups == group
        most = _MOST_IN_A_YEAR if term.years.size >= _A_SERIES else math.inf
        found[group] = min(_solve(pearson[own], term.sizes[own], expected[own].sum()), most)
        if (years := own.sum()) >= _A_SERIES:
            francis = _solve(gap[own] ** 2 / variance[own], term.sizes[own], years - 1)
            found[group] = min(found[group], francis)
    return found


def _solve(squares: Floats, sizes: Floats, expected: float) -> float:
    """The κ at which Σ squares / (1 + sizes / κ) is as `expected`, or infinity."""
    if squares.sum() <= expected:
        return math.inf
    inverse = 0.0
    for _ in range(8):  # Newton's method on the reciprocal, which is exact for equal sizes
        dispersion = 1 + sizes * inverse
        total, slope = np.sum(squares / dispersion), np.sum(squares * sizes / dispersion**2)
        inverse += total * (total / expected - 1) / slope
    return 1 / inverse


def year_classes(
    posterior: Posterior, derivatives: Derivatives, information: Floats
) -> tuple[Floats, Floats]:
    """Each log deviation of recruitment, and the share of its variance that the data explain."""
    recruitment, yearly = posterior.terms[0], slice(derivatives.differenced, None)
    assert isinstance(recruitment, Totals)
    residuals, jacobian = derivatives.outputs(recruitment)
    moved = np.linalg.solve(information[yearly, yearly], jacobian[yearly])
    seen = (1 - (jacobian[yearly] * moved).sum(axis=0)).clip(1e-9)
    return YEAR_CLASS_SD * residuals + derivatives.weighting.shift, seen


def _shift(posterior: Posterior, derivatives: Derivatives, information: Floats) -> Floats:
    """What integrating over the year classes would do, to first order (Methot and Taylor 2011).

    A year class on which the data say little has the mean size of a lognormal, which is above its
    median. Old classes are of that kind, and their size would otherwise be read as light fishing.
    """
    deviations, seen = year_classes(posterior, derivatives, information)
    spread = (deviations - np.average(deviations, weights=seen)) ** 2 @ seen / (seen @ seen)
    return np.asarray(-min(float(spread), YEAR_CLASS_SD**2) * seen / 2)
