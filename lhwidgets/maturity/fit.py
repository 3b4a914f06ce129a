"""Length or age at maturity, from fish that were staged as mature or immature."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bootstrap import Bootstrap, resample_counts
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.diagnostics import warnings_of
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import reach
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.linear import newton_step
from lhwidgets.core.phrases import labelled, significant
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.checks import check_fish
from lhwidgets.data.tables.sexes import sex_named, sexes_of
from lhwidgets.maturity.asymptote import Levelled
from lhwidgets.maturity.ogive import LOG_19, ogive
from lhwidgets.maturity.stages import Stages, maturity_of

_NAMES = {"length": ["l50", "l95"], "age": ["a50", "a95"]}
_LARGE, _SEXES = {"length": "long", "age": "old"}, {"F": "females", "M": "males"}
_COLUMNS = ["estimate", "se", "lower", "upper"]
_FEW_FISH, _MOST_STEPS = 10, 50
# An asymptote is worth a warning if it is clear (one-sided, at 2.5 %), and is low or moves L50.
_CLEAR_GAIN, _LOW_TOP, _MOVED = 1.92, 0.95, 0.03
#: L95 over L50, where only L50 is known.
USUAL_L95 = 1.15


@dataclass(frozen=True, repr=False, eq=False)
class MaturityFit(Result):
    """A logistic ogive, as returned by `fit_maturity`.

    Attributes
    ----------
    params : Series
        `l50` and `l95`, the lengths at which 50 % and 95 % of fish are mature, or the ages `a50`
        and `a95`. With an `asymptote`, they are where the ogive reaches those shares of it.
    fish : DataFrame
        The `length` or `age` of each fish that was fitted, and whether it was `mature`.
    warnings : list of str
    key : str
        Which stages counted as mature and as immature, if they were named.
    resting : bool
        Whether maturity clearly levels off below 1, though this ogive does not.
    """

    params: pd.Series
    fish: pd.DataFrame
    warnings: list[str]
    key: str = ""
    resting: bool = False
    _staged: pd.DataFrame | None = None

    @property
    def by(self) -> str:
        """What maturity was fitted against: "length" or "age"."""
        return str(self.fish.columns[0])

    @property
    def by_sex(self) -> pd.DataFrame:
        """The `intervals` of each sex, with its number of fish `n`, and a `note` of any trouble."""
        staged, tables = self._staged, {}
        if staged is None or not (sexes := sorted(_SEXES.keys() & set(staged["sex"]))):
            raise InputError("None of the staged fish have a known sex.")
        for sex in sexes:
            own = staged[(staged["sex"] == sex) | ~staged["sex"].isin(_SEXES)]
            try:
                fit = _fit(own, sex, "asymptote" in self.params, self.key, [])
                table, note = fit.intervals(), " ".join(fit.warnings)
            except InputError as error:
                table, note = pd.DataFrame(math.nan, self.params.index, _COLUMNS), str(error)
            tables[sex] = table.assign(n=len(own), note=note)
        return pd.concat(tables, names=["sex", "parameter"])

    def predict(self, length: ArrayLike) -> Floats:
        """The share that is mature at each length, or at each age."""
        share = ogive(length, *self.params.iloc[:2])
        return np.asarray(self.params.get("asymptote", 1.0) * share)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se` by the delta method, and its limits by Fieller's (1954).

        The limits are the lengths at which the ogive's own band crosses 50 % or 95 %. They are
        infinite where the fish do not show that maturity rises with length. With an asymptote they
        are by profile likelihood, and `se` is the one that would give an interval as wide.
        """
        length, mature = self.fish.to_numpy(float).T
        if "asymptote" in self.params:
            ends = Levelled(length, mature, np.ones(length.size)).limits(reach(level))
            rows = np.c_[self.params, np.diff(ends) / (2 * reach(level)), ends]
            return pd.DataFrame(rows, self.params.index, _COLUMNS).rename_axis("parameter")
        l50, l95 = self.params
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
        solve = _solve_levelled if "asymptote" in self.params else _solve
        job = partial(_refit, solve, length, mature, new_stream(seed, "maturity"))
        return Bootstrap.run(self.params, job, replicates, seed, executor, 100, about(self.fish))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = labelled("fish", about(self.fish).simulated)
        key = f", with {self.key}" if self.key else ""
        return f"Maturity of {len(self.fish):,} {fish}{key}", self.intervals()


