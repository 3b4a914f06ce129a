import numpy as np
import pandas as pd
import pytest

from lhwidgets.core.diagnostics import codes
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.history import HISTORY_COLUMNS, catch_in_numbers, check_history

NAN = np.nan


def history(**columns):
    return pd.DataFrame({"year": [2001, 2002, 2003]} | columns)


def test_a_history_comes_out_sorted_with_every_column_and_its_attrs():
    given = mark(history(year=[2003.0, 2001.0, NAN], Catch=[3, 0, None]), catch_unit="t")
    table = check_history(given)
    assert list(table) == ["year", *HISTORY_COLUMNS]
    assert table.dtypes.tolist() == [np.int64, *[float] * 5]
    assert table[["year", "catch"]].to_numpy().tolist() == [[2001, 0], [2003, 3]]
    assert about(table).catch_unit == "t"
    pd.testing.assert_frame_equal(check_history(table), table)
    pd.testing.assert_frame_equal(check_history(given.set_index("year")), table)


def test_rows_of_one_year_and_fleet_are_merged():
    catch = history(fleet=1, catch=[5, 6, 7])
    index = history(fleet=[1, 2, NAN], index=[1.0, 2.0, 3.0], cv=0.2)
    table = check_history(pd.concat([catch, index]))
    assert table["fleet"].tolist() == ["1", "1", "2", "", "1"]
    assert table.loc[0, ["catch", "index", "cv"]].tolist() == [5, 1, 0.2]


def test_the_cv_of_an_effort_does_not_pass_to_an_index():
    table = check_history(pd.concat([history(effort=9, cv=0.1), history(index=[1, NAN, NAN])]))
    np.testing.assert_array_equal(table["cv"], [NAN, 0.1, 0.1])
    assert codes(table.diagnostics) == {"cv_unused"}


def test_a_zero_index_and_a_zero_cv_are_left_out_with_warnings():
    given = history(index=[0, 1, 2], cv=[0.3, 0, 0.2])
    table = check_history(given)
    assert table["year"].tolist() == [2002, 2003]
    np.testing.assert_array_equal(table["cv"], [NAN, 0.2])
    assert codes(table.diagnostics) == {"zero_index", "zero_cv"}
    assert given["cv"].tolist() == [0.3, 0, 0.2]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        *[({name: [1, -1, 1]}, f"possible {name} .row 1") for name in HISTORY_COLUMNS],
        ({"catch": [1, np.inf, 1]}, "row 1"),
        ({"catch": [1, "lots", 1]}, "lots .*row 1"),
        ({"year": [2001, 2001.5, 2002], "catch": 1}, "year .row 1"),
        ({"year": [2001, NAN, 2002], "catch": 1}, "year .row 1"),
        ({"year": pd.date_range("2001", periods=3), "catch": 1}, "plain numbers"),
        ({"year": [2001, 2002, 2001], "catch": 1}, "2001 .*rows 0, 2"),
        ({"year": [-999, 2002, 2003], "catch": 1}, "rows 0, 2.*1,000 years"),
        ({"catch": NAN}, "no values"),
        ({"cv": 0.2}, "no values"),
        ({}, "no values"),
        ({"catch": 0}, "Every catch"),
    ],
)
def test_a_history_that_cannot_be_right_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        check_history(history(**columns))


@pytest.mark.parametrize(
    ("unit", "counted"),
    [
        *[(unit, True) for unit in ("fish", "thousands of fish", "Numbers", "individuals")],
        *[(unit, False) for unit in ("", "t", "1000 lbs", "tonnes of fish")],
    ],
)
def test_a_catch_is_a_weight_unless_its_unit_says_fish(unit, counted):
    assert catch_in_numbers(mark(history(catch=1), catch_unit=unit)) is counted
