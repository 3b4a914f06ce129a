"""The fit of age given length, in numpy and scipy alone."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp
from scipy.stats import norm


def by_scipy(age, length, class_sd, start, t0=None, steps=1):
    """L∞, K and Z for whole ages, from a `start` of L∞, K and t0."""
    age, oldest, scale = age.astype(int), int(age.max()), length.mean()
    ages = np.arange(2 * oldest + 1)[:, None] + (np.arange(steps) + 0.5) / steps - 0.5

    def left_at(age, p):
        return np.exp(-p[1] * (age - (p[2] if t0 is None else t0)))

    def sd_at(age, p):
        shape = (1 - p[5] * left_at(age, p)) ** 2 + p[6] * left_at(age, p) ** 2
        return np.exp(p[4]) * np.sqrt((shape + np.hypot(shape, 0.02)) / 2)

    def deviance(p):
        linf, z, tail, left, sd = p[0], p[3], p[7], left_at(ages, p), sd_at(ages, p)
        classes = np.append(p[8:], np.full(oldest, tail))[:, None]
        joint = norm.logpdf(length[:, None, None] / scale, linf * (1 - left), sd)
        joint = logsumexp(joint - z * ages + classes, axis=2)
        priors = (p[4:8] - [-2, 1, 0, 25]) / [2, 1, 3, 5], p[8:] / class_sd
        nll = np.sum(logsumexp(joint, axis=1) - joint[np.arange(age.size), age])
        return nll + np.sum(np.concatenate(priors) ** 2) / 2

    first = np.r_[start[0] / scale, start[1:], 0.3, -2.3, 1, 0.5, np.zeros(oldest + 2)]
    with np.errstate(all="ignore"):  # the line search tries wild points
        best = minimize(deviance, first).x
    return np.array([best[0] * scale, best[1], best[3]])
