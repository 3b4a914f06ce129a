from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from tests.status.stocks import STOCKS, Truth, fished_to, sample, spr_and_yield, tagged
from tests.status.support import spr_of
from tests.support import codes, reference

MEDIUM = fished_to(STOCKS["medium"], 0.3)
AGES, LENGTHS = sample(MEDIUM, np.random.default_rng(1))


def fit(truth, ages, lengths, m_error=0, **options):
    # The generator's maturity is known exactly, its past is steady and its M is constant.
    options = {"maturity_error": 0, "history": "steady", "mortality_exponent": 0, **options}
    return lh.fit_stock(ages, lengths, truth.m, m_error, truth.l50, truth.l95, **options)


def medians(truth, sampling=None, edit=lambda ages: ages, samples=15, **options):
    fits = []
    for seed in range(samples):
        ages, lengths = sample(truth, np.random.default_rng(seed), **(sampling or {}))
        fits.append(fit(truth, edit(ages), lengths, **options).params)
    return pd.DataFrame(fits).median()


def width(found, name="spr"):
    row = found.intervals().loc[name]
    return row["upper"] - row["lower"]


def test_spr_and_the_generator_both_match_the_reference():
    rows = reference("joint/computed_spr")
    ours = [
        spr_of([r.linf, r.k, r.t0, r.cv, r.m], r.f, (r.sl50, r.sl95), (r.l50, r.l95))
        for r in rows.itertuples()
    ]
    generated = [spr_and_yield(replace(STOCKS[row.life], f=row.f))[0] for row in rows.itertuples()]
    for found in (ours, generated):
        assert list(found) == pytest.approx(list(rows["spr"]), abs=rows["tolerance"].min())


@pytest.mark.slow
@pytest.mark.parametrize("stock", STOCKS)
@pytest.mark.parametrize("spr", [0.15, 0.6])
def test_the_median_is_near_the_truth(stock, spr):
    truth = fished_to(STOCKS[stock], spr)
    found = medians(truth, samples=60, m_error=0.1)
    assert found["spr"] == pytest.approx(spr, abs=0.05)
    assert list(found[["linf", "k"]]) == pytest.approx([truth.linf, truth.k], rel=0.06)


@pytest.mark.slow
@pytest.mark.parametrize("m_error", [0, 0.3])
def test_the_interval_covers_the_truth_as_often_as_it_says(m_error):
    rng, covered = np.random.default_rng(7), []
    for truth, spr in [
        (fished_to(t, spr), spr) for t in STOCKS.values() for spr in (0.15, 0.3, 0.6)
    ]:
        for _ in range(100):
            given = replace(truth, m=truth.m * np.exp(rng.normal(0, m_error)))
            row = fit(given, *sample(truth, rng), m_error).intervals().loc["spr"]
            covered.append(row["lower"] <= spr <= row["upper"])
    assert 0.91 <= np.mean(covered) <= 0.99


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "sampling", "options"),
    [
        ({}, {"decimal": True}, {}),
        ({}, {"season": 0.2}, {}),
        ({}, {"survey": True}, {"survey": True}),
        ({}, {"ageing_cv": 0.2}, {"ageing_cv": 0.2}),
        ({"m_falls": True}, {}, {"mortality_exponent": 1}),
        ({"male_linf": 0.7}, {}, {}),
    ],
    ids=["decimal", "season", "survey", "ageing error", "falling M", "sexes"],
)
def test_real_features_are_allowed_for(truth, sampling, options):
    stock = fished_to(replace(STOCKS["medium"], **truth), 0.3)
    found = medians(stock, sampling | {"year_class_sd": 0.3}, **options)
    assert found["spr"] == pytest.approx(0.3, abs=0.04)
    assert found["linf"] == pytest.approx(stock.linf, rel=0.04)


@pytest.mark.parametrize("options", [{}, {"plus_group": 8}])
def test_a_plus_group_is_found_or_stated(options):
    def pool(ages):
        return ages.assign(age=ages["age"].clip(upper=8))

    assert medians(MEDIUM, edit=pool, **options)["spr"] == pytest.approx(0.3, abs=0.04)
    found = fit(MEDIUM, pool(AGES), LENGTHS, **options)
    assert (found.settings["plus_group"], "plus_group_inferred" in codes(found)) == (8, not options)
    assert fit(MEDIUM, AGES, LENGTHS).settings["plus_group"] is None


def test_readings_give_the_ageing_error():
    readings = lh.example_readings(3000, cv=0.12, bias=0)
    found = fit(MEDIUM, AGES, LENGTHS, readings=readings)
    assert found.settings["ageing_cv"] == pytest.approx(0.12, abs=0.01)


