"""The cells that a stock is divided into, and the biology of the fish in each.

A cell is one step of age, for one sex and one growth-type group. Steps vary slowest, so each has a
run of cells, its lanes. Groups lie at even steps of z, with the asymptote L∞ (1 + CV z). Lengths
are normal within a cell, which lets a few groups give a smooth distribution.

Each kernel takes a first axis of stocks: the draws of a fit, or its points of differencing.
"""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.maturity.ogive import expit
from lhwidgets.population.biology import ADULT, m_at_length

#: What `lives` hold for each sex, females first.
LIFE = ["linf", "k", "t0", "cv_linf", "m"]
#: What `cells_of` gives for each cell. The variance is that of its lengths.
LENGTH, VARIANCE, NATURAL, WEIGHT, EGGS = range(5)
GROUPS = 11
_GAP = 0.62  # between groups, in SDs of L∞
#: The share of the variance of L∞ that lies within a group.
WITHIN = (0.52 * _GAP) ** 2
Z_OF_GROUP = _GAP * (np.arange(GROUPS) - GROUPS // 2)
_DENSITY = np.exp(-(Z_OF_GROUP**2) / (2 * (1 - WITHIN)))
#: Each group's share of the recruits.
SHARES = _DENSITY / _DENSITY.sum()
_SMALLEST = 0.2  # below this share of its asymptote a fish's M rises no further
_BLUR = 3 / math.pi**2  # a logistic's scale² over its variance, so variances add in `_logistic`


class Steps(NamedTuple):
    """The steps of a life. Whole age a has those from `starts[a]`, and the last is a plus group."""

    age: Floats  # at the start of each
    span: Floats
    starts: Ints


@kernel
def cells_of(lives: Floats, ogives: Floats, exponents: Floats, steps: Steps) -> Floats:
    """By stock, the `LENGTH`, `VARIANCE`, `NATURAL` mortality, `WEIGHT` and `EGGS` of each cell.

    `ogives` hold the midpoint and the scale of maturity, and then of the share that are females,
    where fish change sex. `exponents` are the powers of length in M, weight and fecundity.
    """
    stocks, sexes, count = lives.shape[0], lives.shape[1], steps.age.size
    cells, powers = np.empty((stocks, 5, count * sexes * GROUPS)), np.empty((4, GROUPS))
    falling, heavy, fecund = exponents[0], exponents[1], exponents[2]
    for stock in range(stocks):
        own, ogive = cells[stock], ogives[stock]
        for sex in range(sexes):
            life = lives[stock, sex]
            linf, k, t0, cv, m = life[0], life[1], life[2], life[3], life[4]
            for i in range(GROUPS):
                size = 1 + cv * Z_OF_GROUP[i]
                powers[0, i], powers[1, i] = size, size**-falling
                powers[2, i], powers[3, i] = size**heavy, size**fecund
            for j in range(count):
                to_grow = math.exp(-k * (steps.age[j] + steps.span[j] / 2 - t0))
                spread = (k * to_grow * steps.span[j]) ** 2 / 12
                if j == count - 1:  # the mean and the variance of a plus group with no fishing
                    to_grow = math.exp(-k * (steps.age[j] - t0)) * m / (m + k)
                    spread = (to_grow * k) ** 2 / (m * (m + 2 * k))
                grown = max(1 - to_grow, 1e-3)
                natural = m_at_length(max(grown, _SMALLEST), m, ADULT, falling)
                mean, first = linf * grown, (j * sexes + sex) * GROUPS
                weight, eggs = mean**heavy, mean**fecund if sex == 0 else 0.0
                for i in range(GROUPS):
                    own[LENGTH, first + i] = mean * powers[0, i]
                    own[VARIANCE, first + i] = (
                        WITHIN * (mean * cv) ** 2 + spread * (linf * powers[0, i]) ** 2
                    )
                    own[NATURAL, first + i] = natural * powers[1, i]
                    own[WEIGHT, first + i] = weight * powers[2, i]
                    own[EGGS, first + i] = eggs * powers[3, i]
        length, variance, spawned = own[LENGTH], own[VARIANCE], own[EGGS]
        for c in range(length.size):
            # The longer fish of a cell lay more of its eggs.
            laying = length[c] + min(fecund * variance[c] / length[c], length[c])
            spawned[c] *= _logistic(laying, variance[c], ogive[0], ogive[1])
            spawned[c] *= _logistic(laying, variance[c], ogive[2], ogive[3])
    return cells


@kernel
def selected(sizes: Floats, gears: Floats) -> Floats:
    """By stock and gear, the selectivity of fish with each `LENGTH` and `VARIANCE` in `sizes`.

    A gear is the midpoint and the scale of a rising limb, and then of a falling one.
    """
    found = np.empty((gears.shape[0], gears.shape[1], sizes.shape[2]))
    for stock in range(gears.shape[0]):
        length, variance = sizes[stock, LENGTH], sizes[stock, VARIANCE]
        for g in range(gears.shape[1]):
            gear, own = gears[stock, g], found[stock, g]
            rise, rise_scale, fall, fall_scale = gear[0], gear[1], gear[2], gear[3]
            for c in range(own.size):
                own[c] = _logistic(length[c], variance[c], rise, rise_scale)
            if fall < math.inf:
                for c in range(own.size):
                    own[c] *= _logistic(length[c], variance[c], fall, -fall_scale)
    return found


@kernel
def _logistic(length: float, variance: float, midpoint: float, scale: float) -> float:
    """The mean of a logistic curve over normal lengths. It falls if its scale is negative."""
    return expit((length - midpoint) / (scale * math.sqrt(1 + _BLUR * variance / scale**2)))
