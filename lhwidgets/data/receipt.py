"""What a reader has to tell of a file: how it was read, and which rows were left out."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import DataWarning
from lhwidgets.core.phrases import first_few


def list_rows(rows: pd.Index, most: int = 8) -> str:
    """Row numbers for a message: "rows 4, 9 and 3 more"."""
    return f"{'rows' if len(rows) > 1 else 'row'} {first_few(rows, most)}"


@dataclass
class Remarks:
    """Collects a reader's remarks, which end in the `attrs` of its table.

    Attributes
    ----------
    notes : list of str
        Every remark.
    flags : list of str
        Those of the notes that could change a result.
    left_out : dict
        For each reason, every row that it applies to, as "4, 9, 12–20". Text, since pandas copies
        `attrs` at every step.
    fates : dict
        What became of each column.
    groups : dict
        The values of each column that could be filtered by.
    where : dict
        The values that were kept, by heading.
    sex_codes : list of str
        The codes of sex that have to be explained.
    """

    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    fates: dict[str, str] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    where: dict[str, list[str]] = field(default_factory=dict)
    sex_codes: list[str] = field(default_factory=list)

    def use(self, heading: str, fate: str) -> None:
        """Say what became of a column."""
        self.fates[heading] = fate

    def note(self, *sentences: str) -> None:
        """Say how something was read."""
        self.notes += sentences

    def flag(self, sentence: str, rows: pd.Index | None = None) -> None:
        """Raise a doubt: about the file or, if there are any, about these `rows`."""
        if (rows is None and sentence not in self.flags) or (rows is not None and rows.size):
            self.flags.append(sentence if rows is None else f"{sentence}: {list_rows(rows)}.")
            self.note(self.flags[-1])

    def leave_out(self, reason: str, rows: pd.Index, *, fish: bool = True) -> None:
        """Record that `rows` were left out. Rows that may have been `fish` are flagged."""
        if (rows := pd.Index(np.unique(rows))).size:
            self.left_out[f"Left out {reason}"] = _ranges(rows)
            (self.flag if fish else self.note)(f"Left out {reason}: {list_rows(rows)}.")

    def attrs(self) -> dict[str, Any]:
        """The remarks as entries of a table's `attrs`."""
        return dict(vars(self))


def receipt(table: pd.DataFrame) -> pd.DataFrame:
    r"""How a table was read: its number of fish, and the fate of each column and of any other row.

    Parameters
    ----------
    table : DataFrame
        From `read_ages` or another reader, with the `attrs` that it was given.

    Returns
    -------
    DataFrame
        A `part` of the file and its `fate`, in each row. Every row that is not listed was used.

    See Also
    --------
    read_ages : Read ages and lengths.
    read_lengths : Read a length sample.
    read_tags : Read recaptures.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> pasted = "age,length,site\n2,31,North\n3,36,South\n5,44,North"
    >>> lh.receipt(lh.read_ages(pasted, where={"site": "North"}))
                  part                              fate
    0             Fish                            2 read
    1     Column “age”                  used as the ages
    2  Column “length”               used as the lengths
    3    Column “site”                used to keep North
    4            Row 3  left out by the filter on 'site'
    """
    check_type("The table", table, pd.DataFrame)
    counted = table.columns[:2].tolist() == ["length", "count"]
    rows = [("Fish", f"{table['count'].sum() if counted else len(table):,.0f} read")]
    rows += [(f"Column “{name}”", fate) for name, fate in table.attrs.get("fates", {}).items()]
    for reason, listed in table.attrs.get("left_out", {}).items():
        several = "s" * (not listed.isdecimal())
        rows.append((f"Row{several} {first_few(listed.split(', '), 12)}", f"l{reason[1:]}"))
    return pd.DataFrame(rows, columns=["part", "fate"])


def announced(table: pd.DataFrame) -> pd.DataFrame:
    """`table`, after a `DataWarning` for each of its flags, since a script may not read them."""
    for flag in table.attrs["flags"]:
        warnings.warn(flag, DataWarning, stacklevel=3)
    return table


def _ranges(rows: pd.Index) -> str:
    numbers = rows.to_numpy()
    gaps = np.diff(numbers) > 1
    runs = zip(numbers[np.r_[True, gaps]], numbers[np.r_[gaps, True]], strict=True)
    return ", ".join(f"{first}" if first == last else f"{first}–{last}" for first, last in runs)
