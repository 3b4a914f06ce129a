import ast
import math
import re

import nbformat
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.paths import NOTEBOOKS

TUTORIALS = {path.name[:2]: path for path in sorted(NOTEBOOKS.glob("0*.ipynb"))}
OWN_STOCK = "lh.Stock(640, 0.3, 60, 0.35, 14, 45, 10, name='Own', unit='mm')"
OWN_LIFE = "lh.LifeHistory(linf=64, k=0.2, m=0.25, max_age=18, maturity_age=4, f=0.3, unit='cm')"
OWN_LBSPR = "lh.LbsprStock(640, 1.1, 300, 380, unit='mm')"
PAPERS_OWN = (
    w.AgedAgainstMeasured
    | w.CaseStudy
    | w.PalauExplorer
    | w.FabensBias
    | w.ReportSample
    | w.ShareTheAges
    | w.TagAndRecapture
)

# For each exercise in turn, the change that its task asks for and the outcome that it explains.
SAME = "stay about the same"
SOLUTIONS = {
    "01": [
        (30, "rise"),
        ("Proportional (POS)", "rise"),
        ("E. coruscans", "fall"),
        (900, SAME),
    ],
    "02": [(3000, "rise"), (False, "fall"), (0.01, "fall"), (25, "rise")],
    "03": [(4, "rise"), (-2, "fall"), (3000, SAME), (14, "rise")],
    "04": [(365, "fall"), (0, "rise"), (365, SAME)],
    "05": [(75, "rise"), (0.5, "rise"), (95, "rise"), (0.5, "fall")],
    "06": [
        ("None", "rise"),
        (None, "rise"),
        ("Rising", "fall"),
        (0.1, "fall"),
        (0, "fall"),
        ("The 40–10 rule", "rise"),
    ],
}


def cells(number, kind="code"):
    return [cell for cell in nbformat.read(TUTORIALS[number], 4).cells if cell.cell_type == kind]


def run(number, **changes):
    """Run a tutorial with lines of its first cell retyped. Gives its names and what it displays."""
    first, *rest = (cell.source for cell in cells(number))
    for name, source in changes.items():
        first, count = re.subn(rf"(?m)^{name} = .*", lambda _, s=f"{name} = {source}": s, first)
        assert count == 1
    names, shown = {}, []
    exec(first, names)
    for source in rest:
        *body, last = ast.parse(source).body
        exec(compile(ast.Module(body, []), "cell", "exec"), names)
        shown.append(eval(ast.unparse(last), names))
    return names, shown


def exercises(shown):
    return [each for each in shown if isinstance(each, w.Exercise)]


def field_of(exercise):
    """The form and the name of the field that an exercise asks to change."""
    assert math.isfinite(exercise.measure(exercise.panel.value))
    nearest_first = [
        (form, field["name"])
        for form in reversed(exercise.panel._lineage())
        for field in getattr(form, "described", [])
        if exercise.control in field["label"]
    ]
    assert nearest_first, exercise.control
    return nearest_first[0]


def drawn(shown):
    """The panels that draw unasked. Each must do so without an error, and each exercise work."""
    panels = [each for each in shown if isinstance(each, w.Panel)]
    for panel in panels:
        panel.refresh()
        assert panel.state == ("waiting" if panel._held() else "ready"), panel.message
    for exercise in exercises(shown):
        field_of(exercise)
    return [panel for panel in panels if panel.view and not isinstance(panel, PAPERS_OWN)]


