"""Set up a simulated stock and its fishery from a growth fit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about, mark
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.mortality.m_formulas import m_from_max_age
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import MAX_FISH, Simulation, simulate
from lhwidgets.population.stock import Stock

# Lorenzen mortality is inversely proportional to length. Below this share of L∞, an L0 would
# put nearly all of a life's mortality in the first year.
_LEAST_L0 = 0.02
_AMPLE_CATCH = 10_000


@dataclass(frozen=True, repr=False, eq=False)
class FittedStock(Result):
    """A stock and a fishery that resemble a real sample, as returned by `stock_from_fit`.

    `settings` has a row for each value, with the `source` that it came from.
    """

    stock: Stock
    fishery: Fishery
    bin_width: float
    settings: pd.DataFrame
    warnings: list[str]

    def simulate(self, seed: int | None = 1) -> Simulation:
        """Simulate the stock, with enough recruits that a sample is a small part of the catch."""
        pilot = simulate(self.stock, self.fishery, seed=seed)
        caught = len(pilot._require_catch().age)
        if caught >= _AMPLE_CATCH:
            return pilot
        most = MAX_FISH // 5 // (self.stock.max_age + 1)
        recruits = max(min(pilot.recruits * _AMPLE_CATCH // caught, most), pilot.recruits)
        return simulate(self.stock, self.fishery, recruits, pilot.seed)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return "A simulated stock, set up from a growth fit", self.settings


def stock_from_fit(fit: GrowthFit, **overrides: float) -> FittedStock:
    """Set up a stock and a fishery from a von Bertalanffy fit, in the unit of its lengths.

    The fit is taken as the truth, so any bias in how its fish were chosen carries over. The other
    defaults are starting points: M comes from the oldest age, F equals M, and selectivity follows
    the smallest fish.

    Parameters
    ----------
    fit : GrowthFit
        A von Bertalanffy fit from `fit_growth`, which must have found a curve.
    **overrides : float, optional
        Any of linf, l0, linf_sd, l0_sd, l50, sd and bin_width (in the unit of length), k, m and f
        (per year), and max_age (years). The defaults that depend on one follow it: a new `max_age`
        gives a new M, and so a new F.

    Returns
    -------
    FittedStock
        The `stock`, the `fishery` and a `bin_width`, with the `value` and `source` of each setting
        in `settings`. Its `simulate` method gives a catch to sample. A `Design` uses this
        `bin_width` only if it is passed on.

    See Also
    --------
    fit_growth : Fit the curve.
    m_from_max_age : The default for M.
    compare_designs : Plan sampling for the stock.

    References
    ----------
    Then et al. (2015), ICES Journal of Marine Science 72:82–92, for M.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> fit = lh.fit_growth(lh.example_ages(lh.stocks["auricilla"]))  # simulated fish
    >>> twin = lh.stock_from_fit(fit, max_age=32)
    >>> twin.settings.loc[["linf", "k", "m", "f"], "value"].round(2).to_dict()
    {'linf': 32.89, 'k': 0.56, 'm': 0.2, 'f': 0.2}
    """
    settings = default_settings(fit, **overrides)
    mark(settings, simulated=about(fit.data).simulated)
    value: dict[str, Any] = settings["value"].to_dict()
    fishery = Fishery(value.pop("f"), value.pop("l50"), value.pop("sd"))
    bin_width = value.pop("bin_width")
    stock = Stock(**value, unit=about(fit.data).unit)
    return FittedStock(stock, fishery, bin_width, settings, list(fit.warnings))


def default_settings(fit: GrowthFit, **overrides: float) -> pd.DataFrame:
    """The `value` and the `source` of each setting, not yet checked against each other."""
    check_type("The fit", fit, GrowthFit)
    if fit.model != "von_bertalanffy":
        raise InputError("Simulated fish grow by the von Bertalanffy curve, so fit that one.")
    if not fit.identified:
        raise InputError(f"No stock can be set up without a growth curve. {fit.warnings[0]}")
    for name, value in overrides.items():
        check_number(f"The setting {name}", value)
    rows: dict[str, tuple[float, str]] = {}

    def settle(name: str, default: float, source: str) -> float:
        rows[name] = (overrides[name], "your value") if name in overrides else (default, source)
        return rows[name][0]

    age, length = fit.aged[["age", "length"]].to_numpy().T
    measured, predicted = fit.data["length"].dropna(), fit.predict(age)
    squares = (length - predicted) ** 2
    older, youngest = age >= np.median(age), age <= np.quantile(age, 0.2)

    linf = settle("linf", fit.params["linf"], "the fit")
    settle("k", fit.params["k"], "the fit")
    if (fitted_l0 := float(fit.predict(0))) >= _LEAST_L0 * fit.params["linf"]:
        l0 = settle("l0", fitted_l0, "the fit")
    else:
        l0 = settle("l0", linf / 10, "L∞ / 10, as the fitted t0 is positive or nearly 0")
    max_age = settle("max_age", max(2, math.ceil(age.max())), "the oldest fish")
    m = settle(
        "m", m_from_max_age(max(max_age, 1), "then_tmax"), "the maximum age (Then et al. 2015)"
    )
    settle("f", m, "equal to M")

    cv = math.sqrt(squares[older].sum() / np.sum(predicted[older] ** 2))
    settle("linf_sd", cv * abs(linf), "residuals of the older half of the fish")
    young_sd = min(math.sqrt(squares[youngest].mean()), abs(l0) / 4)
    settle("l0_sd", young_sd, "residuals of the youngest fifth, at most L0 / 4")

    # An L∞ far beyond the data would put the whole catch in one or two bins.
    scale = min(abs(linf) or math.inf, 1.5 * measured.max())
    small = measured.quantile(0.05)
    settle("l50", small, "the length that 5 % of the fish fall below")
    settle("sd", max((small - measured.min()) / 2, scale / 50), "the spread of the smallest fish")
    settle("bin_width", usual_bin_width(scale), "about a twentieth of the adult length")

    for name in overrides:
        check_choice("A setting", name, rows)
    return pd.DataFrame.from_dict(rows, "index", columns=["value", "source"]).rename_axis("setting")
