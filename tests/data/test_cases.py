"""Small simulated files, made as fisheries people keep them."""

from pathlib import Path

import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.cli import main
from lhwidgets.core.table_info import about
from tests.support import codes, outside

CASES = Path(__file__).with_name("cases")


def read(name, **options):
    kinds = {"len": lh.read_lengths, "yea": lh.read_lengths, "tag": lh.read_tags}
    (path,) = CASES.glob(f"{name}.*")
    return kinds.get(name[:3], lh.read_ages)(path, **options)


def fish(table):
    return table["count"].sum() if "count" in table else len(table)


def spr(table):
    return lh.fit_lbspr(table, linf=100, mk=1.5, l50=60, l95=68).params["spr"]


@pytest.mark.parametrize(
    ("name", "count", "first", "unit"),
    [
        ("lengths_long_no_of_fish", 1592, 42, "cm"),
        ("lengths_seasons", 3256, 42, "cm"),
        ("lengths_survey_year", 300, 74.8, "cm"),
        ("lengths_lower_upper", 760, 42.5, "cm"),
        ("lengths_serial_number", 150, 75.9, "cm"),
        ("lengths_unit_column", 150, 75.9, "cm"),
        ("lengths_mon_yy", 741, 10, ""),
        ("lengths_months", 741, 10, ""),
        ("lengths_by_sex", 494, 10, ""),
        ("year_over_sex", 988, 10, "cm"),
        ("lengths_years_in_rows", 1235, 10, ""),
        ("lengths_open_classes", 247, 9, "cm"),
        ("lengths_class_with_unit", 247, 11, "cm"),
        ("lengths_indonesian", 247, 11, "cm"),
        ("ages_no_of_fish", 1500, 14, "cm"),
        ("ages_summary_std_dev", 40, 28.6, ""),
        ("ages_days_post_hatch", 40, 28.6, "mm"),
        ("ages_indonesian", 60, 18.7, "cm"),
        ("ages_roman", 60, 18.7, "cm"),
        ("ages_length_classes", 60, 19, "cm"),
        ("ages_units_row_dash", 8, 152.5, "mm"),
        ("two_header_rows_merged", 60, 18.7, "cm"),
        ("merged_sex", 60, 18.7, "cm"),
        ("merged_age", 30, 16.1, "cm"),
        ("tags_spanish_months", 2, 31, "cm"),
        ("tags_row_per_capture", 2, 31, "cm"),
    ],
)
def test_a_file_is_read_rightly_with_no_alarm(name, count, first, unit):
    table = read(name)
    length = table["release_length" if name.startswith("tags") else "length"].iloc[0]
    assert (fish(table), length, table.attrs["unit"]) == (count, first, unit)
    assert table.attrs["flags"] == []
    assert lh.receipt(table)["fate"][0] == f"{count:,} read"


@pytest.mark.parametrize(
    ("name", "count", "code", "severity"),
    [
        ("ages_sex_1_2", 200, "unknown_sex_codes", "warning"),
        ("ages_two_species", 80, "several_species", "serious"),
        ("lengths_two_species", 80, "several_species", "serious"),
        ("tags_cm_then_mm", 60, "tag_units_differ", "serious"),
        ("lengths_cm_then_mm", 60, "two_units", "serious"),
        ("ages_length_type", 60, "mixed_measures", "serious"),
        ("ages_0plus_and_plus_group", 60, "marked_plus_group", "warning"),
        ("ages_div0", 7, "fish_left_out", "warning"),
        ("tags_minus_999_days", 2, "missing_time_codes", "warning"),
    ],
)
def test_a_fault_is_a_diagnostic_a_python_warning_and_a_flag(name, count, code, severity):
    with pytest.warns(lh.DataWarning) as raised:
        table = read(name)
    assert fish(table) == count
    assert code in codes(table, severity)
    assert {str(each.message) for each in raised} == set(table.attrs["flags"])
    assert set(table.attrs["notes"]) == set(map(str, table.diagnostics))


