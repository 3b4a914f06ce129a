"""Draws of a fitted stock, ready to be fished in equilibrium or run on through the years."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.population.gear import LEGAL_SCALE
from lhwidgets.status.dynamics.cells import EGGS, NATURAL, selected
from lhwidgets.status.dynamics.recruitment import recruits_at
from lhwidgets.status.dynamics.years import one_year, per_recruit, through_the_years
from lhwidgets.status.joint.estimates import Estimates

#: Takes the year, from 0, and each draw's depletion as it starts. Gives its F and its quota, of
#: which one is NaN.
Policy = Callable[[int, Floats], tuple[Floats | float, Floats | float]]
_MOST_F, _MOST_FM = 3.0, 10  # a quota is not taken where it would need more than both
_FM = np.geomspace(0.004, 60, 16)
_FINER = np.geomspace(_FM[0], _FM[-1], 400)


class Start(NamedTuple):
    """By draw, the stock as the last year of its history leaves it, for one unfished recruit."""

    numbers: Floats
    depletion: Floats  # the mean over that year
    unit: Floats  # what a yield per recruit is multiplied by to give a catch


@dataclass(frozen=True, eq=False)
class Draws:
    """Rows of parameters `x` of one fit, fished by the mixture of gears of one of its years."""

    estimates: Estimates
    x: Floats
    year: int

    @cached_property
    def _stocks(self) -> tuple[Floats, Floats, Floats]:
        model = self.estimates.model
        _, _, cells, selectivity = model.biologies(self.x)
        return cells, selectivity, model.f(self.x, self.estimates.optimum.stock.shares)

    @property
    def f(self) -> Floats:
        """Each draw's F in the year."""
        return np.asarray(self._stocks[2][:, self.year].sum(axis=1))

    @cached_property
    def lives(self) -> Floats:
        """The females' `LIFE`."""
        return self.estimates.model.parameters.lives(self.x)[:, 0]

    @property
    def steepness(self) -> Floats:
        """Each draw's steepness."""
        return self.estimates.model.parameters.steepness(self.x)

    @cached_property
    def _selectivity(self) -> tuple[Floats, Floats]:
        """That of all the fleets, and the part of it whose catch is counted."""
        _, selectivity, f = self._stocks
        model, shares = self.estimates.model, self.estimates.optimum.stock.shares
        every = counted = (f[:, self.year] / self.f[:, None])[:, None] @ selectivity
        if model.fishing.catch is not None and model.fishing.others:
            own = np.exp(model.parameters.of("f", self.x)[:, [self.year]]) * shares[self.year]
            counted = (own / self.f[:, None])[:, None] @ selectivity
        return every, counted

    def _gear(self, size: Floats | float, discards: float) -> tuple[Floats, Floats]:
        """The shares of F that kill and that land each cell's fish, under a minimum `size`."""
        every, counted = self._selectivity
        if not np.any(size):
            return every, counted
        limit = np.full((len(self.x), 1, 4), np.inf)
        limit[:, 0, 0], limit[:, 0, 1] = size, LEGAL_SCALE * size
        legal = selected(self._stocks[0], limit)
        return every * (discards + (1 - discards) * legal), counted * legal

    @cached_property
    def _unfished(self) -> Floats:
        cells, selectivity, f = self._stocks
        return self.estimates.model.per_recruit(cells, selectivity, 0 * f[:, :1])[:, 0]

    def per_recruit(self, f: Floats, size: Floats | float = 0.0, discards: float = 0.0) -> Floats:
        """SPR, and then yield per recruit, at each draw's row of `f`."""
        model = self.estimates.model
        cells, rates = model.weighed_as_caught(self._stocks[0]), np.ascontiguousarray(f)[..., None]
        found = per_recruit(cells, *self._gear(size, discards), rates, model.steps)
        return np.array([found[..., 0] / self._unfished[:, :1], found[..., 1]])

    def curves(self, size: float = 0.0, discards: float = 0.0) -> tuple[Floats, Floats, Floats]:
        """A fine grid of F for each draw, with its SPR and its yield per recruit."""
        m = self.lives[:, 4:]
        spr, landed = self.per_recruit(m * _FM, size, discards)
        smooth = scipy.special.logit(spr.clip(1e-200, 1 - 1e-12)), np.log(landed + 1e-300)
        finer = scipy.interpolate.CubicSpline(np.log(_FM), np.eye(_FM.size))(np.log(_FINER)).T
        return m * _FINER, scipy.special.expit(smooth[0] @ finer), np.exp(smooth[1] @ finer)

    @cached_property
    def start(self) -> Start:
        """Where a projection begins. With no catches, the unit is the last year's that had any."""
        model, (cells, selectivity, f) = self.estimates.model, self._stocks
        unfished, recruits = self._unfished, self.estimates.first_recruits(self.x)
        born, numbers, last = np.exp(model.parameters.of("born", self.x)), [], []
        fished = np.flatnonzero(model.fishing.fished)[-1]
        for i in range(len(self.x)):
            mean, left = through_the_years(
                cells[i, NATURAL], selectivity[i], f[i], born[i].copy(), model.steps
            )
            numbers.append(left * recruits[i])
            last.append(mean[[fished, -1]] * recruits[i])
        caught_from, spawning = np.swapaxes(last, 0, 1)
        eggs = (spawning * cells[:, EGGS]).sum(axis=1)
        if model.fishing.catch is None:
            fishing = (f[:, [fished]] @ selectivity)[:, 0]
            unit = 1 / (caught_from * fishing * model.in_catch_units(cells)).sum(axis=1)
        else:
            unit = np.exp(model.parameters.of("scale", self.x)[:, 0]) / recruits / unfished[:, 2]
        return Start(np.array(numbers), eggs / unfished[:, 0], unit)

    def run(
        self, policy: Policy, classes: Floats, size: float = 0.0, discards: float = 0.0
    ) -> Floats:
        """Depletion, catch and F by draw and year. `classes` multiply each year's recruits."""
        model, start, cells = self.estimates.model, self.start, self._stocks[0]
        killed, landed = self._gear(size, discards)
        landed = landed[:, 0] * model.in_catch_units(cells) * start.unit[:, None]
        numbers, depletion, steepness = start.numbers.copy(), start.depletion, self.steepness
        rates = np.c_[self.f, np.maximum(_MOST_F, _MOST_FM * self.lives[:, 4])]
        found, quota = np.empty((3, *classes.shape)), np.empty(len(self.x))
        for year in range(classes.shape[1]):
            f, quota[:] = policy(year, depletion)
            rates[:, 0] = np.where(np.isnan(quota), f, rates[:, 0])
            recruits = recruits_at(depletion, steepness) * classes[:, year]
            eggs, catch, rates[:, 0] = one_year(
                numbers, recruits, cells, killed, landed, rates, quota, model.steps
            ).T
            before, depletion = depletion, eggs / self._unfished[:, 0]
            found[:, :, year] = np.sqrt(before * depletion), catch, rates[:, 0]
        return found


def crossing(values: Floats, level: Floats | float, *others: Floats) -> Floats:
    """Each of `others`, at the place where each row of rising `values` first reaches a `level`.

    Where a row never does, or starts above it, that is its end.
    """
    level, rows = np.broadcast_to(level, len(values)), np.arange(len(values))
    reached = values >= level[:, None]
    after = np.where(reached.any(axis=1), reached.argmax(axis=1), values.shape[1] - 1).clip(1)
    low, high = values[rows, after - 1], values[rows, after]
    part = ((level - low) / np.maximum(high - low, 1e-300)).clip(0, 1)
    return np.array(
        [(1 - part) * each[rows, after - 1] + part * each[rows, after] for each in others]
    )
