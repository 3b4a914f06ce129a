"""Tables by age that describe a stock, a fishery or a set of fish."""

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.stock import Stock


def life_table(stock: Stock, fishery: Fishery) -> pd.DataFrame:
    """The average fish at each age: its length, M and F, and its chance of reaching that age.

    Survival to age a is exp(−Σ Z) over the earlier ages (Schemmel et al. 2022, equation 1.7).

    Parameters
    ----------
    stock : Stock
        How the fish grow and die, such as one of `stocks`.
    fishery : Fishery
        Fishing mortality per year, and selectivity in the stock's length unit.

    Returns
    -------
    DataFrame
        Indexed by `age`, from 0 to the maximum: `length` in the stock's unit, `m` and `f` per year,
        and the shares that survive from age 0, `survival_unfished` and `survival_fished`.

    See Also
    --------
    simulate : Follow individual fish, which vary about this average.
    length_at_age : Summarise the lengths of a set of fish.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, equation 1.7.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> table = lh.life_table(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> table.loc[[1, 5, 10]].round(2)
         length     m     f  survival_unfished  survival_fished
    age
    1     20.15  0.26  0.09               0.59             0.59
    5     31.38  0.17  0.18               0.26             0.14
    10    32.44  0.16  0.18               0.11             0.02
    """
    check_type("The stock", stock, Stock)
    check_type("The fishery", fishery, Fishery)
    length, m = stock.mean_lengths(), stock.natural_mortality()
    f = fishery.f * fishery.selectivity(length)
    columns = {"length": length, "m": m, "f": f}
    for name, z in (("survival_unfished", m), ("survival_fished", m + f)):
        columns[name] = np.exp(z - np.cumsum(z))
    return pd.DataFrame(columns).rename_axis("age")


def length_at_age(fish: pd.DataFrame) -> pd.DataFrame:
    """The count, the mean length and the middle 95 % of lengths at each age.

    Parameters
    ----------
    fish : DataFrame
        With `age` in years, `length` and optionally `count`. Unaged fish are left out. Each
        distinct age is a group, so round decimal ages first.

    Returns
    -------
    DataFrame
        Indexed by `age`: the number of `fish`, their `mean` length, and the 2.5 % and 97.5 %
        quantiles of length, `lower` and `upper`. Lengths keep their unit.

    See Also
    --------
    age_length_key : Mean length at age where fish were chosen for ageing by length.
    life_table : The expected length at each age of a stock.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> simulated = lh.example_ages(lh.stocks["auricilla"])
    >>> lh.length_at_age(simulated).loc[1:3].round(1)
         fish  mean  lower  upper
    age
    1      73  20.4   17.2   23.5
    2      46  26.4   22.8   29.3
    3      55  28.6   24.7   33.1
    """
    fish = check_ages(fish).dropna(subset="age")
    return summarise_lengths(fish if (fish["age"] % 1).any() else fish.astype({"age": int}))


def summarise_lengths(fish: pd.DataFrame) -> pd.DataFrame:
    """`length_at_age`, for a table that is known to have a row for each fish."""
    lengths = fish.groupby("age")["length"]
    limits = lengths.quantile([0.025, 0.975]).unstack().set_axis(["lower", "upper"], axis=1)
    return lengths.agg(fish="count", mean="mean").join(limits)
