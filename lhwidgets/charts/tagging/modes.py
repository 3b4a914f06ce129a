"""Charts of monthly length samples and their modes."""

from itertools import cycle

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import rows_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.bins import bin_index
from lhwidgets.core.table_info import about
from lhwidgets.tagging.modes import LengthModes

_MOST_BARS = 50
_MOST_LABELS = 6


def length_modes_chart(modes: LengthModes) -> Chart:
    """A histogram for each month, each scaled to its own peak, under the curves of its cohorts."""
    fish, table = modes.lengths, modes.table
    distinct = np.unique(fish["length"].round(9))
    # Bars span whole steps of measurement, or some would catch more values than others.
    step = np.diff(distinct).min() if distinct.size > 1 else distinct[0] / _MOST_BARS
    width = step * max(np.ceil(np.ptp(distinct) / step / _MOST_BARS), 1)
    start, colors = distinct[0] - step / 2, _colors(modes)
    names, labelled = [], set()
    bars: list[Layer] = []
    curves: list[Layer] = []
    for row, (date, sample) in enumerate(fish.groupby("date")):
        base = -row - 0.35
        counts = np.bincount(bin_index(sample["length"] - start, width), sample["count"])
        own = table[table["date"] == date]
        peaks = own["n"] * width / (own["sd"] * np.sqrt(2 * np.pi))
        scale = 0.88 / max(counts.max(), peaks.max())
        left = start + width * np.arange(counts.size)
        bars.append(Bars(left, scale * counts, width, base=base, color=theme.PALE))
        z = np.linspace(-3, 3, 41)
        for cohort, mean, sd, peak in zip(
            own["cohort"], own["mean"], own["sd"], peaks, strict=True
        ):
            named = cohort not in labelled and len(colors) <= _MOST_LABELS
            label = f"Born {cohort}" if named else ""
            labelled.add(cohort)
            height = base + scale * peak * np.exp(-(z**2) / 2)
            curves.append(Line(mean + sd * z, height, color=colors[cohort], label=label, width=1.8))
        names.append(f"{date:%b %Y}")
    return Chart(
        "Lengths by month, and their cohorts",
        Axis(theme.with_unit("Length", about(table).unit)),
        rows_axis(names),
        [*bars, *sorted(curves, key=lambda curve: curve.label)],
        simulated=about(table).simulated,
        height=_height(modes),
    )


def mode_ages_chart(modes: LengthModes) -> Chart:
    """Each mode's mean length, ± 2 standard errors, against the age that it was given."""
    table, colors = modes.table, _colors(modes)
    layers: list[Layer] = []
    for cohort, color in colors.items():
        own = table[table["cohort"] == cohort]
        age, mean, se = (own[name].to_numpy()[:, None] for name in ("age", "mean", "se"))
        label = f"Born {cohort}" if len(colors) <= _MOST_LABELS else ""
        layers.append(Line(age, mean + se * [-2, 2], color=color, width=1.2))
        layers.append(Points(age, mean, color=color, label=label, size=7, opacity=0.9))
    return Chart(
        "The modes by age, ± 2 standard errors",
        Axis("Age (years)", 0),
        Axis(theme.with_unit("Mean length", about(table).unit)),
        layers,
        simulated=about(table).simulated,
        height=_height(modes),
    )


def _colors(modes: LengthModes) -> dict[int, str]:
    palette = cycle(
        [theme.BLUE, theme.VERMILLION, theme.GREEN, theme.PURPLE, theme.ORANGE, theme.SKY]
    )
    return dict(zip(sorted(set(modes.table["cohort"])), palette, strict=False))


def _height(modes: LengthModes) -> int:
    return max(300, 90 + 28 * modes.table["date"].nunique())


plots(LengthModes, lengths=length_modes_chart, ages=mode_ages_chart)
