"""The base of the widgets that read a user's file."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import read_cells
from lhwidgets.widgets.base.editor import Form
from lhwidgets.widgets.base.fields import UNITS, Choice, Field, Toggle
from lhwidgets.widgets.base.file_drop import FileDrop
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.node import Node, explain, snapshot, watch

_AUTOMATIC = "(find by name)"


class Upload(Node, ipywidgets.VBox):
    """Upload a file, and choose its columns. Its `value` is the table.

    A file that cannot be read gets a message, and leaves the earlier data in place.

    Parameters
    ----------
    start : DataFrame, path or widget, optional
        The data to use until a file is uploaded, and whenever that widget is changed.
    optional : bool
        With no data, give None and not an error.
    """

    #: What the file holds, in words.
    contents: ClassVar[str]
    #: For each column that `read` takes by keyword, the words for it.
    roles: ClassVar[Mapping[str, str]] = {}

    def __init__(self, start: Any = None, optional: bool = False) -> None:
        self._optional = optional
        self._drop, self._form = FileDrop(f"Upload {self.contents}", self.load), Form()
        self._file: tuple[str, bytes] | None = None
        self._headings: list[str] = []
        self._table: pd.DataFrame | None = None
        super().__init__({"start": start}, children=[self._drop, self._form])
        watch(self._inputs, self._start_changed)
        self._form.observe(self._read, "edits")
        self._drop.status = "A CSV file. You can also drop it here."

    def read(self, source: Any, **columns: Any) -> pd.DataFrame:
        """The reader. It lists the columns that it took in ``attrs["columns"]``."""
        raise NotImplementedError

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
            self._headings = list(
                filter(None, read_cells(io.BytesIO(content), header=False).iloc[0])
            )
        except InputError as error:
            self._drop.error = f"{name} was not used. {error}"
            return
        self._file = None  # clearing the choices must not read the old file again
        self._form.edits = {}
        self._file = name, content
        self._read()

    def set(self, **choices: Any) -> None:
        """Choose columns by their role, or the `unit`, as a user would."""
        self._form.edits = {**self._form.edits, **choices}

    def compute(self, start: pd.DataFrame | str | Path | None) -> pd.DataFrame | None:
        if start is None and self._optional:
            return None
        if start is None:
            raise InputError(f"There is no data yet. Upload a file of {self.contents}.")
        if isinstance(start, str | Path):
            return self.read(start)
        check_type("The data", start, pd.DataFrame)
        return start

    def _new_job(self) -> Job:
        own = self._table is not None and self._form.edits.get("own", True)
        return Job(self.compute, {"start": self._table} if own else snapshot(self._inputs))

    def _start_changed(self, _change: object) -> None:
        if self._table is not None:
            self.set(own=False)

    def _read(self, _change: object = None) -> None:
        if self._file is None:
            return
        (name, content), chosen = self._file, self._form.edits
        columns = {role: chosen[role] for role in self.roles if chosen.get(role) in self._headings}
        try:
            table = self.read(io.BytesIO(content), **columns)
        except Exception as error:
            self._offer({})
            self._drop.error = f"{name} was not used. {explain(error)}"
        else:
            self._table = table
            self._offer(table.attrs)
            if "unit" in chosen:
                table.attrs["unit"] = UNITS.get(chosen["unit"], chosen["unit"])
            lines = [f"{name}: {self.summarise(table)}.", *table.attrs.get("notes", [])]
            self._drop.status, self._drop.error = "\n".join(lines), ""
        self._invalidate()

    def _offer(self, found: Mapping[Any, Any]) -> None:
        options = {heading: heading for heading in [_AUTOMATIC, *self._headings]}
        taken = dict(zip(self.roles, found.get("columns", ()), strict=False))
        fields: list[Field] = [
            Choice(role, label, taken.get(role) or _AUTOMATIC, options)
            for role, label in self.roles.items()
        ]
        if "unit" in found:
            unit = found["unit"] if found["unit"] in UNITS.values() else ""
            fields.append(Choice("unit", "Unit of length", unit, UNITS))
        if self._table is not None and self._inputs["start"] is not None:
            fields.insert(0, Toggle("own", "Use my file, not the example", True))
        self._form.described = [field.describe() for field in fields]
