"""One table, written in many ways, gives one result."""

import csv
import io
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lhwidgets as lh
from tests.data.writers import WORKBOOKS
from tests.support import codes

TITLES = [[], [["Snapper survey"]], [["Guam, 2019"], [], ["Read by:", "the lab"]]]
LENGTHS = st.integers(500, 9999).map(lambda tenths: tenths / 10)


@st.composite
def saved(draw, headings, rows):
    """The bytes of a file of `rows`, under one of the usual `headings` for each column."""
    case = draw(st.sampled_from([str, str.upper, str.lower, " {} ".format]))
    table = [[case(draw(st.sampled_from(names))) for names in headings], *rows]
    if draw(st.booleans()):
        table.insert(draw(st.integers(1, len(table))), [])
    if draw(st.booleans()):
        table.append(["Total", *[""] * (len(headings) - 2), 99])
    if draw(st.booleans()):
        table = [["", *row] for row in table]
    table = [*draw(st.sampled_from(TITLES)), *table]
    if (kind := draw(st.sampled_from([",", ";", "\t", "|", *WORKBOOKS]))) in WORKBOOKS:
        return WORKBOOKS[kind]({"Fish": table})
    mark = draw(st.sampled_from(".,"))
    dated = draw(st.sampled_from(["%Y-%m-%d", "%d-%b-%y", "%d/%m/%Y"]))

    def text(value):
        if isinstance(value, date):
            return value.strftime(dated)
        return value if isinstance(value, str) else f"{value:g}".replace(".", mark)

    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    ending, file = draw(st.sampled_from(["\n", "\r\n", "\r"])), io.StringIO()
    writer = csv.writer(file, delimiter=kind, quoting=quoting, lineterminator=ending)
    writer.writerows([[text(value) for value in row] for row in table])
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    return file.getvalue().encode(encoding)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 40), LENGTHS), min_size=1, max_size=12), st.data())
def test_ages(fish, data):
    headings = [["age", "Edad", "âge", "otoAge"], ["FL (mm)", "talla", "Longueur"], ["site"]]
    table = lh.read_ages(data.draw(saved(headings, [[*each, "Peñón"] for each in fish])))
    assert list(table.itertuples(index=False, name=None)) == [(*each, "Peñón") for each in fish]


@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.integers(1, 99), st.integers(1, 99)), min_size=4, max_size=9), st.data()
)
def test_counts_by_year(counts, data):
    middles = [round(10.1 + 0.1 * row, 1) for row in range(len(counts))]
    rows = [[middle, *each] for middle, each in zip(middles, counts, strict=True)]
    table = lh.read_lengths(data.draw(saved([["length", "mm"], ["2015"], ["2016"]], rows)))
    assert table.attrs["bin_width"] == 0.1
    wide = table.pivot(index="length", columns="year", values="count")
    assert (wide.reset_index().to_numpy().tolist(), list(wide)) == (rows, [2015, 2016])


@settings(max_examples=100)
@given(
    st.lists(st.tuples(LENGTHS, LENGTHS, st.integers(0, 2000)), min_size=1, max_size=9), st.data()
)
def test_tags(fish, data):
    start = date(2015, 3, 27)
    rows = [[start, start + timedelta(days), first, second] for first, second, days in fish]
    headings = [["release date"], ["date recaptured"], ["L1", "FL at tagging"], ["recap FL", "L2"]]
    table = lh.read_tags(data.draw(saved(headings, rows)))
    assert table.to_numpy().tolist() == [[*lengths, days / 365] for *lengths, days in fish]


@pytest.mark.parametrize(
    "text",
    [
        '"","age","length"\n"1",3,30.5\n"2",4,35\n',
        '"age" "length"\n"1" 3 30.5\n"2" 4 35\n',
        "age\tlength\n1\t3\t30.5\n2\t4\t35\n",
        '"";"age";"length"\n"1";3;30,5\n"2";4;35\n',
    ],
)
def test_row_numbers_as_r_saves_them(text):
    assert lh.read_ages(text)[["age", "length"]].to_numpy().tolist() == [[3, 30.5], [4, 35]]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16-le"])
@pytest.mark.parametrize("site", ["Île d’Yeu", "Peñón", "Conceição", "Tromsø", "É"])
@pytest.mark.parametrize("headings", ["âge,FL (mm),site", "Edad,Talla,site", "Âge,Longueur,site"])
def test_accents_are_read_and_a_code_page_gets_a_note(headings, site, encoding):
    table = lh.read_ages(f"{headings}\n3,30,{site}\n".encode(encoding))
    assert table.iloc[0].tolist() == [3, 30, site]
    assert ("encoding" in codes(table)) == (encoding == "cp1252")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_an_accent_far_down_a_file_is_read(encoding):
    text = "age,length,site\n" + "3,30,Reef\n" * 30_000 + "4,35,Peñón\n"
    assert lh.read_ages(text.encode(encoding))["site"].iloc[-1] == "Peñón"


@pytest.mark.parametrize(
    ("site", "page"), [("Баренцево море", "cp1251"), ("Łódź", "cp1250"), ("東京湾", "cp932")]
)
def test_another_code_page_keeps_its_numbers_and_gets_a_note(site, page):
    text = f"age,length,site\n3,30.5,{site}\n4,35,{site}\n"
    table = lh.read_ages(text.encode(page))
    assert table[["age", "length"]].to_numpy().tolist() == [[3, 30.5], [4, 35]]
    assert "encoding" in codes(table)
    assert set(lh.read_ages(text.encode())["site"]) == {site}
