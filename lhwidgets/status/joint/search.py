"""Find the most probable parameters by damped Fisher scoring, and the weight of each sample."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.progress import report
from lhwidgets.status.joint.derivatives import Derivatives
from lhwidgets.status.joint.likelihood import Posterior
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.terms import Weighting
from lhwidgets.status.joint.weighting import first_weighting, reweighted

_MOST_STEPS, _MOST_TRIES, _LONGEST_STEP = 80, 10, 1.0
# Where sources conflict, reweighting without end would slide toward believing only one of them.
_MOST_REWEIGHTINGS = 3
#: The search ends when a step would gain less than this for each parameter, or for 50 of them.
_CONVERGED = 1e-4
_NEAR = 5e-3  # likewise, for the samples to be reweighted
_LIGHT = 0.7  # an F/M


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `stock` of a `posterior`, with the `weighting` that the search settled on."""

    posterior: Posterior
    stock: Population
    weighting: Weighting
    converged: bool

    @property
    def parts(self) -> dict[str, float]:
        """The negative log posterior, by term."""
        return self.posterior.parts(self.stock, self.weighting)

    @property
    def total(self) -> float:
        """The sum of those."""
        return sum(self.parts.values())


def best_optimum(posterior: Posterior) -> Optimum:
    """The optimum from the usual start or, if it is better, from that of a collapsed stock.

    Catches that fell may have come from a large stock that was fished less and less, or from a
    small one that was fished down. A search from the one seldom finds the other.
    """
    model, found = posterior.model, find_optimum(posterior)
    catch = model.fishing.amounts.sum(axis=1)
    light = found.stock.f[-3:].sum(axis=1).mean() < _LIGHT * found.stock.lives[0, 4]
    if model.fishing.catch is None or catch[-3:].mean() > catch.max() / 4:
        return found
    if found.converged and not light:
        return found
    other = find_optimum(posterior, found, collapsed_start(model, found.stock.x))
    if not other.converged or (found.converged and other.total > found.total - 1):
        return found
    return find_optimum(posterior, start=other.stock.x)


def collapsed_start(model: Model, x: Floats) -> Floats:
    """`x`, with heavy fishing since the peak of the catches, and a stock that fell with them."""
    parameters, x = model.parameters, x.copy()
    catch, m = model.fishing.amounts.sum(axis=1), np.exp(x[parameters.places["m"]])
    logs = np.log(scipy.ndimage.uniform_filter1d(catch, 5, mode="nearest").clip(1e-9 * catch.max()))
    fallen, later = logs - logs.max(), np.arange(logs.size) > logs.argmax()
    x[parameters.groups["f"]] = np.log(3 * m) + fallen.clip(-8) * ~later
    born = np.arange(-parameters.groups["born"].size, 0) + logs.size + 1 / m
    x[parameters.groups["born"]] = np.interp(born, np.arange(logs.size), fallen * later)
    x[parameters.places["scale"]] = logs.max() - np.log(0.5 * m)
    return x


def find_optimum(
    posterior: Posterior, near: Optimum | None = None, start: Floats | None = None
) -> Optimum:
    """Search from the usual start or, keeping its weights, from the optimum of a `near` model.

    M is never above the centre of its prior. Total mortality is a real upper bound on M, so the
    data may lower it. Only the shape of the length distribution can raise it. A little measurement
    error mimics that shape, and would make the stock look healthy.
    """
    model, parameters = posterior.model, posterior.model.parameters
    x, weighting = parameters.start, first_weighting(posterior)
    if near is not None:
        x, weighting = _carried_over(posterior, near, weighting)
    reweightings = _MOST_REWEIGHTINGS if near is None else 0
    with np.errstate(all="ignore"):  # a trial step may go anywhere, and is then refused
        stock = model.populations((x if start is None else start)[None], weighting.shares)[0]
        for _ in range(_MOST_STEPS):
            report(0)
            weighting = weighting._replace(shares=model.shares_at(stock))
            derivatives = Derivatives(model, stock.x, weighting, parameters.free)
            stock, places = derivatives.stocks[0], derivatives.places
            scores = posterior.scores(derivatives)
            local = _Quadratic.of(posterior, derivatives, scores)
            if reweightings and local.gain < _NEAR * max(places.size, 50):
                own = [fisher for _, fisher in scores]
                weighting = reweighted(posterior, derivatives, own, local.information)
                derivatives.weighting, reweightings = weighting, reweightings - 1
                local = _Quadratic.of(posterior, derivatives, posterior.scores(derivatives))
            gain = local.gain
            if not gain >= _CONVERGED * max(places.size, 50):
                break
            if (better := _step(posterior, derivatives, local)) is None:
                break
            stock = better
    # Rounding, or a kink, can stop the last tiny step.
    return Optimum(posterior, stock, weighting, gain < 0.2)


