"""The base of the widgets that read a user's file."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets
import pandas as pd

from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.files.sheets import Sheet, open_sheets, parse_sheet
from lhwidgets.data.files.table import top_rows
from lhwidgets.data.readers.history_columns import SERIES
from lhwidgets.data.readers.templates import template
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import TIME_UNITS, usual_columns
from lhwidgets.data.text.dates import DATE_ORDERS
from lhwidgets.widgets.base.editor import Form
from lhwidgets.widgets.base.fields import UNITS, Choice, Field, Toggle
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.base.messages import explain, naming_controls
from lhwidgets.widgets.base.node import NodeWidget, watch
from lhwidgets.widgets.files.file_drop import FileDrop

_AUTOMATIC, _EVERY = "(work it out)", "(all)"
# What else a role may be set to, and what the parser calls that.
_SPECIAL = {
    "count": {"(none)": "", "(add up all)": "all"},
    **{role: {"(none)": "", "(every other column)": "all"} for role in SERIES},
    **{role: {"(none)": ""} for role in ("year", "fleet", "tag", "weight", "stage")},
    **{role: {"(none)": ""} for role in ("cv", "se", "catch_cv")},
}
_SEXES = {_AUTOMATIC: None, "female": "F", "male": "M", "unknown": "U"}
_WHERE, _SEX = "where ", "sex "
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 6, 60
_DATE_ORDERS = {_AUTOMATIC: None, **{words: order for order, words in DATE_ORDERS.items()}}
DATE_ORDER = Choice("date_order", "Order of dates", None, _DATE_ORDERS)


class Upload(NodeWidget, ipywidgets.VBox):
    """Upload or paste a table, and choose its sheet and columns. Its `value` is the table.

    A file that cannot be read gets a message, and leaves the earlier data in place. A table or a
    path that is assigned to `value` takes the place of `start`.

    Parameters
    ----------
    start : DataFrame, path or widget, optional
        The data to use until a file is uploaded, and whenever that widget is changed.
    optional : bool
        With no data, give None and not an error.
    """

    #: The name of the file's template, and what the file holds, in words.
    kind: ClassVar[str]
    contents: ClassVar[str]
    #: Makes the table from a sheet.
    parser: ClassVar[Callable[..., pd.DataFrame]]
    #: For each column that `parser` takes by keyword, what it holds.
    roles: ClassVar[Mapping[str, str]] = {}
    has_dates: ClassVar[bool] = False
    has_lengths: ClassVar[bool] = True
    #: Any further keywords of `parser`, each with its label and the values to offer.
    others: ClassVar[Mapping[str, tuple[str, list[str]]]] = {}
    #: The keyword and the label of the unit of time that `parser` takes, if any.
    time_unit: ClassVar[tuple[str, str] | None] = None

    _assigns = "start"

    def __init__(self, start: Any = None, optional: bool = False) -> None:
        self._optional = optional
        self._drop = FileDrop(f"Upload {self.contents}", self.load)
        self._drop.template = {"name": f"{self.kind}.csv", "text": template(self.kind).decode()}
        self._form = Form()
        self._name, self._sheets = "", list[Sheet]()
        self._table: pd.DataFrame | None = None
        self._content, self._read_with = b"", dict[str, Any]()
        super().__init__({"start": start}, children=[self._drop, self._form])
        watch(self._inputs, self._start_changed)
        self._form.observe(self._edited, "edits")

    def summarise(self, table: pd.DataFrame) -> str:
        """What was read, in a few words."""
        return f"{len(table):,} fish"

    @property
    def error(self) -> str:
        """Why the last file was not used, or "" if it was."""
        return str(self._drop.error)

    def load(self, name: str, content: bytes) -> None:
        """Take a file, as the button does."""
        try:
            sheets = open_sheets(content, name)
        except InputError as error:
            self._drop.error = f"{name} was not used. {error}"
            return
        self._sheets = []  # clearing the choices must not read the old file again
        self._form.edits = {"own": self._uses_own()}
        self._name, self._content, self._sheets = name, content, sheets
        self._read()

    def set(self, **choices: Any) -> None:
        """Choose columns by their role, or make any other choice of the reader, as a user would."""
        others = ["sheet", "unit", "own", "where", "sexes", *["date_order"] * self.has_dates]
        for name in choices:
            check_choice("The choice", name, [*self._keywords(), *others])
        edits = dict(self._form.edits)
        for name, prefix in (("where", _WHERE), ("sexes", _SEX)):
            if name in choices:
                edits = {key: value for key, value in edits.items() if not key.startswith(prefix)}
                edits |= {
                    f"{prefix}{key}": value for key, value in (choices.pop(name) or {}).items()
                }
        self._form.edits = edits | choices

    def compute(self, start: pd.DataFrame | str | Path | None) -> pd.DataFrame | None:
        if start is None and self._optional:
            return None
        if start is None:
            raise InputError(f"There is no data yet. Upload a file of {self.contents}.")
        if isinstance(start, str | Path):
            table = parse_sheet(open_sheets(start), type(self).parser)
            self._show(Path(start).name, table)
            return table
        check_type("The data", start, pd.DataFrame)
        return start

    def _assign(self, value: Any) -> None:
        table = self.compute(value)
        with LOCK:
            self._assigned = {"start": table}
            self._start_changed(None)
            if not isinstance(value, str | Path):  # a file's own account is on show already
                self._drop.status = (
                    "" if table is None else f"A table of {len(table):,} rows was given."
                )
                self._drop.error, self._drop.left_out, self._drop.fates = "", {}, {}
            self._invalidate()

    def _own_fields(self) -> list[Field]:
        return list(self._form._shown)

    def _entries(self) -> dict[str, Any]:
        # The form may by now hold the choices for a later file, which could not be read.
        return self._read_with | {"own": self._uses_own()} if self._file else {}

    def _enter(self, entries: dict[str, Any]) -> list[str]:
        self._form.edits = entries  # which reads the file again, and switches it on
        self.set(own=entries["own"] and not self.error)
        return list(entries) if self.error else []

    def _uses_own(self) -> bool:
        return self._table is not None and self._form.edits.get("own", True)

    def _new_job(self) -> Job:
        own = self._uses_own()
        return Job(self.compute, {"start": self._table} if own else self._snapshot())

    def _start_changed(self, _change: object) -> None:
        if self._table is not None:
            self.set(own=False)

    def _edited(self, change: Any) -> None:
        if not self._sheets:
            return
        if {**change["old"], "own": None} == {**change["new"], "own": None}:
            self._invalidate()
        else:
            self._read()

    def _read(self) -> None:
        """Read the file under the user's choices, and use it if that works."""
        chosen = {name: value for name, value in self._form.edits.items() if value != _AUTOMATIC}
        options, logs = self._options(chosen), dict[str, ReadLog]()
        read: list[ReadLog] = []

        def parser(sheet: Sheet, log: ReadLog) -> pd.DataFrame:
            logs[sheet.name] = log  # a filter must stay on offer even if it is what fails
            table = type(self).parser(sheet, log, **options)
            if "unit" in chosen:
                mark(table, unit=UNITS.get(chosen["unit"], chosen["unit"]))
            read.append(log)
            return mark(table, title=self._name)

        try:
            table = parse_sheet(self._sheets, parser, chosen.get("sheet"))
        except Exception as error:
            self._offer(replace([ReadLog(), *logs.values()][-1], sheet=chosen.get("sheet", "")))
            self._drop.error = f"{self._name} was not used. {explain(error, self._own_fields())}"
            return
        self._table = table
        self._offer(read[0], about(table).unit if self.has_lengths else None)
        self._show(self._name, table)
        with LOCK:
            self._file, self._read_with = (self._name, self._content), dict(self._form.edits)
            self.set(own=True)
            self._invalidate()

    def _keywords(self) -> list[str]:
        """The parser's arguments that name a column or a unit."""
        return [*self.roles, *self.others, *(self.time_unit or ())[:1]]

    def _options(self, chosen: Mapping[str, Any]) -> dict[str, Any]:
        """The parser's arguments, from the entries of the form."""
        options = {
            role: _SPECIAL.get(role, {}).get(str(chosen[role]), chosen[role])
            for role in self._keywords()
            if role in chosen
        }
        if self.has_dates and (order := chosen.get("date_order")):
            options["date_order"] = _DATE_ORDERS.get(order, order)
        for name, prefix in (("where", _WHERE), ("sexes", _SEX)):
            own = {
                k.removeprefix(prefix): v
                for k, v in chosen.items()
                if k.startswith(prefix) and v != _EVERY
            }
            options |= {name: own} if own else {}
        return options

    def _show(self, name: str, table: pd.DataFrame) -> None:
        with self._drop.hold_sync():
            info = about(table)
            lines = [f"{name}: {self.summarise(table)}."]
            lines += [naming_controls(each, self._own_fields()) for each in info.diagnostics]
            self._drop.status, self._drop.error = "\n".join(lines), ""
            self._drop.left_out, self._drop.fates = dict(info.left_out), dict(info.fates)

    def _offer(self, log: ReadLog, unit: str | None = None) -> None:
        """Show the top of the sheet, and the choices. `unit` is None unless lengths were read."""
        sheet = next((each for each in self._sheets if each.name == log.sheet), None)
        try:
            rows = top_rows(sheet or self._sheets[0], _PREVIEW_ROWS)
        except InputError:  # the reader has met the same fault, and it is being shown
            rows = {}
        rows = {number: row[:_PREVIEW_COLUMNS] for number, row in rows.items()}
        headings = [" ".join(cell.split()) for cell in next(iter(rows.values()), [])]
        taken = {role: log.columns.get(role) for role in self.roles}
        meanings = {heading: self.roles[role] for role, heading in taken.items() if heading}
        self._drop.preview = {
            "name": self._name,
            "roles": [meanings.get(heading, "") for heading in headings],
            "rows": [[str(number), *(cell[:60] for cell in row)] for number, row in rows.items()],
        }
        self._form._describe(self._fields(log, headings, unit))

    def _fields(self, log: ReadLog, headings: list[str], unit: str | None) -> list[Field]:
        def choice(name: str, label: str, value: str | None, options: list[Any]) -> Choice:
            words = [_AUTOMATIC, *filter(None, [*options, value])]
            return Choice(name, label, value or _AUTOMATIC, {each: each for each in words})

        fields: list[Field] = []
        if self._table is not None:
            instead = "" if self._inputs["start"] is None else ", not the example"
            fields.append(Toggle("own", f"Use my file{instead}", True))
        if len(self._sheets) > 1:
            names = [sheet.name for sheet in self._sheets]
            fields.append(choice("sheet", "Sheet", log.sheet, names))
        for role, words in self.roles.items():
            offered = [*headings, *_SPECIAL.get(role, ())]
            fields.append(choice(role, f"Column of {words}", log.columns.get(role), offered))
        if self.time_unit:
            fields.append(choice(*self.time_unit, None, list(TIME_UNITS)))
        fields += [choice(name, label, None, each) for name, (label, each) in self.others.items()]
        if self.has_dates:
            fields.append(DATE_ORDER)
        if unit is not None:
            fields.append(Choice("unit", "Unit of length", unit, UNITS))
        for code in log.sex_codes:
            fields.append(Choice(f"{_SEX}{code}", f"Sex “{code}” stands for", None, _SEXES))
        for heading, values in log.groups.items():
            label, options = f"Keep only “{heading}”", {each: each for each in (_EVERY, *values)}
            in_view = usual_columns([heading], "species") or heading in log.suggested_filters
            fields.append(Choice(_WHERE + heading, label, _EVERY, options, advanced=not in_view))
        return fields
