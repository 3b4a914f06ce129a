"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

from lhwidgets.population.age_structured import life_histories, simulate_ages
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate, simulate_growth
from lhwidgets.population.stock import stocks


def warm_up() -> None:
    """Run each simulator."""
    stock, fishery = stocks["auricilla"], Fishery(0.2, 15)
    fishery.selectivity([10.0])
    simulate_growth(stock)
    simulate(stock, fishery, recruits=2000)
    simulate(stock, fishery, recruits=200, steps_per_year=2)
    simulate_ages(life_histories["SSF"])
