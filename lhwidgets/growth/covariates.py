"""Kimura's von Bertalanffy models, in which parameters differ between groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import of_part
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.phrases import first_few
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.growth import criteria
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.factors import Grouping, Unknown, group_fish, require_ages
from lhwidgets.growth.fit import fit_growth

_PARAMETERS = ("linf", "k", "t0")
#: A curve's parameter, and the factor and level for which it is shifted (None: the baseline).
Term = tuple[str, tuple[str, str] | None]


@dataclass(frozen=True, repr=False, eq=False)
class CovariateFit(Result):
    """One model of `compare_groups`.

    `params` holds the baseline group's values, then each shift from them, such as "linf: sex=M".
    `curves` has the linf, k and t0 of every group.
    """

    params: pd.Series
    se: pd.Series
    rss: float
    _terms: list[Term]
    _grouping: Grouping
    _t0: float | None

    @cached_property
    def curves(self) -> pd.DataFrame:
        """The parameters of each combination of levels that has fish."""
        cells = self._grouping.fish[list(self._grouping.levels)].drop_duplicates()
        values = _curve_values(_design(cells, self._terms), self.params.to_numpy(), self._t0)
        index = pd.MultiIndex.from_frame(cells)
        return pd.DataFrame(values.T, index, _PARAMETERS).sort_index()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings about the fish, and the groups whose curve the data do not determine."""
        largest, curves = self._grouping.fish["length"].max(), self.curves
        poor = curves[~curves["linf"].between(0, 1.5 * largest) | (curves["k"] <= 0)]
        groups = "; ".join(", ".join(cell) for cell in poor.index)
        text = f"The data fix no L∞ near the largest fish for {groups}. Add older fish, or fix t0."
        own = [warning("linf_beyond_data", text, "t0")] if len(poor) else []
        return own + self._grouping.diagnostics

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and its t interval."""
        return wald_intervals(self.params, self.se, level, self._grouping.n - self.params.size)

    def predict(self, age: ArrayLike) -> pd.DataFrame:
        """The mean length at each age in years, with a column for each group."""
        ages = pd.Index(np.atleast_1d(age), name="age")
        means = {", ".join(cell): von_bertalanffy(ages, *p) for cell, p in self.curves.iterrows()}
        return pd.DataFrame(means, ages)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        table = pd.DataFrame({"estimate": self.params, "se": self.se})
        return f"A covariate model of {self._grouping.counted}", table


@dataclass(frozen=True, repr=False, eq=False)
class GroupModels(Result):
    """Models of how groups differ, as returned by `compare_groups`.

    Attributes
    ----------
    fits : mapping of name to CovariateFit
        A name lists what differs: "none", "sex", "sex+location", or "linf+k".
    table : DataFrame
        A row a model: `rss`, `k` parameters, AICc and BIC with their differences and weights, and
        the likelihood-ratio and F tests against "none" (`chisq`, `p`, `f`, `p_f`).
    """

    fits: Mapping[str, CovariateFit]
    table: pd.DataFrame
    _grouping: Grouping

    @property
    def n(self) -> int:
        """The number of fish that were fitted."""
        return self._grouping.n

    @property
    def fish(self) -> pd.DataFrame:
        """The fish, with their levels. A shared fish has a row in each group."""
        return self._grouping.fish

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings about the fish, their groups and each model."""
        found = self._grouping.diagnostics + _empty_cells(self._grouping)
        models = (of_part(f"Model {name}", fit, found) for name, fit in self.fits.items())
        return found + [each for model in models for each in model]

    def best(self, criterion: str = "aicc") -> str:
        """The name of the model with the lowest "aicc" or "bic"."""
        return criteria.best_model(self.table, criterion)

    def test(self, reduced: str, full: str) -> pd.Series:
        """The likelihood-ratio and F tests of one model against another that contains it."""
        for name in (reduced, full):
            check_choice("The model", name, self.fits)
        if not set(self.fits[reduced]._terms) < set(self.fits[full]._terms):
            raise InputError(f"Model {reduced!r} is not a simpler case of {full!r}.")
        return pd.Series(_test(self.fits[reduced], self.fits[full], self.n))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        columns = ["k", "delta_aicc", "aicc_weight", "delta_bic", "bic_weight", "p"]
        return f"Growth of {self._grouping.counted} by group", self.table[columns]


