"""Growth fits that correct for length-stratified sampling."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index, midpoints, usual_bin_width
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import Stream
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.units import shared_unit
from lhwidgets.growth import conditional, criteria
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.diagnostics import NO_STEADY_STATE
from lhwidgets.growth.estimator import Estimator
from lhwidgets.growth.profile import FITTED, SHRINKING, TOO_FEW_AGES

Correction = Literal["reweighted", "age_given_length"]
WholeAges = Literal["exact", "interval"]
WHOLE_AGES = get_args(WholeAges)

#: The arguments of `fit_growth` that only one correction uses.
APPLIES_TO = {"lengths": "reweighted", "bin_width": "reweighted", "whole_ages": "age_given_length"}
#: What each correction takes for granted.
ASSUMPTIONS = {
    "reweighted": (
        "Assumes that the measured fish stand for the catch. It undoes your choice of otoliths, "
        "but not the gear's choice of fish."
    ),
    "age_given_length": (
        "Assumes one rate of mortality at all ages and sizes, and year classes that vary at "
        "random. It undoes any selection by length, the gear's too, but it is the less precise, "
        "and the more so where year classes are uneven."
    ),
}
_DECIMAL_AGES = 300
_UNEVEN = 0.5  # an SD of log recruitment
_RULED_OUT = 3.0  # in log evidence


@dataclass(frozen=True, eq=False)
class Reweighted(Estimator):
    """Least squares in which a fish weighs (fish measured) / (fish aged) in its length bin."""

    bins: Ints
    measured: Floats  # by bin, and never fewer than were aged

    @classmethod
    def of(
        cls, plain: Estimator, data: pd.DataFrame, lengths: pd.DataFrame | None, width: float | None
    ) -> tuple["Reweighted", list[Diagnostic]]:
        """The estimator and its findings. Without `lengths`, `data` gives the length frequency."""
        if lengths is None and data["length"].count() == plain.age.size:
            raise InputError(
                "Reweighting needs the lengths of the fish that were measured but not aged. Add "
                "them as rows with no age, or give a file of lengths."
            )
        catch = check_lengths(data[["length"]].dropna() if lengths is None else lengths)
        shared_unit({"the aged fish": about(data).unit, "the catch": about(catch).unit})
        middle = np.average(catch["length"], weights=catch["count"])
        if not plain.length.min() <= middle <= plain.length.max():
            raise InputError(
                f"The aged fish run from {plain.length.min():g} to {plain.length.max():g}, and the "
                f"measured ones average {middle:.3g}. Give both in the same unit."
            )
        if width is None:
            width = about(catch).bin_width or usual_bin_width(plain.length.max())
        bins, catch_bins = bin_index(plain.length, width), bin_index(catch["length"], width)
        size = max(bins.max(), catch_bins.max()) + 1
        aged = np.bincount(bins, minlength=size)
        measured = np.bincount(catch_bins, catch["count"], size)
        found = [] if lengths is None else data_diagnostics(catch)
        if (unaged := np.flatnonzero((measured > 0) & (aged == 0))).size:
            text = (
                f"No fish was aged in the bins of width {width:g} from "
                f"{', '.join(f'{width * b:g}' for b in unaged)}, so "
                f"{100 * measured[unaged].sum() / measured.sum():.2g} % of the catch has no weight "
                "in the fit."
            )
            found.append(warning("unaged_bins", text))
        if np.maximum(aged - measured, 0).sum() > 0.2 * aged.sum():
            text = "Many bins have more fish aged than measured. Give counts of fish, not shares."
            found.append(warning("more_aged_than_measured", text))
        return cls(**vars(plain), bins=bins, measured=np.fmax(measured, aged, dtype=float)), found

    @cached_property
    def weight(self) -> Floats:
        """Each fish's weight. They average 1."""
        weight = self.measured[self.bins] / np.bincount(self.bins)[self.bins]
        return np.asarray(weight / weight.mean())

    def refit(self, stream: Stream, start: int, stop: int) -> Floats:
        """Resample as the fish were sampled: the measured ones, then the aged within each bin."""
        order, aged = np.argsort(self.bins, kind="stable"), np.bincount(self.bins)
        total, refit, rows = self.measured.sum(), self._refitter(), []
        for picks, rng in self._resamples(stream, start, stop, aged):
            fish, measured = order[picks], rng.multinomial(round(total), self.measured / total)
            weight = measured[self.bins[fish]] / aged[self.bins[fish]]
            fish, weight = fish[weight > 0], weight[weight > 0]
            rows.append(refit(self.age[fish], self.length[fish], weight))
        return np.array(rows)

    def covariance(self, jacobian: Floats, residuals: Floats) -> Floats:
        """The sandwich estimate for a stratified subsample of a random sample (Cochran 1977)."""
        scores, aged = jacobian * residuals[:, None], np.bincount(self.bins)[self.bins]
        weight = self.measured[self.bins] / aged
        means = pd.DataFrame(scores).groupby(self.bins).transform("mean").to_numpy()
        # A bin's only fish shows no variance of its own, so it is taken to vary about 0.
        within = scores - means * (aged > 1)[:, None]
        meat = (within.T * weight**2 * aged / np.maximum(aged - 1, 1)) @ within
        meat += (means.T * weight * (aged > 1)) @ means
        bread = criteria.covariance(jacobian * np.sqrt(weight)[:, None], 1.0)
        return np.asarray(bread @ meat @ bread)


