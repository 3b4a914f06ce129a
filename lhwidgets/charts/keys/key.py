"""Charts of age–length keys and catch curves."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import (
    Axis,
    Band,
    Bars,
    Chart,
    HeatMap,
    Layer,
    Line,
    Points,
    rows_axis,
)
from lhwidgets.keys.key import AgeLengthKey
from lhwidgets.mortality.catch_curve import METHODS, CatchCurves

# The overdispersed variant has the corrected one's Z, and the plain one differs by a hair.
_LINES = {
    "regression": ("Regression", theme.BLUE),
    "weighted_regression": ("Weighted", theme.ORANGE),
    "chapman_robson_bias_corrected": ("Chapman–Robson", theme.GREEN),
}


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
    return Chart("Ages in each length bin", _age_axis(ages), y, layers, simulated=key.simulated)


def age_proportions_chart(key: AgeLengthKey) -> Chart:
    """Proportions at age with one standard error each way, beside those of the aged fish alone."""
    table = key.summary
    ages, share, se = table.index.to_numpy(), 100 * table["proportion"], 100 * table["se"]
    whiskers = np.c_[(share - se).clip(lower=0), share + se]
    alone = 100 * table["aged"] / key.n_aged
    layers = [
        Bars(ages - 0.4, share, 0.8, opacity=0.45, label="By the key, ± 1 SE"),
        Line(np.c_[ages, ages], whiskers, color=theme.INK, width=1.4),
        Points(ages, alone, color=theme.VERMILLION, size=6, opacity=1, label="Aged fish alone"),
    ]
    x, y = _age_axis(table.index), Axis("Share of fish (%)", low=0)
    return Chart("Proportions at age", x, y, layers, simulated=key.simulated)


def catch_curve_chart(curves: CatchCurves) -> Chart:
    """The logarithm of the catch at age, with the ages used and the fitted lines."""
    counts = curves.counts
    logs = np.log(counts[counts > 0])
    used = logs.loc[curves.first_age : curves.last_age]
    lines = [
        Line(fit.table.index, np.log(fit.table["fitted"]), color=color, label=label)
        for method, (label, color) in _LINES.items()
        if (fit := curves.fits.get(method))
    ]
    heights = np.concatenate([logs, *(np.asarray(line.y) for line in lines)])
    low, high = heights.min() - 0.3, heights.max() + 0.3
    span = [curves.first_age - 0.5, min(curves.last_age, counts.index[-1]) + 0.5]
    layers = [
        Band(span, [low] * 2, [high] * 2, color=theme.PALE, opacity=0.25, label="Ages used"),
        *lines,
        Points(logs.index, logs, color=theme.PALE, size=8, opacity=1),
        Points(used.index, used, color=theme.INK, size=8, opacity=1),
    ]
    y, simulated = Axis("ln (number of fish)", low, high), bool(counts.attrs.get("simulated"))
    return Chart("Catch curve", _age_axis(counts.index), y, layers, simulated=simulated, wide=True)


def z_estimates_chart(curves: CatchCurves) -> Chart:
    """Z by each method, with its 95 % interval."""
    table = curves.table.dropna()
    rows = -np.arange(len(table))
    layers = [
        Line(table[["lower", "upper"]], rows[:, None], color=theme.GREY),
        Points(table["z"], rows, color=theme.INK, size=8, opacity=1),
    ]
    x, y = Axis("Total mortality Z (per year)"), rows_axis([METHODS[m] for m in table.index])
    simulated = bool(curves.counts.attrs.get("simulated"))
    title = "Z and its 95 % interval"
    return Chart(title, x, y, layers, simulated=simulated, height=170, wide=True)


def _age_axis(ages: pd.Index) -> Axis:
    """An axis whose ticks are whole ages, however few the ages."""
    every = range(ages[0], ages[-1] + 1)
    names: dict[float, str] = {age: str(age) for age in every}
    return Axis("Age (years)", ages[0] - 0.6, ages[-1] + 0.6, names if len(every) < 9 else None)
