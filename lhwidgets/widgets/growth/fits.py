"""Panels that fit growth curves."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table, cell_text, intervals_text, p_text
from lhwidgets.charts.base.theme import SYMBOLS, parameter_label
from lhwidgets.charts.base.view import View
from lhwidgets.charts.growth.fits import (
    by_hand_chart,
    curves_chart,
    growth_chart,
    residual_shape_chart,
    residuals_chart,
    t0_chart,
    t0_profile_chart,
)
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_type
from lhwidgets.core.groups import intervals_by
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.growth.curve_choice import CurveRanking, compare_curves, profile_t0, rss_about
from lhwidgets.growth.curves import MODELS
from lhwidgets.growth.fit import Error, GrowthFit, fit_growth
from lhwidgets.papers import omalley2021
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Choices, Field, Number, Toggle
from lhwidgets.widgets.base.node import Derived
from lhwidgets.widgets.base.panel import Panel

FIXED_T0 = Number("t0", "Fix t₀ at (years)", None, blank="free")
_CURVES = {model.words: name for name, model in MODELS.items()}
_ERROR = Choice(
    "error",
    "Scatter of lengths",
    "constant",
    {"The same at all ages": "constant", "In proportion to length": "proportional"},
)


def curve_text(fit: GrowthFit, names: Sequence[str] = ()) -> str:
    """A fit's parameters as a phrase: "L∞ = 72.1 cm and K = 0.33 per year"."""
    if not fit.identified:
        return "no growth curve"
    parts = []
    for name in names or fit.params.index:
        unit = theme.unit_of(name, about(fit.data).unit)
        parts.append(f"{SYMBOLS[name]} = {cell_text(fit.params[name])} {unit}".strip())
    return " and ".join(", ".join(parts).rsplit(", ", 1))


def is_simulated(fit: GrowthFit) -> bool:
    """Whether the fitted fish were simulated."""
    return about(fit.data).simulated


class GrowthFitter(Panel):
    """Fit a growth curve to a table of ages and lengths. Its `value` is the `GrowthFit`.

    The arguments are those of `fit_growth`. Give `model` or `error` to get a control for it.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.GrowthFitter(w.AgesUpload(ages), model="von_bertalanffy")
    """

    def __init__(self, ages: Any, t0: Any = None, model: Any = None, error: Any = None) -> None:
        inputs = {"ages": ages}
        if model is not None:
            inputs["model"] = control(model, Choice("model", "Curve", None, _CURVES))
        if error is not None:
            inputs["error"] = control(error, _ERROR)
        super().__init__({**inputs, "t0": control(t0, FIXED_T0)})

    def compute(self, **settings: Any) -> GrowthFit:
        return fit_growth(**settings)

    def present(self, fit: GrowthFit) -> View:
        simulated = is_simulated(fit)
        tables = [Table("Estimates", fit.intervals(), simulated=simulated)]
        if fit.identified:
            ages = np.arange(np.ceil(fit.aged["age"].max()) + 1)
            tables.append(Table("Length at age", fit.bands(ages), simulated=simulated))
        reading = f"{fit.n:,} {labelled('fish', simulated)} give {curve_text(fit)}."
        return View([growth_chart(fit)], reading, warnings=fit.diagnostics, tables=tables)


class FitChecks(Panel):
    """The residuals of a `GrowthFit`, and its intervals. Its `value` is the `Bootstrap`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.FitChecks(lh.fit_growth(ages))
    """

    def __init__(self, fit: Any, replicates: Any = 1000, seed: Any = 1) -> None:
        resamples = control(
            replicates, Number("replicates", "Resamples", 1000, 100, 5000, step=100)
        )
        super().__init__({"fit": fit, "replicates": resamples, "seed": seed}, {"fit": fit})

    def compute(self, fit: GrowthFit, replicates: int, seed: int) -> Bootstrap:
        check_type("The fit", fit, GrowthFit)
        return fit.bootstrap(replicates, seed)

    def present(self, bootstrap: Bootstrap, fit: GrowthFit) -> View:
        simulated, checks = is_simulated(fit), fit.check_residuals()
        both = fit.intervals().join(
            bootstrap.intervals()[["lower", "upper"]].add_prefix("bootstrap_")
        )
        rows, unit = both.dropna(subset="se"), about(fit.data).unit
        shown = {
            "Parameter": [parameter_label(name, unit) for name in rows.index],
            "Estimate": rows["estimate"],
            "Standard error": rows["se"],
            "95 % interval": intervals_text(rows),
            "By bootstrap": intervals_text(rows, "bootstrap_lower", "bootstrap_upper"),
        }
        rejected = checks["p"] < 0.01
        verdicts = {
            "Assumption": checks["assumption"],
            "p": checks["p"].map(p_text),
            "Advice": checks["remedy"].where(rejected, "none needed"),
        }
        reading = (
            f"The residuals reject (p < 0.01) {rejected.sum() or 'none'} of the "
            f"{checks['p'].count()} assumptions tested."
        )
        return View(
            [residuals_chart(fit), residual_shape_chart(fit)],
            reading if checks["p"].count() else "There are too few fish to test the residuals.",
            warnings=bootstrap.diagnostics,
            tables=[
                Table("Checks", checks, pd.DataFrame(verdicts), simulated=simulated),
                Table("Intervals", both, pd.DataFrame(shown), simulated=simulated),
                Table("Residuals", fit.residuals, simulated=simulated),
            ],
        )


