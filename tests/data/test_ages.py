import io

import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets.core.table_info import about
from lhwidgets.data.files import source as sources
from tests.support import codes

PLAIN = "age,length,site\n0.5,120.5,Peñón\n2,388,Reef\n12,1105,Reef\n"
FISH = {"age": [0.5, 2, 12], "length": [120.5, 388, 1105], "site": ["Peñón", "Reef", "Reef"]}
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
FORMS = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "Windows": PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.strip(),
    "decimal commas": EUROPEAN,
    "title and blank rows": "Snapper survey,,\n\n" + PLAIN + ",,\n",
    "padded cells": PLAIN.replace(",", " , "),
    "empty last column": PLAIN.replace("\n", ",\n"),
    "UTF-32": PLAIN.encode("utf-32"),
    "UTF-16 with no mark": PLAIN.encode("utf-16-be"),
    "Excel's separator line": "sep=;\n" + EUROPEAN,
    "notes like rows": "Species:,Snapper,\nYear:,2019,\nDate,2019-03-01,\n" + PLAIN,
    "notes below": PLAIN + "Source: the survey of 2019\n* read twice\n",
    "headings again": PLAIN.replace("12,1105", "age,length,site\n12,1105"),
    "subtotal": PLAIN.replace("12,1105", "Subtotal,508.5,\n12,1105"),
    "spaces": PLAIN.replace(",", "   "),
    "bare thousands by commas": PLAIN.replace("1105", '"1,105"'),
    "bare thousands by points": EUROPEAN.replace("1105", "1.105"),
    "thousands by spaces": EUROPEAN.replace("1105", "1\u00a0105"),
    "thousands by points": EUROPEAN.replace("1105", "1.105,0"),
    "thousands by commas": PLAIN.replace("1105", '"1,105.0"'),
}


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return lh.read_ages(io.BytesIO(data), **options)


@pytest.mark.parametrize("form", FORMS)
def test_the_same_fish_are_read_however_the_file_was_saved(form):
    assert read(FORMS[form]).to_dict("list") == FISH


def test_a_path_and_an_open_text_file_are_read(tmp_path):
    (path := tmp_path / "fish.csv").write_text(PLAIN, encoding="utf-8")
    for source in (path, str(path), io.StringIO(PLAIN)):
        assert lh.read_ages(source).to_dict("list") == FISH


@pytest.mark.parametrize(
    ("headings", "years", "unit"),
    [
        ("otoage,tl", 73, ""),
        ("Age (years),Fork length (mm)", 73, "mm"),
        ("EDAD,Talla_cm", 73, "cm"),
        ("Age in months,Length in inches", 73 / 12, "in"),
        ("âge,Longueur à la fourche (cm)", 73, "cm"),
        (" AGE , FLmm ", 73, "mm"),
        ("AgeDays,lengthMM", 0.2, "mm"),
        ("age_weeks,len", 1.4, ""),
    ],
)
def test_columns_and_units_are_found_by_their_usual_names(headings, years, unit):
    table = read(f"id,{headings}\n1,73,30\n")
    assert table.columns.tolist() == ["age", "length", "id"]
    assert table.iloc[0].tolist() == pytest.approx([years, 30, 1])
    assert table.attrs["unit"] == unit


def test_chosen_columns_win_over_the_usual_names():
    table = read("age,rings,tl,fl\n1,2,30,28\n", age="Rings", length="fl")
    assert table.iloc[0].to_dict() == {"age": 2, "length": 28, "age (file)": 1, "tl": 30}


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "?", "-1", "-99", "999"])
@pytest.mark.parametrize("heading", ["age", "age_months"])
def test_an_unaged_fish_is_kept_without_an_age(heading, mark):
    table = read(f"{heading},length\n1,10\n{mark},20\n")
    assert table["length"].tolist() == [10, 20]
    assert np.isnan(table["age"]).tolist() == [False, True]


def test_999_days_is_an_age():
    assert read("age_days,length\n999,20\n")["age"].tolist() == [999 / 365]


@pytest.mark.parametrize("last", ["x,5,", "x,5,0", "Total,10,105", "Mean:,2.5,26.25", ",10,105"])
def test_a_row_that_is_no_measured_fish_is_left_out_with_a_note(last):
    table = read(f"id,age,length\na,1,10\nb,2,20\nc,3,30\nd,4,45\n{last}\n")
    assert table["length"].tolist() == [10, 20, 30, 45]
    assert list(about(table).left_out.values()) == ["6"]


