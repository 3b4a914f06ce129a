"""How well readings of the same fish agree, and whether one reader counts higher."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from lhwidgets.core.arrays import Ints
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled, list_rows
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.counts import single_fish
from lhwidgets.data.tables.review import data_diagnostics

_NO_AGE_CODE = 999
_FEWEST_FOR_INTERVAL = 3
_FEW_DISAGREEMENTS = 10


@dataclass(frozen=True, repr=False, eq=False)
class ReaderPair(Result):
    """One reader against another.

    Attributes
    ----------
    first, second : str
        The two columns. The first is the reference.
    agreement : DataFrame
        Numbers of fish, with a row for each age by `first` and a column for each by `second`.
    symmetry : DataFrame
        `chisq`, `df` and `p` for "McNemar", "Evans-Hoenig" and "Bowker". `p` is NaN if the two
        never disagree.
    bias : DataFrame
        For each age by `first`: the `n` fish, the `mean` age by `second`, its `difference` from
        that age, its `se`, and the `lower` and `upper` ends of its 95 % t interval, which needs
        three fish.
    differences : Series
        Numbers of fish by the second age less the first.
    simulated : bool
    """

    first: str
    second: str
    agreement: pd.DataFrame
    symmetry: pd.DataFrame
    bias: pd.DataFrame
    differences: pd.Series
    simulated: bool
    diagnostics = ()

    @property
    def higher(self) -> int:
        """The number of fish to which `second` gives the higher age."""
        return int(self.differences.loc[1:].sum())

    @property
    def lower(self) -> int:
        """The number of fish to which `second` gives the lower age."""
        return int(self.differences.loc[:-1].sum())

    def _describe(self) -> tuple[str, pd.DataFrame]:
        label = " (simulated)" if self.simulated else ""
        return f"Symmetry of {self.second} against {self.first}{label}", self.symmetry


@dataclass(frozen=True, repr=False, eq=False)
class ReaderAgreement(Result):
    """The precision of repeated readings.

    Attributes
    ----------
    readers : tuple of str
    n, left_out : int
        The fish that have every reading, and those that lack one.
    percent_agreement : float
        The share of fish on which all the readers agree.
    ape, acv : float
        The average percent error and the average coefficient of variation, in percent.
    pairs : dict
        A `ReaderPair` for each (first, second), on the same `n` fish.
    diagnostics : list of Diagnostic
    simulated : bool
    """

    readers: tuple[str, ...]
    n: int
    left_out: int
    percent_agreement: float
    ape: float
    acv: float
    pairs: dict[tuple[str, str], ReaderPair]
    diagnostics: list[Diagnostic]
    simulated: bool

    @property
    def params(self) -> pd.Series:
        """`percent_agreement`, `ape` and `acv`."""
        return pd.Series({key: getattr(self, key) for key in ("percent_agreement", "ape", "acv")})

    @property
    def symmetry(self) -> pd.DataFrame:
        """The symmetry tests of every pair."""
        tests = {names: pair.symmetry for names, pair in self.pairs.items()}
        return pd.concat(tests, names=["first", "second"])

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = f"{self.n:,} {labelled('fish', self.simulated)}"
        readers = ", ".join(map(str, self.readers))
        return f"Agreement of {readers} on {fish}", self.params.to_frame("percent")


def compare_readers(table: pd.DataFrame, columns: Sequence[str]) -> ReaderAgreement:
    """Measure the agreement between two or more readings of the same fish.

    Parameters
    ----------
    table : DataFrame
        A row for each fish, or a `count` in each row. Fish that lack a reading are left out.
    columns : sequence of str
        Two or more columns of ages in whole years, from 0 to 998. In each pair the earlier column
        is the reference.

    Returns
    -------
    ReaderAgreement
        `percent_agreement`, `ape` and `acv`, all in percent, on the `n` fish used; the `symmetry`
        tests; and `pairs`, with each pair's `agreement` table and `bias` by age.

    See Also
    --------
    read_readings : Read the table from a file.
    ageing_error_matrix : Model ageing error with a given CV.

    Notes
    -----
    APE is the mean over fish of 100 · (mean absolute deviation of its readings) / (their mean),
    and ACV the same with their sample SD. A fish whose readings are all 0 counts as 0.

    Each symmetry test is χ² = Σ (u − v)² / (u + v), over the pairs of counts above (u) and below
    (v) the diagonal of the agreement table that are not both 0, with a degree of freedom for each.
    Bowker's test pairs single cells, Evans and Hoenig's pools them by the size of the difference,
    and McNemar's pools them all, with no continuity correction.

    References
    ----------
    The definitions are those of `agePrecision` and `ageBias` in the R package FSA 0.10.0.

    Examples
    --------
    Simulated readings, in which the second reader misses 6 % of the rings:

    >>> import lhwidgets as lh
    >>> found = lh.compare_readers(lh.example_readings(), ["reader1", "reader2"])
    >>> found.params.round(1).to_dict()
    {'percent_agreement': 64.0, 'ape': 2.7, 'acv': 3.9}
    >>> pair = found.pairs["reader1", "reader2"]
    >>> pair.lower, pair.higher  # fish that the second reader makes younger, and older
    (56, 16)
    """
    check_type("The table of readings", table, pd.DataFrame)
    table = single_fish(table)
    readings = _complete_readings(table, columns)
    ages, simulated = readings.to_numpy(float), about(table).simulated
    means = ages.mean(axis=1)
    divisor = np.where(means > 0, means, 1)
    pairs = {names: _pair(readings, *names, simulated) for names in combinations(readings, 2)}
    left_out, found = len(table) - len(readings), data_diagnostics(table)
    if left_out:
        text = f"Left out for want of a reading: {left_out:,} of {len(table):,} fish."
        found.append(warning("missing_readings", text))
    if any(0 < pair.higher + pair.lower < _FEW_DISAGREEMENTS for pair in pairs.values()):
        text = (
            f"Two readers disagree on fewer than {_FEW_DISAGREEMENTS} fish, so their symmetry "
            "tests are rough and would miss most biases."
        )
        found.append(warning("few_disagreements", text))
    return ReaderAgreement(
        readers=tuple(readings),
        n=len(readings),
        left_out=left_out,
        percent_agreement=float(100 * np.mean(np.ptp(ages, axis=1) == 0)),
        ape=float(100 * np.mean(np.abs(ages - means[:, None]).mean(axis=1) / divisor)),
        acv=float(100 * np.mean(ages.std(axis=1, ddof=1) / divisor)),
        pairs=pairs,
        diagnostics=found,
        simulated=simulated,
    )


def _complete_readings(table: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    names = list(columns) if np.iterable(columns) and not isinstance(columns, str) else [columns]
    if len(names) < 2:
        raise InputError("Choose at least two columns of readings to compare.")
    readings = {}
    for name in names:
        check_choice("A column of readings", name, table.columns)
        if names.count(name) > 1 or list(table.columns).count(name) > 1:
            raise InputError(f"Column {name!r} appears twice. Each reading needs its own column.")
        given = table[name]
        ages = pd.to_numeric(given, errors="coerce").astype(float)
        usable = (ages >= 0) & (ages < _NO_AGE_CODE) & (ages == ages.round())
        if (bad := given[given.notna() & ~usable]).size:
            raise InputError(
                f"Column {name!r} holds {bad.iloc[0]}, which is not a count of rings from 0 to "
                f"{_NO_AGE_CODE - 1} ({list_rows(bad.index)}). Correct it or leave it blank."
            )
        readings[name] = ages.to_numpy()
    complete = pd.DataFrame(readings).dropna().astype(np.int64)
    if complete.empty:
        raise InputError(f"No fish has a reading in each of {', '.join(map(repr, names))}.")
    return complete


def _pair(readings: pd.DataFrame, first: str, second: str, simulated: bool) -> ReaderPair:
    a, b = readings[first], readings[second]
    ages = np.arange(min(a.min(), b.min()), max(a.max(), b.max()) + 1)
    counts = np.zeros((ages.size, ages.size), np.int64)
    np.add.at(counts, (a - ages[0], b - ages[0]), 1)
    agreement = pd.DataFrame(counts, pd.Index(ages, name=first), pd.Index(ages, name=second))
    differences = (b - a).value_counts().sort_index().rename_axis("difference").rename("fish")
    symmetry, bias = _symmetry(counts), _bias(a, b)
    return ReaderPair(first, second, agreement, symmetry, bias, differences, simulated)


def _symmetry(counts: Ints) -> pd.DataFrame:
    row, column = np.triu_indices(len(counts), 1)
    pools = {
        "McNemar": np.zeros_like(row),
        "Evans-Hoenig": column - row,
        "Bowker": np.arange(row.size),
    }
    tests = []
    for pool in pools.values():
        above, below = (np.bincount(pool, side[row, column]) for side in (counts, counts.T))
        used = above + below > 0
        chisq, df = float(np.sum((above - below)[used] ** 2 / (above + below)[used])), used.sum()
        tests.append((chisq, df, special.chdtrc(df, chisq) if df else math.nan))
    return pd.DataFrame(tests, pd.Index(list(pools), name="test"), ["chisq", "df", "p"])


def _bias(reference: pd.Series, other: pd.Series) -> pd.DataFrame:
    bias = other.groupby(reference.rename("age")).agg(n="size", mean="mean", se="sem")
    bias.insert(2, "difference", bias["mean"] - bias.index)
    df = (bias["n"] - 1).where(bias["n"] >= _FEWEST_FOR_INTERVAL)
    reach = special.stdtrit(df, 0.975) * bias["se"]
    return bias.assign(lower=bias["mean"] - reach, upper=bias["mean"] + reach)
