"""Charts of published values against computed ones."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Line, Points, rows_axis


def agreement_chart(cells: pd.DataFrame) -> Chart:
    """Each `computed` % error against its `published` one, coloured by its `verdict`."""
    values, agrees = cells[["published", "computed"]].to_numpy(), cells["verdict"] == "agrees"
    ends = [values.min(), values.max()]
    layers = [
        Line(ends, ends, color=theme.GREY, width=1.3, dashed=True, label="Equal"),
        Points(*values[agrees].T, size=7, opacity=0.8, label="Agrees"),
        Points(*values[~agrees].T, size=7, opacity=0.9, color=theme.ORANGE, label="Differs"),
    ]
    x, y = Axis("Published error (%)"), Axis("Computed error (%)")
    return Chart(
        "Our values against the paper's", x, y, layers, simulated=True, height=240, wide=True
    )


def paper_m_chart(table: pd.DataFrame, growth_column: str) -> Chart:
    """M from longevity and from growth at each place, beside the printed M from growth."""
    rows = -np.arange(len(table))
    layers = [
        Points(table["m_max_age"], rows + 0.18, size=10, opacity=1, label="From longevity"),
        Points(
            table[growth_column],
            rows,
            color=theme.VERMILLION,
            size=10,
            opacity=1,
            label="From growth",
        ),
        Points(
            table["published_m_growth"],
            rows - 0.18,
            color=theme.INK,
            size=7,
            opacity=1,
            label="From growth, as printed",
        ),
    ]
    x = Axis("Natural mortality M (per year)", 0, 0.5)
    return Chart("Two estimates of M", x, rows_axis(table.index), layers, height=230, wide=True)
