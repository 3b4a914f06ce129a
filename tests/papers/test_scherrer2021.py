from functools import cache

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.papers import scherrer2021 as paper
from lhwidgets.papers.scherrer2021 import opakapaka
from lhwidgets.tagging.likelihood import PARAMETERS, objective
from lhwidgets.tagging.sources import Sources
from tests.support import codes, copy_public, outside, reference

SOURCES = {
    "tags": "tagging",
    "ralston1983": "ralston1983",
    "demartini1994": "demartini1994",
    "andrews2012_bomb_radiocarbon": "bomb_radiocarbon",
    "andrews2012_lead_radium": "lead_radium",
    "modes": "length_modes",
}


def reference_table(name):
    table = reference(f"scherrer2021/computed_{name}", dtype={"model": str})
    return table.replace({"linf_mean": "linf", "7=9": "7"}).rename(columns={"linf_mean": "linf"})


@cache
def data(modes="fixed", recapture_time="last"):
    tags = lh.read_tags(path := outside("opakapaka/tagging.csv"))
    if recapture_time == "first":
        tags["years_at_liberty"] = pd.read_csv(path)["days_to_first_recapture"].to_numpy() / 365
    lengths = lh.read_lengths(outside("opakapaka/length_frequency.csv"))
    means = opakapaka.FIXED_MEANS if modes == "fixed" else None
    return (
        tags,
        lh.read_ages(outside("opakapaka/direct_ages.csv")),
        lh.length_modes(lengths, means=means),
    )


def fit(model, modes="fixed", recapture_time="last", **bounds):
    sources = data(modes, recapture_time)[: 1 if model == "5" else 3]
    return lh.fit_integrated(*sources, bounds=paper.BOUNDS | bounds, **paper.MODELS.get(model, {}))


def test_fabens_matches_the_reference():
    ours = lh.fit_tagging(data()[0], "fabens")
    for row in reference_table("fabens").itertuples():
        assert ours.params.get(row.parameter, ours.rss) == pytest.approx(row.value, abs=row.tol)


def test_the_likelihood_at_the_printed_values_matches_the_reference():
    for _, row in reference_table("nll_at_published").iterrows():
        point, ours = (
            row[list(PARAMETERS)].astype(float).fillna(1).to_numpy(),
            fit(row["model"], "fixed", row["recapture_time"]),
        )
        assert objective(point, ours.sources.observations, 0.2, 9.0)[0] == pytest.approx(
            row["objective"], abs=row["tol"]
        )
        for source, column in SOURCES.items() if row["model"] != "5" else []:
            alone = {name: float(name == source) for name in SOURCES}
            rows = Sources.of(*data("fixed", row["recapture_time"]), "by_n", alone, False)
            assert objective(point, rows.observations, 0.2, 9.0)[0] == pytest.approx(
                row[f"nll_{column}"], abs=row["tol"]
            )


def test_every_estimate_matches_the_reference():
    keys = ["model", "modes", "recapture_time", "log_age_mean_upper"]
    for (*case, upper), rows in (
        reference_table("ml_estimates").fillna({"modes": "fixed"}).groupby(keys)
    ):
        ours = fit(*case, log_age_mean=(0.1, upper))
        for row in rows.itertuples():
            assert ours.params.get(row.parameter, ours.objective) == pytest.approx(
                row.value, abs=row.tol
            ), row
            assert (row.parameter in ours.at_bound) == row.at_bound, row
            assert ours.se.get(row.parameter, np.nan) == pytest.approx(
                row.hessian_se, rel=0.02, nan_ok=True
            ), row


@cache
def resamples(model, modes):
    return fit(model, modes).bootstrap(1000)


_RESTARTED = pytest.mark.xfail(
    strict=True,
    reason="The reference restarts each month's EM from hand-set means, and we from the fitted "
    "mixture. That narrows sigma_lf, and moves Model 6's t0: see docs/methods/tagging.md.",
)


@pytest.mark.slow
@pytest.mark.parametrize("start_matters", [False, pytest.param(True, marks=_RESTARTED)])
def test_the_bootstraps_match_the_reference(start_matters):
    for row in reference_table("bootstrap").fillna({"modes": "fixed"}).itertuples():
        touched = row.parameter == "sigma_lf" or (row.model, row.parameter) == ("6", "t0")
        if start_matters == (touched and row.modes == "estimated"):
            bootstrap = resamples(row.model, row.modes)
            lower, median, upper = bootstrap.estimates[row.parameter].quantile([0.025, 0.5, 0.975])
            assert bootstrap.failed == 0
            assert median == pytest.approx(row.median, abs=row.tol_median), row
            assert [lower, upper] == pytest.approx([row.q025, row.q975], abs=row.tol_limits), row


@pytest.mark.slow
def test_the_cross_validation_matches_the_reference():
    for (time, lowest), rows in reference_table("cross_validation").groupby(
        ["recapture_time", "t0_lower"]
    ):
        fits = {model: fit(model, "fixed", time, t0=(lowest, 10)) for model in rows["model"]}
        summary = lh.cross_validate(fits, 1000 if (time, lowest) == ("last", -10) else 500).summary
        for row in rows.itertuples():
            ours = summary.loc[row.model]
            assert list(ours[["mean", "sd"]]) == pytest.approx(
                [row.rmse_mean, row.rmse_sd], abs=row.tol_rmse
            ), row
            shares = pytest.approx(
                [row.share_best_integrated, row.share_beats_model5], abs=row.tol_share, nan_ok=True
            )
            assert list(ours[["best", "beats_first"]]) == shares, row


def test_the_sensitivity_refits_match_the_reference():
    rows = reference_table("sensitivity")
    for row in rows.itertuples():
        result = lh.tag_sensitivity({row.model: fit(row.model)}, per_bin=None, replicates=100)
        ours = result.table.loc[(row.model, row.parameter), "refit"]
        assert ours == pytest.approx(row.refit_equal_bin_weights, abs=row.tol), row
        assert ("log_age_sd_at_bound" in codes(result)) == row.log_age_sd_at_bound, row
        assert "thin_bins" in codes(result)
        assert not (row.model == "11" and result.robust["11"])


@pytest.mark.slow
def test_the_real_data_reproduces_but_for_what_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("LHWIDGETS_DATA", str(copy_public(opakapaka.SETS, tmp_path)))
    reproduction = paper.reproduce(replicates=200)
    assert "The real data" in reproduction.method
    assert reproduction.mismatches == 0
