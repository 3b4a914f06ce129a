"""What a reader has to tell of a file: how it was read, and which rows were left out."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.errors import DataWarning
from lhwidgets.data.wording import first_few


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
    """

    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)

    def note(self, *sentences: str) -> None:
        """Say how something was read."""
        self.notes += sentences

    def flag(self, sentence: str, rows: pd.Index | None = None) -> None:
        """Raise a doubt: about the file or, if there are any, about these `rows`."""
        if rows is None or rows.size:
            self.flags.append(sentence if rows is None else f"{sentence}: {list_rows(rows)}.")
            self.note(self.flags[-1])

    def leave_out(self, reason: str, rows: pd.Index, *, fish: bool = True) -> None:
        """Record that `rows` were left out. Rows that may have been `fish` are flagged."""
        if (rows := rows.unique().sort_values()).size:
            self.left_out[f"Left out {reason}"] = _ranges(rows)
            (self.flag if fish else self.note)(f"Left out {reason}: {list_rows(rows)}.")

    def attrs(self) -> dict[str, Any]:
        """The remarks as entries of a table's `attrs`."""
        return {"notes": self.notes, "flags": self.flags, "left_out": self.left_out}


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
