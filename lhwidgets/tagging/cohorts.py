"""How many cohorts each month's lengths hold, and how old they are."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.tagging.mode_kernels import fit_mixture

# In SDs. Two normal curves under 2 apart make one hump, and at 4 they barely touch.
OVERLAPPING, _DISTINCT = 2.0, 4.0
_TAIL_SHARE = 0.2
_NEIGHBOUR_DAYS = 100
_RATES = (0.02, 0.1, 0.2, 0.4, 0.7, 1.2, 2.0)


class Split(NamedTuple):
    """One month's lengths as normal components, smallest first."""

    mean: Floats
    sd: Floats
    n: Floats
    log_likelihood: float

    @property
    def separation(self) -> float:
        """The least gap between neighbouring modes, in SDs."""
        gaps = 2 * np.diff(self.mean) / (self.sd[1:] + self.sd[:-1])
        return float(gaps.min(initial=np.inf))


@dataclass(frozen=True, eq=False)
class Month:
    """A month's sample. `season` is the years since the last spawning, which was in `born`."""

    date: pd.Timestamp
    born: int
    season: float
    length: Floats
    fish: Floats
    least_sd: float

    def split_from(self, means: Floats, fixed: bool = False) -> Split:
        """The mixture that EM reaches from these means."""
        mean, total = np.sort(means).astype(float), self.fish.sum()
        nearest = np.abs(self.length[:, None] - mean).min(axis=1)
        sd = np.full(mean.size, max(np.sqrt(self.fish @ nearest**2 / total), self.least_sd))
        n = np.full(mean.size, total / mean.size)
        fit = fit_mixture(self.length, self.fish, mean, sd, n, fixed, self.least_sd, 1e-7, 500)
        return Split(mean, sd, n, fit)

    def splits(self, most: int) -> list[Split]:
        """The best mixture of each size from 1 to `most`, from several starts."""
        found = [self.split_from(self.length[:1])]
        low, high, shares = self.length[0], self.length[-1], self.fish.cumsum() / self.fish.sum()
        for size in range(2, most + 1):
            even, fewer = (np.arange(size) + 0.5) / size, found[-1].mean
            starts = [low + even * (high - low), np.interp(even, shares, self.length)]
            starts += [np.r_[fewer, new] for new in (low, high, *(fewer[1:] + fewer[:-1]) / 2)]
            found.append(max(map(self.split_from, starts), key=lambda split: split.log_likelihood))
        return found


