"""The opakapaka of Scherrer et al. (2021): the real fish, or a simulated stand-in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.public.downloads import is_downloaded, load_public
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.papers.published import published
from lhwidgets.tagging.simulate import simulate_tags

#: The names, in `public_sets`, of the tags, the ages and the lengths.
SETS = ("OpakapakaTags", "OpakapakaAges", "OpakapakaLengths")

# By month: the means that the authors set by hand (cm), and about how many fish each holds.
_MONTHS: dict[str, dict[float, int]] = {
    "1989-10-01": {11: 14, 17: 42},
    "1989-11-01": {11: 33, 18: 36},
    "1990-01-01": {14: 73, 19: 21},
    "1990-02-01": {13: 88, 19: 15},
    "1990-03-01": {14: 89},
    "1990-04-01": {14: 81},
    "1990-06-01": {14: 104},
    "1990-08-01": {17: 105},
    "1990-09-01": {15: 101},
    "1990-10-01": {10: 1, 16.5: 74},
    "1990-11-01": {13: 4, 17: 22},
    "1991-01-01": {13: 5, 17: 85},
    "1991-02-01": {15: 13, 19: 42},
}
#: The authors' mean lengths (cm) of each month's cohorts, for ``length_modes(means=...)``.
FIXED_MEANS = {date: tuple(modes) for date, modes in _MONTHS.items()}

# By the file's label: our name, the number of records, and about their least and greatest age.
_AGE_SOURCES = {
    "ralston and miyamoto": ("ralston1983", 65, 1, 16),
    "demartini": ("demartini1994", 35, 0.35, 1.1),
    "andrews bomb carbon": ("andrews2012_bomb_radiocarbon", 33, 9, 43),
    "andrews lead radium": ("andrews2012_lead_radium", 3, 24, 46),
}
_MODE_SCATTER_CM = 1.0


@dataclass(frozen=True, eq=False, repr=False)
class GrowthSources:
    """Three kinds of data on the growth of one stock.

    Attributes
    ----------
    tags : DataFrame
        `release_length`, `recapture_length` and `years_at_liberty`.
    ages : DataFrame
        `age`, `length` and `source`.
    lengths : DataFrame
        `date`, `length` and `count`.
    simulated : bool
    """

    tags: pd.DataFrame
    ages: pd.DataFrame
    lengths: pd.DataFrame
    simulated: bool

    def __repr__(self) -> str:
        label = " (simulated)" if self.simulated else ""
        return (
            f"{len(self.tags):,} tagged fish, {len(self.ages):,} ages and "
            f"{self.lengths['count'].sum():,.0f} lengths{label}"
        )


def data(real: bool | None = None, seed: int | None = 1) -> GrowthSources:
    """The paper's tags, ages and monthly lengths, in cm. It never downloads.

    Parameters
    ----------
    real : bool, optional
        True insists on the real fish, and False simulates. By default the real fish are used if
        all of `SETS` are on disk.
    seed : int, optional
        For the stand-in, which has the sizes and sources of the real data and grows by the
        published Model 11. Its monthly modes scatter about the curve with an SD of 1 cm, not the
        published 3 cm, which would jumble the cohorts.
    """
    check_choice("real", real, (None, True, False))
    if real is None:
        real = all(map(is_downloaded, SETS))
    tables = _real() if real else _stand_in(check_seed(seed))
    for table in tables:
        mark(table, unit="cm", simulated=not real, data_set="scherrer2021" if real else "")
    return GrowthSources(*tables, simulated=not real)


def is_real(table: pd.DataFrame | None) -> bool:
    """Whether these are the paper's own fish."""
    return about(table).data_set == "scherrer2021" and not about(table).simulated


def _real() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    tags, ages, fish = map(load_public, SETS)
    ages["source"] = ages["source"].map({label: own[0] for label, own in _AGE_SOURCES.items()})
    return tags, ages, _counted(fish)


def _counted(fish: pd.DataFrame) -> pd.DataFrame:
    lengths = fish.groupby(["date", "length"], as_index=False)[["count"]].sum()
    return mark(lengths, like=fish, bin_width=1.0)


def _stand_in(seed: int) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    estimates = published("scherrer2021_estimates").query("model == 11")
    model = dict(zip(estimates["parameter"], estimates["estimate"], strict=True))
    random = new_generator(seed, "opakapaka")

    def measure(age: Floats) -> Floats:
        own = random.normal(model["linf"], model["linf_sd"], age.size)
        return random.normal(von_bertalanffy(age, own, model["k"], model["t0"]), model["sigma_age"])

    aged = []
    for source, n, low, high in _AGE_SOURCES.values():
        age = np.exp(random.uniform(np.log(low), np.log(high), n)).round(2)
        aged.append(pd.DataFrame({"age": age, "length": measure(age).round(1), "source": source}))
    caught = []
    for day, modes in _MONTHS.items():
        date = pd.Timestamp(day)
        born = 1989 if len(modes) == 1 else date.year - (date.month < 7)
        youngest = (date - pd.Timestamp(born, 7, 1)).days / 365
        for older, n in enumerate(modes.values()):
            length = measure(np.full(n, youngest + older)) + random.normal(0, _MODE_SCATTER_CM)
            caught.append(pd.DataFrame({"date": date, "length": length.round(), "count": 1.0}))
    of_tags = ("linf", "linf_sd", "k", "log_age_mean", "log_age_sd", "sigma_tag")
    tags = simulate_tags(**{name: model[name] for name in of_tags}, seed=seed)
    return tags, pd.concat(aged, ignore_index=True), _counted(pd.concat(caught))