@pytest.mark.parametrize(
    ("reader", "text", "code", "remedy"),
    [
        (
            lh.read_ages,
            "age,tl,sex\n1,20,1\n2,30,2",
            "unknown_sex_codes",
            {"sexes": {1: "M", 2: "F"}},
        ),
        (
            lh.read_ages,
            "age,tl\n" + "40,9\n60,11\n" * 3,
            "ages_may_not_be_years",
            {"age_unit": "years"},
        ),
        (
            lh.read_ages,
            "age,tl,species\n1,20,A\n2,30,B",
            "several_species",
            {"where": {"species": "A"}},
        ),
        (
            lh.read_fish,
            "tl,date\n30,1/2/2020\n33,3/2/2020",
            "dates_kept_as_text",
            {"date_order": "dmy"},
        ),
        (
            lh.read_fish,
            "tl,odd weight\n30,400\n33,500",
            "possible_column",
            {"weight": "odd weight"},
        ),
        (
            lh.read_lengths,
            "length,total\n10,3\n10,1\n31,8\n17,1",
            "possible_counts",
            {"count": "total"},
        ),
        (lh.read_lengths, "length,k\n10,3\n12,9\n14,8\n16,1", "counts_by_contents", {"count": ""}),
        (lh.read_tags, "l1,l2,dt\n30,35,1.5", "time_unit_assumed", {"time_unit": "years"}),
        (lh.read_tags, "l1,l2,years,days\n30,35,1,900", "times_disagree", {"time": "days"}),
    ],
)
def test_the_argument_that_a_finding_names_remedies_it(reader, text, code, remedy):
    (found,) = (each for each in reader(text).diagnostics if each.code == code)
    assert [each.partition("=")[0] for each in found.remedy] == list(remedy)
    assert code not in codes(reader(text, **remedy))


def test_no_order_of_dates_is_advised_for_what_is_no_date():
    (found,) = lh.read_fish("tl,date\n30,spring\n33,autumn").diagnostics
    assert (found.code, found.remedy) == ("dates_kept_as_text", ())


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("lengths_long_no_of_fish", 0.21),
        ("lengths_seasons", 0.21),
        ("lengths_survey_year", 0.17),
        ("lengths_lower_upper", 0.219),
    ],
)
def test_the_spr_of_the_last_year_is_right(name, expected):
    assert spr(read(name)) == pytest.approx(expected, abs=0.006)


def test_the_other_results_are_right():
    assert lh.catch_curve(read("ages_no_of_fish")).params["z"] == pytest.approx(0.436, abs=0.001)
    assert lh.fit_growth(read("ages_summary_std_dev")).params["k"] == pytest.approx(
        0.256, abs=0.001
    )
    assert read("ages_days_post_hatch", age="Age (days post hatch)")["age"][0] == 60 / 365
    assert read("ages_roman")["age"].equals(read("ages_indonesian")["age"])
    assert read("merged_sex")["Sex"].value_counts().to_dict() == {"F": 30, "M": 30}
    assert read("merged_age")["age"].count() == 30
    assert read("lengths_unit_column")["length"].equals(read("lengths_serial_number")["length"])
    assert set(read("lengths_years_in_rows").groupby("year")["count"].sum()) == {247}
    assert list(read("tags_row_per_capture").iloc[0]) == [31, 40, 417 / 365]


def test_codes_of_sex_can_be_mapped_and_are_warned_of_until_then():
    assert "unknown_sex_codes" in codes(read("ages_sex_1_2"))
    assert "unknown_sex_codes" in codes(lh.fit_maturity(pd.read_csv(CASES / "ages_sex_1_2.csv")))
    females = lh.fit_maturity(read("ages_sex_1_2", sexes={1: "M", 2: "female"}))
    assert females.params["l50"] == pytest.approx(33.6, abs=0.05)


def test_two_rows_of_headings_are_offered_as_the_file_has_them():
    with pytest.raises(lh.InputError, match=r"'Length Fork \(mm\)' and 'Length Total \(mm\)'"):
        read("ages_two_header_rows")
    assert read("ages_two_header_rows", length="Length Fork (mm)").attrs["measure"] == "fork"


def test_a_catch_curve_refuses_counts_under_another_heading_and_does_not_pool_years():
    table = pd.read_csv(CASES / "catch_long_total.csv")
    rows = pd.read_csv(CASES / "ages_no_of_fish.csv").set_axis(["age", "length", "aged"], axis=1)
    for unnamed in (table, table.query("year == 2016"), rows):
        with pytest.raises(lh.InputError, match="seem to be counts"):
            lh.catch_curve(unnamed)
    with pytest.raises(lh.InputError, match="more than one count"):
        lh.catch_curve(table.rename(columns={"total": "catch"}))
    fit = lh.catch_curve(rows.rename(columns={"aged": "count"}))
    assert fit.params["z"] == pytest.approx(0.436, abs=0.001)


def test_the_limits():
    with pytest.raises(lh.InputError, match="not a possible age"):
        lh.catch_curve(pd.Series([50, 30, 10, 1], [1, 2, 3, 10**9]))
    with pytest.raises(lh.InputError, match="over the limit of 5,000"):
        lh.read_lengths(b",".join([b"25"] * 2_000_000) + b"\n")
    cold = lh.estimate_m(max_age=20, k=0.2, linf=500, unit="mm", temperature=-1)
    assert ("then_growth" in cold.params, "pauly_temperature" in cold.params) == (True, False)
    assert "Pauly" in cold.warnings[0]


