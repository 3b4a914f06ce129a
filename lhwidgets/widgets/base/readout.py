"""The part of a panel that is not a chart or a control: state, words, tables and downloads."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial

import anywidget
from traitlets import Dict, Enum, Float, Unicode

from lhwidgets.charts.description import Chart
from lhwidgets.charts.static import FORMATS, render
from lhwidgets.charts.table import Table
from lhwidgets.widgets.base.assets import module


@dataclass(frozen=True, eq=False)
class View:
    """What a panel shows of a result.

    Attributes
    ----------
    charts : sequence of Chart
    reading : str
        A sentence that reads the charts.
    paper : str
        The published numbers that go beside ours.
    warnings : sequence of str
    tables : sequence of Table
    """

    charts: Sequence[Chart]
    reading: str
    _: KW_ONLY
    paper: str = ""
    warnings: Sequence[str] = ()
    tables: Sequence[Table] = ()

    def files(self) -> dict[str, tuple[str, Callable[[], bytes]]]:
        """By file name, the words on each download's button and the function that makes it."""
        found: dict[str, tuple[str, Callable[[], bytes]]] = {
            f"{_slug(table.title)}.csv": (f"{table.title} (CSV)", table.to_csv)
            for table in self.tables
        }
        for kind in FORMATS if self.charts else ():
            name = f"{_slug(self.charts[0].title)}.{kind}"
            found[name] = kind.upper(), partial(render, self.charts, kind)
        return found


class Readout(anywidget.AnyWidget):
    """Shows a `View`'s words and tables, and the panel's state with its Run or Cancel button."""

    _esm = module("readout")

    state = Enum(["busy", "ready", "waiting", "cancelled", "error"], "busy").tag(sync=True)
    message = Unicode().tag(sync=True)
    progress = Float().tag(sync=True)
    content = Dict().tag(sync=True)

    def show(self, view: View) -> None:
        """Replace the words, the tables and the download buttons."""
        self.content = {
            "reading": view.reading,
            "paper": view.paper,
            "warnings": list(view.warnings),
            "tables": "".join(table.to_html() for table in view.tables),
            "files": [[name, words] for name, (words, _) in view.files().items()],
        }


def _slug(title: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", title.lower()))[:60] or "lhwidgets"
