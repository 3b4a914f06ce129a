from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
import scipy

from lhwidgets import charts
from lhwidgets.core.errors import CancelledError, InputError
from lhwidgets.core.progress import Progress
from lhwidgets.core.streams import new_stream
from lhwidgets.core.table_info import mark
from lhwidgets.data.readers.tags import read_tags
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.papers.scherrer2021 import bayes as scherrer2021_bayes
from lhwidgets.tagging.bayes import sampler
from lhwidgets.tagging.bayes.compare import compare_tagging_bayes
from lhwidgets.tagging.bayes.fit import fit_tagging_bayes
from lhwidgets.tagging.bayes.likelihood import Fish, fit_measures, log_likelihoods
from lhwidgets.tagging.bayes.posterior import Posterior
from lhwidgets.tagging.bayes.priors import VARYING, Priors, rough_growth
from lhwidgets.widgets.tagging.bayes import BayesComparison, BayesExplorer
from tests.support import codes, outside, reference

LENGTHS = ["release_length", "recapture_length"]


def simulate(n=100, linf=60.0, k=0.3, linf_sd=5.0, k_sd=0.0, sigma_tag=2.0):
    rng = np.random.default_rng(1)
    age, years = rng.gamma(12, 0.07 / k, n), rng.uniform(0.05, 2, n) / k
    own = rng.normal(linf, linf_sd, n), rng.normal(k, k_sd, n)
    lengths = von_bertalanffy([age, age + years], *own, 0) + rng.normal(0, sigma_tag, (2, n))
    tags = pd.DataFrame(lengths.T, columns=LENGTHS).assign(years_at_liberty=years)
    tags.attrs = {"simulated": True, "unit": "cm"}
    return tags


def real():
    return mark(read_tags(outside("opakapaka/tagging.csv")), data_set="scherrer2021")


@cache
def real_models(priors):
    return compare_tagging_bayes(real(), getattr(Priors, priors)())


def reference_table(name, priors, model):
    table = reference(f"scherrer2021/{name}")
    return table[(table["priors"] == priors) & (table["model"] == model)]


@pytest.mark.slow
@pytest.mark.parametrize("model", VARYING)
@pytest.mark.parametrize("priors", ["paper", "author_code"])
def test_every_reference_value(priors, model):
    fit = real_models(priors).fits[model]
    assert fit.mixed
    assert fit.summary["ess"].min() > 2000
    tolerances = {
        "mean": "centre",
        "median": "centre",
        "sd": "sd",
        "q025": "limits",
        "q975": "limits",
    }
    expected = reference_table("computed_bayes", priors, model).set_index("parameter")
    for statistic, kind in tolerances.items():
        for name, value in expected[statistic].dropna().items():
            close = pytest.approx(value, abs=expected.loc[name, f"tol_{kind}"])
            assert fit.summary.loc[name, statistic] == close, (name, statistic)
    for row in reference_table("computed_bayes_fit", priors, model).itertuples():
        assert fit.measures[row.quantity] == pytest.approx(row.value, abs=row.tol), row.quantity


@pytest.mark.slow
def test_each_difference_from_print_is_explained(monkeypatch):
    models = real_models("paper")
    monkeypatch.setattr(scherrer2021_bayes, "compare_tagging_bayes", lambda *_: models)
    rows = pd.concat(scherrer2021_bayes.tables(real()))
    assert set(rows["verdict"]) == {"agrees", "known to differ"}
    assert set(rows["differs"]) - {""} <= set(scherrer2021_bayes.EXPLANATIONS)
    assert models.supported == [2, 1]


@pytest.mark.parametrize("model", VARYING)
def test_recovers_a_fast_grower_in_mm(model):
    truth = {"linf": 300.0, "k": 1.8, "sigma_tag": 10.0}
    spreads = {"linf_sd": 25.0 * ("linf" in VARYING[model]), "k_sd": 0.25 * ("k" in VARYING[model])}
    fit = fit_tagging_bayes(simulate(200, **truth, **spreads), model, draws=300)
    truth = pd.Series(truth | spreads | {"shape": 12, "mean_age": 0.84 / 1.8})[fit.params.index]
    assert ((fit.params - truth).abs() < 3.5 * fit.summary["sd"][truth.index]).all()
    assert (fit.measures[["cv_pct_linf", "cv_pct_k"]] < 15).all()  # or that would show little


