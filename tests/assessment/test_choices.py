"""A choice is declared once, so Python, the command line and the panels agree."""

import argparse
import inspect
from dataclasses import fields, replace

import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app import report
from lhwidgets.app.cli import main
from lhwidgets.app.flags import flag_namer
from lhwidgets.assessment.project import CHOICES, OPTIONS, with_labels
from lhwidgets.core.diagnostics import warning
from lhwidgets.widgets.base.fields import fields_of
from lhwidgets.widgets.base.messages import naming_controls

DEFAULTS = {each.name: each.default for kind in CHOICES.values() for each in fields(kind)}


def test_every_choice_has_its_own_name_a_flag_and_an_entry_in_its_docstring():
    report.add_command(parser := argparse.ArgumentParser())
    assert sum(len(fields(kind)) for kind in CHOICES.values()) == len(DEFAULTS)
    assert DEFAULTS.keys() <= OPTIONS.keys() <= vars(parser.parse_args([])).keys()
    assert all(f"\n{f.name} : " in kind.__doc__ for kind in CHOICES.values() for f in fields(kind))
    parser.format_help().encode("cp1252")


def test_fit_stock_has_the_defaults_of_an_assessment():
    own = {n: each.default for n, each in inspect.signature(lh.fit_stock).parameters.items()}
    shared = (own.keys() & DEFAULTS.keys()) - {"m", "m_error"}  # which an estimator may supply
    assert len(shared) > 12
    assert {n: own[n] for n in shared} == {
        n: None if DEFAULTS[n] == () else DEFAULTS[n] for n in shared
    }
    assert lh.m_from_max_age(33) == lh.assess(lh.example_project()).mortality.m


@pytest.mark.usefixtures("_undrawn")
@pytest.mark.parametrize("given", ["unaged fish", "lengths", "weights and readers"])
def test_the_same_files_give_the_same_numbers_everywhere(given, tmp_path, monkeypatch):
    example, files = lh.example_project(), {}
    ages, lengths = example.ages, example.lengths[["length"]]
    if given == "weights and readers":
        noise = np.random.default_rng(1).lognormal(0, 0.05, len(ages))
        ages = ages.assign(
            weight=noise * ages["length"] ** 3.3, second_reading=ages["age"] + (noise > 1.05)
        )
    tables = {"ages": ages, "lengths": lengths}
    if given == "unaged fish":
        tables = {"ages": ages.merge(lengths.assign(age=np.nan), how="outer")}
    for name, table in tables.items():
        table.to_csv(files.setdefault(name, tmp_path / f"{name}.csv"), index=False)
    read = {name: getattr(lh, f"read_{name}")(file) for name, file in files.items()}
    found = lh.assess(lh.Project(**read, mortality=lh.MortalityChoices(m=0.2)))

    reported = []
    monkeypatch.setattr(lh, "report_html", lambda assessment: reported.append(assessment) or "")
    flags = [word for name, file in files.items() for word in (f"--{name}", str(file))]
    assert main(["report", *flags, "--m", "0.2", "-o", str(tmp_path / "r.html")]) == 0

    data = w.StockData(lh.Project())
    status = w.StockStatus(mortality := w.StockMortality(w.StockGrowth(data)))
    for name, file in files.items():
        getattr(data.files, name).load(file.name, file.read_bytes())
    mortality.editor.set(m=0.2)

    for other in (*reported, status.value):
        assert other.estimates.equals(found.estimates)
        assert other.growth.params.equals(found.growth.params)
    if "lengths" in read:
        direct = lh.fit_stock(read["ages"], read["lengths"], m=0.2)
        assert direct.intervals().equals(found.status.joint.intervals())
        assert w.StockFitter(read["ages"], read["lengths"], m=0.2).value.params.equals(
            direct.params
        )


def test_the_command_corrects_ages_alone_as_assess_does(tmp_path, monkeypatch):
    example, reported = lh.example_project(), []
    ages = example.ages[["age", "length"]].merge(
        example.lengths[["length"]].assign(age=np.nan), "outer"
    )
    ages.to_csv(file := tmp_path / "ages.csv", index=False)
    monkeypatch.setattr(lh, "report_html", lambda assessment: reported.append(assessment) or "")
    assert main(["report", "--ages", str(file), "-o", str(tmp_path / "r.html")]) == 0
    assert reported[0].growth.fit.correction == "reweighted"
    assert reported[0].params.equals(lh.assess(lh.Project(lh.read_ages(file))).params)


def test_each_interface_names_a_remedy_in_its_own_way():
    found = warning("any", "Try another.", "start='fished'", "use_tags=False", "unheard_of")
    assert str(found) == "Try another (`start='fished'` or `use_tags=False` or `unheard_of`)."
    assert found.worded(flag_namer(OPTIONS)) == "Try another (--start fished or --no-use-tags)."
    assert with_labels(found) == "Try another (“Before the history began” or “Fit the tags too”)."
    on_page = naming_controls(found, fields_of(lh.FleetChoices))
    assert on_page == "Try another (choose “Fished, as at first” under “Before the history began”)."
    assert naming_controls(replace(found, remedy=("unheard_of",)), []) == "Try another."


def test_a_form_gives_a_unit_only_to_a_choice_that_has_one():
    labels = {field.name: field.label for field in fields_of(lh.StatusChoices, "mm")}
    assert (labels["l50"], labels["limit"]) == ("Assume 50 % mature at (mm)", "Limit SPR")
