"""Charts of a stock through the years: its past, its residuals, its refits and its futures."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import (
    Axis,
    Band,
    Bars,
    Chart,
    Layer,
    Line,
    Points,
    Polygon,
    Rule,
    Text,
)
from lhwidgets.charts.base.parts import dot, length_axis, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.lbspr.model import reference_rules
from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET
from lhwidgets.status.choices import ReferencePoints
from lhwidgets.status.projection import Projection
from lhwidgets.status.result import StockFit
from lhwidgets.status.reviews import Refits

_HEIGHT, _PATHS = 220, 5
#: The title and the axis of each quantity that is drawn by year.
YEARLY = {
    "spr": ("SPR", "SPR"),
    "depletion": ("Depletion", "Eggs (share of unfished)"),
    "f": ("Fishing mortality", "F (per year)"),
    "recruitment": ("Recruitment", "Recruits (share of unfished)"),
    "biomass": ("Biomass", "Biomass ({})"),
    "abundance": ("Abundance", "Fish ({})"),
    "catch": ("Catch", "Catch ({})"),
}


def _years(years: pd.Index) -> tuple[np.ndarray, Axis]:
    """Where each year lies, and an axis of whole years. Undated ones count back from the last."""
    calendar = pd.api.types.is_integer_dtype(years)
    places = years.to_numpy() if calendar else np.arange(1 - len(years), 1)
    step = next(each for each in (1, 2, 5, 10, 20, 50, 100, 500) if len(years) <= 6 * each)
    names = {
        float(at): str(at if year == "all" else year)
        for at, year in zip(places, years, strict=True)
        if at % step == 0
    }
    label = "Years from the sample" if "all" in years or places[0] < 0 else "Year"
    return places, Axis(label, places[0] - 0.5, places[-1] + 0.5, names, read="{:.0f}".format)


def _yearly(
    table: pd.DataFrame, name: str, points: tuple[float, float], unit: str | None, more: list[Layer]
) -> tuple[Axis, Axis, list[Layer]]:
    places, x = _years(table.index)
    low, high = table[f"{name}_lower"], table[f"{name}_upper"]
    layers = [
        Band(places, low, high, label="95 %"),
        *more,
        Line(places, table[name], label="Estimate"),
    ]
    if len(table) == 1:
        layers = [
            Line(places[:, None], np.c_[low, high], label="95 %"),
            solid_points(places, table[name]),
        ]
    layers += reference_rules(*points, "y") if name in ("spr", "depletion") else []
    top = (
        1.0
        if name == "spr"
        else max(min(high.max(), 2 * table[name].max()), 1.0 * (name == "depletion"))
    )
    words = "last year's = 1" if unit is None else unit or "unit of the catch"
    return x, Axis(YEARLY[name][1].format(words), 0, 1.03 * top or 1), layers


def trajectory_chart(
    fit: StockFit, quantity: str = "spr", limit: float = LIMIT, target: float = TARGET
) -> Chart:
    """A column of `by_year`, with its 95 % interval."""
    check_choice("The quantity", quantity, [name for name in YEARLY if name in fit.by_year])
    parts = _yearly(fit.by_year, quantity, (limit, target), fit.catch_unit, [])
    return Chart(f"{YEARLY[quantity][0]} by year", *parts, simulated=fit.simulated, height=_HEIGHT)


def kobe_chart(fit: StockFit, points: ReferencePoints = ReferencePoints()) -> Chart:
    """Fishing against the stock's size in each year, each over its target."""
    table = fit.by_year
    size = table.filter(like="depletion") / points.depletion_target
    fishing = (1 - table.filter(like="spr")) / max(1 - points.target, 0.01)
    x, y = size["depletion"], fishing["spr"]
    right, top = max(2.0, 1.08 * x.max()), max(1.5, 1.08 / max(1 - points.target, 0.01))
    layers: list[Layer] = [
        Polygon([a, b, b, a], [c, c, d, d], color=color, opacity=0.22)
        for a, b, c, d, color in (
            (1, right, 0, 1, theme.GREEN),
            (0, 1, 1, top, theme.VERMILLION),
            (0, 1, 0, 1, theme.ORANGE),
            (1, right, 1, top, theme.ORANGE),
        )
    ]
    now = x[fit.year], y[fit.year]
    across, up = size.loc[fit.year].iloc[1:].clip(upper=right), fishing.loc[fit.year].iloc[1:]
    layers += [
        Line(x, y, width=1.3, label="Earlier years"),
        Line([across, [now[0]] * 2], [[now[1]] * 2, up], color=theme.INK, width=1.2),
        dot(*now, "Today" if fit.year == "all" else str(fit.year)),
    ]
    axes = Axis("Depletion over its target", 0, right), Axis("1 − SPR, over its target", 0, top)
    return Chart("Kobe plot", *axes, layers, simulated=fit.simulated, height=_HEIGHT)


