from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh

STOCK = lh.stocks["auricilla"]
POS, FOS = lh.Design("POS"), lh.Design("FOS")
EXECUTORS = {
    "one thread": lambda: ThreadPoolExecutor(1),
    "five threads": lambda: ThreadPoolExecutor(5),
    "two processes": lambda: ProcessPoolExecutor(2, get_context("spawn")),
}


@pytest.fixture(scope="module")
def sim():
    return lh.simulate(STOCK, lh.Fishery(0.09, 10), 20_000)


def study_of(sim, design=POS, *, bias=0.0, spread=1.0, failures=0):
    """A study whose estimates run evenly over `bias` ± `spread` % from the truth."""
    ratio = 1 + np.linspace(bias - spread, bias + spread, 101) / 100
    ratio = np.r_[ratio, np.full(failures, np.nan)]
    truth = {"linf": 32.5, "k": 0.6, "l0": 10, "cv_young": 0.25, "cv_old": 2.5 / 32.5}
    estimates = pd.DataFrame({name: true * ratio for name, true in truth.items()})
    return lh.Study(sim, design, 1, estimates.assign(catch=0))


@pytest.mark.parametrize(
    "design", [FOS, lh.Design("random"), lh.Design("POS", 75, 2, "both", t0=-1)]
)
def test_a_replicate_is_the_fit_of_the_sample_drawn_with_its_seed(sim, design):
    sample = lh.draw_sample(sim, design, seed=5)
    fit = lh.fit_growth(sample, t0=design.t0)
    first = lh.evaluate(sim, design, 2, seed=5).estimates.iloc[0]
    assert first[["linf", "k", "t0"]].tolist() == pytest.approx(fit.params.tolist(), rel=1e-6)
    assert first["l0"] == pytest.approx(fit.predict(0), rel=1e-6)


def test_the_cvs_are_those_of_the_young_and_the_old_fish(sim):
    sample, first = lh.draw_sample(sim, FOS), lh.evaluate(sim, FOS, 2).estimates.iloc[0]
    for name, ages in {"cv_young": "age == 0", "cv_old": "age >= 15"}.items():
        lengths = sample.query(ages)["length"]
        assert first[name] == pytest.approx(lengths.std() / lengths.mean())


def test_a_cv_with_no_fish_of_its_age_comes_from_a_line_of_sd_on_age():
    sim = lh.simulate(STOCK, lh.Fishery(0.6, 22, 1), 20_000)
    sample, first = lh.draw_sample(sim, POS), lh.evaluate(sim, POS, 2).estimates.iloc[0]
    assert sample["age"].between(1, 14).all()
    sd = sample.groupby("age")["length"].std().dropna()
    line = np.polyval(np.polyfit(sd.index, sd, 1), [0, 15])
    expected = line / lh.fit_growth(sample).predict([0, 15])
    assert first[["cv_young", "cv_old"]].tolist() == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("strategy", "biased"), [("random", False), ("POS", False), ("FOS", True)])
def test_only_fos_is_biased_when_length_affects_neither_death_nor_capture(strategy, biased):
    sim = lh.simulate(replace(STOCK, mortality="constant"), lh.Fishery(0.09, 0, 0.01))
    summary = lh.evaluate(sim, lh.Design(strategy, 1000), 300).summary
    if biased:
        assert summary.loc["linf", "percent_error"] > 5
        assert summary.loc["k", "percent_error"] < -10
        assert not summary.loc[["linf", "k"], "covers_truth"].any()
    else:
        assert summary.loc[["linf", "k", "l0"], "percent_error"].abs().max() < 1.5
        assert summary["covers_truth"].all()


def test_the_summary_follows_its_definitions_and_counts_failures(sim):
    study = study_of(sim, bias=20, spread=10, failures=4)
    k = study.summary.loc["k"]
    assert study.summary["percent_error"].tolist() == pytest.approx([20] * 5)
    assert k["precision"] == pytest.approx(np.linspace(110, 130, 101).std(ddof=1) / 120)
    assert (k["lower"], k["upper"]) == pytest.approx((0.6 * 1.105, 0.6 * 1.295))
    assert (k["covers_truth"], k["replicates"], k["failed"]) == (False, 101, 4)
    assert "4 of 105 samples gave no finite growth curve" in repr(study)


def test_samples_too_small_to_fit_are_counted_as_failed(sim):
    design = lh.Design("random", 4)
    study = lh.evaluate(sim, design, 500)
    assert 0 < study.failed == study.estimates.isna().sum()["linf"] < 500
    assert len(study.estimates) == 500


