"""The pages of the reference. A public name goes under the task of the folder that defines it."""

import inspect
import io
import os
import re
import shutil
from contextlib import redirect_stdout, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from unittest.mock import patch

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets import charts
from lhwidgets.app import cli

#: By folder, in the order of the manual: its task, and the pages that explain it.
TASKS = {
    "data": ("Files and public data", "howto/read_files", "howto/public_data", "data"),
    "files": ("Uploads and public data", "howto/read_files", "howto/public_data"),
    "ageing": ("Ageing", "methods/ageing"),
    "growth": ("Growth from ages", "methods/growth"),
    "maturity": ("Maturity and weight", "methods/maturity"),
    "mortality": ("Mortality", "methods/mortality"),
    "keys": ("Age–length keys", "methods/keys", "methods/keys_study"),
    "population": ("A simulated stock", "methods/population"),
    "sampling": ("Which fish to age", "methods/sampling"),
    "tagging": ("Growth from tags", "methods/tagging", "methods/tagging_bayes"),
    "lengths": ("Growth and mortality from lengths", "methods/lengths"),
    "lbspr": ("Status from lengths", "methods/lbspr"),
    "status": ("Status from ages and lengths", "methods/status"),
    "assessment": ("From files to advice", "worked_assessment", "methods/assessment"),
    "papers": ("The papers' own cases",),
    "core": ("Resampling, progress and errors", "howto/long_studies"),
    "base": ("Building blocks", "howto/wire_widgets"),
}
# The few names that a reader would look for under another task than their folder's.
_ELSEWHERE = {"example_ages": "growth", "fit_weight": "maturity", "WeightFit": "maturity"}
_MEMBERS = {
    lh: ":members:\n   :inherited-members: BaseException, ValueError, UserWarning, Exception",
    w: ":members:\n   :exclude-members: build, clickable, compute, fields, follow, on_chart_click, "
    "on_request, picture, present, preview",
}
# What is there to be subclassed shows the methods that the others fill in.
_BASE_MEMBERS = ":members:"


def by_task(module: ModuleType) -> dict[str, list[str]]:
    """The public names of a module by folder, with the functions first."""
    folders = {name: _ELSEWHERE.get(name) or _folder(module, name) for name in module.__all__}
    names = sorted(folders, key=lambda name: (not name[0].islower(), name.lower()))
    return {
        folder: [name for name in names if folders[name] == folder]
        for folder in sorted(set(folders.values()), key=list(TASKS).index)
    }


def pages() -> dict[str, str]:
    """The text of each page, by its path under docs/reference."""
    found = {"commands": _commands(), "charts": _charts()}
    for module, short, title, about in (
        (lh, "lh", "Functions", "``import lhwidgets as lh``"),
        (w, "w", "Widget classes", "``import lhwidgets.widgets as w``"),
    ):
        tasks = by_task(module)
        parts = [_title(title), f".. module:: {module.__name__}", about]
        for folder, names in tasks.items():
            found[f"{short}/{folder}"] = _topic(module, title, folder, names)
            listed = ", ".join(f"`{name}`" for name in names)
            parts.append(f":doc:`{TASKS[folder][0]} <{folder}>`\n   {listed}")
        entries = [f"{TASKS[folder][0]} <{folder}>" for folder in tasks]
        parts.append(_directive("toctree::", ":hidden:", "", *entries))
        found[f"{short}/index"] = "\n\n".join(parts)
    return found


def write(folder: Path) -> None:
    """Put the pages in `folder`, in place of all that it holds."""
    if folder.exists():
        shutil.rmtree(folder)
    for name, text in pages().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.rst").write_text(text + "\n", encoding="utf-8")


def _folder(module: ModuleType, name: str) -> str:
    value = getattr(module, name)
    home = value.__module__ if callable(value) else _definition(name)[0]
    return next(part for part in home.split(".")[1:] if part not in ("charts", "widgets"))


@cache
def _definition(name: str) -> tuple[str, list[str]]:
    """The module that assigns a constant, and the lines of the comment above it."""
    package = Path(lh.__file__).parent
    for path in sorted(package.rglob("*.py")):
        text = path.read_text("utf-8")
        if found := re.search(rf"^((?:#: .*\n)*){name}(?::.*)? = ", text, re.MULTILINE):
            home = ".".join(path.relative_to(package.parent).with_suffix("").parts)
            return home, [line.removeprefix("#: ") for line in found[1].splitlines()]
    raise LookupError(f"No module assigns {name}.")


def _topic(module: ModuleType, kind: str, folder: str, names: list[str]) -> str:
    title, *guides = TASKS[folder]
    links = [f":doc:`/{guide}`" for guide in guides]
    if module is w:
        links.insert(0, f":doc:`the gallery </widgets/{folder}>`")
    summarised = [name for name in names if callable(getattr(module, name))]
    parts = [
        _title(f"{kind}: {title}"),  # or a search would find three pages of one name
        f".. currentmodule:: {module.__name__}",
        f"See also: {' · '.join(links)}",
        _directive("autosummary::", ":signatures: none", "", *summarised),
    ]
    return "\n\n".join([*parts, *(_entry(module, folder, name) for name in names)])


def _charts() -> str:
    """One page, since a chart's docstring is a line or two."""
    parts = [
        _title("Charts"),
        f".. module:: {charts.__name__}",
        "``from lhwidgets import charts``",
        "`chart_of` describes a result's chart, for `draw` or `save`. See also: :doc:`/howto/plot`",
    ]
    for folder, names in by_task(charts).items():
        parts += [_title(TASKS[folder][0], "-"), *(_entry(charts, folder, name) for name in names)]
    return "\n\n".join(parts)


def _entry(module: ModuleType, folder: str, name: str) -> str:
    value = getattr(module, name)
    if inspect.isclass(value):
        members = _BASE_MEMBERS if folder == "base" else _MEMBERS[module]
        return _directive(f"autoclass:: {name}", members)
    if callable(value):
        return _directive(f"autofunction:: {name}")
    return _directive(f"data:: {name}", "", *_constant(name))


def _constant(name: str) -> list[str]:
    """The comment above a constant, and the keys of one that has them."""
    _, lines = _definition(name)
    value = getattr(lh, name)
    if isinstance(value, str):
        return [*lines, "", f"``{value!r}``"]
    return [*lines, "", f"Its keys are {', '.join(f'``{key}``' for key in value)}."]


def _commands() -> str:
    overview = _help()
    parts = [_title("The command line"), _directive("code-block:: text", "", *overview)]
    for command in re.findall(r"^ {4}(\w+)", "\n".join(overview), re.MULTILINE):
        parts += [_title(f"lhwidgets {command}", "-")]
        parts += [_directive("code-block:: text", "", *_help(command))]
    return "\n\n".join(parts)


def _help(*command: str) -> list[str]:
    with (
        patch.dict(os.environ, COLUMNS="84", PYTHON_COLORS="0"),
        redirect_stdout(io.StringIO()) as printed,
        suppress(SystemExit),
    ):
        cli.main([*command, "--help"])
    return printed.getvalue().splitlines()


def _title(words: str, rule: str = "=") -> str:
    return f"{words}\n{rule * len(words)}"


def _directive(opening: str, *lines: str) -> str:
    return "\n   ".join([f".. {opening}", *lines])
