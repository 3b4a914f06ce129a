"""Lay a stock out on a grid of lengths, by the rules of a convention."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.errors import InputError
from lhwidgets.lbspr.conventions import Rules, Structure
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.kernels import Layout, standing
from lhwidgets.population.gear import Gear

_SLACK = 1e-9
_MOST_CELLS = 2_000_000
_Tables = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]
_NO_TABLE, _NO_ROW = np.empty((0, 0)), np.empty(0)


def growth_types(stock: LbsprStock, groups: int) -> tuple[Floats, Floats]:
    """The asymptote and the share of recruits of each group, evenly spaced over ±2 SD."""
    z = np.linspace(-2, 2, groups)
    weights = np.exp(-(z**2) / 2)
    return stock.linf * (1 + stock.cv_linf * z), weights / weights.sum()


def group_mortality(stock: LbsprStock, length: Floats, asymptotes: Floats, slope: float) -> Floats:
    """M/K at `length`, with a column a group. It gains `slope` for each unit of a group's L∞."""
    relative_m = 1 + slope * (asymptotes - stock.linf) / stock.mk
    return stock.biology.natural_mortality(length) * relative_m


@dataclass(frozen=True, eq=False)
class Model:
    """A `Layout`, with the `edges` of its bins and which of them the data has (`observed`)."""

    layout: Layout
    edges: Floats
    observed: slice

    @classmethod
    def of(
        cls,
        stock: LbsprStock,
        gear: Gear,
        edges: Floats,
        rules: Rules,
        structure: Structure = "gtg",
        mortality_slope: float = 0.0,
    ) -> "Model":
        """Lay out `stock` over even bins. `mortality_slope` adds to M/K for each unit of L∞."""
        width = float(edges[1] - edges[0])
        below, above = _added_edges(stock, edges, rules)
        every = np.concatenate([below, edges, above])
        lows, highs, bin_of = _steps(every, None if rules.step is None else rules.step * stock.linf)
        middles = (lows + highs) / 2
        if rules.below == "from_zero":
            middles[: below.size] = below + width / 2
        deaths_at = {"middle": middles, "edge": lows, "bin_below": middles - width}[rules.deaths_at]
        landed = gear.landed(middles)
        if structure == "gtg":
            tables = _by_group(stock, lows, highs, middles, rules, width, mortality_slope)
        else:
            tables, deaths_at = _by_age(stock, every, middles, rules), middles
            landed[-1] *= not rules.last_bin_apart
        grid = middles, deaths_at, landed, gear.killed(deaths_at), bin_of
        layout = Layout(
            float(stock.linf), float(stock.mk), *grid, *tables, rules.epsilon, rules.penalty
        )
        return cls(layout, every, slice(below.size, below.size + edges.size - 1))

    def padded(self, counts: Floats) -> Floats:
        """`counts` of the observed bins, with zeros for the added ones."""
        every = np.zeros(self.edges.size - 1)
        every[self.observed] = counts
        return every

    def by_bin(self, by_step: Floats) -> Floats:
        """Sums over the steps of each observed bin."""
        return np.bincount(self.layout.bin_of, by_step)[self.observed].astype(float)

    def numbers(self, fm: float, sl50: float, sl95: float) -> Floats:
        """The fish alive per recruit, by step and by group or age."""
        return standing(self.layout, float(fm), float(sl50), float(sl95))

    @cached_property
    def unfished(self) -> Floats:
        """`numbers` with no fishing."""
        return self.numbers(0, 1, 2)

    def spr(self, fm: float, sl50: float, sl95: float) -> float:
        """Eggs per recruit, as a share of those with no fishing."""
        eggs = self.layout.eggs
        return float(np.vdot(self.numbers(fm, sl50, sl95), eggs) / np.vdot(self.unfished, eggs))


def _added_edges(stock: LbsprStock, edges: Floats, rules: Rules) -> tuple[Floats, Floats]:
    first, width = edges[0], edges[1] - edges[0]
    whole = 0 if first <= width else math.floor(first / width + _SLACK)
    if rules.below == "from_zero":
        below = width * np.arange(whole)
    else:
        count = whole if rules.below == "whole_bins" else math.ceil(first / width - _SLACK)
        below = np.maximum(first - width * np.arange(count, 0, -1), 0)
    extra = math.ceil((stock.longest - edges[-1]) / width - _SLACK) if rules.above else 0
    return below, edges[-1] + width * np.arange(1, extra + 1)


def _steps(edges: Floats, longest: float | None) -> tuple[Floats, Floats, Ints]:
    widths = np.diff(edges)
    parts = np.maximum(np.ceil(widths / (longest or np.inf) - _SLACK), 1).astype(np.int64)
    bin_of = np.repeat(np.arange(widths.size), parts)
    position = np.arange(bin_of.size) - (np.cumsum(parts) - parts)[bin_of]
    lows = edges[bin_of] + position * (widths / parts)[bin_of]
    return lows, np.append(lows[1:], edges[-1]), bin_of


def _by_group(
    stock: LbsprStock,
    lows: Floats,
    highs: Floats,
    middles: Floats,
    rules: Rules,
    width: float,
    slope: float,
) -> _Tables:
    groups = rules.groups
    if rules.groups_follow_bins:
        groups = max(groups, math.ceil((4 * stock.cv_linf * stock.linf + 1) / width - _SLACK))
    if groups * lows.size > _MOST_CELLS:
        raise InputError(
            f"Bins of width {width:g} are too narrow beside an L∞ of {stock.linf:g}. Widen them."
        )
    asymptotes, shares = growth_types(stock, groups)
    biology, length = stock.biology, middles[:, None]
    natural = group_mortality(stock, length, asymptotes, slope)
    natural[0] *= rules.natural_first_step
    lasting = asymptotes > highs[:, None]
    before, after = asymptotes - lows[:, None], asymptotes - highs[:, None]
    left = np.divide(after, before, np.ones(lasting.shape), where=lasting)
    # A group matures at the same share of its own asymptote.
    eggs = biology.fecundity(length) * biology.maturity(length * (stock.linf / asymptotes))
    return eggs, shares, natural, np.log(left), lasting.astype(float), _NO_TABLE, _NO_ROW


def _by_age(stock: LbsprStock, edges: Floats, middles: Floats, rules: Rules) -> _Tables:
    if stock.mortality_exponent:
        raise InputError(
            "The age-structured model has the same M at every length. Set the mortality exponent "
            "to 0, or use growth-type groups."
        )
    log_to_grow = np.linspace(0, 1, rules.ages) * math.log(rules.survival) / stock.mk
    relative = -np.expm1(log_to_grow)
    mean, sd = relative * stock.linf, np.maximum(stock.cv_linf * relative * stock.linf, 1e-12)
    z = (np.r_[-np.inf, edges[1:-1], np.inf][:, None] - mean) / sd
    z = z.clip(-2, 2) if rules.zeroed_above is None else z
    chances = np.diff(scipy.special.ndtr(z), axis=0)
    if rules.zeroed_above is None:
        chances /= chances.sum(axis=0)
    else:
        far = (np.abs(middles[:, None] - mean) >= 2 * sd) & (relative > rules.zeroed_above)
        far[-1] &= not rules.last_bin_apart
        chances[far] = 0
    eggs = np.outer(stock.biology.maturity(middles), stock.biology.fecundity(mean))
    return eggs, _NO_ROW, _NO_TABLE, _NO_TABLE, _NO_TABLE, chances, log_to_grow