def _carried_over(
    posterior: Posterior, near: Optimum, first: Weighting
) -> tuple[Floats, Weighting]:
    """The values and weights of another model, by name. A year that it lacks takes the nearest."""
    model, other = posterior.model, near.posterior.model
    parameters, x = model.parameters, model.parameters.start.copy()
    for name, place in parameters.places.items():
        if parameters.free[place] and name in other.parameters.places:
            x[place] = near.stock.x[other.parameters.places[name]]
    years, theirs = model.fishing.years, other.fishing.years
    path, their_path = (np.r_[0, each.fishing.drift.cumsum()] for each in (model, other))
    rest = other.parameters.of("f", near.stock.x) - their_path + their_path[-1]
    x[parameters.groups["f"]] = np.interp(years, theirs, rest) + path - path[-1]
    m = parameters.places["m"]
    x[m] = min(x[m], parameters.start[m])
    born = [
        np.arange(1 - each.parameters.groups["born"].size, 1) + each.fishing.years[-1]
        for each in (model, other)
    ]
    shift = np.interp(born[0], born[1], near.weighting.shift, left=0, right=0)
    saturation = first.saturation | near.weighting.saturation
    return x, Weighting(saturation, near.weighting.index_error, shift, first.shares)


@dataclass(frozen=True, eq=False)
class _Quadratic:
    """The log posterior near a point. M, if it is at `bounded`, has only so much `room` to rise."""

    gradient: Floats
    information: Floats
    bounded: Flags
    room: float
    scale: Floats  # what each parameter's step counts for, in a step's length

    @classmethod
    def of(
        cls, posterior: Posterior, derivatives: Derivatives, scores: list[tuple[Floats, Floats]]
    ) -> "_Quadratic":
        parameters = posterior.model.parameters
        m = parameters.places["m"]
        room = parameters.start[m] - derivatives.points[0, m]
        # Year classes move far, and together, where the stock is growing or dwindling.
        scale = np.where(derivatives.places >= parameters.groups["born"][0], 0.1, 1.0)
        return cls(*posterior.total(derivatives, scores), derivatives.places == m, room, scale)

    def step(self, damping: float) -> Floats:
        """The best step within the bound, or NaN if the information cannot be factored."""
        matrix = self.information.copy()
        matrix.flat[:: len(matrix) + 1] += damping * self.scale**2
        sides = np.c_[self.gradient, self.bounded]
        # Not scipy's solvers: its BLAS has threads of its own, which would fight with numpy's.
        try:
            step, along = np.linalg.solve(matrix, sides).T
        except np.linalg.LinAlgError:
            return np.full(len(matrix), np.nan)
        beyond = step @ self.bounded - self.room
        return np.asarray(step - along * beyond / (along @ self.bounded) if beyond > 0 else step)

    def length(self, step: Floats) -> float:
        """How long a step is."""
        return float(np.abs(step * self.scale).max())

    @cached_property
    def newton(self) -> Floats:
        """The step with no damping."""
        return self.step(0.0)

    @property
    def gain(self) -> float:
        """What that step is expected to gain."""
        return float((self.gradient - self.information @ self.newton / 2) @ self.newton)


def _step(posterior: Posterior, derivatives: Derivatives, local: _Quadratic) -> Population | None:
    """A stock that gains a fair part of what its step should, if there is one.

    Catches and recruitment tie the years together in narrow valleys that bend. So a step that
    falls short is first corrected to second order, and only then shortened.
    """
    model, stock, weighting = posterior.model, derivatives.stocks[0], derivatives.weighting
    here, m = sum(posterior.parts(stock, weighting).values()), model.parameters.places["m"]

    def tried(step: Floats) -> tuple[float, Population]:
        x = stock.x.copy()
        x[derivatives.places] += step
        x[m] = min(x[m], model.parameters.start[m])
        there = model.populations(x[None], weighting.shares)[0]
        return float(
            np.nan_to_num(here - sum(posterior.parts(there, weighting).values()), nan=-1e300)
        ), there

    step, reach, damping = local.newton, _LONGEST_STEP, 0.0
    for _ in range(_MOST_TRIES):
        while local.length(step) > 2 * reach:
            step = local.step(damping := max(4 * damping, 0.25))
        taken = step * min(1.0, reach / local.length(step))
        (gain, there), slope = tried(taken), local.gradient @ taken
        if gain < 0.4 * slope and len(stock.f) > 1:
            room = float(local.room - taken @ local.bounded)
            bent = replace(local, gradient=derivatives.bend(there), room=room).step(damping)
            gain, there = max((gain, there), tried(taken + bent), key=lambda each: each[0])
        if gain > 0.15 * slope:
            return there
        # The top of the parabola through what is known, unless that is far shorter.
        reach = local.length(taken) * max(float(slope / (2 * (slope - gain))), 0.2)
    return None
