"""Small cases that call each kernel of this folder, so that it is compiled ahead of time."""

import pandas as pd

from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import stocks
from lhwidgets.status.fit import fit_stock


def warm_up() -> None:
    """Fit a stock with no past and with a history, advise on it, and run it forward."""
    catch = simulate(stocks["auricilla"], Fishery(0.2, 15), recruits=5000).catch
    ages, lengths = catch.sample(200, random_state=1), catch[["length"]]
    fit_stock(ages, lengths, 0.2, l50=20, l95=24).advice()
    history = pd.DataFrame({"year": range(2001, 2006), "catch": 10.0, "effort": 1.0, "index": 1.0})
    lengths = lengths.assign(year=2005)
    fit = fit_stock(ages, lengths, 0.2, l50=20, l95=24, history=history, ageing_cv=0.1)
    fit.advice(draws=20)
    _ = fit.project(2, catch=5, minimum_size=18, draws=20).by_year
