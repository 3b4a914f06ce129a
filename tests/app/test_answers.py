"""The figures in the tutorials' folded answers, held to what their pages show."""

import re
from contextlib import contextmanager
from functools import cache

import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.papers import coggins2013
from tests.app.test_notebooks import TUTORIALS, cells, run

pytestmark = pytest.mark.slow
CHECKS = {}
FIGURE = (
    r"(?<![A-Za-z] )(?<![\w.])\d|\b(half|third|quarter|about twice|three of)\b|\d %|\d\.\d|\d\d"
)


def answer(number, *phrases):
    """Marks the check of the answer that holds these words."""

    def register(check):
        CHECKS[number, phrases] = check
        return check

    return register


def answers(number):
    text = "".join(cell.source for cell in cells(number, "markdown"))
    return re.findall(r"<summary>Answer</summary>(.*?)</details>", text)


@cache
def shown(number):
    return run(number)[1]


class Step:
    def __init__(self, number, kind, position=0):
        self.panel = [each for each in shown(number) if type(each) is kind][position]

    @contextmanager
    def entered(self, **entries):
        self.panel.refresh()
        forms = [c for c in self.panel._controls if hasattr(c, "described")]
        for name, entry in entries.items():
            form = next(f for f in forms if name in [each["name"] for each in f.described])
            form.edits = {**form.edits, name: entry}
        yield
        for form in forms:
            form.edits = {}

    def value(self, **entries):
        with self.entered(**entries):
            return self.panel.value

    def figures(self, **entries):
        """The numbers in the step's sentence."""
        with self.entered(**entries):
            self.panel.refresh()
            words = self.panel.view.reading.replace("−", "-").replace(",", "")
        return [float(each) for each in re.findall(r"-?\d+\.?\d*", words)]


@answer("01", "no fish passes 32.5 cm")
def alike():
    assert Step("01", w.GrowthExplorer).figures(linf_sd=0)[-1] == 32.5


@answer("01", "falls by more than half")
def doubled_f():
    step = Step("01", w.MortalityExplorer)
    assert step.figures(f=0.18)[-1] < step.figures()[-1] / 2


@answer("01", "too high every time")
def draws():
    step = Step("01", w.SampleExplorer)
    assert all(step.value(seed=seed).params["linf"] > 32.5 for seed in range(1, 51))


@answer("02", "At an SD of 1, a strong year class")
def strong_classes():
    catch = Step("02", w.AgeStructureExplorer).value(sigma_recruitment=1).by_age["catch"]
    assert (catch.loc[12:].diff() > 0).any()


@answer("02", "99 times in 100", "only 20 times", "from age 10 on")
def misread():
    step = Step("02", w.AgeingErrorExplorer)
    assert (step.figures(age=3)[1], step.figures(age=20)[1]) == (99, 20)
    assert lh.life_histories["LLS"].maturity_age == 10


@answer("02", "about 17 % low with 1,000", "nearly 50 % too low in every design")
def designs():
    summary = Step("02", w.KeyDesignComparison).value().summary
    z = summary.loc["z"].query("n == 1000")["bias"]
    assert z.mean() == pytest.approx(-17, abs=1)
    assert summary.loc["k", "bias"].between(-55, -40).all()


@answer("02", "500 fish and 20 per bin", "stays near 50 %", "1,500 fish and only 5 per bin")
def costs():
    step = Step("02", w.KeyCosts)
    assert step.figures()[1:3] == [500, 20]
    typical = next(f for c in step.panel._controls for f in c.described if f["name"] == "measure")
    error = next(words for words in typical["options"] if "ypical" in words)
    assert 45 < step.figures(measure=error)[4] < 60
    assert step.figures(measure=error, parameter="Total mortality Z")[1:3] == [1500, 5]


