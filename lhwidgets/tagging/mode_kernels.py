"""Kernels that split samples of lengths into normal components, by EM."""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, substream, uniform

# A component that a resample empties keeps this many fish, so its error is very large but finite.
_TRACE = 1e-6


class Mixtures(NamedTuple):
    """Every month's classes and fitted components, end to end, with where each month starts."""

    length: Floats
    fish: Floats
    class_starts: Ints
    mean: Floats
    sd: Floats
    n: Floats
    mode_starts: Ints
    fixed: Flags
    least_sd: Floats


@kernel
def fit_mixture(
    length: Floats,
    fish: Floats,
    mean: Floats,
    sd: Floats,
    n: Floats,
    fixed: bool,
    least_sd: float,
    tolerance: float,
    steps: int,
) -> float:
    """Improve `mean`, `sd` and `n` in place, and return the log-likelihood less its constant.

    Free means share one SD. With `fixed` means, each component has its own.
    """
    size, total, log_likelihood = mean.size, fish.sum(), 0.0
    work = np.empty((5, size))
    height, share, held, first, second = work[0], work[1], work[2], work[3], work[4]
    for _ in range(steps):
        for j in range(size):
            height[j] = math.log(n[j] / (total * sd[j]))
            held[j], first[j], second[j] = _TRACE, 0.0, 0.0
        previous, log_likelihood = log_likelihood, 0.0
        for i in range(length.size):
            if fish[i] == 0:
                continue
            top, density = -np.inf, 0.0
            for j in range(size):
                share[j] = height[j] - 0.5 * ((length[i] - mean[j]) / sd[j]) ** 2
                top = max(top, share[j])
            for j in range(size):
                share[j] = 1.0 if share[j] == top else math.exp(share[j] - top)
                density += share[j]
            log_likelihood += fish[i] * (top + math.log(density))
            for j in range(size):
                part, gap = fish[i] * share[j] / density, length[i] - mean[j]
                held[j] += part
                first[j] += part * gap
                second[j] += part * gap * gap
        pooled = 0.0
        for j in range(size):
            n[j] = held[j]
            if not fixed:
                mean[j] += first[j] / held[j]
                second[j] -= first[j] ** 2 / held[j]
            pooled += second[j]
        for j in range(size):
            variance = second[j] / held[j] if fixed else pooled / total
            sd[j] = math.sqrt(max(variance, least_sd**2))
        if abs(log_likelihood - previous) < tolerance:
            break
    return log_likelihood


@kernel
def decompose(
    months: Mixtures, fish: Floats, tolerance: float, steps: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """The mean, standard error, SD and size of every component, for these counts of `fish`."""
    mean, sd, n, se = months.mean.copy(), months.sd.copy(), months.n.copy(), months.sd.copy()
    for month in range(months.fixed.size):
        low, high = months.class_starts[month], months.class_starts[month + 1]
        a, b = months.mode_starts[month], months.mode_starts[month + 1]
        fixed, least = months.fixed[month], months.least_sd[month]
        length, counts = months.length[low:high], fish[low:high]
        fit_mixture(length, counts, mean[a:b], sd[a:b], n[a:b], fixed, least, tolerance, steps)
        for j in range(a, b):
            se[j] = sd[j] / math.sqrt(n[j])
        if b - a == 1:
            n[a] = counts.sum()
            sd[a] *= math.sqrt(n[a] / (n[a] - 1))
            se[a] = sd[a] / (n[a] if fixed else math.sqrt(n[a]))
    return mean, se, sd, n


@kernel
def resample_fish(stream: Stream, replicate: int, fish: Floats, starts: Ints) -> Floats:
    """Counts by class after drawing each month's fish again, with replacement."""
    own, drawn, index = substream(stream, replicate), np.zeros(fish.size), 0
    for month in range(starts.size - 1):
        running = fish[starts[month] : starts[month + 1]].copy()
        for i in range(1, running.size):
            running[i] += running[i - 1]
        for _ in range(int(running[-1] + 0.5)):
            position, passed = uniform(own, index) * running[-1], 0
            for i in range(running.size - 1):  # with few classes, counting beats searching
                passed += running[i] <= position
            drawn[starts[month] + passed] += 1.0
            index += 1
    return drawn
