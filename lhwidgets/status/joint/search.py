"""Find the most probable parameters by Fisher scoring, and the effective sample sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.progress import report
from lhwidgets.status.joint.likelihood import Counts, Model, Terms
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD, M, Parameters

_MOST_STEPS, _MOST_HALVINGS, _MOST_REWEIGHTINGS, _LONGEST_STEP = 80, 10, 6, 0.7
#: A step whose expected gain in log-likelihood is below this moves no estimate by 0.07 SE.
_CONVERGED = 2e-3
_AMPLE = 5000
# Added to each share in Pearson's statistic, or one fish in a rare cell would decide it.
_RARE = {"lengths": 0.005, "ages": 0.05}


class Weighting(NamedTuple):
    """Each kind of sample's dispersion, and a shift in the centre of each parameter's prior."""

    dispersion: dict[str, float]
    shift: Floats


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `x`, with its covariance by Laplace's approximation.

    The `gradient` and the `information` cover the parameters that are fixed too.
    """

    x: Floats
    covariance: Floats
    gradient: Floats
    information: Floats
    weighting: Weighting
    terms: Terms
    converged: bool


def fit_model(model: Model) -> Optimum:
    """The optimum, with M no higher than the centre of its prior.

    Total mortality is a real upper bound on M, so the data may lower it. Only the shape of the
    length distribution can raise it. A little measurement error mimics that shape, and would make
    the stock look healthy.
    """
    found, parameters = find_optimum(model), model.parameters
    if found.x[M] <= parameters.start[M]:
        return found
    held = find_optimum(replace(model, parameters=parameters.with_m(parameters.priors.m)), found)
    # M keeps the whole variance of its prior, and the others covary with it as their optimum would.
    along = -held.covariance @ held.information[:, M]
    along[M] = 1
    from_m = parameters.priors.m_error**2 * np.outer(along, along)
    return replace(held, covariance=held.covariance + from_m)


def find_optimum(model: Model, near: Optimum | None = None) -> Optimum:
    """Search from the start or, keeping its `Weighting`, from a `near` optimum."""
    parameters = model.parameters
    free, own = parameters.free, np.ix_(parameters.free, parameters.free)
    x = parameters.start if near is None else np.where(free, near.x, parameters.start)
    plain = Weighting(_first_dispersion(model), np.zeros(x.size))
    weighting, reweightings = (plain, _MOST_REWEIGHTINGS) if near is None else (near.weighting, 0)
    covariance, terms = np.zeros((x.size, x.size)), model.terms(x)
    parts = [term.scoring() for term in terms]
    for _ in range(_MOST_STEPS):
        report(0)
        gradient, information = posterior(parameters, x, terms, parts, weighting)
        step = np.zeros(x.size)
        step[free] = np.linalg.solve(information[own], gradient[free])
        expected_gain = float(gradient @ step / 2)
        if expected_gain < 0.5 and reweightings:
            covariance[own] = np.linalg.inv(information[own])
            found = _dispersion(terms, covariance, weighting.dispersion)
            steady = all(abs(found[kind] / weighting.dispersion[kind] - 1) < 0.1 for kind in found)
            weighting = Weighting(weighting.dispersion | found, _shift(parameters, x, information))
            reweightings = 0 if steady and expected_gain < 0.05 else reweightings - 1
            gradient, information = posterior(parameters, x, terms, parts, weighting)
            step[free] = np.linalg.solve(information[own], gradient[free])
            expected_gain = float(gradient @ step / 2)
        if (
            expected_gain < _CONVERGED
            or (better := _step(model, x, step, terms, weighting, expected_gain)) is None
        ):
            break
        x, terms = better
        parts = [term.scoring() for term in terms]
    covariance[own] = np.linalg.inv(information[own])
    # Rounding, or a kink, can stop the last tiny step.
    return Optimum(x, covariance, gradient, information, weighting, terms, expected_gain < 0.1)


