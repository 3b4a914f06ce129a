"""Simulated data to stand in for a user's own."""

import pandas as pd

from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import Stock
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.samples import draw_sample


def example_ages(stock: Stock, n: int = 400, seed: int | None = 1) -> pd.DataFrame:
    """Ages and lengths of `n` simulated fish, taken at random from a light, unselective fishery."""
    catch = simulate(stock, Fishery(stock.m / 2, stock.l0, stock.linf / 20), 20_000, seed)
    return draw_sample(catch, Design("random", n), seed).drop(columns="supplement")
