"""Estimate the spawning potential ratio from the lengths of a catch."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.lbspr.binning import Closed, bin_lengths
from lhwidgets.lbspr.conventions import Convention, Structure
from lhwidgets.lbspr.estimation import ESTIMATES, Estimator, Method
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock, check_known_gear
from lhwidgets.lbspr.simulation import LbsprSimulation, simulate_lbspr
from lhwidgets.lbspr.smoothing import smooth
from lhwidgets.population.gear import Gear

_FEWEST_BINS, _FEW_FISH = 3, 100
_ERRORS = [f"{name}_se" for name in ESTIMATES]
_COLUMNS = pd.Index([*ESTIMATES, *_ERRORS, "nll", "n"])
_TEXTS = {
    "sl50_near_linf": "Selectivity runs up toward L∞, where it is confounded with F/M. Check L∞, "
    "and do not rely on this SPR.",
    "high_fm": "F/M is above 5, which lengths cannot measure well. SPR is low, or L∞ is too high.",
    "zero_fm": "F/M is about 0: the fish are as large as an unfished stock's. L∞ may be too low, "
    "or M/K too high.",
    "flat_likelihood": "The likelihood is flat in some direction, so there are no standard errors.",
    "few_lengths": f"There are under {_FEW_FISH} fish, which is few for this method.",
}
_ASSUMES_STEADY = note(
    "assumes_steady",
    "LB-SPR assumes a steady stock. SPR is too high if fishing has lately risen, and too low if it "
    "has fallen.",
)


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
    diagnostics: list[Diagnostic]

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
            "mature": stock.biology.maturity(shares.index),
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
        method, laid_out = self.method, (self.stock, self.fishery, self.edges)
        return simulate_lbspr(
            *laid_out, method.convention, spr=spr, model=method.model, groups=method.groups
        )

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = self.counts.sum().sum()
        headline = f"LB-SPR from {fish:,.0f} {labelled('lengths', self.simulated)}"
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

    The fit maximises the multinomial likelihood of each year's counts. It assumes a steady stock,
    whose fishing and recruitment have not changed for a lifetime, and a note among its
    `diagnostics` says so. After a rise in fishing its SPR is too high, and after a fall too low.
    Its intervals do not allow for that, and those of `fit_stock` do.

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
        In the unit of the lengths. Binned or rounded lengths keep their own step by default, and
        need a multiple of it. Lengths in steps under L∞ / 150 get bins near L∞ / 20.
    convention : {"equations", "lbspr", "paper"}, default "equations"
        As in `simulate_lbspr`. Use ``convention="lbspr"`` to match the R package.
    model : {"gtg", "age"}, default "gtg"
        Growth-type groups, or the age-structured model that ignores Lee's phenomenon.
    gear : Gear, optional
        A legal length or a dome, known beforehand. By default there is neither.
    years : sequence, optional
        The years to fit. By default, all.
    closed : {"left", "right", "split"}, optional
        Put rounded lengths in bins from 0, by default near L∞ / 20 wide, and send a length on an
        edge to the bin above, the bin below, or half to each. By default the edges lie between
        the recorded values, except under "lbspr", which has the package's "right".
    groups : int, optional
        The number of growth-type groups. By default the convention's, 41 under "equations".

    Returns
    -------
    LbsprFit
        `params` has `spr`, `fm` (F/M), `sl50` and `sl95` for the last year that could be fitted,
        and `by_year` has every year. `intervals()` takes the life history as known. Read
        `diagnostics`.

    See Also
    --------
    spr_uncertainty : Carry uncertainty about the life history into SPR.
    fit_stock : SPR of a stock that need not be steady, with or without ages.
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
    method = Method(convention, model, groups, Gear() if gear is None else gear)
    fit = fit_lbspr_stock(lengths, stock, method, bin_width, years, closed)
    return replace(fit, diagnostics=[*fit.diagnostics, _ASSUMES_STEADY])


def fit_lbspr_stock(
    lengths: pd.DataFrame,
    stock: LbsprStock,
    method: Method,
    bin_width: float | None = None,
    years: Iterable[Hashable] | None = None,
    closed: Closed | None = None,
) -> LbsprFit:
    """`fit_lbspr`, for a stock and a method that are already at hand, without its note."""
    check_known_gear(method.gear)
    given, lengths = lengths, check_lengths(lengths)
    closed = closed or ("right" if method.convention == "lbspr" else None)
    counts, edges, found = bin_lengths(lengths, stock, bin_width, closed)
    if "year" in given and given["year"].nunique() > counts.shape[1]:  # a year has no fish
        counts = counts.reindex(columns=sorted(given["year"].dropna().unique()), fill_value=0.0)
    stock = replace(stock, unit=stock.unit or about(lengths).unit)
    if years is not None:
        for year in (years := list(years)):
            check_choice("A year", year, counts.columns.tolist())
        counts = counts.loc[:, counts.columns.isin(years)]
    estimator, observed = Estimator(stock, edges, method), counts.to_numpy()
    rows = np.full((counts.shape[1], _COLUMNS.size), np.nan)
    expected = np.full(counts.shape, np.nan)
    years_of: dict[Diagnostic, list[str]] = {}
    for column in stages(range(counts.shape[1])):
        fish = observed[:, column]
        rows[column, -1] = fish.sum()
        if np.count_nonzero(fish) >= _FEWEST_BINS:
            point, nll = estimator.solve(fish)
            if np.isfinite(nll):
                rows[column, :-1] = *estimator.estimates(point), *estimator.errors(fish, point), nll
                expected[:, column] = estimator.expected(fish, point)
        for each in _diagnose(rows[column], fish, stock):
            years_of.setdefault(each, []).append(str(counts.columns[column]))
    yearly = [
        each if when == ["all"] else each.within(f"Year {', '.join(when)}")
        for each, when in years_of.items()
    ]
    by_year = pd.DataFrame(rows, counts.columns, _COLUMNS.copy())
    if not (fitted := by_year.index[np.isfinite(rows[:, 0])].tolist()):
        raise InputError(" ".join(map(str, yearly)) or "Choose at least one year.")
    tables = counts, pd.DataFrame(expected, counts.index, counts.columns), by_year
    found = [*data_diagnostics(lengths), *found, *yearly]
    return LbsprFit(stock, method, edges, *tables, fitted[-1], about(lengths).simulated, found)


def _diagnose(row: Floats, fish: Floats, stock: LbsprStock) -> list[Diagnostic]:
    spr, fm, sl50, _, se, *_ = row
    if np.isnan(spr):
        cause = "The search did not converge"
        if np.count_nonzero(fish) < _FEWEST_BINS:
            cause = (
                f"The fish fill under {_FEWEST_BINS} bins" if fish.any() else "There are no fish"
            )
        return [warning("year_not_fitted", f"{cause}, so there is no estimate.")]
    applies = {
        "sl50_near_linf": sl50 > 0.85 * stock.linf,
        "high_fm": fm > 5,
        "zero_fm": fm < 0.01,
        "flat_likelihood": np.isnan(se),
        "few_lengths": fish.sum() < _FEW_FISH,
    }
    return [warning(code, _TEXTS[code]) for code in applies if applies[code]]
