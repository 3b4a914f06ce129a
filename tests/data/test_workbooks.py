import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

import lhwidgets as lh
from lhwidgets.core.table_info import about
from lhwidgets.data.files import workbook
from tests.data.writers import WORKBOOKS, ods, xlsx
from tests.support import codes

AGES = [["Survey"], [], ["age", "FL (m)"], [1, 0.388], [9, 1.105], [3, ""]]
TAGS = [
    ["release date", "recapture date", "L1", "L2"],
    [date(2019, 4, 3), date(2019, 5, 3), 30, 31],
]
each_kind = pytest.mark.parametrize("write", WORKBOOKS.values(), ids=WORKBOOKS)


@each_kind
def test_each_reader_finds_its_own_sheet_and_numbers_rows_as_the_sheet_does(write):
    book = write({"Read me": [["Collected in 2019"]], "Empty": [], "Fish": AGES, "Tags": TAGS})
    ages = lh.read_ages(book)
    assert ages.to_dict("list") == {"age": [1, 9], "length": [0.388, 1.105]}
    assert list(about(ages).left_out.values()) == ["1", "6"]
    assert "sheet_chosen" in codes(ages)
    assert lh.read_tags(book)["years_at_liberty"].tolist() == [30 / 365]


@each_kind
def test_two_fitting_sheets_are_named_even_if_one_has_a_fault(write):
    book = write({"2018": AGES, "2019": [*AGES, ["old", 1]]})
    with pytest.raises(lh.InputError, match=r"More than one sheet.*'2018' and '2019'"):
        lh.read_ages(book)
    assert len(lh.read_ages(book, sheet="2018")) == 2
    with pytest.raises(lh.InputError, match="Sheet '2019': Row 7 of 'age' holds 'old'"):
        lh.read_ages(book, sheet="2019")
    with pytest.raises(lh.InputError, match=r"no sheet 'Fish'.*'2018', '2019'"):
        lh.read_ages(book, sheet="Fish")


@each_kind
def test_a_workbook_that_is_cut_short_is_refused(write):
    with pytest.raises(lh.InputError, match="cannot be read as a workbook"):
        lh.read_ages(write({"Fish": AGES})[:700])


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 2**20)
    file = io.BytesIO(xlsx({"Fish": AGES}))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**21)
    with pytest.raises(lh.InputError, match="unpacks to more than"):
        lh.read_ages(file.getvalue())


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "age")
        sheet.write("XFD900000", 1)
    with pytest.raises(lh.InputError, match="900,000 rows and 16,384 columns"):
        lh.read_ages(file.getvalue())


@pytest.mark.parametrize(
    "content", [b"age,length\n" + b"1,2\n" * 1_000_200, ods({"Fish": AGES}, 10**9)], ids=len
)
def test_too_many_rows_are_refused(content):
    with pytest.raises(lh.InputError, match="more rows than the limit of 1,000,000"):
        lh.read_ages(content)
