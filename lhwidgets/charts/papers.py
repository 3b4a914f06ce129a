"""Charts of published values against computed ones."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Points
from lhwidgets.charts.base.parts import equality_line, rows_axis, solid_points


def agreement_chart(cells: pd.DataFrame) -> Chart:
    """Each `computed` % error against its `published` one, coloured by its `verdict`."""
    values, agrees = cells[["published", "computed"]].to_numpy(), cells["verdict"] == "agrees"
    ends = [values.min(), values.max()]
    layers = [
        equality_line(ends, "Equal"),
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
        solid_points(table["m_max_age"], rows + 0.18, "From longevity", theme.BLUE, size=10),
        solid_points(table[growth_column], rows, "From growth", theme.VERMILLION, size=10),
        solid_points(table["published_m_growth"], rows - 0.18, "From growth, as printed", size=7),
    ]
    x = Axis("Natural mortality M (per year)", 0, 0.5)
    return Chart("Two estimates of M", x, rows_axis(table.index), layers, height=230, wide=True)
