"""Charts that compare the growth of groups."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import parameter_axis, rows_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.growth.fits import ages_to_draw, fitted_curve, on_length_and_age
from lhwidgets.core.table_info import about
from lhwidgets.growth.covariates import CovariateFit, GroupModels
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.groups import GroupFits


def group_models_chart(models: GroupModels) -> Chart:
    """Each group's fish, and its curve under the fullest model."""
    return _covariate_chart(list(models.fits.values())[-1])


def _covariate_chart(fit: CovariateFit) -> Chart:
    curves, fish = fit.curves, fit._grouping.fish
    names, ages = [", ".join(cell) for cell in curves.index], ages_to_draw(fish)
    layers: list[Layer] = []
    groups = fish.groupby(list(curves.index.names))
    for (cell, own), name, color in zip(groups, names, theme.group_colors(names), strict=True):
        layers.append(_dots(own.iloc[:: len(fish) // 3000 + 1], color))
        layers.append(Line(ages, von_bertalanffy(ages, *curves.loc[cell]), color=color, label=name))
    return on_length_and_age("A curve for each group", fish, layers, wide=False)


def model_weights_chart(models: GroupModels) -> Chart:
    """The weight that AICc and BIC give each model."""
    table = models.table.fillna(0)
    rows = -np.arange(len(table))
    layers = [
        Bars(0, 0.34, 100 * table[f"{name}_weight"], base=rows + lift, color=color, label=label)
        for name, lift, color, label in (
            ("aicc", 0.02, theme.INK, "AICc"),
            ("bic", -0.36, theme.PALE, "BIC"),
        )
    ]
    y = rows_axis([theme.effects_text(model) for model in table.index])
    simulated = about(models.fish).simulated
    x = Axis("Weight (%)", 0, 100)
    return Chart("What differs?", x, y, layers, simulated=simulated, height=320)


def group_curves_chart(groups: GroupFits) -> Chart:
    """Each group's own curve, after Figure 2 of O'Malley et al. (2021)."""
    layers: list[Layer] = []
    colors = theme.group_colors(groups.fits)
    for (name, fit), color in zip(groups.fits.items(), colors, strict=True):
        layers.append(_dots(fit.aged, color))
        layers.append(fitted_curve(fit, color, name))
    tallest = max((fit.aged for fit in groups.fits.values()), key=lambda fish: fish["length"].max())
    return on_length_and_age("Separate fits", tallest, layers, wide=False)


def ellipses_chart(groups: GroupFits) -> Chart:
    """The 95 % bootstrap ellipses of K against L∞, as in O'Malley et al. (2021), Figures 3–4."""
    layers: list[Layer] = []
    for name, color in zip(groups.fits, theme.group_colors(groups.fits), strict=True):
        if (bootstrap := groups.bootstraps.get(name)) is not None:
            cloud, ellipse = bootstrap.estimates.dropna()[:300], bootstrap.ellipse()
            layers.append(Points(cloud["linf"], cloud["k"], color=color, size=2.5, opacity=0.4))
            layers.append(Line(ellipse["linf"], ellipse["k"], color=color, label=name))
    info = about(next(iter(groups.fits.values())).data)
    x, y = (parameter_axis(name, info.unit) for name in ("linf", "k"))
    return Chart("95 % ellipses", x, y, layers, simulated=info.simulated, height=320)


def _dots(fish: pd.DataFrame, color: str) -> Points:
    return Points(fish["age"], fish["length"], color=color, size=4, opacity=0.35)


plots(CovariateFit, growth=_covariate_chart)
plots(GroupModels, growth=group_models_chart, weights=model_weights_chart)
plots(GroupFits, growth=group_curves_chart, ellipses=ellipses_chart)
