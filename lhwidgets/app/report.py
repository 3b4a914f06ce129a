"""The ``lhwidgets report`` command."""

import argparse
import sys
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import lhwidgets as lh
from lhwidgets.app import report_files
from lhwidgets.app.flags import add_flags, flag_namer
from lhwidgets.assessment.project import CHOICES, OPTIONS, SAMPLES
from lhwidgets.assessment.report import sentences
from lhwidgets.assessment.saved import project_json
from lhwidgets.core.diagnostics import Diagnostic, worded
from lhwidgets.core.files import write_whole
from lhwidgets.core.options import options_of
from lhwidgets.core.progress_bar import bar_in_terminal
from lhwidgets.core.table_info import about
from lhwidgets.status.past import SKETCHES

_FILES = {
    "ages": "ages and lengths, a row a fish",
    "lengths": "a sample of lengths from the catch",
    "tags": "recaptures of tagged fish",
    "fish": "staged or weighed fish, which need no ages",
    "project": "a saved project, which the other options change",
}
_OUTPUTS = {
    "workbook": "the tables, as xlsx",
    "save": "the project, as JSON",
    "script": "a Python script; the project is saved beside it",
}
_HEADINGS = {"twin": "self-test", "season": "next season"}
_PASTS = {"unknown": None, **{name: name for name in SKETCHES}}
_STAGES = ("mature", "immature")


def add_command(parser: argparse.ArgumentParser) -> None:
    """Give `parser` the command's options: the files, and a flag for each choice of a project."""
    parser.add_argument("-o", "--output", type=Path, default="report.html", metavar="FILE")
    for heading, files in (("data", _FILES), ("further outputs", _OUTPUTS)):
        group = parser.add_argument_group(heading)
        for name, meaning in files.items():
            group.add_argument(f"--{name}", type=Path, help=meaning)
        if files is _FILES:
            meaning = f"yearly catches, effort or indices; or one of {', '.join(_PASTS)}"
            group.add_argument(
                "--history", action="extend", nargs="+", metavar="FILE", help=meaning
            )
    for heading, kind in {"project": lh.Project, **CHOICES}.items():
        add_flags(parser.add_argument_group(_HEADINGS.get(heading, heading)), kind)
    report_files.add_options(parser)
    parser.set_defaults(run=_report)


def _with_flags(message: str | Diagnostic) -> str:
    return worded(message, flag_namer({*OPTIONS, "history", *report_files.SHARED}))


def _report(arguments: argparse.Namespace) -> int:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    for name in given.keys() & _STAGES:
        given[name] = [code.strip() for codes in given[name] for code in codes.split(",") if code]
    if "history" in given:
        given |= _history(given.pop("history"))
    if "script" in given:
        given.setdefault("save", given["script"].with_suffix(".json"))
    _check_outputs(given)
    try:
        return _run(given, saves_unasked=arguments.save is None)
    except lh.InputError as error:
        raise lh.InputError(_with_flags(str(error))) from error


def _history(words: list[str]) -> dict[str, Any]:
    """What --history gave: the files of a `history`, or the word for a `past`."""
    if len(words) == 1 and words[0] in _PASTS:
        return {"past": _PASTS[words[0]]}
    for word in words:
        if not Path(word).exists():
            raise lh.InputError(
                f"There is no file {word}. --history takes files, or just one of "
                f"{', '.join(_PASTS)}."
            )
    return {"history": list(map(Path, words))}


def _run(given: dict[str, Any], saves_unasked: bool) -> int:
    found = lh.assess(project := _project(given))
    if saves_unasked and "save" in given and "project" in given:
        _keep_the_original(given["project"], given["save"], project)
    if not (project.tables.keys() & SAMPLES.keys() or len(found.params)):
        raise lh.InputError("Give a file with --ages, --lengths, --tags, --fish or --project.")
    if given.keys() & _STAGES and (reason := found.why_not("maturity")):
        raise lh.InputError(reason)
    with bar_in_terminal("Report"):
        write_whole(given["output"], lh.report_html(found).encode())
    if "workbook" in given:
        write_whole(given["workbook"], lh.report_workbook(found))
    if "save" in given:
        lh.save_project(project, given["save"])
    if "script" in given:
        write_whole(given["script"], lh.project_script(project, given["save"].name).encode())
    for name, table in project.tables.items():
        if about(table).fates:
            print(report_files.receipt_text(name, table))
    print(_with_flags(repr(found)))
    if found.advice is not None:
        print(_with_flags(sentences.advice(found)))
        for finding in sentences.advice_diagnostics(found):
            print(_with_flags(finding))
    for step in ("growth", "status"):
        if reason := found.why_not(step):
            print(_with_flags(reason), file=sys.stderr)
    print(f"The report is in {given['output']}")
    return 0


def _check_outputs(given: dict[str, Any]) -> None:
    taken = {path.resolve() for _, path in report_files.files_of(given)}
    for name in ("save", "output", "workbook", "script"):
        if name in given:
            if (path := given[name].resolve()) in taken:
                raise lh.InputError(f"--{name} would overwrite {given[name]}. Name another file.")
            if not path.parent.is_dir():
                raise lh.InputError(f"There is no folder {given[name].parent} for --{name}.")
            taken.add(path)
        if "project" in given:  # only --save may replace it
            taken.add(given["project"].resolve())
    if "script" in given and given["script"].resolve().parent != given["save"].resolve().parent:
        raise lh.InputError("Put --script and --save in one folder, since one reads the other.")


def _keep_the_original(original: Path, save: Path, project: lh.Project) -> None:
    same_file = save.resolve() == original.resolve()
    if same_file and project_json(project) != project_json(lh.load_project(original)):
        raise lh.InputError(
            f"--script would save the changed project over {original}. Name another script, or "
            "say with --save where the project goes."
        )


def _project(given: dict[str, Any]) -> lh.Project:
    project = lh.load_project(given["project"]) if "project" in given else lh.Project()
    changes: dict[str, Any] = {
        name: given[name] for name in options_of(lh.Project) if name in given
    }
    if "past" in given:
        changes["history"] = given["past"]
    changes |= report_files.read_files(given)
    for _, path in report_files.files_of(given)[:1]:
        changes.setdefault("name", project.name or path.stem)
    for name, kind in CHOICES.items():
        own = {each.name: given[each.name] for each in fields(kind) if each.name in given}
        changes[name] = replace(getattr(project, name), **own)
    return replace(project, **changes)
