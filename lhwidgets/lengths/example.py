"""Monthly samples of lengths from a simulated stock."""

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_number, check_whole
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark

_CANDIDATES = 10  # fish that meet the gear, for each that is measured


def example_lengths(
    linf: float = 50,
    k: float = 0.6,
    z: float = 1.2,
    *,
    fish: int = 400,
    months: int = 12,
    spawning_sd: float = 1,
    cv: float = 0.06,
    l50: float | None = None,
    c: float = 0,
    ts: float = 0,
    seed: int | None = 1,
) -> pd.DataFrame:
    """Simulate the lengths in a catch that is sampled once a month.

    Births centre on 1 May, at zero length, and year classes vary in strength with a log SD of 0.3.
    Each fish follows Somers's curve with an L∞ and a K of its own, and all die at one rate.

    Parameters
    ----------
    linf, k, z : float
        The mean L∞ in cm, and the mean K and the total mortality per year.
    fish : int, default 400
        The number measured each month, to the nearest millimetre.
    months : int, default 12
        The number of samples.
    spawning_sd : float, default 1
        The SD of birth dates, in months. At 6 or more, births are even through the year.
    cv : float, default 0.06
        The CV among fish of L∞, and of K.
    l50 : float, optional
        The length that the gear catches half of. By default a quarter of `linf`.
    c, ts : float, default 0
        The strength of the seasons, from 0 to 1, and the time of year of the fastest growth.
    seed : int or None, default 1
        The same seed gives the same fish.

    Returns
    -------
    DataFrame
        `date`, `length` and `count`, with a row a fish.

    See Also
    --------
    fit_elefan : Growth from such samples.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.example_lengths(fish=100, months=6).shape
    (600, 3)
    """
    linf, k = check_number("L∞", linf, at_least=1), check_number("K", k, at_least=0.01)
    z = check_number("Total mortality Z", z, at_least=0.01, at_most=100)
    fish = check_whole("The number of fish a month", fish, at_most=10_000)
    months = check_whole("The number of months", months, at_most=120)
    spread = check_number("The SD of birth dates", spawning_sd, at_least=0) / 12
    cv = check_number("The CV of growth", cv, at_least=0, at_most=0.3)
    l50 = linf / 4 if l50 is None else check_number("`l50`", l50, above=0, at_most=linf)
    c, ts = check_number("`c`", c, at_least=0, at_most=1), check_number("`ts`", ts)
    random = new_generator(check_seed(seed), "monthly lengths")
    years = np.arange(-np.ceil(10 / z) - 2, months // 12 + 2)
    strength = random.lognormal(0, 0.3, years.size)
    births = (years[:, None] + np.arange(365) / 365).ravel()
    from_peak = births[:, None] - years - 1 / 3
    born = np.exp(-0.5 * (from_peak / max(spread, 1 / 365)) ** 2) @ strength
    samples, size = [], _CANDIDATES * fish
    for month, date in enumerate(pd.date_range("2021-01-01", periods=months, freq="MS")):
        now = (month + 0.5) / 12
        alive = born * (births < now) * np.exp(-z * (now - births).clip(0))
        birth = random.choice(births, size, p=alive / alive.sum())
        own_linf, own_k = np.array([[linf], [k]]) * random.lognormal(-(cv**2) / 2, cv, (2, size))
        waves = np.sin(2 * np.pi * (now - ts)) - np.sin(2 * np.pi * (birth - ts))
        length = own_linf * -np.expm1(-own_k * (now - birth + c * waves / (2 * np.pi)))
        caught = (length > 0.1) / (1 + np.exp(-15 * (length / l50 - 1)))
        kept = random.choice(length, fish, replace=False, p=caught / caught.sum()).round(1)
        samples.append(pd.DataFrame({"date": date + pd.Timedelta(days=15), "length": kept}))
    table = pd.concat(samples, ignore_index=True).assign(count=1.0)
    return mark(table, unit="cm", simulated=True)