def test_one_wild_sample_earns_a_warning_and_leaves_the_typical_catch_alone(sim):
    calm = study_of(sim, bias=10)
    estimates = pd.concat([calm.estimates.assign(catch=n) for n in range(3)], ignore_index=True)
    estimates.loc[0, "l0"] = -1e5
    wild = replace(calm, estimates=estimates)
    assert wild.summary.loc["l0", "percent_error"] < -1000
    assert wild.summary.loc["l0", "typical_catch_error"] == pytest.approx(10)
    assert calm.warnings == []
    assert [each.code for each in wild.diagnostics] == ["extreme_replicate"]


def test_further_catches_are_independent_and_their_spread_is_reported(sim):
    study = lh.evaluate(sim, FOS, 200, catches=4)
    assert study.estimates[:200].equals(lh.evaluate(sim, FOS, 200).estimates)
    errors = (100 * (study.estimates["k"] / 0.6 - 1)).groupby(study.estimates["catch"])
    assert study.summary.loc["k", "sd_between_catches"] == pytest.approx(errors.mean().std())
    assert errors.mean().std() > 3 * errors.sem().mean()


@pytest.mark.parametrize("name", EXECUTORS)
def test_the_result_is_the_same_on_any_executor(sim, name):
    design = lh.Design("FOS", 75, supplement="both")
    expected = lh.evaluate(sim, design, 3500).estimates
    with EXECUTORS[name]() as executor:
        assert lh.evaluate(sim, design, 3500, executor=executor).estimates.equals(expected)
    assert not expected.duplicated().any()


def test_a_study_depends_on_its_seed_but_not_on_its_company(sim):
    alone = lh.evaluate(sim, POS, 50, seed=None)
    assert lh.compare_designs(sim, [FOS, POS], 50, alone.seed)[1].estimates.equals(alone.estimates)
    assert not lh.evaluate(sim, POS, 50, alone.seed + 1).estimates.equals(alone.estimates)


def test_progress_rises_to_one(sim):
    seen = []
    with lh.Progress(seen.append):
        lh.compare_designs(sim, [FOS, POS], 2000, catches=2)
    assert len(seen) > 8
    assert seen == sorted(set(seen))
    assert seen[-1] == 1


def test_a_cancel_stops_a_study_early(sim):
    seen = []
    progress = lh.Progress(lambda done: (seen.append(done), progress.cancel()))
    with pytest.raises(lh.CancelledError), progress:
        lh.evaluate(sim, POS, 100_000)
    assert max(seen) < 0.6


def test_the_scatter_of_pos_falls_with_the_root_of_the_sample_size(sim):
    screen = lh.screen_sample_size(sim, [100, 400]).summary.xs("k", level="parameter")
    precision = screen.query("strategy == 'POS'").set_index("n")["precision"]
    assert precision[100] / precision[400] == pytest.approx(2, rel=0.2)


def test_fos_becomes_pos_when_one_bin_holds_every_fish(sim):
    screen = lh.screen_bin_width(sim, [2, 100], replicates=50)
    fos_narrow, fos_wide, pos_narrow, pos_wide = (study.estimates for study in screen)
    assert fos_wide.equals(pos_wide)
    assert not fos_narrow.equals(pos_narrow)
    assert "bin_width" in repr(screen)


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        pytest.param({"bias": -2, "spread": 30}, {"bias": 4, "spread": 5}, id="accurate"),
        pytest.param({"bias": 8, "spread": 30}, {"bias": 2, "spread": 1}, id="covers the truth"),
        pytest.param({"bias": 9}, {"failures": 20}, id="seldom fails"),
        pytest.param({"bias": 0.3}, {"design": replace(POS, supplement="small")}, id="simple"),
        pytest.param(
            {"design": replace(POS, supplement="small")}, {"bias": 0.8}, id="worth its supplement"
        ),
    ],
)
def test_the_better_design_ranks_first(sim, better, worse):
    first, second = study_of(sim, **{"design": FOS, **better}), study_of(sim, **worse)
    for studies in ([first, second], [second, first]):
        assert lh.rank_designs(studies)["design"].tolist() == [first.design, second.design]


def test_a_design_with_no_mean_ranks_last(sim):
    poor = study_of(sim, bias=50, failures=50)
    hopeless = replace(poor, design=FOS, estimates=poor.estimates[100:])
    assert lh.rank_designs([hopeless, poor])["design"].tolist() == [POS, FOS]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"replicates": 1}, "replicates must be at least 2"),
        ({"catches": 0}, "catches must be at least 1"),
        ({"designs": []}, "no design"),
        ({"designs": ["POS"]}, "must be a Design"),
    ],
)
def test_an_impossible_study_is_refused_with_its_cause(sim, options, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.compare_designs(sim, **{"designs": [POS], **options})
