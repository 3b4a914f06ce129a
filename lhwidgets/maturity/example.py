"""Simulated fish, staged and weighed."""

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_number, check_whole
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.maturity.ogive import ogive


def example_fish(n: int = 600, resting: float = 0.0, seed: int | None = 1) -> pd.DataFrame:
    """Simulated fish with a length, an age, a weight, a sex and a stage from I to IV.

    Stage I is immature. Half of the females are mature at 30 cm and 95 % at 36 cm, and the males
    3 cm sooner. Weight is 0.01 L^3.1 g, with an SD of 0.1 in its logarithm.

    Parameters
    ----------
    n : int, default 600
        The number of fish.
    resting : float, default 0
        The share of adults that are resting, and are mistaken for stage I.
    seed : int, default 1
        The same seed gives the same fish, whatever share is resting.

    Returns
    -------
    DataFrame
        `length` (cm), `age` (whole years), `weight` (g), `sex` and `stage`.

    See Also
    --------
    fit_maturity : The length or the age at maturity.
    fit_weight : Weight at length.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> sorted(lh.example_fish()["stage"].unique())
    ['I', 'II', 'III', 'IV']
    """
    n = check_whole("The number of fish", n, at_most=1_000_000)
    check_number("The share that is resting", resting, at_least=0, at_most=1)
    rng = new_generator(check_seed(seed), "staged fish")
    age, male = 1 + rng.gamma(1.6, 2.5, n), rng.random(n) < 0.5
    length = (60 * -np.expm1(-0.2 * age) * rng.lognormal(0, 0.08, n)).round(1)
    seen = (rng.random(n) < ogive(length + 3 * male, 30, 36)) & (rng.random(n) >= resting)
    columns = {
        "length": length,
        "age": np.floor(age),
        "weight": (0.01 * length**3.1 * rng.lognormal(0, 0.1, n)).round(1),
        "sex": np.where(male, "M", "F"),
        "stage": np.where(seen, rng.choice(["II", "III", "IV"], n), "I"),
    }
    fish = pd.DataFrame(columns)
    return mark(fish, unit="cm", weight_unit="g", simulated=True)
