"""Kernels for the likelihood of tags, ages and length modes (Scherrer et al. 2021).

A tagged fish has its own asymptote, Normal(L∞, SD²), which integrates out exactly, and an unknown
age at release, lognormal, which is summed over an even grid (Laslett et al. 2002).
"""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.fast_exp import fast_exp
from lhwidgets.core.jit import kernel

PARAMETERS = (
    *("linf", "linf_sd", "k", "log_age_mean", "log_age_sd", "sigma_tag"),
    *("t0", "sigma_age", "sigma_lf"),
)
#: How a sentence names each of these, and the Bayesian models' SD of K.
WORDS = {
    "linf": "L∞",
    "linf_sd": "The SD of L∞ among fish",
    "k": "K",
    "k_sd": "The SD of K among fish",
    "log_age_mean": "The mean log age at release",
    "log_age_sd": "The SD of log age at release",
    "sigma_tag": "The error SD of tagged fish",
    "t0": "t0",
    "sigma_age": "The error SD of aged fish",
    "sigma_lf": "The error SD of length modes",
}
_NEGLIGIBLE = -17.0
_BLOCK = 32  # the fish that are worked on side by side
_LOG_2PI = math.log(2 * math.pi)


class Observations(NamedTuple):
    """Three kinds of data, each with the weight of every row in the objective."""

    release: Floats
    recapture: Floats
    liberty: Floats
    tag_weight: Floats
    age: Floats
    length: Floats
    age_weight: Floats
    mode_age: Floats
    mode_mean: Floats
    mode_se: Floats
    mode_weight: Floats


@kernel
def add_tags(
    x: Floats, data: Observations, step: float, reach: float, gradient: Floats, fish: Floats
) -> float:
    """The tags' negative log-likelihood, on a grid of `step` over ± `reach` SDs of log age.

    Adds to `gradient`. If `fish` has rows, fills them with each fish's expected age and asymptote.
    """
    linf, sd, k, log_age, log_age_sd, sigma = x[0], x[1], x[2], x[3], x[4], x[5]
    s2, v2, precision, half = sd * sd, sigma * sigma, 1 / sigma**2, int(reach / step)
    ages, lefts = np.empty(2 * half + 1), np.empty(2 * half + 1)
    for j in range(ages.size):
        ages[j] = math.exp(log_age + log_age_sd * (j - half) * step)
        lefts[j] = math.exp(-k * ages[j])
    # As rows of one table of fixed shape, these cannot overlap, so loops over them vectorise.
    work, exponents = np.ones((14, _BLOCK)), np.empty((ages.size, _BLOCK))
    aged, total, top, chance = work[6], work[7], work[8], work[9]
    l1, l2, gap, fade = work[10], work[11], work[12], work[13]
    rows, row, nll = np.empty(_BLOCK, np.int64), 0, 0.0
    while row < data.release.size:
        count = 0
        while row < data.release.size and count < _BLOCK:
            if data.tag_weight[row] != 0:
                rows[count], l1[count], l2[count] = row, data.release[row], data.recapture[row]
                gap[count], fade[count] = data.liberty[row], math.exp(-k * data.liberty[row])
                count += 1
            row += 1
        for i in range(_BLOCK):
            top[i] = -np.inf
            for index in range(8):
                work[index, i] = 0.0
        for j in range(ages.size):
            z, e1 = (j - half) * step, lefts[j]
            for i in range(_BLOCK):
                f1, f2 = 1 - e1, 1 - e1 * fade[i]
                r1, r2 = l1[i] - linf * f1, l2[i] - linf * f2
                shared = s2 * (f1 * r1 + f2 * r2) ** 2 / (v2 + s2 * (f1 * f1 + f2 * f2))
                exponent = -((r1 * r1 + r2 * r2 - shared) * precision + z * z) / 2
                exponents[j, i], top[i] = exponent, exponent if exponent > top[i] else top[i]
        for j in range(ages.size):
            z, age, e1, needed = (j - half) * step, ages[j], lefts[j], 0
            for i in range(_BLOCK):
                chance[i] = exponents[j, i] - top[i]
                needed += chance[i] > _NEGLIGIBLE
            if not needed:
                continue
            for i in range(_BLOCK):
                chance[i] = fast_exp(chance[i]) * (chance[i] > _NEGLIGIBLE)
            for i in range(_BLOCK):
                e2 = e1 * fade[i]
                f1, f2 = 1 - e1, 1 - e2
                r1, r2, squares = l1[i] - linf * f1, l2[i] - linf * f2, f1 * f1 + f2 * f2
                inverse = 1 / (v2 + s2 * squares)
                b, p = (f1 * r1 + f2 * r2) * inverse, chance[i] * math.sqrt(inverse)
                u1, u2 = (r1 - s2 * b * f1) * precision, (r2 - s2 * b * f2) * precision
                d1 = e1 * ((linf + s2 * b) * u1 - s2 * f1 * inverse)
                d2 = e2 * ((linf + s2 * b) * u2 - s2 * f2 * inverse)
                by_age = p * k * age * (d1 + d2)
                # The first six rows hold the gradient, in the order of `PARAMETERS`.
                work[0, i] += p * b
                work[1, i] += p * sd * (b * b - squares * inverse)
                work[2, i] += p * (d1 * age + d2 * (age + gap[i]))
                work[3, i] += by_age
                work[4, i] += by_age * z
                work[5, i] += p * sigma * (u1 * u1 + u2 * u2 - precision - inverse)
                aged[i] += p * age
                total[i] += p
        for i in range(count):
            weight, share = data.tag_weight[rows[i]], 1 / total[i]
            nll -= weight * (top[i] + math.log(total[i] * step / sigma) - 1.5 * _LOG_2PI)
            for index in range(6):
                gradient[index] -= weight * work[index, i] * share
            if len(fish):
                fish[rows[i], 0], fish[rows[i], 1] = aged[i] * share, linf + s2 * work[0, i] * share
    return nll