def choose_splits(
    months: list[Month], given: list[Split | None], most: int
) -> tuple[list[Split], list[Diagnostic]]:
    """A mixture for each month that is not `given` one, and any merges. See `length_modes`."""
    options = [
        [split] if split else month.splits(min(most, month.length.size // 2))
        for month, split in zip(months, given, strict=True)
    ]
    alone = [_by_bic(month, splits) for month, splits in zip(months, options, strict=True)]
    for i, splits in enumerate(options):
        while len(splits) > 1 and _too_close(splits[-1], alone[:i] + alone[i + 1 :]):
            splits.pop()
    clear = [_by_bic(month, splits) for month, splits in zip(months, options, strict=True)]
    ages = youngest_ages(months, clear)[0]
    seen = [
        {month.born - age - j: mean for j, mean in enumerate(split.mean)}
        for month, split, age in zip(months, clear, ages, strict=True)
    ]
    days = np.array([month.date.toordinal() for month in months])
    final, merges = list(clear), []
    for i, (month, split) in enumerate(zip(months, clear, strict=True)):
        close = np.flatnonzero(np.abs(days - days[i]) <= _NEIGHBOUR_DAYS)
        beside, size = [seen[j] for j in close if abs(j - i) == 1], split.mean.size
        if given[i] or not beside:
            continue
        if _ends_in_tail(split) and not any(min(seen[i]) in other for other in beside):
            final[i] = options[i][size - 2]
            text = (
                f"{month.date:%B %Y} has a small group of fish near {split.mean[-1]:.3g}. No "
                "neighbouring month shows that cohort, so they were counted with the one below. "
                "Set the month's number of cohorts to keep them apart."
            )
            merges.append(warning("mode_merged", text))
        elif size < len(options[i]) and (more := options[i][size]).separation > OVERLAPPING:
            below, above = (np.abs(m - split.mean).sum() for m in (more.mean[1:], more.mean[:-1]))
            cohort, end = (max(seen[i]) + 1, 0) if below < above else (min(seen[i]) - 1, -1)
            gaps = [abs(other[cohort] - more.mean[end]) for other in beside if cohort in other]
            if cohort <= month.born and min(gaps, default=np.inf) < OVERLAPPING * more.sd[end]:
                final[i] = more
    return final, merges


def youngest_ages(months: list[Month], splits: list[Split]) -> tuple[Ints, Floats]:
    """The whole years of each month's smallest mode, and every mode's gap from one curve, in SDs.

    The candidates are that each cohort enters the samples at one time of year, for every such
    time, and that one cohort is followed throughout. A month then moves if it lies far off.
    """
    owner = np.repeat(np.arange(len(months)), [split.mean.size for split in splits])
    season, born = np.array([m.season for m in months]), np.array([m.born for m in months])
    base = season[owner] + np.concatenate([np.arange(split.mean.size) for split in splits])
    mean, sd, n = (np.concatenate([split[part] for split in splits]) for part in range(3))
    spread, weight = np.average(sd, weights=n), n / (n + 5)  # a few fish place a mode poorly
    shifts = np.arange(np.ptp(born) + base.max().astype(int) + 3)

    def gaps(years: Ints) -> Floats:
        """From the best rising curve through these ages, with a row for each of `shifts`."""
        rates = np.array(_RATES)[:, None, None]
        shapes = von_bertalanffy(base + shifts[:, None], 1, rates, 0)
        own = shapes[:, years[owner], np.arange(owner.size)]
        centre, level = np.average(own, axis=1, weights=weight), np.average(mean, weights=weight)
        x = own - centre[:, None]
        slope = np.maximum(x * weight @ (mean - level), 0) / (x**2 @ weight + 1e-12)
        best = np.argmin((mean - level - slope[:, None] * x) ** 2 @ weight)
        return np.asarray((mean - level - slope[best] * (shapes[best] - centre[best])) / spread)

    least, found = np.inf, (born, mean)
    for years in [*((season < entry).astype(int) for entry in np.unique(season)), born - born[0]]:
        for _ in range(5):
            costs = np.array([np.bincount(owner, weight * row**2) for row in gaps(years)])
            moves = costs[years, np.arange(years.size)] - costs.min(axis=0) > OVERLAPPING**2
            if not moves.any():
                break
            years = np.where(moves, costs.argmin(axis=0), years)
        left = gaps(years)[years[owner], np.arange(owner.size)]
        if weight @ left**2 < least - 0.5:  # a near tie goes to the earlier, simpler reading
            least, found = weight @ left**2, (years - years.min(), left)
    return found


def _by_bic(month: Month, splits: list[Split]) -> Split:
    def score(split: Split) -> float:
        # Older fish vary more, and with one SD for all a wide cohort would pass for two.
        own_sds = month.split_from(split.mean, fixed=True).log_likelihood
        size, penalty = split.n.size, np.log(split.n.sum()) / 2
        return float(max(split.log_likelihood, own_sds - (size - 1) * penalty) - 2 * size * penalty)

    apart = [split for split in splits[1:] if split.separation > OVERLAPPING]
    return max([splits[0], *apart], key=score)


def _too_close(split: Split, others: list[Split]) -> bool:
    """Whether two modes lie under half as far apart as other months' do at such lengths."""
    for low, high in pairwise(split.mean):
        yearly = []
        for other in (other for other in others if other.mean.size > 1):
            overlap = np.minimum(other.mean[1:], high) - np.maximum(other.mean[:-1], low)
            if overlap.max() > -OVERLAPPING * other.sd[-1]:
                yearly.append(np.diff(other.mean)[overlap.argmax()])
        if yearly and high - low < np.median(yearly) / 2:
            return True
    return False


def _ends_in_tail(split: Split) -> bool:
    """Whether the largest mode could be the fast growers of the one below."""
    if split.mean.size < 2 or split.n[-1] > _TAIL_SHARE * split.n[-2:].sum():
        return False
    return bool(split.mean[-1] - split.mean[-2] < _DISTINCT * split.sd[-1])
