"""What a joint fit says: its estimates, their uncertainty, and the fitted samples."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import midpoints
from lhwidgets.core.checks import check_choice, check_level, check_number, check_whole
from lhwidgets.core.diagnostics import Diagnostic, by_severity
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET
from lhwidgets.status.adequacy import year_diagnostics
from lhwidgets.status.advice import Advice, advise
from lhwidgets.status.break_even import SprByM, spr_by_m
from lhwidgets.status.diagnostics import catch_diagnostics, joint_diagnostics, tag_diagnostics
from lhwidgets.status.draws import DRAWS
from lhwidgets.status.joint.kernels import LIFE, REACH, per_recruit
from lhwidgets.status.joint.likelihood import Counts, Model
from lhwidgets.status.joint.search import Optimum, find_optimum, fit_model
from lhwidgets.status.joint.shares import STEP
from lhwidgets.status.maturity import Maturity
from lhwidgets.status.verdict import Verdict, judge

PARAMS = ["spr", "f", "m", "linf", "k", "t0", "cv_linf", "sl50", "sl95", "fm"]
_YEARLY = ["spr", "f", "fm", "sl50", "sl95"]
_ALL = [*LIFE, "l50", "l95", "fm", "mk", "spr"]
_T0, _F = LIFE.index("t0"), LIFE.index("f")


@dataclass(frozen=True, repr=False, eq=False)
class StockFit(Result):
    """Growth, fishing and SPR from ages and lengths together, as returned by `fit_stock`.

    Attributes
    ----------
    year
        The year that `params` and the methods describe, or "all" for lengths with no years.
    unit : str
    simulated : bool
    weight_exponent : float
        The power of length that eggs and yield follow.
    """

    year: Hashable
    unit: str
    simulated: bool
    _model: Model
    _optimum: Optimum
    weight_exponent: float
    _maturity: Maturity
    _input_diagnostics: list[Diagnostic]

    @property
    def maturity(self) -> pd.Series:
        """`l50` and `l95`."""
        return self._maturity.params

    @cached_property
    def params(self) -> pd.Series:
        """`spr`, `f`, `m`, `linf`, `k`, `t0`, `cv_linf`, `sl50`, `sl95` and `fm`, which is F/M."""
        values = _moved(self._jacobian[0], np.zeros(len(_ALL)))
        return pd.Series(values[[_ALL.index(name) for name in PARAMS]], PARAMS)

    @property
    def males(self) -> pd.Series | None:
        """The males' `linf`, `k` and `t0`, if each sex has its own curve."""
        lives = self._model.parameters.lives(self._point[None, :-2])
        return pd.Series(lives[1, 0, :3], LIFE[:3]) if len(lives) > 1 else None

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """Each year's `spr`, `f`, `fm`, `sl50` and `sl95`, with `_lower` and `_upper`, and `n`."""
        ends, rows = {"estimate": "", "lower": "_lower", "upper": "_upper"}, {}
        for year, fish in self._model.samples.measured.items():
            table = self.in_year(year).intervals()
            cells = {name + ends[end]: table.at[name, end] for name in _YEARLY for end in ends}
            rows[year] = {**cells, "n": fish.sum()}
        return pd.DataFrame.from_dict(rows, "index").rename_axis("year")

    @cached_property
    def edges(self) -> Floats:
        """The edges of the length bins. The last bin also holds any longer fish."""
        inner = self._model.samples.edges[1:-1]
        width = inner[1] - inner[0]
        return np.r_[inner[0] - width, inner, inner[-1] + width]

    @cached_property
    def counts(self) -> pd.DataFrame:
        """The measured fish, by bin midpoint and year."""
        middles = pd.Index(midpoints(self.edges), name="length")
        return pd.DataFrame(self._model.samples.measured, middles).rename_axis(columns="year")

    @cached_property
    def expected(self) -> pd.DataFrame:
        """As `counts`, but as the fit predicts them."""
        shares = [term.shares[0] for term in self._counted("lengths")]
        counts = self.counts
        return pd.DataFrame(np.transpose(shares), counts.index, counts.columns) * counts.sum()

    @property
    def fish(self) -> pd.DataFrame:
        """The `age`, `length` and `sex` of the aged fish."""
        fish = self._model.samples.fish.copy()
        return mark(fish, unit=self.unit, simulated=self.simulated)

    @property
    def sample_sizes(self) -> pd.DataFrame:
        """For lengths and ages: the `fish`, their `dispersion` and the `effective` number."""
        fish = {k: sum(term.counts.sum() for term in self._counted(k)) for k in ("lengths", "ages")}
        table = pd.DataFrame({"fish": fish}).assign(dispersion=self._optimum.weighting.dispersion)
        return table.assign(effective=table["fish"] / table["dispersion"])

    @property
    def settings(self) -> dict[str, float | bool | None]:
        """`plus_group`, `ageing_cv`, `mortality_exponent`, `survey`, `whole_ages` and `tags`."""
        model, samples = self._model, self._model.samples
        return {
            "plus_group": samples.plus_group,
            "ageing_cv": samples.ageing_cv,
            "mortality_exponent": model.mortality_exponent,
            "survey": model.survey,
            "whole_ages": not (samples.fish["age"] % 1).any(),
            "tags": 0 if samples.tags is None else len(samples.tags),
        }

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings about the data and the fit. A serious one rules out a verdict."""
        own = joint_diagnostics(self._model, self._optimum, self.params)
        if (samples := self._model.samples).tags is not None:
            model = replace(self._model, samples=replace(samples, tags=None))
            untagged = replace(self, _model=model, _optimum=fit_model(model))
            own = tag_diagnostics(self.intervals(), untagged.intervals()) + own
        params, counts = pd.concat([self.params, self.maturity]), self.counts
        return by_severity(
            [
                *self._input_diagnostics,
                *year_diagnostics(counts.sum().to_dict(), self.year),
                *samples.diagnostics,
                *catch_diagnostics(params, counts[self.year], self.expected[self.year], own),
            ]
        )

    def in_year(self, year: Hashable) -> "StockFit":
        """The same fit, with `params` for another year."""
        check_choice("The year", year, self._model.samples.measured)
        return self if year == self.year else replace(self, year=year)

    def predict(self, age: ArrayLike) -> Floats:
        """The mean length at each true age, with no fishing. A whole age a averages a + ½."""
        return von_bertalanffy(age, *self.params[["linf", "k", "t0"]])

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, with `lower` and `upper` limits by Laplace's approximation.

        SPR is normal on its logit above the estimate, and on its logarithm below. Most others are
        lognormal.
        """
        centre, factors = self._linear
        margin = scipy.special.ndtri((1 + check_level(level)) / 2) * np.linalg.norm(factors, axis=0)
        limits = _moved(centre, np.outer([0, -1, 1], margin)).T
        table = pd.DataFrame(limits, _ALL, ["estimate", "lower", "upper"])
        return table.loc[PARAMS].rename_axis("parameter")

    def chance_below(self, spr: float = LIMIT) -> float:
        """The chance that SPR is below a reference point."""
        check_number("A reference SPR, a share such as 0.2,", spr, above=0, at_most=1)
        centre, factors = self._linear
        best, gap = self.params["spr"], scipy.special.logit(spr) - centre[-1]
        gap = gap if gap > 0 else np.log(spr / best) / (1 - best)  # as in `_moved`
        return float(scipy.special.ndtr(gap / (np.linalg.norm(factors[:, -1]) + 1e-12)))

    def verdict(self, limit: float = LIMIT, target: float = TARGET) -> Verdict:
        """Where the stock stands, if the M that was given came from outside these samples."""
        return judge(self.chance_below, limit, target, self.diagnostics)

    def draws(self, count: int = DRAWS, seed: int = 1) -> pd.DataFrame:
        """Joint draws of `params`, `l50`, `l95` and `mk`. Those of SPR are its even quantiles."""
        count = check_whole("The number of draws", count, at_least=2, at_most=1_000_000)
        rng, (centre, factors) = new_generator(seed, "joint fit"), self._linear
        normal = rng.standard_normal((count, len(factors)))
        along = factors[:, -1] / (np.linalg.norm(factors[:, -1]) + 1e-300)
        even = scipy.special.ndtri((rng.permutation(count) + 0.5) / count)
        normal += np.outer(even - normal @ along, along)
        table = pd.DataFrame(_moved(centre, normal @ factors), columns=_ALL)
        # On their own scales the two ends of an ogive cannot cross.
        ordered = self._stocks(self._point + normal @ self._root)
        table[_ALL[6:10]] = ordered[:, 6:10]
        return table

    def swings(self) -> pd.DataFrame:
        """As `SprUncertainty.swings`, with M for `mk`. The other estimates follow each input."""
        centre, factors = self._linear
        ways = pd.DataFrame(factors / (np.linalg.norm(factors, axis=0) + 1e-300), columns=_ALL)
        spr = factors[:, -1]
        by_m, by_maturity = spr @ ways["m"], spr @ ways["l50"]
        sample = np.sqrt(max(spr @ spr - by_m**2 - by_maturity**2, 0))
        rows = {"linf": spr @ ways["linf"], "mk": by_m, "maturity": by_maturity, "sample": sample}
        moves = np.outer(list(rows.values()), [-1.96, 1.96])[..., None] * np.eye(len(_ALL))[-1]
        ends = _moved(centre, moves)[..., -1]
        return pd.DataFrame(ends, list(rows), ["low", "high"])

    def by_m(self, include: ArrayLike = ()) -> SprByM:
        """SPR when the fit is repeated with M fixed, over a range that covers `include` too."""

        def refit(m: float, near: StockFit) -> tuple[StockFit, pd.Series]:
            model = replace(self._model, parameters=self._model.parameters.with_m(m))
            fit = replace(self, _model=model, _optimum=find_optimum(model, near._optimum))
            return fit, fit.intervals().loc["spr"] * (1 if fit._optimum.converged else np.nan)

        return spr_by_m(refit, self, self.params["m"], include)

    def advice(
        self,
        target: float = TARGET,
        discard_mortality: float = 0.0,
        draws: int = DRAWS,
        seed: int = 1,
    ) -> Advice:
        """The F and the minimum size that would each bring SPR to `target`."""
        best, exponent = pd.concat([self.params, self.maturity]), self._model.mortality_exponent
        rest = self.unit, self.simulated, self.weight_exponent
        return advise(
            best, self.draws(draws, seed), target, discard_mortality, exponent, REACH, *rest
        )

    def _counted(self, kind: str) -> list[Counts]:
        return [t for t in self._optimum.terms if isinstance(t, Counts) and t.kind == kind]

    @cached_property
    def _point(self) -> Floats:
        """The year's parameters, then the logs of L50 and of L95 − L50."""
        own, (l50, l95) = self._optimum.x[self._model.parameters.life[self.year]], self.maturity
        return np.append(own, np.log([l50, l95 - l50]))

    @cached_property
    def _root(self) -> Floats:
        """A matrix that gives standard normals the covariance of `_point`."""
        places = self._model.parameters.life[self.year]
        own = self._optimum.covariance[np.ix_(places, places)]
        covariance = scipy.linalg.block_diag(own, self._maturity.covariance)
        sizes, axes = np.linalg.eigh(covariance)
        return np.asarray((axes * np.sqrt(sizes.clip(0))).T * (covariance.diagonal() > 0))

    def _stocks(self, points: Floats) -> Floats:
        """The rows that `per_recruit` reads."""
        lives = self._model.parameters.lives(points[:, :-2])[0]
        return np.c_[lives, np.exp(points[:, -2:]).cumsum(axis=1), np.zeros(len(points))]

    @cached_property
    def _jacobian(self) -> tuple[Floats, Floats]:
        """The quantities on their link scales, and their Jacobian with respect to `_point`."""
        size = self._point.size
        stocks = self._stocks(self._point + STEP * np.eye(size + 1, size, -1))
        exponent = self._model.mortality_exponent
        spr = per_recruit(stocks, exponent, REACH, 0.0, self.weight_exponent)[:, 0]
        spr, (_, k, t0, _, m, f) = spr.clip(1e-300, 1 - 1e-12), stocks.T[:6]
        linked = np.c_[stocks[:, :10], f / m, m / k, spr / (1 - spr)]
        linked[:, _T0] = 1
        linked = np.log(linked)
        linked[:, _T0] = t0
        return linked[0], (linked[1:] - linked[0]) / STEP

    @property
    def _linear(self) -> tuple[Floats, Floats]:
        """The estimates on their link scales, and a square root of their covariance."""
        return self._jacobian[0], self._root @ self._jacobian[1]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        measured, aged = self.sample_sizes["fish"]
        when = "" if self.year == "all" else f"; params are for {self.year}"
        whose = "" if self.males is None else "; growth and SPR are the females'"
        fish = f"{aged:,.0f} {labelled('ages', self.simulated)} and {measured:,.0f} lengths"
        return f"One fit to {fish}{when}{whose}", self.intervals()


def _moved(linked: Floats, moves: Floats) -> Floats:
    """The quantities, once their `linked` values have moved this far, to first order.

    The likelihood is close to quadratic in F itself, and SPR falls exponentially with F. So toward
    heavier fishing, F moves linearly and SPR moves on its logarithm. On the link scales, a low F
    would have far too wide an interval.
    """
    values, spr = np.exp((linked + moves).clip(-700, 700)), scipy.special.expit(linked[-1])
    up, down = moves.clip(0), moves.clip(None, 0)
    values[..., _T0] = linked[_T0] + moves[..., _T0]
    values[..., _F] = np.exp(linked[_F] + down[..., _F]) * (1 + up[..., _F])
    risen = scipy.special.expit(linked[-1] + up[..., -1])
    values[..., -1] = risen * np.exp((1 - spr) * down[..., -1])
    return np.asarray(values)
