import pytest

from lhwidgets.charts import Points
from lhwidgets.charts.base.scene import compose
from lhwidgets.charts.mortality import m_estimates_chart
from lhwidgets.mortality.natural import estimate_m


def test_each_estimate_is_beside_its_name_in_the_colour_of_its_basis():
    estimates = estimate_m(max_age=32, k=0.33, linf=72, unit="cm", temperature=25, length=50)
    chart = m_estimates_chart(estimates)
    dots = [layer for layer in chart.layers if isinstance(layer, Points)]
    drawn = {chart.y.names[y]: x for dot in dots for x, y in zip(dot.x, dot.y, strict=True)}
    assert drawn == estimates.table.set_index("words")["m"].to_dict()
    assert len({dot.color for dot in dots}) == 4
    band, median = chart.layers[:2]
    assert [band.x[0], median.x, band.x[1]] == pytest.approx(list(estimates.spread[:3]))


def test_one_estimate_has_no_spread():
    chart = m_estimates_chart(estimate_m(k=0.2, estimators="jensen_K"))
    assert list(compose(chart).legend) == ["Growth"]
