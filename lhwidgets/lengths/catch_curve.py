"""Total mortality Z from the fall in catch with length."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import measurement_step, midpoints
from lhwidgets.core.checks import check_number
from lhwidgets.core.diagnostics import Diagnostic, codes, serious, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.lengths.classes import classify
from lhwidgets.mortality.z_formulas import regression

_CLASSES, _FEWEST_CLASSES, _FEWEST_FISH = 25, 3, 5
#: Beyond this share of L∞, a length says more about a fish's own L∞ than about its age.
_NEAR_LINF = 0.9


@dataclass(frozen=True, repr=False, eq=False)
class LengthCatchCurve(Result):
    """An estimate of total mortality, as returned by `length_catch_curve`.

    Attributes
    ----------
    params, se : Series
        `z`, per year, and its standard error with growth taken as known.
    table : DataFrame
        For each class, by its midpoint: the `catch`, its `age` in years since zero length, the
        `years` that a fish takes to cross it, `log_rate` = ln(catch / years), and whether it was
        `used`. A class that reaches L∞ has no age.
    first_length, last_length : float
        The midpoints of the first and the last class used.
    beyond_linf : float
        The number of fish in classes that reach L∞.
    diagnostics : list of Diagnostic
    """

    params: pd.Series
    se: pd.Series
    table: pd.DataFrame
    first_length: float
    last_length: float
    beyond_linf: float
    diagnostics: list[Diagnostic]

    @property
    def identified(self) -> bool:
        """Whether the catch falls with age, under a growth curve that is itself identified."""
        return codes(self.diagnostics).isdisjoint({"no_decline", "growth_not_identified"})

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """The `estimate` of Z, its `se`, and `lower` and `upper` limits, given L∞ and K."""
        return wald_intervals(self.params, self.se, level, self.table["used"].sum() - 2)

    def predict(self, age: ArrayLike) -> Floats:
        """The catch per year of age at each number of years since zero length, if fully caught."""
        centre = self.table.loc[self.table["used"], ["age", "log_rate"]].mean()
        years = np.subtract(age, centre["age"])
        return np.asarray(np.exp(centre["log_rate"] - self.params["z"] * years))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        simulated = " (simulated)" if about(self.table).simulated else ""
        headline = (
            f"Length-converted catch curve{simulated}: {self.table['used'].sum()} classes, with "
            f"midpoints from {self.first_length:g} to {self.last_length:g}"
        )
        return headline, self.intervals()


def length_catch_curve(
    lengths: pd.DataFrame,
    linf: float,
    k: float,
    first_length: float | None = None,
    last_length: float | None = None,
    *,
    bin_width: float | None = None,
) -> LengthCatchCurve:
    """Estimate Z from lengths and a growth curve, if recruitment and mortality are steady.

    A length L has the age t = −ln(1 − L/L∞) / K, and a class takes Δt years to grow through. Z is
    minus the slope of ln(catch / Δt) on the age at the midpoint. So Z is proportional to K, and
    any error in growth passes into it. The interval does not include that error.

    Parameters
    ----------
    lengths : DataFrame
        `length` and `count`, as from `read_lengths`. All dates are pooled, so they should cover
        the year evenly.
    linf, k : float
        L∞ in the unit of the lengths, and K per year.
    first_length, last_length : float, optional
        Classes whose midpoints lie between these, both included, are used. By default they start
        after the peak of catch / Δt. They end before the first class that has under five fish or
        reaches past 0.9 L∞, unless that leaves under three.
    bin_width : float, optional
        By default the step between the lengths. If that makes over 50 classes, or there is no even
        step, they are put in about 25.

    Returns
    -------
    LengthCatchCurve
        ``params["z"]`` is total mortality per year. `first_length`, `last_length` and `table` say
        which classes were used, and `beyond_linf` counts the fish too long to be given an age.

    See Also
    --------
    fit_elefan : L∞ and K from the same lengths.
    catch_curve : Z from ages.
    fit_lbspr : A model of the lengths that lets fish differ in L∞.

    References
    ----------
    Pauly (1983), Fishbyte 1(2): 9–13.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lengths = lh.example_lengths(linf=50, k=0.6, z=1.2)  # simulated
    >>> round(lh.length_catch_curve(lengths, linf=50, k=0.6).params["z"])
    1
    """
    linf = check_number("L∞", linf, above=0)
    k = check_number("K", k, at_least=1e-6, at_most=1e6)
    fish = check_lengths(lengths)
    table = _aged_classes(fish, linf, k, bin_width)
    catch, middle = table["catch"], table.index.to_numpy()
    usable = table["log_rate"].notna().to_numpy()
    beyond = float(catch[table["age"].isna()].sum())
    if beyond > catch.sum() / 2 or middle[-1] < 0.16 * linf:
        raise InputError(
            f"The fish average {np.average(middle, weights=catch):.3g} long, which does not suit "
            f"an L∞ of {linf:g}. Check L∞, and give both in one unit."
        )
    peak = table["log_rate"].idxmax()
    if first_length is None:
        used = usable & (middle > peak)
    else:
        used = usable & (middle >= check_number("The first length", first_length) - 1e-9)
    near = middle + (middle[1] - middle[0]) / 2 > _NEAR_LINF * linf if middle.size > 1 else usable
    if last_length is not None:
        used &= middle <= check_number("The last length", last_length) + 1e-9
    elif used.any():
        thin = (catch.to_numpy() < _FEWEST_FISH) & (middle >= middle[used][0])
        used &= (np.cumsum(thin | near) == 0) | (used.cumsum() <= _FEWEST_CLASSES)
    if used.sum() < _FEWEST_CLASSES:
        raise InputError(
            f"A catch curve needs {_FEWEST_CLASSES} classes with fish below L∞, and the range has "
            f"{used.sum()}. The catch peaks at {peak:g}. Widen the range, or narrow the classes."
        )
    table = mark(table.assign(used=used), like=fish)
    z, se, *_ = regression(np.exp(table[used].set_index("age")["log_rate"]), weighted=False)
    first, last = (float(end) for end in middle[used][[0, -1]])
    found = data_diagnostics(fish)
    if not z > 0:
        text = "The catch does not fall over these classes, so Z is not a death rate."
        found.append(serious("no_decline", text))
    if beyond:
        fish_beyond = f"{beyond:,.0f} fish ({100 * beyond / catch.sum():.2g} %)"
        text = f"{fish_beyond} are in classes that reach L∞, and are left out as they have no age."
        found.append(warning("beyond_linf", text))
    if empty := int((catch.loc[first:last] == 0).sum()):
        text = f"{empty} of the classes have no fish and are left out, which tends to lower Z."
        found.append(warning("empty_classes", text))
    if first < peak:
        text = f"Fish below the peak at {peak:g} may not be fully caught, which tends to lower Z."
        found.append(warning("before_peak", text, "first_length"))
    if (near & used).any():
        text = f"The classes reach past {_NEAR_LINF} L∞, where length says little about age."
        found.append(warning("near_linf", text, "last_length"))
    if (span := np.ptp(table["age"][used])) < 2:
        text = (
            f"The classes span only {span:.2g} years of age. If recruits come in a pulse, Z is far "
            "too low unless each month's sample is in proportion to its catch."
        )
        found.append(warning("short_age_span", text))
    if used.sum() < 5:
        found.append(warning("few_classes", f"Z rests on only {used.sum()} classes."))
    params, error = pd.Series({"z": z}), pd.Series({"z": se})
    return LengthCatchCurve(params, error, table, first, last, beyond, found)


def _aged_classes(fish: pd.DataFrame, linf: float, k: float, width: float | None) -> pd.DataFrame:
    own = measurement_step(fish["length"], fish["count"])
    if width is None and own and np.ptp(fish["length"]) / own < 2 * _CLASSES - 0.5:
        width = own
    index, edges = classify(fish, width, _CLASSES)
    catch, middle = np.bincount(index, fish["count"]), midpoints(edges)

    def age(length: Floats) -> Floats:
        return -np.log(np.where(length < linf * (1 - 1e-9), 1 - length / linf, np.nan)) / k

    years = np.diff(age(edges))
    columns = {
        "catch": catch,
        "age": np.where(np.isnan(years), np.nan, age(middle)),
        "years": years,
        "log_rate": np.log(np.where(catch > 0, catch, np.nan) / years),
    }
    return pd.DataFrame(columns, pd.Index(middle.round(9), name="length"))
