"""Charts of a stock's status, of how it hangs on M, and of what would help."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import (
    Axis,
    Band,
    Chart,
    HeatMap,
    Layer,
    Line,
    Points,
    Polygon,
    Text,
)
from lhwidgets.charts.base.parts import dot, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.dynamics import (
    cases_chart,
    fleet_lengths_chart,
    kobe_chart,
    length_residuals_chart,
    series_charts,
    trajectory_chart,
)
from lhwidgets.charts.growth.fits import ages_to_draw, fish_dots, on_length_and_age
from lhwidgets.charts.lbspr.model import reference_rules
from lhwidgets.core.errors import InputError
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET
from lhwidgets.status.advice import Advice
from lhwidgets.status.break_even import SprByM
from lhwidgets.status.result import StockFit

_NAMED = {"hamel_cope_tmax": theme.ORANGE, "then_tmax": theme.PURPLE, "noaa_tmax": theme.SKY}


def joint_growth_chart(fit: StockFit) -> Chart:
    """The aged fish, and the curve that all fish would follow if none were caught."""
    if not len(fish := fit.fish):
        raise InputError("The fit has no aged fish to draw.")
    fish["age"] += 0.5 * bool(fit.settings["whole_ages"])
    ages = ages_to_draw(fish)
    curves = [Line(ages, fit.predict(ages), width=2.6, label="All fish, caught or not")]
    if fit.males is not None:
        curves = [
            Line(ages, fit.predict(ages), color=theme.VERMILLION, width=2.6, label="Females"),
            Line(ages, von_bertalanffy(ages, *fit.males), width=2.6, label="Males"),
        ]
    chart = on_length_and_age(
        "Growth in the joint fit", fish, [fish_dots(fish), *curves], wide=False
    )
    return replace(chart, height=220)


def spr_by_m_chart(
    by_m: SprByM,
    m: float,
    estimators: pd.DataFrame,
    limit: float = LIMIT,
    target: float = TARGET,
    simulated: bool = False,
) -> Chart:
    """SPR against M, with the `m` in use and a table of `estimators`, as from `estimate_m`."""
    table, values = by_m.table.dropna(), estimators["m"]
    top = min(
        max(2 * m, 1.1 * np.nanmax([*values, by_m.break_even(target), 0])), by_m.table.index[-1]
    )
    curve = np.linspace(by_m.table.index[0], top, 80)[1:-1]
    layers: list[Layer] = [*reference_rules(limit, target, "y"), Line(curve, by_m.spr_at(curve))]
    if len(table) > 1:
        ends = (np.interp(curve, table.index, table[end]) for end in ("lower", "upper"))
        layers.insert(0, Band(curve, *ends, label="95 %, were M exact"))
    if len(others := values.drop(list(_NAMED), errors="ignore")):
        dots = others, by_m.spr_at(others)
        layers.append(
            Points(*dots, color=theme.GREY, size=6, opacity=0.8, label="Other estimators")
        )
    layers.append(solid_points([m], by_m.spr_at([m]), "In use", size=14))
    for name in values.index.intersection(list(_NAMED)):
        at, label = [values[name]], estimators.at[name, "words"].split(",")[0]
        layers.append(solid_points(at, by_m.spr_at(at), label, _NAMED[name], size=9))
    axes = Axis("Natural mortality M (per year)", 0, top), Axis("SPR", 0, 1.03)
    return Chart("SPR hangs on M", *axes, layers, simulated=simulated, height=220)


def plausible_cases_chart(fit: StockFit, limit: float = LIMIT, target: float = TARGET) -> Chart:
    """SPR and its 95 % interval in each of the fit's `cases`."""
    return cases_chart(fit.cases, "SPR in each plausible case", limit, target, fit.simulated)


def advice_charts(advice: Advice, limit: float = LIMIT) -> list[Chart]:
    """SPR, and then yield per recruit, over F and minimum size, with today's point on each."""
    spr, landed = (advice.surface[name].unstack() for name in ("spr", "yield"))
    sizes, rates = spr.index.to_numpy(), spr.columns.to_numpy()
    # SPR falls as F rises, so each size has one F at which it crosses a reference point.
    safe, most = (
        np.array([np.interp(-point, -row, rates) for row in spr.to_numpy()])
        for point in (advice.target, min(limit, advice.target))
    )
    zones: list[Layer] = [
        Polygon(
            np.r_[low, high[::-1]], np.r_[sizes, sizes[::-1]], color=color, opacity=0.3, label=words
        )
        for low, high, color, words in (
            (0 * safe, safe, theme.GREEN, "Above target"),
            (safe, most, theme.ORANGE, "Below target"),
            (most, 0 * most + rates[-1], theme.VERMILLION, "Below limit"),
        )
    ]
    cells = landed.rolling(2).mean().T.rolling(2).mean().T.iloc[1::2, 1::2]
    shading = HeatMap(rates[::2], sizes[::2], cells, color=theme.SKY)
    edge = Line(np.where(safe < rates[-1], safe, np.nan), sizes, color=theme.GREEN, label="Target")
    today, (f, size) = advice.today["f"], advice.params[["f", "minimum_size"]]
    ways = np.array([[f, 0], [today, size]])[[f < rates[-1], 0 < size < math.inf]]
    points = [
        solid_points(ways[:, 0], ways[:, 1], "Advice", theme.BLUE, size=10),
        dot(today, 0, "Today", size=12),
    ]
    x = Axis("Fishing mortality F (per year)", 0, rates[-1])
    y = Axis(theme.with_unit("Minimum size", advice.unit), -0.05 * sizes[-1], sizes[-1])
    return [
        Chart(title, x, y, [*layers, *points], simulated=advice.simulated, height=280)
        for title, layers in (
            ("SPR", [*zones, _figures(spr, ".2f")]),
            ("Yield per recruit (% of today's)", [shading, edge, _figures(landed, ".0f")]),
        )
    ]


def _figures(grid: pd.DataFrame, form: str) -> Text:
    """A few of a grid's values, written where they lie."""
    few = grid.iloc[5::10, 5::10].stack()
    sizes, rates = (few.index.get_level_values(level) for level in (0, 1))
    return Text(list(rates), list(sizes), [format(value, form) for value in few])


def _by_m(by_m: SprByM, limit: float = LIMIT, target: float = TARGET) -> Chart:
    return spr_by_m_chart(by_m, by_m.m, pd.DataFrame({"m": []}), limit, target, by_m.simulated)


plots(SprByM, spr=_by_m)
plots(
    StockFit,
    lengths=fleet_lengths_chart,
    growth=joint_growth_chart,
    by_year=trajectory_chart,
    kobe=kobe_chart,
    cases=plausible_cases_chart,
    residuals=length_residuals_chart,
    history=lambda fit, series=None: series_charts(fit, series)[0],
    by_m=lambda fit, limit=LIMIT, target=TARGET: _by_m(fit.by_m(), limit, target),
)
plots(
    Advice,
    spr=lambda advice, limit=LIMIT: advice_charts(advice, limit)[0],
    yield_per_recruit=lambda advice: advice_charts(advice)[1],
)