def test_the_same_fish_ten_times_hardly_narrow_the_interval():
    once, often = (
        fit(MEDIUM, AGES, LENGTHS),
        fit(MEDIUM, *(pd.concat([t] * 10) for t in (AGES, LENGTHS))),
    )
    for name in ("spr", "linf", "k"):
        assert width(often, name) > 0.8 * width(once, name)
    assert often.sample_sizes["dispersion"].min() > 6


@pytest.mark.parametrize("step", [0.5, 1, 2.54, 5])
def test_rounded_or_binned_lengths_are_not_taken_for_scatter(step):
    ages, lengths = (t.assign(length=(t["length"] // step + 0.5) * step) for t in (AGES, LENGTHS))
    exact, found = (
        fit(MEDIUM, AGES, LENGTHS),
        fit(MEDIUM, ages, lengths.value_counts().reset_index()),
    )
    assert found.sample_sizes["dispersion"].max() < 2
    assert found.params["spr"] == pytest.approx(exact.params["spr"], abs=0.04)


def test_one_slip_of_the_pen_changes_little():
    ages = pd.concat([AGES, pd.DataFrame({"age": [1, 20], "length": [65, 21]})])
    lengths = pd.concat([LENGTHS, pd.DataFrame({"length": [450.0]})])
    clean = fit(MEDIUM, AGES, LENGTHS).params["spr"]
    assert fit(MEDIUM, ages, lengths).params["spr"] == pytest.approx(clean, abs=0.03)


def test_tags_and_known_values_each_sharpen_growth():
    few, rng = AGES.sample(40, random_state=1), np.random.default_rng(2)
    alone = fit(MEDIUM, few, LENGTHS)
    for options in ({"tags": tagged(MEDIUM, rng, 400, 0.5)}, {"k": 0.2, "k_error": 0.03}):
        found = fit(MEDIUM, few, LENGTHS, **options)
        assert width(found, "k") < 0.6 * width(alone, "k")
        assert found.params["k"] == pytest.approx(0.2, rel=0.1)
    fixed = fit(MEDIUM, few, LENGTHS, linf=61, linf_error=0, t0=-0.3).intervals()
    assert fixed.loc[["linf", "t0", "m"]].T.to_numpy() == pytest.approx(
        np.tile([61, -0.3, 0.25], (3, 1))
    )


def test_uncertainty_in_m_and_in_maturity_each_widen_the_interval():
    exact = width(fit(MEDIUM, AGES, LENGTHS))
    assert width(fit(MEDIUM, AGES, LENGTHS, 0.3)) > 2 * exact
    assert width(fit(MEDIUM, AGES, LENGTHS, maturity_error=0.2)) > 1.1 * exact


def test_mismeasured_lengths_cannot_raise_m():
    tables = sample(MEDIUM, np.random.default_rng(1), 30_000, 3000, length_error=0.04)
    m = fit(MEDIUM, *tables, 0.3).intervals().loc["m"]
    assert list(m) == pytest.approx(0.25 * np.exp([0, -1.96 * 0.3, 1.96 * 0.3]), rel=1e-3)


def test_the_draws_agree_with_the_interval_and_the_chances():
    found = fit(MEDIUM, AGES, LENGTHS, 0.2)
    draws, table = found.draws(2000), found.intervals()
    for name in ("spr", "linf", "f", "sl95"):
        ends = list(table.loc[name, ["lower", "upper"]])
        assert list(draws[name].quantile([0.025, 0.975])) == pytest.approx(ends, rel=0.04)
    assert (draws["spr"] < 0.4).mean() == pytest.approx(found.chance_below(0.4), abs=0.001)


def test_counts_raised_to_the_whole_catch_give_the_same_answer():
    once, raised = fit(MEDIUM, AGES, LENGTHS), fit(MEDIUM, AGES, LENGTHS.assign(count=10_000.0))
    assert (codes(raised, "serious"), width(raised) > 0.8 * width(once)) == (set(), True)
    assert raised.params["spr"] == pytest.approx(once.params["spr"], abs=0.02)


def test_fish_that_grow_fast_and_live_long_are_found():
    truth = fished_to(Truth(25, 1.0, -0.2, 0.12, 17, 21, 17, 20), 0.3)
    found = medians(truth, samples=7)
    assert list(found[["spr", "k"]]) == pytest.approx([0.3, 1], rel=0.25)


def test_otoliths_from_long_ago_do_not_set_todays_fishing():
    then, now, rng = (
        fished_to(STOCKS["medium"], 0.15),
        fished_to(STOCKS["medium"], 0.6),
        np.random.default_rng(1),
    )
    tables = sample(then, rng)[0].assign(year=1995), sample(now, rng)[1].assign(year=2023)
    found = fit(now, *tables, history=None)
    assert found.intervals().at["spr", "upper"] > 0.6
    assert "otoliths_from_other_years" in codes(found)


def test_tags_that_clash_with_the_ages_withhold_the_verdict():
    tags = tagged(MEDIUM, np.random.default_rng(1), 200, 1)
    slowed = tags.assign(recapture_length=(tags["release_length"] + tags["recapture_length"]) / 2)
    assert not codes(fit(MEDIUM, AGES, LENGTHS, 0.1, tags=tags), "serious")
    assert "tags_disagree" in codes(fit(MEDIUM, AGES, LENGTHS, 0.1, tags=slowed).verdict())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"l50": 3.3}, "maturity_too_small"),
        ({"ages": AGES.assign(length=AGES["length"] / 3.3)}, "aged_fish_too_small"),
        ({"linf": 45, "k": 0.3, "linf_error": 0, "k_error": 0}, "fixed_growth_conflict"),
    ],
)
def test_an_input_that_the_fish_contradict_withholds_the_verdict(changes, cause):
    given = {"ages": AGES, "lengths": LENGTHS, "m": 0.25, "l50": 33}
    assert cause in codes(lh.fit_stock(**given | changes).verdict(), "serious")


