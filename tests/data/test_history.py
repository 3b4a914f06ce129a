"""Histories as people keep them. The files are simulated, and follow the layouts of public ones."""

from pathlib import Path

import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.data.tables.history import catch_in_numbers, check_history
from tests.data.writers import xlsx
from tests.support import codes, outside

FILES = Path(__file__).with_name("histories")


def read(name, **options):
    return lh.read_history(FILES / f"{name}.csv", **options)


def text(headings, *rows):
    return "\n".join([f"year,{headings}", *(f"{2001 + n},{row}" for n, row in enumerate(rows))])


def sums(table):
    return table.drop(columns=["year", "fleet"], errors="ignore").sum().to_dict()


@pytest.mark.parametrize(
    ("name", "rows", "fleets", "totals"),
    [
        ("catch_column_a_fleet", 72, 3, {"catch": 1066.4}),
        ("index_fleet_number_and_label", 20, 2, {"index": 201.88, "cv": 4.93}),
        ("cpue_column_a_fleet_blank_years", 24, 2, {"index": 2531.635}),
        ("catch_equilibrium_row", 40, 2, {"catch": 1120.78, "catch_cv": 12}),
        (
            "catch_and_cpue_two_cvs",
            22,
            0,
            {"catch": 28666.6, "index": 249.913, "cv": 3.71, "catch_cv": 1.1},
        ),
        ("landings_that_look_like_a_year", 25, 0, {"catch": 70674}),
        ("survey_biomass_with_se", 6, 0, {"index": 11731700, "cv": 1.56}),
        ("catch_cpue_between_blocks", 19, 0, {"catch": 5977.4, "index": 20.85, "cv": 1.081}),
        ("series_in_rows_with_lengths", 14, 0, {"catch": 981.3, "index": 8.966}),
    ],
)
def test_each_layout_gives_its_values(name, rows, fleets, totals):
    table = read(name)
    assert (len(table), len(set(table.get("fleet", [])))) == (rows, fleets)
    assert sums(table) == pytest.approx(totals, abs=5e-4)
    pd.testing.assert_frame_equal(lh.read_history(table.to_csv(index=False)), table)


def test_the_receipt_tells_what_was_assumed_or_set_aside():
    assert "series_assumed" in codes(read("catch_column_a_fleet"))
    nameless = lh.read_history((FILES / "catch_column_a_fleet.csv").read_bytes())
    assert "series_assumed" in codes(nameless, "warning")
    assert "zero_cv" in codes(read("catch_cpue_between_blocks"), "warning")
    assert read("series_in_rows_with_lengths").attrs["catch_unit"] == "1000 lbs"
    steady = read("catch_equilibrium_row")
    assert (steady.attrs["steady_catch"], steady["year"].min()) == (14.5, 2002)
    fates = lh.receipt(steady).set_index("part")["fate"]
    assert (fates["Years"], "steady catch" in fates["Rows 2, 23"]) == ("20 read", True)


def test_series_with_gaps_and_no_name_are_never_taken_for_catches():
    content = (FILES / "cpue_column_a_fleet_blank_years.csv").read_bytes()
    with pytest.raises(lh.InputError, match="`index`"):
        lh.read_history(content)
    assert set(lh.read_history(content, index="all")["fleet"]) == {"NORTH_LL1", "NORTH_LL2"}


def test_stocks_are_not_fleets():
    with pytest.raises(lh.InputError, match=r"'snap_east', 'emp_lagoon', 'grp_bank'.*`where`"):
        read("stocks_stacked_ct_bt")
    table = read("stocks_stacked_ct_bt", where={"Stock": "emp_lagoon"})
    assert (len(table), sums(table)) == (18, pytest.approx({"catch": 12893, "index": 10.302}))


def test_the_lengths_among_series_in_rows_are_read_by_their_edges():
    lengths = lh.read_lengths(FILES / "series_in_rows_with_lengths.csv")
    assert lengths.groupby("year")["count"].sum().to_dict() == {2016: 300, 2017: 300, 2018: 300}
    assert (lengths["length"].min(), lengths.attrs["bin_width"]) == (21.5, 3)


