from contextlib import nullcontext
from datetime import date

import numpy as np
import pandas as pd
import pytest

from lhwidgets.ageing.decimal_ages import age_from_days, decimal_age, with_decimal_ages
from lhwidgets.core.diagnostics import note
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import mark
from tests.support import codes, reference


def fish(ages, caught):
    table = pd.DataFrame({"age": ages, "length": 30.0, "caught": caught})
    return mark(table, unit="cm", diagnostics=[note("earlier", "Earlier.")])


def test_decimal_ages_match_the_reference():
    rows = reference("omalley2021/computed_decimal_age")
    assert len(rows) == 6
    for row in rows.itertuples():
        with pytest.warns(UserWarning, match="negative") if row.decimal_age < 0 else nullcontext():
            age = decimal_age(row.age_class, row.capture_month, row.spawning_month)
        assert age == pytest.approx(row.decimal_age, abs=row.tol_abs)


def test_rings_become_years():
    assert decimal_age(2, 1, spawning_month=10) == 1.25
    assert decimal_age([1, 2, np.nan, 4], [3, 12, 6, None]) == pytest.approx(
        [0.75, 2.5, np.nan, np.nan], nan_ok=True
    )
    assert age_from_days(73) == 0.2
    assert list(age_from_days([0, 730])) == [0, 2]


def test_a_negative_age_is_returned_with_a_warning():
    with pytest.warns(UserWarning, match="before the spawning month"):
        assert decimal_age(0, 3) == -0.25


@pytest.mark.parametrize(
    "september",
    [
        *(9, 9.0, "09", "9.0", "September", "sept", "3 Sep 2020", "Sep 3, 2020", "2020-09"),
        *("2020-09-03", "2020-09-03T10:30:00", "23/9/2020", "9/23/2020 8:05", "9.9.2020"),
        *(date(2020, 9, 3), pd.Timestamp("2020-09-03"), np.datetime64("2020-09-03")),
    ],
    ids=repr,
)
def test_a_month_may_be_written_in_many_ways(september):
    assert decimal_age(3, september) == 3.25
    assert list(decimal_age([3], [september])) == [3.25]


def test_a_column_of_dates_may_have_gaps_and_a_time_zone():
    dates = pd.Series(pd.to_datetime(["2020-09-01 00:30", None]))
    for column in (dates, dates.dt.tz_localize("Pacific/Guam")):
        assert decimal_age(3, column) == pytest.approx([3.25, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        *(
            ((3, bad), "neither a month")
            for bad in (0, 13, 6.5, True, "-3", "2020.5", "6.5", "spring")
        ),
        ((3, "31/2/2020"), "neither a month"),
        ((3, "3/4/2020"), "could be 3 April 2020 or 4 March 2020"),
        ((3, "03/04/05"), "the day or the month"),
        ((3, ["13/4/2020", "4/13/2020"]), "not in the order day/month/year"),
        ((2.5, 3), "whole number"),
        ((-1, 3), "not negative"),
        (("old", 3), "must be a number"),
        ((3, 3, 13), "spawning month can be at most 12"),
        (([1, 2, 3], [4, 5]), "3 age classes but 2"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, cause):
    with pytest.raises(InputError, match=cause):
        decimal_age(*arguments)


@pytest.mark.parametrize(
    ("telling", "order", "age"),
    [("13/6/2020", "day/month/year", 2.25), ("6/13/2020", "month/day/year", 1.75)],
)
def test_one_telling_date_settles_the_order_of_a_column(telling, order, age):
    table = with_decimal_ages(fish([2, 5], ["3/9/2020", telling]), "caught", 6)
    assert list(table["age"]) == [age, 5]
    assert f"The dates in 'caught' were read as {order}." in table.attrs["notes"]


def test_a_table_keeps_undated_ages_and_notes_what_changed():
    given = fish([0, 0.05, 4, np.nan], [3, np.nan, 12, 1])
    table = with_decimal_ages(given, "caught", 6)
    assert list(table["age"]) == pytest.approx([-0.25, 0.05, 4.5, np.nan], nan_ok=True)
    assert codes(table) == {"earlier", "decimal_ages", "undated_fish", "negative_ages"}
    assert table.attrs["unit"] == "cm"
    assert (given["age"][2], given.attrs["notes"]) == (4, ["Earlier."])


@pytest.mark.parametrize(
    ("table", "column", "cause"),
    [
        (fish([2.25, 3], [9, 6]), "caught", "already decimal"),
        (fish([2, 3], [None, "NA"]), "caught", "No aged fish has a month"),
        (fish([2, 3], [9, 6]), "date", "must be one of 'caught'"),
    ],
)
def test_a_table_that_cannot_be_converted_is_refused(table, column, cause):
    with pytest.raises(InputError, match=cause):
        with_decimal_ages(table, column, 6)
