"""Length at maturity, from fish that were staged as mature or immature."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bootstrap import Bootstrap, resample_counts
from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import reach
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.linear import newton_step
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.data.readers.sexes import sexes_of
from lhwidgets.data.receipt import Remarks
from lhwidgets.data.text.columns import find_column
from lhwidgets.data.text.numbers import MISSING
from lhwidgets.maturity.ogive import LOG_19, ogive

_STAGES = {
    **dict.fromkeys(("1", "1.0", "true", "y", "yes", "m", "mat", "mature", "maduro", "madura"), 1),
    **dict.fromkeys(("0", "0.0", "false", "n", "no", "i", "imm", "immature", "juvenile"), 0),
    **dict.fromkeys(("inmaduro", "inmadura"), 0),
}
_FEW_FISH, _MOST_STEPS = 10, 50
#: L95 over L50, where only L50 is known.
USUAL_L95 = 1.15


@dataclass(frozen=True, repr=False, eq=False)
class MaturityFit(Result):
    """A logistic ogive, as returned by `fit_maturity`.

    Attributes
    ----------
    params : Series
        `l50` and `l95`, the lengths at which 50 % and 95 % of fish are mature.
    fish : DataFrame
        The `length` of each fish that was fitted, and whether it was `mature`.
    warnings : list of str
    """

    params: pd.Series
    fish: pd.DataFrame
    warnings: list[str]

    def predict(self, length: ArrayLike) -> Floats:
        """The share that is mature at each length."""
        return ogive(length, *self.params)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se` by the delta method, and its limits by Fieller's (1954).

        The limits are the lengths at which the ogive's own band crosses 50 % or 95 %. They are
        infinite where the fish do not show that maturity rises with length.
        """
        (l50, l95), length = self.params, self.fish["length"].to_numpy()
        p, z, slope = self.predict(length), reach(level), LOG_19 / (l95 - l50)
        weight = p * (1 - p)
        # About this centre, the errors of the logit's height and of its slope are independent.
        centre = np.average(length, weights=weight)
        of_height, of_slope = 1 / weight.sum(), 1 / (weight @ (length - centre) ** 2)
        away, loose = self.params - centre, z**2 * of_slope / slope**2
        se = np.sqrt(of_height + of_slope * away**2) / slope
        lower, upper = -math.inf, math.inf
        if loose < 1:
            margin = z * np.sqrt((1 - loose) * of_height + of_slope * away**2) / slope
            lower, upper = (centre + (away + sign * margin) / (1 - loose) for sign in (-1, 1))
        table = pd.DataFrame({"estimate": self.params, "se": se, "lower": lower, "upper": upper})
        return table.rename_axis("parameter")

    def bootstrap(
        self, replicates: int = 1000, seed: int | None = 1, executor: Executor | None = None
    ) -> Bootstrap:
        """Refit to resamples of the fish. The arguments are those of `evaluate`."""
        check_replicates(replicates, work=len(self.fish) * LIKELIHOOD_COST)
        seed = check_seed(seed)
        length, mature = self.fish.to_numpy(float).T
        job = partial(_refit, length, mature, new_stream(seed, "maturity"))
        return Bootstrap.run(self.params, job, replicates, seed, executor, 100, self.fish.attrs)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = labelled("fish", self.fish.attrs.get("simulated"))
        return f"Maturity of {len(self.fish):,} {fish}", self.intervals()


