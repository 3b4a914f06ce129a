import io
import subprocess
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import lhwidgets as lh
from lhwidgets import charts
from lhwidgets.charts.growth.fits import growth_chart, residuals_chart
from lhwidgets.core.results import Result
from lhwidgets.papers.scherrer2021 import opakapaka

STOCK, LIFE = lh.stocks["auricilla"], lh.life_histories["SSF"]
RATIOS = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")


def ages():
    fish = lh.example_ages(STOCK)
    return fish.assign(sex=np.resize(["F", "M"], len(fish)))


def staged():
    fish = ages()
    chance = 1 / (1 + np.exp(25 - fish["length"]))
    return fish.assign(mature=np.random.default_rng(1).random(len(fish)) < chance)


def measured():
    return lh.example_ages(STOCK, 300, strategy="FOS")


def two_steps():
    return lh.fit_lbspr(result("LbsprSimulation").sample(1000), 100, 1.5, 50, 55)


def stock_with_a_history():
    project, effort = lh.example_project(), pd.DataFrame({"year": range(2015, 2025), "effort": 1.0})
    return lh.fit_stock(project.ages, project.lengths, 0.2, l50=38, history=effort)


MAKERS = {
    "Advice": lambda: result("StockFit").advice(),
    "AgeLengthKey": lambda: lh.age_length_key(measured(), empty_bins="borrow"),
    "AgeStructure": lambda: lh.simulate_ages(LIFE),
    "Assessment": lambda: lh.assess(lh.example_project()),
    "BayesFit": lambda: result("BayesModels").fits[1],
    "BayesModels": lambda: lh.compare_tagging_bayes(lh.simulate_tags(40), draws=100),
    "Bootstrap": lambda: result("GrowthFit").bootstrap(50),
    "CaseStudyResult": lambda: lh.case_study(result("AgeLengthKey"), replicates=20),
    "CatchCurve": lambda: lh.catch_curve(ages()),
    "CatchCurves": lambda: lh.compare_catch_curves(ages()),
    "Comparison": lambda: lh.compare_designs(
        result("Simulation"), lh.usual_designs(), replicates=20
    ),
    "CovariateFit": lambda: [*result("GroupModels").fits.values()][1],
    "CrossValidation": lambda: lh.cross_validate({"Tags": result("TagFit")}, splits=5),
    "CurveRanking": lambda: lh.compare_curves(ages()),
    "ElefanFit": lambda: lh.fit_elefan(lh.example_lengths(months=6), bin_width=2),
    "FabensFit": lambda: lh.fit_tagging(lh.simulate_tags(100), "fabens"),
    "FittedStock": lambda: lh.stock_from_fit(result("GrowthFit")),
    "GroupFits": lambda: lh.fit_groups(ages(), "sex", replicates=50),
    "GroupModels": lambda: lh.compare_groups(ages(), "sex"),
    "GrowthFit": lambda: lh.fit_growth(ages()),
    "KeyReplicate": lambda: lh.key_replicate(LIFE),
    "KeyStudy": lambda: lh.evaluate_keys(LIFE, replicates=10),
    "LbsprFit": two_steps,
    "LbsprSimulation": lambda: lh.simulate_lbspr(RATIOS, lh.LbsprFishery(fm=1, sl50=50, sl95=55)),
    "LengthCatchCurve": lambda: lh.length_catch_curve(lh.example_lengths(50, 0.6), 50, 0.6),
    "LengthComparison": lambda: lh.aged_against_measured(measured()),
    "LengthModes": lambda: lh.length_modes(opakapaka.data(real=False).lengths),
    "WeightFit": lambda: lh.fit_weight(lh.example_fish(), by="sex"),
    "MaturityFit": lambda: lh.fit_maturity(staged()),
    "MortalityEstimates": lambda: lh.estimate_m(max_age=20, k=0.3),
    "ReaderAgreement": lambda: lh.compare_readers(fish := lh.example_readings(), list(fish)[-2:]),
    "Selection": lambda: lh.describe_selection(result("Simulation"), lh.Design("FOS")),
    "Sensitivity": lambda: lh.tag_sensitivity({"5": result("TagFit")}, replicates=20),
    "Simulation": lambda: lh.simulate(STOCK, lh.Fishery(0.09, 20), recruits=5000),
    "SprByM": lambda: result("Assessment").by_m,
    "SprUncertainty": lambda: lh.spr_uncertainty(result("LbsprFit"), replicates=50),
    "Projection": lambda: result("StockFit").project(draws=20),
    "StockFit": stock_with_a_history,
    "Study": lambda: result("Comparison")[0],
    "TagFit": lambda: lh.fit_tagging(lh.simulate_tags(100)),
    "TagGroups": lambda: lh.compare_tag_groups(
        lh.simulate_tags(200).assign(sex=[*"FM"] * 100), "sex"
    ),
}
RESULTS = [
    name
    for name in lh.__all__
    if isinstance(getattr(lh, name), type) and issubclass(getattr(lh, name), Result)
]
FITS = [name for name in RESULTS if name.endswith(("Fit", "Fits", "Curve", "Curves"))]