class _CurveEditor(Editor):
    def fields(self, ages: pd.DataFrame) -> list[Field]:
        fish = check_ages(ages).dropna(subset=["age", "length"])
        oldest, longest, unit = fish["age"].max(), fish["length"].max(), about(ages).unit
        starts_and_ranges = {
            "linf": (longest, longest / 2, 1.3 * longest),
            "k": (3 / oldest, 1 / oldest, 20 / oldest),
            "t0": (0, -oldest / 6, oldest / 20),
        }
        return [
            Number(name, parameter_label(name, unit), float(f"{start:.2g}"), low, high)
            for name, (start, low, high) in starts_and_ranges.items()
        ]

    def build(self, values: Mapping[str, float], ages: pd.DataFrame) -> pd.Series:
        return pd.Series(values, dtype=float)


class CurveByHand(Panel):
    """Fit a von Bertalanffy curve by eye. Its `value` is the curve's residual sum of squares.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.CurveByHand(ages)
    """

    def __init__(self, ages: Any) -> None:
        self.editor = _CurveEditor("Your curve", ages=ages)
        reveal = control(None, Toggle("reveal", "Show the least-squares curve", False))
        options = {"params": self.editor, "best": Derived(fit_growth, ages), "reveal": reveal}
        super().__init__({"ages": ages, "params": self.editor}, options)

    def compute(self, ages: pd.DataFrame, params: pd.Series) -> float:
        return rss_about(ages, *params)

    def present(self, rss: float, params: pd.Series, best: GrowthFit, reveal: bool) -> View:
        ratio = f", which is {rss / best.rss:.2f} times the least possible" if best.rss else ""
        answer = f" Least squares gives {curve_text(best)}." if reveal else ""
        return View(
            [by_hand_chart(best, list(params), reveal)],
            f"Your squared residuals add up to {cell_text(rss)}{ratio}.{answer}",
        )


class T0Explorer(Panel):
    """Fit with t0 free and fixed, leaving out the young. Its `value` is the two fits.

    Examples
    --------
    >>> jobfish = w.Jobfish("HI")
    >>> w.T0Explorer(jobfish, t0=0)
    """

    def __init__(self, ages: Any, t0: Any = 0.0, youngest: Any = 0) -> None:
        youngest = control(
            youngest, Number("youngest", "Leave out fish under (years)", 0, 0, 6, step=0.5)
        )
        t0 = control(t0, Number("t0", FIXED_T0.label, 0, -2, 0.5, step=0.02))
        super().__init__({"ages": ages, "youngest": youngest, "t0": t0})

    def compute(self, ages: pd.DataFrame, youngest: float, t0: float) -> list[GrowthFit]:
        fish = check_ages(ages).query("age >= @youngest") if youngest else ages
        return [fit_growth(fish), fit_growth(fish, t0=t0)]

    def present(self, fits: list[GrowthFit]) -> View:
        free, fixed = fits
        ends = pd.Series([-2, 0.3, free.params["t0"], fixed.params["t0"]])
        grid = np.union1d(np.linspace(ends.min(), ends.max(), 15), ends.dropna())
        profile = profile_t0(free.data, grid)
        fish = labelled("fish", is_simulated(free))
        paper = "The paper's free fit gave t₀ = −0.16. A t₀ of 0 moved K by 0.02 and L∞ by 0.25 cm."
        return View(
            [t0_chart(free, fixed), t0_profile_chart(profile, free, fixed)],
            f"With t₀ free, {free.n:,} {fish} give {curve_text(free)}. With it fixed they give "
            f"{curve_text(fixed, ['linf', 'k'])}. The standard error of K is "
            f"{cell_text(free.se['k'])} free, and {cell_text(fixed.se['k'])} fixed.",
            paper=paper if about(free.data).data_set in omalley2021.DATA_SETS else "",
            warnings=free.diagnostics,
            tables=[Table("Fits by t0", profile, simulated=is_simulated(free))],
        )


class CurveComparison(Panel):
    """Fit several curves, and weigh them. Its `value` is that of `compare_curves`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.CurveComparison(ages)
    """

    def __init__(self, ages: Any, models: Any = None, error: Any = "constant") -> None:
        usual = [name for name in MODELS if name not in ("ricker", "seasonal")]
        models = control(models, Choices("models", "Curves", usual, _CURVES))
        super().__init__({"ages": ages, "models": models, "error": control(error, _ERROR)})

    def compute(self, ages: pd.DataFrame, models: list[str], error: Error) -> CurveRanking:
        return compare_curves(ages, models, error=error)

    def present(self, ranking: CurveRanking) -> View:
        table, by_aicc, by_bic = ranking.table, ranking.best("aicc"), ranking.best("bic")
        simulated, words = is_simulated(by_aicc), [MODELS[model].words for model in table.index]
        second = (
            "agrees" if by_bic is by_aicc else f"prefers the {MODELS[by_bic.model].words} curve"
        )
        shown = criteria_for_reading(table, "Curve", words)
        estimates = intervals_by("model", ranking.fits)
        return View(
            [curves_chart(ranking)],
            f"AICc gives {100 * table['aicc_weight'].max():.0f} % of the weight to the "
            f"{MODELS[by_aicc.model].words} curve. BIC {second}.",
            warnings=ranking.diagnostics,
            tables=[
                Table("Criteria", table, shown, simulated=simulated),
                Table("Estimates", estimates, simulated=simulated),
            ],
        )


def criteria_for_reading(table: pd.DataFrame, heading: str, names: Sequence[str]) -> pd.DataFrame:
    """A table of AICc and BIC, with words for headings."""
    shown = pd.DataFrame({heading: names, "Parameters": table["k"]})
    for column, words in (("aicc", "AICc"), ("bic", "BIC")):
        shown[f"Δ{words}"] = table[f"delta_{column}"].map("{:.1f}".format, na_action="ignore")
        shown[f"{words} weight"] = table[f"{column}_weight"].map(
            "{:.2f}".format, na_action="ignore"
        )
    return shown
