import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import lhwidgets as lh
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.keys.key import age_length_key
from lhwidgets.papers.schemmel2022 import guam
from lhwidgets.sampling.aged_lengths import aged_against_measured
from lhwidgets.sampling.case_study import case_study
from lhwidgets.sampling.curve_tests import compare_with_whole
from lhwidgets.widgets.keys.key import KeyBuilder
from lhwidgets.widgets.sampling.case_study import AgedAgainstMeasured, CaseStudy
from tests.support import codes, outside


@pytest.fixture(scope="module")
def key():
    return age_length_key(guam.stand_in(), 2, empty_bins="borrow")


def test_the_stand_in_is_labelled_and_welch_matches_scipy():
    fish = guam.stand_in()
    assert (len(fish), fish["age"].count(), fish.attrs["simulated"]) == (3623, 135, True)
    aged = fish["age"].notna()
    theirs = stats.ttest_ind(fish["length"][aged], fish["length"][~aged], equal_var=False)
    ours = aged_against_measured(fish)
    assert [ours.t, ours.df, ours.p] == pytest.approx([theirs.statistic, theirs.df, theirs.pvalue])
    with pytest.raises(lh.InputError, match="two unaged fish"):
        aged_against_measured(fish.dropna())


@pytest.mark.parametrize("t0", [np.nan, 0.0])
def test_the_f_and_likelihood_ratio_tests_match_plain_least_squares(t0):
    random, ages, q = np.random.default_rng(1), np.arange(1.0, 13), 3 if np.isnan(t0) else 2
    group, second = random.integers(12, size=900), np.arange(900) >= 700
    length = von_bertalanffy(ages[group], 30 + 1.5 * second, 0.4, 0) + random.normal(0, 2, 900)

    def rss(differing):
        def residuals(x):
            params = np.tile(np.r_[x[:q], [t0] * (3 - q)], (900, 1))
            params[:, differing] += second[:, None] * x[q:]
            return length - von_bertalanffy(ages[group], *params.T)

        start = [30, 0.4, 0][:q] + [0] * len(differing)
        return 2 * optimize.least_squares(residuals, start, ftol=1e-13).cost

    full = rss(list(range(q)))
    expected = [stats.f.sf((rss([]) - full) / q / (full / (900 - 2 * q)), q, 900 - 2 * q)]
    for name in range(q):
        reduced = rss([other for other in range(q) if other != name])
        expected.append(stats.chi2.sf(900 * np.log(reduced / full), 1))
    whole, sample = (
        np.array([np.bincount(group[own], length[own] ** power) for power in range(3)])
        for own in (~second, second)
    )
    found = compare_with_whole(ages, whole, sample[None], t0)
    np.testing.assert_allclose(found[0, 3 : 4 + q], expected, 1e-4)


def test_pos_recovers_the_curve_of_all_fish_and_fos_does_not(key):
    study = case_study(key, replicates=200)
    error = study.summary["percent_error"]
    assert abs(error["free", "POS", "linf"]) < 1 < error["free", "FOS", "linf"]
    assert study.tests.loc[("free", "POS"), "curve"] < 0.05
    assert study.tests.loc[("free", "FOS"), "curve"] > 0.5
    assert (study.tests[["linf", "k"]].max(axis=1) <= study.tests["curve"]).all()
    assert study.summary.index.equals(guam.published_table().index)
    assert study.estimates.equals(case_study(key, replicates=200).estimates)


def test_a_sample_of_every_fish_is_the_curve_of_all_fish(key):
    study = case_study(key, n=3623, replicates=2)
    np.testing.assert_allclose(study.summary["percent_error"].dropna(), 0, atol=1e-4)
    assert not study.tests["curve"].any()
    with pytest.raises(lh.InputError, match="cannot be drawn"):
        case_study(key, n=3624)


def test_the_unit_does_not_matter(key):
    in_mm = age_length_key(key.data.assign(length=10 * key.data["length"]), 20, empty_bins="borrow")
    pd.testing.assert_frame_equal(*(case_study(each, replicates=50).tests for each in (key, in_mm)))


def test_samples_with_no_fit_are_counted(key):
    study = case_study(key, n=5, replicates=100)
    unfitted = study.estimates["k"].xs(("free", "POS"), level=["fit", "sample"]).isna().sum()
    assert 0 < unfitted <= study.tests.loc[("free", "POS"), "failed"]
    assert f"POS, t0 free: {unfitted} of 100 samples had no fit" in repr(study)


@pytest.mark.parametrize("simulated", [True, False])
def test_the_panels_work_on_the_stand_in_and_on_real_fish(simulated):
    fish = guam.stand_in() if simulated else lh.read_ages(outside("fsadata/SnapperHG2.csv"))
    builder = KeyBuilder(fish, empty_bins="borrow", rule="random")
    study = CaseStudy(builder, replicates=100)
    assert study.value.fits["free"].data.equals(builder.value.assign_ages("random"))
    for panel in (AgedAgainstMeasured(fish), study):
        panel.refresh()
        assert panel.state == "ready"
        assert {chart.simulated for chart in panel.view.charts} == {simulated}
        assert "own fish" in panel.view.paper
    assert "30.3 (30.8 to 30.7)" in study.view.tables[2].to_html()
    assert "not reproduced" in study.view.tables[2].note


def test_where_only_a_fixed_t0_gives_a_curve_the_study_goes_on_and_says_so():
    age = np.tile(np.arange(1, 11), 40)
    length = 20 + age + 0.05 * age**2 + np.random.default_rng(1).normal(0, 1, 400)
    study = case_study(age_length_key(pd.DataFrame({"age": age, "length": length})), 100, None, 20)
    assert list(study.tests.index) == [("fixed", "POS"), ("fixed", "FOS")]
    assert "not_identified" in codes(study, "warning")


def test_samples_whose_k_is_unbounded_at_a_shared_linf_are_still_tested():
    random = np.random.default_rng(1)
    age = random.integers(1, 13, 20_000)
    length = von_bertalanffy(age, 50, 1, -0.5) * random.lognormal(0, 0.12, age.size)
    study = case_study(age_length_key(pd.DataFrame({"age": age, "length": length})), 15, None, 200)
    differing = study.estimates.query("p_curve < 0.05")
    assert len(differing) > 100
    assert differing["p_linf"].notna().all()
