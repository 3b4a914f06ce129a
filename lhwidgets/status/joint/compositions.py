"""The multinomial terms: each fleet's lengths, and the ages given the lengths."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.status.dynamics.cells import GROUPS, LENGTH, VARIANCE, selected
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.samples import Aged, Measured
from lhwidgets.status.joint.tallies import Reading, Spread, as_recorded, spread_over, tally
from lhwidgets.status.joint.terms import Weighting

#: Added to every cell's fish, so that a length which no fish reaches may be of any age.
SCANT = 1e-13
#: The group of all the samples of ages.
AGES = "ages"
_WIDEST_BIN = 1 / 22  # of L∞. Selectivity changes too much across a wider one, so it is split


@dataclass(frozen=True, eq=False)
class Compositions(ABC):
    """Rows of multinomial counts. Each row belongs to a sample, and each sample to a group.

    A share of `outliers` is spread evenly over the cells, so one slip cannot drive the fit.
    """

    model: Model
    rows: Measured | Aged
    name: ClassVar[str]
    outliers: ClassVar[float]

    @cached_property
    def years(self) -> Ints:
        """The places among the model's years that are tallied."""
        return np.asarray(np.unique(self.rows.year) - self.model.fishing.years[0])

    @property
    @abstractmethod
    def sample(self) -> Ints:
        """Each row's sample."""

    @property
    @abstractmethod
    def groups(self) -> np.ndarray:
        """Each sample's group, which has one saturation."""

    @property
    @abstractmethod
    def reading(self) -> Reading:
        """How the rows read the tally."""

    @abstractmethod
    def weights(self, stock: Population) -> Floats:
        """For each row, the weight of each place that it reads."""

    @abstractmethod
    def _spread(self, stock: Population) -> Spread: ...

    @cached_property
    def stated(self) -> Floats:
        """The weight of each sample's fish, before any overdispersion."""
        return np.ones(self.groups.size)

    @cached_property
    def sizes(self) -> Floats:
        """Each sample's fish, or its stated effective size."""
        return np.bincount(self.sample, self.rows.counts.sum(axis=1)) * self.stated

    def effective(self, weighting: Weighting) -> Floats:
        """The weight of a fish in each sample."""
        saturation = np.array([weighting.saturation[group] for group in self.groups])
        return np.asarray(self.stated / (1 + self.sizes / saturation))

    def spread(self, stock: Population) -> Spread:
        """Where each cell's fish are tallied."""
        if self not in stock.by_growth:
            stock.by_growth[self] = self._spread(stock)
        found: Spread = stock.by_growth[self]
        return found

    def effort(self, stock: Population) -> Floats:
        """How heavily each cell is sampled."""
        return stock.effort

    def table(self, stock: Population) -> Floats:
        """The fish at each place in each of the `years`."""
        if self not in stock.by_numbers:
            counted = stock.mean, self.years, self.effort(stock), self.spread(stock)
            stock.by_numbers[self] = tally(*counted)
        return np.asarray(stock.by_numbers[self])

    def fish(self, stock: Population) -> Floats:
        """The fish that are expected in each cell, up to a constant for each row."""
        return as_recorded(self.table(stock), self.reading, self.weights(stock))

    def at(self, stock: Population, weighting: Weighting | None = None) -> Floats:
        """The expected share of each cell."""
        fish = self.fish(stock) + SCANT
        shares = (1 - self.outliers) * fish / fish.sum(axis=1, keepdims=True)
        return np.asarray(shares + self.outliers / fish.shape[1])

    def nll(self, shares: Floats, weighting: Weighting) -> float:
        """The negative log-likelihood."""
        rows, cells, counts = self._seen
        return -float(
            (self.effective(weighting)[self.sample][rows] * counts) @ np.log(shares[rows, cells])
        )

    @cached_property
    def _seen(self) -> tuple[Ints, Ints, Floats]:
        rows, cells = np.nonzero(self.rows.counts)
        return rows, cells, self.rows.counts[rows, cells]

    @cached_property
    def _sexes(self) -> Flags:
        """For each row, the runs of the tally that it reads. One serves if no row parts them."""
        parted = "male" in self.model.parameters.groups and not self.rows.sexes.all()
        return self.rows.sexes if parted else np.full((len(self.rows.sexes), 1), True)

    def _sex_of_cell(self, stock: Population) -> Ints:
        return np.arange(stock.mean.shape[1]) // GROUPS % self._sexes.shape[1]

    def _reading(self, first: Ints, run: int, read_as: Floats) -> Reading:
        offsets = np.where(self._sexes, first[:, None] + run * np.arange(self._sexes.shape[1]), -1)
        some = read_as > 0
        ends = np.c_[some.argmax(axis=1), some.shape[1] - some[:, ::-1].argmax(axis=1)]
        tallied = np.searchsorted(self.years, self.rows.year - self.model.fishing.years[0])
        return Reading(tallied, np.ascontiguousarray(offsets), read_as, ends)


