import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.data.readers.templates import template
from tests.data.writers import xlsx


@pytest.mark.parametrize(
    "kind", [w.AgesUpload, w.ReadingsUpload, w.LengthsUpload, w.TagsUpload, w.HistoryUpload]
)
def test_each_template_is_read_with_no_row_lost(kind):
    upload = kind()
    upload.load("template.csv", template(kind.kind))
    assert (upload.error, upload.value.attrs["flags"]) == ("", [])


def test_a_sheet_and_a_column_are_asked_for_in_turn():
    upload, fish = w.AgesUpload(), [["age", "FL", "TL"], [3, 30, 33]]
    upload.load("fish.xlsx", xlsx({"North": fish, "South": [*fish, [4, 35, 38]]}))
    assert "More than one sheet" in upload.error
    upload.set(sheet="South")
    assert "'FL' and 'TL'" in upload.error
    upload.set(length="TL")
    assert (upload.error, upload.value["length"].tolist()) == ("", [33, 38])


@pytest.mark.parametrize("own", [True, False])
@pytest.mark.parametrize("bad", [b"", b"weight\n3\n"])
def test_a_failed_upload_leaves_the_earlier_data_in_place(own, bad):
    upload = w.AgesUpload(lh.read_ages("age,length\n1,10\n"))
    upload.load("good.csv", b"age,length\n2,20\n")
    upload.set(own=own, unit="cm") if own else upload.set(own=False)
    before, revision = upload.value, upload.revision
    upload.load("bad.csv", bad)
    assert "bad.csv was not used" in upload.error
    assert (upload.value is before, upload.revision) == (True, revision)
    assert before["length"][0] == (20 if own else 10)


def test_a_file_with_no_headings_is_taken():
    upload = w.LengthsUpload()
    upload.load("bins.csv", b"2.5,0\n7.5,3\n12.5,9\n17.5,1\n")
    assert (upload.error, upload.value["count"].sum()) == ("", 13)


def test_a_history_is_asked_what_its_columns_hold():
    upload, content = w.HistoryUpload(optional=True), b"year,north,south\n2001,4,\n2002,5,2\n"
    assert upload.value is None
    upload.load("series.csv", content)
    assert "Column of catches" in upload.error
    upload.set(catch="(every other column)", catch_unit="fish")
    assert (upload.error, upload.value["catch"].sum()) == ("", 11)
    assert upload.value.attrs["catch_unit"] == "fish"
    upload.load("cpue.csv", content)
    assert upload.value["index"].sum() == 11
    assert "index from 2001 to 2002, for 2 fleets" in upload._drop.status
    assert upload._drop.preview["roles"] == ["years", "", ""]
    assert "unit" not in [field.name for field in upload._own_fields()]


def test_the_fleets_of_a_length_sample_can_be_set_aside():
    upload = w.LengthsUpload()
    upload.load("fish.csv", b"gear,length\nnet,30\nline,41\n")
    assert upload.value["fleet"].tolist() == ["net", "line"]
    upload.set(fleet="(none)")
    assert "fleet" not in upload.value
