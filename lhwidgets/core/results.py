"""How a result prints, in a terminal and in a notebook."""

from abc import ABC, abstractmethod
from html import escape
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def significant(value: float, digits: int = 4) -> str:
    """`value` to some significant figures, with no exponent for large numbers."""
    if abs(value) >= 10**digits - 0.5 or float(value).is_integer():
        return f"{value:.0f}"
    return f"{value:#.{digits}g}".rstrip(".")


class Result(ABC):
    """A result that prints as a headline, a table and its warnings, and plots itself."""

    #: The module that says which charts this result has. It lies above, so it is found when needed.
    _charts_in: ClassVar[str] = "lhwidgets.charts"

    def plot(self, ax: "Axes | None" = None, kind: str | None = None, **options: Any) -> "Axes":
        """Draw a chart of this result with matplotlib.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new pyplot figure.
        kind : str, optional
            One of `plot_kinds`. By default the first, which is the main chart.
        **options
            Further arguments of that chart, such as ``parameter="linf"``.

        Returns
        -------
        Axes
        """
        drawn: Axes = self._plotting().plot(self, ax, kind, **options)
        return drawn

    @property
    def plot_kinds(self) -> list[str]:
        """The charts that `plot` can draw."""
        return list(self._plotting().kinds_of(self))

    def _plotting(self) -> ModuleType:
        import_module(self._charts_in)
        return import_module("lhwidgets.charts.base.plotting")

    @abstractmethod
    def _describe(self) -> tuple[str, pd.DataFrame]:
        """The headline and the table."""

    def _notes(self) -> list[str]:
        return [f"Warning: {warning}" for warning in getattr(self, "warnings", ())]

    def __repr__(self) -> str:
        headline, table = self._describe()
        body = table.to_string(float_format=significant) if len(table) else "(Nothing to show.)"
        return "\n".join([headline, body, *self._notes()])

    def _repr_html_(self) -> str:
        headline, table = self._describe()
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        body = table.to_html(float_format=significant, border=0, max_rows=60)
        return f"<p><strong>{escape(headline)}</strong></p>{body}{notes}"
