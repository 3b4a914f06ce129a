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

    Parameters
    ----------
    stock : Stock
        How the fish grow and die. The fishery has F = M / 2, and half selects fish of length L0.
    n : int, default 400
        The number of fish aged. It may not exceed the catch, which comes from 20,000 recruits.
    seed : int or None, default 1
        The same seed gives the same fish. None picks a fresh one.
    strategy : {"random", "FOS", "POS"}, default "random"
        How the aged fish are chosen, as in `Design`. The default ignores length.

    Returns
    -------
    DataFrame
        A row for each fish: `age` in whole years, NaN if unaged, and `length` in the stock's unit.
        ``attrs["simulated"]`` is set.

    See Also
    --------
    read_ages : Read real fish into the same form.
    draw_sample : Sample a fishery of your own choosing.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> simulated = lh.example_ages(lh.stocks["auricilla"])  # true L∞ 32.5 cm, K 0.6 a year
    >>> lh.fit_growth(simulated).params[["linf", "k"]].round(1).to_dict()
    {'linf': 32.9, 'k': 0.6}
    """
    catch = simulate(stock, Fishery(stock.m / 2, stock.l0, stock.linf / 20), 20_000, seed)
    aged = draw_sample(catch, Design(strategy, n), seed).drop(columns="supplement")
    if strategy == "random":
        return aged
    unaged = catch.catch.loc[~catch.catch["length"].isin(aged["length"]), ["length"]]
    return pd.concat([aged, unaged], ignore_index=True)
