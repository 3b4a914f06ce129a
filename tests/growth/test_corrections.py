import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import lhwidgets as lh
from lhwidgets.growth.corrections import APPLIES_TO
from tests.growth.age_given_length import by_scipy
from tests.support import codes

TRUTH = np.array([50, 0.4, -0.5])
CORRECTIONS = ["reweighted", "age_given_length"]
CORRECTED = {
    "reweighted": {"correction": "reweighted", "bin_width": 3},
    "age_given_length": {"correction": "age_given_length"},
}


def sd_at(age, k=0.4, late=4, early=1.5):
    return np.hypot(late * (1 - np.exp(-k * age)), early * np.exp(-k * age))


def catch(seed=0, n=3000, decimal=False, per_bin=10, class_sd=0):
    """A stock with no gear selection, of which a few fish in each bin of 3 are aged."""
    rng = np.random.default_rng(seed)
    age = rng.exponential(1 / 0.3, n) if decimal else rng.geometric(1 - np.exp(-0.3), n) - 1.0
    if class_sd:
        sizes = np.exp(rng.normal(-0.3 * np.arange(60), class_sd))
        age = rng.choice(60, n, p=sizes / sizes.sum()) * 1.0
    length = rng.normal(lh.von_bertalanffy(age, *TRUTH), sd_at(age))
    aged = pd.Series(length).groupby(length // 3).cumcount() < per_bin
    return pd.DataFrame({"age": np.where(aged, age, np.nan), "length": length})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("correction", "decimal"),
    [("reweighted", False), ("age_given_length", False), ("age_given_length", True)],
)
def test_a_correction_removes_the_bias_and_its_intervals_cover(correction, decimal):
    tables = [catch(seed, decimal=decimal) for seed in range(100)]
    plain = np.mean([lh.fit_growth(table).params["k"] for table in tables[:20]])
    limits = [lh.fit_growth(t, **CORRECTED[correction]).intervals(0.8) for t in tables]
    assert plain < 0.9 * TRUTH[1]
    errors = np.array([each["estimate"] - TRUTH for each in limits])
    assert (np.abs(errors.mean(axis=0)) < 3.5 * errors.std(axis=0) / 100**0.5).all()
    covered = [(each["lower"] < TRUTH) & (each["upper"] > TRUTH) for each in limits]
    assert np.mean(covered, axis=0) == pytest.approx(0.8, abs=3.5 * (0.8 * 0.2 / 100) ** 0.5)


def test_reweighting_is_weighted_least_squares_from_either_source_of_lengths():
    table = catch()
    aged, bins = table.dropna(), table["length"] // 3
    weight = (bins.map(bins.value_counts()) / bins.map(bins[aged.index].value_counts()))[aged.index]
    best = curve_fit(lh.von_bertalanffy, aged["age"], aged["length"], TRUTH, weight**-0.5)[0]
    frequency = (3 * bins + 1.5).value_counts().reset_index()
    for data, lengths in ((table, None), (aged, frequency)):
        fit = lh.fit_growth(data, correction="reweighted", lengths=lengths, bin_width=3)
        assert list(fit.params) == pytest.approx(best, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("t0", "meaning"), [(None, "exact"), (-0.4, "exact"), (None, "interval")])
def test_age_given_length_is_the_optimum_that_scipy_finds_in_any_unit(t0, meaning):
    aged = catch(decimal=meaning == "interval").dropna().query("age < 12").eval("age = age // 1")
    in_mm = aged.eval("length = 10 * length")
    fit = lh.fit_growth(in_mm, t0=t0, correction="age_given_length", whole_ages=meaning)
    steps = 8 if meaning == "interval" else 1
    best = by_scipy(*aged.to_numpy().T, fit.extras["year_class_sd"], TRUTH, t0, steps)
    ours = [fit.params["linf"] / 10, fit.params["k"], fit.extras["z"]]
    assert ours == pytest.approx(best, rel=5e-3)


def test_whole_ages_of_fish_caught_all_year_give_the_true_curve_as_intervals():
    tables = [catch(seed, 20_000, True, 60).eval("age = age // 1") for seed in range(8)]
    how = {"correction": "age_given_length", "whole_ages": "interval"}
    all_year = [lh.fit_growth(table, **how) for table in tables]
    errors = np.array([fit.params - TRUTH + [0, 0, 0.5] for fit in all_year])
    assert (np.abs(errors.mean(axis=0)) < 3.5 * errors.std(axis=0, ddof=1) / 8**0.5).all()
    with pytest.raises(lh.InputError, match="Only whole ages can be intervals"):
        lh.fit_growth(catch(decimal=True), correction="age_given_length", whole_ages="interval")


