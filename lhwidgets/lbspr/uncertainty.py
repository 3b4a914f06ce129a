"""Propagate uncertainty in the life history into SPR."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_level, check_number, check_type, check_whole
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.limits import MAX_REPLICATES
from lhwidgets.core.phrases import labelled
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.data.text.columns import require_column
from lhwidgets.lbspr.estimation import ESTIMATES, Estimator, Method
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lbspr.inputs import LbsprStock

LIMIT, TARGET = 0.2, 0.4
_INPUTS = ["linf", "mk", "l50", "l95"]


def check_reference_points(limit: float, target: float) -> None:
    """Refuse a limit and a target SPR that are not shares, in that order."""
    check_number("The limit SPR", limit, above=0, at_most=1)
    check_number("The target SPR", target, at_least=limit, at_most=1)


class _Fit(Protocol):
    @property
    def params(self) -> pd.Series: ...
    @property
    def simulated(self) -> bool: ...


@dataclass(frozen=True, repr=False, eq=False)
class SprUncertainty(Result):
    """SPR under many plausible life histories, as returned by `spr_uncertainty`.

    Attributes
    ----------
    fit : LbsprFit or StockFit
    estimates : DataFrame
        A row a draw: `linf`, `mk`, `l50` and `l95`, then `spr`, `fm`, `sl50` and `sl95`, which are
        NaN if the draw could not be fitted.
    swings : DataFrame
        For L∞, M/K and maturity in turn, the SPR with that input alone at the `low` and the `high`
        end of its 95 % range; and the 95 % range that the length sample alone gives.
    """

    fit: _Fit
    estimates: pd.DataFrame
    swings: pd.DataFrame

    @property
    def failed(self) -> int:
        """The number of draws with no fit."""
        return int(self.estimates["spr"].isna().sum())

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """How many draws are left out, if any."""
        text = (
            f"{self.failed:,} of {len(self.estimates):,} draws gave no fit, or an impossible stock "
            "such as one that matures above L∞. They are left out."
        )
        return [warning("failed_draws", text)] if self.failed else []

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, with the `median` and the percentile limits of the draws."""
        tail = (1 - check_level(level)) / 2
        limits = self.estimates[ESTIMATES].quantile([0.5, tail, 1 - tail]).T
        return limits.set_axis(["median", "lower", "upper"], axis=1).assign(
            estimate=self.fit.params
        )

    def chance_below(self, spr: float = LIMIT) -> float:
        """The share of the fitted draws with an SPR below a reference point."""
        check_number("A reference SPR, a share such as 0.2,", spr, above=0, at_most=1)
        return float((self.estimates["spr"].dropna() < spr).mean())

    def _describe(self) -> tuple[str, pd.DataFrame]:
        chances = " and ".join(
            f"{self.chance_below(spr):.0%} below {spr}" for spr in (LIMIT, TARGET)
        )
        stock = labelled("stock", self.fit.simulated)
        return f"SPR of the {stock} over {len(self.estimates):,} draws: {chances}", self.intervals()


