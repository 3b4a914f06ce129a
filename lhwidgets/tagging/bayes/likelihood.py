"""Kernels for the likelihood of Models 1 to 4, with every per-fish variable integrated out.

A fish's own L∞ goes exactly, and its age and K by quadrature, on grids whose steps follow
the parameters. A row of `theta` holds `PARAMETERS`, with an SD of 0 for what does not vary.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from lhwidgets.core.arrays import Floats
from lhwidgets.core.fast_exp import fast_exp
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, normal_pair, substream, uniform

PARAMETERS = ("linf", "k", "shape", "mean_age", "sigma_tag", "linf_sd", "k_sd")
# The trapezoid rule errs by under 1e-4 on a normal peak, with steps of this many of its SDs.
_STEP = 1.4
_MOST_AGES, _MOST_KS = 300, 40
_BLOCK = 256  # the fish whose sums are kept for every node at once
# Row n holds the nodes, then the weights, of the n-point Gauss–Hermite rule.
_MOST_HERMITE = 12
_HERMITE = np.array(
    [
        np.pad(hermegauss(n or 1), ((0, 0), (0, _MOST_HERMITE - (n or 1))))
        for n in range(_MOST_HERMITE + 1)
    ]
)
_LOG_2PI = math.log(2 * math.pi)


class Fish(NamedTuple):
    """The tagged fish, and the weight of each in the likelihood."""

    release: Floats
    recapture: Floats
    liberty: Floats
    weight: Floats


@kernel
def _age_grid(theta: Floats, youngest: float, fineness: float) -> tuple[Floats, Floats]:
    """Ages, evenly spaced in their log, and their weights under the gamma distribution."""
    linf, k, shape, mean_age, sigma, sd = theta[0], theta[1], theta[2], theta[3], theta[4], theta[5]
    # The ends are where the log density, shape (u − exp(u) + 1), has fallen by a set amount.
    drop = 22 * fineness / shape
    low, high = -drop - 1, math.log(2 * drop + 4)
    for _ in range(8):
        low -= (low - math.expm1(low) + drop) / -math.expm1(low)
        high -= (high - math.expm1(high) + drop) / -math.expm1(high)
    if youngest > 0:  # for a fast grower
        low = max(low, math.log(youngest / (k + 4 * theta[6]) / mean_age))
    low = max(low, -10 * fineness)
    # Neither length changes by more than L∞ / e for each unit of log age. A fish's own L∞ absorbs
    # the part of that change which the two lengths share.
    sharpness = (0.32 * linf / sigma) ** 2 + (0.36 * linf) ** 2 / (sigma**2 + sd**2 / 2)
    step = _STEP / math.sqrt(shape + 4 + sharpness)
    step = max(step, (high - low) / _MOST_AGES) / fineness
    first, last = int(low / step), int(high / step)
    ages, weights = np.empty(last - first + 1), np.empty(last - first + 1)
    constant = shape * math.log(shape) - math.lgamma(shape)
    for j in range(ages.size):
        u = step * (first + j)
        ratio = math.exp(u)
        ages[j], weights[j] = mean_age * ratio, step * math.exp(constant + shape * (u - ratio))
    return ages, weights


@kernel
def _k_grid(theta: Floats, k_max: float, fineness: float) -> tuple[Floats, Floats]:
    """Values of K, and their weights under the normal distribution cut to (0, `k_max`)."""
    linf, k, shape, sigma, sd = theta[0], theta[1], theta[2], theta[4], theta[6]
    reach = 4.5 + fineness
    low, high = max(-k / sd, -reach), min((k_max - k) / sd, reach)
    # K scales the age that a length implies, and the growth that follows. That growth is blurred
    # by a fish's own L∞ as well as by the errors.
    blur = sigma**2 + theta[5] ** 2 / 15
    sharpness = (sd / k) ** 2 * (shape + 4 + (0.18 * linf) ** 2 / blur)
    # Where one fish says little about its K, Gauss–Hermite needs fewer nodes than an even grid.
    needed = fineness * max(2.0, 8.5 / math.log1p(2 / sharpness))
    if sd == 0 or (needed < _MOST_HERMITE and min(-low, high) == reach):
        n = 1 if sd == 0 else int(needed) + 1
        ks, weights = np.empty(n), np.empty(n)
        for j in range(n):
            ks[j] = k + sd * _HERMITE[n, 0, j]
            weights[j] = _HERMITE[n, 1, j] / math.sqrt(2 * math.pi)
        return ks, weights
    # The grid is even in log K, since a slow grower fixes its K the most narrowly.
    low, high = math.log(max(1 + low * sd / k, 0.02 / fineness)), math.log1p(high * sd / k)
    step = _STEP / math.sqrt((k / sd + 2) ** 2 + sharpness * (k / sd) ** 2)
    step = max(step, (high - low) / _MOST_KS) / fineness
    first, last = int(low / step - 0.5), int(high / step + 0.5)
    inside = (math.erf((k_max - k) / sd / 2**0.5) + math.erf(k / sd / 2**0.5)) / 2
    ks, weights = np.empty(last - first + 1), np.empty(last - first + 1)
    for j in range(ks.size):
        left, right = max((first + j - 0.5) * step, low), min((first + j + 0.5) * step, high)
        ks[j] = k * math.exp((left + right) / 2)
        density = math.exp(-(((ks[j] - k) / sd) ** 2 + _LOG_2PI) / 2) / (sd * inside)
        weights[j] = (right - left) * ks[j] * density
    return ks, weights


@kernel
def _nodes(theta: Floats, release: Floats, k_max: float, fineness: float) -> Floats:
    """Rows of K, the share of L∞ still to grow at release, and a weight, in order of K."""
    shortest = np.inf
    for i in range(release.size):
        shortest = min(shortest, release[i])
    # Below this K × age, even a large fish is far shorter than the shortest release.
    grown = (shortest - 6 * fineness * theta[4]) / (theta[0] + 6 * fineness * theta[5])
    youngest = min(grown, theta[1] * theta[3] / 2)
    ages, by_age = _age_grid(theta, youngest, fineness)
    ks, by_k = _k_grid(theta, k_max, fineness)
    nodes, used = np.empty((ks.size * ages.size, 3)), 0
    for m in range(ks.size):
        for j in range(ages.size):
            if ks[m] * ages[j] >= youngest:
                nodes[used, 0], nodes[used, 1] = ks[m], math.exp(-ks[m] * ages[j])
                nodes[used, 2] = by_k[m] * by_age[j]
                used += 1
    return nodes[:used]


@kernel
def _sweep(theta: Floats, fish: Fish, nodes: Floats, running: Floats, first: int) -> None:
    """Sum 2πσ times the likelihood of the fish from `first` on, into the columns of `running`.

    It has either one row, or a row for the sum as far as each node.
    """
    linf, v, s2, count = theta[0], theta[4] ** 2, theta[5] ** 2, running.shape[1]
    release, recapture, liberty = fish.release[first:], fish.recapture[first:], fish.liberty[first:]
    total, fade = np.zeros(count), np.empty(count)
    inverse, exponent = np.empty(count), np.empty(count)
    for j in range(len(nodes)):
        k, left, weight, row = nodes[j, 0], nodes[j, 1], nodes[j, 2], min(j, len(running) - 1)
        if j == 0 or k != nodes[j - 1, 0]:
            for i in range(count):
                fade[i] = fast_exp(-k * liberty[i])
        for i in range(count):  # two short loops keep a processor busier than one long one
            f1, f2 = 1 - left, 1 - left * fade[i]
            r1, r2 = release[i] - linf * f1, recapture[i] - linf * f2
            along, share = f1 * r1 + f2 * r2, 1 / (v + s2 * (f1 * f1 + f2 * f2))
            inverse[i] = share
            exponent[i] = -0.5 / v * (r1 * r1 + r2 * r2 - s2 * along * along * share)
        for i in range(count):
            so_far = total[i] + weight * math.sqrt(inverse[i]) * fast_exp(exponent[i])
            total[i] = running[row, i] = so_far


@kernel
def _same(one: Floats, other: Floats) -> bool:
    same = True
    for i in range(one.size):
        same &= one[i] == other[i]
    return same


@kernel
def log_likelihoods(thetas: Floats, fish: Fish, k_max: float, fineness: float) -> Floats:
    """The log-likelihood of each fish, unweighted, with a row for each row of `thetas`."""
    found = np.empty((len(thetas), fish.release.size))
    for row in range(len(thetas)):
        theta = thetas[row]
        nodes = _nodes(theta, fish.release, k_max, fineness)
        _sweep(theta, fish, nodes, found[row : row + 1], 0 * row)  # a literal 0 compiles anew
        constant = math.log(theta[4]) + _LOG_2PI
        for i in range(fish.release.size):
            found[row, i] = math.log(found[row, i]) - constant
    return found


@kernel
def fit_measures(
    thetas: Floats, fish: Fish, k_max: float, fineness: float, stream: Stream, start: int
) -> Floats:
    """By row: the marginal deviance; and, with each fish redrawn, its deviance and the p-value."""
    found, count = np.zeros((len(thetas), 3)), fish.release.size
    everyone, begin = fish.weight.sum(), 0
    while begin < len(thetas):
        theta, end = thetas[begin], begin + 1
        while end < len(thetas) and _same(thetas[end], theta):
            end += 1  # a chain often stays where it is
        linf, sigma, v, s2 = theta[0], theta[4], theta[4] ** 2, theta[5] ** 2
        nodes, constant = _nodes(theta, fish.release, k_max, fineness), math.log(sigma) + _LOG_2PI
        for first in range(0, count, _BLOCK):
            running = np.empty((len(nodes), min(_BLOCK, count - first)))
            _sweep(theta, fish, nodes, running, first)
            for column in range(running.shape[1]):
                i, total = first + column, running[-1, column]
                weight, marginal = fish.weight[i], -2 * (math.log(total) - constant)
                for row in range(begin, end):
                    # Pick a node by its share of the fish's likelihood, and then an L∞.
                    own = substream(stream, start + row)
                    target, j, span = total * uniform(own, i), 0, len(nodes)
                    while span > 1:
                        j += span // 2 * (running[j + span // 2 - 1, column] < target)
                        span -= span // 2
                    left = nodes[j, 1]
                    f1, f2 = 1 - left, 1 - left * math.exp(-nodes[j, 0] * fish.liberty[i])
                    r1, r2 = fish.release[i] - linf * f1, fish.recapture[i] - linf * f2
                    d, shift = v + s2 * (f1 * f1 + f2 * f2), 0.0
                    if s2 > 0:
                        noise = normal_pair(substream(own, count + i))[0]
                        shift = s2 * (f1 * r1 + f2 * r2) / d + math.sqrt(s2 * v / d) * noise
                    z1, z2 = (r1 - shift * f1) / sigma, (r2 - shift * f2) / sigma
                    above = (math.erfc(z1 / 2**0.5) + math.erfc(z2 / 2**0.5)) / 4
                    found[row, 0] += weight * marginal
                    found[row, 1] += weight * (4 * constant - 2 * _LOG_2PI + z1 * z1 + z2 * z2)
                    found[row, 2] += weight * above / everyone
        begin = end
    return found
