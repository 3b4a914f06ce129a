"""Sample an operating model as the real stock was sampled."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.assessment.coverage import unlike_the_catch
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.table_info import mark
from lhwidgets.status.result import StockFit

#: More fish than this would slow the self-test, and hardly change it.
MOST_FISH = 20_000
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

    def sample(
        self, model: OperatingModel, rng: np.random.Generator, recruitment_sd: float, unit: str
    ) -> StockData:
        """One such sample of the operating model."""
        ages = lengths = None
        offered = max(self.measured or _OFFERED * self.aged, self.aged)
        seen = model.measure(rng, offered, recruitment_sd)
        if self.aged:
            fish = seen[model.choose(seen, self.aged, self.strategy, self.bin_width)]
            age = self.recorded(model.age[fish])
            ages = pd.DataFrame({"age": age, "length": model.length[fish]})
        if ages is not None and self.staged:
            extra = model.length[
                model.measure(rng, max(self.staged - len(ages), 0), recruitment_sd)
            ]
            ages = pd.concat([ages, pd.DataFrame({"length": extra})], ignore_index=True)
            mature = rng.random(len(ages)) < model.biology.maturity(ages["length"])
            staged = rng.permutation(len(ages)) < self.staged
            ages["maturity"] = np.where(staged, 1 * mature, np.nan)
        if self.measured:
            lengths = pd.DataFrame({"length": model.length[seen[: self.measured]], "count": 1.0})
        tags = None if self.tags is None else self._recapture(model, self.tags, rng)
        for table in (ages, lengths, tags):
            if table is not None:
                mark(table, unit=unit, simulated=True)
        return StockData(ages, lengths, tags, unit, True, [])

    def recorded(self, age: Floats) -> Floats:
        """True ages as they would be written down."""
        return np.floor(age) if self.whole_ages else age

    def _recapture(
        self, model: OperatingModel, tags: pd.DataFrame, rng: np.random.Generator
    ) -> pd.DataFrame:
        biology, wanted = model.biology, tags["release_length"].to_numpy()
        order = np.argsort(model.length)
        near = np.searchsorted(model.length[order], wanted) + rng.integers(-50, 51, wanted.size)
        fish, years = order[near.clip(0, order.size - 1)], tags["years_at_liberty"].to_numpy()
        own_linf = biology.linf * model.length[fish] / biology.length(model.age[fish])
        later = own_linf - (own_linf - model.length[fish]) * np.exp(-biology.k * years)
        first, last = np.abs(rng.normal([model.length[fish], later], self.tag_error))
        columns = {"release_length": first, "recapture_length": last, "years_at_liberty": years}
        return pd.DataFrame(columns)


def survey_of(
    data: StockData,
    growth: Growth | None,
    joint: StockFit | None,
    sampling: str | None,
    bin_width: float | None,
) -> Survey:
    """How these data were collected. An unstated design is FOS if the lengths look like it."""
    aged, measured = data.aged, data.measured(sampling)
    count = 0 if measured is None else measured["count"].sum()
    count = count if joint is None else joint.counts.iloc[:, -1].sum()
    tag_error = growth.fit.params.get("sigma_tag") if growth and growth.fit is not None else None
    usual = usual_bin_width(growth.params["linf"]) if growth and aged is None else data.bin_width
    return Survey(
        min(round(count), MOST_FISH),
        0 if aged is None else min(len(aged), MOST_FISH),
        0,
        sampling or ("FOS" if unlike_the_catch(data) else "random"),
        bin_width or usual,
        aged is None or not (aged["age"] % 1).any(),
        None if tag_error is None else data.tags,
        tag_error or 0.0,
    )
