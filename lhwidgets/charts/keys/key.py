"""Charts of age–length keys."""

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, HeatMap, Layer, Line
from lhwidgets.charts.base.parts import solid_points, whole_ages_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.keys.key import AgeLengthKey


def key_chart(key: AgeLengthKey) -> Chart:
    """The key as a heat map: the darker a cell, the more of its length bin has that age."""
    ages, width = key.aged.columns, key.bin_width
    every_age = np.arange(ages[0], ages[-1] + 1)
    rows = np.round((key.proportions.index - key.bins.index[0]) / width).astype(int)
    shares = np.zeros((rows.max() + 1, every_age.size))
    shares[rows] = key.proportions.reindex(columns=every_age, fill_value=0)
    x_edges = np.append(every_age, ages[-1] + 1) - 0.5
    y_edges = key.bins.index[0] + width * np.arange(len(shares) + 1)
    label = f"{100 * shares.max():.0f} % of the bin; paler is less"
    layers: list[Layer] = [HeatMap(x_edges, y_edges, shares, label=label)]
    if len(empty := key.bins[key.bins["aged"] == 0]):
        done = "Left out" if empty["ages_from"].isna().all() else "Ages borrowed"
        style = {"color": theme.ORANGE, "label": done}
        layers.append(
            Bars(x_edges[0], width, every_age.size, base=empty.index, opacity=0.15, **style)
        )
    y = Axis(theme.with_unit("Length", key.unit))
    return Chart(
        "Ages in each length bin", whole_ages_axis(ages), y, layers, simulated=key.simulated
    )


def age_proportions_chart(key: AgeLengthKey) -> Chart:
    """Proportions at age with one standard error each way, beside those of the aged fish alone."""
    table = key.summary
    ages, share, se = table.index.to_numpy(), 100 * table["proportion"], 100 * table["se"]
    whiskers = np.c_[(share - se).clip(lower=0), share + se]
    alone = 100 * table["aged"] / key.n_aged
    layers = [
        Bars(ages - 0.4, share, 0.8, opacity=0.45, label="By the key, ± 1 SE"),
        Line(np.c_[ages, ages], whiskers, color=theme.INK, width=1.4),
        solid_points(ages, alone, "Aged fish alone", theme.VERMILLION, size=6),
    ]
    x, y = whole_ages_axis(table.index), Axis("Share of fish (%)", low=0)
    return Chart("Proportions at age", x, y, layers, simulated=key.simulated)


plots(AgeLengthKey, key=key_chart, proportions=age_proportions_chart)
