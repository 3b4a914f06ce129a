from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import lhwidgets as lh
from lhwidgets.papers import hordyk2016
from tests.support import codes

LIFE = 100, 1.5, 50, 55
STOCK, FISHERY = lh.LbsprStock(*LIFE), lh.LbsprFishery(1, 45, 55)


def sample(n=1000, years=1, seed=1, fishery=FISHERY):
    return lh.simulate_lbspr(STOCK, fishery).sample(n, years, seed)


def single_fish():
    table = sample()
    spread = np.random.default_rng(0).uniform(-2.4, 2.4, 1000)
    return pd.DataFrame({"length": np.repeat(table["length"], table["count"].astype(int)) + spread})


def test_identical_fish_under_knife_edges_give_the_spr_of_an_integral():
    def eggs(fm):
        def laid(x):
            return x**3 * (1 - x) ** (1.5 - 1) * min(1, (1 - x) / 0.6) ** (1.5 * fm)

        return quad(laid, 0.5, 1)[0]

    stock, fishery = lh.LbsprStock(100, 1.5, 50, 50.001, 1e-6), lh.LbsprFishery(1, 40, 40.001)
    assert lh.simulate_lbspr(stock, fishery).spr == pytest.approx(eggs(1) / eggs(0), rel=1e-3)


@pytest.mark.parametrize(
    "gear", [lh.Gear(), lh.Gear(dome_l50=85), lh.Gear(legal_length=40, discard_mortality=0.5)]
)
@pytest.mark.parametrize("scale", [1, 10])
def test_a_known_fishery_is_recovered_in_any_unit(gear, scale):
    true = lh.simulate_lbspr(STOCK, replace(FISHERY, gear=gear))
    lengths = (
        (1e4 * true.composition["catch"])
        .rename("count")
        .reset_index()
        .eval(f"length = length * {scale}")
    )
    sized = {n: size * scale for n in ("dome_l50", "legal_length") if (size := getattr(gear, n))}
    fit = lh.fit_lbspr(
        lengths, 100 * scale, 1.5, 50 * scale, 55 * scale, gear=replace(gear, **sized)
    )
    assert list(fit.params) == pytest.approx([true.spr, 1, 45 * scale, 55 * scale], rel=1e-3)


def test_standard_errors_match_the_scatter_between_samples():
    table = lh.fit_lbspr(sample(years=200), *LIFE).by_year
    for name in ("spr", "fm", "sl50", "sl95"):
        assert table[f"{name}_se"].mean() == pytest.approx(table[name].std(), rel=0.2)


def test_one_bad_year_does_not_stop_the_others():
    table = sample(years=4)
    table.loc[
        (table["year"] == 4) | ((table["year"] == 2) & (table["length"] != 52.5)), "count"
    ] = 0
    fit = lh.fit_lbspr(table, *LIFE)
    assert (fit.year, list(fit.by_year["spr"].notna())) == (3, [True, False, True, False])
    assert [each.code for each in fit.diagnostics] == ["year_not_fitted"] * 2 + ["assumes_steady"]
    assert fit.smoothed["spr"].notna().all()


@pytest.mark.parametrize(
    ("lengths", "options", "code"),
    [
        (
            lambda: pd.concat([sample(), sample()[:1].assign(length=142.5, count=1)]),
            {},
            "longer_than_model",
        ),
        (lambda: single_fish().round(), {"closed": "left"}, "lengths_on_edges"),
        (
            lambda: pd.concat([single_fish().round(), pd.DataFrame({"length": [2500]})]),
            {},
            "far_lengths",
        ),
        (sample, {"bin_width": 15}, "wide_bins"),
        (lambda: sample(fishery=lh.LbsprFishery(30, 95, 105)), {}, "sl50_near_linf"),
        (lambda: sample(fishery=lh.LbsprFishery(12, 50, 55)), {}, "high_fm"),
        (lambda: sample(40), {}, "few_lengths"),
        (
            lambda: sample().assign(species=["Lutjanus bohar", "Lutjanus gibbus"] * 13),
            {},
            "several_species",
        ),
    ],
)
def test_a_poor_sample_is_fitted_with_a_diagnostic(lengths, options, code):
    assert code in codes(lh.fit_lbspr(lengths(), *LIFE, **options))
    assert codes(lh.fit_lbspr(sample(), *LIFE)) == {"assumes_steady"}


def small_fish():
    """Exact lengths of a stock with an L∞ of 16 cm."""
    stock = lh.LbsprStock(16, 1.5, 8, 8.8)
    table = lh.simulate_lbspr(stock, lh.LbsprFishery(1, 7.2, 8.8), 0.02).sample(5000)
    return pd.DataFrame({"length": np.repeat(table["length"], table["count"].astype(int))})


@pytest.mark.parametrize("finer", [0, 50])
def test_small_fish_in_whole_centimetres_give_the_spr_of_their_exact_lengths(finer):
    exact, rounded = small_fish(), small_fish().round()
    rounded.iloc[: 100 * finer : 100] = exact.iloc[: 100 * finer : 100].round(1)
    spr = [lh.fit_lbspr(fish, 16, 1.5, 8, 8.8).params["spr"] for fish in (exact, rounded)]
    assert spr[1] == pytest.approx(spr[0], abs=0.015)


