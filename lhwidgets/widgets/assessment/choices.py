"""The form of each step of an assessment."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.assessment.chain import Assessment
from lhwidgets.widgets.assessment.files import ProjectEditor
from lhwidgets.widgets.base.fields import Field, fields_of


class ChoicesEditor(ProjectEditor):
    """Edit one group of a project's choices. Its `value` is the `Assessment` under them."""

    _assigns = "found"

    def __init__(self, group: str, found: Any) -> None:
        self._group = group
        super().__init__(group, found=found)

    def fields(self, found: Assessment) -> list[Field]:
        data = found.data
        applies = {"use_tags": data.tags is not None and data.ages is not None}
        applies["asymptote"] = data.staged_fish is not None
        form = fields_of(getattr(found.project, self._group), data.unit)
        return [field for field in form if applies.get(field.name, True)]

    def build(self, values: Mapping[str, Any], found: Assessment) -> Assessment:
        choices = replace(getattr(found.project, self._group), **values)
        return found.changed(**{self._group: choices})
