"""Estimate the spawning potential ratio from the lengths of a catch."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.lbspr.binning import Closed, bin_lengths
from lhwidgets.lbspr.conventions import Convention, Structure
from lhwidgets.lbspr.estimation import ESTIMATES, Estimator, Method
from lhwidgets.lbspr.inputs import Gear, LbsprFishery, LbsprStock
from lhwidgets.lbspr.simulation import LbsprSimulation, simulate_lbspr
from lhwidgets.lbspr.smoothing import smooth
from lhwidgets.maturity.ogive import ogive

_FEWEST_BINS, _FEW_FISH = 3, 100
_ERRORS = [f"{name}_se" for name in ESTIMATES]
_COLUMNS = pd.Index([*ESTIMATES, *_ERRORS, "nll", "n"])


@dataclass(frozen=True, repr=False, eq=False)
class LbsprFit(Result):
    """An estimate of SPR for each year, as returned by `fit_lbspr`.

    `params`, `se` and the methods describe the last `year` that could be fitted.

    Attributes
    ----------
    by_year : DataFrame
        `spr`, `fm`, `sl50` and `sl95`, each with its `_se`, then `nll` and the fish `n`. A year
        that could not be fitted has NaN. Data with no years has the one row "all".
    counts, expected : DataFrame
        The fish observed and predicted, by bin midpoint and year.
    """

    stock: LbsprStock
    method: Method
    edges: Floats
    counts: pd.DataFrame
    expected: pd.DataFrame
    by_year: pd.DataFrame
    year: Hashable
    simulated: bool
    warnings: list[str]

    @property
    def params(self) -> pd.Series:
        """`spr`, `fm`, `sl50` and `sl95`."""
        return self.by_year.loc[self.year, ESTIMATES]

    @property
    def se(self) -> pd.Series:
        """The standard errors of `params`. They take the life history as known."""
        return self.by_year.loc[self.year, _ERRORS].set_axis(ESTIMATES)

    @property
    def unit(self) -> str:
        """The unit of length, or "" if it is not stated."""
        return self.stock.unit

    @property
    def fishery(self) -> LbsprFishery:
        """The estimated fishery."""
        fm, sl50, sl95 = self.params[ESTIMATES[1:]]
        return LbsprFishery(fm, sl50, sl95, self.method.gear)

    @cached_property
    def smoothed(self) -> pd.DataFrame:
        """The yearly estimates after the R package's smoother. Years that are missing count."""
        raw = self.by_year[ESTIMATES]
        whole = pd.api.types.is_integer_dtype(raw.index) and np.ptp(raw.index) < 1000
        every = raw.reindex(range(raw.index[0], raw.index[-1] + 1)) if whole else raw
        return raw if len(raw) == 1 else every.apply(smooth).loc[raw.index]

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """By year, the `mean_length` and the three shares of Froese (2004).

        They are the fish that are `mature`, within 10 % of the `optimal` length L∞ × 3 / (3 + M/K),
        and `mega_spawners` above that. A bin's fish are taken to be spread evenly over it.
        """
        stock, shares = self.stock, self.counts / self.counts.sum().replace(0, np.nan)
        best = stock.linf * stock.weight_exponent / (stock.weight_exponent + stock.mk)
        low, high = (
            ((self.edges[1:] - f * best) / np.diff(self.edges)).clip(0, 1) for f in (0.9, 1.1)
        )
        weights = {
            "mean_length": shares.index.to_numpy(),
            "mature": ogive(shares.index, stock.l50, stock.l95),
            "optimal": low - high,
            "mega_spawners": high,
        }
        return pd.DataFrame({name: shares.T @ weight for name, weight in weights.items()})

    def in_year(self, year: Hashable) -> "LbsprFit":
        """The same fit, with `params` for another year."""
        check_choice("The year", year, self.by_year.dropna(subset="spr").index.tolist())
        return replace(self, year=year)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se` and its normal interval, kept within what is possible."""
        table = wald_intervals(self.params, self.se, level)
        upper = table["upper"].clip(upper=[1, np.inf, np.inf, np.inf])  # SPR is first
        return table.assign(lower=table["lower"].clip(0), upper=upper)

    def simulate(self, spr: float | None = None) -> LbsprSimulation:
        """The fitted stock in equilibrium or, with `spr`, the same gear fished to that target."""
        method = self.method
        return simulate_lbspr(
            self.stock,
            self.fishery,
            self.edges,
            method.convention,
            spr=spr,
            model=method.model,
            groups=method.groups,
        )

    def _describe(self) -> tuple[str, pd.DataFrame]:
        headline = (
            f"LB-SPR from {self.counts.sum().sum():,.0f} {labelled('lengths', self.simulated)}"
        )
        if len(self.by_year) == 1:
            return headline, self.intervals()
        return f"{headline}; params are for {self.year}", self.by_year[[*ESTIMATES, "spr_se", "n"]]


def fit_lbspr(
    lengths: pd.DataFrame,
    linf: float,
    mk: float,
    l50: float,
    l95: float,
    cv_linf: float = 0.1,
    fecundity_exponent: float = 3,
    mortality_exponent: float = 0,
    bin_width: float | None = None,
    convention: Convention = "equations",
    *,
    model: Structure = "gtg",
    gear: Gear | None = None,
    years: Iterable[Hashable] | None = None,
    closed: Closed | None = None,
    groups: int | None = None,
) -> LbsprFit:
    """Estimate selectivity and F/M from the lengths of a catch, and from them the SPR.

    The fit maximises the multinomial likelihood of each year's counts, as if the stock were in
    equilibrium.

    Parameters
    ----------
    lengths : DataFrame
        As from `read_lengths`: `length`, and optionally `count` and `year`.
    linf : float
        The mean asymptotic length, in the unit of the lengths.
    mk : float
        Natural mortality over the growth coefficient, M/K.
    l50, l95 : float
        The lengths at which 50 % and 95 % of fish are mature, in the unit of the lengths.
    cv_linf : float, default 0.1
        The CV of asymptotic length among fish, as a share.
    fecundity_exponent : float, default 3
        Eggs are in proportion to this power of length.
    mortality_exponent : float, default 0
        c in M(L) = M (L∞ / L)^c. At 0, M is the same at every length.
    bin_width : float, optional
        In the unit of the lengths. By default that of data which is already binned, and otherwise
        near L∞ / 20. For binned data it must be a multiple of their own.
    convention : {"equations", "lbspr", "paper"}, default "equations"
        As in `simulate_lbspr`. Use ``convention="lbspr"`` to match the R package.
    model : {"gtg", "age"}, default "gtg"
        Growth-type groups, or the age-structured model that ignores Lee's phenomenon.
    gear : Gear, optional
        A legal length or a dome, known beforehand. By default there is neither.
    years : sequence, optional
        The years to fit. By default, all.
    closed : {"left", "right", "split"}, optional
        Whether a length on an edge goes to the bin above, the bin below, or half to each. By
        default "left", and under "lbspr" the package's "right".
    groups : int, optional
        The number of growth-type groups. By default the convention's, 41 under "equations".

    Returns
    -------
    LbsprFit
        `params` has `spr`, `fm` (F/M), `sl50` and `sl95` for the last year that could be fitted,
        and `by_year` has every year. `intervals()` takes the life history as known. Read
        `warnings`.

    See Also
    --------
    spr_uncertainty : Carry doubt about the life history into SPR.
    fit_stock : Estimate growth and SPR together, where there are ages.
    simulate_lbspr : The same model, run forward.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> truth = lh.simulate_lbspr(lh.LbsprStock(100, 1.5, 66, 70), lh.LbsprFishery(1, 50, 62))
    >>> lengths = truth.sample(1000)  # simulated
    >>> fit = lh.fit_lbspr(lengths, linf=100, mk=1.5, l50=66, l95=70)
    >>> round(float(fit.params["spr"]), 2), round(truth.spr, 2)
    (0.19, 0.23)
    """
    stock = LbsprStock(linf, mk, l50, l95, cv_linf, fecundity_exponent, mortality_exponent)
    method = Method(convention, model, groups, gear or Gear())
    return fit_stock(lengths, stock, method, bin_width, years, closed)


def fit_stock(
    lengths: pd.DataFrame,
    stock: LbsprStock,
    method: Method,
    bin_width: float | None = None,
    years: Iterable[Hashable] | None = None,
    closed: Closed | None = None,
) -> LbsprFit:
    """`fit_lbspr`, for a stock and a method that are already at hand."""
    check_type("The gear", method.gear, Gear)
    lengths = check_lengths(lengths)
    closed = closed or ("right" if method.convention == "lbspr" else "left")
    counts, edges, warnings = bin_lengths(lengths, stock, bin_width, closed)
    stock = replace(stock, unit=stock.unit or about(lengths).unit)
    if years is not None:
        for year in (years := list(years)):
            check_choice("A year", year, counts.columns.tolist())
        counts = counts.loc[:, counts.columns.isin(years)]
    estimator, observed = Estimator(stock, edges, method), counts.to_numpy()
    rows, expected = (
        np.full((counts.shape[1], _COLUMNS.size), np.nan),
        np.full(counts.shape, np.nan),
    )
    doubted: dict[str, list[str]] = {}
    for column in stages(range(counts.shape[1])):
        fish = observed[:, column]
        rows[column, -1] = fish.sum()
        if np.count_nonzero(fish) >= _FEWEST_BINS:
            point, nll = estimator.solve(fish)
            if np.isfinite(nll):
                rows[column, :-1] = *estimator.estimates(point), *estimator.errors(fish, point), nll
                expected[:, column] = estimator.expected(fish, point)
        for doubt in _doubts(rows[column], fish, stock):
            doubted.setdefault(doubt, []).append(str(counts.columns[column]))
    warnings += [
        text if when == ["all"] else f"Year {', '.join(when)}: {text}"
        for text, when in doubted.items()
    ]
    by_year = pd.DataFrame(rows, counts.columns, _COLUMNS.copy())
    if not (fitted := by_year.index[np.isfinite(rows[:, 0])].tolist()):
        raise InputError(
            " ".join(warnings[-len(doubted) :] if doubted else ["Choose at least one year."])
        )
    predicted = pd.DataFrame(expected, counts.index, counts.columns)
    simulated = about(lengths).simulated
    return LbsprFit(
        stock, method, edges, counts, predicted, by_year, fitted[-1], simulated, warnings
    )


def _doubts(row: Floats, fish: Floats, stock: LbsprStock) -> list[str]:
    spr, fm, sl50, _, se, *_ = row
    if not fish.any():
        return ["There are no fish, so there is no estimate."]
    if np.count_nonzero(fish) < _FEWEST_BINS:
        return [f"The fish fill under {_FEWEST_BINS} bins, so there is no estimate."]
    if np.isnan(spr):
        return ["The search did not settle, so there is no estimate."]
    found = []
    if sl50 > 0.85 * stock.linf:
        found.append(
            "Selectivity runs up toward L∞, where it and F/M cannot be told apart. Check L∞, and "
            "do not rely on this SPR."
        )
    if fm > 5:
        found.append(
            "F/M is above 5, which the lengths cannot measure well. SPR is low, or L∞ is too high."
        )
    if fm < 0.01:
        found.append(
            "F/M is about 0: the fish are as large as an unfished stock's. L∞ may be too low, or "
            "M/K too high."
        )
    if np.isnan(se):
        found.append("The likelihood is flat in some direction, so there are no standard errors.")
    if fish.sum() < _FEW_FISH:
        found.append(f"There are under {_FEW_FISH} fish, which is few for this method.")
    return found
