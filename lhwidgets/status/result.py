"""What a fit to a stock says: its estimates, their uncertainty, and what follows from them."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.checks import check_choice, check_number, check_whole
from lhwidgets.core.diagnostics import Diagnostic, by_severity, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import reach
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import about, mark
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET
from lhwidgets.status import fitted_data, reviews
from lhwidgets.status.advice import Advice, dying, outcomes, target_f
from lhwidgets.status.break_even import SprByM, spr_by_m
from lhwidgets.status.cases import Cases
from lhwidgets.status.choices import AdviceChoices, ReferencePoints
from lhwidgets.status.diagnostics import joint_diagnostics
from lhwidgets.status.draws import DRAWS
from lhwidgets.status.dynamics.cells import LIFE
from lhwidgets.status.futures import Draws
from lhwidgets.status.joint.estimates import QUANTITIES, SPR, Estimates, chance_below, moved
from lhwidgets.status.joint.model import Model
from lhwidgets.status.past import ALL
from lhwidgets.status.projection import (
    Projection,
    Rule,
    policies_of,
    run_blocks,
    shortfall,
    spr_along,
)
from lhwidgets.status.reviews import Refits
from lhwidgets.status.verdict import Verdict, judge

PARAMS = ["spr", "f", "m", "linf", "k", "t0", "cv_linf", "sl50", "sl95", "fm"]
_YEARLY = ["spr", "f", "depletion", "recruitment", "biomass", "fm", "sl50", "sl95"]
_BLOCK = 64  # the draws whose cells fit in a processor's cache


@dataclass(frozen=True, repr=False, eq=False)
class StockFit(Result):
    """A stock's growth, fishing, SPR and depletion through the years, as returned by `fit_stock`.

    The estimates are the headline's, which takes an unknown past as steady and an unknown M as
    constant. The intervals, the draws and the verdicts allow for all the `cases`.

    Attributes
    ----------
    year
        The year that `params` and the methods describe, or "all" for lengths with no years.
    unit : str
    simulated : bool
    """

    year: Hashable
    unit: str
    simulated: bool
    _cases: Cases
    _input_diagnostics: list[Diagnostic]
    _kept: dict[str, Any] = field(default_factory=dict)  # shared by the fit in all its years

    @property
    def maturity(self) -> pd.Series:
        """`l50` and `l95`."""
        return self._model.inputs.maturity.params

    @property
    def weight_exponent(self) -> float:
        """The power of length that weight follows."""
        return self._model.inputs.weight_exponent

    @property
    def catch_unit(self) -> str | None:
        """The unit of the catches, which is "" if it was not stated, or None with no catches."""
        known = self._model.fishing.catch is not None
        return about(self._model.inputs.past.table).catch_unit if known else None

    @cached_property
    def params(self) -> pd.Series:
        """`spr`, `f`, `m`, `linf`, `k`, `t0`, `cv_linf`, `sl50`, `sl95` and `fm`, which is F/M.

        Where the past was stated, it has `depletion` too.
        """
        values = moved(self._best.linked(self._place(self._best)))[0]
        return pd.Series(values, QUANTITIES)[
            PARAMS + ["depletion"] * self._model.inputs.past.stated
        ]

    @property
    def males(self) -> pd.Series | None:
        """The males' `linf`, `k` and `t0`, if each sex has its own curve."""
        lives = self._best.optimum.stock.lives
        return pd.Series(lives[1, :3], LIFE[:3]) if len(lives) > 1 else None

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """Each year of the history, with `_lower` and `_upper` for each estimate.

        `depletion` is the eggs as the year starts, and `recruitment` its year class, each as a
        share of the unfished stock's. With catches there is the total `biomass` in their unit or,
        if they are numbers of fish, `abundance`. It has `spr`, `f`, `fm`, the main fleet's `sl50`
        and `sl95`, and `n`, the fish that were measured.
        """
        fishing, measured = self._model.fishing, self._model.inputs.samples.measured
        years, columns = self._years, dict[str, Floats]()
        ends = self._envelope(
            [fit.factors(years - fit.model.fishing.years[0]) for fit in self._cases.fits], 0.95
        )
        for name in _YEARLY:
            if name != "biomass" or fishing.catch is not None:
                shown = "abundance" if name == "biomass" and fishing.in_numbers else name
                names = shown, f"{shown}_lower", f"{shown}_upper"
                columns |= dict(zip(names, ends[..., QUANTITIES.index(name)], strict=True))
        columns["n"] = (measured.year == years[:, None]) @ measured.counts.sum(axis=1)
        return pd.DataFrame(columns, self._labels).rename_axis("year")

    @cached_property
    def cases(self) -> pd.DataFrame:
        """`spr` with its `lower` and `upper` limits, and `depletion`, in each plausible case."""
        ends = np.array([self._envelope([each], 0.95) for each in self._linear])
        table = pd.DataFrame(ends[..., SPR], self._cases.labels, ["spr", "lower", "upper"])
        return table.assign(depletion=ends[:, 0, QUANTITIES.index("depletion")]).rename_axis("case")

    @cached_property
    def length_fits(self) -> pd.DataFrame:
        """By `fleet`, `year` and `length`: the fish `observed` and `expected`, and the `residual`.

        That is Pearson's, at the sample's effective size.
        """
        return fitted_data.length_fits(self._best.optimum)

    @cached_property
    def history_fits(self) -> pd.DataFrame:
        """By `series` and `year`: the catch, effort or index `observed` and `expected`.

        `sd` is that of its logarithm, and the `residual` is in SDs.
        """
        return fitted_data.history_fits(self._best.optimum)

    @property
    def edges(self) -> Floats:
        """The edges of the length bins. The first and the last also hold any fish beyond them."""
        return fitted_data.closed_edges(self._model.inputs.samples.measured.edges)

    @cached_property
    def counts(self) -> pd.DataFrame:
        """The main fleet's measured fish, by bin midpoint and year."""
        return fitted_data.main_fleet(self._best.optimum, expected=False)

    @cached_property
    def expected(self) -> pd.DataFrame:
        """As `counts`, but as the fit predicts them."""
        return fitted_data.main_fleet(self._best.optimum, expected=True)

    @property
    def fish(self) -> pd.DataFrame:
        """The `age`, `length` and `sex` of the aged fish."""
        return mark(
            self._model.inputs.samples.fish.copy(), unit=self.unit, simulated=self.simulated
        )

    @property
    def sample_sizes(self) -> pd.DataFrame:
        """For lengths and ages: the `fish`, their `dispersion` and the `effective` number."""
        return fitted_data.sample_sizes(self._best.optimum)

    @property
    def settings(self) -> dict[str, Any]:
        """What the fit took the data to be, such as its `plus_group`, `past` and `main_fleet`."""
        inputs, samples, fishing = (
            self._model.inputs,
            self._model.inputs.samples,
            self._model.fishing,
        )
        recorded = {
            "catches": fishing.catch is not None,
            "effort": fishing.efforts or fishing.others,
        }
        return {
            "plus_group": samples.plus_group,
            "ageing_cv": samples.ageing_cv,
            "mortality_exponent": inputs.mortality_exponent,
            "survey": inputs.survey,
            "whole_ages": not (samples.fish["age"] % 1).any(),
            "tags": 0 if samples.tags is None else len(samples.tags),
            "past": " and ".join(name for name, has in recorded.items() if has)
            or inputs.past.words,
            "indices": [series.fleet for series in fishing.indices],
            "main_fleet": self._model.gears.main,
            "domed": sorted(self._model.gears.domed),
            "sex_change": inputs.sex_change and inputs.sex_change.kind,
            "fecundity_exponent": inputs.fecundity_exponent,
            "steepness": inputs.steepness,
        }

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings about the data and the fit. A serious one rules out a verdict."""
        params = pd.concat([self.params, self.maturity])
        own = joint_diagnostics(self._cases, self._number, params, self.counts, self.expected)
        return by_severity([*self._input_diagnostics, *own])

    def in_year(self, year: Hashable) -> "StockFit":
        """The same fit, with `params` for another year."""
        check_choice("The year", year, self._labels.tolist())
        if year == self.year:
            return self
        cases = self._cases.in_year(int(self._years[self._labels.tolist().index(year)]))
        return replace(self, year=year, _cases=cases)

    def predict(self, age: ArrayLike) -> Floats:
        """The mean length at each true age, with no fishing. A whole age a averages a + ½."""
        return von_bertalanffy(age, *self.params[["linf", "k", "t0"]])

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, with `lower` and `upper` limits that span those of all the `cases`.

        They are by Laplace's approximation. SPR is normal on its logit above the estimate, and on
        its logarithm below. Most others are lognormal.
        """
        ends = self._envelope(self._linear, level).T
        table = pd.DataFrame(ends, QUANTITIES, ["estimate", "lower", "upper"])
        return table.loc[self.params.index].rename_axis("parameter")

    def chance_below(self, spr: float = LIMIT) -> float:
        """The chance that SPR is below a reference point, on average over the `cases`."""
        check_number("A reference SPR, a share such as 0.2,", spr, above=0, at_most=1)
        return float(self.chances_below(spr).mean())

    def chances_below(self, point: float, quantity: str = "spr") -> Floats:
        """In each of the `cases`, the chance that "spr" or "depletion" is below a point."""
        check_choice("The quantity", quantity, ("spr", "depletion"))
        each = ((linked, np.linalg.norm(factors, axis=0)) for linked, factors in self._linear)
        return np.array([chance_below(quantity, point, *own) for own in each])

    def verdict(
        self,
        limit: float = LIMIT,
        target: float = TARGET,
        diagnostics: Iterable[Diagnostic] | None = None,
    ) -> Verdict:
        """Whether fishing is too heavy, if the M that was given came from outside these samples.

        Any `diagnostics` take the place of the fit's own.
        """
        found = self.diagnostics if diagnostics is None else diagnostics
        return judge(self.chances_below, limit, target, found, self.swings, self._cases.unless)

    def depletion_verdict(
        self,
        limit: float = LIMIT,
        target: float = TARGET,
        diagnostics: Iterable[Diagnostic] | None = None,
    ) -> Verdict:
        """Whether the stock is too small, by its depletion. That needs its past to be stated."""
        if not self._model.inputs.past.stated:
            text = "Its size depends on its past, which was not stated."
            return Verdict(
                "undetermined", [warning("past_unknown", text, "history")], False, "depletion"
            )
        found = self.diagnostics if diagnostics is None else diagnostics
        chances = partial(self.chances_below, quantity="depletion")
        return judge(chances, limit, target, found, None, self._cases.unless, "depletion")

    def draws(self, count: int = DRAWS, seed: int = 1) -> pd.DataFrame:
        """Joint draws of `params`, `l50`, `l95` and `mk`, in equal numbers from the `cases`.

        Within a case, those of SPR are its even quantiles.
        """
        tables = []
        for fit, (linked, factors), normal in zip(
            self._cases.fits, self._linear, self._normals(count, seed), strict=True
        ):
            table = pd.DataFrame(moved(linked, normal @ factors), columns=QUANTITIES)
            # On their own scales the two ends of an ogive cannot cross.
            table[["sl50", "sl95", "l50", "l95"]] = fit.ogives(
                fit.points(normal), self._place(fit)
            )[:, 0]
            tables.append(table[[*self.params.index, "l50", "l95", "mk"]])
        return pd.concat(tables, ignore_index=True)

    def swings(self) -> pd.DataFrame:
        """As `SprUncertainty.swings`, with M for `mk`. The other estimates follow each input."""
        linked, factors = self._linear[0]
        ways = pd.DataFrame(
            factors / (np.linalg.norm(factors, axis=0) + 1e-300), columns=QUANTITIES
        )
        spr = factors[:, SPR]
        by_m, by_maturity = spr @ ways["m"], spr @ ways["l50"]
        sample = np.sqrt(max(spr @ spr - by_m**2 - by_maturity**2, 0))
        rows = {"linf": spr @ ways["linf"], "mk": by_m, "maturity": by_maturity, "sample": sample}
        ends = moved(linked, np.outer(list(rows.values()), [-1.96, 1.96])[..., None])[..., SPR]
        return pd.DataFrame(ends, list(rows), ["low", "high"])

    def by_m(self, include: ArrayLike = ()) -> SprByM:
        """The headline's SPR with M fixed, over a range that covers `include` too."""

        def refit(m: float, near: Estimates) -> tuple[Estimates, Floats]:
            fit = reviews.fixing(near, "m", math.log(m))
            if not fit.optimum.converged:
                return near, np.full(3, np.nan)
            return fit, self._envelope([fit.factors(self._place(fit))], 0.95)[:, 0, SPR]

        return spr_by_m(refit, self._best, self.params["m"], include, self.simulated)

    def advice(
        self,
        target: float = TARGET,
        discard_mortality: float | None = None,
        draws: int = DRAWS,
        seed: int = 1,
        *,
        risk: float = AdviceChoices.risk,
        depletion_limit: float = LIMIT,
        depletion_target: float = TARGET,
    ) -> Advice:
        """The F and the minimum size that would each bring SPR to `target`, and MSY.

        With a stated past it has the years to rebuild. With catches it has a decision table, and
        the catch whose chance of fishing past the target is the `risk`. Until a
        `discard_mortality` is stated, the size holds for any up to 0.3.
        """
        choices = AdviceChoices(discard_mortality=discard_mortality, risk=risk)
        if not self._model.fishing.fished[self._place(self._best)[0]]:
            raise InputError(
                f"There was no fishing in {self.year}, so there is no F to change. Choose a year "
                "with fishing (`year`)."
            )
        target = check_number("The target SPR", target, above=0, at_most=1)
        depletion = {"depletion_limit": depletion_limit, "depletion_target": depletion_target}
        points = ReferencePoints(limit=target, target=target, **depletion)
        best = [
            Draws(fit, fit.optimum.stock.x[None], self._place(fit)[0]) for fit in self._cases.fits
        ]
        sprs, now = (
            self.draws(draws, seed)["spr"].to_numpy(),
            self._blocks(draws, seed, self._number),
        )
        table, drawn = outcomes(best, now, sprs, target, dying(discard_mortality))
        futures = (
            self._blocks(draws, seed, self._years[-1]) if self._model.inputs.past.stated else None
        )
        today, about_it = (
            pd.concat([self.params, self.maturity]),
            (self.unit, self.catch_unit, self.simulated),
        )
        return Advice(table, drawn, today, points, choices, *about_it, best[0], futures, seed)

    def project(
        self,
        years: int = 10,
        *,
        catch: ArrayLike | None = None,
        f: ArrayLike | None = None,
        rule: Rule | str | None = None,
        minimum_size: float = 0.0,
        discard_mortality: float | None = None,
        draws: int = 1000,
        seed: int = 1,
    ) -> Projection:
        """Run the stock on from the last year of its history, with new year classes.

        Parameters
        ----------
        years : int, default 10
        catch, f : float or sequence of float, optional
            The catch or the F of every year, or of each. By default the last year's F goes on.
        rule : callable or "40-10", optional
            A function from an array of depletions to an F for each. "40-10" takes the F for an SPR
            of 0.4, and scales it down to nothing between a depletion of 0.4 and one of 0.1.
        minimum_size : float, default 0
            Shorter fish are put back.
        discard_mortality : float, optional
            The share of those that die. By default it is 0.3, the most that is plausible.
        draws, seed : int, default 1000 and 1
            The same seed gives every policy the same stocks and the same year classes.

        Returns
        -------
        Projection
            `by_year` has the median and the 95 % range of SPR, F, depletion and the catch.
        """
        years = check_whole("The number of years", years, at_most=500)
        size = check_number(
            "The minimum size", minimum_size, at_least=0, at_most=2 * self.params["linf"]
        )
        gear = size, dying(AdviceChoices(discard_mortality=discard_mortality).discard_mortality)
        blocks, best = self._blocks(draws, seed, self._years[-1]), self._best
        stock = Draws(best, best.optimum.stock.x[None], -1)
        policies, words = policies_of(
            blocks, years, catch, f, rule, lambda: target_f(stock, TARGET)[0]
        )
        found = run_blocks(blocks, policies, years, seed, *gear)
        later = pd.RangeIndex(1, years + 1, name="year")
        later += 0 if self._model.inputs.samples.labels else self._years[-1]
        depletion, caught, rates = (pd.DataFrame(each, columns=later) for each in found)
        words += f", with a minimum size of {size:g}" * (size > 0)
        faults = [each for each in self.diagnostics if each.severity == "serious"]
        about_it = words, self.catch_unit, self.simulated, [*faults, *shortfall(found[1], catch)]
        sprs, own = (
            partial(spr_along, blocks, found[2], *gear),
            sum(len(b.x) for b in blocks if b.estimates is best),
        )
        return Projection(depletion, caught, rates, self.by_year, *about_it, sprs, own)

    def other_selectivity(self) -> pd.Series:
        """`spr` and `depletion` with no dome if one was stated, and else with every fleet domed."""
        return reviews.row_of(self._dome[1], self._number).rename(self._dome[0])

    def sensitivities(self) -> Refits:
        """SPR and depletion in each of the `cases`, and with one more assumption changed."""
        return reviews.sensitivities(self._cases, self._dome, self._number, self.simulated)

    def retrospective(self, peels: int = 5) -> Refits:
        """The fit without each of the last `peels` years of lengths, and all that came after."""
        return reviews.retrospective(
            self._best, check_whole("The number of peels", peels), self.simulated
        )

    def jitter(self, starts: int = 6, seed: int = 1) -> Refits:
        """The fit from scattered starts. A negative `nll` marks a better optimum."""
        starts = check_whole("The number of starts", starts, at_most=1000)
        return reviews.jitters(self._best, starts, check_seed(seed), self._number, self.simulated)

    def profile(self, parameter: str = "m") -> Refits:
        """The fit at fixed values of "m" or "steepness", with the likelihood by term."""
        check_choice("The parameter of a profile", parameter, ("m", "steepness"))
        return reviews.profile(self._best, parameter, self._number, self.simulated)

    @property
    def _best(self) -> Estimates:
        return self._cases.headline

    @property
    def _model(self) -> Model:
        return self._best.model

    @property
    def _dome(self) -> tuple[str, Estimates]:
        if "dome" not in self._kept:
            self._kept["dome"] = reviews.other_selectivity(self._best)
        found: tuple[str, Estimates] = self._kept["dome"]
        return found

    @property
    def _years(self) -> Ints:
        """The years that are shown: all but any that stands for the time before the history."""
        years, (table, *_) = self._model.fishing.years, self._model.inputs.past
        first = (
            years[0]
            if table is None
            else min(table["year"].min(), self._model.inputs.samples.years[0])
        )
        return np.asarray(years[years >= first])

    @cached_property
    def _labels(self) -> pd.Index:
        return self._model.inputs.samples.labelled(self._years)

    @cached_property
    def _number(self) -> int:
        return int(self._years[self._labels.tolist().index(self.year)])

    def _place(self, fit: Estimates) -> Ints:
        return np.array([self._number - fit.model.fishing.years[0]])

    @cached_property
    def _linear(self) -> list[tuple[Floats, Floats]]:
        """For each case, the year's linked quantities, and a root of their covariance."""
        found = [fit.factors(self._place(fit)) for fit in self._cases.fits]
        return [(linked[0], factors[:, 0]) for linked, factors in found]

    @staticmethod
    def _envelope(linear: list[tuple[Floats, Floats]], level: float) -> Floats:
        """The first one's estimates, and the least and the greatest limits of them all."""
        margins = [reach(level) * np.linalg.norm(factors, axis=0) for _, factors in linear]
        ends = np.array(
            [
                moved(linked, np.array([-m, m]))
                for (linked, _), m in zip(linear, margins, strict=True)
            ]
        )
        return np.array([moved(linear[0][0]), ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)])

    def _normals(self, count: int, seed: int) -> list[Floats]:
        """For each case, rows of standard normals that put SPR at its even quantiles."""
        count = check_whole("The number of draws", count, at_least=2, at_most=100_000)
        rng, found = new_generator(seed, "joint fit"), []
        for (_, factors), rows in zip(
            self._linear, np.array_split(np.arange(count), len(self._linear)), strict=True
        ):
            normal = rng.standard_normal((rows.size, len(factors)))
            along = factors[:, SPR] / (np.linalg.norm(factors[:, SPR]) + 1e-300)
            even = scipy.special.ndtri((rng.permutation(rows.size) + 0.5) / rows.size)
            found.append(normal + np.outer(even - normal @ along, along))
        return found

    def _blocks(self, count: int, seed: int, year: int) -> list[Draws]:
        """The stocks of `draws`, a block at a time. The last that were asked for are kept."""
        key, kept = (count, seed, year, self.year), self._kept.get("blocks", (None, []))
        if kept[0] != key:
            blocks = [
                Draws(
                    fit,
                    fit.points(normal[first : first + _BLOCK]),
                    year - fit.model.fishing.years[0],
                )
                for fit, normal in zip(self._cases.fits, self._normals(count, seed), strict=True)
                for first in range(0, len(normal), _BLOCK)
            ]
            self._kept["blocks"] = kept = key, blocks
        return list(kept[1])

    def _describe(self) -> tuple[str, pd.DataFrame]:
        measured, aged = self.sample_sizes.loc[["lengths", "ages"], "fish"]
        when = "" if self.year == ALL else f"; params are for {self.year}"
        whose = "" if self.males is None else "; growth and SPR are the females'"
        fish = (
            f"{measured:,.0f} {labelled('lengths', self.simulated)}"
            + f" and {aged:,.0f} ages" * bool(aged)
        )
        return (
            f"One fit to {fish}; the past is {self.settings['past']}{when}{whose}",
            self.intervals(),
        )