def fit_maturity(
    fish: pd.DataFrame,
    column: str | None = None,
    *,
    by: str = "length",
    mature: Stages = None,
    immature: Stages = None,
    sex: str | None = None,
    asymptote: bool = False,
) -> MaturityFit:
    """Fit P(mature) = A / (1 + exp(−ln 19 (L − L50) / (L95 − L50))) by maximum likelihood.

    Parameters
    ----------
    fish : DataFrame
        With `length` in any unit, or `age`, as from `read_fish`. Unstaged fish are skipped.
    column : str, optional
        The column of maturity or of stages. By default it is found by name.
    by : {"length", "age"}
        What maturity is fitted against.
    mature : list, optional
        The stages that are mature, as in ``["II", "III", "IV"]``. It is needed unless the column
        holds mature and immature, yes and no, or 1 and 0.
    immature : list, optional
        The stages that are immature, so that any others are left out. By default, all the rest.
    sex : {"F", "M", "all"}, optional
        Whose ogive it is. Unsexed fish count with either sex. By default, where there are females
        the males are left out, since it is eggs that SPR counts.
    asymptote : bool, default False
        Estimate A, the share of adults that are staged as mature. Otherwise it is 1.

    Returns
    -------
    MaturityFit
        `params` has `l50` and `l95`, the lengths at which 50 % and 95 % of fish are mature, or the
        ages `a50` and `a95`, and any `asymptote`. It also has `intervals()`, `by_sex`, `predict()`,
        `bootstrap()` and `warnings`.

    Raises
    ------
    InputError
        If it is not plain which stages are mature, or the two kinds do not overlap in length with
        more of the long fish mature.

    See Also
    --------
    read_fish : Read staged fish.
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
    >>> staged = lh.example_fish(resting=0.3)  # simulated, with L50 = 30 cm
    >>> lh.fit_maturity(staged, mature=["II", "III", "IV"]).resting
    True
    """
    check_choice("What maturity is fitted against", by, _NAMES)
    check_type("Whether to fit an asymptote", asymptote, bool)
    wanted = sex if sex in (None, "all") else sex_named(str(sex)) or sex
    check_choice("The sex", wanted, (None, "F", "M", "all"))
    fish, log = check_fish(fish, by), ReadLog()
    stage, key, warnings = maturity_of(fish, column, mature, immature)
    sexes = sexes_of(fish, log).to_numpy()
    staged = pd.DataFrame({by: fish[by].to_numpy(), "mature": stage, "sex": sexes}).dropna()
    mark(staged, like=fish)
    if wanted is None:
        wanted = "F" if (sexes == "F").any() else "all"
    elif wanted != "all" and not (staged["sex"] == wanted).any():
        raise InputError(f"None of the staged fish are known to be {_SEXES[wanted]}.")
    return _fit(staged, wanted, asymptote, key, warnings_of(log.diagnostics) + warnings)


def _fit(
    staged: pd.DataFrame, sex: str, asymptote: bool, key: str, warnings: list[str]
) -> MaturityFit:
    by, table = str(staged.columns[0]), staged
    if sex != "all":
        other = "M" if sex == "F" else "F"
        table = staged[staged["sex"] != other]
        if left := len(staged) - len(table):
            warnings.append(f"The maturity of {left:,} {_SEXES[other]} was left out.")
        if unsexed := (table["sex"] != sex).sum():
            warnings.append(f"{unsexed:,} fish of unknown sex were counted with the {_SEXES[sex]}.")
    table = table[[by, "mature"]].sort_values([by, "mature"], ignore_index=True)
    size, stage = table.to_numpy(float).T
    estimates, mature = _solve(size, stage, ones := np.ones(size.size)), int(stage.sum())
    if np.isnan(estimates[0]):
        raise InputError(
            f"No ogive fits {mature:,} mature and {len(table) - mature:,} immature fish. It needs "
            f"both kinds, overlapping in {by}, with more of the {_LARGE[by]} fish mature."
            + " ".join([_gap(size, stage), *(w for w in warnings if key)]).rstrip()
        )
    levelled, names = Levelled(size, stage, ones), _NAMES[by]
    logits = (2 * stage - 1) * LOG_19 * (size - estimates[0]) / np.diff(estimates)
    gain = -scipy.special.log_expit(logits).sum() - levelled.nll
    (half, _, top), resting = levelled.estimates, False
    if asymptote:
        estimates, names = _solve_levelled(size, stage, ones), [*names, "asymptote"]
        if levelled.is_step:
            warnings.append(
                "Too few fish lie on the rise to say how steep it is, so the ogive is a step and "
                "its intervals may be too narrow."
            )
        if (size > estimates[1]).sum() < _FEW_FISH:
            warnings.append("Too few fish lie beyond the rise to show where the ogive levels off.")
    elif resting := bool(
        gain > _CLEAR_GAIN and (top < _LOW_TOP or abs(half / estimates[0] - 1) > _MOVED)
    ):
        warnings.insert(
            0,
            f"Maturity levels off near {100 * top:.0f}\u00a0%: some {_LARGE[by]} fish are staged "
            f"as immature, as resting adults often are. Allowing for that, {names[0].upper()} is "
            f"{significant(half, 3)} and not {significant(estimates[0], 3)}. Check the stages, "
            "keep to the spawning season, or fit an asymptote below 1 (`asymptote=True`).",
        )
    if min(mature, len(table) - mature) < _FEW_FISH:
        warnings.append(f"Under {_FEW_FISH} fish are of one stage, so the ogive is poorly known.")
    if not size[0] <= estimates[0] <= size[-1]:
        warnings.append(f"The {by} at 50 % maturity lies outside the staged fish's {by}s.")
    return MaturityFit(pd.Series(estimates, names), table, warnings, key, resting, staged)


def _gap(size: Floats, mature: Floats) -> str:
    """What can still be said of fish whose stages do not overlap."""
    grown, young = size[mature == 1], size[mature == 0]
    if not (grown.size and young.size and young.max() <= grown.min()):
        return ""
    return f" Here the immature end at {young.max():g}, and the mature start at {grown.min():g}."


def _solve_levelled(size: Floats, mature: Floats, weight: Floats) -> Floats:
    """As `_solve`, with the asymptote too."""
    if np.isnan(_solve(size, mature, weight)[0]):
        return np.full(3, math.nan)
    return Levelled(size, mature, weight).estimates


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


def _refit(
    solve: Callable[..., Floats],
    length: Floats,
    mature: Floats,
    stream: Stream,
    start: int,
    stop: int,
) -> Floats:
    strata = np.array([0, length.size])
    weights = (resample_counts(stream, replicate, strata) for replicate in range(start, stop))
    return np.array([solve(length, mature, weight) for weight in weights])
