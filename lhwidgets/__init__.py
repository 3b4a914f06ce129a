"""Fish life history: simulators, growth fits and sampling studies.

This namespace imports no widget library. The widgets are in `lhwidgets.widgets`.
"""

from lhwidgets.core.errors import CancelledError, InputError
from lhwidgets.core.progress import Progress
from lhwidgets.data.ages import read_ages
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.mortality.natural import m_from_max_age
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.from_fit import FittedStock, stock_from_fit
from lhwidgets.population.schedules import length_at_age, life_table
from lhwidgets.population.simulation import (
    Simulation,
    representativeness,
    simulate,
    simulate_growth,
)
from lhwidgets.population.stock import Stanza, Stock, stocks
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.examples import example_ages
from lhwidgets.sampling.ranking import rank_designs
from lhwidgets.sampling.samples import Selection, describe_selection, draw_sample
from lhwidgets.sampling.screens import screen_bin_width, screen_sample_size, usual_designs
from lhwidgets.sampling.study import Comparison, Study, compare_designs, evaluate

__version__ = "0.1.0"

__all__ = [
    "CancelledError",
    "Comparison",
    "Design",
    "Fishery",
    "FittedStock",
    "GrowthFit",
    "InputError",
    "Progress",
    "Selection",
    "Simulation",
    "Stanza",
    "Stock",
    "Study",
    "compare_designs",
    "describe_selection",
    "draw_sample",
    "evaluate",
    "example_ages",
    "fit_growth",
    "length_at_age",
    "life_table",
    "m_from_max_age",
    "rank_designs",
    "read_ages",
    "representativeness",
    "screen_bin_width",
    "screen_sample_size",
    "simulate",
    "simulate_growth",
    "stock_from_fit",
    "stocks",
    "usual_designs",
    "von_bertalanffy",
]
