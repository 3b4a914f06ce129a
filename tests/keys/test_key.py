import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.keys.key import age_length_key
from tests.support import codes, outside, reference

NO = np.nan
CASES = [("CreekChub", 10), ("RockBassLO2", 10), ("SnapperHG2", 1), ("SnapperHG2", 5)]
SMALL = pd.DataFrame(
    {"age": [1, 2, NO, NO, 2, NO, NO, NO], "length": [10, 12, 11, 13, 21, 22, 41, 43]}
)


@pytest.mark.parametrize(("name", "width"), CASES)
def test_keys_and_summaries_match_the_reference(name, width):
    key = age_length_key(lh.read_ages(outside(f"fsadata/{name}.csv")), width)
    cells, summary = (reference(f"toolbox/computed_alk_{part}") for part in ("keys", "summary"))
    for table in (cells, summary):
        assert set(zip(table["dataset"], table["bin_width"], strict=True)) == set(CASES)
    own = f"dataset == '{name}' and bin_width == {width}"
    cells, summary = cells.query(own), summary.query(own).set_index("age")
    assert cells["n_aged"].sum() == key.n_aged
    for cell in cells.itertuples():
        at = cell.bin_lower, cell.age
        assert key.aged.loc[at] == cell.n_aged
        assert key.proportions.loc[at] == pytest.approx(cell.proportion, abs=cell.tol_abs)
        assert key.bins.loc[cell.bin_lower, "measured"] == cell.n_measured_in_bin
    ours = key.summary.rename(
        columns={
            "count": "n_expected",
            "se": "se_proportion",
            "mean_length_aged": "mean_length_aged_only",
        }
    ).drop(columns="aged")
    # FSA's standard error lacks the second term in bins with one aged fish.
    lone = key.bins.query("aged == 1")["measured"] / key.n_measured**2
    dropped = ((key.proportions.loc[lone.index] - key.params) ** 2).mul(lone, axis=0).sum()
    ours["se_proportion_fsa"] = np.sqrt(ours["se_proportion"] ** 2 - dropped)
    assert list(ours.index) == list(summary.index)
    for column in summary.columns.drop(["dataset", "bin_width", "tol_rel"]):
        np.testing.assert_allclose(
            ours[column], summary[column], summary["tol_rel"].min(), 1e-12, err_msg=column
        )


@pytest.mark.slow
def test_a_key_undoes_stratified_sampling_and_its_se_matches_the_scatter():
    random, truth, estimates, errors = np.random.default_rng(1), [0.6, 0.3, 0.1], [], []
    for _ in range(100):
        age = random.choice([1, 2, 3], 2000, p=truth)
        fish = pd.DataFrame({"age": age, "length": random.uniform(10, 30, 2000) + 10 * age})
        fish["age"] = fish["age"].where(fish.groupby(fish["length"] // 10).cumcount() < 25)
        key = age_length_key(fish, 10)
        estimates.append(key.params)
        errors.append(key.summary["se"])
    np.testing.assert_allclose(np.mean(estimates, axis=0), truth, atol=0.015)
    np.testing.assert_allclose(np.std(estimates, axis=0), np.mean(errors, axis=0), rtol=0.25)


def test_empty_bins_are_named_until_the_user_chooses():
    with pytest.raises(lh.InputError, match="40–50, where 2 of the 8"):
        age_length_key(SMALL, 10)
    left, lent = (age_length_key(SMALL, 10, empty_bins=way) for way in ("leave_out", "borrow"))
    assert (list(left.counts), len(left.assign_ages())) == ([2, 4], 6)
    assert (list(lent.counts), len(lent.assign_ages())) == ([2, 6], 8)
    assert "left out" in repr(left)
    assert "borrow" in repr(lent)
    assert lent.summary.loc[2, "mean_length"] == pytest.approx((2 * 12 + 2 * 21 + 2 * 42) / 6)
    merged = age_length_key(SMALL.replace({41: 23, 43: 24}), 10)
    np.testing.assert_allclose(lent.summary["se"], merged.summary["se"])


@pytest.mark.parametrize("scale", [0.01, 1, 10])
def test_a_separate_length_frequency_gives_the_same_key_in_any_unit(scale):
    fish = SMALL.assign(length=SMALL["length"] * scale)
    lengths = pd.DataFrame({"length": np.array([15, 25, 45]) * scale, "count": [4, 2, 2]})
    key = age_length_key(fish.dropna(), 10 * scale, lengths=lengths, empty_bins="borrow")
    assert list(key.counts) == [2, 6]
    assert key.assign_ages()["age"].value_counts().to_dict() == {1: 2, 2: 6}


def test_both_rules_keep_known_ages_and_follow_the_key():
    fish = pd.DataFrame({"age": [1, 2, 2, 2] + [NO] * 4000, "length": 15.0})
    key = age_length_key(fish, 10)
    semi, drawn = key.assign_ages("semi_random"), key.assign_ages("random")
    assert (semi["age"] == 1).sum() == 1001
    assert not semi["age"][4:].is_monotonic_increasing
    assert (drawn["age"] == 1).sum() == pytest.approx(1001, abs=110)
    assert (list(drawn["age"][:4]), drawn["assigned"].sum()) == ([1, 2, 2, 2], 4000)
    assert drawn.equals(key.assign_ages("random", 1))
    assert not drawn.equals(key.assign_ages("random", 2))


def test_decimal_ages_are_rounded_with_a_note():
    key = age_length_key(pd.DataFrame({"age": [0.4, 1.5, 2.5, 3], "length": [10, 20, 30, 40]}))
    assert (list(key.params.index), key.bin_width) == ([0, 2, 3], 2)
    assert codes(key) == {"ages_rounded"}


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"size": [10]}, "no 'length' column"),
        ({"length": [10], "freq": [3]}, "rename it 'count'"),
        ({"length": [10, NO]}, "not a possible length"),
        ({"length": [10], "count": [0]}, "holds no fish"),
        ({"length": [100, 200]}, "same unit"),
    ],
)
def test_a_bad_length_frequency_is_refused(columns, reason):
    with pytest.raises(lh.InputError, match=reason):
        age_length_key(SMALL, 10, lengths=pd.DataFrame(columns), empty_bins="borrow")


@pytest.mark.parametrize("factor", [2.3, 1000, 0.01])
def test_raising_the_counts_changes_neither_z_nor_its_interval(factor):
    project = lh.example_project()
    raised = project.lengths.assign(count=factor * project.lengths["count"])
    keys = [
        age_length_key(project.ages, 4, lengths=each, empty_bins="borrow")
        for each in (project.lengths, raised)
    ]
    plain, other = map(lh.compare_catch_curves, keys)
    assert plain.table.notna().all(axis=None)
    pd.testing.assert_frame_equal(other.table, plain.table)
    pd.testing.assert_series_equal(keys[1].params, keys[0].params)
    assert "counts_from_key" in codes(other)
    before, after = (each.fits["chapman_robson_plain"].predict(5) for each in (plain, other))
    assert after == pytest.approx(factor * before)


def test_fractions_of_fish_are_reported_and_get_no_assigned_ages():
    lengths = pd.DataFrame({"length": [15, 25], "count": [4.6, 9.2]})
    key = age_length_key(SMALL, 10, lengths=lengths, empty_bins="borrow")
    assert "raised_counts" in codes(key)
    with pytest.raises(lh.InputError, match="fractions of fish"):
        key.assign_ages()
