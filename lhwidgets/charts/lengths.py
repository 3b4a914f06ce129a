"""Charts of ELEFAN, and of the length-converted catch curve."""

import math

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, HeatMap, Layer, Line, Points, Rule
from lhwidgets.charts.base.parts import dot, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.arrays import Floats
from lhwidgets.core.table_info import about
from lhwidgets.lengths.catch_curve import LengthCatchCurve
from lhwidgets.lengths.diagnostics import NEAR
from lhwidgets.lengths.elefan import ElefanFit
from lhwidgets.lengths.layouts import decimal_years
from lhwidgets.lengths.score import LIFESPAN

_HEIGHT, _MOST_DATES = 360, 4
# A live chart names only ticks at whole numbers, so time is drawn in days, and ln K in hundredths.
_DAYS, _STEPS = 365, 100


def elefan_chart(fit: ElefanFit) -> Chart:
    """Each month's histogram, scaled to its own peak, with the curve of each cohort."""
    counts, info = fit.counts, about(fit.counts)
    time, lower = decimal_years(counts.columns), counts.index.to_numpy() - fit.bin_width / 2
    room = 0.85 * max(np.diff(time).min(), 1 / 24) if time.size > 1 else 1 / 12
    reach, is_peak = room * (counts / counts.max()).to_numpy(), fit.restructured.to_numpy() > 0
    layers: list[Layer] = []
    for label, color, shown in (("Peaks", theme.BLUE, is_peak), ("Troughs", theme.PALE, ~is_peak)):
        row, month = np.nonzero(shown & (reach > 0))
        bars = _DAYS * time[month], fit.bin_width, _DAYS * reach[row, month]
        layers.append(Bars(*bars, base=lower[row], color=color, label=label))
    start, end, top = time[0] - room / 2, time[-1] + 1.2 * room, lower[-1] + fit.bin_width
    now, oldest = np.linspace(start, end, 150), math.ceil(LIFESPAN / fit.params["k"])
    born = np.arange(math.floor(start) - oldest, end) + fit.params["t_anchor"]
    age = now - born[:, None]
    length = fit.predict(age)
    length[(age < 0) | (age > oldest) | (length > top)] = np.nan
    label, dashed = "Cohorts" if fit.identified else "Cohorts (not identified)", not fit.identified
    layers.append(
        Line(_DAYS * now, length, color=theme.VERMILLION, label=label, width=1.6, dashed=dashed)
    )
    months = pd.date_range(counts.columns[0].replace(day=1), counts.columns[-1], freq="MS")
    ticks = months[:: math.ceil(months.size / _MOST_DATES)] + pd.Timedelta(days=15)
    names = dict(zip(decimal_years(ticks).tolist(), ticks.strftime("%b %Y"), strict=True))
    shown_names = {float(round(_DAYS * at)): n for at, n in names.items() if start <= at <= end}
    return Chart(
        "Growth curves through the monthly lengths",
        Axis("", _DAYS * start, _DAYS * end, shown_names, read=_month_at),
        Axis(theme.with_unit("Length", info.unit), 0, top),
        layers,
        simulated=info.simulated,
        height=_HEIGHT,
    )


def elefan_ridge_chart(fit: ElefanFit) -> Chart:
    """The best score at each L∞ and K, with K on a logarithmic scale."""
    scores, info = fit.surface.to_numpy(), about(fit.counts)
    linf, k = fit.surface.columns.to_numpy(), _STEPS * np.log(fit.surface.index.to_numpy())
    x, y = np.exp(_edges(np.log(linf))), _edges(k)
    row, column = np.nonzero(scores >= NEAR * scores.max())
    layers: list[Layer] = [
        HeatMap(x, y, scores.clip(0) ** 2),
        Points(linf[column], k[row], color=theme.ORANGE, opacity=1, label="Within 10 % of the top"),
        dot(fit.params["linf"], _STEPS * math.log(fit.params["k"]), "Estimate"),
    ]
    if fit.linf_guide:
        layers.append(Rule(x=fit.linf_guide, color=theme.GREY, label="From the largest fish"))
    ticks = np.outer([0.01, 0.1, 1, 10], [1, 2, 5]).ravel()
    ticks = ticks[(_STEPS * np.log(ticks) >= y[0]) & (_STEPS * np.log(ticks) <= y[-1])]
    ticks = ticks if ticks.size > 1 else np.exp(k[[0, -1]] / _STEPS)
    names = {float(round(_STEPS * math.log(tick))): f"{tick:.3g}" for tick in ticks}
    return Chart(
        "The score of each curve: darker is better",
        Axis(theme.parameter_label("linf", info.unit), x[0], x[-1]),
        Axis(theme.parameter_label("k", ""), y[0], y[-1], names, read=_k_at),
        layers,
        simulated=info.simulated,
        height=_HEIGHT,
    )


def _month_at(at: float) -> str:
    year, day = divmod(at, _DAYS)
    return f"{pd.Timestamp(int(year), 1, 1) + pd.Timedelta(days=day):%b %Y}"


def _k_at(at: float) -> str:
    return f"{math.exp(at / _STEPS):.3g}"


def length_catch_curve_chart(curve: LengthCatchCurve) -> Chart:
    """The logarithm of the catch per year of age, with the classes used and the fitted line."""
    table = curve.table.dropna()
    used, rest = table[table["used"]], table[~table["used"]]
    layers = [
        Line(used["age"], np.log(curve.predict(used["age"])), label="Fitted"),
        solid_points(used["age"], used["log_rate"], "Used"),
        solid_points(rest["age"], rest["log_rate"], "Not used", theme.PALE),
    ]
    return Chart(
        "The length-converted catch curve",
        Axis("Years since zero length", 0),
        Axis("ln (fish per year of age)"),
        layers,
        simulated=about(curve.table).simulated,
        wide=True,
    )


def _edges(centres: Floats) -> Floats:
    half = (centres[1] - centres[0]) / 2
    return np.r_[centres - half, centres[-1] + half]


plots(ElefanFit, lengths=elefan_chart, ridge=elefan_ridge_chart)
plots(LengthCatchCurve, catch_curve=length_catch_curve_chart)
