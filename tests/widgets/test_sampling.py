from dataclasses import replace

import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.papers import schemmel2022
from lhwidgets.widgets.sampling import change
from lhwidgets.widgets.sampling.corrections import CorrectedFit

STOCK, FISHERY = lh.stocks["auricilla"], lh.Fishery(f=0.09, l50=20)


def test_a_wired_study_equals_the_plain_function():
    catch = w.CatchExplorer(w.StockEditor(STOCK), w.FisheryEditor(FISHERY))
    study = w.DesignComparison(catch, n=300)
    designs = [lh.Design(strategy, 300, 2.0) for strategy in ("FOS", "POS", "random")]
    plain = lh.compare_designs(lh.simulate(STOCK, FISHERY), designs)
    pd.testing.assert_frame_equal(study.value.summary, plain.summary)


def test_designs_may_be_a_list_of_values_and_editors():
    editor = w.DesignEditor(lh.Design("FOS", 50))
    study = w.DesignComparison(w.Scenario(), replicates=20, designs=[lh.Design("POS", 60), editor])
    editor.set(n=80)
    assert [each.design.label for each in study.value] == ["POS, 60 fish", "FOS, 80 fish"]


@pytest.mark.parametrize(
    ("stock", "fishery", "n", "cause"),
    [
        ({"l0": 40}, {}, 300, "must be below the asymptotic length"),
        ({}, {"f": -0.1}, 300, "cannot be negative"),
        ({}, {"l50": 500}, 300, "catches nothing"),
        ({}, {"f": 0}, 300, "F is 0"),
        ({}, {}, 500_000, "500,000"),
    ],
)
def test_bad_input_shows_its_cause_downstream_and_can_be_undone(stock, fishery, n, cause):
    editors = w.StockEditor(STOCK), w.FisheryEditor(FISHERY), w.Control(w.Number("n", "Fish", 300))
    study = w.DesignComparison(w.CatchExplorer(*editors[:2], 20_000), editors[2], replicates=20)
    for editor, entries in zip(editors, (stock, fishery, {"n": n}), strict=True):
        editor.set(**entries)
    study.refresh()
    assert (study.state, cause in study.message) == ("error", True)
    for editor in editors:
        editor.edits = {}
    study.refresh()
    assert study.state == "ready"


def test_a_name_with_markup_is_shown_as_text():
    tree = w.DecisionTree(replace(STOCK, name="<img src=x>", max_age=8))
    tree.refresh()
    assert "&lt;img src=x&gt;" in tree._charts[0].children[0].value


def test_a_changing_stock_is_the_plain_study_of_the_past_on_its_sliders():
    panel = w.ChangingStock(lh.simulate(STOCK, FISHERY, 10_000), steps_per_year=4, replicates=20)
    for name, past in (("Steady", ()), ("Changed", lh.Past(3, f=FISHERY.f / 2))):
        catch = lh.simulate(STOCK, FISHERY, 10_000, steps_per_year=4, past=past)
        plain = lh.compare_designs(catch, lh.usual_designs([300]), 20)
        pd.testing.assert_frame_equal(panel.value[name].summary, plain.summary)


@pytest.mark.parametrize("model", [{"steps_per_year": 2}, {"past": lh.Past(3, f=0.2)}])
def test_the_paper_is_quoted_only_for_its_own_model(model):
    assert schemmel2022.published_catch(w.CatchExplorer(STOCK, FISHERY, 2000).value)
    assert not schemmel2022.published_catch(w.CatchExplorer(STOCK, FISHERY, 2000, **model).value)


def test_a_ranking_shows_t0_as_its_control_does_and_downloads_it_as_python_names_it():
    (panel := w.DesignRanking(lh.simulate(STOCK, FISHERY, 10_000), replicates=20)).refresh()
    chart, table = panel.view.charts[0], panel.view.tables[0]
    for words in (" ".join(chart.y.names.values()), table.to_html()):
        assert ("t₀ fixed" in words, "t0" in words) == (True, False)
    assert b"t0 fixed" in table.to_csv()


@pytest.mark.parametrize(
    ("worse", "words"),
    [
        ({}, "is about as good as the new best, FOS."),
        ({"error": 6.5}, "it is FOS."),
        ({"covers_truth": False}, "it is FOS."),
        ({"failed_percent": 20.0}, "it is FOS."),
    ],
)
def test_a_design_that_lost_its_place_is_as_good_only_by_every_rule(monkeypatch, worse, words):
    panel = w.ChangingStock(lh.simulate(STOCK, FISHERY, 2000), n=50, replicates=5)
    row = {"k_error": 5.0, "error": 5.0, "covers_truth": True, "failed_percent": 0.0}
    fos, pos = ({"design": lh.Design(name), **row} for name in ("FOS", "POS"))
    rankings = iter([[pos, fos], [fos, pos | {"error": 5.5} | worse]])
    monkeypatch.setattr(change, "rank_designs", lambda _: pd.DataFrame(next(rankings)))
    assert words in panel.present(panel.value).reading


@pytest.mark.parametrize("correction", [None, "reweighted", "age_given_length"])
def test_a_corrected_fit_keeps_the_settings_of_the_other_correction_out_of_the_fit(correction):
    fish = lh.example_ages(lh.stocks["auricilla"], 200, strategy="FOS")
    panel = CorrectedFit(fish, fish[["length"]])
    panel.editor.set(correction=correction, bin_width=2, whole_ages="exact")
    panel.refresh()
    assert (panel.state, panel.value.correction) == ("ready", correction)


@pytest.mark.parametrize("setting", [{"n": 100}, {"bin_width": 2}])
def test_a_comparison_of_given_designs_refuses_a_size_or_a_width(setting):
    with pytest.raises(lh.InputError, match="has its own"):
        w.DesignComparison(w.Scenario(), designs=[lh.Design("POS")], **setting)
