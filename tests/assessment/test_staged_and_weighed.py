from dataclasses import replace

import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.cli import main
from lhwidgets.assessment.saved import project_json
from tests.support import codes

MATURE = ("II", "III", "IV")


def project(fish, **status):
    choices = lh.StatusChoices(mature=MATURE, **status)
    twin = lh.TwinChoices(samples=10)
    return replace(lh.example_project(), fish=fish, status=choices, draws=30, twin=twin)


def weighed(fish, b):
    noise = np.random.default_rng(1).lognormal(0, 0.05, len(fish))
    return fish.assign(weight=0.01 * fish["length"] ** b * noise)


def test_the_fitted_exponent_reaches_spr_and_advice():
    found = lh.assess(project(weighed(lh.example_fish(), 3.4)))
    b = found.params["weight_exponent"]
    typed, cubed = (
        found.changed(status=replace(found.project.status, weight_exponent=each)) for each in (b, 3)
    )
    assert b == pytest.approx(3.4, abs=0.03)
    assert found.params["spr"] == typed.params["spr"] < cubed.params["spr"] - 0.01
    assert found.advice.params["f"] < cubed.advice.params["f"]
    assert found.twin.spr < cubed.twin.spr


def test_a_poor_curve_of_weight_leaves_the_cube():
    fish = lh.example_fish()
    found = lh.assess(project(fish.assign(weight=fish["weight"][:8])))
    assert found.weight.exponent == 3
    assert "weights_unused" in codes(found, "warning")


@pytest.mark.slow
def test_resting_fish_reach_the_report_and_an_asymptote_mends_them():
    found = lh.assess(project(lh.example_fish(resting=0.3).drop(columns="age")))
    page = lh.report_html(found)
    assert "resting" in page[page.index("In brief") : page.index("</section>")]
    assert "as fitted to 600 weights" in page
    mended = found.changed(status=replace(found.project.status, asymptote=True))
    lower, upper = mended.estimates.loc["l50", ["lower", "upper"]]
    assert lower < 30 < upper < found.params["l50"]
    assert mended.trust.estimates["spr"].notna().all()


def test_the_choices_are_saved():
    start = project(lh.example_fish(), asymptote=True)
    opened = lh.load_project(project_json(start))
    assert (opened.status, opened.fish.attrs["weight_unit"]) == (start.status, "g")
    assert opened.fish.equals(start.fish)


def test_the_command_takes_a_file_with_no_ages(tmp_path, capsys):
    lh.example_fish().drop(columns="age").to_csv(file := tmp_path / "fish.csv", index=False)
    command = ["report", "--fish", str(file), "-o", str(tmp_path / "report.html"), "--mature"]
    assert main([*command, "II,III,IV"]) == 0
    assert "weight_exponent" in capsys.readouterr().out
    assert main([*command, "II", "III", "VI"]) != 0
    assert "'VI'" in capsys.readouterr().err


def test_stages_are_ticked_beside_the_upload():
    fish, data = lh.example_fish(), w.StockData(lh.Project())
    data.files.set(name="Mine")
    data.files.fish.load("fish.csv", fish.to_csv(index=False).encode())
    assert "`mature`" in data.value.why_not("maturity")
    data.files.set(mature=MATURE)
    assert data.value.maturity.params.equals(lh.fit_maturity(fish, mature=MATURE).params)
    assert data.value.project.name == "Mine"
    data.files.fish.load("other.csv", b"length,stage\n20,1\n30,2\n40,3")
    assert data.value.project.status.mature == ()
