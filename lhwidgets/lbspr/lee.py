"""Lee's phenomenon: fishing takes the fast growers first, so the survivors seem to grow slowly."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.errors import InputError
from lhwidgets.core.progress import stages
from lhwidgets.growth.fit import fit_growth
from lhwidgets.lbspr.conventions import Convention, Rules, Structure
from lhwidgets.lbspr.estimation import ESTIMATES, Estimator, Method
from lhwidgets.lbspr.fit import LbsprFit, fit_stock
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock, ogive
from lhwidgets.lbspr.layout import Model, growth_types
from lhwidgets.lbspr.simulation import LbsprSimulation, even_edges, simulate_lbspr

_AGES, _SUBSTEPS = 100, 20
_MOST_ROUNDS = 50


def surviving_lengths(
    stock: LbsprStock, fishery: LbsprFishery, groups: int = 41, mortality_slope: float = 0.0
) -> pd.DataFrame:
    """The mean `length` of the survivors at each `age` × K, until 1 in 1000 would live unfished."""
    asymptotes, shares = growth_types(stock, groups)
    step = math.log(1000) / stock.mk / (_AGES * _SUBSTEPS)
    ends = step * np.arange(1, _AGES * _SUBSTEPS + 1)
    midway = np.outer(-np.expm1(step / 2 - ends), asymptotes)
    killed = fishery.gear.killed(midway.ravel()).reshape(midway.shape) * ogive(
        midway, fishery.sl50, fishery.sl95
    )
    natural = (stock.mk + mortality_slope * (asymptotes - stock.linf)) * (
        stock.linf / midway
    ) ** stock.mortality_exponent
    kept = slice(_SUBSTEPS - 1, None, _SUBSTEPS)
    deaths = step * np.cumsum(natural + fishery.fm * stock.mk * killed, axis=0)[kept]
    alive = shares * np.exp(deaths.min(axis=1, keepdims=True) - deaths)
    length = -np.expm1(-ends[kept]) * (alive @ asymptotes) / alive.sum(axis=1)
    return pd.DataFrame({"age": ends[kept], "length": length})


def apparent_growth(
    stock: LbsprStock, fishery: LbsprFishery, groups: int = 41, mortality_slope: float = 0.0
) -> pd.Series:
    """The `linf`, and the `k` as a multiple of the true K, that the survivors' lengths give.

    This is Figure 6 of Hordyk et al. (2016), with t0 fixed at 0.
    """
    return fit_growth(surviving_lengths(stock, fishery, groups, mortality_slope), t0=0).params[
        ["linf", "k"]
    ]


def cross_fit(
    stock: LbsprStock,
    fishery: LbsprFishery,
    fm: ArrayLike,
    bins: float | ArrayLike | None = None,
    convention: Convention = "equations",
) -> pd.DataFrame:
    """Fit each model to the other's exact catch, at each F/M (Figure 5 of the paper).

    The rows are by `fitted` model and `true_fm`, with the `true_spr` and the estimates.
    """
    edges, rows = even_edges(stock, bins), {}
    pairs: list[tuple[Structure, Structure]] = [("gtg", "age"), ("age", "gtg")]
    for truth, fitted in stages(pairs):
        estimator = Estimator(stock, edges, Method(convention, fitted, gear=fishery.gear))
        for rate in np.asarray(fm, float):
            true = simulate_lbspr(stock, replace(fishery, fm=rate), edges, convention, model=truth)
            estimates = estimator.fit(1000 * true.composition["catch"].to_numpy())
            rows[fitted, rate] = [true.spr, *estimates]
    index = pd.MultiIndex.from_tuples(rows, names=["fitted", "true_fm"])
    return pd.DataFrame(rows.values(), index, ["true_spr", *ESTIMATES])


def equal_fitness(
    stock: LbsprStock,
    fishery: LbsprFishery,
    bins: float | ArrayLike | None = None,
    recentre: bool = False,
) -> pd.Series:
    """What the ordinary fit makes of a stock whose fast growers die faster, so that all lay alike.

    Each group's M/K gains slope × (its L∞ − the centre), with the slope that best evens out the
    unfished eggs per recruit. With `recentre`, the centre is raised until unfished fish seem to
    have the stock's L∞. This is an illustration: the paper does not say how it held growth fixed.

    Returns the `centre`, the `slope`, the unfished `apparent_linf`, the least and the greatest
    relative fitness, the `true_spr`, and the estimates.
    """
    edges, unfished = even_edges(stock, bins), replace(fishery, fm=0)

    def fitness(centred: LbsprStock, slope: float) -> Floats:
        model = Model.of(centred, fishery.gear, edges, Rules(), mortality_slope=slope)
        eggs = (model.unfished * model.layout.eggs).sum(axis=0) / model.layout.shares
        return np.asarray(eggs / np.median(eggs))

    centre = stock.linf
    for _ in range(_MOST_ROUNDS):
        size = centre / stock.linf
        centred = replace(stock, linf=centre, l50=stock.l50 * size, l95=stock.l95 * size)
        steepest = stock.mk / (centred.longest - centre)
        slope = scipy.optimize.fminbound(
            lambda slope, own=centred: np.sum((fitness(own, slope) - 1) ** 2),
            0,
            steepest,
            xtol=1e-6 * steepest,
        )
        apparent = apparent_growth(centred, unfished, mortality_slope=slope)["linf"]
        if not recentre or abs(apparent / stock.linf - 1) < 1e-5:
            break
        centre *= stock.linf / apparent
    true = LbsprSimulation(
        centred,
        fishery,
        "equations",
        Model.of(centred, fishery.gear, edges, Rules(), mortality_slope=slope),
    )
    estimator, spread = Estimator(stock, edges, Method(gear=fishery.gear)), fitness(centred, slope)
    estimates = estimator.fit(1000 * true.composition["catch"].to_numpy())
    facts = {"centre": centre, "slope": slope, "apparent_linf": apparent}
    facts |= {"least_fitness": spread.min(), "greatest_fitness": spread.max(), "true_spr": true.spr}
    return pd.Series(facts | dict(zip(ESTIMATES, estimates, strict=True)))


def back_calculate(fit: LbsprFit) -> pd.DataFrame:
    """Correct an L∞ that was measured on a fished stock, and with it the SPR.

    Each round fits the lengths, works out the L∞ that the survivors would seem to have, and scales
    L∞ by observed / apparent. Returns `linf` and the estimates of each round, until they settle.
    """
    stock, counts, rows = fit.stock, fit.counts[fit.year].to_numpy(), []
    gap = math.inf
    for _ in range(_MOST_ROUNDS):
        estimator = Estimator(stock, fit.edges, fit.method)
        spr, fm, sl50, sl95 = estimator.fit(counts)
        rows.append([stock.linf, spr, fm, sl50, sl95])
        change = (
            fit.stock.linf
            / apparent_growth(stock, LbsprFishery(fm, sl50, sl95, fit.method.gear))["linf"]
        )
        # Where a new L∞ changes the number of steps in a bin, the rounds can only hover.
        before, gap = gap, abs(change - 1)
        if gap < 1e-5 or before <= gap < 1e-3:
            return pd.DataFrame(
                rows, pd.RangeIndex(1, len(rows) + 1, name="round"), ["linf", *ESTIMATES]
            )
        stock = replace(stock, linf=stock.linf * change)
    raise InputError(
        "The unfished L∞ does not settle for these lengths. Use the L∞ as it was given."
    )


def lee_variants(stock: LbsprStock, fishery: LbsprFishery) -> pd.DataFrame:
    """The true and the estimated SPR in each of the cases that the paper discusses."""
    true = simulate_lbspr(stock, fishery)
    lengths = (1000 * true.composition["catch"]).rename("count").reset_index()
    seeming = replace(stock, linf=max(apparent_growth(stock, fishery)["linf"], 1.01 * stock.l50))
    rounds = back_calculate(fit_stock(lengths, seeming, Method(gear=fishery.gear)))["spr"]
    rows = {
        "L∞ taken from the survivors": [true.spr, rounds.iloc[0]],
        "The same, back-calculated": [true.spr, rounds.iloc[-1]],
        "Fast growers die faster, for equal fitness": list(
            equal_fitness(stock, fishery)[["true_spr", "spr"]]
        ),
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["true_spr", "spr"]).rename_axis("case")
