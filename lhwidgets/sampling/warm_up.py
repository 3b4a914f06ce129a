"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

from lhwidgets.keys.key import age_length_key
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import stocks
from lhwidgets.sampling.case_study import case_study
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.samples import draw_sample
from lhwidgets.sampling.study import evaluate


def warm_up() -> None:
    """Draw a sample, study its design, and test samples against the whole catch."""
    catch, design = simulate(stocks["auricilla"], Fishery(0.2, 15), 2000), Design("POS", 50)
    draw_sample(catch, design)
    evaluate(catch, design, replicates=2)
    evaluate(catch, design, replicates=2, correction="age_given_length")
    case_study(age_length_key(catch.catch), 100, replicates=2)
