"""Weight at length, and the condition of each fish."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, from_error, serious, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import intervals_by, of_part
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.phrases import labelled, list_rows
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_fish
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.tables.weights import weights_of
from lhwidgets.data.text.columns import find_column
from lhwidgets.growth.factors import MOST_LEVELS, labels_of

_FEWEST, _FEW, _LEAST_SPAN = 3, 20, 1.5
_USUAL_B, _WIDEST_B, _MOST_PULL = (2.5, 3.5), 0.2, 0.05
_FAR_SDS, _FAR_RATIO = 5, 1.5


@dataclass(frozen=True, repr=False, eq=False)
class WeightFit(Result):
    """W = a L^b, as returned by `fit_weight`.

    Attributes
    ----------
    params : Series
        `a` and `b`, for all the fish together. They give the median weight at a length.
    sigma : float
        The SD of log weight about the curve.
    fish : DataFrame
        The `length`, `weight`, relative `condition` and any `group` of each fish that was fitted,
        under its row in the table that was given.
    groups : dict
        The fit of each group alone, if `by` was given.
    diagnostics : list of Diagnostic
        The serious ones make `b` too poor to use in place of 3.
    """

    params: pd.Series
    sigma: float
    fish: pd.DataFrame
    groups: dict[str, "WeightFit"]
    diagnostics: list[Diagnostic]

    @property
    def correction(self) -> float:
        """exp(σ² / 2), the mean weight at a length over the median (Sprugel 1983)."""
        return math.exp(self.sigma**2 / 2)

    @property
    def condition(self) -> pd.Series:
        """Each fish's weight over a L^b, its relative condition (Le Cren 1951)."""
        return self.fish["condition"]

    def predict(self, length: ArrayLike, corrected: bool = True) -> Floats:
        """The mean weight at each length or, if not `corrected`, the median."""
        a, b = self.params
        median = a * np.asarray(length, float) ** b
        return np.asarray(median * self.correction if corrected else median)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and Student's limits. Those of `a` are from its logarithm."""
        x, (a, b) = np.log(self.fish["length"].to_numpy()), self.params
        se = self.sigma / math.sqrt(x.size * x.var()) * np.array([math.sqrt(x @ x / x.size), 1])
        line = pd.Series({"a": math.log(a), "b": b})
        table = wald_intervals(line, pd.Series(se, line.index), level, x.size - 2)
        with np.errstate(over="ignore"):
            table.loc["a"] = [a, a * se[0], *np.exp(table.loc["a", ["lower", "upper"]])]
        return table

    @property
    def by_group(self) -> pd.DataFrame:
        """Each group's `n`, `a`, `b` with its 95 % limits, and mean `condition`."""
        rows = {
            name: [len(fit.fish), *fit.params, *fit.intervals().loc["b", ["lower", "upper"]]]
            for name, fit in self.groups.items()
        }
        table = pd.DataFrame(rows.values(), list(rows), ["n", "a", "b", "b_lower", "b_upper"])
        means = [self.condition[self.fish["group"] == name].mean() for name in rows]
        return table.assign(condition=means).rename_axis("group")

    @property
    def tests(self) -> pd.DataFrame:
        """F tests of whether the groups differ in `b` and, given one `b`, in `a`."""
        if (count := len(self.groups)) < 2:
            raise InputError("A test needs two groups or more. Name the column of groups (`by`).")
        logs = [np.log(fit.fish[["length", "weight"]].to_numpy()) for fit in self.groups.values()]
        n, centred = sum(map(len, logs)), [each - each.mean(axis=0) for each in logs]
        own = sum(_line(*each.T)[2].var() * len(each) for each in logs)
        parallel, one = (n * _line(*np.vstack(each).T)[2].var() for each in (centred, logs))
        df = np.array([n - 2 * count, n - count - 1])
        f = np.array([(parallel - own) / own, (one - parallel) / parallel]) * df / (count - 1)
        p = scipy.stats.f.sf(f, count - 1, df)
        table = {"f": f, "df": count - 1, "df_residual": df, "p": p}
        return pd.DataFrame(table, pd.Index(["b", "a"], name="differs"))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        info = about(self.fish)
        units = ", ".join(filter(None, [info.weight_unit, info.unit]))
        fish = f"{len(self.fish):,} {labelled('fish', info.simulated)}"
        every = {"(all)": self, **self.groups}
        table = intervals_by("group", every) if self.groups else self.intervals()
        return f"Weight at length of {fish}" + (f" ({units})" if units else ""), table


