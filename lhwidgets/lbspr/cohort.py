"""One cohort of a stock in equilibrium, followed by length from recruitment to its last fish."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.lbspr.layout import growth_types
from lhwidgets.lbspr.simulation import LbsprSimulation, simulate_lbspr

# The step that holds a group's asymptote lasts for ever. No fish lives this long, in units of 1/K.
_FOR_EVER = 1e4


def cohort_life(simulation: LbsprSimulation) -> pd.DataFrame:
    """By length from 0: the share of recruits `alive` to reach it, and the `eggs` laid by then.

    Each has an `_unfished` column. Eggs are shares of the unfished total, so they end at the SPR.
    """
    model, fishery = simulation._model, simulation.fishery
    layout, (spans, natural, fishing) = model.layout, _rates(simulation)
    fished = model.numbers(fishery.fm, fishery.sl50, fishery.sl95)
    columns = {}
    for suffix, rates, numbers in (
        ("", natural + fishing, fished),
        ("_unfished", natural, model.unfished),
    ):
        columns["alive" + suffix] = np.exp(-_running(rates * spans)) @ layout.shares
        eggs = _running((numbers * layout.eggs).sum(axis=1))
        columns["eggs" + suffix] = eggs / np.vdot(model.unfished, layout.eggs)
    lengths = np.linspace(0, model.edges[-1], len(spans) + 1)
    return pd.DataFrame(columns, pd.Index(lengths, name="length"))


def cohort_fates(simulation: LbsprSimulation, n: int = 100) -> pd.DataFrame:
    """The `length` at which each of `n` recruits dies, its `fate`, and its `length_unfished`.

    A fate is "natural", "landed" or "discarded". Each fish keeps its random numbers whatever the
    fishery, so a change of gear changes only the fates that it should.
    """
    layout, (spans, natural, fishing) = simulation._model.layout, _rates(simulation)
    # Quasi-random numbers, so that a few fish represent the cohort well.
    draws = np.outer(np.arange(n) + 0.5, [1 / n, 2**0.5, 3**0.5, 7**0.5]) % 1
    groups = np.searchsorted(np.cumsum(layout.shares), draws[:, 2])
    ages, hazards = _running(spans), (_running(natural * spans), _running(fishing * spans))
    dies, caught = (
        np.array(
            [
                np.interp(-np.log(chance), hazard[:, group], ages[:, group], right=np.inf)
                for chance, group in zip(chances, groups, strict=True)
            ]
        )
        for hazard, chances in zip(hazards, draws.T, strict=False)
    )
    asymptotes = growth_types(simulation.stock, layout.shares.size)[0][groups]
    length, unfished = -asymptotes * np.expm1(-np.array([np.minimum(dies, caught), dies]))
    gear = simulation.fishery.gear
    kept = draws[:, 3] * gear.killed(length) <= gear.landed(length)
    fate = np.select([dies <= caught, kept], ["natural", "landed"], "discarded")
    return pd.DataFrame({"length": length, "fate": fate, "length_unfished": unfished})


def spr_by_limit(simulation: LbsprSimulation, limits: ArrayLike) -> pd.Series:
    """The SPR at each legal length, where 0 stands for none."""
    stock, fishery, lengths = simulation.stock, simulation.fishery, np.asarray(limits, float)
    gears = [replace(fishery.gear, legal_length=each or None) for each in lengths]
    sprs = [simulate_lbspr(stock, replace(fishery, gear=gear)).spr for gear in gears]
    return pd.Series(sprs, pd.Index(lengths, name="legal_length"), name="spr")


def _rates(simulation: LbsprSimulation) -> tuple[Floats, Floats, Floats]:
    """By step and group: the time that the step takes, M/K and F/K."""
    layout, fishery = simulation._model.layout, simulation.fishery
    selected = fishery.full_gear.killed(layout.deaths_at)
    spans = np.where(layout.lasting > 0, -layout.log_left, _FOR_EVER)
    return spans, layout.natural, fishery.fm * layout.mk * selected[:, None]


def _running(steps: Floats) -> Floats:
    """Running totals down the rows, from a first row of 0."""
    return np.insert(np.cumsum(steps, axis=0), 0, 0, axis=0)
