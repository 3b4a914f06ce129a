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
from lhwidgets.lbspr.fit import LbsprFit, fit_lbspr_stock
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.layout import Model, group_mortality, growth_types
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
    killed = fishery.full_gear.killed(midway)
    natural = group_mortality(stock, midway, asymptotes, mortality_slope)
    kept = slice(_SUBSTEPS - 1, None, _SUBSTEPS)
    deaths = step * np.cumsum(natural + fishery.fm * stock.mk * killed, axis=0)[kept]
    alive = shares * np.exp(deaths.min(axis=1, keepdims=True) - deaths)
    length = -np.expm1(-ends[kept]) * (alive @ asymptotes) / alive.sum(axis=1)
    return pd.DataFrame({"age": ends[kept], "length": length})


def apparent_growth(
    stock: LbsprStock, fishery: LbsprFishery, groups: int = 41, mortality_slope: float = 0.0
) -> pd.Series:
    """The `linf`, and the `k` as a multiple of the true K, that the survivors' lengths give.

    Fishing takes the fast growers first (Lee's phenomenon). A von Bertalanffy curve is fitted to
    the mean length at age of the fish that are left, with t0 fixed at 0.

    Parameters
    ----------
    stock : LbsprStock
        The true life history.
    fishery : LbsprFishery
        F/M, selectivity and gear.
    groups : int, default 41
        The number of growth-type groups, each with its own L∞.
    mortality_slope : float, default 0
        What a group's M/K gains for each unit of length by which its L∞ exceeds the mean. At 0,
        all groups share one M/K.

    Returns
    -------
    Series
        `linf`, in the stock's unit of length, and `k`, which is 1 where there is no bias.

    See Also
    --------
    back_calculate : Correct an L∞ that was measured on a fished stock.
    cross_fit : What ignoring Lee's phenomenon does to SPR.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799, Figure 6.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> stock = lh.LbsprStock(linf=100, mk=1.5, l50=66, l95=70)
    >>> fishery = lh.LbsprFishery(fm=2, sl50=50, sl95=62)
    >>> seen = lh.apparent_growth(stock, fishery)
    >>> round(float(seen["linf"]), 1), round(float(seen["k"]), 2)
    (97.0, 1.02)
    """
    survivors = surviving_lengths(stock, fishery, groups, mortality_slope)
    return fit_growth(survivors, t0=0).params[["linf", "k"]]


def cross_fit(
    stock: LbsprStock,
    fishery: LbsprFishery,
    fm: ArrayLike,
    bins: float | ArrayLike | None = None,
    convention: Convention = "equations",
) -> pd.DataFrame:
    """Fit each model to the other's exact catch, at each F/M.

    The two are the growth-type-group model, "gtg", and the age-structured model, "age", which
    ignores Lee's phenomenon. There is no sampling error, so any gap is due to the model.

    Parameters
    ----------
    stock : LbsprStock
        The life history, which both fits take as known.
    fishery : LbsprFishery
        The true selectivity and gear. Its own F/M is not used.
    fm : array_like
        The true values of F/M.
    bins : float or array_like, optional
        A bin width, by default near L∞ / 20, or the edges of even bins, in the stock's unit.
    convention : {"equations", "lbspr", "paper"}, default "equations"
        As in `simulate_lbspr`. Use "paper" to redraw the paper's figure.

    Returns
    -------
    DataFrame
        Indexed by `fitted` model and `true_fm`, with the `true_spr` and the estimates `spr`, `fm`,
        `sl50` and `sl95`.

    See Also
    --------
    simulate_lbspr : The catch under either model.
    apparent_growth : What Lee's phenomenon does to a growth curve.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799, Figure 5.

    Examples
    --------
    The age-structured model overestimates F/M from a simulated catch:

    >>> import lhwidgets as lh
    >>> stock = lh.LbsprStock(linf=100, mk=1.5, l50=66, l95=70)
    >>> fishery = lh.LbsprFishery(fm=1, sl50=50, sl95=62)
    >>> table = lh.cross_fit(stock, fishery, fm=[1, 2])
    >>> table.loc["age", ["fm", "true_spr", "spr"]].round(2)
               fm  true_spr   spr
    true_fm
    1.0      1.10      0.23  0.22
    2.0      2.28      0.08  0.07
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
    unfished eggs per recruit. This is an illustration: the paper does not say how it held growth
    fixed.

    Parameters
    ----------
    stock : LbsprStock
        The life history that the fit assumes.
    fishery : LbsprFishery
        The true F/M, selectivity and gear.
    bins : float or array_like, optional
        A bin width, by default near L∞ / 20, or the edges of even bins, in the stock's unit.
    recentre : bool, default False
        Raise the centre, and the lengths at maturity with it, until unfished fish seem to have the
        stock's L∞. By default the centre is the stock's L∞.

    Returns
    -------
    Series
        The `centre`, the `slope` (M/K per unit of length), the unfished `apparent_linf`, the
        `least_fitness` and `greatest_fitness` of a group against the median, the `true_spr`, and
        the estimates `spr`, `fm`, `sl50` and `sl95`.

    See Also
    --------
    apparent_growth : The curve of the survivors, under any such slope.
    cross_fit : The error from fitting the wrong model.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799.

    Examples
    --------
    A simulated stock with a true F/M of 1:

    >>> import lhwidgets as lh
    >>> stock = lh.LbsprStock(linf=100, mk=1.5, l50=66, l95=70)
    >>> found = lh.equal_fitness(stock, lh.LbsprFishery(fm=1, sl50=50, sl95=62))
    >>> found[["true_spr", "spr", "fm"]].round(2).to_dict()
    {'true_spr': 0.24, 'spr': 0.2, 'fm': 1.13}
    """
    edges, unfished = even_edges(stock, bins), replace(fishery, fm=0)

    def laid_out(centred: LbsprStock, slope: float) -> Model:
        return Model.of(centred, fishery.gear, edges, Rules(), mortality_slope=slope)

    def fitness(centred: LbsprStock, slope: float) -> Floats:
        model = laid_out(centred, slope)
        eggs = (model.unfished * model.layout.eggs).sum(axis=0) / model.layout.shares
        return np.asarray(eggs / np.median(eggs))

    def unevenness(slope: float, centred: LbsprStock) -> float:
        return float(np.sum((fitness(centred, slope) - 1) ** 2))

    centre = stock.linf
    for _ in range(_MOST_ROUNDS):
        size = centre / stock.linf
        centred = replace(stock, linf=centre, l50=stock.l50 * size, l95=stock.l95 * size)
        steepest = stock.mk / (centred.longest - centre)
        slope = scipy.optimize.fminbound(unevenness, 0, steepest, (centred,), 1e-6 * steepest)
        apparent = apparent_growth(centred, unfished, mortality_slope=slope)["linf"]
        if not recentre or abs(apparent / stock.linf - 1) < 1e-5:
            break
        centre *= stock.linf / apparent
    true = LbsprSimulation(centred, fishery, "equations", laid_out(centred, slope))
    estimator, spread = Estimator(stock, edges, Method(gear=fishery.gear)), fitness(centred, slope)
    estimates = estimator.fit(1000 * true.composition["catch"].to_numpy())
    facts = {"centre": centre, "slope": slope, "apparent_linf": apparent}
    facts |= {"least_fitness": spread.min(), "greatest_fitness": spread.max(), "true_spr": true.spr}
    return pd.Series(facts | dict(zip(ESTIMATES, estimates, strict=True)))