@dataclass(frozen=True, eq=False)
class Lengths(Compositions):
    """The lengths of each fleet's catch in each year."""

    rows: Measured
    name, outliers = "lengths", 2e-4

    @cached_property
    def sample(self) -> Ints:
        return np.arange(self.rows.year.size)

    @property
    def groups(self) -> np.ndarray:
        return self.rows.fleet

    @cached_property
    def stated(self) -> Floats:
        return np.asarray(np.fmin(self.rows.effective / self.rows.counts.sum(axis=1), 1))

    @cached_property
    def _edges(self) -> Floats:
        """Even bins, each within one of the sample's. They run on through its open ends."""
        inner, linf = self.rows.edges[1:-1], self.model.inputs.samples.rough["linf"]
        width = inner[1] - inner[0]
        width /= math.ceil(width / linf / _WIDEST_BIN)
        below = min(math.ceil(inner[0] / width - 1.001), 15)
        count = math.ceil(
            (max(inner[-1], min(1.2 * linf, 2 * inner[-1])) - inner[0]) / width - 1e-3
        )
        return np.r_[0, inner[0] + width * np.arange(-max(below, 0), count + 1), np.inf]

    @cached_property
    def _sizes(self) -> Floats:
        """The `LENGTH` and the `VARIANCE` of each of those bins."""
        inner = self._edges[1:-1]
        width = inner[1] - inner[0]
        middles = np.r_[inner[0] - width / 2, inner + width / 2]
        return np.array([[middles, np.full(middles.size, width**2 / 12)]])

    @cached_property
    def reading(self) -> Reading:
        into = np.searchsorted(self.rows.edges[1:-1], self._sizes[0, LENGTH])
        merged = np.eye(self.rows.edges.size - 1)[into]
        return self._reading(0 * self.sample, into.size, merged)

    @cached_property
    def _gear(self) -> Ints:
        return self.model.gears.of_rows(self.rows)

    def weights(self, stock: Population) -> Floats:
        return np.asarray(selected(self._sizes, stock.gears[None])[0, self._gear])

    def effort(self, stock: Population) -> Floats:
        own_season = self.model.inputs.survey and self.model.inputs.samples.classes.per_year > 1
        return np.ones(stock.effort.size) if own_season else stock.effort

    def _spread(self, stock: Population) -> Spread:
        bins, sizes = self._edges.size - 1, (stock.cells[LENGTH], stock.cells[VARIANCE])
        offsets = bins * self._sex_of_cell(stock)
        return spread_over(*sizes, self._edges, offsets, 1, bins * self._sexes.shape[1])


@dataclass(frozen=True, eq=False)
class Ages(Compositions):
    """The ages at each year, sex and length. Given a fish's length, no gear bears on its age."""

    rows: Aged
    name, outliers = AGES, 1e-3

    @property
    def sample(self) -> Ints:
        return self.reading.tally

    @cached_property
    def groups(self) -> np.ndarray:
        return np.full(self.years.size, AGES, object)

    @cached_property
    def reading(self) -> Reading:
        read_as, bins = self.model.inputs.samples.classes.read_as, self.rows.edges.size - 1
        return self._reading(self.rows.bin * len(read_as), bins * len(read_as), read_as)

    @cached_property
    def _even(self) -> Floats:
        return np.ones((self.rows.year.size, len(self.reading.read_as)))

    def weights(self, stock: Population) -> Floats:
        if not (own := self.model.parameters.of("undated", stock.x)).size:
            return self._even
        sizes = np.append(np.exp(own).repeat(self.model.inputs.samples.classes.per_year), 1)
        return np.where(self.rows.undated[:, None], sizes, 1.0)

    def fish(self, stock: Population) -> Floats:
        key = self, self.model.parameters.of("undated", stock.x).tobytes()
        if key not in stock.by_numbers:
            stock.by_numbers[key] = super().fish(stock)
        return np.asarray(stock.by_numbers[key])

    def _spread(self, stock: Population) -> Spread:
        classes, sizes = (
            self.model.inputs.samples.classes,
            (stock.cells[LENGTH], stock.cells[VARIANCE]),
        )
        count, bins = len(classes.read_as), self.rows.edges.size - 1
        of_cell = classes.of_step.repeat(sizes[0].size // classes.of_step.size)
        offsets = of_cell + count * bins * self._sex_of_cell(stock)
        size = count * bins * self._sexes.shape[1]
        return spread_over(*sizes, self.rows.edges, offsets, count, size)