@pytest.mark.parametrize(
    ("shape", "sigma", "linf_sd", "k_sd"),
    [(30, 2, 5, 0.01), (3, 0.5, 6, 0), (8, 1, 0, 0.04), (12, 2, 4, 0.09), (8, 0.5, 5, 0.04)],
)
def test_the_quadrature_matches_a_dense_sum(shape, sigma, linf_sd, k_sd):
    l1, l2, years = simulate(6, 60, 0.3, linf_sd, k_sd, sigma).to_numpy().T.copy()
    theta = np.array([[60, 0.3, shape, 2.8, sigma, linf_sd, k_sd]], float)
    ours = log_likelihoods(theta, Fish(l1, l2, years, np.ones(6)), 1.0, 1.0)[0]
    age, k = (
        np.arange(0.005, 25, 0.01)[:, None],
        0.3 + k_sd * np.linspace(-6, 6, 241 if k_sd else 1),
    )
    k = k[k > 0]
    chance = scipy.stats.norm.pdf(k, 0.3, k_sd or 1)
    chance = 0.01 * scipy.stats.gamma.pdf(age, shape, scale=2.8 / shape) * chance / chance.sum()
    for i in range(6):
        f1, f2 = von_bertalanffy(age, 1, k, 0), von_bertalanffy(age + years[i], 1, k, 0)
        first, both = sigma**2 + (linf_sd * f1) ** 2, linf_sd**2 * f1 * f2
        rest = np.sqrt(sigma**2 + (linf_sd * f2) ** 2 - both**2 / first)
        density = scipy.stats.norm.pdf(l1[i], 60 * f1, np.sqrt(first))
        density *= scipy.stats.norm.pdf(l2[i], 60 * f2 + both / first * (l1[i] - 60 * f1), rest)
        assert ours[i] == pytest.approx(np.log((density * chance).sum()), abs=2e-3)


def test_a_draw_is_measured_alike_whether_or_not_it_repeats_the_last():
    fish = Fish(*simulate(300).to_numpy().T.copy(), np.ones(300))
    thetas = np.tile([60, 0.3, 12, 2.8, 2, 5, 0.02], (4, 1))
    thetas[2:, -1], stream = 0.04, new_stream(1, "fish")
    together = fit_measures(thetas, fish, 1.0, 1.0, stream, 0)
    apart = [fit_measures(thetas[i : i + 1], fish, 1.0, 1.0, stream, i)[0] for i in range(4)]
    np.testing.assert_array_equal(together, apart)
    assert together[:, 0] == pytest.approx(-2 * log_likelihoods(thetas, fish, 1.0, 1.0).sum(axis=1))
    assert len(set(together[:, 1])) == 4


def test_the_unit_and_the_executor_change_nothing():
    tags = simulate()
    cm = fit_tagging_bayes(tags, 2, draws=200)
    with ThreadPoolExecutor(1) as one:
        pd.testing.assert_frame_equal(cm.draws, cm.refit(tags, one).draws)
    tags[LENGTHS] *= 10
    mm = fit_tagging_bayes(tags, 2, draws=200)
    np.testing.assert_allclose(mm.params / [10, 1, 10, 1, 1, 10], cm.params, rtol=1e-3)


def test_fish_are_counted_by_count_and_a_sensitivity_refit_weighs_them_alike():
    tags, number = simulate(), np.arange(100) % 3
    counted, plain, weighed = (
        fit_tagging_bayes(each, 2, Priors.wide(tags), draws=200)
        for each in (tags.assign(count=number), tags, tags.assign(weight=number))
    )
    pd.testing.assert_frame_equal(weighed.draws, plain.draws)
    assert plain.tags.index.equals(tags.index)
    reweighted = plain._reweighted(number.astype(float), None)
    np.testing.assert_allclose(reweighted.params, counted.params, rtol=1e-3)
    assert reweighted.dic_marginal == pytest.approx(counted.dic_marginal, abs=0.05)


def test_the_sturdy_sampler_takes_over_from_a_bad_proposal(monkeypatch):
    quick, tune = fit_tagging_bayes(simulate(), 2, draws=500), sampler.tune

    def too_narrow(*arguments):
        good, efficiency = tune(*arguments)
        return replace(good, roots=good.roots / 4), efficiency

    monkeypatch.setattr(sampler, "tune", too_narrow)
    sturdy = quick.refit(quick.tags)
    assert (quick.sampler, sturdy.sampler) == ("independence", "sturdy")
    ours, theirs = (fit.summary.loc[quick.params.index] for fit in (sturdy, quick))
    assert ((ours["mean"] - theirs["mean"]).abs() < 0.2 * theirs["sd"]).all()
    np.testing.assert_allclose(ours["sd"], theirs["sd"], rtol=0.2)


