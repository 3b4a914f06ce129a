"""What each result looks like, as plain data, and how to draw that to a file."""

from lhwidgets.charts.description import (
    Axis,
    Band,
    Bars,
    Boxes,
    Chart,
    HeatMap,
    Line,
    Points,
    Rule,
    Text,
)
from lhwidgets.charts.growth import growth_chart
from lhwidgets.charts.population import (
    catch_chart,
    composition_chart,
    individual_growth_chart,
    mortality_chart,
    selectivity_chart,
    survival_chart,
)
from lhwidgets.charts.reproduction import agreement_chart
from lhwidgets.charts.sampling import (
    chance_chart,
    error_chart,
    estimates_chart,
    length_error_chart,
    sample_chart,
    sample_lengths_chart,
    screen_chart,
)
from lhwidgets.charts.static import draw, render, save
from lhwidgets.charts.table import Table
from lhwidgets.charts.tree import tree_chart

__all__ = [
    "Axis",
    "Band",
    "Bars",
    "Boxes",
    "Chart",
    "HeatMap",
    "Line",
    "Points",
    "Rule",
    "Table",
    "Text",
    "agreement_chart",
    "catch_chart",
    "chance_chart",
    "composition_chart",
    "draw",
    "error_chart",
    "estimates_chart",
    "growth_chart",
    "individual_growth_chart",
    "length_error_chart",
    "mortality_chart",
    "render",
    "sample_chart",
    "sample_lengths_chart",
    "save",
    "screen_chart",
    "selectivity_chart",
    "survival_chart",
    "tree_chart",
]
