from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import lhwidgets as lh
from lhwidgets.core.bins import bin_counts
from lhwidgets.sampling.draw import draw, new_marks
from lhwidgets.sampling.plan import fixed_quotas, make_plan, proportional_quotas

STOCK, GEAR = lh.stocks["auricilla"], lh.Fishery(0.18, 20)
strategies = st.sampled_from(["FOS", "POS", "random"])
sizes, seeds = st.integers(4, 1000), st.integers(0, 2**32)
widths = st.sampled_from([0.5, 1, 2, 3.3, 10, 100])
bins = st.lists(st.integers(0, 400), min_size=1, max_size=30).filter(any).map(np.array)


@pytest.fixture(scope="module")
def sim():
    return lh.simulate(STOCK, GEAR, 10_000)


@given(bins, st.data())
def test_the_fos_cap_is_the_smallest_that_supplies_the_sample(available, data):
    n = data.draw(st.integers(1, available.sum()))
    quotas = fixed_quotas(available, n)
    assert (quotas == np.minimum(available, quotas.max())).all()
    assert np.minimum(available, quotas.max() - 1).sum() < n <= quotas.sum()


@given(bins, st.data())
def test_pos_quotas_are_rounded_shares_mended_by_as_few_fish_as_can_be(available, data):
    n = data.draw(st.integers(1, available.sum()))
    quotas, rounded = proportional_quotas(available, n), np.round(n * available / available.sum())
    assert quotas.sum() == n
    assert ((quotas >= 0) & (quotas <= available)).all()
    assert np.abs(quotas - rounded).sum() == abs(n - rounded.sum())


def test_pos_mends_its_total_in_the_fullest_bin():
    assert proportional_quotas(np.array([14, 14, 72]), 10).tolist() == [1, 1, 8]
    assert proportional_quotas(np.array([16, 16, 68]), 10).tolist() == [2, 2, 6]


@given(strategies, sizes, widths, st.sampled_from([None, "small", "large", "both"]), seeds)
def test_a_sample_holds_n_different_fish_from_the_right_source(
    sim, strategy, n, width, supplement, seed
):
    sample = lh.draw_sample(sim, lh.Design(strategy, n, width, supplement), seed)
    assert len(sample) == sample["length"].nunique() == n
    assert supplement or not sample["supplement"].any()
    for added, fish in sample.groupby("supplement"):
        source = sim.population if added else sim.catch
        assert len(fish.merge(source, on=["age", "length"])) == len(fish)


@pytest.mark.parametrize("strategy", ["POS", "random"])
def test_a_sample_does_not_depend_on_those_drawn_before_it(sim, strategy):
    plan = make_plan(sim, lh.Design(strategy, 51, supplement="both"))
    marks, (after_others, alone) = new_marks(plan), np.empty((2, plan.n), np.int64)
    for stream in np.arange(600, dtype=np.uint64):  # enough for the marks to run out twice
        draw(stream, plan, marks, after_others)
        draw(stream, plan, new_marks(plan), alone)
        assert after_others.tolist() == alone.tolist()


@given(sizes, widths, seeds)
def test_fos_takes_equal_numbers_from_the_bins_that_have_them(sim, n, width, seed):
    sample = lh.draw_sample(sim, lh.Design("FOS", n, width), seed)
    caught, aged = bin_counts(width, sim.catch["length"], sample["length"])
    assert (aged >= np.minimum(caught, aged.max() - 1)).all()


@given(sizes, widths, seeds)
def test_pos_takes_its_quota_from_each_bin(sim, n, width, seed):
    sample = lh.draw_sample(sim, lh.Design("POS", n, width), seed)
    caught, aged = bin_counts(width, sim.catch["length"], sample["length"])
    assert aged.tolist() == proportional_quotas(caught, n).tolist()


@given(st.sampled_from(["FOS", "POS"]), st.sampled_from(["small", "large", "both"]), seeds)
def test_a_supplement_tops_up_the_thin_bins_at_its_own_end(sim, strategy, end, seed):
    sample = lh.draw_sample(sim, lh.Design(strategy, 300, 2, end), seed)
    added = sample.loc[sample["supplement"], "length"]
    alive, aged, added = bin_counts(2, sim.population["length"], sample["length"], added)
    lower_edge = 2 * np.arange(aged.size)
    small, large = (lower_edge >= 10) & (lower_edge < 20), lower_edge >= 34
    wanted = (small & (end != "large")) | (large & (end != "small"))
    assert (aged >= np.minimum(alive, 3))[wanted].all()
    assert (aged[added > 0] <= 3).all()
    assert not added[~wanted].any()


@pytest.mark.parametrize("strategy", ["POS", "FOS", "random"])
def test_every_fish_of_a_bin_has_the_same_chance(strategy):
    sim = lh.simulate(STOCK, GEAR, 200)
    design = lh.Design(strategy, 10, bin_width=2 if strategy == "random" else 100)
    picked = pd.concat(lh.draw_sample(sim, design, seed)["length"] for seed in range(300))
    counts = picked.value_counts().reindex(sim.catch["length"], fill_value=0)
    assert chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("strategy", ["POS", "FOS", "random"])
def test_the_whole_catch_can_be_aged_but_not_one_fish_more(sim, strategy):
    design = lh.Design(strategy, len(sim.catch))
    assert sorted(lh.draw_sample(sim, design)["length"]) == sorted(sim.catch["length"])
    with pytest.raises(lh.InputError, match=f"only {design.n:,} were caught"):
        lh.evaluate(sim, replace(design, n=design.n + 1))


def test_fos_favours_rare_lengths_and_so_the_largest_old_fish(sim):
    fos, pos = (lh.describe_selection(sim, lh.Design(name)) for name in ("FOS", "POS"))
    assert fos.by_length["aged"].sum() == pytest.approx(300)
    assert fos.by_length["chance"].dropna().iloc[-1] == 1
    common = pos.by_length.query("caught > 200")["chance"]
    assert common.to_numpy() == pytest.approx(300 / len(sim.catch), rel=0.05)
    fos_error, pos_error = (each.by_age.loc[5:10, "percent_error"].mean() for each in (fos, pos))
    assert fos_error > 3 > abs(pos_error)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"strategy": "ALK"}, "'FOS', 'POS', 'random'"),
        ({"n": 3}, "at least 4"),
        ({"n": 7.5}, "whole number"),
        ({"bin_width": -2}, "bin width must be above 0"),
        ({"supplement": "old"}, "supplement must be one of"),
        ({"t0": np.inf}, "finite"),
    ],
)
def test_an_impossible_design_is_refused_with_its_cause(change, cause):
    with pytest.raises(lh.InputError, match=cause):
        replace(lh.Design("FOS"), **change)
