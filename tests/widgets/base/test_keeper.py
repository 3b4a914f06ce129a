import json

import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.widgets.base.keeper import Keeper

FISH = "species,age,fl,tl\n" + "".join(
    f"{name},{age},{size * (1 - 0.7**age):.1f},{1.1 * size * (1 - 0.7**age):.1f}\n"
    for name, size in (("Secret snapper", 50), ("Grouper", 90))
    for age in range(1, 12)
)


class Page:
    def __init__(self):
        self.picker = w.StockPicker(lh.stocks["auricilla"])
        self.stock = w.StockEditor(self.picker)
        self.public = w.PublicData(lh.example_ages(lh.stocks["auricilla"], 50))
        self.ages = w.AgesUpload(self.public)
        self.n = w.Control(lambda ages: w.Number("n", "Fish", len(ages)), ages=self.ages)
        self.flag = w.Control(w.Toggle("on", "Flag", False))
        self.keeper = Keeper(vars(self).values())

    def reloaded(self):
        kept, again = json.loads(json.dumps(self.keeper.describe())), Page()
        files = {key: self.keeper._nodes[key]._file for key in kept["files"]}
        assert again.keeper.restore(kept["link"], kept["private"], files) == []
        assert again.keeper.describe() == kept
        return again


def test_a_link_brings_back_entries_that_were_made_over_other_entries():
    page = Page()
    page.picker.set(**{page.picker.described[0]["name"]: lh.stocks["coruscans"]})
    page.stock.set(k=0.2)
    page.flag.value = True
    link = page.keeper.describe()["link"]
    assert (link["stock.k"], link["control2.on"], len(link)) == ("0.2", "true", 3)
    assert page.reloaded().stock.value == page.stock.value != lh.stocks["coruscans"]


def test_a_link_drops_an_entry_that_new_defaults_have_displaced():
    page = Page()
    page.stock.set(k=0.2)
    page.picker.set(**{page.picker.described[0]["name"]: lh.stocks["coruscans"]})
    assert "stock.k" not in page.keeper.describe()["link"]


def test_what_follows_from_an_upload_stays_out_of_the_link_and_comes_back_as_it_was_read():
    page = Page()
    page.ages.load("mine.csv", FISH.encode())
    page.ages.set(length="tl", where={"species": "Secret snapper"})
    page.n.value = 5
    page.ages.load("notes.csv", b"nothing,here\n1,2\n")  # refused, so the first stays in use
    assert (page.keeper.describe()["link"], len(page.ages.value)) == ({}, 11)
    again = page.reloaded()
    assert (again.ages.value.equals(page.ages.value), again.n.value) == (True, 5)


def test_a_file_that_was_switched_off_stays_off():
    page = Page()
    page.ages.load("mine.csv", FISH.encode())
    page.ages.set(length="tl", own=False)
    page.ages.set(own=False)
    assert len(page.reloaded().ages.value) == 50


@pytest.mark.parametrize(
    "text", ["-1", "abc", "NaN", "1e999", "true", '["a"]', '{"a": 1}', "null", "[" * 999, "9" * 900]
)
def test_a_number_in_a_link_is_checked_as_a_typed_one_is(text):
    page = Page()
    assert page.keeper.restore({"stock.k": text}, {}, {}) == []
    json.dumps(page.stock.edits, allow_nan=False)
    with pytest.raises(lh.InputError):
        _ = page.stock.value


def test_what_has_no_place_is_named_and_changes_nothing():
    link = {
        "stock.__class__": "1",
        "gone.k": "1",
        "publicdata.name": '["x"]',
        "agesupload.own": "true",
        "stock.k": "1" * 2000,
    }
    page = Page()
    assert sorted(page.keeper.restore(link, {}, {})) == sorted(link)
    assert page.keeper.describe()["link"] == {}
