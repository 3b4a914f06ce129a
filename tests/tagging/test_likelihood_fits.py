from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import approx_fprime, curve_fit
from scipy.stats import lognorm, multivariate_normal

import lhwidgets as lh
from lhwidgets.papers.scherrer2021 import BOUNDS, opakapaka
from lhwidgets.tagging import optimise
from lhwidgets.tagging.likelihood import objective
from tests.support import codes, outside

POINT = np.array([62, 5, 0.28, 1.0, 0.2, 2.2, -0.3, 2, 3])


@pytest.fixture(scope="module")
def joint():
    data = opakapaka.data(real=False)
    return lh.fit_integrated(data.tags, data.ages, lh.length_modes(data.lengths))


def test_the_likelihood_is_the_integral_over_age_of_a_bivariate_normal():
    fit, (linf, sd, k, log_age, spread, sigma) = lh.fit_tagging(lh.simulate_tags(8)), POINT[:6]

    def density(age, fish):
        grown = 1 - np.exp(-k * (age + np.array([0, fish.years_at_liberty])))
        lengths = multivariate_normal(
            linf * grown, sd**2 * np.outer(grown, grown) + sigma**2 * np.eye(2)
        )
        return lengths.pdf([fish.release_length, fish.recapture_length]) * lognorm.pdf(
            age, spread, 0, np.exp(log_age)
        )

    exact = -sum(np.log(quad(density, 0.5, 12, (fish,))[0]) for fish in fit.tags.itertuples())
    assert objective(POINT, fit.sources.observations, 0.3, 7.0)[0] == pytest.approx(exact, abs=1e-5)


def recaptures(seed, n=300):
    rng = np.random.default_rng(seed)
    own, age, years = rng.normal(62, 5, n), rng.lognormal(1, 0.3, n), rng.uniform(0.3, 6, n)
    lengths = own * -np.expm1(-0.28 * np.array([age, age + years])) + rng.normal(0, 1.5, (2, n))
    return pd.DataFrame(
        {"release_length": lengths[0], "recapture_length": lengths[1], "years_at_liberty": years}
    )


@pytest.mark.slow
def test_the_intervals_hold_the_truth_about_as_often_as_they_say():
    truth = pd.Series({"linf": 62, "k": 0.28, "linf_sd": 5})
    limits = [lh.fit_tagging(recaptures(seed)).intervals().loc[truth.index] for seed in range(200)]
    held = np.mean([truth.between(each["lower"], each["upper"]) for each in limits], 0)
    assert held == pytest.approx([0.95] * 3, abs=0.046)  # three SDs of a share of 200


@pytest.mark.parametrize("model", ["fabens", "laslett"])
def test_fish_are_counted_by_count_and_never_by_weight(model):
    tags, number = recaptures(1, 150), np.arange(150) % 3
    copied, counted, plain, weighed = (
        lh.fit_tagging(each, model).intervals()
        for each in (
            tags.loc[tags.index.repeat(number)],
            tags.assign(count=number),
            tags,
            tags.assign(weight=number),
        )
    )
    pd.testing.assert_frame_equal(counted, copied)
    pd.testing.assert_frame_equal(weighed, plain)


@pytest.mark.parametrize("model", ["fabens", "laslett"])
def test_a_fit_that_is_not_identified_has_a_serious_reason(model):
    tags = recaptures(1, 60)
    tags["recapture_length"] = tags["release_length"] * np.exp(0.1 * tags["years_at_liberty"])
    fit = lh.fit_tagging(tags, model, bounds={"linf": (40, 90)} if model == "laslett" else None)
    assert not fit.identified
    assert codes(fit, "serious") == {"linf_at_bound" if model == "laslett" else "no_asymptote"}


def test_a_search_that_does_not_converge_is_serious(monkeypatch):
    descend = optimise._descend
    monkeypatch.setattr(optimise, "_descend", lambda *a: descend(*a)._replace(converged=False))
    fit = lh.fit_tagging(recaptures(1))
    assert (fit.identified, codes(fit, "serious")) == (False, {"not_converged"})


def test_a_serious_finding_about_the_table_reaches_every_result_once():
    tags = recaptures(1, 120).assign(species=["a", "b", "c"] * 40, sex=["f", "m"] * 60)
    fit = lh.fit_tagging(tags)
    for result in (
        fit,
        lh.fit_tagging(tags, "fabens"),
        lh.compare_tag_groups(tags, "sex"),
        lh.cross_validate({"a": fit, "b": fit}, splits=2),
        lh.tag_sensitivity({"a": fit, "b": fit}, replicates=5),
        lh.compare_tagging_bayes(tags[:30], draws=100, chains=2),
    ):
        assert [each.code for each in result.diagnostics].count("several_species") == 1


def test_the_gradient_is_the_slope_of_the_objective(joint):
    data = joint.sources.observations
    differences = approx_fprime(POINT, lambda x: objective(x, data, 0.3, 7.0)[0], 1e-7)
    assert objective(POINT, data, 0.3, 7.0)[1] == pytest.approx(differences, rel=1e-3, abs=0.01)


