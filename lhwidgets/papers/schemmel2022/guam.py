"""The Guam case study of Schemmel et al. (2022): what it printed, and a stand-in for its fish.

We do not have the paper's fish, so its numbers are quoted and never reproduced.
"""

import pandas as pd

from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.papers.published import published
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import simulate
from lhwidgets.population.stock import stocks

MEASURED, AGED = 3623, 135
#: The paper's test of aged against measured lengths. The difference is in cm.
WELCH = {"difference": 1.1, "t": 3.40, "df": 140.72}
TABLE_NOTE = (
    "As printed by Schemmel et al. (2022), for real fish that we do not have: it is not "
    "reproduced here. The interval of L∞ for POS with t₀ fixed, 30.8 to 30.7, cannot be right, "
    "since it runs backwards and misses its mean of 30.3. We infer a misprint."
)


def stand_in(seed: int | None = 1) -> pd.DataFrame:
    """Simulated fish in the numbers of the case study: 3623 measured, and 135 of them aged.

    Both are taken at random from a catch of P. auricilla at F = M, half selected at 20 cm.
    """
    seed, stock = check_seed(seed), stocks["auricilla"]
    catch = simulate(stock, Fishery(stock.m, l50=20), seed=seed).catch
    random = new_generator(seed, "Guam stand-in")
    fish = catch.iloc[random.choice(len(catch), MEASURED, replace=False)].reset_index(drop=True)
    fish["age"] = fish["age"].where(fish.index < AGED)
    return mark(fish, simulated=True, unit=stock.unit)


def published_table() -> pd.DataFrame:
    """Table 4 as printed, in the layout of `CaseStudyResult.summary`. See `TABLE_NOTE`."""
    return published("schemmel2022_guam").set_index(["fit", "sample", "parameter"])
