"""Each source of data as one additive term of the negative log-likelihood.

A term says only what the model expects. There are two kinds. `Compositions` are multinomial counts
of fish. `Totals` are sums over the stock in some years, which their term turns into residuals.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.status.dynamics.cells import EGGS, WEIGHT
from lhwidgets.status.dynamics.recruitment import first_recruits, recruits_at
from lhwidgets.status.joint.fishing import Series
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD

#: The least error that is added to an index, for all that its own CV leaves out.
EXTRA_INDEX_ERROR = 0.2
_CATCHABILITY_WALK = 0.05


class Weighting(NamedTuple):
    """What the search settles between its steps, and holds still during each.

    `saturation` has, for each group of samples, the κ in a dispersion of 1 + fish / κ. `shift` is
    the centre of each year class's prior. `shares` are those of `Population`.
    """

    saturation: dict[str, float]
    index_error: dict[str, float]
    shift: Floats
    shares: Floats


@dataclass(frozen=True, eq=False)
class Totals(ABC):
    """A term whose `outputs` are standard normal residuals, unless it scores them otherwise."""

    model: Model

    @property
    @abstractmethod
    def name(self) -> str:
        """Its name in a table of the likelihood's parts."""

    @property
    def years(self) -> Ints:
        """The place among the model's years of each total, from the least to the greatest."""
        return np.empty(0, np.int64)

    def weights(self, stock: Population) -> tuple[Floats, Floats]:
        """Rows of weights for the cells, and how much of each row goes into each total."""
        return stock.cells[:0], np.empty((0, 0))

    def constants(self, stock: Population) -> Floats:
        """Any further numbers that the outputs need, and that no yearly parameter moves."""
        return np.empty(0)

    @abstractmethod
    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        """From the `logs` of the totals. Each array, and the result, has a row for each point."""

    def log_totals(self, stock: Population) -> Floats:
        """The logarithm of each total."""
        if not self.years.size:
            return np.empty(0)
        rows, mix = self.weights(stock)
        first, last = self.years[0], self.years[-1]  # a slice spares a copy of the numbers
        sums = (stock.mean[first : last + 1] @ rows.T)[self.years - first]
        return np.asarray(np.log((sums * mix).sum(axis=1) + 1e-300))

    def at(self, stock: Population, weighting: Weighting) -> Floats:
        """The outputs for one stock."""
        given = self.log_totals(stock)[None], self.constants(stock)[None], stock.x[None]
        return np.asarray(self.outputs(*given, weighting)[0])

    def nll(self, outputs: Floats, weighting: Weighting) -> float:
        """The negative log-likelihood."""
        return float(outputs @ outputs / 2)

    def scoring(self, outputs: Floats, jacobian: Floats) -> tuple[Floats, Floats]:
        """The gradient of the log-likelihood and the information, from a row for each parameter."""
        return -jacobian @ outputs, jacobian @ jacobian.T


class Recruitment(Totals):
    """Each year class, about what the eggs of the year before would give."""

    name = "recruitment"

    @cached_property
    def years(self) -> Ints:
        return np.arange(self.model.fishing.years.size - 1)

    def weights(self, stock: Population) -> tuple[Floats, Floats]:
        return stock.cells[EGGS][None], np.full((self.years.size, 1), 1 / stock.first[0])

    def constants(self, stock: Population) -> Floats:
        return stock.first[:1] / stock.unfished[0]

    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        deviations = self.model.parameters.of("born", x) - weighting.shift
        if self.years.size:
            steepness = self.model.parameters.steepness(x)[:, None]
            first = first_recruits(constants, steepness)
            expected = recruits_at(first * constants * np.exp(logs), steepness) / first
            deviations[:, -self.years.size :] -= np.log(expected)
        return np.asarray(deviations / YEAR_CLASS_SD)


@dataclass(frozen=True, eq=False)
class Catches(Totals):
    """The total catch of each year that has one, with a lognormal error."""

    recorded: Floats
    name = "catch"

    @cached_property
    def years(self) -> Ints:
        return np.flatnonzero(self.recorded > 0)

    def weights(self, stock: Population) -> tuple[Floats, Floats]:
        landed = stock.selectivity * self.model.in_catch_units(stock.cells)
        return landed, stock.shares[self.years] / stock.unfished[2]

    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        of, sd = self.model.parameters.of, self.model.fishing.catch_sd
        assert sd is not None
        expected = logs + of("f", x)[:, self.years] + of("scale", x)
        return np.asarray((np.log(self.recorded[self.years]) - expected) / sd[self.years])


@dataclass(frozen=True, eq=False)
class Index(Totals):
    """An index of abundance, with a lognormal error. Its constant is profiled out."""

    series: Series

    @property
    def name(self) -> str:
        return f"index: {self.series.fleet}"

    @property
    def years(self) -> Ints:
        return self.series.at

    def weights(self, stock: Population) -> tuple[Floats, Floats]:
        measure = self.model.gears.measures.get(self.series.fleet, "biomass")
        one = np.ones((self.years.size, 1))
        if measure == "spawners":
            return stock.cells[EGGS][None], one
        if measure == "recruits":
            lanes = stock.mean.shape[1] // self.model.steps.span.size
            return 1.0 * (np.arange(stock.mean.shape[1]) < lanes)[None], one
        gears, mix = self._gears
        rows = stock.selectivity[gears] * (stock.cells[WEIGHT] if measure == "biomass" else 1)
        return rows, mix

    @cached_property
    def _gears(self) -> tuple[Ints, Floats]:
        gears, place = np.unique(self.series.gear, return_inverse=True)
        return gears, np.eye(gears.size)[place]

    def sd(self, weighting: Weighting) -> Floats:
        """The SD of the logarithm of each value."""
        extra = weighting.index_error.get(self.series.fleet, EXTRA_INDEX_ERROR)
        return np.asarray(np.hypot(self.series.sd, extra))

    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        gaps, sd = self.series.logs - logs, self.sd(weighting)
        return np.asarray((gaps - (gaps @ sd**-2 / np.sum(sd**-2))[:, None]) / sd)


@dataclass(frozen=True, eq=False)
class Effort(Totals):
    """A fleet's effort. Each year's has an error, and its catchability follows a random walk."""

    series: Series

    @property
    def name(self) -> str:
        return f"effort: {self.series.fleet}"

    @cached_property
    def root(self) -> Floats:
        """The Cholesky factor of the covariance of the changes in log catchability."""
        changes = np.diff(np.eye(self.series.at.size), axis=0)
        walk = np.diag(_CATCHABILITY_WALK**2 * np.diff(self.series.at))
        return np.asarray(
            np.linalg.cholesky((changes * self.series.sd**2) @ changes.T + walk), float
        )

    @cached_property
    def _whitening(self) -> Floats:
        return np.asarray(np.linalg.inv(self.root).T)

    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        at, gear = self.series.at, self.series.gear
        f = self.model.parameters.of("f", x)[:, at] + np.log(weighting.shares[at, gear])
        return np.asarray(np.diff(self.series.logs - f) @ self._whitening)
