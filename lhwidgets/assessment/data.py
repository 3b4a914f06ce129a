"""Step 1: put a project's tables in one unit, and say what they can and cannot show."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.assessment.project import SAMPLES, Project
from lhwidgets.core.bins import bin_width_of, quantile, usual_bin_width
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_lengths, first_with
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.data.tables.review import LENGTH_COLUMNS, of_table
from lhwidgets.data.text.columns import usual_columns
from lhwidgets.data.units import CM_PER_UNIT

_SCALE_FROM = ["ages", "tags", "lengths", "fish"]  # the first of these that there is
_ANOTHER_SCALE = 2.2  # inches and cm, the nearest two units, differ by 2.54


@dataclass(frozen=True, eq=False)
class StockData(Diagnosed):
    """A project's tables, checked and in one `unit`.

    Attributes
    ----------
    ages, lengths, tags, fish : DataFrame or None
    unit : str
    simulated : bool
    diagnostics : list of Diagnostic
        What is amiss with each table, and what was converted or set aside.
    """

    ages: pd.DataFrame | None
    lengths: pd.DataFrame | None
    tags: pd.DataFrame | None
    unit: str
    simulated: bool
    diagnostics: list[Diagnostic]
    fish: pd.DataFrame | None = None

    @property
    def aged(self) -> pd.DataFrame | None:
        """The fish with both an age and a length."""
        return None if self.ages is None else self.ages.dropna(subset=["age", "length"])

    @property
    def staged_fish(self) -> pd.DataFrame | None:
        """The table that gives maturity."""
        return first_with(("maturity", "stage"), self.fish, self.ages)

    @property
    def weighed_fish(self) -> pd.DataFrame | None:
        """The table that gives weight at length."""
        return first_with(("weight",), self.fish, self.ages)

    @property
    def bin_width(self) -> float:
        """About a twentieth of the longest fish, in whole steps of any classes of length."""
        first = next(name for name in _SCALE_FROM if getattr(self, name) is not None)
        usual = usual_bin_width(_longest(getattr(self, first), 1))
        own = None if self.lengths is None else bin_width_of(self.lengths["length"])
        return float(own * max(round(usual / own), 1)) if own else usual

    def measured(self, sampling: str | None = None) -> pd.DataFrame | None:
        """The `length` and `count` of fish that stand for the catch, if any do.

        They are the table of lengths; or else every fish in the table of ages, provided that most
        are unaged, or that `sampling` says that they were not chosen to fill length bins. Those
        keep their `year` if every one has it.
        """
        if self.lengths is not None or self.ages is None:
            return self.lengths
        fish = self.ages.dropna(subset="length")
        if fish["age"].isna().mean() < 0.5 and sampling not in ("random", "POS"):
            return None
        sample = fish[["length"]].assign(count=1.0)
        for name in usual_columns(list(fish.columns), "year")[:1]:
            if fish[name].dtype.kind in "iuf" and not (fish[name] % 1 != 0).any():
                sample["year"] = fish[name].astype(int)
        return check_lengths(sample)


def gather(project: Project) -> StockData:
    """Check the tables. Those in a stated unit are converted, and those off scale set aside."""
    tables = {n: SAMPLES[n](table) for n, table in project.tables.items() if n in SAMPLES}
    stated = {name: about(table).unit for name, table in tables.items()}
    unit, found = project.unit or next(filter(None, stated.values()), ""), []
    for name, table in tables.items():
        if stated[name] not in ("", unit):
            text = (
                f"The files and the results differ in unit, so the {name} were converted from "
                f"{stated[name]} to {unit}."
            )
            found.append(warning("unit_converted", text))
            _convert(table, CM_PER_UNIT[stated[name]] / CM_PER_UNIT[unit])
        mark(table, unit=unit)
    first, *others = [name for name in _SCALE_FROM if name in tables] or [""]
    for name in others:
        tops = _longest(tables[first]), _longest(tables[name])
        if max(tops) > _ANOTHER_SCALE * min(tops):
            text = (
                f"The longest fish are near {significant(tops[0], 3)} in the {first}, and "
                f"{significant(tops[1], 3)} in the {name}."
            )
            if stated[first] and stated[name]:
                text += " Check both units, and that both sample the same fish."
                found.append(warning("scales_differ", text))
                continue
            text += (
                f" The files seem to be in different units, so the {name} were set aside. State "
                "the unit of each file to use both."
            )
            found.append(warning("table_set_aside", text))
            del tables[name]
    measures = {name: kind for name in tables if (kind := about(tables[name]).measure)}
    if len(set(measures.values())) > 1:
        kinds = " and ".join(f"{kind} length in the {name}" for name, kind in measures.items())
        text = (
            f"The files hold {kinds}. These differ by several per cent, which is enough to move "
            "SPR a long way. Convert them to one measure."
        )
        found.append(warning("measures_differ", text))
    if "fish" in tables:
        found += _unused(tables["fish"], tables.get("ages"))
    read = [d for name, table in tables.items() for d in of_table(name, about(table).diagnostics)]
    found = [each for each in read if each.severity != "note"] + found
    every = {name: tables.get(name) for name in SAMPLES}
    return StockData(**every, unit=unit, simulated=project.simulated, diagnostics=found)


def _unused(fish: pd.DataFrame, ages: pd.DataFrame | None) -> Iterator[Diagnostic]:
    for words, roles in (("stages", ("maturity", "stage")), ("weights", ("weight",))):
        if all(first_with(roles, table) is not None for table in (fish, ages)):
            text = f"Both the fish and the ages have {words}. Only those of the fish were used."
            yield warning("columns_overlap", text)
    if first_with(("maturity", "stage", "weight"), fish) is None:
        text = "The fish have no column of stages or of weights, so they were not used."
        yield warning("fish_unused", text)
    if ages is None and first_with(("age",), fish) is not None:
        text = "The ages of the staged or weighed fish count only if given as the ages too."
        yield warning("ages_unused", text)


def _longest(table: pd.DataFrame, share: float = 0.99) -> float:
    lengths = table[table.columns.intersection(LENGTH_COLUMNS)].to_numpy().ravel("F")
    fish, known = np.resize(counts_of(table), lengths.size), np.isfinite(lengths)
    return quantile(lengths[known], fish[known], share)


def _convert(table: pd.DataFrame, factor: float) -> None:
    for name in table.columns.intersection(LENGTH_COLUMNS):
        table[name] = (table[name] * factor).round(9)  # or 30 cm could fall short of 300 mm
    width = about(table).bin_width
    mark(table, bin_width=width and round(width * factor, 9), length_range=None)
