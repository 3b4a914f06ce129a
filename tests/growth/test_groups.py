from functools import cache

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from tests.support import codes, outside, reference


def fish(n=600, seed=0):
    """Males are 8 shorter at the asymptote, and the three lakes do not differ."""
    rng = np.random.default_rng(seed)
    age, sex = rng.integers(1, 15, n), rng.choice(["F", "M"], n)
    length = lh.von_bertalanffy(age, 80 - 8 * (sex == "M"), 0.3, -0.5) + rng.normal(0, 3, n)
    return pd.DataFrame(
        {"age": age, "length": length, "sex": sex, "lake": rng.choice(list("abc"), n)}
    )


def test_the_true_effect_is_found_in_any_unit_and_order():
    models = lh.compare_groups(fish(), ["sex", "lake"])
    assert (models.best("bic"), list(models.table["k"])) == ("sex", [4, 6, 8, 10])
    assert models.fits["sex"].params["linf: sex=M"] == pytest.approx(-8, abs=1.5)
    assert lh.compare_groups(fish(), "sex", by="parameter").best("bic") == "linf"
    other = lh.compare_groups(fish()[::-1].eval("length = length * 10"), ["sex", "lake"])
    assert list(other.table["delta_aicc"]) == pytest.approx(list(models.table["delta_aicc"]))


def test_the_full_model_is_the_separate_fits():
    separate = lh.fit_groups(fish(), "sex", replicates=200)
    full = lh.compare_groups(fish(), "sex", by="parameter").fits["linf+k+t0"]
    assert full.curves.to_numpy() == pytest.approx(separate.table[["linf", "k", "t0"]], rel=1e-5)
    assert separate.apart() == [("F", "M")]
    assert lh.fit_groups(fish(), "lake", replicates=200).apart() == []


def test_unsexed_fish_are_left_out_or_counted_once_and_the_result_says_which():
    table = fish()
    table.loc[table["age"] == 1, "sex"] = "Juvenile"
    young = (table["age"] == 1).sum()
    left, shared_out = (lh.compare_groups(table, "sex", unknown=u) for u in ("leave_out", "share"))
    assert (left.n, codes(left, "note")) == (600 - young, {"unknown_group"})
    assert (shared_out.n, "shared among" in repr(shared_out)) == (600, True)
    assert shared_out.fits["none"].rss == pytest.approx(lh.fit_growth(table).rss)


@pytest.mark.parametrize(
    ("change", "factors", "cause"),
    [
        (lambda t: t.assign(lake=t["lake"].mask(t.index == 0, "d")), "lake", "d has 1 fish"),
        (lambda t: t[(t["sex"] == "F") | (t["age"] == 3)], "sex", r"M has \d+ fish of 1 different"),
        (lambda t: t[t["sex"] == "F"], "sex", "sex has only the group F"),
        (
            lambda t: t.astype({"lake": pd.CategoricalDtype(list("abcz"))}),
            "lake",
            "z has no usable",
        ),
        (lambda t: t.assign(id=t.index), "id", "600 different values"),
        (lambda t: t, "river", "not 'river'"),
        (lambda t: t, [], "Choose from 1"),
    ],
)
@pytest.mark.parametrize("analyse", [lh.compare_groups, lh.fit_groups])
def test_a_group_that_cannot_be_fitted_is_named(analyse, change, factors, cause):
    with pytest.raises(lh.InputError, match=cause):
        analyse(change(fish()), factors)


def test_confounded_factors_and_unnested_tests_are_refused():
    with pytest.raises(lh.InputError, match=r"cannot be told apart.*F and m"):
        lh.compare_groups(fish().assign(lake=lambda t: t["sex"].str.lower()), ["sex", "lake"])
    with pytest.raises(lh.InputError, match="not a simpler case"):
        lh.compare_groups(fish(), ["sex", "lake"]).test("sex", "lake")


@cache
def real(dataset):
    table = lh.read_ages(outside(f"fsadata/{dataset}.csv"))
    if dataset == "SiscowetMI2004":
        table = table[table["locID"].isin(["Blind Sucker", "Little Lake Harbor"])]
        return lh.compare_groups(table, ["sex", "locID"], -0.16)
    if dataset == "BullTroutRML2":
        return lh.compare_groups(table, ["lake", "era"], -0.16)
    return lh.compare_groups(table, "sex", by="parameter")


def reference_table(name):
    table = reference(f"toolbox/computed_covariate_{name}")
    table = table[(table["dataset"] != "WhiteGrunt2") | (table.get("model") != "t0")]  # see below
    return table.replace({"Linf": "linf", "K": "k"}, regex=True).itertuples()


def test_real_files_give_the_models_that_r_gives():
    for row in reference_table("fits"):
        ours = real(row.dataset).table.loc[row.model]
        assert (real(row.dataset).n, ours["k"]) == (row.n, row.k)
        assert ours["rss"] == pytest.approx(row.rss, rel=row.tol_rss_rel), row
        assert list(ours[["aicc", "bic"]]) == pytest.approx([row.aicc, row.bic], abs=row.tol_ic_abs)
        assert ours["aicc_weight"] == pytest.approx(row.akaike_weight, abs=row.tol_weight_abs)
    for row in reference_table("parameters"):
        fit, name = real(row.dataset).fits[row.model], row.parameter
        if name.startswith("d_"):
            start = ": ".join([*name.split("_")[1:], ""][:2])
            (name,) = fit.params.index[fit.params.index.str.startswith(start)]
        assert fit.params[name] == pytest.approx(row.estimate, abs=row.tol_estimate_abs), row
        assert fit.se[name] == pytest.approx(row.se, rel=row.tol_se_rel), row
    for row in reference_table("tests"):
        ours = real(row.dataset).test(row.reduced, row.full)
        statistics = pytest.approx([row.df, row.chisq, row.F], abs=row.tol_statistic_abs)
        assert list(ours[["df", "chisq", "f"]]) == statistics, row
        assert list(ours[["p", "p_f"]]) == pytest.approx([row.p_chisq, row.p_F], rel=row.tol_p_rel)


def test_a_model_with_no_finite_optimum_goes_on_from_where_r_stops_and_says_so():
    fits = reference("toolbox/computed_covariate_fits", index_col=[0, 2])
    models = real("WhiteGrunt2")
    age, length, male = models.fish["age"], models.fish["length"], models.fish["sex"] == "M"
    # As K goes to 0 the model becomes two parallel lines, which fit better than any finite K.
    (limit,) = np.linalg.lstsq(np.c_[age**0, age, male], length)[1]
    assert limit < models.fits["t0"].rss < fits.loc[("WhiteGrunt2", "t0"), "rss"]
    assert "linf_beyond_data" in codes(models) & codes(models.fits["t0"])
