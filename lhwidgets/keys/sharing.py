"""A small sample whose unaged fish are shared among ages by the key, a bin at a time."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints
from lhwidgets.core.bins import MAX_BINS, bin_index
from lhwidgets.core.checks import check_type, check_whole
from lhwidgets.core.results import Result
from lhwidgets.keys.design import KeyDesign
from lhwidgets.keys.key import AgeLengthKey
from lhwidgets.keys.replicate import key_replicate
from lhwidgets.population.age_structured import LifeHistory

_MEASURED, _MOST_PER_BIN, _MOST_GROUPS = 200, 10, 5


@dataclass(frozen=True, repr=False, eq=False)
class SharedAges(Result):
    """A simulated sample and its key, applied to some of its length bins.

    Attributes
    ----------
    key : AgeLengthKey
    fish : DataFrame
        A row a measured fish: `length`, the number of its `bin`, `true_age`, whether it was `aged`,
        the `age` that was read or that the key gives it, that age's `group` and the `true_group`,
        and whether its bin has been `shared`.
    groups : list of str
        The names of up to five groups of ages, such as "3", "10–14" or "30+".
    chosen : int
        The number of the bin in view.
    """

    key: AgeLengthKey
    fish: pd.DataFrame
    groups: list[str]
    chosen: int
    diagnostics = ()

    @property
    def composition(self) -> pd.DataFrame:
        """The % of fish in each group of ages: `true`, by the `key`, and of the `aged_alone`.

        `true` is that of the measured fish. `key` adds up to 100 once every bin is shared.
        """
        fish, aged = self.fish, self.fish[self.fish["aged"]]

        def percent(groups: pd.Series, total: int) -> np.ndarray:
            return 100 * np.bincount(groups, minlength=len(self.groups)) / total

        columns = {
            "true": percent(fish["true_group"], len(fish)),
            "key": percent(fish.loc[fish["shared"], "group"], len(fish)),
            "aged_alone": percent(aged["group"], len(aged)),
        }
        return pd.DataFrame(columns, pd.Index(self.groups, name="age"))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        done = f"{self.fish['shared'].sum()} of {len(self.fish)}"
        return f"{done} simulated fish shared among ages (%)", self.composition


def share_ages(
    life: LifeHistory,
    shared: Collection[int] | None = None,
    chosen: int | None = None,
    per_bin: int = 5,
    seed: int | None = 1,
) -> SharedAges:
    """Measure 200 fish, age a few in each bin without error, and share out the rest by the key.

    The bins are twice the usual width, so that so few fish can fill them.

    Parameters
    ----------
    shared : collection of int, optional
        The numbers of the bins to share out, counted from length 0. By default all. A bin without
        fish is passed over.
    chosen : int, optional
        The bin in view. By default, or if it has no fish, the fullest whose ages differ.
    per_bin : int
        Fish aged in each bin, up to 10.
    """
    check_type("The life history", life, LifeHistory)
    check_whole("The number aged per bin", per_bin, at_most=_MOST_PER_BIN)
    for number in [*(shared or ()), *([] if chosen is None else [chosen])]:
        check_whole("A bin's number", number, at_least=0, at_most=MAX_BINS)
    design = KeyDesign(_MEASURED, per_bin, 2 * life.bin_width, cv_ageing=0)
    drawn = key_replicate(life, design, seed)
    fish = drawn.fish[["length", "true_age", "aged"]].copy()
    fish["bin"] = bins = bin_index(fish["length"], drawn.bin_width)
    # In the key's proportions, and not each at random, so that the shares can be checked by eye.
    fish["age"] = drawn.key.assign_ages("semi_random", drawn.seed)["age"].to_numpy(int)
    starts, names = _age_groups(fish["true_age"].to_numpy())
    fish["group"] = np.digitize(fish["age"], starts[1:])
    fish["true_group"] = np.digitize(fish["true_age"], starts[1:])
    fish["shared"] = shared is None or np.isin(bins, list(shared))
    if chosen is None or chosen not in bins:
        held = fish.groupby("bin")["group"].agg(["size", "nunique"])
        chosen = (held["size"] + len(fish) * (held["nunique"] > 1)).idxmax()
    return SharedAges(drawn.key, fish, names, int(chosen))


def _age_groups(ages: Ints) -> tuple[Ints, list[str]]:
    """The first age and the name of each group. The last takes in the few very old fish."""
    youngest, old = ages.min(), int(np.quantile(ages, 0.98))
    span = math.ceil((old - youngest + 1) / _MOST_GROUPS)
    starts = np.arange(youngest, old + 1, span)
    names = [f"{start}" if span == 1 else f"{start}–{start + span - 1}" for start in starts]
    if ages.max() >= starts[-1] + span:
        names[-1] = f"{starts[-1]}+"
    return starts, names