@pytest.mark.parametrize("decimals", [0, 1, 9])
@pytest.mark.parametrize("options", [{}, {"closed": "split"}, {"convention": "paper"}])
def test_the_bins_depend_only_on_the_fish(decimals, options):
    fish = single_fish().round(decimals)
    tally = fish.value_counts().reset_index()
    padded = pd.concat([tally, pd.DataFrame({"length": [0.25, 400], "count": 0})])
    expected = lh.fit_lbspr(fish, *LIFE, **options)
    for table in (tally, padded):
        assert lh.fit_lbspr(table, *LIFE, **options).by_year.equals(expected.by_year)
    in_mm = lh.fit_lbspr(10 * fish, 1000, 1.5, 500, 550, **options)
    assert in_mm.edges == pytest.approx(10 * expected.edges)
    assert in_mm.params["spr"] == pytest.approx(expected.params["spr"], abs=1e-5)


@pytest.mark.parametrize(
    ("step", "given", "width"), [(1, None, 1), (2, None, 2), (0.3, None, 5.1), (1, 4, 4)]
)
def test_classes_are_kept_or_merged_whole(step, given, width):
    edges = lh.fit_lbspr(step * (single_fish() / step).round(), *LIFE, bin_width=given).edges
    assert list(edges[:2]) == pytest.approx([step / 2, step / 2 + width])


def test_splitting_the_lengths_on_an_edge_undoes_their_rounding():
    exact, split, left = (
        lh.fit_lbspr(fish, *LIFE, closed=closed).params["sl50"]
        for fish, closed in (
            (single_fish(), None),
            (single_fish().round(), "split"),
            (single_fish().round(), "left"),
        )
    )
    assert abs(split - exact) < abs(left - exact)


@pytest.mark.parametrize(
    ("factor", "options", "cause"),
    [
        (10, {}, "lengths in mm and L∞ in cm"),
        (0.1, {}, "lengths in cm and L∞ in mm"),
        (1, {"bin_width": 7}, "multiple of that"),
        (1, {"model": "age", "groups": 9}, "no growth-type groups"),
        (1, {"model": "age", "mortality_exponent": 0.3}, "same M at every length"),
        (1, {"years": [1999]}, "not 1999"),
        (1, {"convention": "R"}, "convention"),
    ],
)
def test_bad_input_is_refused_with_its_cause(factor, options, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.fit_lbspr(sample().eval(f"length = length * {factor}"), *LIFE, **options)


def test_an_spr_that_no_fishing_can_reach_is_refused():
    with pytest.raises(lh.InputError, match="No F/M brings SPR down"):
        lh.simulate_lbspr(STOCK, lh.LbsprFishery(1, 90, 92), spr=0.2)


def test_the_indicators_count_fish_by_their_lengths():
    lengths = pd.DataFrame({"length": [32.5, 37.5, 62.5, 92.5], "count": [10, 10, 50, 30]})
    found = lh.fit_lbspr(lengths, 100, 1.5, 50, 51).indicators.iloc[0]
    assert list(found) == pytest.approx([66, 0.8, 0.5, 0.3])


def test_uncertainty_in_the_life_history_widens_spr_on_any_executor():
    fit = lh.fit_lbspr(sample(), *LIFE)
    exact, uncertain = (
        lh.spr_uncertainty(fit, 0, 0, 0, 200),
        lh.spr_uncertainty(fit, replicates=200),
    )
    assert exact.estimates["spr"].std() == pytest.approx(fit.se["spr"], rel=0.25)
    assert uncertain.estimates["spr"].std() > 3 * fit.se["spr"]
    assert (
        uncertain.swings.loc["linf", "low"]
        > fit.params["spr"]
        > uncertain.swings.loc["linf", "high"]
    )
    assert exact.chance_below(0.2) == 0 < uncertain.chance_below(0.2)
    with ThreadPoolExecutor(1) as one:
        assert lh.spr_uncertainty(fit, replicates=200, executor=one).estimates.equals(
            uncertain.estimates
        )


def test_impossible_draws_are_counted():
    result = lh.spr_uncertainty(lh.fit_lbspr(sample(), 100, 1.5, 90, 95), 0.1, replicates=60)
    assert result.failed == (result.estimates["l50"] >= result.estimates["linf"]).sum() > 0
    assert codes(result) == {"failed_draws"}


def test_every_difference_from_the_paper_is_explained():
    assert hordyk2016.reproduce().mismatches == 0


def test_draws_that_lack_an_input_are_refused_by_its_name():
    fit = lh.fit_lbspr(sample(), 100, 1.5, 66, 70)
    draws = pd.DataFrame({"linf": [99, 101], "mk": 1.5, "l50": 66})
    with pytest.raises(lh.InputError, match="no 'l95' column"):
        lh.spr_uncertainty(fit, draws=draws)
    with pytest.raises(lh.InputError, match="takes the place of the errors"):
        lh.spr_uncertainty(fit, mk_error=0.1, draws=draws.assign(l95=70))
