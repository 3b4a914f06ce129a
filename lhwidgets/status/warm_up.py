"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import stocks
from lhwidgets.status.fit import fit_stock


def warm_up() -> None:
    """Fit a stock, and advise on it."""
    catch = simulate(stocks["auricilla"], Fishery(0.2, 15), recruits=5000).catch
    fit_stock(catch.sample(200, random_state=1), catch[["length"]], 0.2, l50=20, l95=24).advice()