def posterior(
    parameters: Parameters,
    x: Floats,
    terms: Terms,
    parts: Sequence[tuple[Floats, Floats]],
    weighting: Weighting,
) -> tuple[Floats, Floats]:
    """The log posterior's gradient and expected information, from the terms' `scoring`."""
    design = parameters.design
    gradient = design.T @ (parameters.means - design @ (x - weighting.shift))
    information = design.T @ design
    for term, (score, fisher) in zip(terms, parts, strict=True):
        gradient[term.places] += score / weighting.dispersion[term.kind]
        information[np.ix_(term.places, term.places)] += fisher / weighting.dispersion[term.kind]
    return gradient, information


def _first_dispersion(model: Model) -> dict[str, float]:
    """Counts that were raised to the whole catch must not swamp the ages as the search begins."""
    fish = max(counts.sum() for counts in model.samples.measured.values())
    return {"lengths": max(fish / _AMPLE, 1.0), "ages": 1.0, "tags": 1.0}


def _step(
    model: Model, x: Floats, step: Floats, terms: Terms, weighting: Weighting, expected_gain: float
) -> tuple[Floats, Terms] | None:
    """A point along `step` that gains a fair part of its expected gain, if there is one."""
    here = _objective(model, x, terms, weighting)
    share = min(1.0, _LONGEST_STEP / np.abs(step).max())
    for halving in range(_MOST_HALVINGS):
        there = x + share * step
        found = model.terms(there, derivatives=not halving)  # the first try is usually kept
        gain = here - _objective(model, there, found, weighting)
        if gain > 0.3 * share * expected_gain:
            return there, model.terms(there) if halving else found
        # The top of the parabola through what is known, unless that is far shorter.
        top = share * expected_gain / (2 * share * expected_gain - gain)
        share *= top if top > 0.2 else 0.2  # not `max`, since the gain may be NaN
    return None


def _objective(model: Model, x: Floats, terms: Terms, weighting: Weighting) -> float:
    gaps = model.parameters.design @ (x - weighting.shift) - model.parameters.means
    return float(gaps @ gaps / 2 + sum(t.nll() / weighting.dispersion[t.kind] for t in terms))


def _shift(parameters: Parameters, x: Floats, information: Floats) -> Floats:
    """What integrating over the year classes would do, to first order.

    A year class on which the data say little has the mean size of a lognormal, which is above its
    median. Old classes are of that kind, and their size would otherwise be read as light fishing.
    """
    cohorts, shift = parameters.cohorts, np.zeros(len(information))
    variances = np.linalg.inv(information[np.ix_(cohorts, cohorts)]).diagonal()
    seen = (1 - variances / YEAR_CLASS_SD**2).clip(1e-9)
    spread = (x[cohorts] - np.average(x[cohorts], weights=seen)) ** 2 @ seen / (seen @ seen)
    shift[cohorts] = -min(spread, YEAR_CLASS_SD**2) * seen / 2
    return shift


def _dispersion(terms: Terms, covariance: Floats, used: dict[str, float]) -> dict[str, float]:
    """Pearson's statistic over what independent fish would give, less what the fit absorbs."""
    sums = {kind: np.zeros(2) for kind in _RARE}
    for term in terms:
        if isinstance(term, Counts):
            fish, shares = term.counts.sum(axis=1, keepdims=True), term.shares
            fitted = (term.jacobian @ covariance[np.ix_(term.places, term.places)]) * term.jacobian
            chance = shares * (1 - shares)
            left = np.maximum(chance - fish * fitted.sum(axis=2) / used[term.kind], 0.02 * chance)
            squares = (term.counts - fish * shares) ** 2 / fish
            sums[term.kind] += [
                (each / (shares + _RARE[term.kind])).sum() for each in (squares, left)
            ]
    return {kind: max(float(seen / expected), 1.0) for kind, (seen, expected) in sums.items()}