def fit_maturity(fish: pd.DataFrame, column: str | None = None) -> MaturityFit:
    """Fit P(mature) = 1 / (1 + exp(−ln 19 (L − L50) / (L95 − L50))) by maximum likelihood.

    Parameters
    ----------
    fish : DataFrame
        With `length`, in any unit, as from `read_ages`. Unstaged fish are skipped. Where it has
        females, the males are left out, since it is eggs that SPR counts.
    column : str, optional
        The column of mature and immature, yes and no, or 1 and 0. By default it is found by name.

    Returns
    -------
    MaturityFit
        `params` has `l50` and `l95`, the lengths at which 50 % and 95 % of fish are mature. It also
        has `intervals()`, `predict()`, `bootstrap()` and `warnings`.

    Raises
    ------
    InputError
        If the column holds other stages, or the two do not overlap in length with more of the long
        fish mature.

    See Also
    --------
    fit_lbspr : SPR from lengths, which needs `l50` and `l95`.
    fit_stock : SPR from ages and lengths together.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> fish = lh.example_project().ages  # simulated, with L50 = 38 and L95 = 46 cm
    >>> lh.fit_maturity(fish).intervals().round(1)
               estimate   se  lower  upper
    parameter
    l50            37.9  0.7   36.4   39.4
    l95            46.7  1.4   44.4   50.3
    """
    check_type("The table of fish", fish, pd.DataFrame)
    headings = list(fish.columns)
    column, length = find_column(headings, "maturity", column), find_column(headings, "", "length")
    which, cells = pd.factorize(fish[column], use_na_sentinel=False)
    words = ["" if pd.isna(cell) else str(cell).strip().casefold() for cell in cells]
    if odd := sorted(set(words) - _STAGES.keys() - MISSING - {"u"}):
        raise InputError(
            f"Column {column!r} holds {', '.join(map(repr, odd[:5]))}, and which of those are "
            "mature is not plain. Write each fish as mature or immature, or type in the lengths."
        )
    stage = np.array([_STAGES.get(word, math.nan) for word in words], float)[which]
    size, remarks = fish[length].to_numpy(float, na_value=np.nan), Remarks()
    sexes = sexes_of(fish, remarks).to_numpy()
    warnings = list(remarks.flags)
    males = (sexes == "M") & ~np.isnan(stage)
    if males.any() and (sexes == "F").any():
        warnings.append(f"The maturity of {males.sum():,} males was left out.")
        stage[males] = math.nan
    order = np.lexsort((stage, size))
    size, stage = (each[order[~np.isnan(size + stage)[order]]] for each in (size, stage))
    table = pd.DataFrame({"length": size, "mature": stage})
    table.attrs = fish.attrs
    estimates, mature = _solve(size, stage, np.ones(size.size)), int(stage.sum())
    if np.isnan(estimates[0]):
        raise InputError(
            f"No ogive fits {mature:,} mature and {len(table) - mature:,} immature fish. It needs "
            "both kinds, overlapping in length, with more of the long fish mature."
        )
    if min(mature, len(table) - mature) < _FEW_FISH:
        warnings.append(f"Under {_FEW_FISH} fish are of one stage, so the ogive is poorly known.")
    if not size[0] <= estimates[0] <= size[-1]:
        warnings.append("The length at 50 % maturity lies outside the staged fish's lengths.")
    return MaturityFit(pd.Series(estimates, ["l50", "l95"]), table, warnings)


def _solve(length: Floats, mature: Floats, weight: Floats) -> Floats:
    """L50 and L95 by Newton's method, or NaN if the likelihood has no rising, finite optimum."""
    grown, young = length[(mature == 1) & (weight > 0)], length[(mature == 0) & (weight > 0)]
    if grown.size and young.size and grown.min() < young.max() and young.min() < grown.max():
        centre, scale = length.mean(), length.std()
        x, line = np.array([np.ones(length.size), (length - centre) / scale]), np.zeros(2)
        for _ in range(_MOST_STEPS):
            p = scipy.special.expit(line @ x)
            information, slope = (x * weight * p * (1 - p)) @ x.T, x @ (weight * (p - mature))
            step = newton_step(information, slope, 0.0, np.full(2, True))
            if not np.isfinite(step).all():
                break
            line += step
            if np.abs(step).max() < 1e-9 and line[1] > 0:
                return np.asarray(centre + scale * (np.log([1, 19]) - line[0]) / line[1])
    return np.full(2, math.nan)


def _refit(length: Floats, mature: Floats, stream: Stream, start: int, stop: int) -> Floats:
    strata = np.array([0, length.size])
    weights = (resample_counts(stream, replicate, strata) for replicate in range(start, stop))
    return np.array([_solve(length, mature, weight) for weight in weights])
