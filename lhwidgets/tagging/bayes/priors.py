"""The priors of the Bayesian models."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_number, check_pair, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.checks import TAG_COLUMNS, check_tags
from lhwidgets.tagging.bayes.hierarchy import Hierarchy, log_sd_density

#: By model, the growth parameters that differ from fish to fish.
VARYING: dict[int, tuple[str, ...]] = {1: ("linf", "k"), 2: ("linf",), 3: ("k",), 4: ()}
#: By SD, the field of `Priors` that holds the gamma prior of its precision.
PRECISIONS = {"linf_sd": "linf_precision", "k_sd": "k_precision", "sigma_tag": "error_precision"}


@dataclass(frozen=True, kw_only=True)
class Priors:
    """Priors for `fit_tagging_bayes`. Edit a ready-made set with `dataclasses.replace`.

    Attributes
    ----------
    linf_mean, linf_spread : float
        The mean and SD of the normal prior of mean L∞.
    k_mean, k_spread : float
        The same for mean K. With `k_spread` None, its prior is Beta(`k_mean`, 1).
    k_limits : pair of float
        The least and the greatest mean K.
    k_max : float
        The greatest K of one fish, where K varies.
    linf_precision, k_precision, error_precision : pair of float
        The shape and rate of the gamma prior of 1/SD², for L∞ among fish, K among fish and the
        error of a length. An SD far below √rate is ruled out.
    shape_max, rate_max : float
        Age at release is gamma, with a shape and a rate that are uniform from 0 to these.
    model_3_tenfold : bool
        Whether Model 3 takes ten times `rate_max` and ten times the shape of `error_precision`,
        as it does in the authors' notebook.
    """

    linf_mean: float
    linf_spread: float
    k_mean: float
    k_spread: float | None
    k_limits: tuple[float, float] = (0.01, 0.9)
    k_max: float = 1.0
    linf_precision: tuple[float, float] = (0.01, 1e-4)
    k_precision: tuple[float, float] = (1.0, 1e-4)
    error_precision: tuple[float, float] = (0.001, 1e-4)
    shape_max: float = 100.0
    rate_max: float = 100.0
    model_3_tenfold: bool = False

    def __post_init__(self) -> None:
        check_number("The prior mean of L∞", self.linf_mean, above=0)
        check_number("The prior SD of L∞", self.linf_spread, above=0)
        check_number("The prior mean of K", self.k_mean, above=0)
        check_number("The greatest shape of the ages", self.shape_max, at_least=1)
        check_number("The greatest rate of the ages", self.rate_max, above=0)
        for name in ("k_limits", *PRECISIONS.values()):
            object.__setattr__(self, name, check_pair(f"`{name}`", getattr(self, name), above=0))
        low, high = self.k_limits
        check_number("The greatest mean K", high, above=low)
        check_number("The greatest K of one fish", self.k_max, at_least=high)
        if self.k_spread is None:
            check_number("With a beta prior, the greatest mean K", high, at_most=1)
            return
        reach = 4 * check_number("The prior SD of K", self.k_spread, above=0)
        if not low - reach < self.k_mean < high + reach:
            raise InputError(
                f"The prior of K, around {self.k_mean:g}, lies outside its limits of {low:g} to "
                f"{high:g}. Move it, or widen the limits."
            )

    @classmethod
    def paper(cls) -> Self:
        """Those of Scherrer et al. (2021), completed from their code. For opakapaka in cm."""
        return cls(
            linf_mean=71.4, linf_spread=24.7, k_mean=0.242, k_spread=0.114, model_3_tenfold=True
        )

    @classmethod
    def author_code(cls) -> Self:
        """Those in the authors' notebook. For opakapaka in cm."""
        return replace(cls.paper(), linf_mean=67.5, linf_spread=100, k_spread=None)

    @classmethod
    def wide(cls, tags: pd.DataFrame) -> Self:
        """Wide priors that scale with the longest fish and with a rough K. The default."""
        # Sorted, since the order of a sum changes its last digit, and the chains amplify that.
        longest, k = rough_growth(check_tags(tags).sort_values(TAG_COLUMNS))
        return cls(
            linf_mean=longest,
            linf_spread=longest,
            k_mean=k,
            k_spread=5 * k,
            k_limits=(k / 100, 25 * k),
            k_max=50 * k,
            linf_precision=(0.25, 0.25 * (0.02 * longest) ** 2),
            k_precision=(0.25, 0.25 * (0.05 * k) ** 2),
            error_precision=(0.25, 0.25 * (0.005 * longest) ** 2),
            rate_max=5000 * k,
        )

    def for_model(self, model: int) -> Self:
        """The priors as one model takes them."""
        check_choice("The model", model, VARYING)
        if model != 3 or not self.model_3_tenfold:
            return self
        (shape, rate), rate_max = self.error_precision, 10 * self.rate_max
        error = 10 * shape, rate
        return replace(self, error_precision=error, rate_max=rate_max, model_3_tenfold=False)

    def hierarchy(self, name: str) -> Hierarchy:
        """The priors of the mean and SD of "linf" or "k"."""
        if name == "k":
            return Hierarchy(self.k_mean, self.k_spread, *self.k_limits, self.k_precision)
        return Hierarchy(self.linf_mean, self.linf_spread, -np.inf, np.inf, self.linf_precision)

    def log_density(self, name: str, values: Floats, model: int) -> Floats:
        """The log prior density of "linf", "k" or an SD in a model, up to a constant."""
        if name in PRECISIONS:
            return log_sd_density(values, getattr(self.for_model(model), PRECISIONS[name]))
        hierarchy = self.hierarchy(name)
        return (hierarchy.log_mean if name in VARYING[model] else hierarchy.log_shared)(values)

    def typical_sd(self, name: str) -> float:
        """The SD at the prior mean of its precision, for "linf_sd", "k_sd" or "sigma_tag"."""
        shape, rate = getattr(self, PRECISIONS[name])
        return float(np.sqrt(rate / shape))

    def with_typical_sd(self, name: str, sd: float) -> Self:
        """These priors with another `typical_sd`, held as firmly as before."""
        if check_number("A prior guess at an SD", sd, above=0) == self.typical_sd(name):
            return self
        shape = getattr(self, PRECISIONS[name])[0]
        changes: dict = {PRECISIONS[name]: (shape, shape * sd**2)}
        return replace(self, **changes)


def check_priors(priors: Priors | None, tags: pd.DataFrame) -> Priors:
    """`priors`, or for None the wide ones that suit `tags`."""
    if priors is None:
        return Priors.wide(tags)
    check_type("The priors", priors, Priors)
    return priors


def rough_growth(tags: pd.DataFrame, weight: Floats | float = 1.0) -> tuple[float, float]:
    """The longest length, and the K that gives the fish their total growth if that is L∞."""
    lengths = tags[["release_length", "recapture_length"]].to_numpy()
    years = tags["years_at_liberty"].to_numpy()
    longest, room = float(lengths.max()), lengths.max() - lengths.mean(axis=1)
    grown, scope = np.sum(weight * (lengths[:, 1] - lengths[:, 0])), np.sum(weight * room * years)
    if not 0 < grown < 1e6 * scope:
        raise InputError(
            "Taken together these fish did not grow, or spent no time at liberty, so they fix no "
            "growth curve. Check the times, and that the two lengths are not swapped."
        )
    return longest, float(grown / scope)