@pytest.mark.parametrize(
    "truth", [{"linf": 61, "linf_sd": 5, "k": 0.3}, {"linf": 120, "linf_sd": 8, "k": 0.12}]
)
def test_known_parameters_are_recovered_in_any_unit(truth):
    tags = lh.simulate_tags(3000, **truth)
    fit = lh.fit_tagging(tags)
    assert ((fit.params - pd.Series(truth)).abs() / fit.se).max() < 3.5
    assert fit.warnings == []
    in_mm = lh.fit_tagging(
        tags[::-1] * pd.Series(10, tags.columns).where(lambda s: s.index.str.endswith("length"), 1)
    )
    assert list(in_mm.params[["linf", "k"]]) == pytest.approx(
        [10 * fit.params["linf"], fit.params["k"]], rel=1e-3
    )


def test_fabens_is_least_squares_and_is_biased_where_fish_differ():
    tags = lh.simulate_tags(3000, linf=61, k=0.3, linf_sd=8, sigma_tag=1)
    columns = tags[["release_length", "years_at_liberty"]].to_numpy().T
    best, spread = curve_fit(
        lambda x, linf, k: linf - (linf - x[0]) * np.exp(-k * x[1]),
        columns,
        tags["recapture_length"],
        [60, 0.3],
        ftol=1e-14,
    )
    fit = lh.fit_tagging(tags, "fabens")
    assert [*fit.params, *fit.se] == pytest.approx([*best, *np.sqrt(np.diag(spread))], rel=1e-4)
    assert fit.bootstrap(100).intervals().loc["k", "upper"] < 0.27


@pytest.mark.parametrize(
    ("off", "absent"),
    [(["modes"], ["sigma_lf"]), (["tags"], ["sigma_tag", "log_age_mean", "log_age_sd"])],
)
def test_a_source_that_is_switched_off_takes_its_parameters_along(joint, off, absent):
    sources = joint.sources
    fit = lh.fit_integrated(
        sources.tags, sources.ages, sources.modes, weights=dict.fromkeys(off, 0)
    )
    assert set(joint.params.index) - set(fit.params.index) == set(absent)
    assert fit.params["linf"] == pytest.approx(joint.params["linf"], abs=4 * fit.se["linf"])


def test_a_weighted_fit_offers_no_standard_errors(joint):
    fit = lh.fit_integrated(joint.tags, joint.sources.ages, weighting="equal")
    assert fit.se.isna().all()
    assert np.isnan(fit.aic)


def test_the_bootstrap_matches_the_hessian_on_any_executor(joint):
    bootstrap = joint.bootstrap(300)
    assert list(bootstrap.intervals()["se"][:3]) == pytest.approx(list(joint.se[:3]), rel=0.3)
    with ThreadPoolExecutor(1) as one:
        pd.testing.assert_frame_equal(
            joint.bootstrap(60, executor=one).estimates, bootstrap.estimates[:60]
        )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda t: lh.fit_tagging(t[:5]), "needs 8 tagged fish"),
        (lambda t: lh.fit_tagging(t, min_days=1e5), "0 were out for"),
        (lambda t: lh.fit_tagging(t, bounds={"k": (0.5, 0.1)}), "run backwards"),
        (lambda t: lh.fit_tagging(t, bounds={"k": 0.5}), "a pair"),
        (lambda t: lh.fit_tagging(t, "fabens", bounds={"k": (0.1, 1)}), "Only Laslett's"),
        (lambda t: lh.fit_integrated(t, pool_ages=True), "applies to aged fish"),
        (lambda t: lh.fit_integrated(min_days=60), "applies to tagged fish"),
        (lambda t: lh.tag_sensitivity({"a": lh.fit_tagging(t, "fabens")}), "must be a TagFit"),
        (lambda t: lh.fit_integrated(t, weights={"otoliths": 1}), "not 'otoliths'"),
        (lambda t: lh.fit_integrated(t, weights={"tags": 0}), "nothing to fit"),
        (
            lambda t: lh.cross_validate({"a": lh.fit_tagging(t), "b": lh.fit_tagging(t[1:])}),
            "other tagged fish",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(lh.InputError, match=cause):
        call(lh.simulate_tags(50))


def test_an_optimum_beyond_the_papers_bounds_is_found_and_a_bound_is_reported():
    tags = lh.read_tags(outside("other_tags/opakapaka_pifg.csv"))
    wide, bounded = lh.fit_tagging(tags), lh.fit_tagging(tags, bounds=BOUNDS)
    assert wide.objective < bounded.objective
    assert f"{bounded.at_bound[0]}_at_bound" in codes(bounded)


def test_fish_that_did_not_grow_send_the_error_to_its_bound_and_the_fit_says_so():
    fit = lh.fit_tagging(lh.read_tags(outside("other_tags/bonefish.csv")))
    assert "sigma_tag" in fit.at_bound
    assert "zero_growth" in codes(fit)