class _Optimum(NamedTuple):
    point: Floats
    steps: int
    class_sd: float
    information: Floats
    evidence: float


@dataclass(frozen=True, eq=False)
class AgeGivenLength(Estimator):
    """The fit of `conditional`, which also estimates Z, year classes and the SDs of L∞ and L0."""

    whole_ages: WholeAges | None = None

    def solve(self) -> tuple[int, list[float]]:
        """A status, and the parameters if that is FITTED."""
        status = super().solve()[0]
        if status in (TOO_FEW_AGES, SHRINKING):
            return status, []
        point = self._best.point
        return (NO_STEADY_STATE, []) if np.isnan(point[0]) else (FITTED, self._curve(point))

    def refit(self, stream: Stream, start: int, stop: int) -> Floats:
        """The parameters of resamples `start` up to `stop`, with NaN where there is no fit.

        Resampling fish leaves the year-class strengths as they are, so each resample also gets a
        normal draw of the error that those strengths cause.
        """
        best, length, rows = self._best, self.length / self.length.mean(), []
        free = math.isnan(self.t0)
        class_effects = self._inverse[:, conditional.SIZE :] / best.class_sd
        for picks, rng in self._resamples(stream, start, stop, [self.age.size]):
            fish = self._on_grid[picks], length[picks], self._grid
            point = conditional.maximise(best.point, *fish, free, best.steps, best.class_sd)
            error = class_effects @ rng.standard_normal(class_effects.shape[1])
            rows.append(self._curve(point + error))
        return np.array(rows)

    def covariance(self, jacobian: Floats, residuals: Floats) -> Floats:
        """The inverse of Fisher's information, given the lengths."""
        own = slice(self.free_parameters)
        units = np.array([self.length.mean(), math.exp(self._best.point[1]), 1])[own]
        return np.asarray(self._inverse[own, own] * np.outer(units, units))

    def diagnostics(self) -> list[Diagnostic]:
        """Uneven year classes, ambiguous whole ages, and a curve that lies far from the fish."""
        best, found = self._best, []
        residuals = self.length - von_bertalanffy(self.age, *self._curve(best.point))
        if np.abs(np.median(residuals / self.sd_at(self.age))) > 1.5 or best.point[3] <= 0:
            text = (
                "This curve lies far from the aged fish. Either selection was extreme, or the ages "
                "do not decline steadily. Compare it with the reweighted fit."
            )
            found.append(warning("curve_far_from_fish", text))
        if (gap := np.ptp([fit.point[1] for fit in self._fits])) > 0.1:
            text = (
                f"K differs by {100 * gap:.0f} % depending on whether these fish were caught in "
                "one short season or all year round, and the ages do not show which. Say which."
            )
            found.append(warning("ambiguous_whole_ages", text, "whole_ages"))
        if best.class_sd > _UNEVEN:
            text = (
                f"The year classes are uneven (an SD of {best.class_sd:.2g} in their logarithm), "
                "so this curve is imprecise. If you have the lengths of the catch, reweight."
            )
            found.append(warning("uneven_year_classes", text))
        return found

    def extras(self) -> dict[str, float]:
        """What is estimated beside the curve."""
        best = self._best
        l0_sd, linf_sd = self._sd_among_fish(np.array([0, np.inf]))
        found = {"z": best.point[3], "linf_sd": linf_sd, "l0_sd": l0_sd}
        return found | {"year_class_sd": best.class_sd, "age_width": float(best.steps > 1)}

    def sd_at(self, age: Floats) -> Floats:
        """The SD of length at each recorded age."""
        linf, k, t0 = self._curve(self._best.point)
        within = (self._best.steps > 1) * linf * k * np.exp(-k * (age - t0)) / math.sqrt(12)
        return np.asarray(np.hypot(self._sd_among_fish(age), within))

    def _sd_among_fish(self, age: Floats) -> Floats:
        _, log_k, t0, _, log_s, b, c = self._best.point[:7]
        left = np.exp(-np.exp(log_k) * (age - t0))
        shape = [conditional.variance_shape(each, b, c) for each in left]
        return np.asarray(self.length.mean() * np.exp(log_s) * np.sqrt(shape))

    @cached_property
    def _grid(self) -> Floats:
        """The ages that a fish could have had: whole years, half years, or a fine grid."""
        youngest, oldest = self.age[0], conditional.REACH * self.age[-1]
        for step in (1, 0.5):
            if not ((self.age - youngest) % step).any():
                return np.arange(min(youngest, youngest % step), oldest + step / 2, step)
        edges = np.linspace(min(youngest, 0), oldest, _DECIMAL_AGES + 1)
        return midpoints(edges)

    @cached_property
    def _on_grid(self) -> Floats:
        """The nearest possible age to each fish's. Between them the likelihood has no bound."""
        return self._grid[np.searchsorted((self._grid[1:] + self._grid[:-1]) / 2, self.age)]

    @cached_property
    def _fits(self) -> list[_Optimum]:
        """A fit for each meaning that a whole age may have, the likeliest first."""
        whole = not (np.diff(self.age) % 1).any()
        if self.whole_ages == "interval" and not whole:
            raise InputError("Only whole ages can be intervals (`whole_ages`), and these are not.")
        meanings = [self.whole_ages] if self.whole_ages else WHOLE_AGES[: 1 + whole]
        fits = [self._fit(conditional.STEPS if each == "interval" else 1) for each in meanings]
        fits.sort(key=lambda fit: -fit.evidence)
        return [fit for fit in fits if fit.evidence >= fits[0].evidence - _RULED_OUT]

    @property
    def _best(self) -> _Optimum:
        return self._fits[0]

    @cached_property
    def _inverse(self) -> Floats:
        """The covariance of the parameters, for the kind of whole age with the larger SE of K."""
        free = np.ones(self._best.point.size)
        free[2] = math.isnan(self.t0)
        held = [fit.information * np.outer(free, free) for fit in self._fits]
        inverses = np.asarray(np.linalg.pinv(np.array(held), hermitian=True), float)
        return np.asarray(inverses[inverses[:, 1, 1].argmax()])

    def _fit(self, steps: int) -> _Optimum:
        status, params = super().solve()
        linf, k, t0 = params if status == FITTED else (np.nan, np.nan, self.age[0] - 1)
        scale, free = self.length.mean(), math.isnan(self.t0)
        fish = self._on_grid, self.length / scale, self._grid
        start = conditional.first_guess(self.age, fish[1], linf / scale, k, t0 if free else self.t0)
        point, class_sd = conditional.fit_with_year_classes(start, *fish, free, steps)
        if np.isnan(point[0]):
            return _Optimum(point, steps, class_sd, np.eye(point.size), -math.inf)
        posterior, _, information = conditional.evaluate(point, *fish, steps, class_sd)
        classes = information[conditional.SIZE :, conditional.SIZE :] * class_sd**2
        evidence = posterior - np.linalg.slogdet(classes)[1] / 2  # Laplace's, over the year classes
        return _Optimum(point, steps, class_sd, information, evidence)

    def _curve(self, point: Floats) -> list[float]:
        return [point[0] * self.length.mean(), math.exp(point[1]), point[2]]
