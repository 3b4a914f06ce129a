"""No flag of `lhwidgets report` is dropped in silence, and none overwrites an input unasked."""

import pytest

import lhwidgets as lh
from lhwidgets.app.cli import main
from lhwidgets.app.report_files import read_files


@pytest.fixture
def fish(tmp_path):
    (file := tmp_path / "fish.csv").write_text("length,age\n21,6\n30,18\n38,36\n")
    return file


@pytest.mark.parametrize("flag", ["age_unit", "fish_age_unit"])
def test_staged_fish_take_a_unit_of_age(fish, flag):
    assert read_files({"fish": fish, flag: "months"})["fish"]["age"].tolist() == [0.5, 1.5, 3]


def test_a_flag_of_another_file_is_not_used_and_says_so(fish, capsys):
    assert read_files({"fish": fish, "tags_unit": "mm"})["fish"].attrs["unit"] == ""
    assert "--tags-unit was not used" in capsys.readouterr().err


def test_a_script_does_not_save_a_changed_project_over_the_original(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lh.save_project(lh.example_project(), "stock.json")
    before = (tmp_path / "stock.json").read_bytes()
    assert main(["report", "--project", "stock.json", "--m", "0.3", "--script", "stock.py"]) != 0
    assert "over stock.json" in capsys.readouterr().err
    assert (tmp_path / "stock.json").read_bytes() == before


def test_a_history_is_joined_from_files_and_lengths_take_a_column_of_fleets(tmp_path):
    (catch := tmp_path / "catch.csv").write_text("year,catch,area\n2020,5,N\n2020,7,S\n")
    (index := tmp_path / "index.csv").write_text("year,cpue\n2020,1.5\n")
    (lengths := tmp_path / "lengths.csv").write_text("length,boat\n21,a\n30,b\n")
    given = {"history": [catch, index], "where": [("area", "N")], "catch_unit": "t"}
    tables = read_files(given | {"lengths": lengths, "fleet_column": "boat"})
    assert tables["history"][["catch", "index"]].to_numpy().tolist() == [[5, 1.5]]
    assert tables["history"].attrs["catch_unit"] == "t"
    assert set(tables["lengths"]["fleet"]) == {"a", "b"}


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--history", "stedy"], "one of unknown, steady, rising, falling"),
        (["--history", "fish.csv", "-o", "fish.csv"], "would overwrite"),
        (["--history", "fish.csv"], "--history-year-column"),
    ],
)
def test_a_history_that_cannot_be_used_is_explained(fish, monkeypatch, capsys, words, said):
    monkeypatch.chdir(fish.parent)
    assert main(["report", *words]) != 0
    assert said in capsys.readouterr().err


@pytest.mark.parametrize(("word", "history"), [("rising", "rising"), ("unknown", None)])
def test_a_word_replaces_a_projects_past(tmp_path, monkeypatch, word, history):
    monkeypatch.chdir(tmp_path)
    lh.save_project(lh.Project(history="steady", mortality=lh.MortalityChoices(m=0.2)), "a.json")
    flags = ["--history", word, "--domed", "none", "--creep", "0.02"]
    assert main(["report", "--project", "a.json", "--save", "b.json", *flags]) == 0
    saved = lh.load_project("b.json")
    assert (saved.history, saved.fleets) == (history, lh.FleetChoices(domed=["none"], creep=0.02))
