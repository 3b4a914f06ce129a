"""Charts of one population, its misread ages, and one sample with its key."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, HeatMap, Layer, Line, Points
from lhwidgets.charts.base.parts import AGE, dot, length_axis, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.keys.replicate import KeyReplicate
from lhwidgets.population.age_structured import AgeStructure, LifeHistory
from lhwidgets.population.cohorts import MEDIAN_RECRUITS


def catch_at_age_chart(population: AgeStructure) -> Chart:
    """The final year's catch at each age, beside what it would be if no year varied."""
    table = population.by_age
    catch, steady = (100 * table[name] / table[name].sum() for name in ("catch", "steady_catch"))
    layers = [
        Bars(table.index - 0.4, catch, 0.8, color=theme.CATCH, label="This year"),
        Line(table.index, steady, color=theme.TRUTH, dashed=True, label="If no year varied"),
    ]
    y = Axis("Share of the catch (%)", low=0)
    return Chart("Ages in the catch", AGE, y, layers, simulated=True, height=260, wide=True)


def history_chart(population: AgeStructure) -> Chart:
    """Recruitment and F in each year, as multiples of their medians."""
    years, f = population.by_year, population.life.f
    layers = [
        Line(years.index, years["recruits"] / MEDIAN_RECRUITS, label="Recruits"),
        Line(years.index, years["f"] / f, color=theme.VERMILLION, label="F"),
    ]
    x, y = Axis("Years from now"), Axis("Times the median", low=0)
    return Chart("Good years and bad", x, y, layers, simulated=True, height=240)


def spr_chart(life: LifeHistory) -> Chart:
    """The spawning potential ratio against F, with the life history's own F marked."""
    f = np.linspace(0, max(3 * life.m, 1.2 * life.f), 60)
    layers = [
        Line(f, [life.spr(each) for each in f], color=theme.GREY, label="At any F"),
        dot(life.f, life.spr(), "Now", theme.VERMILLION, size=11),
    ]
    x, y = Axis("Fishing mortality F (per year)", low=0), Axis("SPR", 0, 1)
    return Chart("Spawning that is left", x, y, layers, height=240)


def error_matrix_chart(matrix: pd.DataFrame) -> Chart:
    """An ageing-error matrix as a heat map."""
    edges = np.append(matrix.index, matrix.index[-1] + 1) - 0.5
    chances = matrix.to_numpy().T
    label = f"{100 * chances.max():.0f} % of readings; paler is less"
    layers = [HeatMap(edges, edges, np.where(chances < 0.005, 0, chances), label=label, shades=20)]
    return Chart("Every age", Axis("True age (years)"), Axis("Age read (years)"), layers)


def misreading_chart(matrix: pd.DataFrame, age: int) -> Chart:
    """How fish of one true `age` are read."""
    chances = 100 * matrix.loc[age]
    wrong = chances[chances > 0.01].drop(age, errors="ignore")
    layers = [
        Bars([age - 0.4], [chances[age]], 0.8, label="Right"),
        Bars(wrong.index - 0.4, wrong, 0.8, color=theme.ORANGE, label="Wrong"),
    ]
    x = Axis("Age read (years)", matrix.index[0] - 0.5, matrix.index[-1] + 0.5)
    return Chart(f"Fish of age {age}", x, Axis("Share of readings (%)", low=0), layers)


def subsample_chart(replicate: KeyReplicate) -> Chart:
    """The fish measured in each length bin, and those of them that were aged."""
    bins, width = replicate.key.bins, replicate.bin_width
    layers = [
        Bars(bins.index, bins["measured"], width, color=theme.PALE, label="Measured"),
        Bars(bins.index, bins["aged"], width, label="Aged"),
    ]
    x = Axis(theme.with_unit("Length", replicate.life.unit))
    return Chart("Fish in each length bin", x, Axis("Fish", low=0), layers, simulated=True)


def replicate_catch_chart(replicate: KeyReplicate) -> Chart:
    """A replicate's catch curve, with the fitted and the true slope (Figure 1, left)."""
    table = replicate.catch_curve
    used, unused = table[table["used"]], table[~table["used"]]
    layers = [
        solid_points(unused.index, np.log(unused["count"]), color=theme.PALE, size=7),
        solid_points(used.index, np.log(used["count"]), color=theme.GREY, size=7),
        Line(used.index, np.log(used["fitted"]), width=2.6, label="Fitted"),
        Line(used.index, np.log(used["true"]), color=theme.TRUTH, dashed=True, label="True Z"),
    ]
    y = Axis("ln (number of fish)")
    return Chart("Catch curve", AGE, y, layers, simulated=True, height=340)


def replicate_growth_chart(replicate: KeyReplicate) -> Chart:
    """A replicate's lengths at age, with the fitted and the true curve (Figure 1, right)."""
    life, fish = replicate.life, replicate.analysed
    aged, assigned = fish[fish["aged"]], fish[~fish["aged"]]
    ages = np.linspace(0, life.max_age, 100)
    layers: list[Layer] = [Points(aged["age"], aged["length"], color=theme.ORANGE, label="Aged")]
    if len(assigned):
        dots = Points(assigned["age"], assigned["length"], color=theme.PALE, label="By the key")
        layers.insert(0, dots)
    if np.isfinite(replicate.params["k"]):
        with np.errstate(over="ignore"):
            fitted = von_bertalanffy(ages, *replicate.params[["linf", "k", "t0"]])
        layers.append(Line(ages, np.maximum(fitted, -life.linf), width=2.6, label="Fitted"))
    true = von_bertalanffy(ages, life.linf, life.k, life.t0)
    layers.append(Line(ages, true, color=theme.TRUTH, dashed=True, label="True"))
    y = Axis(length_axis(life.unit).label, 0, 1.08 * max(fish["length"].max(), true[-1]))
    return Chart("Growth curve", AGE, y, layers, simulated=True, height=340)


plots(AgeStructure, catch=catch_at_age_chart, history=history_chart)
plots(
    KeyReplicate,
    sample=subsample_chart,
    catch_curve=replicate_catch_chart,
    growth=replicate_growth_chart,
)
