import numpy as np
import pandas as pd

from lhwidgets.widgets import CatchCurveExplorer, KeyBuilder

COUNTS = pd.Series([20, 80, 41, 19, 11, 4, 2], range(1, 8))


def test_a_key_waits_for_a_choice_then_feeds_a_catch_curve():
    ages = np.repeat(COUNTS.index, COUNTS)
    fish = pd.DataFrame({"age": [*ages, np.nan], "length": [*(10 + 4 * ages), 45]})
    fish.attrs = {"unit": "cm", "simulated": True}
    key = KeyBuilder(fish)
    curve = CatchCurveExplorer(key)
    key.refresh()
    assert (key.state, "44–46 cm" in key.message) == ("error", True)
    key.empty_bins.set(empty_bins="borrow")
    for panel in (key, curve):
        panel.refresh()
        assert panel.state == "ready"
        assert all(each.simulated for each in [*panel.view.charts, *panel.view.tables])
        assert all(
            make() for name, (_, make) in panel.view.files().items() if name[-3:] in "csv png"
        )
    assert key.view.tables[-1].data["age"].iloc[-1] == 7
    assert curve.value.counts[7] == 3


def test_a_key_of_raised_counts_is_shown_without_assigned_ages():
    fish = pd.DataFrame({"age": COUNTS.index, "length": 10 + 4 * COUNTS.index})
    (panel := KeyBuilder(fish, fish[["length"]].assign(count=2.3))).refresh()
    assert panel.state == "ready"
    assert [table.title for table in panel.view.tables][-1] == "Key"
