"""Set up a stock's twin, and sample it as the stock itself was sampled."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lhwidgets.assessment.coverage import unlike_the_catch
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.status import Status
from lhwidgets.assessment.twin.stock import Life, Twin
from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index, usual_bin_width
from lhwidgets.core.table_info import mark
from lhwidgets.maturity.ogive import ogive
from lhwidgets.status.result import StockFit

#: More fish than this would slow the check, and hardly change it.
MOST_FISH = 20_000
_LEAST_FM, _MOST_FM = 0.05, 10
_OFFERED = 10  # fish seen for each one aged, where the rest went unrecorded


@dataclass(frozen=True, eq=False)
class Survey:
    """How a stock was sampled.

    Attributes
    ----------
    measured, aged, staged : int
        The fish measured from the catch, aged, and staged for maturity.
    strategy : {"random", "POS", "FOS"}
    bin_width : float
    whole_ages : bool
    tags : DataFrame, optional
        The real tags, whose lengths at release and times at liberty are copied.
    tag_error : float
        The SD of the error in a tagged fish's length.
    """

    measured: int
    aged: int
    staged: int
    strategy: str
    bin_width: float
    whole_ages: bool = True
    tags: pd.DataFrame | None = None
    tag_error: float = 0.0

    def of_twin(
        self, twin: Twin, rng: np.random.Generator, recruitment_sd: float, unit: str
    ) -> StockData:
        """One such sample of the twin."""
        ages = lengths = None
        seen = twin.measure(
            rng, max(self.measured or _OFFERED * self.aged, self.aged), recruitment_sd
        )
        if self.aged:
            fish = seen[twin.choose(seen, self.aged, self.strategy, self.bin_width)]
            ages = pd.DataFrame({"age": self.recorded(twin.age[fish]), "length": twin.length[fish]})
        if ages is not None and self.staged:
            extra = twin.length[twin.measure(rng, max(self.staged - len(ages), 0), recruitment_sd)]
            ages = pd.concat([ages, pd.DataFrame({"length": extra})], ignore_index=True)
            mature = rng.random(len(ages)) < ogive(ages["length"], twin.life.l50, twin.life.l95)
            ages["maturity"] = np.where(
                rng.permutation(len(ages)) < self.staged, 1 * mature, np.nan
            )
        if self.measured:
            lengths = pd.DataFrame({"length": twin.length[seen[: self.measured]], "count": 1.0})
        tags = None if self.tags is None else self._recapture(twin, self.tags, rng)
        for table in (ages, lengths, tags):
            if table is not None:
                mark(table, unit=unit, simulated=True)
        return StockData(ages, lengths, tags, unit, True, [])

    def recorded(self, age: Floats) -> Floats:
        """True ages as they would be written down."""
        return np.floor(age) if self.whole_ages else age

    def _recapture(self, twin: Twin, tags: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
        life, wanted = twin.life, tags["release_length"].to_numpy()
        order = np.argsort(twin.length)
        near = np.searchsorted(twin.length[order], wanted) + rng.integers(-50, 51, wanted.size)
        fish, years = order[near.clip(0, order.size - 1)], tags["years_at_liberty"].to_numpy()
        own_linf = twin.length[fish] / life.grown(twin.age[fish])
        later = own_linf - (own_linf - twin.length[fish]) * np.exp(-life.k * years)
        lengths = np.abs(rng.normal([twin.length[fish], later], self.tag_error))
        return pd.DataFrame(
            {
                "release_length": lengths[0],
                "recapture_length": lengths[1],
                "years_at_liberty": years,
            }
        )


def survey_of(
    data: StockData,
    growth: Growth | None,
    status: Status | None,
    staged: int,
    sampling: str | None,
    bin_width: float | None,
) -> Survey:
    """How these data were collected. An unstated design is FOS if the lengths look like it."""
    aged, measured = data.aged, data.measured(sampling)
    count = 0 if measured is None else measured["count"].sum()
    count = count if status is None else status.headline.counts[status.headline.year].sum()
    tag_error = growth.fit.params.get("sigma_tag") if growth and growth.fit is not None else None
    usual = usual_bin_width(growth.params["linf"]) if growth and aged is None else data.bin_width
    return Survey(
        min(round(count), MOST_FISH),
        0 if aged is None else min(len(aged), MOST_FISH),
        min(staged, MOST_FISH),
        sampling or ("FOS" if unlike_the_catch(data) else "random"),
        bin_width or usual,
        aged is None or not (aged["age"] % 1).any(),
        None if tag_error is None else data.tags,
        tag_error or 0.0,
    )


def life_of(
    data: StockData, survey: Survey, growth: Growth, m: float, status: Status | None
) -> tuple[Life, list[str]]:
    """The estimates as a twin's truth, and what had to be assumed beyond them."""
    linf, k = growth.params[["linf", "k"]]
    # A fish of whole age 3 is on average three and a half.
    t0 = growth.params["t0"] + 0.5 * survey.whole_ages if "t0" in growth.params else 0.0
    if status is not None and status.fit is not None:
        stock, (_, fm, sl50, sl95) = status.fit.stock, status.fit.params
        return _held(Life(linf, k, t0, m, fm, sl50, sl95, stock.l50, stock.l95, stock.cv_linf))
    tables = [table for table in (data.lengths, data.ages) if table is not None]
    lengths = [table["length"][table.get("count", table["length"]) > 0] for table in tables]
    lengths += [] if data.tags is None else [data.tags["release_length"]]
    small = min(lengths[0].quantile(0.05), 0.7 * linf) if lengths else 0.4 * linf
    note = "With no status, the twin is fished at F = M, from the length of your smaller fish up."
    return Life(linf, k, t0, m, 1.0, small, small + 0.1 * linf), [note]


def life_of_joint(fit: StockFit) -> tuple[Life, list[str]]:
    """As `life_of`, for a joint fit."""
    names = ["linf", "k", "t0", "m", "fm", "sl50", "sl95"]
    return _held(Life(**fit.params[names], **fit.maturity, cv_linf=fit.params["cv_linf"]))


def _held(life: Life) -> tuple[Life, list[str]]:
    held = min(max(life.fm, _LEAST_FM), _MOST_FM)
    note = f"The twin is fished at an F/M of {held:g}, not {life.fm:.2g}."
    return replace(life, fm=held), [] if held == life.fm else [note]


def catch_by_bin(data: StockData, twin: Twin, width: float, sampling: str | None) -> Floats:
    """The share of the catch in each length bin: the measured one or, failing that, the twin's."""
    if (measured := data.measured(sampling)) is None:
        counts = np.bincount(bin_index(twin.length, width)).astype(float)
    else:
        counts = np.bincount(bin_index(measured["length"], width), measured["count"])
    return np.asarray(counts / math.fsum(counts))
