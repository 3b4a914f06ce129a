"""The chart of a bootstrap, whatever was fitted."""

import pandas as pd

from lhwidgets.charts.base.description import Chart, Layer, Line, Points
from lhwidgets.charts.base.parts import dot, parameter_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice
from lhwidgets.core.table_info import TableInfo, about


def resamples_chart(
    params: pd.Series, bootstrap: Bootstrap | None, x: str, y: str, info: TableInfo
) -> Chart:
    """Two of `params` among those of the resamples. `info` is about the data."""
    for name in (x, y):
        check_choice("The parameter", name, params.index)
    layers: list[Layer] = []
    if bootstrap is not None:
        cloud, ellipse = bootstrap.estimates.dropna(), bootstrap.ellipse(x, y)
        layers.append(Points(cloud[x], cloud[y], size=3, opacity=0.35, label="Resamples"))
        layers.append(Line(ellipse[x], ellipse[y], label="95 % ellipse"))
    layers.append(dot(params[x], params[y], "Estimate"))
    across, up = (parameter_axis(name, info.unit) for name in (x, y))
    title, simulated = "How the estimate could have fallen", info.simulated
    return Chart(title, across, up, layers, simulated=simulated, wide=True, height=260)


def _cloud(bootstrap: Bootstrap, x: str | None = None, y: str | None = None) -> Chart:
    names = bootstrap.params.index
    usual = ("linf", "k") if {"linf", "k"} <= set(names) else names[:2]
    info = about(bootstrap.estimates)
    return resamples_chart(bootstrap.params, bootstrap, x or usual[0], y or usual[1], info)


plots(Bootstrap, resamples=_cloud)
