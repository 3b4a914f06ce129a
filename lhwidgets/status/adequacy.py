"""Whether a stock's samples can support a status at all, whatever model is fitted to them."""

import math
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, codes, serious, warning
from lhwidgets.core.phrases import first_few, joined
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.data.tables.sexes import mostly_males, sexes_of
from lhwidgets.data.text.columns import usual_columns
from lhwidgets.status.maturity import Maturity

_FEWEST_IN_A_YEAR, _ENOUGH_IN_A_YEAR = 30, 100
_CLEAR_RISE = 2.33  # standard errors: one-sided, at 1 %


def usable_years(fish: Mapping[Hashable, float]) -> list[Hashable]:
    """Of these years and their measured `fish`, those that are not too thin, or else the best."""
    needed = _fish_needed(fish)
    return [year for year in fish if fish[year] >= needed] or [max(fish, key=fish.__getitem__)]


def headline_year(fish: Mapping[Hashable, float]) -> Hashable:
    """The latest of the `usable_years`."""
    return usable_years(fish)[-1]


def year_diagnostics(fish: Mapping[Hashable, float], year: Hashable) -> list[Diagnostic]:
    """Whether `year` is too thin for a status, or later years were passed over for that reason."""
    needed, years = _fish_needed(fish), list(fish)
    if fish[year] < needed:
        when = f" in {year}" if len(years) > 1 else ""
        text = f"Only {fish[year]:,.0f} fish were measured{when}, and a status needs {needed:,.0f}."
        if year == headline_year(fish):
            return [serious("thin_year", f"{text} Measure more.")]
        return [serious("thin_year", f"{text} Choose another year.", "year")]
    if year == headline_year(fish) and (later := years[years.index(year) + 1 :]):
        thin = first_few((f"{each} ({fish[each]:,.0f} fish)" for each in later), 5)
        text = f"The status is that of {year}, since too few fish were measured in {thin}."
        return [warning("later_years_thin", text)]
    return []


def growth_diagnostics(ages: pd.DataFrame) -> list[Diagnostic]:
    """Whether length clearly rises with age, by Spearman's correlation, as a curve needs."""
    ranks = ages[["age", "length"]].dropna().rank().to_numpy()
    age, length = (ranks - ranks.mean(axis=0)).T
    spread = np.linalg.norm(age) * np.linalg.norm(length)
    if age @ length * math.sqrt(age.size - 1) > _CLEAR_RISE * spread:
        return []
    text = (
        "Length does not rise with age among the aged fish, so they hold no growth curve. Check "
        "which columns were read, age some young fish, or give a known L∞ and K."
    )
    return [serious("no_growth", text, "linf")]


def sex_diagnostics(
    tables: Mapping[str, pd.DataFrame | None], maturity: Maturity
) -> list[Diagnostic]:
    """Whether any of these named `tables`, or the ogive, describes males. SPR is the females'."""
    male = [name for name, table in tables.items() if table is not None and _of_males(table)]
    male += ["staged fish"] * ("male_maturity" in codes(maturity.diagnostics))
    text = (
        f"The {joined(male)} are all or nearly all males, and SPR depends on the growth and "
        "maturity of females. Sample females, or state that the sexes are alike."
    )
    return [serious("males_only", text, "sexes_alike=True")] if male else []


def _fish_needed(fish: Mapping[Hashable, float]) -> float:
    """More are asked of a year where a much better sampled one is at hand."""
    return max(_FEWEST_IN_A_YEAR, min(_ENOUGH_IN_A_YEAR, max(fish.values()) / 10))


def _of_males(table: pd.DataFrame) -> bool:
    if usual_columns(list(table), "sex"):
        return mostly_males(sexes_of(table), counts_of(table))
    return "mostly_males" in codes(about(table).diagnostics)  # in a column that its reader dropped
