"""Charts of a history as it was recorded, before any fit."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Points
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.history import check_history

_TITLES = {"catch": "Catches", "effort": "Effort", "index": "Indices of abundance"}


def history_charts(history: pd.DataFrame) -> list[Chart]:
    """The catches, stacked by fleet, and each fleet's effort and index over its own mean."""
    table, info = check_history(history), about(history)
    table = table if "fleet" in table else table.assign(fleet="")
    fleets = sorted(table["fleet"].unique())
    colors = dict(zip(fleets, theme.group_colors(fleets), strict=True))
    years = np.arange(table["year"].min(), table["year"].max() + 1)
    ticks = years[years % next(n for n in (1, 2, 5, 10, 20, 50, 200) if years.size <= 8 * n) == 0]
    names = {float(year): str(year) for year in ticks}
    x, drawn = Axis("Year", years[0] - 0.5, years[-1] + 0.5, names, read="{:.0f}".format), []
    for series, title in _TITLES.items():
        values = table.pivot(index="year", columns="fleet", values=series).reindex(years)
        layers, base = list[Layer](), np.zeros(years.size)
        for name, own in values.dropna(axis=1, how="all").items():
            color, label = colors[name], str(name)
            if series == "catch":
                layers.append(Bars(years - 0.4, own, 0.8, base=base, color=color, label=label))
                base = base + own.fillna(0).to_numpy()
            else:
                scaled = own / (own.mean() or 1)
                layers.append(Line(years, scaled, color=color, label=label))
                layers.append(Points(years, scaled, color=color))
        words = f"{series.capitalize()} (its mean = 1)"
        y = Axis(theme.with_unit("Catch", info.catch_unit) if series == "catch" else words, 0)
        if layers:
            drawn.append(
                Chart(title, x, y, layers, simulated=info.simulated, height=220, wide=True)
            )
    return drawn
