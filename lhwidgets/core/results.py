"""How a result prints, in a terminal and in a notebook."""

from abc import ABC, abstractmethod
from html import escape
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd

from lhwidgets.core.diagnostics import Diagnosed, by_severity
from lhwidgets.core.phrases import significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(Diagnosed, ABC):
    """A result that prints as a headline, a table and its diagnostics, and plots itself."""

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
        drawn: Axes = _plotting().plot(self, ax, kind, **options)
        return drawn

    @property
    def plot_kinds(self) -> list[str]:
        """The charts that `plot` can draw."""
        return list(_plotting().kinds_of(self))

    @abstractmethod
    def _describe(self) -> tuple[str, pd.DataFrame]:
        """The headline and the table."""

    def _findings(self) -> list[str]:
        found = by_severity(self.diagnostics)
        return [f"{'Note' if each.severity == 'note' else 'Warning'}: {each}" for each in found]

    def __repr__(self) -> str:
        headline, table = self._describe()
        body = table.to_string(float_format=significant) if len(table) else "(Nothing to show.)"
        return "\n".join([headline, body, *self._findings()])

    def _repr_html_(self) -> str:
        headline, table = self._describe()
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._findings())
        body = table.to_html(float_format=significant, border=0, max_rows=60)
        return f"<p><strong>{escape(headline)}</strong></p>{body}{notes}"


def _plotting() -> ModuleType:
    """The package's one call upward. The charts import the results, so they are found late."""
    return import_module("lhwidgets.charts.base.plotting")
