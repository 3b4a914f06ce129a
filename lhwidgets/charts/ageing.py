"""Charts of decimal ages and of agreement between readers."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from lhwidgets.ageing.agreement import ReaderAgreement, ReaderPair
from lhwidgets.ageing.decimal_ages import ages_by_month
from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, HeatMap, Line, Rule
from lhwidgets.charts.base.parts import dot, equality_line, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.checks import check_choice, check_whole
from lhwidgets.data.text.dates import MONTHS


def decimal_age_chart(age_class: int, capture_month: int, spawning_month: int = 6) -> Chart:
    """The decimal age of one age class through the year, with one month of capture marked."""
    ages = ages_by_month(age_class, spawning_month)
    month = check_whole("The month of capture", capture_month, at_most=12)
    layers = [
        Rule(y=age_class, color=theme.GREY, label="Age class"),
        Rule(x=spawning_month, color=theme.GREEN, label="Spawning peak"),
        Line(ages.index, ages, label="Decimal age"),
        dot(month, ages[month], "This fish", theme.VERMILLION, size=12),
    ]
    x = Axis("Month of capture", names={i: name[:3] for i, name in enumerate(MONTHS, start=1)})
    y = Axis("Age (years)", age_class - 1, age_class + 1)
    return Chart(f"A fish of age class {age_class:g}, through the year", x, y, layers, wide=True)


def age_bias_chart(pair: ReaderPair) -> Chart:
    """The second reader's mean age, with its 95 % interval, at each age of the first."""
    bias, ages = pair.bias, pair.agreement.index
    ends = [ages[0], ages[-1]]
    spans = bias.dropna(subset="lower")
    lift = np.full(len(spans), np.nan)
    layers = [
        equality_line(ends, "Agreement"),
        Line(np.repeat(spans.index, 3), np.c_[spans["lower"], spans["upper"], lift].ravel()),
        solid_points(bias.index, bias["mean"], "Mean, 95 % interval", theme.BLUE, size=7),
    ]
    x, y = _age_axis(f"Age by {pair.first}", ages), Axis(f"Mean age by {pair.second} (years)")
    title = f"Age bias, {pair.second} against {pair.first}"
    return Chart(title, x, y, layers, simulated=pair.simulated)


def reader_table_chart(pair: ReaderPair) -> Chart:
    """The agreement table as a heat map: the darker a cell, the more fish."""
    ages = pair.agreement.index
    edges = np.append(ages, ages[-1] + 1) - 0.5
    ends, counts = edges[[0, -1]], pair.agreement.to_numpy().T
    layers = [
        HeatMap(edges, edges, counts, label=f"{counts.max():,} fish; paler is fewer"),
        equality_line(ends, "Agreement"),
    ]
    x, y = (_age_axis(f"Age by {name}", ages) for name in (pair.first, pair.second))
    return Chart("Fish at each pair of ages", x, y, layers, simulated=pair.simulated)


def reader_differences_chart(pair: ReaderPair) -> Chart:
    """How often the second reader's age is below, equal to and above the first's."""
    shares = 100 * pair.differences / pair.differences.sum()
    sides = (
        ("Lower", theme.VERMILLION, shares.loc[:-1]),
        ("Same", theme.GREY, shares.loc[0:0]),
        ("Higher", theme.BLUE, shares.loc[1:]),
    )
    layers = [
        Bars(side.index - 0.4, side, 0.8, color=color, label=label)
        for label, color, side in sides
        if side.size
    ]
    reach = max(3, *np.abs(shares.index)) + 0.6
    x = Axis(f"{pair.second} less {pair.first} (years)", -reach, reach)
    y = Axis("Share of fish (%)", low=0)
    return Chart("Differences between the readings", x, y, layers, simulated=pair.simulated)


def _age_axis(label: str, ages: pd.Index) -> Axis:
    """An axis whose ticks are whole ages, however few the ages."""
    return Axis(f"{label} (years)", names={a: str(a) for a in ages} if len(ages) < 6 else None)


def _of_a_pair(chart: Callable[[ReaderPair], Chart]) -> Callable[..., Chart]:
    def of_agreement(result: ReaderAgreement, readers: Sequence[str] | None = None) -> Chart:
        pair = next(iter(result.pairs)) if readers is None else tuple(readers)
        check_choice("The pair of readers", pair, result.pairs)
        return chart(result.pairs[pair[0], pair[1]])

    return of_agreement


_KINDS = {
    "bias": age_bias_chart,
    "table": reader_table_chart,
    "differences": reader_differences_chart,
}
plots(ReaderPair, **_KINDS)
plots(ReaderAgreement, **{kind: _of_a_pair(chart) for kind, chart in _KINDS.items()})
