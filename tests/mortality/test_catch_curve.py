import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.keys.key import age_length_key
from lhwidgets.mortality.catch_curve import METHODS, catch_curve, compare_catch_curves
from tests.support import codes, outside, reference

COUNTS = pd.Series([20, 80, 41, 19, 11, 4], range(1, 7))


def reference_counts(name, subset):
    path = outside(f"fsadata/{name}.csv")
    if "key" in subset:
        return age_length_key(lh.read_ages(path), 10).counts
    table = pd.read_csv(path).rename(columns={"abundance": "catch"})
    return table if subset == "all" else table[table["river"] == subset.split("=")[1]]


def test_every_reference_value():
    values = reference("toolbox/computed_catch_curves")
    assert set(values["method"]) == set(METHODS)
    for row in values.itertuples():
        counts = reference_counts(row.dataset, row.subset)
        fit = catch_curve(counts, row.age_first, row.age_last, row.method)
        expected = [row.Z, row.se, row.ci_low, row.ci_high]
        assert list(fit.intervals().loc["z"]) == pytest.approx(expected, rel=row.tol_rel), row
        if pd.notna(row.S):
            assert fit.survival == pytest.approx(row.S, rel=row.tol_rel)
        if pd.notna(row.zero_weights):
            assert (fit.table["weight"] == 0).sum() == row.zero_weights


def test_every_method_finds_a_known_z():
    ages = np.arange(25)
    curves = compare_catch_curves(pd.Series(np.round(1e8 * np.exp(-0.5 * ages)), ages))
    np.testing.assert_allclose(curves.params, 0.5, rtol=1e-3)


def test_counts_tables_fish_and_keys_agree():
    fish = pd.DataFrame({"age": np.repeat(COUNTS.index, COUNTS), "length": 10.0})
    table = pd.DataFrame({"age": COUNTS.index, "catch": COUNTS})[::-1]
    tally = pd.DataFrame({"age": [*COUNTS.index, 9], "count": [*COUNTS, 0]})
    fit = catch_curve(COUNTS)
    assert list(fit.table.index) == [2, 3, 4, 5, 6]
    for source in (table, fish, tally, tally.set_index("age"), age_length_key(fish)):
        other = catch_curve(source)
        pd.testing.assert_frame_equal(other.intervals(), fit.intervals())
        assert other.warnings == []
    assert codes(catch_curve(fish.reset_index().reindex(range(176)))) == {"unaged_fish"}


def test_rates_serve_the_plain_regression_alone():
    with pytest.raises(lh.InputError, match="seem to be rates"):
        catch_curve(COUNTS / 7)
    curves = compare_catch_curves(COUNTS / 7)
    assert list(curves.fits) == ["regression"]
    assert curves.params.iloc[0] == pytest.approx(compare_catch_curves(COUNTS).params.iloc[0])
    assert codes(curves) == {"method_not_used"}


def test_an_age_with_no_fish_is_named():
    fit = catch_curve(COUNTS.replace(19, 0), method="regression")
    assert list(fit.table.index) == [2, 3, 5, 6]
    assert codes(fit) == {"missing_ages"}
    with pytest.raises(lh.InputError, match="age 4 has none"):
        catch_curve(COUNTS.replace(19, 0), 4)


def test_a_poor_range_is_warned_of():
    assert codes(catch_curve(COUNTS, 1, 4)) == {"before_peak", "old_ages_left_out"}


def test_counts_by_year_under_an_unknown_heading_are_not_taken_for_fish_in_silence():
    ages, years = [1, 2, 3, 4, 1, 2, 3, 1, 2], [2019] * 4 + [2020] * 3 + [2021] * 2
    table = pd.DataFrame(
        {"age": ages, "year": years, "landed": [90, 41, 20, 8, 77, 30, 12, 60, 33]}
    )
    with pytest.raises(lh.InputError, match="seem to be counts"):
        catch_curve(table)


@pytest.mark.parametrize(
    ("counts", "ages", "reason"),
    [
        ([3, 2, 1], (), "not a list"),
        (COUNTS, (5, 3), "at least two ages"),
        (COUNTS, (2.5,), "whole number"),
        (-COUNTS, (), "not a possible catch"),
        (0 * COUNTS, (), "no fish at any age"),
        (pd.concat([COUNTS, COUNTS]), (), "more than one count"),
        (pd.DataFrame({"age": [1, 2, 3], "CPUE": [3.1, 2, 1]}), (), "catch rates"),
        (pd.DataFrame({"age": [1, 2, 3], "caught": [9, 4, 1]}), (), "seem to be counts"),
        (pd.DataFrame({"age": [1, 1, 2], "length": [9, 10, 20], "n": [9, 4, 1]}), (), "may hold"),
    ],
)
def test_bad_input_is_refused(counts, ages, reason):
    with pytest.raises(lh.InputError, match=reason):
        catch_curve(counts, *ages)
