import queue
from dataclasses import replace

import ipywidgets
import pandas as pd
import pytest
from traitlets import TraitError

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.examples import EXAMPLES, example
from tests.widgets.base.test_wiring import Doubler, Heavy, number

STOCK = lh.stocks["auricilla"]


def changes(widget):
    seen = []
    widget.observe(lambda change: seen.append((change.old, change.new)), "value")
    return seen


def test_a_control_tells_its_observers_of_each_change_however_it_is_made():
    seen = changes(x := number(1))
    x.value = 2
    x.set(x=3)
    x.set_state({"edits": {"x": 4}})  # as the page does
    x.value = 4
    x.set_state({"edits": {"x": "four"}})
    x.set_state({"edits": {}})
    assert seen == [(1, 2), (2, 3), (3, 4), (4, 1)]


def test_a_wrong_value_is_refused_and_changes_nothing():
    x, stock, upload = number(1), w.StockEditor(STOCK), w.AgesUpload(optional=True)
    stock.set(k=0.3)
    for widget, wrong, cause in (
        (x, "two", "number"),
        (stock, 3, "Stock"),
        (upload, 3, "DataFrame"),
    ):
        with pytest.raises(lh.InputError, match=cause):
            widget.value = wrong
    assert (x.value, stock.value.k, upload.value) == (1, 0.3, None)


def test_link_works_both_ways_and_dlink_one():
    x, slider, label = number(1), ipywidgets.FloatSlider(5), ipywidgets.Label()
    ipywidgets.link((slider, "value"), (x, "value"))
    ipywidgets.dlink((w.Derived(str, x), "value"), (label, "value"))
    assert (x.value, label.value) == (5, "5")
    x.value = 2.5
    assert (slider.value, label.value) == (2.5, "2.5")
    slider.value = 7
    assert (x.described[0]["value"], x.edits, label.value) == (1, {"x": 7}, "7")


def test_two_linked_editors_stay_equal():
    one, other = w.StockEditor(STOCK), w.StockEditor(lh.stocks["coruscans"])
    ipywidgets.link((one, "value"), (other, "value"))
    one.set(k=0.3)
    other.set(m=0.4)
    assert one.value == other.value == replace(STOCK, k=0.3, m=0.4)


def test_interact_takes_our_widgets():
    calls, x, stock = [], number(1), w.StockEditor(STOCK)
    ipywidgets.interact(lambda x, stock: calls.append((x, stock.k)), x=x, stock=stock)
    x.value = 2
    stock.set(k=0.3)
    assert calls[-2:] == [(2, STOCK.k), (2, 0.3)]


def test_an_assigned_value_is_shown_and_can_be_edited_until_its_source_changes():
    editor = w.StockEditor(picker := w.StockPicker(STOCK))
    editor.set(k=0.3)
    editor.value = mine = replace(STOCK, linf=50, name="Mine")
    assert (editor.value, editor.edits, editor.described[0]["value"]) == (mine, {}, 50)
    editor.value = {"m": 0.4}
    assert editor.value == replace(mine, m=0.4)
    picker.value = lh.stocks["coruscans"]
    assert editor.value == lh.stocks["coruscans"]


def test_a_value_that_no_field_can_show_stands_until_one_changes_and_the_form_says_so():
    scenario = w.Scenario(STOCK)
    scenario.value = mine = lh.simulate(STOCK, lh.Fishery(0.5, 12), recruits=500)
    scenario.refresh()
    assert scenario.value is mine
    assert "not these settings" in scenario.described[0]["note"]
    scenario.set(fishing="high")
    assert scenario.value.fishery.f == 2 * STOCK.m
    assert scenario.described[0]["note"] == ""


def test_an_upload_takes_a_table_or_a_path_over_its_file(tmp_path):
    seen = changes(upload := w.AgesUpload(optional=True))
    upload.load("mine.csv", b"age,length\n1,10\n2,20\n")
    upload.value = table = pd.DataFrame({"age": [3], "length": [30]})
    assert upload.value is table
    (path := tmp_path / "other.csv").write_text("age,length\n4,40\n")
    upload.value = path
    upload.set(own=True)
    assert [list(new["age"]) for _, new in seen] == [[1, 2], [3], [4], [1, 2]]


INPUTS = [name for name in EXAMPLES if not issubclass(getattr(w, name), w.Panel)]


@pytest.mark.parametrize("name", [name for name in INPUTS if name != "Opakapaka"])
def test_every_input_takes_back_the_value_that_it_gives(name):
    widget = example(name)
    given = lh.example_ages(STOCK) if name.endswith("Upload") else widget.value
    widget.value = given
    assert widget.value is given or widget.value == given or name == "StockFiles"
    assert isinstance(widget, ipywidgets.ValueWidget)
    if name == "StockFiles":
        assert widget.value.ages is given.ages


def test_a_panel_tells_its_observers_when_a_result_arrives_and_keeps_nobody_waiting():
    panel, arrivals = Doubler(x := number(1)), queue.Queue()
    panel.observe(lambda change: arrivals.put(change.new), "value")
    assert panel.runs == []
    panel.gate.clear()
    x.value = 2
    assert panel.started.wait(10)
    x.value = 3
    panel.gate.set()
    assert arrivals.get(timeout=10) == panel.value == 6
    assert arrivals.empty()


def test_observing_or_printing_computes_nothing_that_has_to_be_asked_for():
    heavy, arrivals = Heavy(x := number(1)), queue.Queue()
    unwatched = Doubler(x)
    heavy.observe(lambda change: arrivals.put(change.new), "value")
    x.value = 2
    assert "value" not in repr(heavy)[:20] + repr(unwatched)[:20]
    heavy.refresh()
    assert (heavy.runs, unwatched.runs, heavy.state) == ([], [], "waiting")
    heavy.run()
    assert arrivals.get(timeout=10) == 4


def test_a_panel_refuses_a_value_and_shows_the_failure_of_an_observer():
    panel, states = Doubler(x := number(1)), queue.Queue()
    with pytest.raises(TraitError, match="Change its inputs"):
        panel.value = 3
    panel._readout.observe(lambda change: states.put(change.new), "message")
    panel.observe(lambda _: 1 / 0, "value")
    x.value = 2
    assert "An observer of this panel failed" in states.get(timeout=10)


def test_a_message_names_the_control_in_a_panel_and_the_argument_in_code():
    fish = pd.DataFrame({"age": [1, 2, 3, None], "length": [10.0, 12, 14, 30]})
    (panel := w.KeyBuilder(fish, bin_width=2)).refresh()
    assert "(choose “Leave out” under “Bins with no aged fish”)" in panel.message
    with pytest.raises(lh.InputError, match="empty_bins='leave_out'"):
        panel.value  # noqa: B018
    (editor := w.FisheryEditor(lh.Fishery(0.1, 20), STOCK)).set(dome_sd=2)
    editor.refresh()
    assert editor.error.startswith("“Dome: spread of fall (cm)” has no effect without “Dome: back")