def compare_groups(
    ages: pd.DataFrame,
    factors: str | Sequence[str],
    t0: float | None = None,
    *,
    by: Literal["factor", "parameter"] = "factor",
    unknown: Unknown = "leave_out",
) -> GroupModels:
    """Ask whether groups grow differently, by least squares with one shared variance.

    For fish i, L∞ᵢ = β₀ + β₁x₁ᵢ + β₂x₂ᵢ + …, and likewise K and t0, where each x is 1 for one
    level of a factor. The baseline is the first category, or else the first level in order.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` (years), `length` (any unit) and the factors. Unaged fish are left out.
    factors : str or sequence of str
        The columns that sort the fish, such as "sex": up to 4, each with 2 to 12 levels.
    t0 : float, optional
        Fix the age at zero length, in years, for every group. By default it is estimated.
    by : {"factor", "parameter"}, default "factor"
        A model for each set of factors, which shift L∞ and K together (Kimura 2008); or one for
        each set of parameters, which all the factors shift (Kimura 1980).
    unknown : {"leave_out", "share"}, default "leave_out"
        For fish with no level, such as unsexed young. A shared fish counts once, divided equally
        among the levels.

    Returns
    -------
    GroupModels
        `table` has a row a model, named for what differs ("none", "sex", "linf+k"), with AICc, BIC
        and tests against "none". `best()` names the leader, `fits` has each model's estimates, and
        `test()` compares any nested pair.

    See Also
    --------
    fit_groups : A separate curve and bootstrap for each group.
    compare_curves : Choose the shape of the curve.

    References
    ----------
    Kimura (2008), Can. J. Fish. Aquat. Sci. 65: 1879–1891.

    O'Malley et al. (2021), Mar. Coast. Fish. 13: 253–262, "Growth trajectories".

    Examples
    --------
    >>> import lhwidgets as lh
    >>> from lhwidgets.papers import omalley2021
    >>> ages = omalley2021.stand_in()  # simulated
    >>> models = lh.compare_groups(ages, ["sex", "location"], t0=-0.16)
    >>> models.table["delta_bic"].round(1).to_dict()
    {'none': 0.0, 'sex': 1.6, 'location': 4.4, 'sex+location': 4.4}
    """
    check_choice("The kind of comparison", by, ("factor", "parameter"))
    grouping = group_fish(ages, factors, unknown)
    fish, free = grouping.fish, _PARAMETERS[: 3 if t0 is None else 2]
    for factor, levels in grouping.levels.items():
        for level in levels:
            own = fish.loc[(fish[factor] == level) & (grouping.weight == 1), "age"]
            require_ages(f"{factor} = {level}", own, len(free) if by == "parameter" else 2)
    _require_separable(grouping)

    pooled = fit_growth(fish[["age", "length"]], t0=t0)
    rough = [1.2 * fish["length"].max(), 2 / np.ptp(fish["age"]), fish["age"].min() - 1]
    start = dict(zip(_PARAMETERS, pooled.params if pooled.identified else rough, strict=True))
    fits: dict[str, CovariateFit] = {}
    for subset in stages(_subsets(list(grouping.levels) if by == "factor" else free)):
        shifted, acting = (free[:2], subset) if by == "factor" else (subset, grouping.levels)
        terms: list[Term] = [(name, None) for name in free]
        for factor, name in product(acting, shifted):
            terms += [(name, (factor, level)) for level in grouping.levels[factor][1:]]
        # Starting from the best simpler case, a model can never fit worse than one that it holds.
        simpler = [fit for fit in fits.values() if set(fit._terms) < set(terms)]
        known = min(simpler, key=lambda fit: fit.rss).params if simpler else start
        fits["+".join(subset) or "none"] = _fit(grouping, terms, known, t0)
    return GroupModels(fits, _table(fits, grouping.n), grouping)


