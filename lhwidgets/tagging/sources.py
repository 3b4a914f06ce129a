"""Tags, ages and length modes, checked and weighted for one joint fit."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bootstrap import resample_counts
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.diagnostics import Diagnostic, note
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import Stream, substream
from lhwidgets.core.table_info import TableInfo, about
from lhwidgets.data.tables.checks import TAG_COLUMNS, check_ages, check_tags
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.units import shared_unit
from lhwidgets.tagging.likelihood import Observations
from lhwidgets.tagging.modes import LengthModes

Weighting = Literal["by_n", "equal"]

_FEWEST_TAGS = 8


def usable_tags(tags: pd.DataFrame, min_days: float) -> tuple[pd.DataFrame, list[Diagnostic]]:
    """The checked fish that were out for at least `min_days`, and a note of any left out."""
    fish = check_tags(tags)
    check_number("The least time at liberty", min_days, at_least=0)
    years = fish["years_at_liberty"].to_numpy()
    long_enough = 365 * years >= min_days - 1e-6
    kept = fish if long_enough.all() else fish[long_enough]
    if len(kept) < _FEWEST_TAGS or not years[long_enough].any():
        raise InputError(
            f"A fit needs {_FEWEST_TAGS} tagged fish with some time at liberty, and {len(kept)} "
            f"were out for {min_days:g} days or more."
        )
    text = f"{len(fish) - len(kept):,} fish at liberty for under {min_days:g} days were left out."
    return kept, [note("brief_liberty", text)] if len(kept) < len(fish) else []


def source_names(
    tags: object, ages: pd.DataFrame | None, modes: object, pool: bool = False
) -> list[str]:
    """The names that `weights` may have: "tags", each source of ages (or "ages"), and "modes"."""
    names = [] if tags is None else ["tags"]
    if ages is not None:
        names.extend(dict.fromkeys(_age_sources(ages, pool).tolist()))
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
        sizes = {} if tags is None else {"tags": len(tags)}
        ages = None if ages is None else check_ages(ages)
        aged, source = _columns(ages, ["age", "length"]), _age_sources(ages, pool_ages)
        rows = np.flatnonzero(~np.isnan(aged[0] + aged[1]))
        rows = rows[np.argsort(source[rows], kind="stable")]
        sizes |= (of_ages := Counter(source[rows].tolist()))
        if modes is not None:
            check_type("The length modes", modes, LengthModes)
            sizes["modes"] = len(modes.table)
        for name, multiplier in multipliers.items():
            check_choice("A source to weigh", name, sizes)
            check_number(f"The weight of {name}", multiplier, at_least=0)
        weights = {
            name: multipliers.get(name, 1) / (size if weighting == "equal" else 1)
            for name, size in sizes.items()
            if multipliers.get(name, 1)
        }
        if not weights:
            raise InputError(
                "There is nothing to fit. Give some tags, ages or length modes a weight."
            )
        tags = tags if "tags" in weights else None
        modes = modes if "modes" in weights else None
        weight = np.array([weights.get(name, 0) for name in of_ages], float)
        by_row = weight.repeat(counts := np.array([*of_ages.values()], np.int64))
        rows = rows[by_row > 0]
        ages = (
            ages.take(rows).assign(source=source[rows]) if ages is not None and rows.size else None
        )
        of_modes = None if modes is None else modes.table
        used = {"the tags": tags, "the ages": ages, "the length modes": of_modes}
        unit = shared_unit({name: about(table).unit for name, table in used.items()})
        simulated = any(about(table).simulated for table in used.values())

        tagged, modal = _columns(tags, TAG_COLUMNS), _columns(of_modes, ["age", "mean", "se"])
        observations = Observations(
            *(*tagged, np.full(tagged[0].size, float(weights.get("tags", 0)))),
            *(*(column[rows] for column in aged), by_row[by_row > 0]),
            *(*modal, np.full(modal[0].size, float(weights.get("modes", 0)))),
        )
        strata = np.append(0, counts[weight > 0].cumsum())
        return cls(tags, ages, modes, weights, weighting, unit, simulated, observations, strata)

    @property
    def info(self) -> TableInfo:
        """What holds for the tables together."""
        return TableInfo(self.unit, simulated=self.simulated)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings about the tables that a fit to them must repeat."""
        return data_diagnostics(self.tags, self.ages, self.modes.table if self.modes else None)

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


def _age_sources(ages: pd.DataFrame | None, pool: bool) -> np.ndarray:
    """The name of each row's source."""
    if ages is None or pool or "source" not in ages:
        return np.full(0 if ages is None else len(ages), "ages")
    place, given = pd.factorize(ages["source"])
    names = [f"{name} (ages)" if name in ("tags", "modes") else name for name in given.astype(str)]
    return np.array([*names, "ages"])[place]  # the place of a missing source is −1


def _columns(table: pd.DataFrame | None, names: list[str]) -> list[Floats]:
    return [
        np.empty(0) if table is None else table[name].to_numpy(float, copy=True) for name in names
    ]
