"""What one optimum says of the stock, with its uncertainty by Laplace's approximation."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.maturity.ogive import LOG_19
from lhwidgets.status.dynamics.cells import EGGS, LIFE
from lhwidgets.status.dynamics.recruitment import first_recruits
from lhwidgets.status.joint.derivatives import Derivatives
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD
from lhwidgets.status.joint.scores import STEP
from lhwidgets.status.joint.search import Optimum
from lhwidgets.status.joint.terms import Recruitment, Totals, Weighting
from lhwidgets.status.joint.weighting import year_classes

#: What is estimated in a year. SPR is linked by its logit, t0 by itself, and the rest by logs.
QUANTITIES = [
    *("spr", "f", "fm", "sl50", "sl95", "depletion", "recruitment", "biomass"),
    *(*LIFE, "mk", "l50", "l95"),
]
_ABUNDANCE = slice(QUANTITIES.index("depletion"), QUANTITIES.index("biomass") + 1)
_SHARES = [QUANTITIES.index("depletion"), QUANTITIES.index("recruitment")]
SPR, _F, _T0 = (QUANTITIES.index(name) for name in ("spr", "f", "t0"))


class _Abundance(Totals):
    """No term of the likelihood: the logs of each year's depletion, recruitment and biomass."""

    name = "abundance"

    @cached_property
    def years(self) -> Ints:
        return np.tile(np.arange(self.model.fishing.years.size), 2)

    def weights(self, stock: Population) -> tuple[Floats, Floats]:
        rows = np.array([stock.cells[EGGS], self.model.in_catch_units(stock.cells)])
        scales = np.diag([1 / stock.first[0], 1 / stock.unfished[2]])
        return rows, scales.repeat(self.years.size // 2, axis=0)

    def constants(self, stock: Population) -> Floats:
        return stock.first[:1] / stock.unfished[0]

    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        parameters, (eggs, biomass) = self.model.parameters, np.split(logs, 2, axis=1)
        steepness = parameters.steepness(x)[:, None]
        first = np.log(first_recruits(constants, steepness))
        # A year starts between its own mean and that of the year before.
        eggs, biomass = ((np.c_[each[:, :1], each[:, :-1]] + each) / 2 for each in (eggs, biomass))
        born = parameters.of("born", x)[:, -eggs.shape[1] :] + first
        scale = parameters.of("scale", x).sum(axis=1, keepdims=True)
        return np.hstack([eggs + first + np.log(constants), born, biomass + scale])


@dataclass(frozen=True, eq=False)
class Estimates:
    """Each of the `QUANTITIES` in each year, to first order in the parameters."""

    optimum: Optimum

    @property
    def model(self) -> Model:
        """The model that was fitted."""
        return self.optimum.posterior.model

    @cached_property
    def derivatives(self) -> Derivatives:
        """By all that is uncertain, and by L∞ and K even where they are fixed."""
        parameters = self.model.parameters
        wanted = parameters.free | (parameters.held.diagonal() > 0)
        wanted[[parameters.places["linf"], parameters.places["k"]]] = True
        return Derivatives(self.model, self.optimum.stock.x, self.optimum.weighting, wanted)

    @cached_property
    def scoring(self) -> tuple[Floats, Floats]:
        """The gradient of the log posterior, and the information."""
        posterior = self.optimum.posterior
        return posterior.total(self.derivatives, posterior.scores(self.derivatives))

    @cached_property
    def root(self) -> Floats:
        """A matrix that gives standard normals the covariance of the parameters.

        A parameter that is held keeps its whole variance, and the others covary with it as their
        optimum would. So does an M at its bound, unless catches inform it. Without them only the
        shape of the lengths could narrow it, and a slight fault in the model would do that too.
        """
        parameters, places = self.model.parameters, self.derivatives.places
        information, held = self.scoring[1], parameters.held[np.ix_(places, places)]
        free, m = parameters.free[places], places == parameters.places["m"]
        at_bound = self.optimum.stock.x[places[m]] > parameters.start[places[m]] - 1e-9
        if at_bound.any() and self.model.fishing.catch is None:
            free[m], held[m, m] = False, self.model.inputs.m_error**2
        own, root = information[np.ix_(free, free)], np.zeros((places.size, places.size))
        try:
            inverse = np.linalg.inv(np.linalg.cholesky(own))
        except np.linalg.LinAlgError:  # the fit's diagnostics then say that it did not settle
            return root + np.nan
        root[np.ix_(free, free)] = inverse
        sizes, axes = np.linalg.eigh(held[np.ix_(~free, ~free)])
        along = np.eye(places.size)[~free]
        along[:, free] = -information[np.ix_(~free, free)] @ inverse.T @ inverse
        root[~free] = (axes * np.sqrt(sizes.clip(0))).T @ along
        return root

    @cached_property
    def recruitment_jacobian(self) -> Floats:
        """Of the residuals of recruitment, by the year classes."""
        jacobian = self.derivatives.outputs(Recruitment(self.model))[1]
        return jacobian[-jacobian.shape[1] :]

    @cached_property
    def year_classes(self) -> tuple[Floats, Floats]:
        """Each log deviation of recruitment, and the share of its variance that is explained."""
        return year_classes(self.optimum.posterior, self.derivatives, self.scoring[1])

    def linked(self, years: Ints) -> Floats:
        """The `QUANTITIES` in some of the model's years, without their uncertainty."""
        stock, weighting = self.optimum.stock, self.optimum.weighting
        abundance = _Abundance(self.model).at(stock, weighting).reshape(1, 3, -1)
        return np.asarray(self._linked([stock], abundance, years)[0])

    def jacobian(self, years: Ints) -> tuple[Floats, Floats]:
        """As `linked`, with its derivatives by each of the parameters."""
        derivatives, (abundance, by_all) = self.derivatives, self._abundance
        stocks, count = derivatives.stocks, derivatives.differenced
        # No year's F bears on another's SPR, so one step in all of them gives each derivative.
        shifted = stocks[0].x.copy()
        shifted[self.model.parameters.groups["f"][1:]] += STEP
        f = self.model.f(shifted[None], stocks[0].shares)[0]
        linked = self._linked([*stocks, replace(stocks[0], f=f)], abundance, years)
        slopes = (linked[1:] - linked[0]) / STEP
        jacobian = np.zeros((derivatives.places.size, *linked.shape[1:]))
        jacobian[:count] = slopes[:-1]
        later = np.flatnonzero(years)
        jacobian[count + years[later] - 1, later] = slopes[-1, later]
        jacobian[..., _ABUNDANCE] = by_all[..., years].swapaxes(1, 2)
        return linked[0], jacobian

    def factors(self, years: Ints) -> tuple[Floats, Floats]:
        """As `linked`, with a square root of its covariance along the first axis."""
        linked, jacobian = self.jacobian(years)
        return linked, np.tensordot(self.root, jacobian, 1)

    def points(self, normal: Floats) -> Floats:
        """The parameters, for rows of standard normals."""
        x = np.tile(self.optimum.stock.x, (len(normal), 1))
        # An unseen year class is fitted at its mean size, which its draws must keep as their mean.
        x[:, self.model.parameters.groups["born"]] -= (
            YEAR_CLASS_SD**2 * (1 - self.year_classes[1]) / 2
        )
        x[:, self.derivatives.places] += normal @ self.root
        return x

    def ogives(self, x: Floats, years: Ints) -> Floats:
        """By row of `x` and by year, the main fleet's SL50 and SL95, and then L50 and L95."""
        model, found = self.model, np.empty((len(x), years.size, 4))
        main = model.gears.of(model.gears.main, model.fishing.years[years])
        found[..., :2] = model.parameters.gears(x, model.domed)[:, main, :2] * [1, LOG_19]
        found[..., 2:] = np.exp(model.parameters.of("maturity", x))[:, None]
        found[..., 1::2] += found[..., ::2]
        return found

    def first_recruits(self, x: Floats) -> Floats:
        """By row of `x`, the recruits before the first year, as a share of the unfished stock's.

        This is to first order, as the year classes that are relative to it are drawn.
        """
        values, jacobian = self._abundance
        moves = (x - self.optimum.stock.x)[:, self.derivatives.places]
        return np.asarray(np.exp(values[0, 1, -1] + moves @ jacobian[:, 1, -1] - x[:, -1]))

    @cached_property
    def _abundance(self) -> tuple[Floats, Floats]:
        values, jacobian = self.derivatives.outputs(_Abundance(self.model))
        return values.reshape(1, 3, -1), jacobian.reshape(len(jacobian), 3, -1)

    def _linked(self, stocks: list[Population], abundance: Floats, years: Ints) -> Floats:
        model = self.model
        x, lives, cells, selectivity, f, unfished = (
            np.array([getattr(stock, name) for stock in stocks])
            for name in ("x", "lives", "cells", "selectivity", "f", "unfished")
        )
        eggs = model.per_recruit(cells, selectivity, f[:, years])[..., 0]
        spr, f = (eggs / unfished[:, :1]).clip(1e-300, 1 - 1e-12), f[:, years].sum(axis=2)
        linf, k, t0, cv, m = lives[:, 0].T[..., None]
        sl50, sl95, l50, l95 = self.ogives(x, years).transpose(2, 0, 1)
        linked = np.empty((*spr.shape, len(QUANTITIES)))
        values = spr / (1 - spr), f, f / m, sl50, sl95, 1, 1, 1, linf, k, 1, cv, m, m / k, l50, l95
        for place, value in enumerate(values):
            linked[..., place] = np.log(value)
        linked[..., _T0], linked[..., _ABUNDANCE] = t0, abundance[..., years].swapaxes(1, 2)
        return linked


def moved(linked: Floats, moves: Floats | float = 0.0) -> Floats:
    """The `QUANTITIES`, once their `linked` values have moved this far, to first order.

    The likelihood is close to quadratic in F itself, and SPR falls exponentially with F. So toward
    heavier fishing, F moves linearly and SPR moves on its logarithm. On the link scales, a low F
    would have far too wide an interval. So would a low depletion or recruitment, which move up on
    their square roots.
    """
    linked, moves = np.broadcast_arrays(linked, moves)
    values, spr = np.exp((linked + moves).clip(-700, 700)), scipy.special.expit(linked[..., SPR])
    up, down = moves.clip(0), moves.clip(None, 0)
    values[..., _T0] = linked[..., _T0] + moves[..., _T0]
    values[..., _F] = np.exp(linked[..., _F] + down[..., _F]) * (1 + up[..., _F])
    values[..., _SHARES] = np.exp(linked + down)[..., _SHARES] * (1 + up[..., _SHARES] / 2) ** 2
    risen = scipy.special.expit(linked[..., SPR] + up[..., SPR])
    values[..., SPR] = risen * np.exp((1 - spr) * down[..., SPR])
    return np.asarray(values)


def chance_below(name: str, point: float, linked: Floats, sd: Floats) -> float:
    """The chance that SPR or depletion is below a point, from a year's `linked` values and SDs."""
    place = QUANTITIES.index(name)
    best = moved(linked)[place]
    gap = np.log(point / best)
    if place == SPR:  # as in `moved`
        gap = scipy.special.logit(point) - linked[SPR] if gap > 0 else gap / (1 - best)
    elif gap > 0:
        gap = 2 * np.expm1(gap / 2)
    return float(scipy.special.ndtr(gap / (sd[place] + 1e-12)))