def _subsets(names: Sequence[str]) -> list[tuple[str, ...]]:
    return [subset for size in range(len(names) + 1) for subset in combinations(names, size)]


def _design(fish: pd.DataFrame, terms: list[Term]) -> Floats:
    """For each of L∞, K and t0, a row a fish that is 1 under each term that applies."""
    design = np.zeros((3, len(fish), len(terms)))
    for column, (name, group) in enumerate(terms):
        applies = 1 if group is None else fish[group[0]].to_numpy() == group[1]
        design[_PARAMETERS.index(name), :, column] = applies
    return design


def _curve_values(design: Floats, coefficients: Floats, t0: float | None) -> Floats:
    return design @ coefficients + np.array([[0], [0], [t0 or 0]])


def _fit(
    grouping: Grouping, terms: list[Term], known: Mapping[str, float], t0: float | None
) -> CovariateFit:
    design, root = _design(grouping.fish, terms), np.sqrt(grouping.weight.to_numpy())
    age, length = grouping.fish["age"].to_numpy(), grouping.fish["length"].to_numpy()

    def residuals(coefficients: Floats) -> Floats:
        linf, k, zero = _curve_values(design, coefficients, t0)
        return root * (von_bertalanffy(age, linf, k, zero) - length)

    def jacobian(coefficients: Floats) -> Floats:
        linf, k, zero = _curve_values(design, coefficients, t0)
        left = np.exp(-k * (age - zero))
        partials = root * np.array([1 - left, linf * (age - zero) * left, -linf * k * left])
        return np.asarray(np.einsum("pf,pft->ft", partials, design))

    names = [name if group is None else f"{name}: {group[0]}={group[1]}" for name, group in terms]
    limits = {"ftol": 1e-14, "xtol": 1e-12, "maxfev": 2000, "full_output": True}
    with np.errstate(all="ignore"):  # a trial step may overflow, and is then refused
        start = [known.get(name, 0.0) for name in names]
        best = scipy.optimize.leastsq(residuals, start, Dfun=jacobian, **limits)[0]
        rss = float(np.sum(residuals(best) ** 2))
        spread = criteria.covariance(jacobian(best), rss / max(grouping.n - len(terms), 1))
    se = pd.Series(np.sqrt(np.diag(spread)), names)
    return CovariateFit(pd.Series(best, names), se, rss, terms, grouping, t0)


def _test(reduced: CovariateFit, full: CovariateFit, n: int) -> dict[str, float]:
    size = full.params.size
    return criteria.nested_test(reduced.rss, full.rss, size - reduced.params.size, size, n)


def _table(fits: Mapping[str, CovariateFit], n: int) -> pd.DataFrame:
    rss = pd.Series({name: fit.rss for name, fit in fits.items()}, name="rss")
    loglik = pd.Series(criteria.log_likelihood(rss, n), rss.index)
    table = criteria.criteria_table(loglik, [fit.params.size + 1 for fit in fits.values()], n)
    none, *others = fits.values()
    tests = pd.DataFrame([_test(none, fit, n) for fit in others], rss.index[1:])
    return pd.concat([rss, table, tests], axis=1).rename_axis("model")


def _require_separable(grouping: Grouping) -> None:
    shifts: list[Term] = [("linf", None)]
    for factor, levels in grouping.levels.items():
        shifts += [("linf", (factor, level)) for level in levels[1:]]
    if np.linalg.matrix_rank(_design(grouping.fish, shifts)[0]) < len(shifts):
        raise InputError(
            f"The effects of {' and '.join(grouping.levels)} cannot be told apart. "
            f"{_empty_cells(grouping)[0]} Compare one factor at a time."
        )


def _empty_cells(grouping: Grouping) -> list[Diagnostic]:
    seen = set(grouping.fish[list(grouping.levels)].drop_duplicates().itertuples(index=False))
    empty = [" and ".join(cell) for cell in product(*grouping.levels.values()) if cell not in seen]
    text = f"There is no fish that is {first_few(empty, 4, '; ')}."
    return [warning("empty_groups", text)] if empty else []
