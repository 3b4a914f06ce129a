"""The pages as text. tests/browser/test_manual.py tries the site that is built from them."""

import re
from pathlib import Path

import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets import charts
from scripts import widget_pages
from scripts.manual import examples, reference

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted({*DOCS.rglob("*.md")} - {*DOCS.glob("reference/*.md")})]
SLOW_PAGES = ["worked_assessment", "write_a_report"]
FISH = "age,tl\n" + "".join(f"{age},{500 - 400 * 0.7**age + age % 3:.0f}\n" for age in range(12))


def named(pages, slow=()):
    cases = [pytest.param(page, marks=[pytest.mark.slow] * (page.stem in slow)) for page in pages]
    return pytest.mark.parametrize(
        "page", cases, ids=lambda page: page.relative_to(ROOT).as_posix()
    )


def leads_somewhere(path, heading):
    if not (path.exists() and heading):
        return path.exists()
    titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
    return heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


@named(PAGES)
def test_a_pages_links_lead_to_files_and_headings(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    paths = [(page.parent / file if file else page, heading) for file, heading in links]
    assert [link for link in paths if not leads_somewhere(*link)] == []


@named(PAGES, slow=SLOW_PAGES)
def test_a_pages_examples_run_and_print_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fish.csv").write_text(FISH)
    text = page.read_text("utf-8")
    shown = [(block["output"], said) for block, said in examples.run(text) if block["output"]]
    assert len(shown) == text.count("```output")
    assert [said.split() for _, said in shown] == [output.split() for output, _ in shown]


def test_a_page_that_the_code_names_exists():
    files = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("lhwidgets/**/*.py")]
    pages = {
        page for file in files for page in re.findall(r"docs/\S+\.md", file.read_text("utf-8"))
    }
    assert pages
    assert [page for page in pages if not (ROOT / page).exists()] == []


@pytest.mark.parametrize(("module", "page"), [(lh, "lh/"), (w, "w/"), (charts, "charts")])
def test_every_public_name_has_one_entry_in_the_reference(module, page):
    text = "\n".join(text for name, text in reference.pages().items() if name.startswith(page))
    entries = re.findall(r"^\.\. (?:autoclass|autofunction|data):: (\w+)", text, re.MULTILINE)
    assert sorted(entries) == sorted(module.__all__)


def test_the_pages_of_widgets_are_up_to_date():
    written = {path.name: path.read_text("utf-8") for path in widget_pages.FOLDER.glob("*.md")}
    assert written == widget_pages.pages()
