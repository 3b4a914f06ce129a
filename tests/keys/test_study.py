import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lhwidgets as lh
from lhwidgets.core.bins import bin_index
from tests.support import codes

SHORT, LONG = lh.life_histories["SSF"], lh.life_histories["LLS"]


@pytest.mark.parametrize(
    "design", [lh.KeyDesign(), lh.KeyDesign(use_key=False), lh.KeyDesign(t0=0, bin_width=100)]
)
def test_a_replicate_gives_what_the_ordinary_fits_give_on_its_fish(design):
    replicate = lh.key_replicate(LONG, design, seed=3)
    fish = replicate.analysed
    fit = lh.fit_growth(fish[["age", "length"]], t0=design.t0)
    np.testing.assert_allclose(replicate.params[:2], fit.params[["linf", "k"]], rtol=1e-6)
    counts = fish.query("age > 10")["age"].value_counts().sort_index()
    line = stats.linregress(counts.index, np.log(counts))
    assert replicate.params["z"] == pytest.approx(-line.slope)
    fitted = replicate.catch_curve["fitted"].dropna()
    np.testing.assert_allclose(np.log(fitted), line.intercept + line.slope * counts.index)
    first = lh.evaluate_keys(LONG, design, 2, seed=3).estimates.iloc[0]
    assert first.tolist() == [*replicate.params, replicate.fish["aged"].sum()]


def test_bins_are_filled_to_their_quota_and_lend_their_ages_to_the_rest():
    replicate = lh.key_replicate(LONG, lh.KeyDesign(20_000, 7))
    bins, fish = replicate.key.bins, replicate.fish
    assert (bins["aged"] == bins["measured"].clip(upper=7)).all()
    shares = pd.crosstab(65.0 * bin_index(fish["length"], 65), fish["age"], normalize="index")
    key = replicate.key.proportions.to_numpy()
    se = np.sqrt(key * (1 - key) / bins[["measured"]].to_numpy())
    assert (np.abs(shares.to_numpy() - key) <= 4.5 * se + 1e-12).all()
    assert replicate.sample["age"].count() == bins["aged"].sum()
    assert replicate.sample.attrs == {"simulated": True, "unit": "mm", "picked_in": 65}


def test_the_fish_follow_the_catch_the_growth_curve_and_the_error_matrix():
    fish = lh.key_replicate(LONG, lh.KeyDesign(50_000, 10_000), seed=2).fish
    catch = lh.simulate_ages(LONG, seed=2).by_age["catch"].loc[10:]
    counts = fish["true_age"].value_counts().reindex(catch.index, fill_value=0)
    assert stats.chisquare(counts, 50_000 * catch / catch.sum()).pvalue > 1e-4
    scores = (fish["length"] / LONG.mean_lengths()[fish["true_age"] - 1] - 1) / 0.1
    assert stats.kstest(scores, "norm").pvalue > 1e-4
    read = fish.query("true_age == 12")["age"].value_counts(normalize=True)
    chances = lh.ageing_error_matrix(LONG.ages, 0.1).loc[12]
    np.testing.assert_allclose(read, chances[read.index], atol=2 / np.sqrt(counts[12]))


def test_with_no_noise_the_truth_comes_back():
    life = lh.LifeHistory(60, 0.3, 0.2, 8, 2, 0.1, t0=-0.5, cv_length=0)
    life = replace(life, sigma_recruitment=0, sigma_f=0)
    summary = lh.evaluate_keys(life, lh.KeyDesign(20_000, 5, 0.5, cv_ageing=0), 50).summary
    np.testing.assert_allclose(summary["median"][:3], [60, 0.3, -0.5], rtol=1e-6)
    assert summary.loc[("z", 0), "median"] == pytest.approx(0.3, rel=0.01)


def test_results_depend_on_the_seed_alone_and_scale_with_the_unit():
    designs = lh.key_designs([200, 3000], [5])
    study = lh.evaluate_keys(SHORT, designs, 1200)
    with ThreadPoolExecutor(1) as one:
        alone = lh.evaluate_keys(*pickle.loads(pickle.dumps((SHORT, designs[0]))), 1200, 1, one)
    pd.testing.assert_frame_equal(study.estimates.loc[0], alone.estimates.loc[0])
    metres = lh.evaluate_keys(replace(SHORT, linf=0.3), designs[0], 1200)
    np.testing.assert_allclose(metres.summary["bias"], alone.summary["bias"], atol=1e-4)
    assert not alone.estimates.equals(lh.evaluate_keys(SHORT, designs[0], 1200, 2).estimates)


def test_failed_fits_are_counted_and_never_recommended():
    study = lh.evaluate_keys(SHORT, [lh.KeyDesign(3, 1, 1000), lh.KeyDesign(200)], 100)
    assert study.summary.loc[("k", 0), "failed"] == study.summary.loc[("z", 0), "failed"] == 1
    assert codes(study) == {"failed_replicates"}
    assert not study.costs(1, 1).loc[0, "efficient"]
    assert codes(lh.key_replicate(SHORT, study.designs[0])) == {"not_identified", "no_z"}


def test_an_efficient_design_is_beaten_by_none_that_is_cheaper():
    study = lh.evaluate_keys(LONG.at_spr(0.5), replicates=200)
    costs = study.costs(0.5, 8, "z", "typical_error")
    aged = study.estimates["aged"].groupby("design").mean()
    for design, row in costs.iterrows():
        assert row["cost"] == pytest.approx(0.5 * study.designs[design].n + 8 * aged[design])
        best = costs.loc[costs["cost"] <= row["cost"], "typical_error"].idxmin()
        assert row["efficient"] == (best == design)
        bought = study.best_within(row["cost"], 0.5, 8, parameter="z", measure="typical_error")
        assert bought.name == best
    assert study.best_within(10, 0.5, 8) is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lh.KeyDesign(per_bin=0), "at least 1"),
        (lambda: lh.KeyDesign(t0=2), "youngest age"),
        (lambda: lh.key_designs(500), "as lists"),
        (lambda: lh.key_replicate(LONG, lh.KeyDesign(bin_width=0.1)), "wider bins"),
        (lambda: lh.evaluate_keys(LONG, []), "no design"),
        (lambda: lh.evaluate_keys(LONG, lh.Design("FOS", 50)), "must be a KeyDesign"),
        (lambda: lh.evaluate_keys(lh.stocks["auricilla"]), "must be a LifeHistory"),
        (lambda: lh.evaluate_keys(LONG, replicates=2).costs(0, 0), "Both costs"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(lh.InputError, match=cause):
        call()
