import re

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets import charts
from lhwidgets.charts import Axis, Chart, population
from lhwidgets.charts.base.scene import compose
from lhwidgets.charts.growth.fits import growth_chart
from lhwidgets.charts.papers import agreement_chart
from lhwidgets.charts.sampling import studies, tree
from lhwidgets.papers import schemmel2022
from lhwidgets.papers.reproduction import judge

BUILDERS = {"agreement_chart": agreement_chart, "growth_chart": growth_chart} | {
    name: builder
    for module in (population, studies, tree)
    for name, builder in vars(module).items()
    if re.fullmatch(r"[a-z]\w+_chart", name) and builder.__module__ == module.__name__
}


def chart_of(*layers):
    return Chart("From $1 to $2", Axis("x"), Axis("y"), layers)


@pytest.fixture(scope="module")
def arguments():
    stock, gear = lh.Stock(50, 0.3, 10, 0.25, 12, 4, 2, unit="cm"), lh.Fishery(0.2, 25)
    sim, life = lh.simulate(stock, gear, 20_000), lh.life_table(stock, gear)
    design = lh.Design("POS", supplement="both")
    sample = lh.draw_sample(sim, design)
    fit = lh.fit_growth(sample)
    selections = [lh.describe_selection(sim, lh.Design(name)) for name in ("FOS", "POS")]
    usual = list(lh.compare_designs(sim, lh.usual_designs(), 20))
    pair = lh.compare_designs(sim, [lh.Design("FOS"), lh.Design("POS")], 20)
    cells = schemmel2022.published_table("auricilla").eval("computed = 0.9 * published")
    return {
        "agreement_chart": [judge(cells)],
        "catch_chart": [sim],
        "chance_chart": [selections],
        "composition_chart": [sim],
        "error_chart": [usual[::2], "k"],
        "estimates_chart": [usual, "linf"],
        "growth_chart": [fit],
        "individual_growth_chart": [stock, lh.simulate_growth(stock)],
        "length_error_chart": [selections],
        "mortality_chart": [life],
        "paired_error_chart": [{"Steady": pair, "Again": pair}, "k"],
        "past_chart": [lh.simulate(stock, gear, 2000, past=lh.Past(3, f=0.1))],
        "sample_chart": [sim, design, fit],
        "sample_lengths_chart": [sim, design, sample],
        "screen_chart": [usual, "n", "k", "precision"],
        "selectivity_chart": [stock, gear],
        "survival_chart": [life],
        "tree_chart": [schemmel2022.decision_tree(stock, replicates=20), "A tree"],
    }


@pytest.mark.parametrize("name", BUILDERS)
def test_every_chart_has_its_data_in_view_and_is_drawn(arguments, name):
    chart = BUILDERS[name](*arguments[name])
    scene = compose(chart)
    x, y = (np.concatenate([getattr(path, axis) for path in scene.paths]) for axis in "xy")
    drawn = np.isfinite(x + y)
    in_view = (scene.x.low <= x) & (x <= scene.x.high) & (scene.y.low <= y) & (y <= scene.y.high)
    assert in_view.sum() >= 0.9 * drawn.sum() > 5
    picture = charts.render(chart, "svg").decode()
    assert chart.title in picture
    assert ("(simulated)" in picture) == chart.simulated
    assert all(label in picture for label in scene.legend)


def test_a_growth_chart_shows_the_fish_and_their_curve(arguments):
    (fit,) = arguments["growth_chart"]
    chart = growth_chart(fit)
    points, curve = chart.layers[-2:]
    assert np.array_equal(points.y, fit.aged["length"])
    assert curve.y == pytest.approx(fit.predict(curve.x))
    assert (chart.y.label, chart.simulated) == ("Length (cm)", True)


def test_a_fit_with_no_optimum_is_drawn_without_a_curve():
    fit = lh.fit_growth(pd.DataFrame({"age": [1, 2, 3, 4], "length": [10, 20, 30, 40]}))
    assert [type(layer) for layer in growth_chart(fit).layers] == [charts.Points]


@pytest.mark.parametrize("y", [[0, 0], [5, 5], [np.nan] * 2, [1e-9, 2e-9], [-3e8, 1e9]])
def test_any_range_of_values_gets_a_scale_with_distinct_ticks(y):
    scale = compose(chart_of(charts.Line([0, 1], y))).y
    assert scale.low <= min(scale.ticks) < max(scale.ticks) <= scale.high
    assert len(set(scale.ticks.values())) == len(scale.ticks)


def test_a_heat_map_shades_its_cells_by_value():
    paths = compose(chart_of(charts.HeatMap([0, 1, 2], [0, 1], [[2, 4]]))).paths
    assert {path.fill: np.nanmin(path.x) for path in paths if path.x.size} == {0.5: 0, 1: 1}


@pytest.mark.parametrize(("ending", "mark"), [("PNG", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_charts_are_saved_in_the_format_that_the_name_asks_for(tmp_path, ending, mark):
    path = tmp_path / f"figure.{ending}"
    charts.save([chart_of(charts.Points([1, 2], [3, 4]))] * 2, path)
    assert mark in path.read_bytes()[:400]


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(lh.InputError, match="'png', 'svg', 'pdf'"):
        charts.save(chart_of(), tmp_path / "figure.bmp")
