"""Record the manual's examples at a release: ``python -m tests.releases.record``."""

import doctest
import json
import re
from pathlib import Path

import lhwidgets as lh
import lhwidgets.widgets as w
from scripts.manual.examples import BLOCK

FOLDER, ROOT = Path(__file__).parent, Path(__file__).parents[2]


def todays_programs() -> dict[str, str]:
    """The code of each page, notebook and exported name's docstring that has any."""
    parts = {}
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        blocks = BLOCK.finditer(page.read_text("utf-8"))
        parts[page.relative_to(ROOT).as_posix()] = [block["code"] for block in blocks]
    for notebook in sorted(ROOT.glob("notebooks/*.ipynb")):
        cells = json.loads(notebook.read_text("utf-8"))["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        parts[f"notebooks/{notebook.name}"] = code
    for short, module in (("lh", lh), ("w", w)):
        for name in module.__all__:
            text = value.__doc__ if callable(value := getattr(module, name)) else ""
            parts[f"{short}.{name}"] = [
                each.source
                for each in doctest.DocTestParser().get_examples(text or "")
                if not (each.options.get(doctest.SKIP) or each.exc_msg)
            ]
    return {name: "\n".join(map(str.strip, code)) for name, code in parts.items() if code}


def recorded_programs(path: Path) -> dict[str, str]:
    """What `todays_programs` gave when the record at `path` was made."""
    _, *parts = re.split(r"^# %% (.+)\n", path.read_text("utf-8"), flags=re.MULTILINE)
    return dict(zip(parts[::2], map(str.strip, parts[1::2]), strict=True))


if __name__ == "__main__":
    record = "\n".join(f"# %% {name}\n{code}\n" for name, code in todays_programs().items())
    (FOLDER / f"{lh.__version__}.txt").write_text(record, "utf-8")
