"""Every fit gives one result for the same fish, whatever the form of their table."""

import inspect
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import lhwidgets as lh
from lhwidgets.core.results import Result
from tests.support import codes

LENGTHS = ["length", "release_length", "recapture_length"]
MATURE = ["II", "III", "IV"]


@cache
def simulated(kind):
    """Fish in whole centimetres, so that many rows repeat."""
    project, tags = lh.example_project(), lh.simulate_tags(120)
    make = {
        "ages": lambda: project.ages.assign(sex=np.resize(["F", "M"], 300)),
        "lengths": lambda: project.lengths[["length"]],
        "small": lambda: project.lengths[["length"]] / 4,
        "dated": lambda: lh.example_lengths(fish=150, months=8)[["date", "length"]],
        "fish": lambda: lh.example_fish(300).round({"weight": -1}).query("weight > 0"),
        "tags": lambda: pd.concat([tags, tags[:40]]).assign(site=np.resize(["N", "S"], 160)),
        "readings": lambda: lh.example_readings(),
    }
    table = make[kind]().round(dict.fromkeys(LENGTHS, 0)).reset_index(drop=True)
    table.attrs = {}
    return table


def assessed(ages, lengths):
    project = lh.Project(ages, lengths, mortality=lh.MortalityChoices(m=0.2), draws=20)
    return lh.assess(project).params


def posterior_k(tags):
    """The posterior mean of K, and its Monte Carlo standard error."""
    k = lh.fit_tagging_bayes(tags, draws=100).summary.loc["k"]
    return k["mean"], k["sd"] / np.sqrt(k["ess"])


#: By name: the kinds of table, and a function of the unit and those tables that gives estimates.
#: Estimates of length are left out or divided by the unit.
FITS = {
    "fit_growth": (["ages"], lambda u, t: lh.fit_growth(t).intervals().loc[["k", "t0"]]),
    "fit_growth, age given length": (
        ["ages"],
        lambda u, t: lh.fit_growth(t, correction="age_given_length").params["k"],
    ),
    "fit_growth, reweighted": (
        ["ages", "lengths"],
        lambda u, t, all: lh.fit_growth(t, correction="reweighted", lengths=all).se["k"],
    ),
    "compare_curves": (["ages"], lambda u, t: lh.compare_curves(t).table["delta_aicc"]),
    "compare_groups": (["ages"], lambda u, t: lh.compare_groups(t, "sex").table["delta_aicc"]),
    "fit_groups": (["ages"], lambda u, t: lh.fit_groups(t, "sex", replicates=9).table[["n", "k"]]),
    "profile_t0": (["ages"], lambda u, t: lh.profile_t0(t, [-1, 0])["k"]),
    "catch_curve": (["ages"], lambda u, t: lh.catch_curve(t).intervals()),
    "compare_catch_curves": (["ages"], lambda u, t: lh.compare_catch_curves(t).table),
    "age_length_key": (
        ["ages", "lengths"],
        lambda u, t, all: lh.age_length_key(t, 4 * u, lengths=all, empty_bins="borrow").counts,
    ),
    "compare_readers": (
        ["readings"],
        lambda u, t: lh.compare_readers(t, ["reader1", "reader2"]).params,
    ),
    "fit_maturity": (["fish"], lambda u, t: lh.fit_maturity(t, mature=MATURE).intervals() / u),
    "fit_weight": (["fish"], lambda u, t: lh.fit_weight(t).intervals().loc["b"]),
    "fit_tagging": (["tags"], lambda u, t: lh.fit_tagging(t).params["k"]),
    "fit_tagging, Fabens": (
        ["tags"],
        lambda u, t: lh.fit_tagging(t, "fabens").intervals().loc["k"],
    ),
    "fit_integrated": (["tags", "ages"], lambda u, *t: lh.fit_integrated(*t).params["k"]),
    "fit_tagging_bayes": (["tags"], lambda u, t: posterior_k(t)),
    "compare_tag_groups": (
        ["tags"],
        lambda u, t: lh.compare_tag_groups(t, "site").params.xs("k", level=1),
    ),
    "fit_lbspr": (
        ["lengths"],
        lambda u, t: lh.fit_lbspr(t, 70 * u, 1, 38 * u, 46 * u).intervals().loc["spr"],
    ),
    "fit_lbspr, small fish": (
        ["small"],
        lambda u, t: lh.fit_lbspr(t, 17.5 * u, 1, 9.5 * u, 11.5 * u).params["spr"],
    ),
    "length_catch_curve": (
        ["lengths"],
        lambda u, t: lh.length_catch_curve(t, 70 * u, 0.2).intervals(),
    ),
    "fit_elefan": (["dated"], lambda u, t: lh.fit_elefan(t).params["k"]),
    "length_modes": (["dated"], lambda u, t: lh.length_modes(t).table["mean"] / u),
    "fit_stock": (
        ["ages", "lengths"],
        lambda u, *t: lh.fit_stock(*t, m=0.2).intervals().loc[["spr", "k"]],
    ),
    "assess": (["ages", "lengths"], lambda u, *t: assessed(*t)[["spr", "k", "z"]]),
}


@cache
def plain(name):
    kinds, fit = FITS[name]
    return np.asarray(fit(1, *map(simulated, kinds)), float)