@kernel
def add_lengths(x: Floats, data: Observations, gradient: Floats) -> float:
    """The negative log-likelihood of the aged fish and the modes. Adds to `gradient`."""
    linf, k, aged, nll = x[0], x[2], data.age.size, 0.0
    for row in range(aged + data.mode_age.size):
        if row < aged:  # a fish has its own asymptote, and a mode has a known error
            age, length, weight = data.age[row], data.length[row], data.age_weight[row]
            sd, known, own = x[1], 0.0, 7
        else:
            i = row - aged
            age, length, weight = data.mode_age[i], data.mode_mean[i], data.mode_weight[i]
            sd, known, own = 0.0, data.mode_se[i] ** 2, 8
        since = max(age - x[6], 0.0)
        left = math.exp(-k * since)
        grown = 1 - left
        variance, gap = known + x[own] ** 2 + (sd * grown) ** 2, length - linf * grown
        by_variance = weight * (1 - gap * gap / variance) / variance
        by_grown = by_variance * sd * sd * grown - weight * gap * linf / variance
        gradient[0] -= weight * gap * grown / variance
        gradient[1] += by_variance * sd * grown * grown
        gradient[2] += by_grown * since * left
        gradient[6] -= by_grown * k * left * (since > 0)
        gradient[own] += by_variance * x[own]
        nll += weight * (_LOG_2PI + math.log(variance) + gap * gap / variance) / 2
    return nll


@kernel
def objective(x: Floats, data: Observations, step: float, reach: float) -> tuple[float, Floats]:
    """The weighted negative log-likelihood and its gradient, at values `x` of `PARAMETERS`."""
    gradient = np.zeros(9)
    nll = add_tags(x, data, step, reach, gradient, np.empty((0, 2)))
    return nll + add_lengths(x, data, gradient), gradient