@pytest.mark.parametrize(
    ("content", "options", "totals"),
    [
        (text("trawl,line,total", "1,2,3", "2,4,6"), {}, {"catch": 9}),
        (text("landings,discards,value", "10,1,500", "20,4,900"), {}, {"catch": 35}),
        (text("biomass,cv", "2.5E+06,2E-01"), {}, {"index": 2.5e6, "cv": 0.2}),
        (text("biomass", '"2,500,000"', '"900,000"'), {}, {"index": 3.4e6}),
        (text("net,line", "2 500,1e3"), {}, {"catch": 3500}),
        (text("catch (kg/trip)", "10", "20"), {}, {"index": 30}),
        (text("effort (days),CV (%)", "100,20", "150,25"), {}, {"effort": 250, "cv": 0.45}),
        (text("cpue a,cv,cpue b,cv", "9,.1,3,.2"), {}, {"index": 12, "cv": 0.3}),
        (text("catch,cv,cpue", "9,.1,3"), {}, {"catch": 9, "index": 3, "catch_cv": 0.1}),
        (text("catch,cv,cpue", "9,.1,3"), {"catch_cv": ""}, {"catch": 9, "index": 3}),
        (text("index,se", "10,.3", "8,.2"), {"se": "se"}, {"index": 18, "cv": 0.055}),
        (text("index,se", "10,.3", "8,.2"), {"cv": "se"}, {"index": 18, "cv": 0.5}),
        (text("index,se_log", "10,.3", "8,.2"), {}, {"index": 18, "cv": 0.5}),
        (text("a,b,c", "1,2,4"), {"catch": ["a", "b"], "index": "c"}, {"catch": 3, "index": 4}),
        ("year,month,catch\n2001,1,5\n2001,2,6\n2002,1,7", {}, {"catch": 18}),
        ("season,catch\n2001/02,5\n2002/03,6\nTotal,11", {}, {"catch": 11}),
        ("año;captura;cpue\n1890;5,5;1,234\n1891;6;2,345", {}, {"catch": 11.5, "index": 3.579}),
        ("gear,2001,2002,2003\nline,1,2,3\nnet,4,,", {"catch": "all"}, {"catch": 10}),
    ],
)
def test_headings_and_choices_say_what_each_column_holds(content, options, totals):
    assert sums(lh.read_history(content, **options)) == pytest.approx(totals)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text("trawl,line,total", "1,2,9", "2,4,9"), "`catch`"),
        (text("catch (t),catch (lb)", "1,2200"), "`catch`"),
        (text("net catch (t),line catch (kg)", "1,2200"), "`catch_unit`"),
        (text("catch_ne,catch_se", "10,2", "20,4"), "`se`"),
        (text("index,se", "10,.3", "8,.2"), "`se`.*`cv`"),
        (text("index,cv", "10,30", "8,20"), "too large for a CV"),
        (text("cpue a,cpue b,cv", "10,3,.2"), "'cpue a' or of 'cpue b'"),
        (text("catch", "10", "-99"), "row 3"),
        (text("catch", "10", "lots", "4"), "Row 3"),
        (text("catch", "", ""), "no column"),
        (text("length,count", "30,4", "32,6"), "list fish"),
        ("year,catch\n2001,5\n,6\n2003,7", "no year in row 3"),
        ("yy,catch\n98,5\n99,6\n00,7", "century"),
        ("year,port,catch\n2001,A,5\n2001,B,6", "`where`.*`fleet`"),
        ("year,month,cpue\n2001,1,5\n2001,2,6", "rows 2, 3"),
        ("year,month,catch\n2001,1,5\n2001,2,6\n2001,2,6", "more than once"),
        ("species,2001,2002,2003\ncod,1,2,3\nling,4,5,6", "one stock"),
    ],
)
def test_a_file_that_is_wrong_or_has_two_readings_is_refused(content, message):
    with pytest.raises(lh.InputError, match=message):
        lh.read_history(content)


@pytest.mark.parametrize(
    ("headings", "counted"),
    [("catch (thousands of fish)", True), ("catch_n", True), ("fish trap catch", False)],
)
def test_a_catch_is_in_numbers_if_its_heading_says_so(headings, counted):
    assert catch_in_numbers(lh.read_history(text(headings, "5"))) is counted


def test_sources_are_joined_with_their_receipts():
    book = xlsx({"Catch": [["year", "net"], [2001, 5]], "CPUE": [["year", "net"], [2001, 2]]})
    catch = lh.read_history(book, sheet="Catch", catch_unit="t")
    table = lh.read_history([catch, book], sheet="CPUE")
    assert table.to_dict("records") == [{"year": 2001, "catch": 5, "index": 2}]
    assert (table.attrs["catch_unit"], len(table.attrs["fates"])) == ("t", 4)
    with pytest.raises(lh.InputError, match="file 1, in file 2"):
        lh.read_history([catch, catch])
    with pytest.raises(lh.InputError, match="one file at a time"):
        lh.read_history([catch, book], index="all")


@pytest.mark.parametrize("stock", ["black_or", "lingcod_s", "petrale"])
def test_the_histories_of_real_stocks_are_read_as_they_stand(stock):
    paths = [outside(f"stocks/{stock}/{name}.csv") for name in ("catch", "index")]
    table = lh.read_history(paths)
    expected = check_history(pd.concat(map(pd.read_csv, paths)))
    pd.testing.assert_frame_equal(check_history(table), expected)
    assert not table.diagnostics
