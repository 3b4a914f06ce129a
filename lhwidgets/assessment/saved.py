"""Step 8: a project as one JSON file. It holds only data, so opening it runs no code."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.assessment.migrations import migrated
from lhwidgets.assessment.project import CHOICES, TABLES, Project
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.diagnostics import SEVERITIES, Diagnostic, Severity
from lhwidgets.core.errors import InputError
from lhwidgets.core.files import write_whole
from lhwidgets.core.options import options_of
from lhwidgets.core.table_info import about, mark
from lhwidgets.core.version import __version__
from lhwidgets.data.files.source import MAX_BYTES, Source, load
from lhwidgets.data.units import CM_PER_UNIT
from lhwidgets.status.past import History

FORMAT, VERSION = "lhwidgets project", 4
#: Several full files take more room as JSON.
MAX_PROJECT_BYTES = 10 * MAX_BYTES
_PLAIN = tuple(options_of(Project))
#: The fields of `TableInfo` that are saved, with their types in JSON.
_INFO: dict[str, Any] = {
    **dict.fromkeys(("unit", "weight_unit", "measure", "title", "credit", "licence"), str),
    "catch_unit": str,
    "steady_catch": int | float | None,
    **dict.fromkeys(("left_out", "fates", "where"), dict),
    "diagnostics": list,
    "simulated": bool,
    "bin_width": int | float | None,
    "length_range": list | None,
}
_KINDS = {"f": "number", "i": "whole number", "u": "whole number", "b": "yes or no", "M": "date"}


def project_json(project: Project) -> bytes:
    """The bytes of the file that `save_project` writes."""
    saved = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"lhwidgets {__version__}",
        **{name: getattr(project, name) for name in _PLAIN},
        "choices": {name: asdict(getattr(project, name)) for name in CHOICES},
        "sketch": _sketch(project.history),
        "tables": {name: _pack(name, table) for name, table in project.tables.items()},
    }
    return json.dumps(saved, allow_nan=False, default=np.generic.item).encode()


def save_project(project: Project, path: str | PathLike[str]) -> None:
    """Write a project's data, choices and seed. If that fails, an earlier file is left whole.

    Parameters
    ----------
    project : Project
        What to save. Results are not stored, since `assess` gives them again.
    path : str or path-like
        The JSON file to write, in a folder that exists. A file of that name is replaced.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If a table is not valid, or the file cannot be written.

    See Also
    --------
    load_project : Open the file again.
    project_script : A script that repeats the assessment from it.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.save_project(lh.example_project(), "snapper.json")  # simulated
    >>> lh.load_project("snapper.json")
    Project('Simulated snapper': 300 rows of ages, 2,000 rows of lengths)
    """
    write_whole(path, project_json(project))


def load_project(source: Source) -> Project:
    """Open a file from `save_project`. One that is damaged, or of a newer format, is refused.

    The file holds only data, so opening it runs no code.

    Parameters
    ----------
    source : str, path-like, bytes or file
        A path, an open file, or the file's bytes.

    Returns
    -------
    Project
        The tables, choices and seed. Whatever the format, it is assessed by today's methods,
        and its `diagnostics` say what changed since it was saved.

    Raises
    ------
    InputError
        If the file is refused, or cannot be read.

    See Also
    --------
    save_project : Write such a file.
    assess : Work out the project's results.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.save_project(lh.example_project(), "snapper.json")  # simulated
    >>> project = lh.load_project("snapper.json")
    >>> len(project.ages), project.growth.sampling, project.mortality.max_age
    (300, 'FOS', 33)
    """
    content = load(source, MAX_PROJECT_BYTES)
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not a saved project, or it is damaged ({error}).") from error
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError("This is not a project saved by lhwidgets.")
    if isinstance(version := saved.get("version"), int) and version > VERSION:
        raise InputError(
            f"This project was saved by a newer lhwidgets, in format {version}, and this one reads "
            f"up to format {VERSION}. Upgrade lhwidgets to open it."
        )
    try:
        check_choice("Its format version", version, range(1, VERSION + 1))
        saved, changes = migrated(saved)
        choices = {name: kind(**saved["choices"][name]) for name, kind in CHOICES.items()}
        tables = {name: _unpack(name, table) for name, table in saved["tables"].items()}
        plain = {name: saved[name] for name in _PLAIN}
        if (sketch := saved["sketch"]) is not None:
            plain["history"] = sketch if isinstance(sketch, str) else dict(sketch)
        return Project(**tables, **choices, **plain, diagnostics=changes)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"It has no {error}." if isinstance(error, KeyError) else error
        raise InputError(f"The project is damaged, and was not opened. {cause}") from error


def _sketch(history: History) -> str | list[tuple[int, float]] | None:
    """Any history that is no table: its name, or its pairs of year and effort."""
    if isinstance(history, pd.DataFrame):
        return None
    return list(history.items()) if isinstance(history, Mapping) else history


def _pack(name: str, table: pd.DataFrame) -> dict[str, Any]:
    TABLES[name](table)  # what could not be opened again must not be saved
    columns = []
    for heading, column in table.items():
        plain = isinstance(column.dtype, np.dtype)
        kind = _KINDS.get(column.dtype.kind, "text") if plain else "text"
        kind = "number" if not plain and column.dtype.kind in "fiu" else kind
        values = column.map(str, na_action="ignore") if kind in ("text", "date") else column
        # Not `replace`, after which pandas 2 would turn each None back into NaN.
        cells = values.astype(object).where(column.notna(), None).tolist()
        cells = [str(cell) if cell in (np.inf, -np.inf) else cell for cell in cells]
        columns.append({"name": str(heading), "kind": kind, "values": cells})
    info = asdict(about(table))
    return {"attrs": {key: info[key] for key in _INFO}, "columns": columns}


def _unpack(name: str, saved: dict[str, Any]) -> pd.DataFrame:
    check_choice("A table's name", name, TABLES)
    table = pd.DataFrame({column["name"]: _values(column) for column in saved["columns"]})
    for key, value in (info := dict(saved["attrs"])).items():
        if key not in _INFO or not isinstance(value, _INFO[key]):
            raise InputError(f"The {name} have a wrong {key!r}.")
    info["diagnostics"] = [_diagnostic(**each) for each in info.get("diagnostics", [])]
    for text in [*info.get("left_out", {}).values(), *info.get("fates", {}).values()]:
        check_type("A note", text, str)
    check_choice(f"The unit of the {name}", info.get("unit", ""), ("", *CM_PER_UNIT))
    if info.get("bin_width") is not None:
        check_number("The bin width", info["bin_width"], above=0)
    check_number("The catch before the history", info.get("steady_catch") or 0, at_least=0)
    TABLES[name](mark(table, **info))
    return table


def _diagnostic(code: str, severity: Severity, text: str, remedy: list[str]) -> Diagnostic:
    check_choice("A finding's severity", severity, SEVERITIES)
    for words in (code, text, *remedy):
        check_type("A note", words, str)
    return Diagnostic(code, severity, text, tuple(remedy))


def _values(column: dict[str, Any]) -> Any:
    kind, values = column["kind"], column["values"]
    check_choice("A column's kind", kind, [*_KINDS.values(), "text"])
    check_type("A column's values", values, list)
    if kind == "date":
        return pd.to_datetime(values, format="ISO8601")
    if kind == "text":
        # Asked for the type "str", pandas 2 would turn a missing value into the text "None".
        return pd.Series([np.nan if value is None else str(value) for value in values])
    return pd.array(
        values, {"number": float, "whole number": int, "yes or no": bool}[kind]
    ).to_numpy()