def test_a_filter_is_on_the_receipt_and_is_saved(tmp_path):
    path = outside("fsadata/TroutBR.csv")
    both, brown = lh.read_ages(path), lh.read_ages(path, where={"Species": "brown"})
    assert (codes(both, "serious"), codes(brown, "serious")) == ({"several_species"}, set())
    assert len(brown) == (both["species"] == "Brown").sum() < len(both)
    lh.save_project(lh.Project(brown), tmp_path / "p.json")
    opened = lh.load_project(tmp_path / "p.json").ages
    assert (about(opened).where, lh.receipt(opened).equals(lh.receipt(brown))) == (
        {"species": ["Brown"]},
        True,
    )
    for where, cause in (
        ({"species": "Brook"}, "It holds 'Brown'"),
        ({"site": 1}, "no column 'site'"),
    ):
        with pytest.raises(lh.InputError, match=cause):
            lh.read_ages(path, where=where)


def test_sexes_and_years_that_are_headings_can_be_filtered_too():
    assert fish(read("year_over_sex", where={"sex": "female", "year": 2019})) == 247


def test_the_anchovy_is_aged_in_months():
    assert lh.read_ages(outside("peers/AnchovetaChile.csv"))["age"].max() == 53 / 12


def test_every_choice_can_be_made_in_the_upload_panel():
    upload = w.AgesUpload()
    upload.load("fish.csv", b"species,age,length,sex,k\nA,30,9,1,2\nA,60,12,2,3\nB,90,15,1,1\n")
    offered = {field["name"] for field in upload._form.described}
    assert {"where species", "sex 1", "count", "age_unit"} < offered
    upload._form.edits = {"where species": "A", "sex 1": "male", "count": "k", "age_unit": "days"}
    assert list(upload.value["sex"]) == ["M", "M", "2", "2", "2"]
    assert upload.value["age"][0] == 30 / 365
    upload.set(where={}, count="(none)")
    assert (len(upload.value), upload._drop.fates["k"]) == (3, "kept")


def test_every_choice_can_be_made_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("l.csv").write_text("length,seine,trawl\n10,3,1\n12,5,2\n14,9,7\n16,1,4\n")
    Path("t.csv").write_text("species,l1,l2,liberty\nA,30,35,300\nB,20,22,200\n")
    command = ["report", "--lengths", "l.csv", "--tags", "t.csv", "--m", "0.2"]
    assert main(command) == 2
    assert "--count-column" in capsys.readouterr().err
    choices = ["--count-column", "all", "--time-unit", "days", "--where", "species=A"]
    assert main(command + choices) == 0
    printed, page = capsys.readouterr().out, Path("report.html").read_text("utf-8")
    for words in ("32 read", "used to keep A", "left out by the filter"):
        assert (words in printed, words in page) == (True, True)
    assert main([*command, *choices, "--where", "site=X"]) == 2


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (lh.read_ages, "age,length,sex\n", "No row"),
        (lh.read_lengths, "Year,Length,No. of fish\n", "no fish"),
        (lh.read_tags, "L1,L2,days\n", "No row"),
        (lh.read_lengths, "year,length\n2019,20\n2O19,31\n2019,24\n", "Row 3 .* '2O19'"),
    ],
)
def test_a_refusal_names_the_cause(read, text, cause):
    with pytest.raises(lh.InputError, match=cause):
        read(text.encode())


def test_a_long_file_of_unlike_rows_may_have_gaps_and_short_rows():
    lengths = [round(20 + row / 1000, 3) for row in range(25_000)]
    rows = [f"{1 + row % 9},{length},{row}" for row, length in enumerate(lengths)]
    rows[300] = rows[300].rpartition(",")[0] + "\n"
    table = lh.read_ages("\n".join(["age,length,fish id", *rows]).encode())
    assert table["length"].tolist() == lengths
    assert table["fish id"].fillna(300).tolist() == list(range(25_000))
    assert table["fish id"].count() == 24_999


def test_initials_are_a_length_only_with_its_unit():
    table = lh.read_ages(b"Idade (meses),CF,CT (mm)\n12,1.1,100\n24,1.2,150\n")
    assert table[["age", "length"]].to_numpy().tolist() == [[1, 100], [2, 150]]
    assert (table.attrs["unit"], table.attrs["measure"]) == ("mm", "total")
