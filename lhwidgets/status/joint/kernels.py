"""Follow a recruit through life, in groups that each grow toward their own asymptote.

A row of `lives` holds the values of `LIFE`: those of a `Biology`, then F, then those of a `Gear`.
Groups lie at even steps of z, with the asymptote L∞ (1 + CV z) and a weight of exp(−z² / 2).
"""

import math

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.fast_exp import fast_exp
from lhwidgets.core.jit import kernel
from lhwidgets.maturity.ogive import LOG_19, expit
from lhwidgets.population.biology import ADULT, m_at_length
from lhwidgets.population.gear import LEGAL_SCALE, retention_at

LIFE = ["linf", "k", "t0", "cv_linf", "m", "f", "sl50", "sl95"]
#: The groups span this many SDs on each side of the mean.
REACH = 4.0
_SMALLEST = 0.2  # below this share of its asymptote a fish's M rises no further
_GROUPS = 33
# A recruit's life, as the shares of its growth that are done. The last step never ends.
_DONE = 1 - np.linspace(1, 0, 97) ** 1.5
_SPANS = np.append(np.diff(-np.log1p(-_DONE[:-1])), 1e9)


@kernel
def _add_to_bins(fish: Floats, first: float, gap: float, edges: Floats, bins: Floats) -> None:
    """Add `fish`, whose density is linear between the lengths first + i·gap, to their bins."""
    group, below, counted = 0, 0.0, 0.0
    for b in range(bins.size):
        place = min((edges[b + 1] - first) / gap, fish.size - 1.0)
        if place > 0:
            while group < fish.size - 2 and place > group + 1:
                below += (fish[group] + fish[group + 1]) / 2
                group += 1
            part = place - group
            total = below + part * (fish[group] + part * (fish[group + 1] - fish[group]) / 2)
            bins[b] += total - counted
            counted = total
            if place == fish.size - 1.0:
                return


@kernel
def fish_by_bin(
    lives: Floats,
    exponent: float,
    effort: Floats,
    times: Floats,
    classes: Ints,
    edges: Floats,
    weights: Floats,
) -> Floats:
    """Mean numbers per recruit, by life, row of `weights`, age class and length bin.

    Step j runs from times[j] to times[j + 1], belongs to classes[j], and is sampled in proportion
    to effort[life, j]. A row (a, b, c) of `weights` counts each fish as
    (a × selectivity + b) × (its asymptote / L∞)^c.
    """
    tables = np.zeros((len(lives), len(weights), classes[-1] + 1, edges.size - 1))
    work, powers = np.empty((6, _GROUPS)), np.empty((len(weights), _GROUPS))
    size, relative_m, alive = work[0], work[1], work[2]
    selectivity, mean_numbers, fish = work[3], work[4], work[5]
    for row in range(len(lives)):
        life = lives[row]
        linf, k, t0, cv, m, f = life[0], life[1], life[2], life[3], life[4], life[5]
        sl50, slope = life[6], LOG_19 / (life[7] - life[6])
        for i in range(_GROUPS):
            z = REACH * (2 * i / (_GROUPS - 1) - 1)
            size[i], alive[i] = 1 + cv * z, math.exp(-z * z / 2)
            relative_m[i] = size[i] ** -exponent
            for w in range(len(weights)):
                powers[w, i] = size[i] ** weights[w, 2]
        for j in range(classes.size):
            span = times[j + 1] - times[j]
            grown = max(-math.expm1(-k * (times[j] + span / 2 - t0)), 1e-3)
            natural, mean = m_at_length(max(grown, _SMALLEST), m, ADULT, exponent), linf * grown
            for i in range(_GROUPS):
                selectivity[i] = expit(slope * (mean * size[i] - sl50))
            for i in range(_GROUPS):
                rate = natural * relative_m[i] + f * selectivity[i]
                left = fast_exp(-rate * span)
                mean_numbers[i] = effort[row, j] * alive[i] * (1 - left) / rate
                alive[i] = alive[i] * left + 1e-100  # never subnormal, which is slow
            for w in range(len(weights)):
                for i in range(_GROUPS):
                    sampled = weights[w, 0] * selectivity[i] + weights[w, 1]
                    fish[i] = mean_numbers[i] * sampled * powers[w, i]
                gap = mean * (size[1] - size[0])
                _add_to_bins(fish, mean * size[0], gap, edges, tables[row, w, classes[j]])
    return tables


@kernel
def per_recruit(
    stocks: Floats, exponent: float, reach: float, discards: float, power: float
) -> Floats:
    """SPR and yield per recruit, for rows of `LIFE`, then L50, L95 and a minimum size.

    Eggs and weight go as length to a `power`. A share `discards` of the fish put back die.
    """
    groups = 24
    found, work = np.empty((len(stocks), 2)), np.empty((10, groups))
    size, relative_m, fished, unfished, relative_weight = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[9],
    )
    eggs, unfished_eggs, landed, fishing, kept = work[4], work[5], work[6], work[7], work[8]
    for row in range(len(stocks)):
        life = stocks[row]
        linf, k, t0, cv, m, f = life[0], life[1], life[2], life[3], life[4], life[5]
        sl50, slope = life[6], LOG_19 / (life[7] - life[6])
        l50, rise, legal = life[8], LOG_19 / (life[9] - life[8]), life[10]
        for i in range(groups):
            z = reach * ((2 * i + 1) / groups - 1)
            size[i] = max(1 + cv * z, 0.01)
            relative_m[i], relative_weight[i] = size[i] ** -exponent, size[i] ** power
            fished[i] = unfished[i] = math.exp(-z * z / 2)
            eggs[i], unfished_eggs[i], landed[i], kept[i] = 0.0, 0.0, 0.0, 1.0
        born = max(-math.expm1(k * t0), 0.0)
        for j in range(_SPANS.size):
            span, grown = _SPANS[j] / k, born + (1 - born) * (_DONE[j] + _DONE[j + 1]) / 2
            natural, mean = m_at_length(max(grown, _SMALLEST), m, ADULT, exponent), linf * grown
            mean_weight = mean**power
            for i in range(groups):
                fishing[i] = f * expit(slope * (mean * size[i] - sl50))
            if legal > 0:
                for i in range(groups):
                    kept[i] = retention_at(mean * size[i], legal, LEGAL_SCALE * legal)
            for i in range(groups):
                length, group_m = mean * size[i], natural * relative_m[i]
                weight, mature = mean_weight * relative_weight[i], expit(rise * (length - l50))
                rate = group_m + fishing[i] * (kept[i] + discards * (1 - kept[i]))
                left, left_unfished = fast_exp(-rate * span), fast_exp(-group_m * span)
                biomass = weight * fished[i] * (1 - left) / rate
                eggs[i] += biomass * mature
                landed[i] += biomass * fishing[i] * kept[i]
                unfished_eggs[i] += weight * mature * unfished[i] * (1 - left_unfished) / group_m
                fished[i] = fished[i] * left + 1e-100
                unfished[i] = unfished[i] * left_unfished + 1e-100
        found[row, 0], found[row, 1] = eggs.sum() / unfished_eggs.sum(), landed.sum()
    return found
