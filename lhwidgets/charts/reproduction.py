"""Charts of published values against computed ones."""

import pandas as pd

from lhwidgets.charts import theme
from lhwidgets.charts.description import Axis, Chart, Line, Points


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
