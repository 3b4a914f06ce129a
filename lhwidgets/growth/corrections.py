"""Growth fits that undo the choosing of fish by length."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index, usual_bin_width
from lhwidgets.core.bootstrap import resample
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import Stream, substream
from lhwidgets.data.readers.lengths import check_lengths
from lhwidgets.data.units import shared_unit
from lhwidgets.growth import conditional, criteria
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.estimator import Estimator
from lhwidgets.growth.fit_warnings import NO_STEADY_STATE
from lhwidgets.growth.profile import FITTED, SHRINKING, TOO_FEW_AGES
from lhwidgets.growth.search import AgeGroups

Correction = Literal["reweighted", "age_given_length"]

#: What each correction takes for granted.
ASSUMPTIONS = {
    "reweighted": (
        "Assumes that the measured fish stand for the catch. It undoes your choice of otoliths, "
        "but not the gear's choice of fish."
    ),
    "age_given_length": (
        "Assumes steady recruitment, and one rate of mortality at all ages. It undoes any "
        "selection by length, the gear's too, but strong or weak year classes mislead it, and so "
        "do whole ages for fish that were caught all year round."
    ),
}
_DECIMAL_AGES = 300


@dataclass(frozen=True, eq=False)
class Reweighted(Estimator):
    """Least squares in which a fish weighs (fish measured) / (fish aged) in its length bin."""

    bins: Ints
    measured: Floats  # by bin, and never fewer than were aged

    @classmethod
    def of(
        cls, plain: Estimator, data: pd.DataFrame, lengths: pd.DataFrame | None, width: float | None
    ) -> tuple["Reweighted", list[str]]:
        """The estimator, and warnings. Without `lengths`, `data` gives the length frequency."""
        if lengths is None and data["length"].count() == plain.age.size:
            raise InputError(
                "Reweighting needs the lengths of the fish that were measured but not aged. Add "
                "them as rows with no age, or give a file of lengths."
            )
        catch = check_lengths(data[["length"]].dropna() if lengths is None else lengths)
        shared_unit({"the aged fish": data.attrs.get("unit"), "the catch": catch.attrs.get("unit")})
        middle = np.average(catch["length"], weights=catch["count"])
        if not plain.length.min() <= middle <= plain.length.max():
            raise InputError(
                f"The aged fish run from {plain.length.min():g} to {plain.length.max():g}, and the "
                f"measured ones average {middle:.3g}. Give both in the same unit."
            )
        if width is None:
            width = catch.attrs.get("bin_width") or usual_bin_width(plain.length.max())
        bins, catch_bins = bin_index(plain.length, width), bin_index(catch["length"], width)
        size = max(bins.max(), catch_bins.max()) + 1
        aged = np.bincount(bins, minlength=size)
        measured = np.bincount(catch_bins, catch["count"], size)
        warnings = []
        if (unaged := np.flatnonzero((measured > 0) & (aged == 0))).size:
            warnings.append(
                f"No fish was aged in the bins of width {width:g} from "
                f"{', '.join(f'{width * b:g}' for b in unaged)}, so "
                f"{100 * measured[unaged].sum() / measured.sum():.2g} % of the catch has no say."
            )
        if np.maximum(aged - measured, 0).sum() > 0.2 * aged.sum():
            warnings.append(
                "Many bins have more fish aged than measured. Give counts of fish, not shares."
            )
        return cls(
            **vars(plain), bins=bins, measured=np.maximum(measured, aged).astype(float)
        ), warnings

    @cached_property
    def weight(self) -> Floats:
        """Each fish's weight. They average 1."""
        weight = self.measured[self.bins] / np.bincount(self.bins)[self.bins]
        return np.asarray(weight / weight.mean())

    def refit(self, stream: Stream, start: int, stop: int) -> Floats:
        """Resample as the fish were sampled: the measured ones, then the aged within each bin."""
        order, aged = np.argsort(self.bins, kind="stable"), np.bincount(self.bins)
        strata, picks = np.concatenate([[0], np.cumsum(aged)]), np.empty(order.size, np.int64)
        total, refit, rows = self.measured.sum(), self._refitter(), []
        for replicate in range(start, stop):
            resample(stream, replicate, strata, picks)
            rng = np.random.default_rng(substream(stream, replicate))
            fish, measured = order[picks], rng.multinomial(round(total), self.measured / total)
            weight = measured[self.bins[fish]] / aged[self.bins[fish]]
            fish, weight = fish[weight > 0], weight[weight > 0]
            rows.append(refit(AgeGroups.of(self.age[fish], self.length[fish], weight)))
        return np.array(rows)

    def covariance(self, slopes: Floats, misfits: Floats) -> Floats:
        """The sandwich estimate for a stratified subsample of a random sample (Cochran 1977)."""
        scores, aged = slopes * misfits[:, None], np.bincount(self.bins)[self.bins]
        weight = self.measured[self.bins] / aged
        means = pd.DataFrame(scores).groupby(self.bins).transform("mean").to_numpy()
        # A bin's only fish shows no variance of its own, so it is taken to vary about 0.
        within = scores - means * (aged > 1)[:, None]
        meat = (within.T * weight**2 * aged / np.maximum(aged - 1, 1)) @ within
        meat += (means.T * weight * (aged > 1)) @ means
        bread = criteria.covariance(slopes * np.sqrt(weight)[:, None], 1.0)
        return np.asarray(bread @ meat @ bread)


