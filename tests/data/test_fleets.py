"""Fleets and effective sample sizes in tables of lengths and ages."""

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.data.tables.checks import check_lengths
from tests.support import codes, outside


@pytest.mark.parametrize("heading", ["fleet", "Gear", "Flota", "gear_type"])
def test_a_column_of_fleets_is_kept_unless_it_is_set_aside(heading):
    content = f"year,{heading},length\n2020,1,30\n2020,2,41\n2020,NA,35"
    assert lh.read_lengths(content)["fleet"].tolist() == ["1", "2", ""]
    assert "fleet" not in lh.read_lengths(content, fleet="")
    assert lh.read_lengths(content, where={"fleet": 2})["length"].tolist() == [41]


def test_fleets_stand_beside_a_column_of_counts_for_each_year():
    lengths = lh.read_lengths("boat,length,2020,2021\na,30,1,2\nb,30,3,4", fleet="boat")
    assert lengths.groupby("fleet")["count"].sum().to_dict() == {"a": 3, "b": 7}


@pytest.mark.parametrize(
    "heading", ["Nsamp", "effN", "Neff", "ESS", "Effective sample size", "effective_n"]
)
def test_an_effective_size_is_never_taken_as_the_counts(heading):
    rows = [f"2020,{length},25" for length in range(30, 38)]
    lengths = lh.read_lengths("\n".join([f"year,length,{heading}", *rows]))
    assert (lengths["count"].sum(), set(lengths["effective_n"])) == (8, {25})
    assert not check_lengths(lengths.drop(columns="count")).diagnostics


def test_fleets_that_differ_in_size_get_a_warning():
    lengths = lh.read_lengths("gear,length\n" + "net,20\nline,40\nnet,21\nline,43\n" * 6)
    assert "fleets_differ_in_size" in codes(lengths, "warning")


def test_a_checked_table_keeps_fleets_and_effective_sizes():
    given = pd.DataFrame({"length": 30, "fleet": [2, 2, None], "effective_n": [9, 9, None]})
    table = check_lengths(given)
    assert table[["fleet", "count"]].to_numpy().tolist() == [["", 1], ["2", 2]]
    np.testing.assert_array_equal(table["effective_n"], [np.nan, 9])
    with pytest.raises(lh.InputError, match="effective_n"):
        check_lengths(given.assign(effective_n=0))


def test_a_few_parts_of_fish_are_rounded_to_keep_their_total():
    rows = [f"{age},{20 + age},{0.5 if age < 3 else 2}" for age in range(1, 31)]
    ages = lh.read_ages("\n".join(["age,length,count", *rows]))
    assert (len(ages), "counts_rounded" in codes(ages, "warning")) == (57, True)


@pytest.mark.parametrize("stock", ["lingcod_s", "petrale"])
def test_the_samples_of_real_stocks_keep_their_fleets(stock):
    path, keys = outside(f"stocks/{stock}/lengths.csv"), ["year", "fleet", "length"]
    ours, theirs = (
        t.groupby(keys)["count"].sum() for t in (lh.read_lengths(path), pd.read_csv(path))
    )
    assert ours.to_dict() == pytest.approx(theirs.to_dict())
    assert {"year", "fleet", "sex"} <= set(lh.read_ages(path.with_name("ages.csv")))
