"""Published values beside computed ones."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.phrases import significant
from lhwidgets.core.results import Result

AGREES, KNOWN, MISMATCH = "agrees", "known to differ", "MISMATCH"
UNCHECKED = "not checkable"


def judge(table: pd.DataFrame) -> pd.DataFrame:
    """Add a `verdict` to rows of `published`, `computed`, `tolerance` and, maybe, `differs`.

    `differs` names the explanation of a value that is known not to reproduce. A row with no
    tolerance is for context, since the data behind its published value is not at hand.
    """
    differs = table.get("differs", pd.Series("", table.index)).fillna("")
    close = (table["computed"] - table["published"]).abs() <= table["tolerance"]
    differs = differs.mask(close | table["computed"].isna(), "")  # nothing excuses a failed fit
    verdict = np.select(
        [table["tolerance"].isna(), close, differs != ""], [UNCHECKED, AGREES, KNOWN], MISMATCH
    )
    labels = table.drop(columns=["published", "computed", "tolerance", "differs"], errors="ignore")
    values = table[["published", "computed", "tolerance"]]
    return labels.join(values).assign(verdict=verdict, differs=differs)


@dataclass(frozen=True, repr=False, eq=False)
class Reproduction(Result):
    """A paper's numbers beside ours.

    Attributes
    ----------
    paper, method : str
        The citation, and how our values were obtained.
    tables : mapping of title to DataFrame
        Each has the columns that `judge` gives.
    explanations : mapping
        What each name in a `differs` column means.
    """

    paper: str
    method: str
    tables: Mapping[str, pd.DataFrame]
    explanations: Mapping[str, str]
    diagnostics = ()

    @property
    def mismatches(self) -> int:
        """How many values differ with no explanation."""
        return sum(int((table["verdict"] == MISMATCH).sum()) for table in self.tables.values())

    def to_text(self) -> str:
        """Every table in full, the explanations and a count of the verdicts."""
        parts = [f"{self.paper}\n{self.method}"]
        for title, table in self.tables.items():
            parts.append(f"{title}\n{table.to_string(index=False, float_format=significant)}")
        parts.append("\n".join(f"{name}: {text}" for name, text in self.explanations.items()))
        return "\n\n".join([*parts, self._describe()[1].to_string()])

    def _describe(self) -> tuple[str, pd.DataFrame]:
        verdicts = [AGREES, KNOWN, UNCHECKED, MISMATCH]
        counts = {
            title: table["verdict"].value_counts().reindex(verdicts, fill_value=0)
            for title, table in self.tables.items()
        }
        return self.paper, pd.DataFrame(counts).T.rename_axis(columns=None)
