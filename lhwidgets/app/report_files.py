"""The files of ``lhwidgets report``, with a flag for every choice that their readers take."""

import argparse
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

import lhwidgets as lh
from lhwidgets.app.flags import flag_of
from lhwidgets.assessment.project import SAMPLES
from lhwidgets.core.diagnostics import warning
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.text.columns import TIME_UNITS, NothingToFilterError
from lhwidgets.data.text.dates import DATE_ORDERS
from lhwidgets.data.units import CM_PER_UNIT

_COUNTS = "a heading of numbers of fish, 'all' to add them up, or '' for none; may be repeated"
_SERIES = "'all' for a column a fleet, or '' for none; may be repeated"
# By file and by the reader's argument: its flags, what it means, and any choices.
_FLAGS: dict[str, dict[str, tuple[Any, ...]]] = {
    "ages": {
        "age": ("age-column", "the heading of the ages"),
        "length": ("length-column", "the heading of their lengths"),
        "count": ("ages-count-column", _COUNTS),
        "age_unit": ("age-unit", "if the heading gives none", TIME_UNITS),
        "unit": ("ages-unit", "of their lengths", CM_PER_UNIT),
        "sheet": ("sheet", "in a workbook"),
    },
    "lengths": {
        "length": ("lengths-column", "the heading of the lengths"),
        "count": ("count-column", _COUNTS),
        "year": ("year-column", "the heading of the years or dates, or '' for none"),
        "fleet": ("fleet-column", "the heading of the fleets, or '' for none"),
        "unit": ("lengths-unit", "if the heading gives none", CM_PER_UNIT),
        "sheet": ("lengths-sheet", "in a workbook"),
    },
    "tags": {
        "release_length": ("release-column", "the heading of the lengths at release"),
        "recapture_length": ("recapture-column", "the heading of the lengths at recapture"),
        "time": ("time-column", "the heading of the times at liberty; repeat it for two dates"),
        "tag": ("tag-column", "the heading of the tags' numbers, or '' for none"),
        "time_unit": ("time-unit", "if the heading gives none", TIME_UNITS),
        "unit": ("tags-unit", "of their lengths", CM_PER_UNIT),
        "sheet": ("tags-sheet", "in a workbook"),
    },
    "fish": {
        "length": ("fish-length-column", "the heading of the lengths"),
        "age": ("fish-age-column", "the heading of the ages, or '' for none"),
        "weight": ("weight-column", "the heading of the weights, or '' for none"),
        "stage": ("stage-column", "the heading of the stages, or '' for none"),
        "count": ("fish-count-column", _COUNTS),
        "age_unit": ("fish-age-unit", "if the heading gives none", TIME_UNITS),
        "unit": ("fish-unit", "of their lengths", CM_PER_UNIT),
        "sheet": ("fish-sheet", "in a workbook"),
    },
    "history": {
        "year": ("history-year-column", "the heading of the years"),
        "fleet": ("history-fleet-column", "the heading of the fleets, or '' for none"),
        "catch": ("catch-column", f"the heading of the catches, {_SERIES}"),
        "effort": ("effort-column", f"the heading of the effort, {_SERIES}"),
        "index": ("index-column", f"the heading of the index, {_SERIES}"),
        "cv": ("cv-column", "the heading of the CVs of the index or the effort, or '' for none"),
        "se": ("se-column", "the heading of their standard errors"),
        "catch_cv": ("catch-cv-column", "the heading of the CVs of the catches"),
        "catch_unit": ("catch-unit", "such as t or 'thousands of fish'"),
        "sheet": ("history-sheet", "in a workbook"),
    },
}
#: The arguments of a reader whose flags serve every file.
SHARED = ("where", "sexes", "date_order", "age_unit")
_REPEATED = ("count", "time", "catch", "effort", "index")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Give `parser` the options of each file, and those that they share."""
    shared = parser.add_argument_group("reading any file")
    shared.add_argument("--date-order", choices=list(DATE_ORDERS), help="if dates are ambiguous")
    for flag, form, meaning in (
        ("--where", "COLUMN=VALUE", "keep only these rows, in every file that has the column"),
        ("--sexes", "CODE=SEX", "what a code stands for, as in 1=M"),
    ):
        shared.add_argument(
            flag, type=_pair, action="append", metavar=form, help=f"{meaning}; may be repeated"
        )
    for name, options in _FLAGS.items():
        group = parser.add_argument_group(f"reading the {name}")
        for argument, (flag, meaning, *choices) in options.items():
            takes: dict[str, Any] = {"choices": list(*choices)} if choices else {"metavar": "NAME"}
            action = "append" if argument in _REPEATED else "store"
            group.add_argument(f"--{flag}", help=meaning, action=action, **takes)


def files_of(given: dict[str, Any]) -> list[tuple[str, Path]]:
    """The kind and the path of each file of data. Only a history may have several."""
    paths = {name: given[name] for name in _FLAGS if name in given}
    return [(n, path) for n, own in paths.items() for path in (own if n == "history" else [own])]


def read_files(given: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """Each file that was `given`, under its flags."""
    given, where = _lent(given), dict[str, list[str]]()
    for column, value in given.get("where", []):
        where.setdefault(column, []).append(value)
    readers: dict[str, Callable[..., pd.DataFrame]] = {
        "ages": lh.read_ages,
        "lengths": lh.read_lengths,
        "tags": lh.read_tags,
        "fish": lh.read_fish,
        "history": lh.read_history,
    }
    tables, lacking = list[tuple[str, pd.DataFrame]](), dict.fromkeys(where, 0)
    for name, path in files_of(given):
        try:
            table, lacks = _read(readers[name], path, _options(name, given), where)
        except lh.InputError as error:
            flags = ", ".join(f"--{flag}" for flag, *_ in _FLAGS[name].values())
            flags += " and --where" if name == "history" else ", --date-order, --where and --sexes"
            hint = f"For this file the choices are {flags}."
            cause = str(error).replace("`read_fish`", "--fish")
            raise lh.InputError(f"{path.name}: {cause} {hint}") from error
        tables.append((name, table))
        lacking |= {column: lacking[column] + 1 for column in lacks}
    for column, files in lacking.items():
        if files == len(tables):
            raise lh.InputError(f"No file that was given has a column {column!r} for --where.")
    if len(parts := [table for name, table in tables if name == "history"]) > 1:
        title = " and ".join(path.name for path in given["history"])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lh.DataWarning)
            tables.append(("history", mark(lh.read_history(parts), title=title)))
    return dict(tables)


def receipt_text(name: str, table: pd.DataFrame) -> str:
    """How a file was read, with every warning about it."""
    flags = {n: flag_of(n) for n in SHARED} | {n: f"--{own[0]}" for n, own in _FLAGS[name].items()}
    lines = [f"{row.part}: {row.fate}" for row in lh.receipt(table).itertuples()]
    found = [each for each in table.diagnostics if each.severity != "note"]
    lines += [f"Check: {each.worded(lambda argument, _: flags.get(argument))}" for each in found]
    return "\n  ".join([f"The {name}, from {about(table).title or 'the project'}", *lines])


def _pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not (left and equals):
        raise argparse.ArgumentTypeError(f"{text!r} needs the form NAME=VALUE")
    return left, right


def _lent(given: dict[str, Any]) -> dict[str, Any]:
    """A flag of a file that was not given serves those that were, unless it names its own file."""
    lent = dict(given)
    for absent in _FLAGS.keys() - given.keys():
        for argument, (flag, *_) in _FLAGS[absent].items():
            if (value := given.get(flag.replace("-", "_"))) is None:
                continue
            others = [_FLAGS[name].get(argument) for name in given.keys() & SAMPLES.keys()]
            takers = [own[0] for own in others if own and not flag.startswith(f"{absent}-")]
            for own in takers:
                lent.setdefault(own.replace("-", "_"), value)
            if not takers:
                print(f"--{flag} was not used, since --{absent} was not given.", file=sys.stderr)
    return lent


def _options(name: str, given: dict[str, Any]) -> dict[str, Any]:
    options: dict[str, Any] = {} if name == "history" else {"sexes": dict(given.get("sexes", []))}
    if name not in ("ages", "history"):
        options["date_order"] = given.get("date_order")
    for argument, (flag, *_) in _FLAGS[name].items():
        if (value := given.get(flag.replace("-", "_"))) is not None:
            options[argument] = value[0] if argument in _REPEATED and len(value) == 1 else value
    return options


def _read(
    read: Callable[..., pd.DataFrame],
    path: Any,
    options: dict[str, Any],
    where: dict[str, list[str]],
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the columns of `where` that its file lacks."""
    lacks: list[str] = []
    while True:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", lh.DataWarning)  # the receipt repeats each one
                table = read(
                    path, **options, where={k: v for k, v in where.items() if k not in lacks}
                )
        except NothingToFilterError as error:
            lacks.append(error.name)
        else:
            text = "It has no column {!r}, so it was not filtered by that."
            found = [warning("not_filtered", text.format(each)) for each in lacks]
            mark(table, title=path.name, diagnostics=[*about(table).diagnostics, *found])
            return table, lacks
