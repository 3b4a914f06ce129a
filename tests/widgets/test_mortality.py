import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.widgets import CatchCurveExplorer, NaturalMortality

AGES = np.arange(1, 21)


def fit_of(lengths, model="von_bertalanffy"):
    table = pd.DataFrame({"age": AGES, "length": lengths + 0.01 * (-1) ** AGES})
    table.attrs = {"unit": "mm", "simulated": True}
    return lh.fit_growth(table, model=model)


def test_numbers_start_the_form_and_further_inputs_add_estimators():
    panel = NaturalMortality(max_age=32, k=0.33, linf=72.02)
    panel.refresh()
    assert (panel.state, len(panel.value.params)) == ("ready", 11)
    assert "not stated" in panel.view.warnings[0]
    panel.editor.set(unit="cm", temperature=25, length=50)
    panel.refresh()
    assert panel.view.reading.startswith("15 estimators put M between 0.0182 and 0.643")
    assert not panel.view.charts[0].simulated


def test_a_fit_gives_the_defaults_and_a_number_takes_their_place():
    fit = fit_of(700 * (1 - np.exp(-0.3 * AGES)))
    assert NaturalMortality(fit).value.inputs["max_age"] == 20
    panel = NaturalMortality(fit, max_age=32)
    panel.refresh()
    expected = {"max_age": 32, "k": fit.params["k"], "linf": fit.params["linf"], "unit": "mm"}
    assert panel.value.inputs == {**expected, "temperature": None, "length": None}
    assert panel.view.charts[0].simulated
    assert panel.view.tables[0].simulated


@pytest.mark.parametrize(
    ("lengths", "model", "reason"),
    [
        (10.0 * AGES**1.2, "von_bertalanffy", "gives no K"),
        (700 * np.exp(-np.exp(-0.3 * (AGES - 3))), "gompertz", "need a von Bertalanffy curve"),
    ],
)
def test_a_fit_without_k_leaves_only_longevity_and_says_why(lengths, model, reason):
    panel = NaturalMortality(fit := fit_of(lengths, model))
    panel.refresh()
    assert set(panel.value.table.dropna()["basis"]) == {"longevity"}
    shown = panel.present(panel.value, fit).warnings
    (found,) = (each for each in shown if each.code == "no_growth_curve")
    assert reason in found.text


def test_an_empty_form_asks_for_input():
    panel = NaturalMortality()
    panel.refresh()
    assert (panel.state, "at least the maximum age or K" in panel.message) == ("error", True)


def test_a_click_moves_the_nearer_end_and_can_mend_a_bad_range():
    panel = CatchCurveExplorer(pd.Series([20, 80, 41, 19, 11, 4, 2], range(1, 8)))
    panel.refresh()
    for x, expected in ((3.2, (3, 7)), (5.8, (3, 6)), (0.4, (1, 6))):
        panel.on_chart_click(0, x, 0)
        assert (panel.value.first_age, panel.value.last_age) == expected
    panel.editor.set(first_age=6)
    panel.refresh()
    assert panel.state == "error"
    panel.on_chart_click(0, 2, 0)
    assert panel.value.first_age == 2
