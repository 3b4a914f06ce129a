"""The chart of the ages that a key has shared out so far."""

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer
from lhwidgets.charts.base.plotting import plots
from lhwidgets.keys.sharing import SharedAges

_SERIES = {
    "key": ("By the key", theme.BLUE),
    "true": ("Truth", theme.TRUTH),
    "aged_alone": ("Aged fish alone", theme.VERMILLION),
}


def shared_chart(shared: SharedAges) -> Chart:
    """The age composition by the key, beside the truth and that of the aged fish alone."""
    table, places = shared.composition, np.arange(len(shared.groups))
    layers: list[Layer] = [
        Bars(places - 0.39 + 0.27 * slot, table[column], 0.24, color=color, label=label)
        for slot, (column, (label, color)) in enumerate(_SERIES.items())
    ]
    # The axis leaves room for the finished key, so that it holds still while the bars grow.
    tallest = max(table.max().max(), 100 * shared.fish["group"].value_counts(normalize=True).max())
    x = Axis("Age (years)", -0.5, len(places) - 0.5, dict(enumerate(shared.groups)))
    y = Axis("Share of fish (%)", 0, 1.05 * tallest)
    return Chart("Fish by age in years", x, y, layers, simulated=True, height=190, wide=True)


plots(SharedAges, composition=shared_chart)