def reshaped(table, tallied, empty_rows, unit, shuffle, index):
    if tallied:
        table = table.value_counts(dropna=False).reset_index()
    if empty_rows:
        table = table if "count" in table else table.assign(count=1)
        ends = table.iloc[[0, -1]].assign(count=0)
        beyond = {name: [0.5, 300.0] for name in LENGTHS if name in table}
        table = pd.concat([table, ends.assign(**beyond)], ignore_index=True)
    table = table.assign(**{name: table[name] * unit for name in LENGTHS if name in table})
    table = table.sample(frac=1, random_state=shuffle) if shuffle else table
    table = table if set(LENGTHS) & set(table) else table.assign(length=30.0)
    first = next(name for name in LENGTHS if name in table)
    return {
        "as it is": table,
        "repeated": table.set_axis([7] * len(table)),
        "text": table.set_axis([f"fish {row}" for row in range(len(table))]),
        "a column too": table.set_index(first, drop=False),
        "a column only": table.set_index(first),
        "two levels": table.set_index([first, table.columns[-1]], drop=False),
    }[index]


@pytest.mark.parametrize("name", FITS)
@settings(max_examples=4)
@example(tallied=True, empty_rows=False, unit=1, shuffle=0, index="a column too")
@example(tallied=False, empty_rows=True, unit=10, shuffle=1, index="repeated")
@given(
    tallied=st.booleans(),
    empty_rows=st.booleans(),
    unit=st.sampled_from([1, 10, 0.01]),
    shuffle=st.integers(0, 99),
    index=st.sampled_from(["as it is", "text", "a column only", "two levels"]),
)
def test_a_fit_does_not_depend_on_the_form_of_its_table(
    name, tallied, empty_rows, unit, shuffle, index
):
    kinds, fit = FITS[name]
    tables = [reshaped(simulated(k), tallied, empty_rows, unit, shuffle, index) for k in kinds]
    found = np.asarray(fit(unit, *tables), float)
    if name != "fit_tagging_bayes":
        assert found == pytest.approx(plain(name), rel=1e-3, abs=1e-5)
    elif unit == 1:
        assert np.array_equal(found, plain(name))
    else:  # The posterior is the same to rounding (test_bayes.py), but the chains amplify that.
        (k, error), (expected, its_error) = found, plain(name)
        assert abs(k - expected) < 3 * np.hypot(error, its_error)


@pytest.mark.parametrize(
    "name",
    [
        *("fit_growth, reweighted", "age_length_key", "fit_lbspr"),
        *("length_catch_curve", "fit_elefan", "length_modes"),
    ],
)
def test_a_fit_with_one_selectivity_pools_the_fleets(name):
    kinds, fit = FITS[name]
    *others, lengths = map(simulated, kinds)
    fleets = np.resize(["net", "line", ""], len(lengths))
    split = lengths.assign(fleet=fleets, effective_n=np.where(fleets == "net", 25, np.nan))
    assert np.asarray(fit(1, *others, split), float) == pytest.approx(plain(name), rel=1e-6)


def test_every_fit_is_in_that_test():
    fits = {name for name in lh.__all__ if name.startswith("fit_")}
    assert fits <= FITS.keys()


def test_every_result_has_diagnostics_and_takes_its_warnings_from_them():
    for name in lh.__all__:  # so that every class of result has been defined
        getattr(lh, name)
    results = [each for each in Result.__subclasses__() if not inspect.isabstract(each)]
    assert len(results) > 35
    for kind in results:
        assert hasattr(kind, "diagnostics") or "diagnostics" in kind.__dataclass_fields__, kind
        assert kind.warnings is Result.warnings, kind


def test_metadata_that_the_values_contradict_is_not_trusted():
    dated = simulated("dated").value_counts().reset_index()
    text = dated.assign(length=10 * dated["length"]).rename(columns={"length": "FL (mm)"})
    lengths = lh.read_lengths(text.to_csv(index=False))
    assert (lengths.attrs["unit"], lengths.attrs["bin_width"]) == ("mm", 10)
    before = lh.fit_elefan(lengths)
    lengths["length"] /= 10
    after = lh.fit_elefan(lengths)
    assert after.params["k"] == pytest.approx(before.params["k"], rel=1e-6)
    assert (after.counts.attrs["unit"], "rescaled" in codes(after)) == ("", True)
    lengths.attrs["unit"] = "cm"
    assert "rescaled" not in codes(lh.fit_elefan(lengths))


def test_a_tags_weight_is_the_fishs_own():
    tags = simulated("tags")
    weighed = tags.assign(weight=tags["release_length"] ** 3 / 100)
    for model in ("laslett", "fabens"):
        assert lh.fit_tagging(weighed, model).params.equals(lh.fit_tagging(tags, model).params)


def test_counts_under_another_name_are_never_passed_over_in_silence():
    tally = simulated("lengths").value_counts().reset_index(name="frequency")
    fit = lh.fit_stock(simulated("ages"), tally, m=0.2)
    assert "counts_unused" in codes(fit.verdict(), "serious")


@pytest.mark.parametrize("count", [2.5, -1, np.nan, 1e7])
def test_aged_fish_need_whole_counts(count):
    with pytest.raises(lh.InputError, match="count"):
        lh.fit_growth(simulated("ages").assign(count=count))


def test_a_count_that_a_reader_was_told_to_ignore_stays_ignored():
    ages = lh.read_ages(simulated("ages").assign(count=3).to_csv(index=False), count="")
    fit = lh.fit_growth(ages)
    assert (fit.n, codes(fit, "serious")) == (300, set())
