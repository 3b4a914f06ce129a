"""A separate von Bertalanffy curve for each group."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.groups import intervals_by, of_part
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_stream
from lhwidgets.core.table_info import about
from lhwidgets.growth.factors import Unknown, group_fish, require_ages
from lhwidgets.growth.fit import GrowthFit, fit_growth


@dataclass(frozen=True, repr=False, eq=False)
class GroupFits(Result):
    """A fit for each group, and a bootstrap for each that has a curve, by the group's name."""

    fits: Mapping[str, GrowthFit]
    bootstraps: Mapping[str, Bootstrap]
    diagnostics: list[Diagnostic]

    @property
    def table(self) -> pd.DataFrame:
        """A row a group: its fish, their ages and lengths, and its curve with 95 % intervals."""
        rows = {}
        for name, fit in self.fits.items():
            row = {"n": fit.n, **fit.params}
            for column in ("age", "length"):
                summary = fit.aged[column].agg(["min", "mean", "max"])
                row |= dict(summary.add_prefix(f"{column}_"))
            if name in self.bootstraps:
                limits = self.bootstraps[name].intervals().loc[["linf", "k"], ["lower", "upper"]]
                row |= {f"{p}_{end}": value for (p, end), value in limits.stack().items()}
            rows[name] = row
        return pd.DataFrame.from_dict(rows, "index").rename_axis("group")

    @property
    def params(self) -> pd.Series:
        """The estimates, by group and parameter."""
        each = {name: fit.params for name, fit in self.fits.items()}
        return pd.concat(each, names=["group", "parameter"])

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, with its bootstrap's `se` and limits. NaN for a group with no curve."""
        return intervals_by("group", self.bootstraps, level).reindex(self.params.index)

    def predict(self, age: ArrayLike) -> pd.DataFrame:
        """The mean length at each age in years, with a column for each group."""
        ages = pd.Index(np.atleast_1d(age), name="age")
        return pd.DataFrame({name: fit.predict(ages) for name, fit in self.fits.items()}, ages)

    def apart(self, level: float = 0.95) -> list[tuple[str, str]]:
        """The pairs of groups whose ellipses of K against L∞ do not overlap."""
        pairs = combinations(self.bootstraps.items(), 2)
        return [(a, b) for (a, one), (b, other) in pairs if not one.overlaps(other, level=level)]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        simulated = any(about(fit.data).simulated for fit in self.fits.values())
        headline = f"A curve for each group of {labelled('fish', simulated)}"
        return headline, self.table[["n", "linf", "k", "t0"]]


def fit_groups(
    ages: pd.DataFrame,
    factors: str | Sequence[str],
    t0: float | None = None,
    *,
    unknown: Unknown = "leave_out",
    replicates: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> GroupFits:
    """Fit and bootstrap a von Bertalanffy curve for each combination of `factors` by itself.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` (years), `length` (any unit) and the factors. Unaged fish are left out.
    factors : str or sequence of str
        The columns that sort the fish, such as "sex": up to 4, each with 2 to 12 levels.
    t0 : float, optional
        Fix the age at zero length, in years, for every group. By default each has its own.
    unknown : {"leave_out", "share"}, default "leave_out"
        For fish with no level, such as unsexed young. Since the fits are separate, every group
        takes a shared fish whole.
    replicates : int, default 1000
        Resamples of the fish within each group.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.

    Returns
    -------
    GroupFits
        `table` has a row a group, with its fish, its curve and 95 % intervals of L∞ and K. `fits`
        and `bootstraps` are by the group's name. `apart()` lists the pairs whose ellipses of K
        against L∞ do not overlap.

    See Also
    --------
    compare_groups : Test the differences within one model.
    GrowthFit.bootstrap : The bootstrap of a single curve.

    References
    ----------
    O'Malley et al. (2021), Mar. Coast. Fish. 13: 253–262.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> from lhwidgets.papers import omalley2021
    >>> ages = omalley2021.stand_in()  # simulated
    >>> groups = lh.fit_groups(ages, "sex", t0=-0.16, replicates=200)
    >>> groups.table[["n", "linf", "linf_lower", "linf_upper"]].round(1)
              n  linf  linf_lower  linf_upper
    group
    female  230  72.7        71.6        73.9
    male    220  71.7        70.6        72.9
    """
    grouping, seed = group_fish(ages, factors, unknown), check_seed(seed)
    fits, bootstraps, found = {}, {}, list(grouping.diagnostics)
    for name, fish in stages(grouping.groups()):
        require_ages(name, fish.loc[fish["age"] != t0, "age"], 3 if t0 is None else 2)
        fits[name] = fit = fit_growth(fish, t0=t0)
        found += of_part(name, fit, grouping.diagnostics)
        if fit.identified:
            bootstraps[name] = fit.bootstrap(replicates, int(new_stream(seed, name)), executor)
            found += of_part(name, bootstraps[name])
    return GroupFits(fits, bootstraps, found)