@pytest.mark.slow
def test_uneven_year_classes_are_measured_and_the_intervals_allow_for_them():
    tables = [catch(seed, class_sd=0.8) for seed in range(100)]
    fits = [lh.fit_growth(t, correction="age_given_length", whole_ages="exact") for t in tables]
    limits = pd.DataFrame([fit.intervals(0.8).loc["k"] for fit in fits])
    covered = (limits["lower"] < TRUTH[1]) & (limits["upper"] > TRUTH[1])
    assert covered.mean() == pytest.approx(0.8, abs=3.5 * (0.8 * 0.2 / 100) ** 0.5)
    assert np.median([fit.extras["year_class_sd"] for fit in fits]) == pytest.approx(0.8, abs=0.15)
    assert np.mean(["uneven_year_classes" in codes(fit) for fit in fits]) > 0.7
    assert lh.fit_growth(catch(), correction="age_given_length").warnings == []


@pytest.mark.slow
@pytest.mark.parametrize("correction", CORRECTIONS)
def test_on_average_the_bootstrap_agrees_with_the_standard_errors(correction):
    fits = [lh.fit_growth(catch(seed), **CORRECTED[correction]) for seed in range(8)]
    ratios = [fit.bootstrap(50).intervals()["se"] / fit.se for fit in fits]
    assert np.mean(ratios, axis=0) == pytest.approx(1, abs=0.35)
    assert np.isnan(fits[0].aicc)


def test_reweighting_says_what_it_lacks():
    table = catch()
    with pytest.raises(lh.InputError, match="measured but not aged"):
        lh.fit_growth(table.dropna(), correction="reweighted")
    with pytest.raises(lh.InputError, match="same unit"):
        lh.fit_growth(table, correction="reweighted", lengths=table[["length"]] * 10)
    table.loc[table["length"].between(30, 33), "age"] = np.nan
    fit = lh.fit_growth(table, correction="reweighted", bin_width=3)
    assert "unaged_bins" in codes(fit)


@pytest.fixture(scope="module")
def heavily_fished():
    return lh.simulate(lh.stocks["auricilla"], lh.Fishery(0.36, 20))


@pytest.mark.parametrize("correction", [None, *CORRECTIONS])
def test_a_replicate_is_the_public_fit_of_the_public_sample(heavily_fished, correction):
    design = lh.Design("FOS", supplement="small", ageing_cv=0.1)
    sample = lh.draw_sample(heavily_fished, design)
    about = {"lengths": heavily_fished.catch, "bin_width": 2, "whole_ages": "exact"}
    own = {name: value for name, value in about.items() if APPLIES_TO[name] == correction}
    fit = lh.fit_growth(sample, correction=correction, **own)
    first = lh.evaluate(heavily_fished, design, 2, correction=correction).estimates.iloc[0]
    assert list(first[fit.params.index]) == pytest.approx(list(fit.params), rel=1e-3)


def test_ages_are_misread_by_the_cv_that_is_asked_for(heavily_fished):
    def ages(cv):
        design = lh.Design("random", 20_000, ageing_cv=cv)
        return np.concatenate([lh.draw_sample(heavily_fished, design, s)["age"] for s in range(10)])

    old = ages(0) >= 6
    ratios = ages(0.15)[old] / ages(0)[old]
    assert [ratios.mean(), ratios.std()] == pytest.approx([1, 0.15], abs=0.01)


@pytest.mark.slow
def test_what_each_correction_gains(heavily_fished):
    designs = [lh.Design("FOS", correction=name) for name in (None, *CORRECTIONS)]
    steady = lh.compare_designs(heavily_fished, designs, 15, catches=16).summary.xs("k", level=1)
    for (_, ours), expected in zip(steady.iterrows(), (-45, -14, -3), strict=True):
        # The expected values are means of six catches, rounded.
        margin = 0.5 + 3 * ours["sd_between_catches"] * (1 / 16 + 1 / 6) ** 0.5
        assert ours["percent_error"] == pytest.approx(expected, abs=margin)


@pytest.mark.parametrize(
    ("name", "value", "other"),
    [
        ("lengths", pd.DataFrame({"length": [20, 30]}), "age_given_length"),
        ("bin_width", 2, "age_given_length"),
        ("whole_ages", "exact", "reweighted"),
    ],
)
def test_an_argument_of_another_correction_is_refused(name, value, other):
    fish = lh.example_ages(lh.stocks["auricilla"], strategy="FOS")
    for correction in (None, other):
        with pytest.raises(lh.InputError, match=f"`{name}` applies only"):
            lh.fit_growth(fish, correction=correction, **{name: value})
