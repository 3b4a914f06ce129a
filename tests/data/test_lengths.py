import io

import pytest

import lhwidgets as lh
from lhwidgets.core.table_info import about
from tests.support import codes, outside


def read(text, **options):
    return lh.read_lengths(io.StringIO(text), **options)


def totals(table):
    return (
        table.groupby("year")["count"].sum().to_dict() if "year" in table else table["count"].sum()
    )


@pytest.mark.parametrize(
    ("text", "expected", "bin_width", "first"),
    [
        ("FL (mm)\n310\n295\n402\n", 3, None, 310),
        ("310\n295\n402\n", 3, None, 310),
        ("length,count\n310,1\n311,1\n310,1\n", 3, None, 310),
        ("2015\n31\n29\n", {2015: 2}, None, 31),
        ("2015,2016\n31,40\n29,\n", {2015: 2, 2016: 1}, None, 31),
        ("length,year\n31,2015\n29,2016\n33,2016\n", {2015: 1, 2016: 2}, None, 31),
        ("date,tl\n3/4/2015,31\n5/6/2016,29\n", {2015: 1, 2016: 1}, None, 31),
        ("length,count\n22.5,3\n27.5,0\n37.5,4\n", 7, 5, 22.5),
        ("year,length,n\n2015,10,3\n2015,12,1\n2016,10,4\n", {2015: 4, 2016: 4}, 2, 10),
        (
            "class,2015,X2016\n20-25,3,1\n25-30,0,2\n30-35,1,1\n35-40,1,\n",
            {2015: 5, 2016: 4},
            5,
            22.5,
        ),
        ("length,count\n20-24,3\n25-29,1\n", 4, 5, 22.5),
        ("lower,count\n20,3\n25,9\n30,4\n35+,1\n", 17, 5, 22.5),
        ("lower,count\n20,3\n25,9\n30,4\nNA,1\n", 16, 5, 22.5),
        ("lower,count\n20 cm,3\n25 cm,9\n30 cm,4\n", 16, 5, 22.5),
        ("length,to,count\n20,25,3\n25,30,9\n30,35,4\n35,40,2\n40+,,1\n", 19, 5, 22.5),
        ("Lower jaw fork length\n181\n204\n180\n", 3, None, 181),
        ("length\n31,5\n29\n40,25\n", 3, None, 31.5),
        ("Snapper survey\nfork length\n31\n29\n", 2, None, 31),
        ("Year:,2019\nlength,n\n31,2\n33,5\nTotal,7\n", 7, 2, 31),
        ("length,2015,2016,n\n10,1,2,3\n12,3,4,7\n", {2015: 4, 2016: 6}, 2, 10),
        ('"","bin","X2015"\n"1",10,1\n"2",12,3\n"3",14,1\n"4",16,0\n', {2015: 5}, 2, 10),
        ('"","length"\n"1",31\n"2",29\n"3",40\n"4",33\n', 4, None, 31),
        ('"length"\n"1" 31\n"2" 29\n"3" 40\n"4" 33\n', 4, None, 31),
        ('length,n\n10,3\n12,"1,200"\n', 1203, 2, 10),
        ("1.1,3\n1.2,5\n1.3,2\n1.4,1\n", 11, 0.1, 1.1),
        ("20-25,3,1\n25-30,0,2\n30-35,1,1\n35-40,1,0\n", {1: 5, 2: 4}, 5, 22.5),
        ("length,2015-03-01,2015-09-01\n10,1,2\n11,3,4\n", {2015: 10}, 1, 10),
    ],
)
def test_each_layout_is_read(text, expected, bin_width, first):
    table = read(text)
    assert (totals(table), table.attrs["bin_width"], table["length"][0]) == (
        expected,
        bin_width,
        first,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("weight,sex\n3,F\n", "no length column"),
        ("31,5\n29,2\n40,1\n", "decimal commas"),
        (",2015\n1,31\n2,29\n3,44\n4,30\n", "row numbers or lengths"),
        ("2015\n1850\n2210\n", "could be a year or a fish"),
        ("length,count\n20-25,3\n25-35,1\n", "differ in width"),
        ("lower,upper,n\n20,25,3\n25,30,9\n30,40,4\n40,50,2\n", "differ in width"),
        ("length,to,n\n20,21,3\n22,24,9\n25,29,4\n30,39,2\n", "differ in width"),
        ("length,count\n20-25,3\n25+,1\n", "both of its limits"),
        ("length,count\n20,-3\n", "negative count"),
        ("length,per hour\n10,0.3\n12,0.5\n14,0.9\n16,0.1\n", "no column is named as their counts"),
    ],
)
def test_an_unclear_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(lh.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("lower,count\n20,3\n22,9\n25,4\n", "uneven_class_limits"),
        ("length,year\n31,98\n33,99\n30,01\n", "years_without_century"),
    ],
)
def test_an_uncertain_reading_gets_a_warning(text, code):
    assert codes(read(text), "warning") == {code}


def test_rows_that_are_left_out_are_listed():
    table = read("length,year\n31,2015\n0,2015\n30,\n")
    assert len(table) == 1
    assert list(about(table).left_out.values()) == ["3", "4"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("LFreq_SingYr", 717),
        ("LFreq_SingYrHead", {2015: 956}),
        ("LFreq_MultiYr", dict.fromkeys(range(1, 7), 956)),
        ("LFreq_MultiYrHead", dict.fromkeys(range(2010, 2016), 1434)),
        ("LRaw_SingYr", 810),
        ("LRaw_SingYrHead", {2015: 810}),
        ("LRaw_MultiYr", dict(enumerate([528, 368, 382, 380, 471, 425], 1))),
        ("LRaw_MultiYrHead", dict(enumerate([654, 439, 715, 632, 536, 685], 2010))),
    ],
)
def test_the_files_of_the_r_package_lbspr_are_read(name, expected):
    assert totals(lh.read_lengths(outside(f"lbspr/{name}.csv"))) == expected


@pytest.mark.parametrize("heading", ["age", "Edad", "weight"])
def test_even_steps_of_another_measure_are_not_lengths(heading):
    with pytest.raises(lh.InputError, match=heading):
        lh.read_lengths(f"{heading},catch\n6,118\n7,73\n8,36\n9,30\n10,1\n".encode())


def test_days_with_no_year_are_not_taken_for_years():
    with pytest.raises(lh.InputError, match="'15-Mar', which is not a"):
        lh.read_lengths("length,date\n31,15-Mar\n35,22-Mar\n33,19-Apr")
    months = lh.read_lengths("length,date\n31,Mar-15\n35,Mar-22\n33,Apr-19")
    assert (list(months["year"]), codes(months)) == ([2015, 2022, 2019], {"month_and_year"})
