"""Where a stock's project comes from: an example or a saved file, and uploads over it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets
import pandas as pd

from lhwidgets.assessment.project import Project, with_labels
from lhwidgets.assessment.saved import MAX_PROJECT_BYTES, load_project
from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.checks import first_with
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.fields import Field, Toggle, fields_of
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.node import NodeWidget, snapshot
from lhwidgets.widgets.files.file_drop import FileDrop
from lhwidgets.widgets.files.upload_base import Upload
from lhwidgets.widgets.files.uploads import AgesUpload, FishUpload, LengthsUpload, TagsUpload
from lhwidgets.widgets.maturity.panels import stage_fields


class ProjectFile(NodeWidget, ipywidgets.VBox):
    """Open a saved project. Its `value` is that `Project`, and until then `start`.

    A file that cannot be opened gets a message, and changes nothing.

    Examples
    --------
    >>> w.ProjectFile(lh.example_project())
    """

    def __init__(self, start: Any) -> None:
        self._opened: Project | None = None
        self._drop = FileDrop("Open a saved project", self.load, MAX_PROJECT_BYTES)
        super().__init__({"project": start}, children=[self._drop])

    @property
    def error(self) -> str:
        """Why the last file was not opened, or "" if it was."""
        return str(self._drop.error)

    def load(self, name: str, content: bytes) -> None:
        """Take a file, as the button does."""
        try:
            self._opened = load_project(content)
        except InputError as error:
            self._drop.error = f"{name} was not opened. {error}"
            return
        changes = map(with_labels, self._opened.diagnostics)
        self._drop.status, self._drop.error = "\n".join([f"{name} is open.", *changes]), ""
        self._file = name, content
        self._invalidate()

    def compute(self, project: Project) -> Project:
        check_type("The project", project, Project)
        return project

    def _assign(self, value: Any) -> None:
        self._opened, self._file = self.compute(value), None
        self._drop.status = self._drop.error = ""
        self._invalidate()

    def _new_job(self) -> Job:
        given = snapshot(self._inputs) if self._opened is None else {"project": self._opened}
        return Job(self.compute, given)


class ProjectEditor(Editor):
    """An editor that drops its entries and its uploads when a project is opened upstream."""

    def __init__(self, title: str, /, **inputs: Any) -> None:
        super().__init__(title, **inputs)
        uploads = [each for each in self._upstream() if isinstance(each, Upload)]
        for node in self._lineage():
            if isinstance(node, ProjectFile):
                node.observe(lambda _: self._forget(uploads), "revision")

    def _forget(self, uploads: Iterable[Upload]) -> None:
        for upload in uploads:
            upload.set(own=False)
        self.edits = {}


class StockFiles(ProjectEditor):
    """Upload ages, lengths, tags and staged fish over a project. Its `value` is the `Project`.

    The first upload clears a simulated project away, so that real and simulated fish never mix.

    Attributes
    ----------
    saved : ProjectFile
    ages, lengths, tags, fish : Upload

    Examples
    --------
    >>> w.StockFiles(lh.example_project())
    """

    def __init__(self, project: Any) -> None:
        self.saved = ProjectFile(project)
        self.ages, self.lengths = AgesUpload(optional=True), LengthsUpload(optional=True)
        self.tags, self.fish = TagsUpload(optional=True), FishUpload(optional=True)
        uploads = {"ages": self.ages, "lengths": self.lengths, "tags": self.tags, "fish": self.fish}
        super().__init__("Stock", **uploads, project=self.saved)

    def fields(self, project: Project, **tables: pd.DataFrame | None) -> list[Field]:
        start = _with_tables(project, tables)
        keep = Toggle("keep", "Use the example's fish", True)
        staged = first_with(("maturity", "stage"), start.fish, start.ages)
        return [
            *stage_fields(staged, start.status.mature, start.status.immature),
            *fields_of(start),
            *([keep] if start.simulated else []),
        ]

    def build(self, values: Mapping[str, Any], project: Project, **tables: Any) -> Project:
        entered = dict(values)
        stages = {name: entered.pop(name) for name in ("mature", "immature") if name in entered}
        if not entered.pop("keep", True):
            if entered["name"] == project.name:
                del entered["name"]  # it was the example's
            return Project(**entered)
        start = _with_tables(project, tables)
        return replace(start, **entered, status=replace(start.status, **stages))

    def _assign(self, value: Any) -> None:
        if isinstance(value, Mapping):
            self.set(**value)
        else:
            self.saved.value = value


def _with_tables(project: Project, tables: Mapping[str, pd.DataFrame | None]) -> Project:
    own: dict[str, Any] = {name: table for name, table in tables.items() if table is not None}
    return Project(**own) if own and project.simulated else replace(project, **own)
