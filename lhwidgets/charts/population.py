"""Charts of a stock, its fishery and its catch."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Band, Bars, Chart, Line, Points, Rule
from lhwidgets.charts.base.parts import AGE, length_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.from_fit import FittedStock
from lhwidgets.population.simulation import Simulation
from lhwidgets.population.stock import Stock


def true_curve(stock: Stock, label: str = "True curve", lengths: pd.Series | None = None) -> Line:
    """The length of the average fish at each age: the stock's, or else these `lengths`."""
    curve = stock.mean_lengths() if lengths is None else lengths.to_numpy()
    return Line(np.arange(curve.size), curve, color=theme.TRUTH, dashed=True, label=label)


def true_curves(simulation: Simulation) -> list[Line]:
    """The true curve for whole ages and, if growth has changed, the lengths that fish reached."""
    stock, lengths = simulation.stock, simulation.mean_lengths
    if not simulation.growth_changed:
        return [true_curve(stock, lengths=lengths["true"])]
    grown = Line(lengths.index, lengths["as_grown"], color=theme.GREY, label="As they grew")
    return [true_curve(stock, "Today's growth", lengths["true"]), grown]


def individual_growth_chart(stock: Stock, fish: pd.DataFrame) -> Chart:
    """Each fish of `simulate_growth` as a line, about the stock's mean curve."""
    lines = Line(fish.index, fish.to_numpy().T, width=1, opacity=0.45, label="One fish")
    layers = [lines, true_curve(stock, "The average fish")]
    title = f"{fish.shape[1]} fish, each on its own curve"
    return Chart(title, AGE, length_axis(stock.unit), layers, simulated=True, height=380, wide=True)


def selectivity_chart(stock: Stock, fishery: Fishery) -> Chart:
    """Selectivity at length, with L0 and L∞ marked."""
    lengths = np.linspace(0, 1.25 * stock.mean_lengths().max(), 150)
    layers = [
        Line(lengths, 100 * fishery.selectivity(lengths), color=theme.CATCH),
        Rule(x=stock.l0, color=theme.GREY, label="Length at age 0"),
        Rule(x=stock.linf, label="L∞"),
    ]
    y = Axis("Selected (%)", 0, 103)
    return Chart("Which lengths the gear takes", length_axis(stock.unit), y, layers, height=230)


def mortality_chart(life: pd.DataFrame) -> Chart:
    """Natural and fishing mortality at age, from a `life_table`."""
    layers = [
        Line(life.index, life["m"], color=theme.GREY, label="Natural, M"),
        Line(life.index, life["f"], color=theme.CATCH, label="Fishing, F"),
    ]
    y = Axis("Mortality (per year)", low=0)
    return Chart("Death rates of the average fish", AGE, y, layers, height=230)


def survival_chart(life: pd.DataFrame) -> Chart:
    """Survival to each age with and without fishing, from a `life_table`."""
    layers = [
        Line(life.index, 100 * life["survival_unfished"], color=theme.GREY, label="Unfished"),
        Line(life.index, 100 * life["survival_fished"], color=theme.CATCH, label="Fished"),
    ]
    y = Axis("Still alive (%)", low=0)
    return Chart("What is left of a cohort", AGE, y, layers, height=200, wide=True)


def catch_chart(simulation: Simulation) -> Chart:
    """Length at age in the catch, after Figure 1 of Schemmel et al. (2022)."""
    catch, stock = simulation.catch, simulation.stock
    by_age = simulation._catch_at_age.query("fish >= 10")
    layers = [
        Points(catch["age"], catch["length"], color=theme.CATCH, size=3, opacity=0.45),
        Band(
            by_age.index, by_age["lower"], by_age["upper"], color=theme.CATCH, label="Middle 95 %"
        ),
        Line(by_age.index, by_age["mean"], color=theme.CATCH, label="Mean"),
        *true_curves(simulation),
    ]
    return Chart("Length at age in the catch", AGE, length_axis(stock.unit), layers, simulated=True)


def composition_chart(simulation: Simulation) -> Chart:
    """The catch's lengths over the unfished population's, after Figure 2 of the same paper."""
    shares, width = 100 * simulation.length_composition(), simulation.stock.bin_width
    layers = [
        Bars(shares.index, shares["unfished"], width, color=theme.PALE, label="Unfished stock"),
        Bars(shares.index, shares["catch"], width, color=theme.CATCH, opacity=0.35, label="Catch"),
    ]
    x, y = length_axis(simulation.stock.unit), Axis("Share of fish (%)", low=0)
    return Chart("Lengths, caught and unfished", x, y, layers, simulated=True)


def past_chart(simulation: Simulation) -> Chart:
    """Each of F, L∞, K and recruitment that has changed, as a share of its highest value."""
    history = simulation.history
    kinds = {
        "f": ("F", theme.CATCH),
        "linf": ("L∞", theme.ORANGE),
        "k": ("K", theme.PURPLE),
        "recruits": ("Recruits", theme.GREY),
    }
    changed = [name for name in kinds if history[name].nunique() > 1] or ["recruits"]
    years, layers = -(history.index.to_numpy()[:, None] + [0, 1]).ravel(), []
    for name in changed:
        shares, (label, color) = 100 * history[name] / history[name].max(), kinds[name]
        layers.append(Line(years, shares.repeat(2), color=color, label=label))
    x, y = Axis("Years from today"), Axis("Share of its highest (%)", 0, 105)
    return Chart("What has changed", x, y, layers, simulated=True)


def _gear(of: Simulation | FittedStock) -> Chart:
    return selectivity_chart(of.stock, of.fishery)


plots(
    Simulation, catch=catch_chart, lengths=composition_chart, selectivity=_gear, history=past_chart
)
plots(FittedStock, catch=lambda fitted: catch_chart(fitted.simulate()), selectivity=_gear)
