"""Simulated data to stand in for a user's own."""

import pandas as pd

from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import Stock
from lhwidgets.sampling.design import Design, Strategy
from lhwidgets.sampling.samples import draw_sample


def example_ages(
    stock: Stock, n: int = 400, seed: int | None = 1, strategy: Strategy = "random"
) -> pd.DataFrame:
    """Ages and lengths of `n` simulated fish, from a light fishery that takes small fish too.

    If `strategy` chooses them by length, the rest of the catch follows as unaged fish.
    """
    catch = simulate(stock, Fishery(stock.m / 2, stock.l0, stock.linf / 20), 20_000, seed)
    aged = draw_sample(catch, Design(strategy, n), seed).drop(columns="supplement")
    if strategy == "random":
        return aged
    unaged = catch.catch.loc[~catch.catch["length"].isin(aged["length"]), ["length"]]
    return pd.concat([aged, unaged], ignore_index=True)
