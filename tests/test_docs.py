import re
from pathlib import Path

import pytest

import lhwidgets as lh
from scripts import widget_pages

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FISH = "age,tl\n" + "".join(f"{age},{500 - 400 * 0.7**age + age % 3:.0f}\n" for age in range(12))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_has_working_links_and_examples(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []

    monkeypatch.chdir(tmp_path)
    Path("fish.csv").write_text(FISH)
    exec("\n".join(["import lhwidgets as lh", *re.findall(r"```python\n(.*?)```", text, re.S)]), {})


def test_every_public_name_is_on_the_page_of_functions():
    named = re.findall(r"`(\w+)`", (ROOT / "docs" / "functions.md").read_text(encoding="utf-8"))
    assert set(lh.__all__) - set(named) == set()


@pytest.mark.parametrize("subject", widget_pages.TOPICS)
def test_the_pages_of_widgets_are_up_to_date(subject):
    path = widget_pages.FOLDER / f"{subject}.md"
    assert path.read_text(encoding="utf-8") == widget_pages.page(subject)
