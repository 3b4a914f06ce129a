"""The form of each step of an assessment."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.assessment.chain import Assessment
from lhwidgets.status.joint.fleets import NONE
from lhwidgets.status.past import ALL
from lhwidgets.widgets.assessment.files import ProjectEditor
from lhwidgets.widgets.base.fields import Field, fields_of

#: Fields of earlier releases, under which a browser may still keep an entry.
_RETIRED = {"method"}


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

    def _enter(self, entries: dict[str, Any]) -> list[str]:
        return super()._enter({name: entries[name] for name in entries if name not in _RETIRED})


# A browser keeps entries by a form's class and its number within that class. As one more
# `ChoicesEditor`, this would take the number of the status's form, and shift those after it.
class FleetsEditor(ChoicesEditor):
    """Edit a project's `FleetChoices`."""

    def __init__(self, found: Any) -> None:
        super().__init__("fleets", found)

    def fields(self, found: Assessment) -> list[Field]:
        lengths = found.data.lengths
        fleets = [] if lengths is None else sorted(set(lengths.get("fleet", ())))
        return fields_of(found.project.fleets, domed=[*fleets, ALL, NONE])