@answer("02", "from 5 to 20 per bin", "by a third to a half")
def ageing_more():
    grid = coggins2013.run_grid().set_index(
        ["parameter", "life_history", "spr_label", "n", "per_bin"]
    )
    scatter = grid["scatter"].loc[["linf", "k"]]
    cut = 1 - scatter.xs(20, level="per_bin") / scatter.xs(5, level="per_bin")
    assert 1 / 3 <= cut.median() <= 1 / 2


@answer("02", "closest, at 0.25", "furthest, at 0.17", "Ending at 25")
def catch_curves():
    step = Step("02", w.CatchCurveExplorer)
    whole, cut = step.value().params, step.value(last_age=25).params
    robson = "chapman_robson_overdispersed"
    assert (round(whole[robson], 2), round(whole["regression"], 2)) == (0.25, 0.17)
    assert whole["regression"] < cut["regression"] < 0.26 < cut[robson]


@answer("03", "Its age comes out negative")
def negative_age():
    assert Step("03", w.DecimalAgeExplorer).figures(age_class=0, capture_month="March")[1] < 0


@answer("03", "AICc includes sex in most draws")
def sexes():
    step = Step("03", w.GroupComparison)
    tables = [step.value(seed=seed).table for seed in range(1, 11)]
    aicc, bic = (sum("sex" in str(t[by].idxmin()) for t in tables) for by in ("aicc", "bic"))
    assert aicc > max(5, bic + 2)


@answer("03", "about 30 fish, against nearly 200")
def ellipses():
    sizes = sorted(fit.n for fit in Step("03", w.GroupEllipses).value().fits.values())
    assert (np.mean(sizes[:2]), np.mean(sizes[2:])) == pytest.approx((30, 195), rel=0.1)


@answer("03", "about twice the M from longevity", "lives 32 years")
def units():
    step = Step("03", w.JobfishMortality)
    longevity, growth = step.figures()
    assert growth / longevity == pytest.approx(2, abs=0.3)
    assert round(lh.m_from_max_age(32, "then_tmax"), 2) == longevity


@answer("04", "21 modes or 3 fish weigh as much as 387 tags")
def weights():
    sources = Step("04", w.IntegratedFitter).value().sources
    assert (len(sources.tags), sources.ages["source"].value_counts().min()) == (387, 3)
    assert Step("04", w.LengthModesExplorer).figures()[1] == 21


@answer("04", "whose estimates agree with Model 5")
def dics():
    table = Step("04", w.BayesComparison).value().table
    assert (table["dic_conditional"].idxmin(), table["dic_marginal"].idxmin() in (1, 2)) == (
        4,
        True,
    )


@answer("05", "About a quarter. Lee's effect")
def gap():
    step = Step("05", w.ModelComparison)
    assert step.figures(convention="The equations")[1] / step.figures()[1] == pytest.approx(
        0.25, abs=0.06
    )


@answer("05", "three of the four are far below the limit")
def palau():
    table = Step("05", w.PalauExplorer).value()
    assert (table.xs("gtg", level="model")[["paper", "equations"]] < 0.15).sum().tolist() == [3, 3]


@answer("06", "By about a quarter, and not the half")
def budget():
    step = Step("06", w.NextSeason)
    usual = step.value().season.best
    more = step.value(budget=4 * usual["cost"]).season.best
    assert 1 - more["spr"] / usual["spr"] == pytest.approx(0.25, abs=0.07)


@pytest.mark.parametrize(("number", "phrases"), CHECKS, ids=[f.__name__ for f in CHECKS.values()])
def test_an_answer_agrees_with_its_page(number, phrases):
    assert any(all(phrase in each for phrase in phrases) for each in answers(number))
    CHECKS[number, phrases]()


@pytest.mark.parametrize("number", TUTORIALS)
def test_every_answer_that_gives_a_figure_is_checked(number):
    known = [phrases[0] for own, phrases in CHECKS if own == number]
    with_figures = [each for each in answers(number) if re.search(FIGURE, each)]
    assert [each for each in with_figures if not any(words in each for words in known)] == []