def units(panels):
    labels = "".join(c.x.label + c.y.label for panel in panels for c in panel.view.charts)
    return set(re.findall(r"\(([cm]m)\b", labels))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """For each variable of a first cell, the call that reads a file of fish measured in mm."""
    example, folder = lh.example_project(seed=2), tmp_path_factory.mktemp("files")
    ages = example.ages.assign(sex=["F", "M"] * 150)
    binned = (example.lengths["length"] // 4 * 4 + 2).value_counts().sort_index().reset_index()
    tables = {"ages": ages, "lengths": binned, "tags": lh.simulate_tags(150)}
    tables["fish"] = lh.example_fish().eval("maturity = stage != 'I'")
    calls = {}
    for kind, table in tables.items():
        lengths = {f"{name}_mm": 10 * table[name] for name in table if name.endswith("length")}
        path = folder / f"{kind}.csv"
        others = table.drop(columns=[name.removesuffix("_mm") for name in lengths])
        others.assign(**lengths).to_csv(path, index=False)
        calls[f"my_{kind}"] = f"lh.read_{kind}({str(path)!r})"
    return calls


@pytest.mark.parametrize("number", TUTORIALS)
def test_code_cells_are_short_public_and_without_outputs(number):
    for cell in cells(number):
        assert (cell.outputs, cell.execution_count) == ([], None)
        assert len(cell.source.splitlines()) <= 12
        assert not re.search(r"\._|import _", cell.source)


@pytest.mark.parametrize("number", TUTORIALS)
def test_a_tutorial_opens_with_its_goals_and_duration(number):
    opening = cells(number, "markdown")[0].source
    assert re.search(r"about \d+ minutes you will learn", opening)
    assert len(re.findall(r"(?m)^- ", opening)) in (3, 4)


@pytest.mark.slow
@pytest.mark.parametrize("number", TUTORIALS)
def test_each_exercise_follows_its_panel_and_turns_out_as_it_explains(number):
    _, shown = run(number)
    assert len(exercises(shown)) >= 3
    for exercise, (entry, outcome) in zip(exercises(shown), SOLUTIONS[number], strict=True):
        above = [each for each in shown[: shown.index(exercise)] if each not in exercises(shown)]
        assert above[-1] is exercise.panel
        form, name = field_of(exercise)
        exercise.predict(outcome)
        form.edits = {name: entry}
        exercise.check()
        assert exercise.content["right"], exercise.value
        form.edits = {}


@pytest.mark.slow
def test_a_stock_and_its_ages_carry_through_the_sampling_tutorial(files):
    names, shown = run("01", stock=OWN_STOCK, my_ages=files["my_ages"])
    assert units(panel for panel in drawn(shown) if panel is not names["key"]) == {"mm"}
    for panel in ("corrected", "fit"):
        assert list(names[panel].value.data["length"]) == list(names["my_ages"]["length"])


@pytest.mark.slow
def test_a_life_history_carries_through_the_key_tutorial():
    assert units(drawn(run("02", life=OWN_LIFE)[1])) == {"cm"}


def test_a_file_of_ages_reaches_the_key(files):
    names, shown = run("02", my_ages=files["my_ages"])
    drawn(shown[-3:])
    assert names["curves"].value.counts.sum() == pytest.approx(len(names["my_ages"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "variables", "changes"),
    [
        ("03", ["my_ages"], {"t0": "None"}),
        ("04", ["my_tags"], {}),
        ("05", ["my_lengths", "my_fish"], {"stock": OWN_LBSPR}),
        ("06", ["my_ages", "my_lengths", "my_tags"], {"my_past": "'steady'"}),
    ],
    ids=["03", "04", "05", "06"],
)
def test_files_in_the_first_cell_carry_through_the_tutorial(files, number, variables, changes):
    names, shown = run(number, **changes, **{name: files[name] for name in variables})
    # The juveniles of the tagging tutorial stay the paper's, and are then left out of the fits.
    # Seasons, sexes and monthly lengths need fish of a kind that the files may not have.
    apart = names.get("juveniles"), names.get("seasons")
    kinds = w.ElefanFitter, w.ElefanBootstrap, w.LengthCatchCurveExplorer, w.TagGroupComparison
    panels = [each for each in drawn(shown) if each not in apart and not isinstance(each, kinds)]
    assert units(panels) == {"mm"}
    if number == "05":  # its unit comes from the stock, and so says nothing of the file
        for panel in ("fit", "own"):
            assert names[panel].value.counts.to_numpy().sum() == names["my_lengths"]["count"].sum()
