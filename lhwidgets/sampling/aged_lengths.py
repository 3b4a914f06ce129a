"""Whether the aged fish have the lengths of the catch."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.data.tables.review import data_diagnostics


@dataclass(frozen=True, repr=False, eq=False)
class LengthComparison(Result):
    """Welch's test of mean length, as returned by `aged_against_measured`.

    Attributes
    ----------
    data : DataFrame
        The fish that have a length.
    table : DataFrame
        The number of `fish`, and their `mean` length and `sd`, for the aged and the unaged.
    difference : float
        The mean length of the aged fish less that of the unaged.
    t, df, p : float
    diagnostics : list of Diagnostic
    """

    data: pd.DataFrame
    table: pd.DataFrame
    difference: float
    t: float
    df: float
    p: float
    diagnostics: list[Diagnostic]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        lengths = labelled("lengths", about(self.data).simulated)
        test = f"t = {self.t:.2f}, df = {self.df:.1f}, p = {self.p:.2g}"
        return f"Welch's test of {lengths}: {test}", self.table


def aged_against_measured(ages: pd.DataFrame) -> LengthComparison:
    """Compare the mean length of the aged fish with that of the fish that were only measured.

    Welch's t = (mean₁ − mean₂) / √(v₁ + v₂), where v = SD² / n, has
    (v₁ + v₂)² / Σ (v² / (n − 1)) degrees of freedom. It needs two separate samples, so an aged fish
    is not counted again among the measured.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` and `length`, with a row for every measured fish and an age of NaN for an
        unaged one. At least two must be aged, and two unaged.

    Returns
    -------
    LengthComparison
        The `difference` in mean length (aged less unaged, in the unit of the lengths), `t`, `df`
        and the two-sided `p`. `table` has each group's number, mean and SD.

    See Also
    --------
    age_length_key : Give ages to the fish that were only measured.
    fit_growth : Can correct a fit for fish that were chosen by length.

    Examples
    --------
    A simulated catch, in cm, from which equal numbers were aged in each length bin:

    >>> import lhwidgets as lh
    >>> fish = lh.example_ages(lh.stocks["auricilla"], 200, strategy="FOS")
    >>> found = lh.aged_against_measured(fish)
    >>> round(float(found.difference), 1), round(float(found.p), 3)
    (-2.2, 0.002)
    """
    given = check_ages(ages)
    fish = given.dropna(subset="length")
    groups = fish["length"].groupby(np.where(fish["age"].notna(), "aged", "unaged"))
    table = groups.agg(fish="count", mean="mean", sd="std").reindex(["aged", "unaged"])
    if not (table["fish"] >= 2).all():
        raise InputError(
            f"The comparison needs at least two aged and two unaged fish, and "
            f"{fish['age'].count():,} of these {len(fish):,} are aged. Give a row for every "
            "measured fish, with the age left empty where there is none."
        )
    v = table["sd"] ** 2 / table["fish"]
    if not v.any():
        raise InputError("The lengths do not vary, so there is no test. Check the length column.")
    difference = table.loc["aged", "mean"] - table.loc["unaged", "mean"]
    t, df = difference / np.sqrt(v.sum()), v.sum() ** 2 / (v**2 / (table["fish"] - 1)).sum()
    found = data_diagnostics(given)
    if lost := len(given) - len(fish):
        found.append(warning("unmeasured_fish", f"{lost:,} fish with no length were left out."))
    p = 2 * scipy.special.stdtr(df, -abs(t))
    return LengthComparison(fish, table.rename_axis("group"), difference, t, df, p, found)
