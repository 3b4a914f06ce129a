import base64
import io
import re
import zipfile
from dataclasses import replace

import pytest

import lhwidgets as lh
from lhwidgets.app.cli import main
from lhwidgets.core.phrases import significant
from lhwidgets.data.files.sheets import open_sheets
from tests.support import outside

QUICK = replace(lh.example_project(), draws=20, twin=lh.TwinChoices(samples=10))
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def found():
    return lh.assess(replace(QUICK, name=MARKUP))


def test_the_report_stands_alone_and_text_stays_text(found):
    page = lh.report_html(found)
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^"]*)', page)} == {"data:"}
    assert "<img src=x" not in page
    for words in ("Simulated data", "Hordyk et al. (2016). A simple", "Seed 1", lh.__version__):
        assert words in page


@pytest.mark.parametrize("name", [MARKUP, "=SUM(A1)", "{=SUM(A1)}"])
def test_the_workbook_has_full_precision_and_no_formulas(found, name, monkeypatch):
    monkeypatch.setattr(found, "project", replace(found.project, name=name))
    book = zipfile.ZipFile(io.BytesIO(content := lh.report_workbook(found)))
    assert not any(re.search(rb"<f[ >]", book.read(member)) for member in book.namelist())
    sheets = {sheet.name: sheet.rows for sheet in open_sheets(content)}
    assert sheets["Notes"][2] == ["Stock", name, "simulated"]
    assert float(sheets["Estimates"][2][1]) == pytest.approx(found.params["linf"], rel=1e-12)
    assert {"Field sheet", "Self-test"} < set(sheets)


def test_ages_alone_give_the_plain_fit_to_four_figures(tmp_path):
    ages = outside("fsadata/Cabezon.csv")
    report = tmp_path / "r.html"
    assert main(["report", "--ages", str(ages), "-o", str(report), "--samples", "10"]) == 0
    page = report.read_text("utf-8")
    for value in lh.fit_growth(lh.read_ages(ages)).params:
        assert f"<td>{significant(value).replace('-', '−')}</td>" in page
    for words in (
        "A stated unit",
        "A stated sampling design",
        "fit to 522 staged fish",
        "no status",
    ):
        assert words in page
    pictures = b"".join(map(base64.b64decode, re.findall(r'base64,([^"]+)', page))).decode()
    assert all(title in pictures for title in ("Aged fish", "Length at age", "Residuals by age"))


@pytest.mark.usefixtures("_undrawn")
def test_options_change_a_saved_project_and_every_output_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lh.save_project(QUICK, "a")
    outputs = ["--workbook", "t.xlsx", "--script", "s.py"]
    assert main(["report", "--project", "a", "--m", "0.25", *outputs]) == 0
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"a", "report.html", "t.xlsx", "s.py", "s.json"}
    assert lh.load_project("s.json").mortality == lh.MortalityChoices(max_age=33, m=0.25)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "Give a file"),
        ("--ages absent.csv", "Cannot open"),
        ("--ages fish.csv", "fish.csv: More than one column"),
        ("--ages fish.csv -o fish.csv", "would overwrite"),
        ("--ages fish.csv -o absent/r.html", "no folder"),
        ("--ages fish.csv --length-column FL --limit 20", "Limit SPR"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (file := tmp_path / "fish.csv").write_text("age,FL,TL\n1,2,3\n")
    assert (main(["report", *options.split()]), list(tmp_path.iterdir())) == (2, [file])
    assert cause in capsys.readouterr().err