def spr_uncertainty(
    fit: LbsprFit,
    linf_error: float = 0.05,
    mk_error: float = 0.2,
    maturity_error: float = 0.05,
    replicates: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
    *,
    draws: pd.DataFrame | None = None,
) -> SprUncertainty:
    """Refit to resampled lengths, each time with a life history drawn from what is plausible.

    Parameters
    ----------
    fit : LbsprFit
        Its `year` is the one refitted.
    linf_error, mk_error, maturity_error : float, default 0.05, 0.2 and 0.05
        The SD of the log of each input, which is about its CV. They are drawn independently, with
        the fit's values as medians. L50 and L95 move together.
    replicates : int, default 1000
        The number of life histories to draw.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.
    draws : DataFrame, optional
        Your own joint draws of `linf`, `mk`, `l50` and `l95`, a row each, in place of the three
        errors and `replicates`.

    Returns
    -------
    SprUncertainty
        `estimates` has a row a draw, which `intervals()` and `chance_below()` sum up. `swings`
        shows how far each input alone moves SPR, and `failed` counts the draws with no fit.

    See Also
    --------
    fit_lbspr : The fit, whose own errors take the life history as known.
    assess : Take the draws from a stock's own data.

    Examples
    --------
    The 95 % interval of SPR from a simulated catch, without and with that uncertainty:

    >>> import lhwidgets as lh
    >>> truth = lh.simulate_lbspr(lh.LbsprStock(100, 1.5, 66, 70), lh.LbsprFishery(1, 50, 62))
    >>> fit = lh.fit_lbspr(truth.sample(1000), linf=100, mk=1.5, l50=66, l95=70)
    >>> fit.intervals().loc["spr", ["lower", "upper"]].round(2).tolist()
    [0.15, 0.23]
    >>> risk = lh.spr_uncertainty(fit, linf_error=0.05, mk_error=0.2, replicates=200)
    >>> risk.intervals().loc["spr", ["lower", "upper"]].round(2).tolist()
    [0.08, 0.57]
    """
    check_type("The fit", fit, LbsprFit)
    seed, stock = check_seed(seed), fit.stock
    centre = np.array([getattr(stock, name) for name in _INPUTS], float)
    if draws is None:
        errors = {"L∞": linf_error, "M/K": mk_error, "maturity": maturity_error}
        sds = [
            check_number(f"The error of {name}, a share,", sd, at_least=0, at_most=1)
            for name, sd in errors.items()
        ]
        count = check_whole("The number of draws", replicates, at_least=2, at_most=MAX_REPLICATES)
        logs = new_generator(seed, "life histories").normal(0, sds, (count, 3))
        draws = pd.DataFrame(centre * np.exp(logs[:, [0, 1, 2, 2]]), columns=_INPUTS)
    elif (linf_error, mk_error, maturity_error, replicates) != (0.05, 0.2, 0.05, 1000):
        raise InputError("`draws` takes the place of the errors and of `replicates`. Drop those.")
    check_type("The table of draws", draws, pd.DataFrame)
    for name in _INPUTS:
        require_column(draws, name)
    inputs, counts = draws[_INPUTS].to_numpy(float), fit.counts[fit.year].to_numpy()
    refit = partial(_refit, stock, fit.edges, fit.method)
    job = partial(_draws, refit, inputs, counts, seed)
    (rows,) = run_replicates([job], len(inputs), executor, 50)
    estimates = pd.DataFrame(np.hstack([inputs, rows]), columns=[*_INPUTS, *ESTIMATES])
    if estimates["spr"].isna().all():
        raise InputError("None of the drawn life histories could be fitted. Check their ranges.")

    ends = np.nanquantile(inputs, [0.025, 0.975], axis=0)
    moved = {"linf": [1, 0, 0, 0], "mk": [0, 1, 0, 0], "maturity": [0, 0, 1, 1]}
    swings = {
        name: [refit(np.where(own, end, centre), counts)[0] for end in ends]
        for name, own in moved.items()
    }
    swings["sample"] = list(fit.intervals().loc["spr", ["lower", "upper"]])
    table = pd.DataFrame.from_dict(swings, "index", columns=["low", "high"])
    return SprUncertainty(fit, estimates, table)


def _draws(
    refit: "partial[Floats]", inputs: Floats, counts: Floats, seed: int, start: int, stop: int
) -> Floats:
    rows, total = [], counts.sum()
    for draw in range(start, stop):
        fish = np.random.default_rng([seed, draw]).multinomial(max(round(total), 1), counts / total)
        rows.append(refit(inputs[draw], fish.astype(float)))
    return np.array(rows)


def _refit(
    stock: LbsprStock, edges: Floats, method: Method, inputs: Floats, counts: Floats
) -> Floats:
    try:
        linf, mk, l50, l95 = inputs
        estimator = Estimator(replace(stock, linf=linf, mk=mk, l50=l50, l95=l95), edges, method)
    except InputError:  # an impossible draw keeps its row, and is counted
        return np.full(len(ESTIMATES), math.nan)
    return estimator.fit(counts)
