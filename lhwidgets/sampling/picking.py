"""A catch small enough to lay out, and the curve of the fish that are picked from it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_choice, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.population.simulation import Simulation
from lhwidgets.population.stock import Stock
from lhwidgets.sampling.plan import proportional_quotas

#: The fish that are laid out.
LAID_OUT = 300
_OTHER_DRAWS = 20


@dataclass(frozen=True, repr=False, eq=False)
class PickedFish(Result):
    """A small simulated catch, the fish picked from it, and their growth curve.

    Attributes
    ----------
    stock : Stock
    fish : DataFrame
        A row a fish, shortest first: `age`, `length`, the number of its `bin`, and whether it was
        `picked`.
    strategy : {"FOS", "POS", None}
        None if the fish were picked by hand.
    fit : GrowthFit or None
        None until the picked fish fix a curve.
    others : DataFrame
        The `linf`, `k` and `t0` of up to 20 other draws by the same strategy. One small sample
        cannot tell bias from luck.
    true_lengths : Series
        The true curve at each whole age.
    """

    stock: Stock
    fish: pd.DataFrame
    strategy: str | None
    fit: GrowthFit | None
    others: pd.DataFrame
    true_lengths: pd.Series
    diagnostics = ()

    @property
    def sample(self) -> pd.DataFrame:
        """The `age` and `length` of the picked fish."""
        return self.fish.loc[self.fish["picked"], ["age", "length"]]

    @property
    def summary(self) -> pd.DataFrame:
        """For `linf` and `k`: the `true` value, the `estimate` and its `percent_error`.

        `usual_error` is the mean % error of the other draws.
        """
        table = pd.DataFrame({"true": {"linf": self.stock.linf, "k": self.stock.k}})
        table["estimate"] = np.nan if self.fit is None else self.fit.params
        table["percent_error"] = 100 * (table["estimate"] / table["true"] - 1)
        table["usual_error"] = 100 * (self.others.mean() / table["true"] - 1)
        return table

    def _describe(self) -> tuple[str, pd.DataFrame]:
        how = self.strategy or "hand"
        return f"{len(self.sample)} simulated fish, picked by {how}", self.summary


def pick_fish(
    catch: Simulation,
    picked: Collection[int] = (),
    strategy: str | None = None,
    n: int = 50,
    draw: int = 1,
    seed: int | None = 1,
) -> PickedFish:
    """Lay out 300 fish of a catch, pick some, and fit their growth.

    Give either the fish `picked` by hand, counted from 0 for the shortest, or a `strategy` that
    picks `n`. Each `draw` picks afresh from the same fish. Numbers that a small catch lacks are
    passed over.
    """
    check_type("The catch", catch, Simulation)
    check_choice("The strategy", strategy, (None, "FOS", "POS"))
    n = check_whole("The number of fish to age", n, at_most=LAID_OUT)
    draw, seed = check_whole("The draw", draw), check_seed(seed)
    rows = [check_whole("A fish's number", i, at_least=0, at_most=LAID_OUT - 1) for i in picked]
    if rows and strategy is not None:
        raise InputError("Pick the fish by hand (`picked`) or by a `strategy`, but not both.")
    fish = _lay_out(catch, new_generator(seed, "laid out"))
    fits = []
    if strategy is not None:
        rule = partial(_by_rule, fish["bin"].to_numpy(), strategy, min(n, len(fish)))
        rows = rule(new_generator(seed, "picked", draw)).tolist()
        random = new_generator(seed, "others")
        fits = [_fit(fish.iloc[rule(random)]) for _ in range(_OTHER_DRAWS)]
    others = pd.DataFrame(
        [fit.params.to_numpy() for fit in fits if fit], columns=["linf", "k", "t0"], dtype=float
    )
    fish["picked"] = fish.index.isin(rows)
    fit, true = _fit(fish[fish["picked"]]), catch.mean_lengths["true"]
    return PickedFish(catch.stock, fish, strategy, fit, others, true)


def _fit(sample: pd.DataFrame) -> GrowthFit | None:
    fit = fit_growth(sample) if sample["age"].nunique() >= 3 else None
    return fit if fit and fit.identified else None


def _lay_out(catch: Simulation, random: np.random.Generator) -> pd.DataFrame:
    """Fish at even steps along the catch's lengths, so that a few keep the shape of them all."""
    age, length, _ = catch._require_catch()
    count = min(LAID_OUT, age.size)
    steps = (np.arange(count) * age.size + random.integers(age.size)) // count
    rows = np.argsort(length)[steps]
    bins = bin_index(length[rows], catch.stock.bin_width)
    fish = pd.DataFrame({"age": age[rows], "length": length[rows], "bin": bins})
    return mark(fish, simulated=True, unit=catch.stock.unit)


def _by_rule(bins: Ints, strategy: str, n: int, random: np.random.Generator) -> Ints:
    luck = random.random(bins.size)
    turn = pd.Series(luck).groupby(bins).rank().to_numpy()  # each fish's place in its bin's queue
    if strategy == "FOS":  # a fish from every bin in turn, until there are enough
        return np.lexsort((random.random(bins.size), turn))[:n]
    return np.flatnonzero(turn <= proportional_quotas(np.bincount(bins), n)[bins])
