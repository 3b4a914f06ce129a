"""Tags, ages and length modes, checked and weighted for one joint fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bootstrap import resample_counts
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import Stream, substream
from lhwidgets.data.readers.ages import check_ages
from lhwidgets.data.readers.tags import check_tags
from lhwidgets.data.units import shared_unit
from lhwidgets.tagging.fabens import COLUMNS
from lhwidgets.tagging.likelihood import Observations
from lhwidgets.tagging.modes import LengthModes

Weighting = Literal["by_n", "equal"]

_FEWEST_TAGS = 8


def usable_tags(tags: pd.DataFrame, min_days: float) -> tuple[pd.DataFrame, list[str]]:
    """The fish that were out for at least `min_days`, and a note of those that were not."""
    fish = check_tags(tags)
    check_number("The least time at liberty", min_days, at_least=0)
    kept = fish[365 * fish["years_at_liberty"] >= min_days - 1e-6]
    if len(kept) < _FEWEST_TAGS or not kept["years_at_liberty"].any():
        raise InputError(
            f"A fit needs {_FEWEST_TAGS} tagged fish with some time at liberty, and {len(kept)} "
            f"were out for {min_days:g} days or more."
        )
    note = f"{len(fish) - len(kept):,} fish at liberty for under {min_days:g} days were left out."
    return kept, [note] if len(kept) < len(fish) else []


def source_names(
    tags: object, ages: pd.DataFrame | None, modes: object, pool: bool = False
) -> list[str]:
    """The names that `weights` may have: "tags", each source of ages (or "ages"), and "modes"."""
    names = [] if tags is None else ["tags"]
    if ages is not None:
        names.extend(_age_sources(ages, pool).unique())
    if modes is not None:
        names.append("modes")
    return names


@dataclass(frozen=True, eq=False)
class Sources:
    """The data of a joint fit. A kind that is absent or has no weight is None.

    `ages` is sorted by its `source`, and `weights` gives the weight of one row of each source.
    """

    tags: pd.DataFrame | None
    ages: pd.DataFrame | None
    modes: LengthModes | None
    weights: dict[str, float]
    weighting: Weighting
    unit: str
    simulated: bool
    observations: Observations
    age_strata: Ints

    @classmethod
    def of(
        cls,
        tags: pd.DataFrame | None,
        ages: pd.DataFrame | None,
        modes: LengthModes | None,
        weighting: Weighting,
        multipliers: Mapping[str, float],
        pool_ages: bool,
    ) -> "Sources":
        """Check and lay out the data. The arguments are those of `fit_integrated`."""
        check_choice("The weighting", weighting, ("by_n", "equal"))
        tables = {} if tags is None else {"tags": tags}
        if ages is not None:
            ages = check_ages(ages).dropna(subset=["age", "length"])
            ages = ages.assign(source=_age_sources(ages, pool_ages)).sort_values(
                "source", kind="stable"
            )
            tables |= {str(name): rows for name, rows in ages.groupby("source")}
        if modes is not None:
            check_type("The length modes", modes, LengthModes)
            tables["modes"] = modes.table
        for name, multiplier in multipliers.items():
            check_choice("A source to weigh", name, tables)
            check_number(f"The weight of {name}", multiplier, at_least=0)
        weights = {
            name: multipliers.get(name, 1) / (len(rows) if weighting == "equal" else 1)
            for name, rows in tables.items()
            if multipliers.get(name, 1)
        }
        if not weights:
            raise InputError(
                "There is nothing to fit. Give some tags, ages or length modes a weight."
            )
        tags = tags if "tags" in weights else None
        modes = modes if "modes" in weights else None
        if ages is not None:
            weighed = ages["source"].isin(weights)
            ages = ages[weighed] if weighed.any() else None
        of_modes = None if modes is None else modes.table
        used = {"the tags": tags, "the ages": ages, "the length modes": of_modes}
        about = {name: table.attrs for name, table in used.items() if table is not None}
        unit = shared_unit({name: attrs.get("unit") for name, attrs in about.items()})

        tagged, aged = _columns(tags, COLUMNS), _columns(ages, ["age", "length"])
        modal = _columns(of_modes, ["age", "mean", "se"])
        own = (
            np.ones(tagged[0].size)
            if tags is None or "weight" not in tags
            else tags["weight"].to_numpy(float)
        )
        sources = pd.Series(dtype=str) if ages is None else ages["source"]
        observations = Observations(
            *(*tagged, own * weights.get("tags", 0)),
            *(*aged, np.array(sources.map(weights), float)),
            *(*modal, np.full(modal[0].size, float(weights.get("modes", 0)))),
        )
        strata = np.r_[0, sources.value_counts().sort_index().cumsum()].astype(np.int64)
        simulated = any(attrs.get("simulated") for attrs in about.values())
        return cls(tags, ages, modes, weights, weighting, unit, simulated, observations, strata)

    @property
    def is_likelihood(self) -> bool:
        """Whether every row counts once, as standard errors and AIC require."""
        return set(self.weights.values()) == {1}

    def resample(self, stream: Stream, replicate: int) -> Observations:
        """Resample the tagged fish, the ages within each source, and the fish of each month."""
        data = self.observations
        of_tags, of_ages, of_modes = (Stream(substream(stream, i)) for i in range(3))
        tagged = resample_counts(of_tags, replicate, np.array([0, data.release.size]))
        aged = resample_counts(of_ages, replicate, self.age_strata)
        data = data._replace(tag_weight=data.tag_weight * tagged, age_weight=data.age_weight * aged)
        if self.modes is None:
            return data
        mean, se = self.modes.resample(of_modes, replicate)
        return data._replace(mode_mean=mean, mode_se=se)


def _age_sources(ages: pd.DataFrame, pool: bool) -> pd.Series:
    if pool or "source" not in ages:
        return pd.Series("ages", ages.index)
    return (
        ages["source"]
        .fillna("ages")
        .astype(str)
        .replace({"tags": "tags (ages)", "modes": "modes (ages)"})
    )


def _columns(table: pd.DataFrame | None, names: list[str]) -> list[Floats]:
    return [np.empty(0) if table is None else np.array(table[name], float) for name in names]
