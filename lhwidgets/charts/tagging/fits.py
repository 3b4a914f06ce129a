"""Charts of tagged fish and of the fits to them."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import (
    Axis,
    Bars,
    Boxes,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    rows_axis,
)
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.population import AGE, length_axis
from lhwidgets.charts.resamples import resamples_chart
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.tagging.bayes.fit import BayesFit
from lhwidgets.tagging.fabens import FabensFit
from lhwidgets.tagging.fit import TagFit
from lhwidgets.tagging.sensitivity import Sensitivity
from lhwidgets.tagging.validation import CrossValidation

_BOX = [0.025, 0.25, 0.5, 0.75, 0.975]
_MOST_FISH = 500


def _about(tags: pd.DataFrame) -> tuple[str, bool]:
    return tags.attrs.get("unit", ""), bool(tags.attrs.get("simulated"))


def growth_rates(tags: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each fish's length midway between its captures, and its growth per year."""
    gained = tags["recapture_length"] - tags["release_length"]
    return tags["release_length"] + gained / 2, gained / tags["years_at_liberty"]


def growth_rates_chart(tags: pd.DataFrame) -> Chart:
    """Each fish's growth per year against its length midway, after Gulland and Holt (1959)."""
    (unit, simulated), fish = _about(tags), tags[tags["years_at_liberty"] > 0]
    (midway, rate), brief = growth_rates(fish), fish["years_at_liberty"] < 1
    layers = [
        Points(midway[brief], rate[brief], color=theme.PALE, label="Out under a year"),
        Points(midway[~brief], rate[~brief], label="Out for longer"),
        Rule(y=0),
    ]
    x, y = (
        Axis(theme.with_unit("Length midway", unit)),
        Axis(theme.with_unit("Growth per year", unit)),
    )
    return Chart(
        "Growth rate against length", x, y, layers, simulated=simulated, wide=True, height=260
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
    (unit, simulated), fish = _about(tags), Axis("Fish", low=0)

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
    return [
        Chart(
            "Lengths",
            Axis(theme.with_unit("Length", unit)),
            fish,
            lengths,
            simulated=simulated,
            height=190,
        ),
        Chart("Time at liberty", Axis("Years"), fish, times, simulated=simulated, height=190),
    ]


def _tracks(fit: TagFit, t0: float) -> Line:
    fish = fit.fish.iloc[:: len(fit.tags) // _MOST_FISH + 1]
    ages = t0 + np.column_stack(
        [fish["release_age"], fish["release_age"] + fish["years_at_liberty"]]
    )
    lengths = fish[["release_length", "recapture_length"]].to_numpy()
    return Line(ages, lengths, color=theme.PALE, width=1, opacity=0.6, label="Tagged fish")


def tag_fit_chart(fit: TagFit) -> Chart:
    """The curve through every source. Each tagged fish lies at its expected age of release."""
    sources, t0 = fit.sources, fit.params.get("t0", 0.0)
    layers: list[Layer] = [] if sources.tags is None else [_tracks(fit, t0)]
    if sources.ages is not None:
        groups = sources.ages.groupby("source")
        for (name, fish), color in zip(
            groups, theme.group_colors(list(groups.groups)), strict=True
        ):
            layers.append(
                Points(
                    fish["age"], fish["length"], color=color, opacity=0.8, label=source_text(name)
                )
            )
    if sources.modes is not None:
        modes = sources.modes.table
        layers.append(
            Points(
                modes["age"], modes["mean"], color=theme.VERMILLION, opacity=1, label="Length modes"
            )
        )
    oldest = max(np.nanmax(path.x) for layer in layers for path in layer.paths())
    ages = t0 + (oldest - t0) * np.linspace(0, 1, 120) ** 1.5
    curve = von_bertalanffy(ages, fit.params["linf"], fit.params["k"], t0)
    layers.append(Line(ages, curve, color=theme.INK, width=2.6, label="Mean curve"))
    x = AGE if "t0" in fit.params else Axis("Years since zero length")
    return Chart(
        "One curve for all the data" if "t0" in fit.params else "Each fish at its likeliest age",
        x,
        length_axis(sources.unit),
        layers,
        simulated=sources.simulated,
        height=320,
        wide=True,
    )


def source_text(name: str) -> str:
    """The name of a source of data, for reading: "andrews2012_lead_radium" is spaced out."""
    spaced = re.sub(r"(?<=[a-z])(?=\d)", " ", name).replace("_", " ")
    return "Length modes" if name == "modes" else spaced[:1].upper() + spaced[1:]


def predictions_chart(fit: TagFit | FabensFit | BayesFit) -> Chart:
    """Predicted against observed length at recapture (Figure 4 of the paper)."""
    (unit, simulated), tags = _about(fit.tags), fit.tags
    ends = tags["recapture_length"].agg(["min", "max"])
    layers = [
        Points(
            tags["recapture_length"], fit.predict(tags["release_length"], tags["years_at_liberty"])
        ),
        Line(ends, ends, color=theme.INK, width=1.3, dashed=True, label="Equal"),
    ]
    x, y = (Axis(theme.with_unit(label, unit)) for label in ("Observed", "Predicted"))
    return Chart("Length at recapture", x, y, layers, simulated=simulated, height=230)


def release_ages_chart(fit: TagFit) -> Chart:
    """The fitted distribution of age at release."""
    centre, spread = fit.params[["log_age_mean", "log_age_sd"]]
    z = np.linspace(-3.5, 3, 100)
    ages = np.exp(centre + spread * z)
    layers = [Line(ages, np.exp(-(z**2) / 2) / (ages * spread * np.sqrt(2 * np.pi)))]
    x, y = Axis("Years since zero length", low=0), Axis("Density (per year)", low=0)
    return Chart("Age at release", x, y, layers, simulated=fit.sources.simulated, height=230)


def fabens_bias_chart(studies: pd.DataFrame, parameter: str, truth: float) -> Chart:
    """The errors of both fits over the studies of `compare_tag_fits`."""
    layers: list[Layer] = [Rule(x=0, label="Truth")]
    for row, (model, color) in enumerate((("fabens", theme.VERMILLION), ("laslett", theme.BLUE))):
        layers.append(
            Boxes(-row, 100 * (studies[model, parameter].quantile(_BOX) / truth - 1), color=color)
        )
    x = Axis(f"Error in {theme.SYMBOLS[parameter]} (%)")
    return Chart(
        theme.WORDS[parameter],
        x,
        rows_axis(["Fabens", "Laslett"]),
        layers,
        simulated=True,
        height=190,
    )


def estimates_map_chart(fits: Mapping[str, TagFit], earlier: pd.DataFrame | None = None) -> Chart:
    """K against L∞ for each fit, beside any earlier studies (Table 1 of the paper)."""
    sources = next(iter(fits.values())).sources
    layers: list[Layer] = []
    if earlier is not None:
        layers.append(
            Points(
                earlier["linf"],
                earlier["k"],
                color=theme.PALE,
                size=8,
                opacity=1,
                label="Earlier studies",
            )
        )
    for (name, fit), color in zip(fits.items(), theme.group_colors(fits), strict=True):
        layers.append(
            Points(
                [fit.params["linf"]],
                [fit.params["k"]],
                color=color,
                size=11,
                opacity=0.9,
                label=name,
            )
        )
    x, y = (Axis(theme.parameter_label(name, sources.unit)) for name in ("linf", "k"))
    return Chart("The estimates", x, y, layers, simulated=sources.simulated, height=230, wide=True)


def bootstrap_chart(fit: TagFit, bootstrap: Bootstrap | None = None) -> Chart:
    """The estimate of L∞ and K among those of its resamples."""
    about = {"unit": fit.sources.unit, "simulated": fit.sources.simulated}
    return resamples_chart(fit.params, bootstrap, "linf", "k", about)


def validation_chart(result: CrossValidation) -> Chart:
    """Each model's error over the splits."""
    boxes = Boxes(-np.arange(result.rmse.shape[1]), result.rmse.quantile(_BOX).T)
    x, y = (
        Axis(theme.with_unit("Prediction error, RMSE", result.unit)),
        rows_axis([f"Model {m}" for m in result.rmse]),
    )
    return Chart(
        "Error on fish held back", x, y, [boxes], simulated=result.simulated, height=230, wide=True
    )


def sensitivity_chart(result: Sensitivity, parameter: str, tags: pd.DataFrame) -> Chart:
    """Each model's estimate and interval, beside its refit to equal numbers of every size."""
    (unit, simulated), table = _about(tags), result.table.xs(parameter, level="parameter")
    rows = -np.arange(len(table))
    layers = [
        Line(
            table[["lower", "upper"]],
            rows[:, None],
            color=theme.PALE,
            width=5,
            label="95 % interval",
        ),
        Points(table["original"], rows, color=theme.INK, size=7, opacity=1, label="Original"),
        Points(table["refit"], rows, color=theme.VERMILLION, size=8, opacity=1, label="Refit"),
    ]
    x, y = (
        Axis(theme.parameter_label(parameter, unit)),
        rows_axis([f"Model {m}" for m in table.index]),
    )
    return Chart(
        theme.SYMBOLS[parameter], x, y, layers, simulated=simulated, height=70 + 22 * len(table)
    )


def _fitted_rates(fit: FabensFit) -> Chart:
    """The growth rates, with the line K (L∞ − length) that the fit implies for short times."""
    chart, (linf, k) = steady_rates_chart(fit.tags)[0], fit.params
    ends = np.array([fit.tags["release_length"].min(), linf])
    line = Line(ends, k * (linf - ends), color=theme.VERMILLION, label="Fabens")
    return replace(chart, layers=[*chart.layers, line])


def _refits(result: Sensitivity, parameter: str = "k") -> Chart:
    check_choice("The parameter", parameter, ("linf", "k"))
    return sensitivity_chart(result, parameter, result.table)


plots(TagFit, growth=tag_fit_chart, predictions=predictions_chart, release_ages=release_ages_chart)
plots(FabensFit, growth=_fitted_rates, predictions=predictions_chart)
plots(CrossValidation, errors=validation_chart)
plots(Sensitivity, refits=_refits)