@pytest.mark.parametrize(
    ("ages", "read_as", "plus_group"),
    [
        (["0+", "3+", "YOY"], [0, 3, 0], False),
        (["yoy", "3+", "7"], [0, 3, 7], False),
        (["1", "10+", "9"], [1, 10, 9], True),
    ],
)
def test_a_plus_or_a_word_is_an_age_and_a_lone_top_plus_is_flagged(ages, read_as, plus_group):
    table = read("age,length\n" + "".join(f"{age},30\n" for age in ages))
    assert table["age"].tolist() == read_as
    assert codes(table) == {"ages_in_words", *["marked_plus_group"] * plus_group}


@pytest.mark.parametrize(("oldest", "unaged"), [(12, 1), (87, 0)])
def test_99_is_a_code_only_in_a_short_lived_fish(oldest, unaged):
    assert read(f"age,length\n{oldest},30\n99,31\n")["age"].isna().sum() == unaged


@pytest.mark.parametrize("slip", [1500, 15])
def test_a_length_ten_times_or_a_tenth_of_its_like_is_kept_with_a_warning(slip):
    rows = [f"{age},{100 * age + fish}" for age in range(1, 9) for fish in range(50, 56)]
    rows[2] = f"1,{slip}"
    with pytest.warns(lh.DataWarning, match=r"row 4\b"):
        table = read("\n".join(["age,length", *rows]))
    assert (table["length"][2], codes(table)) == (slip, {"far_lengths"})


def test_every_row_left_out_is_listed_however_many():
    rows = [f"3,{'' if row % 2 or row > 25 else 30}" for row in range(2, 31)]
    table = read("\n".join(["age,length", *rows]))
    (listed,) = about(table).left_out.values()
    assert codes(table, "warning") == {"fish_left_out"}
    assert listed == ", ".join([*map(str, range(3, 25, 2)), "25–30"])


def test_each_sex_is_one_level():
    sexes = ["M", "m", "Male", "macho", "F", "Female", "hembra", "U", "", "Juvenile", "juvenile"]
    table = read("age,length,Sex\n" + "".join(f"1,20,{sex}\n" for sex in sexes))
    assert table["Sex"].tolist() == [*"MMMMFFFUU", "Juvenile", "Juvenile"]


def test_a_column_of_counts_is_used_and_a_row_of_units_is_used():
    table = read("age,TL,count\nyears,(mm),\n1,20,5\n2,30,5\n")
    assert (table.attrs["unit"], table.attrs["measure"]) == ("mm", "total")
    assert table.to_dict("list") == {"age": [1] * 5 + [2] * 5, "length": [20] * 5 + [30] * 5}


def test_total_as_a_kind_of_length_is_not_a_summary():
    assert len(read("kind,age,length\ntotal,1,10\nfork,2,20\ntotal,3,30\n")) == 3


def test_lengths_in_metres_may_have_three_decimals():
    assert read("age,length\n8,1\n9,1.012\n")["length"].tolist() == [1, 1.012]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("weight,length\n1,2\n", "no age column.*'weight', 'length'"),
        ("age,weight\n1,2\n", "no length column"),
        ("age,tl,fl\n1,2,3\n", "More than one column.*'tl' and 'fl'"),
        ("reader1,reader2,fl\n1,2,3\n", "More than one column.*'reader1' and 'reader2'"),
        ("age,length\n", "No row"),
        ("age (m),length\n1,2\n", "unit of length"),
        ("age,length\n1,10\n>5,20\n", "Row 3 of 'age' holds '>5'"),
        ("age,length\n1,10\n2015,20\n", "2015 years old"),
        ("length,count\n20,3\n25,9\n", "no ages.*length tutorial"),
        ("22.5,3\n27.5,9\n32.5,4\n37.5,1\n", "no ages.*length tutorial"),
        ("id\tage\tlength\n1\t3\t30\t400\n2\t4\t35\t500\n", "Row 2 has more cells"),
        ("<html><table></table></html>\n", "web page"),
        ("age,length\n1,inf\n", "not a number"),
        ("age,length\n1,10\n2,20\n3,30,5\n", "Row 4 has more cells"),
        ('age,length,note\n1,10,"torn\n2,20,\n3,30,\n', "Row 2 opens a quote"),
        ('age,length\n8,"1,050"\n9,"1,105"\n', "Row 2.*thousands"),
        ("age;length\n1;0,95\n9;1.105\n", "Row 3.*thousands"),
        (b"PK\x03\x04", "workbook"),
        (b"\x89PNG\0\0", "not a table"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(lh.InputError, match=cause):
        read(content)


@pytest.mark.parametrize(("age", "cause"), [("rings", "no column 'rings'"), ("length", "both")])
def test_a_wrong_choice_of_column_is_refused(age, cause):
    with pytest.raises(lh.InputError, match=cause):
        read(PLAIN, age=age)


def test_a_missing_or_oversized_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(lh.InputError, match="Cannot open"):
        lh.read_ages(tmp_path / "absent.csv")
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    with pytest.raises(lh.InputError, match="larger than the limit"):
        read(PLAIN)
