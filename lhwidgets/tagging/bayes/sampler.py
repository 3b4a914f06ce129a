"""Two Markov chain samplers: independence Metropolis, and a slower one for where that fails.

Each returns points by chain, draw and coordinate. Tuning ends before the kept draws begin.
"""

from concurrent.futures import Executor

import numpy as np
import scipy
from numpy.random import Generator

from lhwidgets.core.arrays import Floats
from lhwidgets.core.progress import part, report, stages
from lhwidgets.tagging.bayes.posterior import Posterior
from lhwidgets.tagging.bayes.proposal import Proposal
from lhwidgets.tagging.bayes.ridge import along_ridge

_WARM_UP = 50
_TRIALS = 750
_WALKERS, _SWEEPS = 64, 360
# The ensemble maps the posterior to this power, so that it goes further out than any chain will.
_TEMPERING = 0.7


def tune(posterior: Posterior, rng: Generator, executor: Executor | None) -> tuple[Proposal, float]:
    """A proposal from the ridge and then from importance sampling, and its efficiency (0 to 1)."""
    proposal = along_ridge(posterior)
    for attempt in stages(range(4)):
        points = proposal.draw(_TRIALS, rng)
        ratio = posterior.log_densities(points, executor) - proposal.log_density(points)
        weight = scipy.special.softmax(ratio)
        proposal, efficiency = proposal.adapted(points, weight), 1 / (_TRIALS * weight @ weight)
        if efficiency > (0.4 if attempt == 0 else 0.25):
            break
    return proposal, float(efficiency)


def independence(
    posterior: Posterior,
    proposal: Proposal,
    chains: int,
    draws: int,
    rng: Generator,
    executor: Executor | None,
) -> Floats:
    """Independence Metropolis (Tierney 1994). Every proposal is evaluated beforehand."""
    length = _WARM_UP + draws
    points = proposal.draw(chains * length, rng)
    ratio = (posterior.log_densities(points, executor) - _log_proposal(proposal, points)).tolist()
    slack, kept, current = rng.exponential(size=len(ratio)).tolist(), [], 0
    for index in range(len(ratio)):
        if index % length == 0 or ratio[index] + slack[index] > ratio[current]:
            current = index
        kept.append(current)
    return points[kept].reshape(chains, length, -1)[:, _WARM_UP:]


def sturdy(
    posterior: Posterior,
    proposal: Proposal,
    chains: int,
    draws: int,
    rng: Generator,
    executor: Executor | None,
) -> Floats:
    """Map the posterior with an ensemble, then alternate independence and random-walk steps.

    The walk frees a chain from places that the proposal underrates, where independence steps stick.
    """
    with part(0, 0.3):
        cloud = _explore(posterior, proposal, rng)
    mixture, length = Proposal.around(cloud, rng), _WARM_UP + draws
    jumps = mixture.draw(2 * length * chains, rng)
    with part(0.3, 0.7):
        log_ps = posterior.log_densities(jumps, executor)
    log_q = _log_proposal(mixture, jumps)
    shape = (length, 2, chains)
    jumps, ratios = jumps.reshape(*shape, -1), (log_ps - log_q).reshape(shape)
    log_ps, here = log_ps.reshape(shape), rng.choice(cloud, chains, replace=False)
    log_p, kept = posterior.log_density(here), np.empty((chains, length, here.shape[1]))
    for step in range(length):
        report(0.7 + 0.3 * step / length)
        ratio = log_p - mixture.log_density(here)
        for turn in range(2):
            move = ratios[step, turn] + rng.exponential(size=chains) > ratio
            here[move], log_p[move] = jumps[step, turn, move], log_ps[step, turn, move]
            ratio[move] = ratios[step, turn, move]
        _metropolis(posterior, here, log_p, here + 0.6 * mixture.steps(chains, rng), rng)
        kept[:, step] = here
    return kept[:, _WARM_UP:]


def _log_proposal(proposal: Proposal, points: Floats) -> Floats:
    """The proposal's log density at many points, a few at a time to spare memory."""
    return np.concatenate([proposal.log_density(some) for some in np.array_split(points, 50)])


def _explore(posterior: Posterior, proposal: Proposal, rng: Generator) -> Floats:
    """The later positions of an ensemble that moves by differential evolution (ter Braak 2006)."""
    points = proposal.draw(8 * _WALKERS, rng)
    log_ps = posterior.log_density(points)
    ratio = log_ps - proposal.log_density(points)
    picked = np.argsort(ratio + rng.gumbel(size=ratio.size))[-_WALKERS:]
    here, log_p, visited = points[picked], log_ps[picked], []
    halves = slice(_WALKERS // 2), slice(_WALKERS // 2, None)
    for sweep in range(_SWEEPS):
        report(sweep / _SWEEPS)
        for moving, resting in (halves, halves[::-1]):
            others = rng.permutation(here[resting])
            scale = rng.choice([0.15, 0.4, 0.6, 1.0], (len(others), 1))
            proposed = here[moving] + scale * (others - np.roll(others, 1, axis=0))
            _metropolis(posterior, here[moving], log_p[moving], proposed, rng, _TEMPERING)
        visited.append(here.copy())
    return np.concatenate(visited[_SWEEPS // 3 :])


def _metropolis(
    posterior: Posterior,
    here: Floats,
    log_p: Floats,
    proposed: Floats,
    rng: Generator,
    power: float = 1,
) -> None:
    """Accept or refuse symmetric proposals, in place, for the posterior to this `power`."""
    new = posterior.log_density(proposed)
    move = new + rng.exponential(size=new.size) / power > log_p
    here[move], log_p[move] = proposed[move], new[move]