def fit_weight(fish: pd.DataFrame, by: str | None = None, column: str | None = None) -> WeightFit:
    """Fit W = a L^b, by least squares on log W = log a + b log L.

    Parameters
    ----------
    fish : DataFrame
        With `length` and `weight`, in any units, as from `read_fish`. Unweighed fish are skipped.
    by : str, optional
        A column, such as "sex", each of whose groups also gets a curve of its own.
    column : str, optional
        The column of weights. By default it is found by name.

    Returns
    -------
    WeightFit
        `params` has `a`, which depends on the units, and `b`. `predict()` gives the mean weight,
        which is a L^b times the `correction`. It also has `intervals()`, each fish's `condition`
        and, for groups, `by_group` and `tests`.

    See Also
    --------
    read_fish : Read lengths and weights.
    assess : It takes eggs and yield to go as length to the power `b`.

    References
    ----------
    Le Cren (1951), J. Anim. Ecol. 20: 201–219. Sprugel (1983), Ecology 64: 209–210.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> fit = lh.fit_weight(lh.example_fish(), by="sex")  # simulated, with b = 3.1
    >>> fit.intervals().loc["b", ["lower", "upper"]].round(1).tolist()
    [3.1, 3.1]
    >>> list(fit.groups)
    ['F', 'M']
    """
    fish = check_fish(fish)
    weights, unit, found = weights_of(fish, column)
    table = pd.DataFrame({"length": fish["length"], "weight": weights})
    if by is not None:
        table["group"] = labels_of(fish[find_column(list(map(str, fish.columns)), "", by)])
    if wrong := int(((weights <= 0) | np.isinf(weights)).sum()):
        text = f"{wrong:,} fish were left out, as a weight must be a number above 0."
        found.append(warning("impossible_weights", text))
    table = table[(table["length"] > 0) & (weights > 0) & np.isfinite(weights)]
    fit = _fit(mark(table, like=fish, weight_unit=unit))
    fit.diagnostics.extend([*found, *data_diagnostics(fish)])
    if by is not None:
        _add_groups(fit, by)
    return fit


def _add_groups(fit: WeightFit, by: str) -> None:
    groups = fit.fish["group"]
    if not 0 < groups.nunique() <= MOST_LEVELS:
        raise InputError(
            f"Among the weighed fish {by!r} has {groups.nunique():,} values, and from 1 to "
            f"{MOST_LEVELS} groups can be fitted. Choose another column."
        )
    if groups.hasnans:
        text = f"{groups.isna().sum():,} fish of unknown {by} are in no group."
        fit.diagnostics.append(warning("unknown_group", text))
    of_all = list(fit.diagnostics)
    for name, own in fit.fish.groupby("group"):
        try:
            fit.groups[str(name)] = alone = _fit(mark(own, like=fit.fish))
        except InputError as error:
            fit.diagnostics.append(from_error("group_not_fitted", error, f"Group {name}:"))
        else:
            fit.diagnostics.extend(of_part(f"Group {name}", alone, of_all))


def _line(x: Floats, y: Floats) -> tuple[float, float, Floats]:
    """The intercept, the slope and the residuals."""
    slope = (x - x.mean()) @ y / (x.size * x.var())
    intercept = y.mean() - slope * x.mean()
    return intercept, slope, y - intercept - slope * x


def _fit(table: pd.DataFrame) -> WeightFit:
    if len(table) < _FEWEST or table["length"].nunique() < 2:
        raise InputError(
            f"A curve needs {_FEWEST} weighed fish, of more than one length, and there are "
            f"{len(table):,} of {table['length'].nunique()}."
        )
    x, y = np.log(table[["length", "weight"]].to_numpy()).T
    intercept, b, residuals = _line(x, y)
    if not 0 < b < 20:
        raise InputError(
            f"Weight goes as length to the power {b:.3g}, which no fish does. Check that the "
            "columns are the right ones, and each in one unit."
        )
    params, sigma = pd.Series({"a": math.exp(intercept), "b": b}), residuals.std(ddof=2)
    found: list[Diagnostic] = []
    fit = WeightFit(params, sigma, table.assign(condition=np.exp(residuals)), {}, found)
    if (far := _far(x, y)).any():
        without = _line(x[~far], y[~far])[1]
        text = (
            f"{far.sum():,} fish are far too heavy or light for their length, as after a slip of "
            f"the pen or of unit ({list_rows(table.index[far], 6)}). They were kept, and without "
            f"them b is {without:.3f}, not {b:.3f}."
        )
        found.append((serious if abs(without - b) > _MOST_PULL else warning)("far_weights", text))
    if not _USUAL_B[0] <= b <= _USUAL_B[1]:
        text = f"b is {b:.2f}, and for most fish it is from 2.5 to 3.5. Check the columns' units."
        found.append(serious("unusual_exponent", text))
    if x.size < _FEW:
        found.append(serious("few_weighed", f"Only {x.size} fish were weighed."))
    lower, upper = fit.intervals().loc["b", ["lower", "upper"]]
    if upper - b > _WIDEST_B:
        text = f"b is poorly known: it could be from {lower:.2f} to {upper:.2f}."
        found.append(serious("imprecise_exponent", text))
    if np.ptp(np.quantile(x, [0.025, 0.975])) < math.log(_LEAST_SPAN):
        text = "The fish are all of much the same length, so errors in measuring them pull b down."
        found.append(serious("narrow_length_range", text))
    return fit


def _far(x: Floats, y: Floats) -> np.ndarray:
    """Which fish lie far from a robust line, on which outliers have little leverage."""
    order = np.lexsort((y, x))
    low, high = order[: x.size // 2], order[-(x.size // 2) :]
    apart = x[high] > x[low]
    gaps = y - x * np.median((y[high] - y[low])[apart] / (x[high] - x[low])[apart])
    gaps = np.abs(gaps - np.median(gaps))
    far = gaps > max(_FAR_SDS * 1.4826 * np.median(gaps), math.log(_FAR_RATIO))
    return np.asarray(far & (np.unique(x[~far]).size > 1))
