"""Kernels for the likelihood of tags, ages and length modes (Scherrer et al. 2021).

A tagged fish has its own asymptote, Normal(L∞, SD²), which integrates out exactly, and an unknown
age at release, lognormal, which is summed over an even grid (Laslett et al. 2002).
"""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.jit import kernel

PARAMETERS = (
    *("linf", "linf_sd", "k", "log_age_mean", "log_age_sd", "sigma_tag"),
    *("t0", "sigma_age", "sigma_lf"),
)
_NEGLIGIBLE = -17.0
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
    half = int(reach / step)
    nodes = np.empty((4, 2 * half + 1))
    z, age, left, exponent = nodes[0], nodes[1], nodes[2], nodes[3]
    for j in range(z.size):
        z[j] = (j - half) * step
        age[j] = math.exp(log_age + log_age_sd * z[j])
        left[j] = math.exp(-k * age[j])
    s2, v2, precision, nll = sd * sd, sigma * sigma, 1 / sigma**2, 0.0
    for i in range(data.release.size):
        weight, l1, l2, gap = (
            data.tag_weight[i],
            data.release[i],
            data.recapture[i],
            data.liberty[i],
        )
        if weight == 0:
            continue
        fade, top = math.exp(-k * gap), -np.inf
        for j in range(z.size):
            f1, f2 = 1 - left[j], 1 - left[j] * fade
            r1, r2 = l1 - linf * f1, l2 - linf * f2
            shared = s2 * (f1 * r1 + f2 * r2) ** 2 / (v2 + s2 * (f1 * f1 + f2 * f2))
            exponent[j] = -((r1 * r1 + r2 * r2 - shared) * precision + z[j] ** 2) / 2
        for j in range(z.size):
            top = exponent[j] if exponent[j] > top else top
        total = by_linf = by_sd = by_k = by_mean = by_spread = by_sigma = mean_age = 0.0
        for j in range(z.size):
            if exponent[j] - top > _NEGLIGIBLE:
                e1, e2 = left[j], left[j] * fade
                f1, f2 = 1 - e1, 1 - e2
                r1, r2, squares = l1 - linf * f1, l2 - linf * f2, f1 * f1 + f2 * f2
                inverse = 1 / (v2 + s2 * squares)
                b, p = (
                    (f1 * r1 + f2 * r2) * inverse,
                    math.exp(exponent[j] - top) * math.sqrt(inverse),
                )
                u1, u2 = (r1 - s2 * b * f1) * precision, (r2 - s2 * b * f2) * precision
                d1 = e1 * ((linf + s2 * b) * u1 - s2 * f1 * inverse)
                d2 = e2 * ((linf + s2 * b) * u2 - s2 * f2 * inverse)
                by_age = p * k * age[j] * (d1 + d2)
                total, mean_age, by_linf = total + p, mean_age + p * age[j], by_linf + p * b
                by_sd += p * sd * (b * b - squares * inverse)
                by_k += p * (d1 * age[j] + d2 * (age[j] + gap))
                by_mean, by_spread = by_mean + by_age, by_spread + by_age * z[j]
                by_sigma += p * sigma * (u1 * u1 + u2 * u2 - precision - inverse)
        nll -= weight * (top + math.log(total * step / sigma) - 1.5 * _LOG_2PI)
        for index, slope in enumerate((by_linf, by_sd, by_k, by_mean, by_spread, by_sigma)):
            gradient[index] -= weight * slope / total
        if len(fish):
            fish[i, 0], fish[i, 1] = mean_age / total, linf + s2 * by_linf / total
    return nll


@kernel
def _add_length(
    x: Floats, age: float, length: float, known: float, own: int, weight: float, gradient: Floats
) -> float:
    """One normal length at a known age. Its variance is `known` + x[own]², plus a fish's own."""
    linf, k, since = x[0], x[2], max(age - x[6], 0.0)
    sd, left = x[1] if own == 7 else 0.0, math.exp(-k * since)
    grown = 1 - left
    variance, gap = known + x[own] ** 2 + (sd * grown) ** 2, length - linf * grown
    by_variance = weight * (1 - gap * gap / variance) / variance
    by_grown = by_variance * sd * sd * grown - weight * gap * linf / variance
    gradient[0] -= weight * gap * grown / variance
    gradient[1] += by_variance * sd * grown * grown
    gradient[2] += by_grown * since * left
    gradient[6] -= by_grown * k * left * (since > 0)
    gradient[own] += by_variance * x[own]
    return weight * (_LOG_2PI + math.log(variance) + gap * gap / variance) / 2


@kernel
def objective(x: Floats, data: Observations, step: float, reach: float) -> tuple[float, Floats]:
    """The weighted negative log-likelihood and its gradient, at values `x` of `PARAMETERS`."""
    gradient = np.zeros(9)
    nll = add_tags(x, data, step, reach, gradient, np.empty((0, 2)))
    for i in range(data.age.size):
        nll += _add_length(x, data.age[i], data.length[i], 0.0, 7, data.age_weight[i], gradient)
    for i in range(data.mode_age.size):
        age, mean, known = data.mode_age[i], data.mode_mean[i], data.mode_se[i] ** 2
        nll += _add_length(x, age, mean, known, 8, data.mode_weight[i], gradient)
    return nll, gradient