def cases_chart(
    table: pd.DataFrame, title: str, limit: float, target: float, simulated: bool
) -> Chart:
    """The `spr` of each row, with any `lower` and `upper` limits. Its name stands above it."""
    rows, layers = -np.arange(len(table)), reference_rules(limit, target, "x")
    if "lower" in table:
        layers.append(Line(table[["lower", "upper"]], rows[:, None], width=1.5))
    names = Text([0.01] * len(table), list(rows + 0.36), list(table.index), align="start")
    layers += [solid_points(table["spr"], rows, color=theme.BLUE), names]
    axes = Axis("SPR", -0.03, 1.03), Axis("", 0.5 - len(table), 0.8, visible=False)
    return Chart(
        title, *axes, layers, simulated=simulated, height=max(_HEIGHT, 70 + 32 * len(table))
    )


def _of_fleet(fit: StockFit, fleet: str | None) -> tuple[pd.DataFrame, str]:
    table, fleet = fit.length_fits, fleet or fit.settings["main_fleet"]
    check_choice("The fleet", fleet, table["fleet"].unique())
    return table[table["fleet"] == fleet], "" if fleet == "all" else f": {fleet}"


def fleet_lengths_chart(fit: StockFit, fleet: str | None = None) -> Chart:
    """A fleet's lengths and the fit to them, over all its years. By default, the main fleet's."""
    table, whose = _of_fleet(fit, fleet)
    fish = table.groupby("length")[["observed", "expected"]].sum()
    layers = [
        Bars(
            fit.edges[:-1], fish["observed"], np.diff(fit.edges), color=theme.PALE, label="Measured"
        ),
        Line(fish.index, fish["expected"], label="Fitted"),
    ]
    years = table["year"].unique()
    when = f", {len(years)} years" if len(years) > 1 else f", {years[0]}".removesuffix(", all")
    axes = length_axis(fit.unit), Axis("Fish", low=0)
    return Chart(f"Lengths{whose}{when}", *axes, layers, simulated=fit.simulated, height=_HEIGHT)


def length_residuals_chart(fit: StockFit, fleet: str | None = None) -> Chart:
    """Pearson's residuals by year and length. Larger dots are over 1, 2 and 3 SDs."""
    table, whose = _of_fleet(fit, fleet)
    years, layers = fit.by_year.loc[table["year"].iloc[0] : table["year"].iloc[-1]].index, []
    places, x = _years(years)
    at, sizes = places[years.get_indexer(table["year"])], table["residual"].abs().clip(upper=3) // 1
    for sign, color, words in (
        (1, theme.BLUE, "More than fitted"),
        (-1, theme.VERMILLION, "Fewer"),
    ):
        for size in range(4):
            own = ((sizes == size) & (sign * table["residual"] > 0.3)).to_numpy()
            label = words * (size == 1)
            layers.append(
                Points(at[own], table["length"][own], color=color, size=2 + 2.5 * size, label=label)
            )
    y = Axis(theme.with_unit("Length", fit.unit), fit.edges[0], fit.edges[-1])
    return Chart(f"Residuals{whose}", x, y, layers, simulated=fit.simulated, height=_HEIGHT)