def test_the_break_even_m_gives_the_target_when_it_is_typed_in():
    by_m = fit(MEDIUM, AGES, LENGTHS, 0.3).by_m()
    m = by_m.break_even(0.4)
    assert fit(replace(MEDIUM, m=m), AGES, LENGTHS).params["spr"] == pytest.approx(0.4, abs=0.01)
    assert (
        f"exceeds {m:.2f}, that is, if the species never lives past {5.4 / m:.0f}"
        in by_m.sentence()
    )


@pytest.mark.parametrize(
    ("ages", "lengths", "cause"),
    [
        (AGES, LENGTHS.query("length < 25"), "juveniles_only"),
        (
            AGES.assign(age=AGES["age"].sample(frac=1, random_state=1).to_numpy()),
            LENGTHS,
            "no_growth",
        ),
        (AGES.assign(age=12 * AGES["age"]), LENGTHS, None),
    ],
    ids=["juveniles", "shuffled ages", "ages in months"],
)
def test_an_absurd_fit_gets_no_verdict(ages, lengths, cause):
    verdict = fit(MEDIUM, ages, lengths, 0.1).verdict()
    assert (verdict.level, verdict.believable) == ("undetermined", False)
    assert cause is None or cause in codes(verdict)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"m": 1e-9}, "M, per year, must be at least"),
        ({"m_error": -1}, "Uncertainty in M"),
        ({"l50": None, "l95": None}, "Give the length at 50 % maturity"),
        ({"l50": None}, "applies only with"),
        ({"linf": 1e9, "linf_error": 0}, "same unit"),
        ({"k": 1e-9, "k_error": 0}, "known K"),
        ({"t0": 1e9}, "fixed t0"),
        ({"ages": AGES.assign(age=[1e300, *AGES["age"][1:]])}, "not a possible age"),
        ({"ages": AGES.assign(age=[9000, *AGES["age"][1:]])}, "oldest age"),
        ({"lengths": LENGTHS.assign(count=1e300)}, "not a possible count"),
        ({"l50": 330, "l95": 390}, "same unit"),
        ({"l95": 20}, "95 % maturity must be above"),
        ({"lengths": LENGTHS * 10}, "same unit"),
        ({"lengths": LENGTHS[:2]}, "under 3 length bins"),
        ({"lengths": LENGTHS.assign(year=np.where(LENGTHS.index, 2020, np.nan))}, "no year"),
        ({"lengths": LENGTHS.assign(count=1 / 3000)}, "not shares"),
        ({"ages": AGES[:5]}, "needs 10 aged fish"),
        ({"ages": AGES.assign(age=3)}, "two ages"),
        ({"ages": "ages.csv"}, "must be a DataFrame"),
        ({"year": 2020}, "The year must be one of"),
        ({"ageing_cv": 10}, "Ageing error"),
        ({"readings": AGES[["age"]]}, "two or more columns"),
        ({"readings": AGES}, "disagree too much"),
        ({"survey": "yes"}, "survey"),
    ],
)
def test_bad_input_is_refused_by_name(changes, cause):
    given = {"ages": AGES, "lengths": LENGTHS, "m": 0.25, "l50": 33, "l95": 39}
    with pytest.raises(lh.InputError, match=cause):
        lh.fit_stock(**given | changes)
