"""A stock in equilibrium with its fishery: its lengths, its SPR and its yield."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import MAX_BINS, midpoints, usual_bin_width
from lhwidgets.core.checks import check_number, check_type, check_whole
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.lbspr.conventions import Convention, Structure, rules_of
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.layout import Model
from lhwidgets.maturity.ogive import ogive

_MOST_FM = 1000.0


@dataclass(frozen=True, repr=False, eq=False)
class LbsprSimulation(Result):
    """A stock in equilibrium, as returned by `simulate_lbspr`."""

    stock: LbsprStock
    fishery: LbsprFishery
    convention: Convention
    _model: Model

    @cached_property
    def params(self) -> pd.Series:
        """`fm`, `spr`, `yield_per_recruit`, and `recruitment`, `yield` and `spawning_biomass`.

        Recruitment and biomass are shares of the unfished, and a fish of length L∞ weighs 1.
        """
        return self.yield_curve([self.fishery.fm]).iloc[0].rename(None)

    @property
    def spr(self) -> float:
        """The spawning potential ratio."""
        return self._model.spr(self.fishery.fm, self.fishery.sl50, self.fishery.sl95)

    @property
    def edges(self) -> Floats:
        """The edges of the bins."""
        observed = self._model.observed
        return self._model.edges[observed.start : observed.stop + 1]

    @cached_property
    def composition(self) -> pd.DataFrame:
        """By bin midpoint: shares of the `catch` and the `population`, and `eggs` per recruit.

        Each has an `_unfished` column. The eggs are shares of all those of an unfished recruit.
        """
        model, fishery, columns = self._model, self.fishery, {}
        fished = model.numbers(fishery.fm, fishery.sl50, fishery.sl95)
        for suffix, numbers in (("", fished), ("_unfished", model.unfished)):
            for name, share in (("catch", self._landed), ("population", 1)):
                by_bin = model.by_bin(numbers.sum(axis=1) * share)
                columns[name + suffix] = by_bin / (by_bin.sum() or 1)
            eggs = model.by_bin((numbers * model.layout.eggs).sum(axis=1))
            columns["eggs" + suffix] = eggs / np.vdot(model.unfished, model.layout.eggs)
        return pd.DataFrame(columns, pd.Index(midpoints(self.edges), name="length"))

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """A warning if the groups lie further apart than the bins, which makes the catch lumpy."""
        groups, width = self._model.layout.shares.size, self.edges[1] - self.edges[0]
        gap = 4 * self.stock.cv_linf * self.stock.linf / (groups - 1)
        text = (
            f"The groups' asymptotes lie {gap:.3g} apart, which is more than the bin width of "
            f"{width:g}. Use more groups."
        )
        return [warning("few_groups", text, "groups")] if gap > width * (1 + 1e-9) else []

    def mean_length(self, of: str = "catch") -> float:
        """The mean length in the "catch" or in the "population"."""
        return float(self.composition[of] @ self.composition.index.to_numpy())

    def yield_curve(self, fm: ArrayLike | None = None) -> pd.DataFrame:
        """`params` at each F/M: by default 81 values from 0 to 4, or to twice the fishery's."""
        model, stock, fishery = self._model, self.stock, self.fishery
        rates = np.linspace(0, max(4, 2 * fishery.fm), 81) if fm is None else np.asarray(fm, float)
        weights = stock.biology.weight(model.layout.middles)
        # A relative age of the age-structured model lasts this long, in units of 1/K.
        span = 1 if model.layout.shares.size else -model.layout.log_to_grow[1]
        rows = []
        for rate in rates:
            check_number("F/M", rate, at_least=0)
            numbers = model.numbers(rate, fishery.sl50, fishery.sl95)
            landed = span * rate * stock.mk * numbers.sum(axis=1) @ (self._landed * weights)
            rows.append((rate, np.vdot(numbers, model.layout.eggs), landed))
        table = pd.DataFrame(rows, columns=["fm", "spr", "yield_per_recruit"])
        table["spr"] /= np.vdot(model.unfished, model.layout.eggs)
        table["recruitment"] = stock.biology.recruitment(table["spr"])
        table["yield"] = table["yield_per_recruit"] * table["recruitment"]
        return table.assign(spawning_biomass=table["spr"] * table["recruitment"])

    def fm_for(self, spr: float) -> float:
        """The F/M that leaves a given SPR, with this selectivity."""
        check_number("The target SPR, a share such as 0.4,", spr, above=0, at_most=1)

        def gap(fm: float) -> float:
            return self._model.spr(fm, self.fishery.sl50, self.fishery.sl95) - spr

        if gap(_MOST_FM) > 0:
            raise InputError(
                f"No F/M brings SPR down to {spr:g}: fish spawn {gap(_MOST_FM) + spr:.2f} of their "
                "eggs before this gear takes them."
            )
        return float(scipy.optimize.brentq(gap, 0, _MOST_FM, xtol=1e-10))

    def sample(self, n: int = 1000, years: int = 1, seed: int | None = 1) -> pd.DataFrame:
        """Counts of `n` fish a year, drawn from the catch, as `read_lengths` would give them."""
        n = check_whole("The number of fish", n)
        years = check_whole("The number of years", years, at_most=200)
        rng = new_generator(check_seed(seed), "lengths")
        catch = self.composition["catch"]
        columns = {
            "length": np.tile(catch.index, years),
            "count": rng.multinomial(n, catch, years).ravel().astype(float),
            "year": np.repeat(np.arange(1, years + 1), catch.size),
        }
        width = float(self.edges[1] - self.edges[0])
        return mark(pd.DataFrame(columns), simulated=True, unit=self.stock.unit, bin_width=width)

    @cached_property
    def _landed(self) -> Floats:
        layout = self._model.layout
        return layout.landed * ogive(layout.middles, self.fishery.sl50, self.fishery.sl95)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        headline = f"Simulated {self.stock.name or 'stock'} in equilibrium"
        return headline, self.params.to_frame("value")


