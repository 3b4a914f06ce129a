import numpy as np
import pandas as pd
import pytest

from lhwidgets.ageing.agreement import compare_readers
from lhwidgets.ageing.readings import example_readings
from lhwidgets.charts import ageing, render
from lhwidgets.charts.base.scene import compose

PAIR_CHARTS = [ageing.age_bias_chart, ageing.reader_differences_chart, ageing.reader_table_chart]


def pair_of(a, b):
    return compare_readers(pd.DataFrame({"a": a, "b": b}), ["a", "b"]).pairs["a", "b"]


def test_the_decimal_age_chart_marks_the_fish_on_its_line():
    *_, line, fish = ageing.decimal_age_chart(3, 9).layers
    assert list(line.y) == pytest.approx(3 + np.arange(-5, 7) / 12)
    assert (fish.x, fish.y) == ([9], [3.25])


def test_the_charts_of_a_pair_put_the_first_reader_along_x():
    pair = pair_of([1, 1, 1, 2], [1, 2, 3, 1])
    means = ageing.age_bias_chart(pair).layers[-1]
    assert (list(means.x), list(means.y)) == ([1, 2], [2, 1])
    assert ageing.reader_table_chart(pair).layers[0].values[:, 0].tolist() == [1, 1, 1]
    bars = {bar.label: list(bar.height) for bar in ageing.reader_differences_chart(pair).layers}
    assert bars == {"Lower": [25], "Same": [25], "Higher": [25, 25]}


@pytest.mark.parametrize("draw", PAIR_CHARTS)
def test_a_single_fish_is_in_view(draw):
    scene = compose(draw(pair_of([2], [2])))
    x = np.concatenate([path.x for path in scene.paths])
    assert scene.x.low < np.nanmin(x) <= np.nanmax(x) < scene.x.high


def test_simulated_readings_are_labelled_in_every_chart():
    (pair,) = compare_readers(example_readings(), ["reader1", "reader2"]).pairs.values()
    assert render([draw(pair) for draw in PAIR_CHARTS], "svg").count(b"(simulated)") == 3
