import io
import math

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.ageing.agreement import compare_readers
from lhwidgets.ageing.readings import example_readings, likely_readers
from lhwidgets.core.errors import InputError
from lhwidgets.data.readers.readings import read_readings
from tests.support import codes, outside, reference

BY_HAND = pd.DataFrame({"a": [0, 1, 1, 1, 3, 4], "b": [0, 1, 2, 3, 2, np.nan]})


def references(name):
    rows = reference(f"toolbox/computed_ageing_{name}")
    assert len(rows) >= 4
    for row in rows.itertuples():
        table = read_readings(outside(f"fsadata/{row.dataset}.csv"))
        yield row, compare_readers(table, row.columns.split("+"))


def test_precision_matches_the_reference():
    for row, result in references("precision"):
        assert result.n == row.n_complete
        expected = [row.percent_agreement, row.ape, row.acv]
        assert list(result.params) == pytest.approx(expected, rel=row.tol_rel)


def test_symmetry_matches_the_reference():
    for row, result in references("symmetry"):
        (pair,) = result.pairs.values()
        found = pair.symmetry.loc[row.test.replace("sH", "s-H")]
        assert list(found) == pytest.approx([row.chisq, row.df, row.p], rel=row.tol_rel)


def test_precision_by_hand():
    result = compare_readers(BY_HAND, ["a", "b"])
    ape = 100 * (1 / 3 + 1 / 2 + 1 / 5) / 5
    assert (result.n, result.left_out) == (5, 1)
    assert list(result.params) == pytest.approx([40, ape, math.sqrt(2) * ape])
    assert "missing_readings" in codes(result)


def test_symmetry_and_bias_by_hand():
    pair = compare_readers(BY_HAND, ["a", "b"]).pairs["a", "b"]
    assert list(pair.symmetry["chisq"]) == pytest.approx([1 / 3, 1, 3])
    assert list(pair.symmetry["df"]) == [1, 2, 3]
    assert pair.symmetry.loc["Evans-Hoenig", "p"] == pytest.approx(math.exp(-0.5))
    assert list(pair.agreement.loc[1]) == [0, 1, 1, 1]
    assert (pair.higher, pair.lower) == (2, 1)
    se = 1 / math.sqrt(3)
    expected = [3, 2, 1, se, 2 - 4.30265273 * se, 2 + 4.30265273 * se]
    assert list(pair.bias.loc[1]) == pytest.approx(expected)
    assert math.isnan(pair.bias.loc[3, "lower"])


def test_readers_who_never_disagree_have_no_test():
    result = compare_readers(pd.DataFrame({"a": [2, 2], "b": [2, 2]}), ["a", "b"])
    assert list(result.params) == [100, 0, 0]
    assert result.symmetry["p"].isna().all()


@pytest.mark.parametrize(
    ("b", "columns", "cause"),
    [
        ([1, 2], ["a"], "at least two"),
        ([1, 2], "ab", "at least two"),
        ([1, 2], ["a", "a"], "appears twice"),
        ([1, 2], ["a", "c"], "must be one of"),
        ([None, None], ["a", "b"], "No fish has a reading"),
        *(([1, bad], ["a", "b"], "not a count.*row 1") for bad in (-9, 2.5, 999, "5+", np.inf)),
    ],
)
def test_bad_readings_are_refused_by_name(b, columns, cause):
    with pytest.raises(InputError, match=cause):
        compare_readers(pd.DataFrame({"a": [1, 2], "b": b}), columns)


def test_a_file_gives_its_numeric_columns_and_says_what_it_left_out():
    text = "id;sex;Reader A;Reader B;Reader C\n1;f;3;3;3\n2;m;4;NA;5+\n3;f;5;6;5\nMean;;4;4,5;4\n"
    table = read_readings(io.StringIO(text))
    assert list(table) == ["id", "Reader A", "Reader B"]
    assert list(table["Reader B"]) == pytest.approx([3, np.nan, 6], nan_ok=True)
    footer, column = table.attrs["notes"]
    assert "row 5" in footer
    assert "Row 3 of 'Reader C' holds '5+'" in column
    assert likely_readers(table) == ["Reader A", "Reader B"]


@pytest.mark.parametrize(("text", "cause"), [("a,b\n1,2\n3,4+\n", "'4\\+'"), ("a,b\n", "has 0")])
def test_a_file_without_two_numeric_columns_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_readings(io.StringIO(text))


def test_the_example_is_labelled_repeatable_and_biased_as_asked():
    table = example_readings(2000, readers=3)
    assert table.equals(example_readings(2000, readers=3))
    result = compare_readers(table, list(table))
    p = result.symmetry.xs("McNemar", level="test")["p"]
    assert p["reader1", "reader3"] < 1e-6 < 0.01 < p["reader1", "reader2"]
    assert "2,000 simulated fish" in repr(result)


def test_a_tally_of_readings_gives_the_agreement_of_its_fish():
    fish = lh.example_readings()
    tally = fish.value_counts().reset_index()
    single, counted = (compare_readers(each, list(fish)) for each in (fish, tally))
    assert counted.n == len(fish) > len(tally)
    pd.testing.assert_series_equal(counted.params, single.params)
