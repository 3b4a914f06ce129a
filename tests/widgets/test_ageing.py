import pandas as pd
import pytest

from lhwidgets.ageing.readings import example_readings
from lhwidgets.core.errors import InputError
from lhwidgets.widgets.ageing.panels import DecimalAgeExplorer, DecimalAges, ReaderComparison
from lhwidgets.widgets.base.editor import Control
from lhwidgets.widgets.base.fields import Toggle
from lhwidgets.widgets.base.node import Derived

FISH = pd.DataFrame({"age": [2, 3], "length": 30, "month": [9, 3], "day": ["1/2/2020", "3/4/2020"]})


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_explorer_reads_both_ages_and_shows_a_negative_one_as_a_warning():
    panel = DecimalAgeExplorer(0, 3, days=73)
    panel.refresh()
    assert (panel.state, panel.value) == ("ready", -0.25)
    assert "caught in March is −0.25 years" in panel.view.reading
    assert "0.200 years" in panel.view.reading
    (found,) = panel.present(panel.value, 0, 3, 6, 73).warnings
    assert (found.code, list(panel.view.warnings)) == ("negative_ages", [found.text])


def test_the_explorer_refuses_part_of_a_ring():
    panel = DecimalAgeExplorer(2.5)
    panel.refresh()
    assert (panel.state, "whole number" in panel.message) == ("error", True)


def test_ages_pass_through_until_both_choices_are_made():
    editor = DecimalAges(FISH)
    assert editor.value is FISH
    editor.set(column="month")
    assert editor.value is FISH
    assert "until you choose" in editor.described[1]["note"]
    editor.set(spawning_month=6)
    assert list(editor.value["age"]) == [2.25, 2.75]
    assert "spawning in June" in editor.described[1]["note"]
    editor.set(column="day")
    with pytest.raises(InputError, match="1 February 2020 or 2 January 2020"):
        _ = editor.value
    assert editor.described[1]["note"] == ""
    editor.set(date_order="dmy")
    assert editor.value["age"][0] == pytest.approx(2 - 4 / 12)


def test_the_choices_lapse_for_a_table_with_other_columns():
    other, swap = FISH.drop(columns="month"), Control(Toggle("swap", "Swap", False))
    editor = DecimalAges(Derived(lambda swap: other if swap else FISH, swap))
    editor.set(column="month", spawning_month=6)
    swap.set(swap=True)
    assert editor.value is other


def test_readers_are_chosen_among_the_numeric_columns():
    panel = ReaderComparison(example_readings(readers=3).assign(sex="F"))
    panel.refresh()
    assert panel.columns.described[0]["options"] == ["reader1", "reader2", "reader3"]
    assert (panel.state, len(panel.view.charts)) == ("ready", 4)
    assert "200 simulated fish" in panel.view.reading
    assert all(b"simulated" in table.to_csv() for table in panel.view.tables)
    assert panel.view.tables[-1].data["fish"].sum() == 3 * 200

    panel.columns.set(columns=["reader2", "reader3"])
    assert list(panel.value.pairs) == [("reader2", "reader3")]
    panel.columns.set(columns=["reader2"])
    panel.refresh()
    assert (panel.state, "at least two" in panel.message) == ("error", True)