def back_calculate(fit: LbsprFit) -> pd.DataFrame:
    """Correct an L∞ that was measured on a fished stock, and with it the SPR.

    Each round fits the lengths, works out the L∞ that the survivors would seem to have, and scales
    L∞ by observed / apparent. M/K and maturity stay as they were given.

    Parameters
    ----------
    fit : LbsprFit
        A fit whose L∞ came from the fished stock. Its `year` is the one refitted.

    Returns
    -------
    DataFrame
        Indexed by `round` from 1: `linf` and the estimates `spr`, `fm`, `sl50` and `sl95`, until
        they converge. The first row is uncorrected, and the last is the answer.

    Raises
    ------
    InputError
        If L∞ has not converged after 50 rounds.

    See Also
    --------
    apparent_growth : The bias that this undoes.
    fit_stock : Allow for it by fitting ages and lengths together.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799. The paper only outlines the
    method, and this is our reading of it.

    Examples
    --------
    A simulated catch with a true L∞ of 100, fitted with the L∞ that its survivors show:

    >>> import lhwidgets as lh
    >>> stock, fishery = lh.LbsprStock(100, 1.5, 66, 70), lh.LbsprFishery(2, 50, 62)
    >>> lengths = lh.simulate_lbspr(stock, fishery).sample(5000)
    >>> seen = lh.apparent_growth(stock, fishery)["linf"]
    >>> rounds = lh.back_calculate(lh.fit_lbspr(lengths, seen, mk=1.5, l50=66, l95=70))
    >>> rounds["linf"].iloc[[0, -1]].round().tolist(), rounds["spr"].iloc[[0, -1]].round(2).tolist()
    ([97.0, 100.0], [0.1, 0.09])
    """
    stock, counts, rows = fit.stock, fit.counts[fit.year].to_numpy(), []
    gap = math.inf
    for _ in range(_MOST_ROUNDS):
        estimator = Estimator(stock, fit.edges, fit.method)
        spr, fm, sl50, sl95 = estimator.fit(counts)
        rows.append([stock.linf, spr, fm, sl50, sl95])
        fishery = LbsprFishery(fm, sl50, sl95, fit.method.gear)
        change = fit.stock.linf / apparent_growth(stock, fishery)["linf"]
        # Where a new L∞ changes the number of steps in a bin, the rounds oscillate.
        before, gap = gap, abs(change - 1)
        if gap < 1e-5 or before <= gap < 1e-3:
            rounds = pd.RangeIndex(1, len(rows) + 1, name="round")
            return pd.DataFrame(rows, rounds, ["linf", *ESTIMATES])
        stock = replace(stock, linf=stock.linf * change)
    raise InputError("The unfished L∞ does not converge for these lengths. Use the L∞ as given.")


def lee_variants(stock: LbsprStock, fishery: LbsprFishery) -> pd.DataFrame:
    """The true and the estimated SPR in each of the cases that the paper discusses."""
    true = simulate_lbspr(stock, fishery)
    lengths = (1000 * true.composition["catch"]).rename("count").reset_index()
    seeming = replace(stock, linf=max(apparent_growth(stock, fishery)["linf"], 1.01 * stock.l50))
    rounds = back_calculate(fit_lbspr_stock(lengths, seeming, Method(gear=fishery.gear)))["spr"]
    equal = equal_fitness(stock, fishery)
    rows = {
        "L∞ taken from the survivors": [true.spr, rounds.iloc[0]],
        "The same, back-calculated": [true.spr, rounds.iloc[-1]],
        "Fast growers die faster, for equal fitness": [equal["true_spr"], equal["spr"]],
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["true_spr", "spr"]).rename_axis("case")
