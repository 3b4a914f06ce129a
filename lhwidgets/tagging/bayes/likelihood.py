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
def _age_grid(theta: Floats, shortest: float, fineness: float) -> tuple[Floats, Floats]:
    """Ages, evenly spaced in their log, and their weights under the gamma distribution."""
    linf, k, shape, mean_age, sigma, sd = theta[0], theta[1], theta[2], theta[3], theta[4], theta[5]
    # The ends are where the log density, shape (u − exp(u) + 1), has fallen by a set amount.
    drop = 22 * fineness / shape
    low, high = -drop - 1, math.log(2 * drop + 4)
    for _ in range(8):
        low -= (low - math.expm1(low) + drop) / -math.expm1(low)
        high -= (high - math.expm1(high) + drop) / -math.expm1(high)
    # Nor are ages needed at which even a fast grower is far below the shortest release.
    grown = (shortest - 6 * fineness * sigma) / (linf + 6 * fineness * sd)
    youngest = math.log(grown / (k + 4 * theta[6]) / mean_age) if grown > 0 else low
    low = max(low, min(youngest, 0.0), -10 * fineness)
    # Neither length changes by more than L∞ / e for each unit of log age. A fish's own L∞ absorbs
    # the part of that change which the two lengths share.
    sharpness = (0.32 * linf / sigma) ** 2 + (0.36 * linf) ** 2 / (sigma**2 + sd**2 / 2)
    step = _STEP / math.sqrt(shape + 4 + sharpness)
    step = max(step, (high - low) / _MOST_AGES) / fineness
    u = step * np.arange(int(low / step), int(high / step) + 1)
    constant = shape * math.log(shape) - math.lgamma(shape)
    return mean_age * np.exp(u), step * np.exp(constant + shape * (u - np.exp(u)))


@kernel
def _k_grid(theta: Floats, k_max: float, fineness: float) -> tuple[Floats, Floats]:
    """Values of K, and their weights under the normal distribution cut to (0, `k_max`)."""
    linf, k, shape, sigma, sd = theta[0], theta[1], theta[2], theta[4], theta[6]
    if sd == 0:
        return np.full(1, k), np.ones(1)
    reach = 4.5 + fineness
    low, high = max(-k / sd, -reach), min((k_max - k) / sd, reach)
    # K scales the age that a length implies, and the growth that follows.
    sharpness = (sd / k) ** 2 * (shape + 4 + (0.18 * linf / sigma) ** 2)
    # Where one fish says little about its K, Gauss–Hermite needs fewer nodes than an even grid.
    needed = fineness * max(2.0, 8.5 / math.log1p(2 / sharpness))
    if needed < _MOST_HERMITE and min(-low, high) == reach:
        n = int(needed) + 1
        return k + sd * _HERMITE[n, 0, :n], _HERMITE[n, 1, :n] / math.sqrt(2 * math.pi)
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
def _density(r1: float, r2: float, f1: float, f2: float, v: float, s2: float) -> float:
    """2πσ times the density of residuals r at shares f of L∞, with variances v and s2."""
    root = 1 / math.sqrt(v + s2 * (f1 * f1 + f2 * f2))
    along = (f1 * r1 + f2 * r2) * root
    return root * fast_exp(-0.5 / v * (r1 * r1 + r2 * r2 - s2 * along * along))


@kernel
def _sweep(
    theta: Floats, fish: Fish, ages: tuple[Floats, Floats], ks: tuple[Floats, Floats]
) -> Floats:
    """Each fish's likelihood times 2πσ, as a running sum with a row for each K."""
    linf, v, s2 = theta[0], theta[4] ** 2, theta[5] ** 2
    release, recapture, liberty, count = (
        fish.release,
        fish.recapture,
        fish.liberty,
        fish.weight.size,
    )
    running, total, fade = np.empty((ks[0].size, count)), np.zeros(count), np.empty(count)
    for m in range(ks[0].size):
        k = ks[0][m]
        for i in range(count):
            fade[i] = fast_exp(-k * liberty[i])
        for j in range(ages[0].size):
            left, weight = math.exp(-k * ages[0][j]), ks[1][m] * ages[1][j]
            for i in range(count):
                f1, f2 = 1 - left, 1 - left * fade[i]
                r1, r2 = release[i] - linf * f1, recapture[i] - linf * f2
                total[i] += weight * _density(r1, r2, f1, f2, v, s2)
        for i in range(count):
            running[m, i] = total[i]
    return running


@kernel
def log_likelihoods(thetas: Floats, fish: Fish, k_max: float, fineness: float) -> Floats:
    """The log-likelihood of each fish, unweighted, with a row for each row of `thetas`."""
    found, shortest = np.empty((len(thetas), fish.release.size)), fish.release.min()
    for row in range(len(thetas)):
        theta = thetas[row]
        ages, ks = _age_grid(theta, shortest, fineness), _k_grid(theta, k_max, fineness)
        total, constant = _sweep(theta, fish, ages, ks)[-1], math.log(theta[4]) + _LOG_2PI
        for i in range(total.size):
            found[row, i] = math.log(total[i]) - constant
    return found


@kernel
def fit_measures(
    thetas: Floats, fish: Fish, k_max: float, fineness: float, stream: Stream, start: int
) -> Floats:
    """By row: the marginal deviance; and, with each fish redrawn, its deviance and the p-value."""
    found, count = np.zeros((len(thetas), 3)), fish.release.size
    shortest = fish.release.min()
    for row in range(len(thetas)):
        theta, own = thetas[row], substream(stream, start + row)
        linf, sigma, s2 = theta[0], theta[4], theta[5] ** 2
        ages, ks = _age_grid(theta, shortest, fineness), _k_grid(theta, k_max, fineness)
        running, v = _sweep(theta, fish, ages, ks), sigma * sigma
        total, constant = running[-1], math.log(sigma) + _LOG_2PI
        left, parts = np.exp(-ks[0].reshape(-1, 1) * ages[0]), np.empty(ages[0].size)
        for i in range(count):
            # Pick a K, and then an age, by its share of the fish's likelihood.
            target, m, j, weight = total[i] * uniform(own, i), 0, 0, fish.weight[i]
            while running[m, i] < target:
                m += 1
            target = (target - (running[m - 1, i] if m else 0.0)) / ks[1][m]
            fade = math.exp(-ks[0][m] * fish.liberty[i])
            for node in range(parts.size):
                f1, f2 = 1 - left[m, node], 1 - left[m, node] * fade
                r1, r2 = fish.release[i] - linf * f1, fish.recapture[i] - linf * f2
                parts[node] = ages[1][node] * _density(r1, r2, f1, f2, v, s2)
            while j < parts.size - 1 and parts[j] < target:
                target, j = target - parts[j], j + 1
            f1, f2 = 1 - left[m, j], 1 - left[m, j] * fade
            r1, r2 = fish.release[i] - linf * f1, fish.recapture[i] - linf * f2
            d, noise = v + s2 * (f1 * f1 + f2 * f2), normal_pair(substream(own, count + i))[0]
            shift = s2 * (f1 * r1 + f2 * r2) / d + math.sqrt(s2 * v / d) * noise
            z1, z2 = (r1 - shift * f1) / sigma, (r2 - shift * f2) / sigma
            found[row, 0] -= 2 * weight * (math.log(total[i]) - constant)
            found[row, 1] += weight * (4 * constant - 2 * _LOG_2PI + z1 * z1 + z2 * z2)
            found[row, 2] += weight * (math.erfc(z1 / 2**0.5) + math.erfc(z2 / 2**0.5)) / 4
        found[row, 2] /= fish.weight.sum()
    return found
