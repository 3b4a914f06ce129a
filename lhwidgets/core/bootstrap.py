"""The one bootstrap: resample fish within strata, and summarise the refitted parameters."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.checks import check_level
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.jit import kernel
from lhwidgets.core.replicates import ReplicateJob, run_replicates
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, fill_bits, substream
from lhwidgets.core.table_info import TableInfo, about, mark


@kernel
def resample(stream: Stream, replicate: int, starts: Ints, picks: Ints) -> None:
    """Fill `picks` with replacement. Stratum s is the rows from starts[s] up to starts[s + 1]."""
    fill_bits(substream(stream, replicate), picks)
    for stratum in range(starts.size - 1):
        start, stop = starts[stratum], starts[stratum + 1]
        own = picks[start:stop]
        for row in range(own.size):
            own[row] = start + ((own[row] * (stop - start)) >> 32)


def resample_counts(stream: Stream, replicate: int, starts: Ints) -> Floats:
    """How often `resample` picks each row. As weights, these save copying the rows."""
    picks = np.empty(starts[-1], np.int64)
    resample(stream, replicate, starts, picks)
    return np.bincount(picks, minlength=picks.size).astype(float)


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Result):
    """A fit's parameters, refitted to many resamples.

    Attributes
    ----------
    params : Series
        The fit to the data as they are.
    estimates : DataFrame
        A row a resample. One with no fit keeps its row, filled with NaN.
    seed : int
    """

    params: pd.Series
    estimates: pd.DataFrame
    seed: int

    @classmethod
    def run(
        cls,
        params: pd.Series,
        job: ReplicateJob,
        replicates: int,
        seed: int,
        executor: Executor | None,
        chunk: int,
        info: TableInfo,
    ) -> "Bootstrap":
        """Run `job`, which gives a column for each of `params`. `info` is about the data."""
        (rows,) = run_replicates([job], replicates, executor, chunk)
        estimates = pd.DataFrame(rows, columns=params.index)
        return cls(params, mark(estimates, unit=info.unit, simulated=info.simulated), seed)

    @property
    def failed(self) -> int:
        """The number of resamples with no fit."""
        return int(self.estimates.isna().any(axis=1).sum())

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """How many resamples are left out, if any."""
        text = (
            f"{self.failed:,} of {len(self.estimates):,} resamples had no fit and are left out, "
            "so the intervals are too narrow."
        )
        return [warning("failed_resamples", text)] if self.failed else []

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, with the SD of its resamples (`se`) and their percentile limits."""
        tail, kept = (1 - check_level(level)) / 2, self.estimates.dropna()
        limits = {"lower": kept.quantile(tail), "upper": kept.quantile(1 - tail)}
        table = pd.DataFrame({"estimate": self.params, "se": kept.std(), **limits})
        return table.rename_axis("parameter")

    def ellipse(self, x: str = "linf", y: str = "k", level: float = 0.95) -> pd.DataFrame:
        """Points on the ellipse that would hold `level` of two parameters, were they normal."""
        centre, spread = self._cloud(x, y, level)
        sizes, axes = np.linalg.eigh(spread)
        angle = np.linspace(0, 2 * np.pi, 181)
        circle = np.column_stack([np.cos(angle), np.sin(angle)])
        return pd.DataFrame(centre + circle * np.sqrt(sizes.clip(0)) @ axes.T, columns=[x, y])

    def overlaps(
        self, other: "Bootstrap", x: str = "linf", y: str = "k", level: float = 0.95
    ) -> bool:
        """Whether this `ellipse` and that of `other` share any point."""
        (here, ours), (there, theirs) = self._cloud(x, y, level), other._cloud(x, y, level)
        # They are apart if any blend of the two separates the centres (Perram and Wertheim 1985).
        gap, blends = there - here, np.linspace(0, 1, 200)[1:-1]
        return all(gap @ np.linalg.solve(ours / (1 - s) + theirs / s, gap) <= 1 for s in blends)

    def _cloud(self, x: str, y: str, level: float) -> tuple[Floats, Floats]:
        points = self.estimates[[x, y]].dropna().to_numpy()
        if len(points) < 3:
            raise InputError("Too few resamples had a fit to draw an ellipse.")
        return points.mean(axis=0), np.cov(points.T) * -2 * math.log(1 - check_level(level))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        of = " of simulated fish" if about(self.estimates).simulated else ""
        return f"95 % intervals from {len(self.estimates):,} resamples{of}", self.intervals()
