"""Widgets that read a user's file."""

import io
from pathlib import Path
from typing import Any

import ipywidgets
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.ages import check_ages, read_ages
from lhwidgets.data.cells import read_cells
from lhwidgets.widgets.base.editor import Form
from lhwidgets.widgets.base.fields import Choice
from lhwidgets.widgets.base.file_drop import FileDrop
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.node import Node, explain, snapshot

_ROLES = {"age": "Column of ages", "length": "Column of lengths"}
_UNITS = {"not stated": "", "mm": "mm", "cm": "cm", "m": "m", "inches": "in"}
_AUTOMATIC = "(find by name)"


class AgesUpload(Node, ipywidgets.VBox):
    """Upload a file of ages and lengths. Its `value` is the table that `read_ages` returns.

    A file that cannot be read gets a message, and leaves the earlier data in place.

    Parameters
    ----------
    start : DataFrame, path or widget, optional
        The data to use until a file is uploaded.
    """

    def __init__(self, start: Any = None) -> None:
        self._drop, self._form = FileDrop("Upload ages and lengths", self.load), Form()
        self._file: tuple[str, bytes] | None = None
        self._headings: list[str] = []
        self._table: pd.DataFrame | None = None
        super().__init__({"start": start}, children=[self._drop, self._form])
        self._form.observe(self._read, "edits")
        self._drop.status = "A CSV file with a row for each fish."

    @property
    def error(self) -> str:
        """Why the last file was not used, or "" if it was."""
        return str(self._drop.error)

    def load(self, name: str, content: bytes) -> None:
        """Take a file, as the button does."""
        try:
            self._headings = list(read_cells(io.BytesIO(content)).columns)
        except InputError as error:
            self._drop.error = f"{name} was not used. {error}"
            return
        self._file = None  # clearing the choices must not read the old file again
        self._form.edits = {}
        self._file = name, content
        self._read()

    def _read(self, _change: object = None) -> None:
        if self._file is None:
            return
        (name, content), chosen = self._file, self._form.edits
        columns = {role: chosen[role] for role in _ROLES if chosen.get(role) in self._headings}
        try:
            table = read_ages(io.BytesIO(content), **columns)
        except Exception as error:
            self._offer({}, "")
            self._drop.error = f"{name} was not used. {explain(error)}"
            return
        self._offer(dict(zip(_ROLES, table.attrs["columns"], strict=True)), table.attrs["unit"])
        table.attrs["unit"] = _UNITS.get(chosen.get("unit", ""), table.attrs["unit"])
        counts = f"{name}: {len(table):,} fish, {table['age'].count():,} of them aged."
        self._drop.status, self._drop.error = "\n".join([counts, *table.attrs["notes"]]), ""
        self._table = table
        self._invalidate()

    def _offer(self, columns: dict[str, str], unit: str) -> None:
        options = {heading: heading for heading in [_AUTOMATIC, *self._headings]}
        fields = [
            Choice(role, label, columns.get(role, _AUTOMATIC), options)
            for role, label in _ROLES.items()
        ]
        fields.append(
            Choice("unit", "Unit of length", unit if unit in _UNITS.values() else "", _UNITS)
        )
        self._form.described = [field.describe() for field in fields]

    def _new_job(self) -> Job:
        return Job(
            self.compute, snapshot(self._inputs) if self._table is None else {"start": self._table}
        )

    def compute(self, start: pd.DataFrame | str | Path | None) -> pd.DataFrame:
        if start is None:
            raise InputError("There is no data yet. Upload a file of ages and lengths.")
        return read_ages(start) if isinstance(start, str | Path) else check_ages(start)
