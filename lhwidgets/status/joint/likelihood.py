"""What the model expects of each sample, and how that changes with each parameter."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.status.joint.kernels import fish_by_bin
from lhwidgets.status.joint.parameters import SEASON, K, Parameters
from lhwidgets.status.joint.samples import Samples
from lhwidgets.status.joint.shares import STEP, as_read, as_shares, score

_CAUGHT = np.array([[1.0, 0, 0]])
# Given its length, a fish's age does not depend on the gear, which only tilts the lengths within a
# bin. The catch's gear gives that tilt where it takes fish at all, and a survey has none.
_AGED, _SURVEYED = np.array([[1.0, 0.01, 0]]), np.array([[0.0, 1, 0]])
_MOMENTS = np.array([[0.0, 1, 0], [0, 1, 1], [0, 1, 2]])
# The shares of outliers, spread evenly over all cells, so one recording error cannot drive the fit.
STRAY_LENGTHS, STRAY_AGES = 2e-4, 1e-3
_TAG_DF = 6  # growth between captures has heavy tails, so it follows Student's t


class Counts(NamedTuple):
    """Rows of multinomial `counts`, with their `shares` and the `jacobian` of those by `places`."""

    kind: str
    year: Hashable
    counts: Floats
    shares: Floats
    jacobian: Floats
    places: Ints

    def nll(self) -> float:
        """The negative log-likelihood."""
        return -float(np.vdot(self.counts, np.log(self.shares)))

    def scoring(self) -> tuple[Floats, Floats]:
        """The gradient of the log-likelihood, and the expected information."""
        return score(self.counts, self.shares, self.jacobian)


class Increments(NamedTuple):
    """The growth of tagged fish: residuals in SDs, log SDs, and their Jacobians by `places`."""

    kind: str
    residuals: Floats
    log_sd: Floats
    mean_jacobian: Floats  # in SDs
    sd_jacobian: Floats
    places: Ints

    def nll(self) -> float:
        """The negative log-likelihood."""
        tails = (_TAG_DF + 1) / 2 * np.log1p(self.residuals**2 / _TAG_DF)
        return float(np.sum(self.log_sd + tails))

    def scoring(self) -> tuple[Floats, Floats]:
        """The gradient of the log-likelihood, and the expected information."""
        mean, sd = self.mean_jacobian, self.sd_jacobian
        influence = (_TAG_DF + 1) * self.residuals / (_TAG_DF + self.residuals**2)
        gradient = mean @ influence + sd @ (influence * self.residuals - 1)
        information = (_TAG_DF + 1) * mean @ mean.T + 2 * _TAG_DF * sd @ sd.T
        return gradient, information / (_TAG_DF + 3)


Terms = Sequence[Counts | Increments]


@dataclass(frozen=True, eq=False)
class Model:
    """The catch's lengths, and both ages and the growth of tagged fish given their lengths."""

    samples: Samples
    parameters: Parameters
    mortality_exponent: float
    survey: bool

    def terms(self, x: Floats, derivatives: bool = True) -> Terms:
        """Every sample's part of the likelihood at `x`. Without `derivatives`, only its `nll`."""
        samples = self.samples
        found: list[Counts | Increments] = []
        for year in samples.years:
            if year in samples.measured:
                found.append(self.lengths(x, year, derivatives))
            if year in samples.aged:
                aged = samples.aged[year], samples.aged_edges
                found.append(self.ages(x, year, *aged, derivatives))
        return found if samples.tags is None else [*found, self._tags(x, derivatives)]

    def lengths(self, x: Floats, year: Hashable, derivatives: bool = True) -> Counts:
        """The shares of one year's catch in each length bin."""
        tables = self.tables(x, year, self.samples.edges, _CAUGHT, derivatives)[1].sum(axis=0)[:, 0]
        sizes, design = self.abundance(x, year, seasonal=not self.survey)
        fish = np.hstack([(sizes @ tables).T, (tables[0].T * sizes) @ design]) / tables[0].sum()
        counts = self.samples.measured[year][None]
        shares = as_shares(np.ascontiguousarray(fish[None]), len(tables), STRAY_LENGTHS)
        return Counts("lengths", year, counts, *shares, self._places(year))

    def ages(
        self, x: Floats, year: Hashable, counts: Floats, edges: Floats, derivatives: bool = True
    ) -> Counts:
        """The shares of each recorded age, in a row for each sex and bin that has aged fish."""
        weights = _SURVEYED if self.survey else _AGED
        tables = self.tables(x, year, edges, weights, derivatives)[1][:, :, 0]
        if len(tables) > 1:
            tables = np.concatenate([tables, tables.sum(axis=0, keepdims=True)])
        sex, bins = np.nonzero(counts.any(axis=2))
        sizes, design = self.abundance(x, year)
        read_as = self.samples.classes.read_as
        rows = tables[sex, :, :, bins] * (sizes / tables[0, 0].sum())
        design = design if derivatives else design[:, :0].copy()
        fish = as_read(np.ascontiguousarray(rows), read_as, design)
        shares = as_shares(fish, rows.shape[1], STRAY_AGES)
        return Counts("ages", year, counts[sex, bins], *shares, self._places(year))

    def tables(
        self, x: Floats, year: Hashable, edges: Floats, weights: Floats, derivatives: bool
    ) -> tuple[Floats, Floats]:
        """The lives and `fish_by_bin`, by sex: at `x`, then with each parameter plus `STEP`."""
        own, classes = x[self.parameters.life[year]], self.samples.classes
        points = own + STEP * np.eye(own.size + 1, own.size, -1) if derivatives else own[None]
        lives, exponent = self.parameters.lives(points), self.mortality_exponent
        grid = classes.times, classes.of_step, edges, weights
        effort = classes.effort(np.exp(points[:, SEASON]))
        return lives, np.array([fish_by_bin(each, exponent, effort, *grid) for each in lives])

    def abundance(self, x: Floats, year: Hashable, seasonal: bool = True) -> tuple[Floats, Floats]:
        """How far each class is above its steady size, and the Jacobian of the log of that."""
        classes, effects = self.samples.classes, x[self.parameters.effects[year]]
        age, part = np.divmod(np.arange(classes.years * classes.per_year), classes.per_year)
        design, logs = np.zeros((age.size + 1, effects.size)), np.zeros(age.size + 1)
        design[np.arange(age.size), age], logs[:-1] = 1, effects[age]
        if seasonal and classes.per_year > 1:
            effort = np.exp(effects[classes.years :])
            logs[:-1] += np.log(effort / effort.mean())[part]
            design[:-1, classes.years :] = np.eye(effort.size)[part] - effort / effort.sum()
        return np.exp(logs), design

    def _places(self, year: Hashable) -> Ints:
        return np.concatenate([self.parameters.life[year], self.parameters.effects[year]])

    def _tags(self, x: Floats, derivatives: bool) -> Increments:
        """A tagged fish has the asymptote of the living fish of its length, whatever their age."""
        tags, year = self.samples.tags, list(self.samples.measured)[-1]
        assert tags is not None
        first, second, years = (tags[name].to_numpy() for name in TAG_COLUMNS)
        width = self.samples.rough["linf"] / 30
        edges = width * np.arange(min(first.max() // width, 60) + 3)
        lives, tables = self.tables(x, year, edges, _MOMENTS, derivatives)
        place = (first / width - 0.5).clip(0, edges.size - 2.001)
        below, part = place.astype(np.int64), place % 1
        sums = tables.sum(axis=3)
        sums = sums[..., below] * (1 - part) + sums[..., below + 1] * part
        # A fish that is longer than any in the model has stopped growing.
        linf, scant = lives[..., :1], 1e-9
        fish, mean, square = (
            sums[:, :, power] * linf**power + scant * first**power for power in range(3)
        )
        closed = -np.expm1(-lives[..., K, None] * years)
        total = fish.sum(axis=0)
        growth = (closed * (mean - first * fish)).sum(axis=0) / total
        squares = (closed**2 * (square - 2 * first * mean + first**2 * fish)).sum(axis=0) / total
        among = (squares - growth**2).clip(0)
        error = np.exp(2 * x[self.parameters.tag_error]) * (1 + (1 - closed[0]) ** 2)
        log_sd = np.log(among + error) / 2
        sd = np.exp(log_sd[0])
        return Increments(
            "tags",
            (second - first - growth[0]) / sd,
            log_sd[0],
            np.vstack([(growth[1:] - growth[0]) / STEP / sd, 0 * sd]),
            np.vstack([(log_sd[1:] - log_sd[0]) / STEP, error[0] / sd**2]),
            np.append(self.parameters.life[year], self.parameters.tag_error),
        )