def simulate_lbspr(
    stock: LbsprStock,
    fishery: LbsprFishery,
    bins: float | ArrayLike | None = None,
    convention: Convention = "equations",
    *,
    spr: float | None = None,
    model: Structure = "gtg",
    groups: int | None = None,
) -> LbsprSimulation:
    """Work out the lengths and the spawning of a stock under a fishery.

    Of a group with asymptote L∞g, the share that survives from length e to e′ is
    ((L∞g − e′) / (L∞g − e))^θ, where θ = (M/K)(L∞/L)^c + (F/M)(M/K) × selectivity.

    Parameters
    ----------
    stock : LbsprStock
        The life history.
    fishery : LbsprFishery
        F/M, selectivity and gear, with lengths in the stock's unit.
    bins : float or array_like, optional
        A bin width, by default near L∞ / 20, or the edges of even bins, in the stock's unit.
    convention : {"equations", "lbspr", "paper"}, default "equations"
        The last two give the numbers of the R package and of the paper. They take selectivity
        from a bin too low, so their SPR drifts upward with the bin width.
    spr : float, optional
        Use the F/M that gives this SPR, a share such as 0.4, in place of the fishery's.
    model : {"gtg", "age"}, default "gtg"
        Growth-type groups, or the age-structured model that ignores Lee's phenomenon.
    groups : int, optional
        The number of groups, in place of the convention's, which is 41 under "equations".

    Returns
    -------
    LbsprSimulation
        The stock in equilibrium: its `spr`, its `composition` by length, its `yield_curve()`, the
        F/M for a target from `fm_for()`, and a random catch from `sample()`.

    See Also
    --------
    fit_lbspr : Estimate SPR from the lengths of a catch.
    LbsprStock, LbsprFishery : The inputs.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799.

    For the age-structured model, Hordyk et al. (2015), ICES J. Mar. Sci. 72: 204–216 and 217–231.

    Examples
    --------
    The SPR at F = M, and the F/M that would leave 40 %:

    >>> import lhwidgets as lh
    >>> stock = lh.LbsprStock(linf=100, mk=1.5, l50=66, l95=70)
    >>> model = lh.simulate_lbspr(stock, lh.LbsprFishery(fm=1, sl50=50, sl95=62))
    >>> round(model.spr, 2), round(model.fm_for(0.4), 2)
    (0.23, 0.57)
    """
    check_type("The stock", stock, LbsprStock)
    check_type("The fishery", fishery, LbsprFishery)
    rules = rules_of(convention, model, groups)[1]
    laid_out = Model.of(stock, fishery.gear, even_edges(stock, bins), rules, model)
    result = LbsprSimulation(stock, fishery, convention, laid_out)
    if spr is None:
        return result
    return replace(result, fishery=replace(fishery, fm=result.fm_for(spr)))


def misplaced(one: LbsprSimulation, other: LbsprSimulation) -> float:
    """The share of one catch that would have to change bins to make the other."""
    return float((one.composition["catch"] - other.composition["catch"]).abs().sum() / 2)


def even_edges(stock: LbsprStock, bins: float | ArrayLike | None) -> Floats:
    """The edges that `bins` stands for. With a width, they run from 0 to 1.3 L∞ or more."""
    if bins is None or np.ndim(bins) == 0:
        top, width = stock.top_edge, usual_bin_width(stock.linf) if bins is None else bins
        width = check_number(
            "The bin width", width, at_least=top / MAX_BINS, at_most=stock.linf / 2
        )
        return width * np.arange(math.ceil(top / width - 1e-9) + 1.0)
    edges = np.asarray(bins, float)
    widths = np.diff(edges)
    if edges.size < 3 or not (edges[0] >= 0 and widths[0] > 0 and np.allclose(widths, widths[0])):
        raise InputError(
            "The edges must rise in even steps from 0 or above, and make two bins or more."
        )
    return edges
