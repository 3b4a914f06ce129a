"""Length or age at maturity, from fish that were staged as mature or immature."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bootstrap import Bootstrap, resample_counts
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.diagnostics import Diagnostic, codes, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import intervals_by
from lhwidgets.core.intervals import reach
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_fish
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.tables.sexes import named_sexes, sex_named
from lhwidgets.maturity.diagnostics import (
    FEW_FISH,
    LARGE,
    asymptote_diagnostics,
    far_lengths,
    influential_slips,
)
from lhwidgets.maturity.likelihood import Levelled, solve_levelled, solve_ogive
from lhwidgets.maturity.ogive import LOG_19, ogive
from lhwidgets.maturity.stages import Stages, maturity_of

_NAMES = {"length": ["l50", "l95"], "age": ["a50", "a95"]}
_SEXES = {"F": "females", "M": "males"}
_COLUMNS, _BY_SEX = ["estimate", "se", "lower", "upper"], ["sex", "parameter"]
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
    sex : {"F", "M", "all"}
        Whose ogive it is. It is "M" whenever the only staged fish of known sex are males.
    key : str
        Which stages counted as mature and as immature, if they were named.
    diagnostics : list of Diagnostic
    """

    params: pd.Series
    fish: pd.DataFrame
    sex: str
    key: str
    diagnostics: list[Diagnostic]
    _staged: pd.DataFrame

    @property
    def resting(self) -> bool:
        """Whether maturity clearly levels off below 1, though this ogive does not."""
        return "resting_fish" in codes(self.diagnostics)

    @property
    def by(self) -> str:
        """What maturity was fitted against: "length" or "age"."""
        return str(self.fish.columns[0])

    @property
    def by_sex(self) -> pd.DataFrame:
        """The `intervals` of each sex, with its number of fish `n`, and a `note` of any trouble."""
        staged, fits, about_each = self._staged, {}, {}
        for sex in sorted(_SEXES.keys() & set(staged["sex"])):
            own = staged[(staged["sex"] == sex) | ~staged["sex"].isin(_SEXES)]
            try:
                fits[sex] = _fit(own, sex, "asymptote" in self.params, self.key, [])
                about_each[sex] = len(own), " ".join(fits[sex].warnings)
            except InputError as error:
                about_each[sex] = len(own), str(error)
        if not about_each:
            raise InputError("None of the staged fish have a known sex.")
        rows = pd.MultiIndex.from_product([about_each, self.params.index], names=_BY_SEX)
        extra = pd.DataFrame([about_each[sex] for sex, _ in rows], rows, ["n", "note"])
        return intervals_by("sex", fits).reindex(rows).join(extra)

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
        away, g = self.params - centre, z**2 * of_slope / slope**2
        se = np.sqrt(of_height + of_slope * away**2) / slope
        lower, upper = -math.inf, math.inf
        if g < 1:  # Fieller's g, which reaches 1 where the slope could be 0
            margin = z * np.sqrt((1 - g) * of_height + of_slope * away**2) / slope
            lower, upper = (centre + (away + sign * margin) / (1 - g) for sign in (-1, 1))
        table = pd.DataFrame({"estimate": self.params, "se": se, "lower": lower, "upper": upper})
        return table.rename_axis("parameter")

    def bootstrap(
        self, replicates: int = 1000, seed: int | None = 1, executor: Executor | None = None
    ) -> Bootstrap:
        """Refit to resamples of the fish. The arguments are those of `evaluate`."""
        check_replicates(replicates, work=len(self.fish) * LIKELIHOOD_COST)
        seed = check_seed(seed)
        solve = solve_levelled if "asymptote" in self.params else solve_ogive
        job = partial(_refit, solve, self.fish.to_numpy(float), new_stream(seed, "maturity"))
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
        `bootstrap()` and `diagnostics`. A few lengths that stand far from the rest are left out,
        with a warning, if they move L50 or L95 by over 3 %.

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
    fish = check_fish(fish, by)
    sexes, of_sexes = named_sexes(fish)
    stage, key, found = maturity_of(fish, column, mature, immature)
    columns = {by: fish[by], "mature": stage, "sex": sexes.to_numpy()}
    staged = pd.DataFrame({**columns, "far": by == "length" and far_lengths(fish)}).dropna()
    found = [*of_sexes, *found, *data_diagnostics(fish)]
    known = _SEXES.keys() & set(staged["sex"])
    if wanted in _SEXES and wanted not in known:
        raise InputError(f"None of the staged fish are known to be {_SEXES[wanted]}.")
    if known == {"M"}:
        text = "The only staged fish of known sex are males, which may mature at another size."
        wanted = "M"
        found.append(warning("male_maturity", f"{text} SPR needs the ogive of the females."))
    return _fit(mark(staged, like=fish), wanted or ("F" if known else "all"), asymptote, key, found)


def _fit(
    staged: pd.DataFrame, sex: str, asymptote: bool, key: str, found: list[Diagnostic]
) -> MaturityFit:
    by, table = str(staged.columns[0]), staged
    if sex != "all":
        other = "M" if sex == "F" else "F"
        table = staged[staged["sex"] != other]
        if left := len(staged) - len(table):
            text = f"The maturity of {left:,} {_SEXES[other]} was left out."
            found.append(warning("other_sex_left_out", text))
        if unsexed := (table["sex"] != sex).sum():
            text = f"{unsexed:,} fish of unknown sex were counted with the {_SEXES[sex]}."
            found.append(warning("unsexed_fish", text))
    solve = solve_levelled if asymptote else solve_ogive
    table = table.sort_values([by, "mature"])
    if slips := influential_slips(table, solve):
        # The table's own finding says that these fish were kept.
        table, found = table[~table["far"]], [slips, *(d for d in found if d.code != "far_lengths")]
    table = table[[by, "mature"]].reset_index(drop=True)
    size, stage = table.to_numpy(float).T
    estimates, mature = solve(size, stage, np.ones(size.size)), int(stage.sum())
    if np.isnan(estimates[0]):
        raise InputError(
            f"No ogive fits {mature:,} mature and {len(table) - mature:,} immature fish. It needs "
            f"both kinds, overlapping in {by}, with more of the {LARGE[by]} fish mature."
            + " ".join([_gap(size, stage), *(str(each) for each in found if key)]).rstrip()
        )
    params = pd.Series(estimates, _NAMES[by] + ["asymptote"] * asymptote)
    found = asymptote_diagnostics(size, stage, params, by) + found
    if min(mature, len(table) - mature) < FEW_FISH:
        text = f"Under {FEW_FISH} fish are of one stage, so the ogive is poorly known."
        found.append(warning("few_of_one_stage", text))
    if not size[0] <= estimates[0] <= size[-1]:
        text = f"The {by} at 50 % maturity lies outside the staged fish's {by}s."
        found.append(warning("ogive_extrapolated", text))
    return MaturityFit(params, table, sex, key, found, staged)


def _gap(size: Floats, mature: Floats) -> str:
    """What can still be said of fish whose stages do not overlap."""
    grown, young = size[mature == 1], size[mature == 0]
    if not (grown.size and young.size and young.max() <= grown.min()):
        return ""
    return f" Here the immature end at {young.max():g}, and the mature start at {grown.min():g}."


def _refit(
    solve: Callable[..., Floats], fish: Floats, stream: Stream, start: int, stop: int
) -> Floats:
    strata = np.array([0, len(fish)])
    weights = (resample_counts(stream, replicate, strata) for replicate in range(start, stop))
    return np.array([solve(*fish.T, weight) for weight in weights])
