"""Charts of maturity."""

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Band, Chart, Layer, Line, Points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.population import length_axis
from lhwidgets.core.bins import bin_index, usual_bin_width
from lhwidgets.maturity.fit import MaturityFit
from lhwidgets.maturity.ogive import ogive


def maturity_chart(
    params: pd.Series, draws: pd.DataFrame, fit: MaturityFit | None, unit: str, simulated: bool
) -> Chart:
    """The ogive of `l50` and `l95`, the middle 95 % of its draws, and any staged fish by bin."""
    lengths = np.linspace(0, 2 * params["l50"], 100)
    curves = 100 * ogive(lengths[:, None], *draws[["l50", "l95"]].dropna().to_numpy().T)
    layers: list[Layer] = [Line(lengths, 100 * ogive(lengths, params["l50"], params["l95"]))]
    if curves.size:
        layers.insert(0, Band(lengths, *np.quantile(curves, [0.025, 0.975], axis=1), label="95 %"))
    if fit is not None:
        bins = bin_index(fit.fish["length"], usual_bin_width(lengths[-1]))
        means = fit.fish.groupby(bins).mean()
        shares = means["length"], 100 * means["mature"]
        layers.append(Points(*shares, color=theme.INK, size=6, opacity=0.8, label="Staged fish"))
    title, y = "Maturity, assumed" if fit is None else "Maturity", Axis("Mature (%)", -3, 103)
    return Chart(title, length_axis(unit), y, layers, simulated=simulated, height=220)


def _fitted_ogive(fit: MaturityFit) -> Chart:
    about, draws = fit.fish.attrs, fit.bootstrap(400).estimates
    return maturity_chart(
        fit.params, draws, fit, about.get("unit", ""), bool(about.get("simulated"))
    )


plots(MaturityFit, ogive=_fitted_ogive)
