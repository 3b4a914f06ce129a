"""Charts of tagged fish and of the fits to them."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Points, Rule
from lhwidgets.charts.base.parts import AGE, equality_line, length_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.table_info import about
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.tagging.bayes.fit import BayesFit
from lhwidgets.tagging.fabens import FabensFit
from lhwidgets.tagging.fit import TagFit

_MOST_FISH = 500


def growth_rates(tags: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each fish's length midway between its captures, and its growth per year."""
    gained = tags["recapture_length"] - tags["release_length"]
    return tags["release_length"] + gained / 2, gained / tags["years_at_liberty"]


def growth_rates_chart(tags: pd.DataFrame) -> Chart:
    """Each fish's growth per year against its length midway, after Gulland and Holt (1959)."""
    info, fish = about(tags), tags[tags["years_at_liberty"] > 0]
    (midway, rate), brief = growth_rates(fish), fish["years_at_liberty"] < 1
    layers = [
        Points(midway[brief], rate[brief], color=theme.PALE, label="Out under a year"),
        Points(midway[~brief], rate[~brief], label="Out for longer"),
        Rule(y=0),
    ]
    x = Axis(theme.with_unit("Length midway", info.unit))
    y = Axis(theme.with_unit("Growth per year", info.unit))
    return Chart(
        "Growth rate against length", x, y, layers, simulated=info.simulated, wide=True, height=260
    )


def steady_rates_chart(tags: pd.DataFrame) -> tuple[Chart, pd.DataFrame]:
    """The growth rates and their fish, less the wild ones that would press a line flat."""
    fish = tags[tags["years_at_liberty"] > 0]
    rate = growth_rates(fish)[1]
    lower, middle, upper = rate.quantile([0.25, 0.5, 0.75])
    wild = (fish["years_at_liberty"] < 1) & ((rate - middle).abs() > 2 * (upper - lower))
    chart = growth_rates_chart(fish[~wild])
    beyond = f" (off the chart: {wild.sum()} caught again soon)" if wild.any() else ""
    return replace(chart, title=chart.title + beyond), fish[~wild]


def tag_histograms(tags: pd.DataFrame) -> list[Chart]:
    """Lengths at release and at recapture, and time at liberty (Figure 2 of the paper)."""
    info, fish = about(tags), Axis("Fish", low=0)

    def bars(column: str, edges: np.ndarray, color: str, label: str = "") -> Bars:
        counts = np.histogram(tags[column], edges)[0]
        return Bars(edges[:-1], counts, edges[1] - edges[0], color=color, opacity=0.4, label=label)

    edges = np.histogram_bin_edges(tags[["release_length", "recapture_length"]], 24)
    lengths = [
        bars("release_length", edges, theme.GREY, "Release"),
        bars("recapture_length", edges, theme.BLUE, "Recapture"),
    ]
    times = [
        bars("years_at_liberty", np.linspace(0, tags["years_at_liberty"].max(), 21), theme.BLUE)
    ]
    small = partial(Chart, simulated=info.simulated, height=190)
    return [
        small("Lengths", Axis(theme.with_unit("Length", info.unit)), fish, lengths),
        small("Time at liberty", Axis("Years"), fish, times),
    ]


def _tracks(fit: TagFit, t0: float) -> Line:
    fish = fit.fish.iloc[:: len(fit.tags) // _MOST_FISH + 1]
    ages = t0 + fish[["release_age", "years_at_liberty"]].to_numpy().cumsum(axis=1)
    lengths = fish[["release_length", "recapture_length"]].to_numpy()
    return Line(ages, lengths, color=theme.PALE, width=1, opacity=0.6, label="Tagged fish")


def tag_fit_chart(fit: TagFit) -> Chart:
    """The curve through every source. Each tagged fish lies at its expected age of release."""
    sources, t0 = fit.sources, fit.params.get("t0", 0.0)
    layers: list[Layer] = [] if sources.tags is None else [_tracks(fit, t0)]
    if sources.ages is not None:
        groups = dict(list(sources.ages.groupby("source")))
        for (name, fish), color in zip(groups.items(), theme.group_colors(groups), strict=True):
            age, length = fish["age"], fish["length"]
            layers.append(Points(age, length, color=color, opacity=0.8, label=source_text(name)))
    if sources.modes is not None:
        age, mean = sources.modes.table[["age", "mean"]].to_numpy().T
        layers.append(Points(age, mean, color=theme.VERMILLION, opacity=1, label="Length modes"))
    oldest = max(np.nanmax(path.x) for layer in layers for path in layer.paths())
    ages = t0 + (oldest - t0) * np.linspace(0, 1, 120) ** 1.5
    curve = von_bertalanffy(ages, fit.params["linf"], fit.params["k"], t0)
    layers.append(Line(ages, curve, color=theme.INK, width=2.6, label="Mean curve"))
    x = AGE if "t0" in fit.params else Axis("Years since zero length")
    axes = x, length_axis(sources.unit)
    title = "One curve for all the data" if "t0" in fit.params else "Each fish at its likeliest age"
    return Chart(title, *axes, layers, simulated=sources.simulated, height=320, wide=True)


def source_text(name: str) -> str:
    """The name of a source of data, for reading: "andrews2012_lead_radium" is spaced out."""
    spaced = re.sub(r"(?<=[a-z])(?=\d)", " ", name).replace("_", " ")
    return "Length modes" if name == "modes" else spaced[:1].upper() + spaced[1:]


def predictions_chart(fit: TagFit | FabensFit | BayesFit) -> Chart:
    """Predicted against observed length at recapture (Figure 4 of the paper)."""
    info, tags = about(fit.tags), fit.tags
    ends = tags["recapture_length"].agg(["min", "max"])
    predicted = fit.predict(tags["release_length"], tags["years_at_liberty"])
    layers = [Points(tags["recapture_length"], predicted), equality_line(ends, "Equal", theme.INK)]
    x, y = (Axis(theme.with_unit(label, info.unit)) for label in ("Observed", "Predicted"))
    return Chart("Length at recapture", x, y, layers, simulated=info.simulated, height=230)


def release_ages_chart(fit: TagFit) -> Chart:
    """The fitted distribution of age at release."""
    centre, spread = fit.params[["log_age_mean", "log_age_sd"]]
    z = np.linspace(-3.5, 3, 100)
    ages = np.exp(centre + spread * z)
    layers = [Line(ages, np.exp(-(z**2) / 2) / (ages * spread * np.sqrt(2 * np.pi)))]
    x, y = Axis("Years since zero length", low=0), Axis("Density (per year)", low=0)
    return Chart("Age at release", x, y, layers, simulated=fit.sources.simulated, height=230)


def fabens_line(fit: TagFit | FabensFit, **style: Any) -> Line:
    """The line of growth rates, K (L∞ − length), that the fit implies for short times."""
    linf, k = fit.params[["linf", "k"]]
    ends = np.array([fit.tags["release_length"].min(), linf])
    return Line(ends, k * (linf - ends), **style)


def _fitted_rates(fit: FabensFit) -> Chart:
    chart = steady_rates_chart(fit.tags)[0]
    line = fabens_line(fit, color=theme.VERMILLION, label="Fabens")
    return replace(chart, layers=[*chart.layers, line])


plots(TagFit, growth=tag_fit_chart, predictions=predictions_chart, release_ages=release_ages_chart)
plots(FabensFit, growth=_fitted_rates, predictions=predictions_chart)
