import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

import lhwidgets as lh
from tests.support import codes, outside, reference

AGES = np.arange(1.0, 16)
CURVES = {
    "von_bertalanffy": (lh.von_bertalanffy, [80, 0.25, -0.7]),
    "gompertz": (lh.gompertz, [80, 0.4, 2]),
    "ricker": (lh.ricker, [9, 0.4, 2.2]),
    "logistic": (lh.logistic, [80, 0.6, 4]),
    "schnute": (lambda age, *p: lh.schnute(age, *p, 1, 15), [12, 80, 0.3, 0.4]),
}
R_MODELS = {"vb": ("von_bertalanffy", None), "vb_t0_fixed_0": ("von_bertalanffy", 0)}


def fish(model="von_bertalanffy", cv=0.08, each=20, seed=0):
    curve, truth = CURVES[model]
    age = np.repeat(AGES, each)
    noise = np.random.default_rng(seed).normal(1, cv, age.size)
    return pd.DataFrame({"age": age, "length": curve(age, *truth) * noise})


@pytest.mark.parametrize("error", ["constant", "proportional"])
@pytest.mark.parametrize("model", CURVES)
def test_every_curve_is_recovered_in_any_unit_and_order(model, error):
    exact = lh.fit_growth(fish(model, cv=0), model, error=error)
    assert list(exact.params) == pytest.approx(CURVES[model][1], rel=1e-5)

    table = fish(model)
    inches = table.sample(frac=1, random_state=1).assign(length=table["length"] / 25.4)
    fit, other = (lh.fit_growth(each, model, error=error) for each in (table, inches))
    factor = np.where(fit.params.index.str.startswith("l"), 25.4, 1)
    assert list(other.params * factor) == pytest.approx(list(fit.params), rel=1e-5)
    assert list(other.se * factor) == pytest.approx(list(fit.se), rel=1e-4)


@pytest.mark.parametrize(
    ("model", "t0"), [*((model, None) for model in CURVES), ("von_bertalanffy", -1)]
)
def test_proportional_error_maximises_the_normal_likelihood(model, t0):
    table, (curve, truth) = fish(model), CURVES[model]

    def deviance(values):
        mean = curve(table["age"].to_numpy(), *values[:-1], *[t0] * (t0 is not None))
        return -norm.logpdf(table["length"], mean, abs(values[-1] * mean)).sum()

    start = [*truth[: None if t0 is None else 2], 0.08]
    best = minimize(deviance, start, method="Nelder-Mead", tol=1e-7)
    fit = lh.fit_growth(table, model, t0, error="proportional")
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-4)
    assert fit.aicc < lh.fit_growth(table, model, t0).aicc


@pytest.mark.parametrize(
    ("b", "model"), [(1, "von_bertalanffy"), (0, "gompertz"), (-1, "logistic")]
)
def test_schnutes_curve_holds_the_others(b, model):
    curve, truth = CURVES[model]
    lengths = curve(AGES, *truth)
    assert lh.schnute(AGES, lengths[0], lengths[-1], truth[1], b, 1, 15) == pytest.approx(lengths)


@pytest.mark.parametrize("error", ["constant", "proportional"])
@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz", "logistic"])
@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        ([10, 12, 17, 35, 110], "do not level off"),
        ([10, 51, 50, 49, 50], "already levelled off"),
        ([50, 30, 20, 15, 13], "do not rise"),
    ],
)
def test_every_curve_says_why_it_has_no_optimum(model, error, lengths, cause):
    fit = lh.fit_growth(pd.DataFrame({"age": range(1, 6), "length": lengths}), model, error=error)
    assert not fit.identified
    assert codes(fit, "serious") == {"not_identified"}
    with pytest.raises(lh.InputError, match=cause):
        fit.bootstrap()


def test_negative_lengths_at_young_ages_come_with_a_warning():
    table = pd.DataFrame({"age": AGES + 1, "length": lh.von_bertalanffy(AGES + 1, 80, 0.3, 1.2)})
    assert "positive_t0" in codes(lh.fit_growth(table))


def test_ricker_and_gompertz_share_one_weight():
    ranking = lh.compare_curves(fish("gompertz", cv=0.02), ["ricker", "gompertz", "logistic"])
    assert ranking.fits["ricker"].aicc == pytest.approx(ranking.fits["gompertz"].aicc)
    assert list(ranking.table.index) == ["gompertz", "logistic"]
    assert ranking.table["aicc_weight"].sum() == pytest.approx(1)
    assert ranking.best().model == "gompertz"


def test_real_files_give_the_fits_that_r_gives():
    cases, parameters = (
        reference(f"toolbox/computed_growth_{name}") for name in ("fits", "parameters")
    )
    assert len(cases) > 80
    for case in cases.itertuples():
        table = lh.read_ages(outside(f"fsadata/{case.dataset}.csv"))
        if case.subset != "all":
            column, value = case.subset.split("=")
            table = table[table[column] == value]
        fit = lh.fit_growth(table, *R_MODELS.get(case.model, [case.model]))
        assert (fit.n, fit.identified) == (case.n, case.status == "ok"), case
        assert fit.rss == pytest.approx(case.rss, rel=case.tol_rss_rel), case
        expected = pytest.approx(
            [case.loglik, case.aicc, case.bic], abs=case.tol_ic_abs, nan_ok=True
        )
        assert [fit.loglik, fit.aicc, fit.bic] == expected, case
        key = ["dataset", "subset", "model"]
        for row in parameters.merge(cases.loc[[case.Index], key]).itertuples():
            name = row.parameter.lower()
            assert fit.params[name] == pytest.approx(row.estimate, abs=row.tol_estimate_abs), row
            assert fit.se[name] == pytest.approx(row.se, rel=row.tol_se_rel), row


def test_a_schnute_curve_that_lacks_ages_is_left_out_wherever_it_is_listed():
    fish = lh.example_ages(lh.stocks["auricilla"]).query("age < 3")
    for models in (["schnute", "gompertz"], ["gompertz", "schnute"]):
        ranking = lh.compare_curves(fish, models)
        assert list(ranking.fits) == ["gompertz"]
        assert "curve_not_fitted" in codes(ranking)
    with pytest.raises(lh.InputError, match="four different ages"):
        lh.compare_curves(fish, ["schnute"])
