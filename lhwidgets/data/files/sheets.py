"""The one way into every file: its sheets as rows of text, and the choice among them."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, warnings_of
from lhwidgets.core.errors import DataWarning, InputError
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.files.delimited import Rows, split_text
from lhwidgets.data.files.source import Source, decode, load, name_of
from lhwidgets.data.files.workbook import is_workbook, read_workbook
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.review import range_of
from lhwidgets.data.text.columns import NoColumnError, NothingToFilterError


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of text. A text file is one sheet with no `name`, and a workbook has no `separator`."""

    rows: Rows
    name: str = ""
    separator: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()
    #: The name of the file, if it is known, which may say what its columns hold.
    file: str = ""


#: Makes a table of one kind from a sheet. It raises `NoColumnError` for a sheet of another kind.
Parser = Callable[[Sheet, ReadLog], pd.DataFrame]


def open_sheets(source: Source, file: str = "") -> list[Sheet]:
    """The sheets of `source` that are not empty. There is at least one. `file` names bytes."""
    if is_workbook(content := load(source)):
        sheets = [Sheet(rows, name) for name, rows in read_workbook(content).items()]
    else:
        text, notes = decode(content)
        rows, separator = split_text(text)
        sheets = [Sheet(rows, "", separator, tuple(notes))] if rows else []
    if not sheets:
        raise InputError("The file is empty.")
    return [replace(sheet, file=file or name_of(source)) for sheet in sheets]


def parse_sheet(sheets: list[Sheet], parser: Parser, name: str | None = None) -> pd.DataFrame:
    """The table in the sheet called `name`, or in the only sheet that has the right columns."""
    chosen = sheets if name is None else [_named(sheets, name)]
    outcomes: dict[str, pd.DataFrame | InputError] = {}
    for sheet in chosen:
        log = ReadLog(list(sheet.diagnostics), sheet=sheet.name)
        if len(chosen) > 1:
            text = f"Sheet {sheet.name!r} was read. No other has the right columns."
            log.note("sheet_chosen", text)
        try:
            table = log.attach(parser(sheet, log))
            outcomes[sheet.name] = mark(table, length_range=range_of(table))
        except InputError as error:
            if len(sheets) == 1:
                raise
            outcomes[sheet.name] = error
    fitting = [each for each, outcome in outcomes.items() if not isinstance(outcome, NoColumnError)]
    if len(fitting) > 1:
        raise InputError(
            f"More than one sheet could hold the table: {' and '.join(map(repr, fitting))}. "
            "Say which one to use."
        )
    tried = fitting or list(outcomes)
    if isinstance(outcome := outcomes[tried[0]], pd.DataFrame):
        return outcome
    if isinstance(outcome, NothingToFilterError):
        raise outcome
    raise InputError(" ".join(f"Sheet {each!r}: {outcomes[each]}" for each in tried[:5]))


def read_table(parse: Callable[..., pd.DataFrame], arguments: Mapping[str, Any]) -> pd.DataFrame:
    """The work of a public reader. All its `arguments` but `source` and `sheet` go to `parse`."""
    options = dict(arguments)
    sheets, name = open_sheets(options.pop("source")), options.pop("sheet")
    table = parse_sheet(sheets, partial(parse, **options), name)
    for text in warnings_of(about(table).diagnostics):  # which a script may never read
        warnings.warn(text, DataWarning, stacklevel=3)
    return table


def _named(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == str(name).strip().casefold():
            return sheet
    names = ", ".join(repr(sheet.name) for sheet in sheets if sheet.name)
    others = f"Its sheets are {names}." if names else "It is text, not a workbook."
    raise InputError(f"The file has no sheet {name!r} with anything in it. {others}")
