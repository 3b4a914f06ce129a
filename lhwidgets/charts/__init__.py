"""Charts as plain data, and how to draw them to a file. `chart_of` gives a result's chart."""

from lhwidgets.charts.base.description import (
    Axis,
    Band,
    Bars,
    Boxes,
    Chart,
    HeatMap,
    Line,
    Points,
    Polygon,
    Rule,
    Text,
)
from lhwidgets.charts.base.plotting import chart_of
from lhwidgets.charts.base.static import draw, render, save
from lhwidgets.charts.base.table import Table
from lhwidgets.charts.population import catch_chart, composition_chart, survival_chart

__all__ = [
    "Axis",
    "Band",
    "Bars",
    "Boxes",
    "Chart",
    "HeatMap",
    "Line",
    "Points",
    "Polygon",
    "Rule",
    "Table",
    "Text",
    "catch_chart",
    "chart_of",
    "composition_chart",
    "draw",
    "render",
    "save",
    "survival_chart",
]