@dataclass(frozen=True, eq=False)
class AgeGivenLength(Estimator):
    """The fit of `conditional`, which also estimates Z and the SDs of L∞ and of L0."""

    def solve(self) -> tuple[int, list[float]]:
        """A status, and the parameters if that is FITTED."""
        status = super().solve()[0]
        if status in (TOO_FEW_AGES, SHRINKING):
            return status, []
        return (
            (NO_STEADY_STATE, [])
            if np.isnan(self._point[0])
            else (FITTED, self._curve(self._point))
        )

    def refit(self, stream: Stream, start: int, stop: int) -> Floats:
        """The parameters of resamples `start` up to `stop`, with NaN where there is no fit."""
        strata, picks, rows = np.array([0, self.age.size]), np.empty(self.age.size, np.int64), []
        for replicate in range(start, stop):
            resample(stream, replicate, strata, picks)
            rows.append(self._curve(self._maximise(self._point, np.sort(picks))))
        return np.array(rows)

    def covariance(self, slopes: Floats, misfits: Floats) -> Floats:
        """The inverse of Fisher's information, given the lengths."""
        scale = self.length.mean()
        information = conditional.evaluate(
            self._point, self._on_grid, self.length / scale, self._grid
        )[2]
        free = [0, 1, 2, 3, 4, 5] if math.isnan(self.t0) else [0, 1, 3, 4, 5]
        own = slice(self.free_parameters)
        inverse = np.linalg.pinv(information[np.ix_(free, free)], hermitian=True)[own, own]
        units = np.array([scale, math.exp(self._point[1]), 1])[own]
        return np.asarray(inverse * np.outer(units, units))

    def doubts(self) -> list[str]:
        """A warning if the curve is far from the fish, which is how broken assumptions show."""
        linf, k, t0 = self._curve(self._point)
        gaps = (self.length - von_bertalanffy(self.age, linf, k, t0)) / self.sd_at(self.age)
        text = (
            "This curve lies far from the aged fish. Either selection was extreme, or the ages do "
            "not decline steadily, as with strong year classes or seasonal sampling. Compare it "
            "with the reweighted fit."
        )
        return [text] if np.abs(np.median(gaps)) > 1.5 or self._point[3] <= 0 else []

    def extras(self) -> dict[str, float]:
        """What is estimated beside the curve."""
        linf_sd, l0_sd = self.length.mean() * np.exp(self._point[4:])
        return {"z": self._point[3], "linf_sd": linf_sd, "l0_sd": l0_sd}

    def sd_at(self, age: Floats) -> Floats:
        """The SD of length at each age."""
        fading, sds = np.exp(-math.exp(self._point[1]) * age), self.extras()
        return np.asarray(np.hypot(sds["linf_sd"] * (1 - fading), sds["l0_sd"] * fading))

    @cached_property
    def _grid(self) -> Floats:
        """The ages that a fish could have had: whole years, half years, or a fine grid."""
        youngest, oldest = self.age[0], conditional.REACH * self.age[-1]
        for step in (1, 0.5):
            if not ((self.age - youngest) % step).any():
                return np.arange(min(youngest, youngest % step), oldest + step / 2, step)
        edges = np.linspace(min(youngest, 0), oldest, _DECIMAL_AGES + 1)
        return (edges[1:] + edges[:-1]) / 2

    @cached_property
    def _on_grid(self) -> Floats:
        """The nearest possible age to each fish's. Between them the likelihood has no bound."""
        return self._grid[np.searchsorted((self._grid[1:] + self._grid[:-1]) / 2, self.age)]

    @cached_property
    def _point(self) -> Floats:
        status, params = super().solve()
        linf, k, t0 = params if status == FITTED else (np.nan, np.nan, self.age[0] - 1)
        scale, t0 = self.length.mean(), t0 if math.isnan(self.t0) else self.t0
        start = conditional.first_guess(self.age, self.length / scale, linf / scale, k, t0)
        return self._maximise(start, np.arange(self.age.size))

    def _maximise(self, start: Floats, fish: Ints) -> Floats:
        length = self.length[fish] / self.length.mean()
        return conditional.maximise(
            start, self._on_grid[fish], length, self._grid, math.isnan(self.t0)
        )

    def _curve(self, point: Floats) -> list[float]:
        return [point[0] * self.length.mean(), math.exp(point[1]), point[2]]
