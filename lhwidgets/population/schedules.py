"""Tables by age that describe a stock, a fishery or a set of fish."""

import numpy as np
import pandas as pd

from lhwidgets.population.fishery import Fishery
from lhwidgets.population.stock import Stock


def life_table(stock: Stock, fishery: Fishery) -> pd.DataFrame:
    """The average fish at each age: its length, M and F, and its chance of reaching that age.

    Survival to age a is exp(−Σ Z) over the earlier ages (Schemmel et al. 2022, equation 1.7).
    """
    length, m = stock.mean_lengths(), stock.natural_mortality()
    f = fishery.f * fishery.selectivity(length)
    columns = {"length": length, "m": m, "f": f}
    for name, z in (("survival_unfished", m), ("survival_fished", m + f)):
        columns[name] = np.exp(z - np.cumsum(z))
    return pd.DataFrame(columns).rename_axis("age")


def length_at_age(fish: pd.DataFrame) -> pd.DataFrame:
    """The count, the mean length and the middle 95 % of lengths at each age."""
    lengths = fish.groupby("age")["length"]
    limits = lengths.quantile([0.025, 0.975]).unstack().set_axis(["lower", "upper"], axis=1)
    return lengths.agg(fish="size", mean="mean").join(limits)
