"""Charts of the checks on a fit to tags."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Boxes, Chart, Layer, Line, Points, Rule
from lhwidgets.charts.base.parts import BOX, parameter_axis, rows_axis, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.resamples import resamples_chart
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice
from lhwidgets.core.table_info import about
from lhwidgets.tagging.fit import TagFit
from lhwidgets.tagging.sensitivity import Sensitivity
from lhwidgets.tagging.validation import CrossValidation


def fabens_bias_chart(studies: pd.DataFrame, parameter: str, truth: float) -> Chart:
    """The errors of both fits over the studies of `compare_tag_fits`."""
    layers: list[Layer] = [Rule(x=0, label="Truth")]
    for row, (model, color) in enumerate((("fabens", theme.VERMILLION), ("laslett", theme.BLUE))):
        errors = 100 * (studies[model, parameter].quantile(BOX) / truth - 1)
        layers.append(Boxes(-row, errors, color=color))
    x = Axis(f"Error in {theme.SYMBOLS[parameter]} (%)")
    axes = x, rows_axis(["Fabens", "Laslett"])
    return Chart(theme.WORDS[parameter], *axes, layers, simulated=True, height=190)


def estimates_map_chart(fits: Mapping[str, TagFit], earlier: pd.DataFrame | None = None) -> Chart:
    """K against L∞ for each fit, beside any earlier studies (Table 1 of the paper)."""
    sources = next(iter(fits.values())).sources
    layers: list[Layer] = []
    if earlier is not None:
        linf, k = earlier["linf"], earlier["k"]
        layers.append(solid_points(linf, k, "Earlier studies", theme.PALE))
    for (name, fit), color in zip(fits.items(), theme.group_colors(fits), strict=True):
        linf, k = fit.params[["linf", "k"]]
        layers.append(Points([linf], [k], color=color, size=11, opacity=0.9, label=name))
    x, y = (parameter_axis(name, sources.unit) for name in ("linf", "k"))
    return Chart("The estimates", x, y, layers, simulated=sources.simulated, height=230, wide=True)


def bootstrap_chart(fit: TagFit, bootstrap: Bootstrap | None = None) -> Chart:
    """The estimate of L∞ and K among those of its resamples."""
    return resamples_chart(fit.params, bootstrap, "linf", "k", fit.sources.info)


def validation_chart(result: CrossValidation) -> Chart:
    """Each model's error over the splits."""
    boxes = Boxes(-np.arange(result.rmse.shape[1]), result.rmse.quantile(BOX).T)
    x = Axis(theme.with_unit("Prediction error, RMSE", result.unit))
    y = rows_axis([f"Model {m}" for m in result.rmse])
    return Chart(
        "Error on fish held back", x, y, [boxes], simulated=result.simulated, height=230, wide=True
    )


def sensitivity_chart(result: Sensitivity, parameter: str = "k") -> Chart:
    """Each model's estimate and interval, beside its refit to equal numbers of every size."""
    check_choice("The parameter", parameter, ("linf", "k"))
    unit, simulated = about(result.table).unit, about(result.table).simulated
    table = result.table.xs(parameter, level="parameter")
    rows, limits = -np.arange(len(table)), table[["lower", "upper"]]
    layers = [
        Line(limits, rows[:, None], color=theme.PALE, width=5, label="95 % interval"),
        solid_points(table["original"], rows, "Original", size=7),
        solid_points(table["refit"], rows, "Refit", theme.VERMILLION),
    ]
    x = parameter_axis(parameter, unit)
    y = rows_axis([f"Model {m}" for m in table.index])
    return Chart(
        theme.SYMBOLS[parameter], x, y, layers, simulated=simulated, height=70 + 22 * len(table)
    )


plots(CrossValidation, errors=validation_chart)
plots(Sensitivity, refits=sensitivity_chart)
