"""The fit to a stock with a past, on a generator that shares no code with it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.status.joint.derivatives import Derivatives
from scripts import past_trials
from tests.status.stocks import STOCKS, fished_to, tagged
from tests.status.support import MEDIUM, fitted, made
from tests.support import codes

FLEETS = {"nets": (0.6, 22, 28), "lines": (0.4, 33, 42)}
DOUBLED = made()
RICH = made(fleets=FLEETS, survey=True, sampled_years=6, measured=600, aged=100)
RICH_HISTORY = RICH.history("catches", "index")


def width(fit, name="spr"):
    return fit.intervals().loc[name, ["lower", "upper"]].diff().iloc[1]


def errors(fit, data, name):
    return (fit.by_year[name] - data.truth[name]).dropna().iloc[-10:].abs().mean()


def trial(name, samples):
    return pd.concat([past_trials.run(name, stock, samples) for stock in STOCKS])


@pytest.mark.slow
def test_effort_or_catches_give_the_spr_of_a_stock_whose_fishing_changed():
    fits = pd.concat([trial(name, 10) for name in past_trials.GIVEN if "steady" not in name])
    assert (fits.groupby("case")["spr"].median() - 0.3).abs().max() < 0.08
    assert 0.9 <= fits["covers"].mean() <= 0.98


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "verdict", "least", "most"),
    [
        ("0.3, doubled", "above", 0, 0.1),
        ("0.3, rising", "above", 0, 0.1),
        ("0.3, steady, Lorenzen's M", "above", 0, 0.1),
        ("0.6, halved", "below", 0, 0.1),
        ("0.6, rebuilding", "below", 0, 0.1),
        ("0.15, steady, M to a tenth", "below", 0.5, 1),
        ("The same, with effort and a constant M", "above", 0.5, 1),
    ],
)
def test_verdicts_are_safe_with_nothing_stated_and_still_given(name, verdict, least, most):
    assert least <= trial(name, 10)[verdict].mean() <= most


def test_every_terms_gradient_is_that_of_its_likelihood():
    truth, rng = replace(MEDIUM, male_linf=0.8), np.random.default_rng(4)
    data = made(truth=truth, fleets=FLEETS, survey=True, sampled_years=3)
    history = data.history("catches", "effort", "index")
    history.loc[history["fleet"] == "lines", "catch"] = np.nan
    ages = data.ages.assign(year=data.ages["year"].where(data.ages.index % 3 > 0))
    options = {"tags": tagged(truth, rng, 50, 0.5), "ageing_cv": 0.1, "mortality_exponent": 0.5}
    optimum = fitted(
        data, ages=ages, history=history, domed=["nets"], m_error=0.2, **options
    )._best.optimum
    posterior, weighting, model = optimum.posterior, optimum.weighting, optimum.posterior.model
    free = model.parameters.free
    x, way = (
        optimum.stock.x + rng.normal(0, 0.02, free.size) * free,
        rng.normal(0, 1e-6, free.size) * free,
    )
    before, after = (
        posterior.parts(model.populations(np.array([point]), weighting.shares)[0], weighting)
        for point in (x - way, x + way)
    )
    derivatives = Derivatives(model, x, weighting, free)
    assert len(posterior.terms) == 7
    for term in posterior.terms:
        slope = derivatives.scoring(term)[0] @ way[free]
        assert slope == pytest.approx((before[term.name] - after[term.name]) / 2, rel=0.01)


def test_a_rich_history_gives_each_years_spr_depletion_recruitment_and_biomass():
    fit = fitted(RICH, history=RICH_HISTORY, domed=[])
    table, last = fit.by_year, RICH.truth.iloc[-1]
    assert list(table.index) == list(RICH.truth.index)
    assert max(errors(fit, RICH, name) for name in ("spr", "depletion")) < 0.08
    for name in ("spr", "f", "depletion", "recruitment", "biomass"):
        assert table[f"{name}_lower"].iloc[-1] < last[name] < table[f"{name}_upper"].iloc[-1]
    assert np.corrcoef(table["recruitment"][-12:-3], RICH.truth["recruitment"][-12:-3])[0, 1] > 0.8
    assert fit.history_fits["residual"].abs().max() < 3.5
    assert set(fit.length_fits["fleet"]) == {"nets", "lines", "survey"}
    assert fit.in_year(1990).params["spr"] == table.at[1990, "spr"]


def test_an_unknown_past_spans_its_cases_and_a_stated_one_is_narrow():
    unknown, steady = fitted(DOUBLED, mortality_exponent=None), fitted(DOUBLED, history="steady")
    assert (len(unknown.cases), len(steady.cases)) == (5, 1)
    assert unknown.params["spr"] == pytest.approx(steady.params["spr"])
    ends = unknown.cases["lower"].min(), unknown.cases["upper"].max()
    assert tuple(unknown.intervals().loc["spr", ["lower", "upper"]]) == ends
    assert width(unknown) > 1.5 * width(steady)


def test_the_rise_that_would_unsettle_a_verdict_does_so_when_it_is_sketched():
    truth = fished_to(STOCKS["medium"], 0.55)
    data = made("steady", truth, year_class_sd=0.2, measured=3000, aged=400)
    reason = fitted(data, truth).verdict().reasons[0]
    assert reason.startswith("It is above the target, unless fishing has risen by more than")
    rise = 1 + int(reason.split("than ")[1].split()[0]) / 100
    levels = [
        fitted(data, truth, history={-5: 1 / r, 0: 1}).verdict().level for r in (1, rise * 1.05)
    ]
    assert (levels, 1.1 < rise < 2) == (["above target", "undetermined"], True)


def test_a_collapse_is_not_taken_for_a_fishery_that_was_given_up():
    data = made("rebuilding")
    assert data.truth["depletion"].iloc[-1] < 0.01
    fit = fitted(data, history=data.catches)
    assert (fit.params["spr"] < 0.6, fit.depletion_verdict().level) == (True, "below limit")


def test_a_search_settles_for_a_stock_that_was_fished_past_any_equilibrium():
    for seed in range(3):
        data = made("rebuilding", seed=seed)
        assert "not_converged" not in codes(fitted(data, history=data.effort, steepness=None))


def test_the_two_verdicts_can_differ():
    truth = fished_to(STOCKS["slow"], 0.7)
    data = made(np.r_[np.full(57, 6.0), np.ones(3)], truth, effort_error=0.02)
    fit = fitted(data, truth, history=data.effort)
    assert (fit.verdict().level, fit.depletion_verdict().level[:5]) == ("above target", "below")


def test_gaps_a_late_start_and_a_mixture_of_records_still_hold_the_truth():
    history = DOUBLED.history("catches", "effort").query("year >= 2005")
    history.loc[history["year"] % 4 == 1, "catch"] = np.nan
    history.loc[history["year"] < 2015, "effort"] = np.nan
    row = fitted(DOUBLED, history=history[history["year"] != 2010]).by_year.loc[2024]
    for name in ("spr", "depletion", "biomass"):
        assert row[f"{name}_lower"] < DOUBLED.truth.at[2024, name] < row[f"{name}_upper"]


def test_a_stated_creep_undoes_the_creep_in_the_effort():
    crept, plain = made(creep=0.04), fitted(DOUBLED, history=DOUBLED.effort).params["spr"]
    assert fitted(crept, history=crept.effort, creep=0.04).params["spr"] == pytest.approx(
        plain, abs=0.01
    )
    assert fitted(crept, history=crept.effort).params["spr"] > plain + 0.04


def test_the_unit_of_the_catch_scales_only_the_biomass_and_its_error_widens_it():
    tonnes, kilos = (
        fitted(DOUBLED, history=DOUBLED.catches.eval(f"catch = catch * {n}")) for n in (1, 1000)
    )
    assert kilos.params["spr"] == pytest.approx(tonnes.params["spr"], abs=1e-3)
    assert kilos.by_year["biomass"].iloc[-1] == pytest.approx(
        1000 * tonnes.by_year["biomass"].iloc[-1], rel=0.01
    )
    vague = fitted(DOUBLED, history=DOUBLED.catches.assign(catch_cv=0.5))
    assert vague.history_fits["sd"].tolist() == pytest.approx([0.5] * 60)
    counted = DOUBLED.catches.copy()
    counted.attrs["catch_unit"] = "thousands of fish"
    assert set(fitted(DOUBLED, history=counted).by_year) & {"biomass", "abundance"} == {"abundance"}


def test_an_index_of_recruits_is_fitted_as_one_when_it_is_said_to_be():
    years = DOUBLED.truth.iloc[-25:]
    index = pd.DataFrame(
        {"year": years.index, "fleet": "young", "index": years["recruitment"], "cv": 0.1}
    )
    history = pd.concat([DOUBLED.catches.assign(fleet="nets"), index])
    told, untold = (
        fitted(DOUBLED, history=history, measures=m) for m in ({"young": "recruits"}, None)
    )
    assert errors(told, DOUBLED, "recruitment") < 0.6 * errors(untold, DOUBLED, "recruitment")


def test_a_fleet_without_lengths_borrows_and_one_without_a_history_takes_no_catch():
    fit = fitted(RICH, lengths=RICH.lengths.query("fleet != 'lines'"), history=RICH.catches)
    said = {each.code: each.text for each in fit.diagnostics}
    assert said["selectivity_borrowed"].endswith("of nets: lines.")
    assert said["fleet_takes_no_catch"].endswith("take no catch: survey.")
    assert fit._best.optimum.stock.f[:, -1].max() == 0
    lent = fitted(RICH, history=RICH.catches, borrows={"lines": "nets"})
    assert [name for name, _ in lent._model.gears.names] == ["nets", "survey"]


def test_a_named_change_of_gear_is_found():
    data = made("steady", old_gear=(2021, 18, 23), sampled_years=8, aged=60)
    table = fitted(data, history=data.effort, selectivity_changes={"all": 2021}).by_year
    assert list(table.loc[2020:2021, "sl50"]) == pytest.approx([18, MEDIUM.sl50], rel=0.08)


def test_a_stated_dome_lessens_the_bias_and_the_other_shape_is_shown():
    truth = fished_to(replace(STOCKS["medium"], dome=0.75), 0.4)
    fits = [
        fitted(made("steady", truth, seed), truth, history="steady", domed=["all"])
        for seed in range(5)
    ]
    others = [fit.other_selectivity() for fit in fits]
    # One year hardly tells a dome from fishing, so the stated one removes only part of the bias.
    domed, plain = (
        np.median([each["spr"] for each in rows]) for rows in ([f.params for f in fits], others)
    )
    assert (others[0].name, plain + 0.03 < domed < 0.45) == ("No fleet is domed", True)


def test_a_stated_effective_size_counts_in_place_of_the_fish():
    stated = fitted(DOUBLED, history="steady", lengths=DOUBLED.lengths.assign(effective_n=40))
    assert stated.sample_sizes.loc["lengths", ["fish", "effective"]].tolist() == pytest.approx(
        [1500, 40]
    )
    assert width(stated, "sl50") > width(fitted(DOUBLED, history="steady"), "sl50")
    assert "overdispersed" not in codes(stated)


def test_lengths_alone_serve_with_typed_males_and_fecundity():
    truth, rows = replace(MEDIUM, male_linf=0.75), []
    growth = {"ages": None, "linf": 60, "k": 0.2, "t0": -0.3, "linf_error": 0, "k_error": 0}
    for seed in range(7):
        data = made("steady", truth, seed, male_m=0.35, fecundity_exponent=4.5, year_class_sd=0.2)
        options = growth | {
            "history": "steady",
            "fecundity_exponent": 4.5,
            "lengths": data.lengths[["length"]],
        }
        rows.append(
            [
                fitted(data, males=m, **options).params["spr"]
                for m in ({"linf": 45, "m": 0.35}, None)
            ]
        )
    told, untold = np.median(rows, axis=0) - data.truth["spr"].iloc[-1]
    assert abs(told) < 0.03 < -untold


def _edited(year, factor):
    return DOUBLED.catches.assign(
        catch=lambda t: t["catch"] * np.where(t["year"] == year, factor, 1)
    )


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"history": _edited(2015, 1000)}, "catch_spike"),
        ({"history": _edited(2024, 0)}, "sampled_but_unfished"),
        ({"ages": None, "linf": 36, "linf_error": 0, "k": 0.2}, "linf_unlike_fish"),
        ({"ages": None, "linf": 200, "k": 0.2}, "linf_unlike_fish"),
    ],
)
def test_a_slip_that_would_decide_the_verdict_withholds_it(changes, code):
    assert code in codes(
        fitted(DOUBLED, **{"history": DOUBLED.catches} | changes).verdict(), "serious"
    )


@pytest.mark.parametrize("table", [DOUBLED.effort, DOUBLED.catches], ids=["effort", "catches"])
def test_two_years_of_records_do_not_pass_for_a_steady_past(table):
    short = fitted(DOUBLED, history=table[-2:])
    headline, doubled, halved = short.cases["spr"]
    assert doubled < headline < halved
    assert width(short) > 1.3 * width(fitted(DOUBLED, history="steady"))
    assert list(short.by_year.index) == [2023, 2024]
    assert len(fitted(DOUBLED, history=table[-2:], start="fished").cases) == 1


def test_a_record_that_ends_before_the_status_leaves_the_last_years_open():
    index = pd.DataFrame({"year": [2023, 2024], "index": 1.0, "fleet": "survey"})
    fit = fitted(DOUBLED, history=pd.concat([DOUBLED.effort.query("year < 2018"), index]))
    assert fit.cases.at["Fishing has doubled", "spr"] < fit.params["spr"] - 0.05


def test_the_unknown_pasts_end_in_the_year_of_the_status():
    stray = pd.concat([DOUBLED.ages, DOUBLED.ages[:5].assign(year=2030)])
    cases = fitted(DOUBLED, ages=stray).cases["spr"]
    assert cases.to_list() == pytest.approx(fitted(DOUBLED).cases["spr"].to_list(), abs=0.04)
    first = fitted(made("steady", sampled_years=8, measured=400, aged=50), year=2017)
    assert first.cases.at["Fishing has doubled", "spr"] < first.params["spr"] - 0.05


@pytest.mark.parametrize("record", ["catches", "effort"])
@pytest.mark.parametrize(
    ("years", "code"), [(range(1965, 2010), "record_ends"), (range(2019, 2025), "record_begins")]
)
def test_a_fleet_does_not_fish_outside_its_record(record, years, code):
    share = 0.5 * np.isin(range(1965, 2025), years)
    data = made("steady", fleets={"nets": (0.5, 27, 33), "lines": (share, 22, 28)})
    zeros = getattr(data, record)
    fits = [fitted(data, history=t, domed=[]) for t in (zeros, zeros[zeros.iloc[:, -1] > 0])]
    assert fits[1].params["spr"] == pytest.approx(fits[0].params["spr"], abs=0.01)
    assert [code in codes(fit) for fit in fits] == [False, True]


@pytest.mark.parametrize(("last", "measured"), [(2023, False), (2019, True)])
def test_a_fleet_whose_report_is_late_is_still_fishing(last, measured):
    lengths = RICH.lengths if measured else RICH.lengths.query("fleet != 'nets'")
    whole, late = (
        fitted(RICH, lengths=lengths, history=table, domed=[])
        for table in (RICH.catches, RICH.catches.query(f"fleet != 'nets' or year <= {last}"))
    )
    assert late.cases["spr"].min() < whole.params["spr"] + 0.1
    assert late.verdict().level != "above target"
    assert "record_gap" in codes(late)


def test_fleets_match_whatever_their_case():
    shouted = RICH.catches.assign(fleet=RICH.catches["fleet"].str.upper())
    assert fitted(RICH, history=shouted).params.equals(fitted(RICH, history=RICH.catches).params)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"history": DOUBLED.catches.assign(catch=lambda t: t["catch"].where(t.index != 7, -1))},
            "row 7",
        ),
        (
            {"history": pd.concat([DOUBLED.catches, DOUBLED.catches[-1:]], ignore_index=True)},
            "2024",
        ),
        (
            {"history": DOUBLED.catches[:-2]},
            "samples from 2024, but the last row of the history is for 2022",
        ),
        ({"history": "stedy"}, "must be one of"),
        ({"history": [1, 2]}, "must be a DataFrame"),
        ({"history": {-5: -1, 0: 1}}, "cannot be negative"),
        ({"history": {-5: 1, 2020: 1}}, "either calendar years"),
        ({"history": {0: 0}}, "no fishing"),
        ({"ages": None}, "give L∞"),
        ({"domed": ["gillnet"]}, "not 'gillnet'"),
        ({"selectivity_changes": {"all": 1990}}, "lengths both before"),
        ({"measures": {"all": "eggs"}}, "measures"),
        ({"males": {"length": 3}}, "Each name in `males`"),
        ({"steepness": 0.1}, "Steepness"),
        ({"sex_change": "protandry"}, "needs 60 sexed fish"),
        ({"change_l50": 30}, "needs its direction"),
    ],
)
def test_an_input_that_cannot_be_right_is_refused_by_name(changes, cause):
    with pytest.raises(lh.InputError, match=cause):
        fitted(DOUBLED, **changes)