def series_charts(fit: StockFit, series: str | None = None) -> list[Chart]:
    """One of the `history_fits` beside the fit to it, and its residuals. By default, the first."""
    if not len(names := fit.history_fits["series"].unique()):
        raise InputError("The fit has no catches, effort or index (`history`).")
    check_choice("The series", series := series or names[0], names)
    table = fit.history_fits[fit.history_fits["series"] == series]
    year, title = table["year"].to_numpy(), (series[0].upper() + series[1:]).removesuffix(": all")
    x = _years(pd.RangeIndex(year[0], year[-1] + 1))[1]
    ends = table[["observed"]].to_numpy() * np.exp(np.outer(table["sd"], [-1.96, 1.96]))
    layers = [
        Line(year[:, None], ends, color=theme.PALE, width=1.2),
        Points(year, table["observed"], color=theme.INK, size=4, label="Recorded, 95 %"),
        Line(year, table["expected"], label="Fitted"),
    ]
    words = (
        YEARLY["catch"][1].format(fit.catch_unit or "its unit")
        if series == "catch"
        else title.split(":")[0]
    )
    y = Axis(words, 0, min(ends.max(), 1.6 * table[["observed", "expected"]].max(axis=None)))
    residuals = [Rule(y=0), Bars(year - 0.35, table["residual"], 0.7)]
    return [
        Chart(title, x, y, layers, simulated=fit.simulated, height=_HEIGHT),
        Chart(
            f"Residuals of {title[0].lower()}{title[1:]}",
            x,
            Axis("SDs"),
            residuals,
            simulated=fit.simulated,
            height=_HEIGHT,
        ),
    ]


def retrospective_chart(refits: Refits, quantity: str = "spr") -> Chart:
    """The whole fit's last years, and each refit's up to the last year that it had."""
    check_choice("The quantity", quantity, ("spr", "depletion"))
    assert refits.paths is not None
    paths = refits.paths[quantity].unstack("year").sort_index().sort_index(axis=1).iloc[:, -25:]
    whole, peels = paths.iloc[-1], paths.iloc[:-1]
    places, x = _years(paths.columns)
    ends = refits.table[quantity]
    layers = [
        Line(places, peels, color=theme.ORANGE, width=1.3, label="With fewer years"),
        solid_points(ends.index, ends, color=theme.ORANGE, size=5),
        Line(places, whole, label="All years"),
    ]
    title, y = (
        f"Retrospective of {YEARLY[quantity][0].replace('D', 'd')}",
        Axis(YEARLY[quantity][1], 0),
    )
    return Chart(title, x, y, layers, simulated=refits.simulated, height=_HEIGHT)


def profile_chart(refits: Refits) -> Chart:
    """The rise in each kind of term's negative log-likelihood, and in their total."""
    table = refits.table.drop(columns=["spr", "depletion"]).dropna()
    kinds = (
        table.drop(columns="total").T.groupby(lambda name: name.split(":")[0], sort=False).sum().T
    )
    layers: list[Layer] = [
        Line(table.index, each - each.min(), color=color, width=1.3, label=str(name).capitalize())
        for (name, each), color in zip(kinds.items(), theme.group_colors(list(kinds)), strict=True)
    ]
    layers.append(Line(table.index, table["total"], color=theme.GREY, width=3.5, label="Total"))
    x = Axis("M (per year)" if table.index.name == "m" else "Steepness")
    y = Axis(
        "Negative log-likelihood",
        0,
        float(np.clip(table["total"].to_numpy().max(initial=0), 2, 15)),
    )
    return Chart(refits.title, x, y, layers, simulated=refits.simulated, height=260)


def refits_chart(refits: Refits, limit: float = LIMIT, target: float = TARGET) -> Chart:
    """The chart that suits these refits."""
    if refits.paths is not None:
        return retrospective_chart(refits)
    if "total" in refits.table:
        return profile_chart(refits)
    return cases_chart(refits.table, refits.title, limit, target, refits.simulated)


def projection_chart(
    projection: Projection,
    quantity: str = "depletion",
    limit: float = LIMIT,
    target: float = TARGET,
) -> Chart:
    """The last years of the past and then the futures, as a fan with a few single paths."""
    check_choice("The quantity", quantity, ("depletion", "catch", "spr", "f"))
    future, past = projection.by_year, projection.past.iloc[-25:]
    if not pd.api.types.is_integer_dtype(past.index) or past.index[-1] + 1 != future.index[0]:
        past = past.set_axis(future.index[0] + np.arange(-len(past), 0))
    table = pd.concat([past, future]) if quantity in past else future
    paths = Line(
        future.index,
        getattr(projection, quantity)[:_PATHS],
        color=theme.GREY,
        width=0.9,
        label="Single futures",
    )
    more = [paths, Rule(x=future.index[0] - 0.5)]
    parts = _yearly(table, quantity, (limit, target), projection.catch_unit, more)
    title = f"{YEARLY[quantity][0]} in the years ahead"
    return Chart(title, *parts, simulated=projection.simulated, height=_HEIGHT)


plots(Refits, refits=refits_chart)
plots(Projection, by_year=projection_chart)
