import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets import charts
from lhwidgets.charts.base import theme
from lhwidgets.charts.growth.groups import ellipses_chart, model_weights_chart
from lhwidgets.papers import omalley2021


def test_an_ellipse_chart_draws_each_group_in_the_colour_of_its_sex():
    groups = lh.fit_groups(omalley2021.stand_in(), "sex", omalley2021.T0, replicates=50)
    chart = ellipses_chart(groups)
    lines = {layer.label: layer for layer in chart.layers if layer.label}
    assert (lines["female"].color, lines["male"].color) == (theme.VERMILLION, theme.BLUE)
    assert np.mean(lines["male"].x) == pytest.approx(groups.fits["male"].params["linf"], rel=0.01)
    assert b"(simulated)" in charts.render(chart, "svg")


def test_the_weights_chart_has_a_bar_as_long_as_each_weight():
    models = lh.compare_groups(omalley2021.stand_in(), ["sex", "location"], omalley2021.T0)
    by_aicc, by_bic = model_weights_chart(models).layers
    assert list(by_aicc.width) == pytest.approx(list(100 * models.table["aicc_weight"]))
    assert list(by_bic.width) == pytest.approx(list(100 * models.table["bic_weight"]))
