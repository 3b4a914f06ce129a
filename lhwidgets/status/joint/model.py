"""From a vector of parameters to the stock that it describes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.status.dynamics.cells import NATURAL, WEIGHT, Steps, cells_of, selected
from lhwidgets.status.dynamics.years import per_recruit, through_the_years
from lhwidgets.status.joint.fishing import Fishing, fishing_of
from lhwidgets.status.joint.fleets import Gears, gears_of
from lhwidgets.status.joint.inputs import Inputs
from lhwidgets.status.joint.parameters import Parameters, parameters_of


class Biologies(NamedTuple):
    """By row of parameters: `lives`, `gears`, and the `cells` with each gear's `selectivity`."""

    lives: Floats
    gears: Floats
    cells: Floats
    selectivity: Floats


@dataclass(eq=False)
class Population:
    """The stock at one point. Its numbers are relative to the recruits before its first year.

    Attributes
    ----------
    f : ndarray
        By year and gear.
    shares : ndarray
        Each gear's share of each year's own F.
    mean : ndarray
        The mean numbers by year and cell.
    unfished, first : ndarray
        A recruit's eggs, yield and biomass with no fishing, and at the first year's F.
    effort : ndarray
        How heavily each cell is sampled, for its time of year.
    by_growth, by_numbers : dict
        Work that terms keep. Points share it where they have the same growth, or the same fish.
    """

    shares: Floats
    mean: Floats
    x: Floats
    lives: Floats
    gears: Floats
    cells: Floats
    selectivity: Floats
    f: Floats
    unfished: Floats
    first: Floats
    effort: Floats
    by_growth: dict[Any, Any] = field(default_factory=dict)
    by_numbers: dict[Any, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Model:
    """A stock's inputs, laid out as gears, years and parameters."""

    inputs: Inputs
    gears: Gears
    fishing: Fishing
    parameters: Parameters

    @classmethod
    def of(cls, inputs: Inputs) -> "Model":
        """The model of these inputs. An unknown `mortality_exponent` is 0 in it."""
        gears = gears_of(inputs.samples.measured, inputs.past.table, inputs.fleets)
        fishing = fishing_of(inputs.past, inputs.samples, gears, inputs.fleets)
        return cls(inputs, gears, fishing, parameters_of(inputs, gears, fishing))

    @property
    def steps(self) -> Steps:
        """The steps of a life."""
        return self.inputs.samples.classes.steps

    @cached_property
    def domed(self) -> Flags:
        """Which gears are."""
        return np.array([fleet in self.gears.domed for fleet, _ in self.gears.names])

    def biologies(self, x: Floats) -> Biologies:
        """What rows of parameters say of the fish and of the gears."""
        inputs, parameters = self.inputs, self.parameters
        lives, gears = parameters.lives(x), parameters.gears(x, self.domed)
        ogives = parameters.ogives(x)
        if inputs.both_sexes:
            ogives[:, 2:] = -np.inf, 1
        powers = inputs.mortality_exponent or 0, inputs.weight_exponent, inputs.fecundity_exponent
        cells = cells_of(lives, ogives, np.array(powers, float), self.steps)
        return Biologies(lives, gears, cells, selected(cells, gears))

    def f(self, x: Floats, shares: Floats) -> Floats:
        """F by row of parameters, year and gear."""
        f = np.exp(self.parameters.of("f", x))[..., None] * shares
        for fleet, effort in self.fishing.others.items():
            f += np.exp(x[:, self.parameters.places["catchability", fleet], None, None]) * effort
        return np.asarray(f)

    def in_catch_units(self, cells: Floats) -> Floats:
        """What a fish of each cell adds to a catch: its weight, or 1."""
        weight = cells[..., WEIGHT, :]
        return np.ones(weight.shape) if self.fishing.in_numbers else weight

    def populations(self, x: Floats, shares: Floats) -> list[Population]:
        """The stock at rows of parameters, which all have the year classes of the first."""
        lives, gears, cells, selectivity = self.biologies(x)
        f, of = self.f(x, shares), self.parameters.of
        start = np.stack([0 * f[:, 0], f[:, 0]], axis=1)
        unfished, first = self.per_recruit(cells, selectivity, start).swapaxes(0, 1)
        seasons = np.exp(of("season", x)[:, 0]), np.exp(of("part of the year", x))
        effort = self.inputs.samples.classes.effort(*seasons)
        effort = effort.repeat(cells.shape[2] // effort.shape[1], axis=1)

        same_growth = (lives == lives[0]).all(axis=(1, 2))
        fishing = f[0].any(axis=0)
        same_numbers = same_growth & (f == f[0]).all(axis=(1, 2))
        same_numbers &= (gears == gears[0])[:, fishing].all(axis=(1, 2))
        same_samples = same_numbers & (effort == effort[0]).all(axis=1)
        recruits, found = np.exp(of("born", x[0])), list[Population]()
        arrays = x, lives, gears, cells, selectivity, f, unfished, first, effort
        for i in range(len(x)):
            if i and same_numbers[i]:
                mean = found[0].mean
            else:
                rates = cells[i, NATURAL], selectivity[i], f[i]
                mean = through_the_years(*rates, recruits, self.steps)[0]
            found.append(point := Population(shares, mean, *(each[i] for each in arrays)))
            point.by_growth = found[0 if same_growth[i] else i].by_growth
            point.by_numbers = found[0 if same_samples[i] else i].by_numbers
        return found

    def weighed_as_caught(self, cells: Floats) -> Floats:
        """Stocks' cells, with each fish weighing 1 if the catch is in numbers."""
        if self.fishing.in_numbers:
            cells = cells.copy()
            cells[:, WEIGHT] = 1
        return cells

    def per_recruit(self, cells: Floats, selectivity: Floats, f: Floats) -> Floats:
        """`per_recruit`, with yield and biomass in the unit of the catch."""
        cells, f = self.weighed_as_caught(cells), np.ascontiguousarray(f)
        return per_recruit(cells, selectivity, selectivity, f, self.steps)

    def shares_at(self, population: Population) -> Floats:
        """The shares of F that would divide each year's catch among the gears as was recorded."""
        if self.fishing.catch is None:
            return population.shares
        landed = population.selectivity * self.in_catch_units(population.cells)
        return self.fishing.shares(population.mean @ landed.T)
