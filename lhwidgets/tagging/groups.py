"""Ask whether groups of tagged fish, such as the sexes, grow differently."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import intervals_by
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.growth.factors import group_rows
from lhwidgets.tagging.fabens import FabensFit
from lhwidgets.tagging.fit import TagFit, fit_tagging
from lhwidgets.tagging.sources import usable_tags

_FEW = 50
_GROWTH = ["linf", "k"]


@dataclass(frozen=True, repr=False, eq=False)
class TagGroups(Result):
    """A fit for each group of tagged fish, as returned by `compare_tag_groups`.

    Attributes
    ----------
    fits : mapping of group to TagFit or FabensFit
    tests : DataFrame
        `chi2`, `df` and `p` for a difference in the whole `curve`, in `linf` and in `k`. Read the
        first row first: L∞ and K are correlated, so it can find a difference that neither shows.
    diagnostics : list of Diagnostic
    """

    fits: Mapping[str, TagFit | FabensFit]
    tests: pd.DataFrame
    diagnostics: list[Diagnostic]

    @property
    def params(self) -> pd.Series:
        """The estimates, by group and parameter."""
        return self.intervals()["estimate"].rename(None)

    @property
    def tags(self) -> pd.DataFrame:
        """The fish that were fitted."""
        return pd.concat([fit.tags for fit in self.fits.values()])

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each group's own intervals."""
        return intervals_by("group", self.fits, level)

    def predict(self, release_length: ArrayLike, years: ArrayLike) -> pd.DataFrame:
        """The length expected at recapture, with a column for each group."""
        return pd.DataFrame(
            {n: np.ravel(fit.predict(release_length, years)) for n, fit in self.fits.items()}
        )

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = labelled("tagged fish", about(self.tags).simulated)
        headline = f"Groups of {fish}. One curve for all: p = {self.tests.loc['curve', 'p']:.2g}"
        return headline, self.intervals().query("parameter in @_GROWTH")


def compare_tag_groups(
    tags: pd.DataFrame,
    factors: str | Sequence[str],
    model: Literal["laslett", "fabens"] = "laslett",
    *,
    min_days: float = 0,
) -> TagGroups:
    """Fit each group of tagged fish by itself, and test whether they share one curve.

    The test is Wald's: χ² = Σ (θ − θ̄)′ V⁻¹ (θ − θ̄) over the groups, where V is the covariance of a
    group's θ, and θ̄ is their mean weighted by V⁻¹. For the whole curve θ is (K L∞, K), since the
    rate of growth is linear in those. Each group keeps its own ages at release and its own scatter.

    Parameters
    ----------
    tags : DataFrame
        As for `fit_tagging`, with the factors as further columns.
    factors : str or sequence of str
        The columns that sort the fish, such as "sex". Fish with no level are left out and counted.
    model : {"laslett", "fabens"}, default "laslett"
        As in `fit_tagging`.
    min_days : float, default 0
        Leave out fish that were at liberty for fewer days.

    Returns
    -------
    TagGroups
        `tests` has the p-values. `params` and `intervals()` are by group, with lengths in the
        data's unit and K per year. A group with no finite curve is left out of the tests.

    See Also
    --------
    fit_tagging : One curve for all.
    compare_groups : The same question, for aged fish.

    References
    ----------
    Wald (1943), Trans. Am. Math. Soc. 54: 426–482.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> tags = lh.simulate_tags(300).assign(sex=["female", "male"] * 150)  # which grow alike
    >>> bool(lh.compare_tag_groups(tags, "sex").tests.loc["curve", "p"] < 0.05)
    False
    """
    check_choice("The model", model, ("laslett", "fabens"))
    used, found = usable_tags(tags, min_days)
    grouping = group_rows(used, TAG_COLUMNS, factors, "leave_out")
    found += grouping.diagnostics
    fits: dict[str, TagFit | FabensFit] = {}
    tested = []
    for name, fish in stages(grouping.groups()):
        try:
            fits[name] = fit = fit_tagging(mark(fish, like=used), model)
        except InputError as problem:
            raise InputError(f"The group {name} cannot be fitted. {problem}") from problem
        own = own_diagnostics(fit, fit.tags)
        if not fit.identified or fit.se[_GROWTH].hasnans:
            text = "Its curve is not identified, so the tests leave it out."
            own.append(warning("group_not_tested", text))
        else:
            tested.append(fit)
            text = f"With only {len(fish)} fish, the p-values are too small."
            own += [warning("small_group", text)] if len(fish) < _FEW else []
        found += [each.within(name) for each in own]
    if model == "fabens":
        text = (
            "Fabens's bias depends on the sizes that were tagged, so groups that were tagged at "
            "different sizes can seem to differ when they do not."
        )
        found.append(warning("fabens_bias", text, "model='laslett'"))
    return TagGroups(fits, _tests(tested), found)


def _tests(fits: Sequence[TagFit | FabensFit]) -> pd.DataFrame:
    scales: dict[str, list[tuple[Floats, Floats]]] = {"curve": [], "linf": [], "k": []}
    for fit in fits:
        (linf, k), spread = fit.params[_GROWTH], fit.covariance.loc[_GROWTH, _GROWTH].to_numpy()
        for name, value, jacobian in (
            ("curve", [k * linf, k], [[k, linf], [0, 1]]),
            ("linf", [1 / linf], [[-(linf**-2), 0]]),  # whose error, unlike L∞'s, is symmetric
            ("k", [k], [[0, 1]]),
        ):
            own = np.array(jacobian) @ spread @ np.array(jacobian).T
            scales[name].append((np.array(value), np.linalg.inv(own)))
    rows = {name: _wald(each) if len(fits) > 1 else [np.nan] * 3 for name, each in scales.items()}
    return pd.DataFrame.from_dict(rows, "index", columns=["chi2", "df", "p"]).rename_axis("differs")


def _wald(estimates: Sequence[tuple[Floats, Floats]]) -> list[float]:
    values, precisions = map(np.array, zip(*estimates, strict=True))
    gaps = values - np.linalg.solve(precisions.sum(0), np.einsum("gij,gj->i", precisions, values))
    chi2, df = np.einsum("gi,gij,gj", gaps, precisions, gaps), values[1:].size
    return [chi2, df, scipy.special.chdtrc(df, chi2)]
