"""What each result looks like, as plain data, and how to draw that to a file."""

from lhwidgets.charts.ageing import (
    age_bias_chart,
    decimal_age_chart,
    reader_differences_chart,
    reader_table_chart,
)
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
from lhwidgets.charts.groups import (
    ellipses_chart,
    group_curves_chart,
    group_models_chart,
    model_weights_chart,
)
from lhwidgets.charts.growth import (
    by_hand_chart,
    curves_chart,
    growth_chart,
    residual_shape_chart,
    residuals_chart,
    t0_chart,
    t0_profile_chart,
)
from lhwidgets.charts.mortality import m_estimates_chart
from lhwidgets.charts.population import (
    catch_chart,
    composition_chart,
    individual_growth_chart,
    mortality_chart,
    selectivity_chart,
    survival_chart,
)
from lhwidgets.charts.reproduction import agreement_chart, paper_m_chart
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
    "age_bias_chart",
    "agreement_chart",
    "by_hand_chart",
    "catch_chart",
    "chance_chart",
    "composition_chart",
    "curves_chart",
    "decimal_age_chart",
    "draw",
    "ellipses_chart",
    "error_chart",
    "estimates_chart",
    "group_curves_chart",
    "group_models_chart",
    "growth_chart",
    "individual_growth_chart",
    "length_error_chart",
    "m_estimates_chart",
    "model_weights_chart",
    "mortality_chart",
    "paper_m_chart",
    "reader_differences_chart",
    "reader_table_chart",
    "render",
    "residual_shape_chart",
    "residuals_chart",
    "sample_chart",
    "sample_lengths_chart",
    "save",
    "screen_chart",
    "selectivity_chart",
    "survival_chart",
    "t0_chart",
    "t0_profile_chart",
    "tree_chart",
]
