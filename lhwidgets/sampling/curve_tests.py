"""Test many samples' von Bertalanffy curves against the curve of all the fish, at once.

Fish enter as the `totals` of `replicate.tally`: a count, a sum of lengths and a sum of their
squares at each distinct age. Parameters are L∞, K and t0, and a `t0` of NaN is estimated.
"""

import math

import numpy as np
import scipy

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.newton import Settings, Space, damped_newton, stored_derivatives
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.profile import fit_profile, scan_table

#: The level of every test.
ALPHA = 0.05

_SEARCH = Settings(1e-7, least_gain=1e-8, first_damping=1e-2, least_damping=1e-9, most_steps=1000)


def compare_with_whole(ages: Floats, whole: Floats, samples: Floats, t0: float) -> Floats:
    """For each sample: L∞, K, t0, the F test's p, and the likelihood-ratio p of each parameter.

    The sample and the whole are two groups with N fish between them, and a curve has q parameters.
    F = ((RSS_one − RSS_two) / q) / (RSS_two / (N − 2q)) compares one curve with two. Where it
    rejects, N ln(RSS_shared / RSS_two) is χ² on 1 degree of freedom for two curves that share
    one parameter (Kimura 1980). What was not tested, or had no fit, is NaN.
    """
    q = 3 if math.isnan(t0) else 2
    _, whole_rss = _fit(ages, whole[None], t0)
    own, own_rss = _fit(ages, samples, t0)
    one, one_rss = _fit(ages, whole + samples, t0)
    fish, two_rss = whole[0].sum() + samples[0, 0].sum(), whole_rss + own_rss
    f = (one_rss - two_rss).clip(0) / q / (two_rss / (fish - 2 * q))
    p_curve = scipy.special.fdtrc(q, fish - 2 * q, f)

    chisq = np.full(own.shape, np.nan)
    for row in np.flatnonzero(p_curve < ALPHA):
        problem, start = (ages, np.array([whole, samples[row]])), np.append(one[row], [0, 0, 0])
        for shared in range(q):
            free = np.array([True, True, q == 3] * 2)
            free[3 + shared] = False
            chisq[row, shared] = _minimise(problem, start, free) - fish * math.log(two_rss[row])
    return np.c_[own, p_curve, scipy.special.chdtrc(1, chisq.clip(0))]


def _fit(ages: Floats, totals: Floats, t0: float) -> tuple[Floats, Floats]:
    """Each sample's parameters and residual sum of squares."""
    scan, (counts, sums, squares) = scan_table(ages, t0), totals.swapaxes(0, 1)
    params = np.array([fit_profile(ages, each[0], each[1], t0, *scan)[1:] for each in totals])
    if not math.isnan(t0):
        params[np.isfinite(params[:, 2]), 2] = t0  # the search gives it back with rounding
    curve = von_bertalanffy(ages, *params.T[..., None])
    return params, (squares + curve * (counts * curve - 2 * sums)).sum(axis=1)


@kernel
def _deviance(x: Floats, problem: tuple) -> tuple[float, tuple[Floats, Floats]]:
    """N ln RSS of two groups, with its gradient and its Gauss–Newton Hessian.

    `x` holds the first group's parameters, and then the second's differences from them.
    """
    ages, totals = problem
    rss, fish, gradient, hessian = 0.0, 0.0, np.zeros(6), np.zeros((6, 6))
    for group in range(2):
        linf, k, t0 = x[0] + group * x[3], x[1] + group * x[4], x[2] + group * x[5]
        for a in range(ages.size):
            count, total, squares = totals[group, :, a]
            left = math.exp(-k * (ages[a] - t0))
            mean = linf * (1 - left)
            rss, fish = rss + squares + mean * (count * mean - 2 * total), fish + count
            partials = 1 - left, linf * (ages[a] - t0) * left, -linf * k * left
            for i in range(3 + 3 * group):
                gradient[i] += 2 * (count * mean - total) * partials[i % 3]
                for j in range(3 + 3 * group):
                    hessian[i, j] += 2 * count * partials[i % 3] * partials[j % 3]
    return fish * math.log(rss), (gradient * (fish / rss), hessian * (fish / rss))


@kernel
def _minimise(problem: tuple, start: Floats, free: Flags) -> float:
    """The least `_deviance` over the `free` parameters, or NaN if the search does not settle."""
    scale = np.array([start[0], start[1], 1 / start[1]] * 2)
    space = Space(free, np.full(6, -np.inf), np.full(6, np.inf), scale)
    found = damped_newton(_deviance, stored_derivatives, problem, start, space, _SEARCH)
    # A sample with no young fish may leave K unbounded. The search then stalls at the infimum.
    return found.value if found.converged or found.stalled else np.nan
