"""Charts of growth fits."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Band, Bars, Chart, Layer, Line, Points, Rule
from lhwidgets.charts.base.parts import AGE, dot, length_axis, parameter_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.arrays import Floats
from lhwidgets.core.table_info import about
from lhwidgets.growth.curve_choice import CurveRanking
from lhwidgets.growth.curves import MODELS, von_bertalanffy
from lhwidgets.growth.fit import GrowthFit

_STEMS = 300


def ages_to_draw(fish: pd.DataFrame) -> Floats:
    """Ages from 0 to the oldest fish, closer together where curves bend."""
    oldest, decimal = float(fish["age"].max()), (fish["age"] % 0.5 > 0).any()
    return oldest * np.linspace(0, 1, 400 if decimal else 120) ** 1.5  # which may show seasons


def fitted_curve(fit: GrowthFit, color: str, label: str = "Fitted curve") -> Line:
    """The fitted curve, from age 0 to the oldest fish."""
    ages = ages_to_draw(fit.aged)
    return Line(ages, fit.predict(ages), color=color, width=2.6, label=label)


def on_length_and_age(
    title: str, fish: pd.DataFrame, layers: Sequence[Layer], wide: bool = True
) -> Chart:
    """`layers` on axes that suit `fish`, so that a wild curve cannot squash them."""
    y = Axis(length_axis(about(fish).unit).label, 0, 1.08 * fish["length"].max())
    simulated = about(fish).simulated
    return Chart(title, AGE, y, layers, simulated=simulated, height=320, wide=wide)


def fish_dots(fish: pd.DataFrame) -> Points:
    """The aged fish, in grey."""
    aged = fish.dropna(subset="age")
    return Points(aged["age"], aged["length"], color=theme.GREY, opacity=0.45, label="Aged fish")


def growth_chart(fit: GrowthFit) -> Chart:
    """The fish and their fitted curve, with 95 % bands for the curve and for single fish."""
    layers: list[Layer] = [fish_dots(fit.aged)]
    if fit.identified:
        bands = fit.bands(ages := ages_to_draw(fit.aged))
        layers = [
            Band(
                ages, bands["fish_lower"], bands["fish_upper"], opacity=0.08, label="95 % of fish"
            ),
            Band(ages, bands["lower"], bands["upper"], opacity=0.3, label="95 % for the curve"),
            *layers,
            fitted_curve(fit, theme.BLUE),
        ]
    return on_length_and_age("Length at age", fit.aged, layers)


def by_hand_chart(fit: GrowthFit, params: Sequence[float], show_best: bool) -> Chart:
    """A von Bertalanffy curve of `params`, with a stem to each fish, and maybe the best curve."""
    fish, ages = fit.aged, ages_to_draw(fit.aged)
    age, length = fish[["age", "length"]].to_numpy()[:: len(fish) // _STEMS + 1].T
    with np.errstate(over="ignore"):
        stems = np.column_stack([length, von_bertalanffy(age, *params)])
        curve = von_bertalanffy(ages, *params)
    layers = [
        Line(age[:, None], stems, color=theme.ORANGE, width=1, opacity=0.6, label="Residuals"),
        fish_dots(fish),
        Line(ages, curve, color=theme.VERMILLION, width=2.6, label="Your curve"),
    ]
    if show_best:
        layers.append(fitted_curve(fit, theme.BLUE, "Least squares"))
    return on_length_and_age("Your curve through the fish", fish, layers)


def t0_chart(free: GrowthFit, fixed: GrowthFit) -> Chart:
    """The same fish fitted with t0 free and with it fixed."""
    curves = [
        fitted_curve(free, theme.BLUE, "t₀ free"),
        fitted_curve(fixed, theme.ORANGE, "t₀ fixed"),
    ]
    return on_length_and_age("Two fits", free.aged, [fish_dots(free.aged), *curves], wide=False)


def t0_profile_chart(profile: pd.DataFrame, free: GrowthFit, fixed: GrowthFit) -> Chart:
    """K against the fixed t0, from `profile_t0`, with the two fits marked."""
    # K soars as t0 nears the age of the youngest fish, which would flatten the rest.
    ceiling = 3 * np.fmax(free.params["k"], fixed.params["k"])
    shown = profile["k"].mask(profile["k"] > ceiling)
    layers: list[Layer] = [Line(profile.index, shown, color=theme.GREY)]
    for fit, color, label in ((free, theme.BLUE, "t₀ free"), (fixed, theme.ORANGE, "t₀ fixed")):
        t0, k = fit.params[["t0", "k"]]
        layers.append(dot(t0, k, label, color, size=11))
    x, y = (parameter_axis(name) for name in ("t0", "k"))
    simulated = about(free.data).simulated
    return Chart("K follows t₀", x, y, layers, simulated=simulated, height=320)


def curves_chart(ranking: CurveRanking) -> Chart:
    """Each distinct curve through the same fish."""
    fits = [ranking.fits[model] for model in ranking.table.index]
    curves = [fitted_curve(f, theme.CURVES[f.model], MODELS[f.model].words) for f in fits]
    return on_length_and_age("The curves", fits[0].aged, [fish_dots(fits[0].aged), *curves])


def corrections_chart(plain: GrowthFit, corrected: GrowthFit) -> Chart:
    """The plain curve beside a corrected one, with the 95 % band of the latter."""
    color, ages = theme.CORRECTIONS[corrected.correction], ages_to_draw(plain.aged)
    layers: list[Layer] = [
        fish_dots(plain.aged),
        fitted_curve(plain, theme.VERMILLION, "No correction"),
    ]
    if corrected.identified and corrected.correction:
        band = corrected.bands(ages)
        layers.insert(0, Band(ages, band["lower"], band["upper"], color=color))
        label = corrected.correction.replace("_", " ").capitalize()
        layers.append(fitted_curve(corrected, color, label))
    return on_length_and_age("Before and after correction", plain.aged, layers)


def residuals_chart(fit: GrowthFit) -> Chart:
    """Standardised residuals against age, with their mean in each tenth of the fish."""
    fish = fit.residuals
    means = fish.groupby(np.ceil(10 * fish["age"].rank(pct=True))).mean()
    layers = [
        Points(fish["age"], fish["standardised"], color=theme.GREY, opacity=0.45),
        Rule(y=0),
        Line(means["age"], means["standardised"], color=theme.VERMILLION, label="Local mean"),
    ]
    y, simulated = Axis("Residual (SDs)"), about(fit.data).simulated
    return Chart("Residuals by age", AGE, y, layers, simulated=simulated, height=240)


def residual_shape_chart(fit: GrowthFit) -> Chart:
    """A histogram of the standardised residuals, beside the normal curve."""
    z = fit.residuals["standardised"].dropna().clip(-5.9, 5.9)
    edges, x = np.arange(-6, 6.1, 0.5), np.linspace(-4, 4, 81)
    normal = z.size * 0.5 * np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
    layers = [
        Bars(edges[:-1], np.histogram(z, edges)[0], 0.5, color=theme.PALE),
        Line(x, normal, color=theme.INK, dashed=True, label="Normal"),
    ]
    axes, simulated = (Axis("Residual (SDs)"), Axis("Fish", low=0)), about(fit.data).simulated
    return Chart("Their shape", *axes, layers, simulated=simulated, height=240)


plots(
    GrowthFit, growth=growth_chart, residuals=residuals_chart, residual_shape=residual_shape_chart
)
plots(CurveRanking, growth=curves_chart)
