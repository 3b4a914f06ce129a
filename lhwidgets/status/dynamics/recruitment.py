"""Beverton and Holt's recruitment, as a share of that of the unfished stock."""

import numpy as np

from lhwidgets.core.arrays import Floats

_LEAST = 0.01  # about the depletion that is left by fishing which would leave no equilibrium


def recruits_at(depletion: Floats, steepness: Floats) -> Floats:
    """4 h D / (1 − h + (5 h − 1) D)."""
    return 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


def steady_depletion(spr: Floats, steepness: Floats) -> Floats:
    """The depletion that an SPR leads to: (4 h SPR − 1 + h) / (5 h − 1), or less than nothing."""
    return (4 * steepness * spr - 1 + steepness) / (5 * steepness - 1)


def first_recruits(spr: Floats, steepness: Floats) -> Floats:
    """The recruits that an SPR leads to, smoothly kept above 0, since a sampled stock did exist."""
    steady = steady_depletion(spr, steepness)
    depletion = (steady + np.sqrt(steady**2 + 4 * _LEAST**2 * (1 - spr) * spr**0.5)) / 2
    return recruits_at(depletion, steepness)
