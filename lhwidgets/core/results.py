"""How a result prints, in a terminal and in a notebook."""

from abc import ABC, abstractmethod
from html import escape

import pandas as pd


def significant(value: float, digits: int = 4) -> str:
    """`value` to some significant figures, with no exponent for large numbers."""
    if abs(value) >= 10**digits - 0.5 or float(value).is_integer():
        return f"{value:.0f}"
    return f"{value:#.{digits}g}".rstrip(".")


class Result(ABC):
    """A result that prints as a headline, a table and its warnings."""

    @abstractmethod
    def _describe(self) -> tuple[str, pd.DataFrame]:
        """The headline and the table."""

    def _notes(self) -> list[str]:
        return [f"Warning: {warning}" for warning in getattr(self, "warnings", ())]

    def __repr__(self) -> str:
        headline, table = self._describe()
        return "\n".join([headline, table.to_string(float_format=significant), *self._notes()])

    def _repr_html_(self) -> str:
        headline, table = self._describe()
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        body = table.to_html(float_format=significant, border=0, max_rows=60)
        return f"<p><strong>{escape(headline)}</strong></p>{body}{notes}"
