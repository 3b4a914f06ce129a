"""One replicate of the key study, with its fish, its key and its estimates laid open."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, substream
from lhwidgets.core.table_info import mark
from lhwidgets.keys.design import KeyDesign, key_plan
from lhwidgets.keys.kernels import COLUMNS, draw_fish, sample_and_estimate
from lhwidgets.keys.key import AgeLengthKey, age_length_key
from lhwidgets.population.age_structured import LifeHistory, history_streams

PARAMETERS = ("linf", "k", "t0", "z")


def true_values(life: LifeHistory) -> pd.Series:
    """What the estimates aim at: L∞, K, t0 and Z = M + F."""
    return pd.Series({name: getattr(life, name) for name in PARAMETERS}, dtype=float)


@dataclass(frozen=True, repr=False, eq=False)
class KeyReplicate(Result):
    """One simulated sample, its key, and what they give (Coggins et al. 2013, Figure 1).

    Attributes
    ----------
    life : LifeHistory
    design : KeyDesign
    seed : int
    fish : DataFrame
        A row a measured fish: `length`, `true_age`, whether it was `aged`, and the `age` that was
        read or, for the others, drawn from the key.
    params : Series
        linf, k, t0 and z, with NaN for what could not be estimated.
    intercept : float
        The catch curve's ln(count) at age 0.
    """

    life: LifeHistory
    design: KeyDesign
    seed: int
    fish: pd.DataFrame
    params: pd.Series
    intercept: float

    @property
    def bin_width(self) -> float:
        """The width of the key's length bins."""
        return self.design.bin_width or self.life.bin_width

    @property
    def sample(self) -> pd.DataFrame:
        """The fish as a biologist's file would hold them: `age`, NaN if not aged, and `length`."""
        table = self.fish[["age", "length"]].assign(age=self.fish["age"].where(self.fish["aged"]))
        return mark(table, simulated=True, unit=self.life.unit, picked_in=self.bin_width)

    @cached_property
    def key(self) -> AgeLengthKey:
        """The key that gave the unaged fish their ages."""
        return age_length_key(self.sample, self.bin_width)

    @property
    def analysed(self) -> pd.DataFrame:
        """The fish behind the estimates: all of them, unless the design does without the key."""
        return self.fish if self.design.use_key else self.fish[self.fish["aged"]]

    @property
    def catch_curve(self) -> pd.DataFrame:
        """At each age with fish: their `count`, whether it is `used`, and two lines of counts.

        `fitted` is the regression, and `true` has the true Z and the same total over the fully
        vulnerable ages. Both are NaN at the ages that are not used.
        """
        counts = self.analysed["age"].value_counts().sort_index()
        ages, first = counts.index.to_numpy(), self.life.maturity_age + 1
        used = ages >= first
        decay = np.exp(-self.life.z * (self.life.ages[first - 1 :] - first))
        true = counts[used].sum() * decay[np.maximum(ages - first, 0)] / decay.sum()
        fitted = np.exp(np.where(used, self.intercept - self.params["z"] * ages, np.nan))
        return counts.to_frame().assign(used=used, fitted=fitted, true=np.where(used, true, np.nan))

    @property
    def summary(self) -> pd.DataFrame:
        """Each `estimate` beside the `true` value, with its `percent_error` (none for t0)."""
        true = true_values(self.life)
        error = 100 * (self.params / true.drop("t0") - 1)
        table = pd.DataFrame({"true": true, "estimate": self.params, "percent_error": error})
        return table.loc[list(PARAMETERS)].rename_axis("parameter")

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """What could not be estimated, and why."""
        found = []
        if np.isnan(self.params["k"]):
            text = (
                "These fish give no finite growth curve: they have too few ages, or their lengths "
                "do not rise and level off."
            )
            found.append(warning("not_identified", text))
        if np.isnan(self.params["z"]):
            text = "Fewer than two ages above maturity have fish, so there is no Z."
            found.append(warning("no_z", text))
        return found

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return f"One simulated sample: {self.design.label}", self.summary


def key_replicate(
    life: LifeHistory, design: KeyDesign | None = None, seed: int | None = 1
) -> KeyReplicate:
    """Simulate one sample and estimate from it: replicate 0 of `evaluate_keys` at this seed.

    The key is θ(l, a) = s(l, a) / S(l), the share of the fish aged in bin l that were read as age
    a. Each unaged fish gets a random age from its bin's shares. Z is minus the slope of ln(count)
    on age above maturity, and growth is fitted by least squares (Coggins et al. 2013).

    Parameters
    ----------
    life : LifeHistory
        The population to sample, and the true values.
    design : KeyDesign, optional
        By default 1000 fish are measured and 10 aged in each bin, with an ageing CV of 0.1.
    seed : int or None, default 1
        The same seed gives the same result. None picks a fresh seed, kept in the result.

    Returns
    -------
    KeyReplicate
        The `fish`, their `key` and `catch_curve`, and a `summary` that sets the estimates of L∞, K,
        t0 and Z beside the truth. K and Z are per year, and t0 is in years.

    See Also
    --------
    evaluate_keys : Repeat this for bias and precision.
    simulate_ages : The population that is sampled.

    References
    ----------
    Coggins, Gwinn & Allen (2013), Transactions of the American Fisheries Society 142:832–840,
    Figure 1.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> simulated = lh.key_replicate(lh.life_histories["SSF"], lh.KeyDesign(n=500, per_bin=10))
    >>> simulated.summary.loc[["k", "z"], ["true", "estimate"]].round(2)
               true  estimate
    parameter
    k          0.37      0.29
    z          1.95      1.04
    """
    design = KeyDesign() if design is None else design
    plan, seed = key_plan(life, design), check_seed(seed)
    stream = history_streams(seed)
    true, lengths, given, aged = draw_fish(Stream(substream(stream, 0)), plan)
    fish = pd.DataFrame({"age": given + 1, "length": lengths, "aged": aged, "true_age": true + 1})
    mark(fish, simulated=True, unit=life.unit)
    row = pd.Series(sample_and_estimate(stream, plan, 0, 1)[0], COLUMNS)
    return KeyReplicate(life, design, seed, fish, row[list(PARAMETERS)], row["intercept"])
