"""What a reader has to tell of a file: how it was read, and which rows were left out."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.phrases import first_few, list_rows
from lhwidgets.core.table_info import about, mark


@dataclass
class ReadLog:
    """What a reader records as it goes.

    Attributes
    ----------
    diagnostics, left_out, fates, where
        As in `TableInfo`.
    sheet : str
        The name of the sheet that is being read.
    columns : dict
        The heading that was taken for each of the reader's arguments, such as `age`.
    groups : dict
        The values of each column that could be filtered by.
    suggested_filters : list of str
        Those of the `groups` that a finding advises filtering by.
    sex_codes : list of str
        The codes of sex that have to be explained.
    """

    diagnostics: list[Diagnostic] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    fates: dict[str, str] = field(default_factory=dict)
    where: dict[str, list[str]] = field(default_factory=dict)
    sheet: str = ""
    columns: dict[str, str | None] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    suggested_filters: list[str] = field(default_factory=list)
    sex_codes: list[str] = field(default_factory=list)

    def use(self, heading: str, fate: str) -> None:
        """Say what became of a column."""
        self.fates[heading] = fate

    def add(self, *diagnostics: Diagnostic) -> None:
        """Record these findings."""
        self.diagnostics += diagnostics

    def note(self, code: str, text: str, *remedy: str) -> None:
        """Say how something was read."""
        self.add(note(code, text, *remedy))

    def warn(self, code: str, text: str, *remedy: str) -> None:
        """Warn of something in the file as a whole."""
        self.add(warning(code, text, *remedy))

    def warn_of_rows(self, code: str, text: str, rows: pd.Index) -> None:
        """Warn of these `rows`, if there are any. `text` has no full stop."""
        if rows.size:
            self.warn(code, f"{text}: {list_rows(rows)}.")

    def leave_out(self, reason: str, rows: pd.Index, *, fish: bool = True) -> None:
        """Record that `rows` were left out, with a warning if they may have been `fish`."""
        if (rows := pd.Index(np.unique(rows))).size:
            self.left_out[f"Left out {reason}"] = _ranges(rows)
            text = f"Left out {reason}: {list_rows(rows)}."
            self.add(warning("fish_left_out", text) if fish else note("rows_left_out", text))

    def attach(self, table: pd.DataFrame) -> pd.DataFrame:
        """`table`, with this record in its `attrs`."""
        record = {"fates": self.fates, "left_out": self.left_out, "where": self.where}
        return mark(table, diagnostics=self.diagnostics, **record)


def receipt(table: pd.DataFrame) -> pd.DataFrame:
    r"""How a table was read: its fish or years, and the fate of each column and of any other row.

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
    info, counted = about(table), "count" in table
    rows = [("Fish", f"{table['count'].sum() if counted else len(table):,.0f} read")]
    if "year" in table and table.columns.intersection(["length", "age", "weight"]).empty:
        rows = [("Years", f"{table['year'].nunique():,} read")]
    rows += [(f"Column “{name}”", fate) for name, fate in info.fates.items()]
    for reason, listed in info.left_out.items():
        several = "s" * (not listed.isdecimal())
        rows.append((f"Row{several} {first_few(listed.split(', '), 12)}", f"l{reason[1:]}"))
    return pd.DataFrame(rows, columns=["part", "fate"])


def _ranges(rows: pd.Index) -> str:
    numbers = rows.to_numpy()
    gaps = np.diff(numbers) > 1
    runs = zip(numbers[np.r_[True, gaps]], numbers[np.r_[gaps, True]], strict=True)
    return ", ".join(f"{first}" if first == last else f"{first}–{last}" for first, last in runs)