def test_short_chains_and_unsuitable_priors_are_reported():
    fit = fit_tagging_bayes(simulate(linf=600, linf_sd=50, sigma_tag=20), 2, Priors.paper(), 100, 2)
    assert not fit.mixed
    assert codes(fit, "serious") == {"not_mixed"}
    assert codes(fit) & {"prior_conflict", "k_at_bound", "shape_at_bound"}


@pytest.mark.slow
def test_a_dozen_fish_mostly_mix_and_the_rest_say_so():
    # About nine runs in ten mix. Which ones do hangs on the processor's rounding.
    fits = [fit_tagging_bayes(simulate(12), 2, seed=seed) for seed in range(1, 11)]
    assert sum(fit.mixed for fit in fits) >= 7
    good = [fit.summary["rhat"].max() <= 1.01 and fit.summary["ess"].min() >= 400 for fit in fits]
    assert good == ["not_mixed" not in codes(fit) for fit in fits]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["opakapaka_pifg", "bonefish"])
def test_other_real_tags(name):
    fit = fit_tagging_bayes(read_tags(outside(f"other_tags/{name}.csv")), 2, draws=1000)
    assert fit.mixed
    assert 45 < fit.params["linf"] < 75
    assert ("zero_growth" in codes(fit)) == (name == "bonefish")


@pytest.mark.slow
def test_the_chains_reach_the_far_tail_in_which_bonefish_differ_much_in_k():
    fit = fit_tagging_bayes(read_tags(outside("other_tags/bonefish.csv")), 1, draws=750)
    # In 16,000 draws of the sturdy sampler, 2.5 % lie above this.
    assert (fit.draws["k_sd"] > 0.28).mean() == pytest.approx(0.025, abs=0.02)
    assert (fit.sampler, fit.summary["ess"].min() > 600) == ("independence", True)


def test_progress_and_cancel():
    seen = []
    with Progress(seen.append):
        fit_tagging_bayes(simulate(), 4, draws=100)
    assert seen == sorted(seen)
    assert seen[-1] == 1
    with Progress(lambda _: progress.cancel()) as progress, pytest.raises(CancelledError):
        fit_tagging_bayes(simulate())


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit_tagging_bayes(simulate(), 5), "at most 4"),
        (lambda: fit_tagging_bayes(simulate(), chains=1), "at least 2"),
        (lambda: fit_tagging_bayes(simulate(3)), "5 fish"),
        (lambda: fit_tagging_bayes(simulate(), priors="paper"), "must be a Priors"),
        (lambda: fit_tagging_bayes(simulate().assign(recapture_length=9)), "did not grow"),
        (lambda: fit_tagging_bayes(simulate().assign(years_at_liberty=1e-300)), "no time at"),
        (lambda: replace(Priors.paper(), k_mean=3), "outside its limits"),
        (lambda: replace(Priors.paper(), k_precision=1), "pair"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("kind", [BayesExplorer, BayesComparison])
def test_panels_preview_then_run_and_quote_nothing_for_simulated_fish(kind):
    panel = kind(simulate(60), draws=200)
    panel.refresh()
    assert panel.state == "waiting", panel.message
    views = [panel.view]
    panel.run()
    for other in (False, True):
        panel.show.set(**{panel.show.described[0]["name"]: other})
        panel.refresh()
        assert panel.state == "ready", panel.message
        views.append(panel.view)
    shown = [chart for view in views for chart in view.charts]
    assert all(chart.simulated for chart in shown)
    assert not any(view.paper for view in views)
    assert b"<svg" in charts.render(shown, "svg")


def test_the_papers_fish_start_from_its_priors_which_can_be_edited():
    panel = BayesExplorer(real(), 2, draws=200)
    assert panel.value.priors == Priors.paper()
    assert "61.8" in panel.present(panel.value, spreads=False).paper
    panel.editor.set(preset="The authors' code", linf_mean=60, k_sd=0.02)
    expected = replace(Priors.author_code(), linf_mean=60, k_precision=(1, 0.02**2))
    assert panel.editor.value["priors"] == expected


@pytest.mark.parametrize("model", VARYING)
def test_the_posterior_is_the_same_in_any_unit(model):
    def log_density(unit):
        tags = simulate()
        tags[LENGTHS] *= unit
        fish = Fish(*np.array([*tags[TAG_COLUMNS].to_numpy().T, np.ones(len(tags))]))
        posterior = Posterior(fish, model, Priors.wide(tags), *rough_growth(tags))
        start = posterior.starts()[0]
        found = posterior.log_density(np.random.default_rng(1).normal(start, 0.1, (50, start.size)))
        return found - found[0]

    for unit in (10, 0.01):
        np.testing.assert_allclose(log_density(unit), log_density(1), rtol=0, atol=1e-8)
