"""Sort fish into groups by factors such as sex and place."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.data.tables.review import data_diagnostics

Unknown = Literal["leave_out", "share"]

MOST_FACTORS, MOST_LEVELS = 4, 12
_MEASURES = ["age", "length"]
_NO_LEVEL = {"", "unknown"}
_NO_SEX = _NO_LEVEL | {"u", "unk", "unsexed", "j", "juvenile", "i", "immature", "indeterminate"}


@dataclass(frozen=True, eq=False)
class Grouping:
    """Aged fish with a level of each factor.

    A shared fish has a row for every level that it could have, and their `weight` adds up to 1.
    `levels` lists each factor's baseline first, and `n` counts fish, not rows.
    """

    fish: pd.DataFrame
    weight: pd.Series
    levels: dict[str, list[str]]
    n: int
    diagnostics: list[Diagnostic]

    @property
    def counted(self) -> str:
        """The fish in words, as in "300 simulated fish"."""
        return f"{self.n:,} {labelled('fish', about(self.fish).simulated)}"

    def groups(self) -> list[tuple[str, pd.DataFrame]]:
        """The name and the fish of each combination of levels."""
        cells = self.fish.groupby(list(self.levels))
        return [(", ".join(cell), mark(fish, like=self.fish)) for cell, fish in cells]


def usable_factors(ages: pd.DataFrame) -> list[str]:
    """The columns that could sort these fish into a few groups."""
    return sorting_columns(check_ages(ages).dropna(subset=_MEASURES).drop(columns=_MEASURES))


def sorting_columns(table: pd.DataFrame) -> list[str]:
    """The columns of any table that have a few levels."""
    return [name for name in table if 2 <= labels_of(table[name]).nunique() <= MOST_LEVELS]


def group_fish(ages: pd.DataFrame, factors: str | Sequence[str], unknown: Unknown) -> Grouping:
    """Check `factors`, and share or leave out the fish that lack a level."""
    return group_rows(check_ages(ages).dropna(subset=_MEASURES), _MEASURES, factors, unknown)


def group_rows(
    table: pd.DataFrame, measures: list[str], factors: str | Sequence[str], unknown: Unknown
) -> Grouping:
    """As `group_fish`, keeping the columns `measures`. Only aged fish can be shared."""
    check_choice("What to do with fish of no known group", unknown, ("leave_out", "share"))
    aged = table.reset_index(drop=True)
    names = list(dict.fromkeys([factors] if isinstance(factors, str) else factors))
    if not 1 <= len(names) <= MOST_FACTORS:
        raise InputError(
            f"Choose from 1 to {MOST_FACTORS} columns that sort the fish, such as sex."
        )
    for name in names:
        check_choice("The factor", name, aged.columns.drop(measures))
    fish = aged[measures].assign(**{name: labels_of(aged[name]) for name in names})
    lacking = fish[names].isna().any(axis=1)
    levels = {name: _levels(aged[name], fish.loc[~lacking, name]) for name in names}

    found = data_diagnostics(table)
    if lacking.any():
        which = " or ".join(name for name in names if fish[name].hasnans)
        fate = "left out" if unknown == "leave_out" else "shared among the groups"
        found.append(note("unknown_group", f"{lacking.sum():,} fish of unknown {which}: {fate}."))
    if unknown == "leave_out":
        fish = fish[~lacking]
    else:
        if older := (fish.loc[lacking, "age"] > fish.loc[~lacking, "age"].median()).sum():
            text = (
                f"{older:,} of the shared fish are older than the median. Sharing suits young "
                "fish, and old ones pull the groups' curves together."
            )
            found.append(warning("old_fish_shared", text))
        for name in names:
            blank = fish[name].isna()
            copies = [fish[blank].assign(**{name: level}) for level in levels[name]]
            fish = pd.concat([fish[~blank], *copies])
    weight = 1 / fish.groupby(level=0)[measures[0]].transform("size")
    mark(fish, like=aged)
    return Grouping(fish, weight, levels, fish.index.nunique(), found)


def require_ages(name: str, age: pd.Series, needed: int) -> None:
    """Refuse a group that has too few fish or ages for a curve of `needed` parameters."""
    if len(age) <= needed or age.nunique() < needed:
        ages = "age" if age.nunique() == 1 else "ages"
        raise InputError(
            f"The group {name} has {len(age)} fish of {age.nunique()} different {ages}, and a "
            f"curve needs {needed + 1} fish of {needed} ages. Merge the group with another, or "
            "leave it out."
        )


def labels_of(column: pd.Series) -> pd.Series:
    """Each fish's level as text, or NaN where it has none."""
    text = column.astype(object).map(
        lambda value: f"{value:.10g}" if isinstance(value, float) else str(value).strip(),
        na_action="ignore",
    )
    none = _NO_SEX if re.match("sex|gender", str(column.name), re.IGNORECASE) else _NO_LEVEL
    return text.mask(text.map(lambda label: str(label).casefold() in none))


def _levels(column: pd.Series, labels: pd.Series) -> list[str]:
    present = sorted(labels.unique())
    if isinstance(column.dtype, pd.CategoricalDtype):
        declared = list(labels_of(pd.Series(column.cat.categories, name=column.name)).dropna())
        if absent := [level for level in declared if level not in present]:
            raise InputError(
                f"The group {column.name} = {absent[0]} has no usable fish. Remove that category."
            )
        present = declared
    if len(present) < 2:
        found = f"only the group {present[0]}" if present else "no known group"
        raise InputError(f"{column.name} has {found} among these fish. A comparison needs two.")
    if len(present) > MOST_LEVELS:
        raise InputError(
            f"{column.name} has {len(present):,} different values, and at most {MOST_LEVELS} "
            "groups can be compared. Merge some, or choose another column."
        )
    return present
