"""Charts of maturity."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Band, Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import length_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index, usual_bin_width
from lhwidgets.core.table_info import about
from lhwidgets.maturity.fit import MaturityFit
from lhwidgets.maturity.ogive import ogive


def maturity_chart(
    params: pd.Series, draws: pd.DataFrame, fit: MaturityFit | None, unit: str, simulated: bool
) -> Chart:
    """The ogive, the middle 95 % of its draws, and any staged fish by bin."""
    params, by = (params, "length") if fit is None else (fit.params, fit.by)
    end = 2 * params.iloc[0] if fit is None else 1.05 * fit.fish[by].max()
    sizes = np.linspace(0, end, 150)

    def percent(half: ArrayLike, most: ArrayLike, top: ArrayLike = 1.0) -> Floats:
        return np.asarray(100 * np.multiply(top, ogive(sizes[:, None], half, most)))

    layers: list[Layer] = [Line(sizes, percent(*params)[:, 0])]
    if (curves := percent(*draws[params.index].dropna().to_numpy().T)).size:
        layers.insert(0, Band(sizes, *np.quantile(curves, [0.025, 0.975], axis=1), label="95 %"))
    if fit is not None:
        width = usual_bin_width(end)
        bins = bin_index(fit.fish[by].clip(lower=0), min(width, 1) if by == "age" else width)
        means = fit.fish.groupby(bins).mean()
        shares = means[by], 100 * means["mature"]
        layers.append(Points(*shares, color=theme.INK, size=6, opacity=0.8, label="Staged fish"))
    title, y = "Maturity, assumed" if fit is None else "Maturity", Axis("Mature (%)", -3, 103)
    x = Axis("Age (years)", low=0) if by == "age" else length_axis(unit)
    return Chart(title, x, y, layers, simulated=simulated, height=220)


def _fitted_ogive(fit: MaturityFit) -> Chart:
    info, draws = about(fit.fish), fit.bootstrap(400).estimates
    return maturity_chart(fit.params, draws, fit, info.unit, info.simulated)


plots(MaturityFit, ogive=_fitted_ogive)