@cache
def result(name):
    made = MAKERS[name]()
    assert type(made).__name__ == name
    return made


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_draws_each_of_its_charts_and_says_that_it_is_simulated(name):
    kinds = [kind for kind in result(name).plot_kinds if kind not in ("trust", "season")]  # slow
    assert kinds
    for kind in kinds:
        ax = Figure().subplots()
        assert result(name).plot(ax, kind) is ax
        assert ax.lines or ax.patches
        shows_no_fish = name == "MortalityEstimates" or kind in ("selectivity", "ogives")
        assert ax.get_title("left").endswith("(simulated)") or shows_no_fish


@pytest.mark.parametrize("name", sorted(set(RESULTS) - {"MortalityEstimates"}))
def test_every_result_of_simulated_fish_says_so_in_its_headline(name):
    assert "simulated" in repr(result(name)).splitlines()[0].lower()


@pytest.mark.parametrize("name", FITS)
def test_every_fit_has_the_same_core(name):
    fit = result(name)
    wide, narrow = fit.intervals(), fit.intervals(0.5)
    assert isinstance(fit.params, pd.Series)
    assert isinstance(fit.warnings, list)
    assert len(wide) > 0
    assert (wide["lower"] <= narrow["lower"]).all()
    assert (narrow["upper"] <= wide["upper"]).all()
    assert (narrow["lower"] < narrow["upper"]).any()
    assert hasattr(fit, "predict") or name in ("LbsprFit", "CatchCurves")


def test_with_no_axes_a_result_opens_a_pyplot_figure_with_its_own_curve():
    fit = result("GrowthFit")
    ax = fit.plot()
    try:
        assert ax.figure is pyplot.gcf()
        age, length = ax.lines[-1].get_xydata()[:-1].T
        np.testing.assert_allclose(length, fit.predict(age))
        ax.figure.savefig(io.BytesIO())
    finally:
        pyplot.close(ax.figure)


def test_options_reach_the_chart():
    ax = result("Study").plot(Figure().subplots(), parameter="linf")
    assert ax.get_xlabel().startswith("Asymptotic length")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"kind": "pie"}, "'estimates', 'errors'"),
        ({"color": "red"}, "no option `color`. It takes `parameter`"),
        ({"parameter": "spr"}, "The parameter must be"),
        ({"ax": "errors"}, "kind='errors'"),
    ],
)
def test_a_wrong_request_is_refused_before_any_figure_opens(arguments, cause):
    before = pyplot.get_fignums()
    with pytest.raises(lh.InputError, match=cause):
        result("Study").plot(**arguments)
    assert pyplot.get_fignums() == before


def test_lengths_of_something_that_was_not_simulated_are_refused():
    with pytest.raises(lh.InputError, match="'catch', 'population', not 'survey'"):
        charts.chart_of(result("LbsprSimulation"), of="survey")


def test_an_assessment_draws_as_far_as_its_data_go_and_says_why_it_stops():
    found = lh.assess(lh.Project(tags=lh.simulate_tags(100)))
    assert found.plot(Figure().subplots()).get_ylabel().startswith("Length")
    with pytest.raises(lh.InputError) as refusal:
        found.plot(kind="advice")
    assert str(refusal.value) == found.why_not("advice")


def test_charts_are_drawn_on_the_axes_that_are_given():
    figure, fit = Figure(), result("GrowthFit")
    both, axes = [growth_chart(fit), residuals_chart(fit)], figure.subplots(2)
    assert charts.draw(both, ax=axes) is figure
    assert [ax.get_title("left") for ax in axes] == [f"{c.title} (simulated)" for c in both]
    with pytest.raises(lh.InputError, match="2 matplotlib Axes"):
        charts.draw(both, ax=axes[0])


def test_plotting_loads_no_widget_library_and_fitting_no_matplotlib():
    code = """
import sys, lhwidgets as lh
fit = lh.fit_growth(lh.example_ages(lh.stocks["auricilla"]))
assert not {"matplotlib", "lhwidgets.charts"} & set(sys.modules)
fit.plot()
assert not {"ipywidgets", "bqplot", "anywidget"} & set(sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
