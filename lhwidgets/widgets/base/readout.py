"""The part of a panel that is not a chart or a control: state, words, tables and downloads."""

import anywidget
from traitlets import Dict, Enum, Float, Unicode

from lhwidgets.charts.base.view import View
from lhwidgets.widgets.base.assets import module


class Readout(anywidget.AnyWidget):
    """Shows a `View`'s words and tables, and the panel's state with its Run or Cancel button."""

    _esm = module("readout")

    state = Enum(["busy", "ready", "waiting", "cancelled", "error"], "busy").tag(sync=True)
    message = Unicode().tag(sync=True)
    progress = Float().tag(sync=True)
    content = Dict().tag(sync=True)
    comparing = Dict(help="Whether charts have a `ghost`, and any `pinned` reading.").tag(sync=True)

    def show(self, view: View) -> None:
        """Replace the words, the tables and the download buttons."""
        self.content = {
            "reading": view.reading,
            "tone": view.tone,
            "paper": view.paper,
            "warnings": list(map(str, view.warnings)),
            "has_charts": bool(view.charts),
            "comparable": any(chart.x.visible for chart in view.charts),
            "tables": "".join(table.to_html() for table in view.tables),
            "files": [[name, words] for name, (words, _) in view.files().items()],
        }
