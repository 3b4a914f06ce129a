"""Forms, and the editors that turn a form into a value."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import anywidget
from traitlets import All, Dict, List, Unicode

from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import CancelledError, InputError
from lhwidgets.widgets.base.assets import module
from lhwidgets.widgets.base.fields import Choices, Field
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.base.messages import explain
from lhwidgets.widgets.base.node import NodeWidget, is_widget, snapshot

_PINNED = "A value from code is in use, and not these settings, until one of them changes."


class Form(anywidget.AnyWidget):
    """Labelled fields. One widget holds them all, since each widget slows a page's loading."""

    _esm = module("form")

    title = Unicode().tag(sync=True)
    described: List[dict[str, Any]] = List().tag(sync=True)
    edits = Dict(help="What the user has entered over the defaults, by field.").tag(sync=True)
    error = Unicode().tag(sync=True)

    _shown: Sequence[Field] = ()

    def _describe(self, fields: Sequence[Field]) -> None:
        self._shown, self.described = fields, [field.describe() for field in fields]


class Editor(NodeWidget, Form):
    """A value built from a form, whose defaults may come from other widgets.

    A subclass defines `build`, and `fields` or `follow`. What the user enters stays, valid or not,
    until they reset it or the defaults beneath it change.

    Assigning a dict to `value` enters those fields. Any other value takes the place of the one that
    is edited, until the widget that gave that changes. Where the fields cannot show such a value,
    as with a simulation, it stands until one of them changes, and the form says so.
    """

    def __init__(self, title: str = "", /, **inputs: Any) -> None:
        super().__init__(inputs, title=title)
        self._defaults: dict[str, Any] | None = None
        self._clearing = False
        self.observe(self._edited, "edits")
        self.on_msg(lambda _self, message, _buffers: self._appear(message.get("place", "near")))
        if not self._upstream():
            self._offer(self.fields(**snapshot(inputs)))

    def fields(self, *args: Any, **inputs: Any) -> list[Field]:
        """The form's fields, given the values of the inputs. By default, those of `follow`."""
        if (fields := self.follow({}, *args, **inputs)) is None:
            raise NotImplementedError
        return fields

    def build(self, *args: Any, **inputs: Any) -> Any:
        """The value, given a dict of every field's value and the values of the inputs."""
        raise NotImplementedError

    def follow(self, *args: Any, **inputs: Any) -> list[Field] | None:
        """The fields, given the user's entries as well, where one default depends on another."""
        return None

    def set(self, **values: Any) -> None:
        """Enter values by field name, as a user would."""
        fields = {field.name: field for field in self._current_fields()}
        for name in values:
            check_choice("The field", name, fields)
        entries = {name: fields[name].encode(value) for name, value in values.items()}
        with LOCK:
            self._offer(list(fields.values()))
            self.edits = {**self.edits, **entries}

    def observe(self, handler: Callable[..., Any], names: Any = All, type: Any = "change") -> None:
        of_value = "value" in (names if isinstance(names, list | tuple) else [names])
        if of_value and hasattr(self, "_defaults") and self._quick():  # not while being built
            with suppress(InputError):  # then the first change has no old value
                self._current_job().result()
        super().observe(handler, names, type)

    def _current_fields(self, **instead: Any) -> list[Field]:
        with LOCK:
            self._release()
        fields: list[Field] = Job(self.fields, self._snapshot() | instead).result()
        return fields

    def _assign(self, value: Any) -> None:
        if isinstance(value, Mapping):
            self.set(**value)
        elif self._assigns:
            fields = self._current_fields(**{self._assigns: value})  # which checks it
            with LOCK:
                self._assigned, self.edits = {self._assigns: value}, {}
                self._offer(fields)
                self._invalidate()
        else:
            first, *others = self._current_fields()
            with LOCK:
                self._offer([first, *others])
                self._describe([replace(first, note=_PINNED), *others])
                self._invalidate()
                self._job = Job(lambda: value, {})
                self._job.result()  # so that no Cancel can drop it

    def _own_fields(self) -> list[Field]:
        return list(self._shown)

    def _kept_form(self) -> Any:
        return self

    def _enter(self, entries: dict[str, Any]) -> list[str]:
        with LOCK:
            self._defaults = None  # they were made over whatever the defaults turn out to be
            self.edits = entries
            self._invalidate()
        return []

    def _drop_stale_entries(self) -> list[str]:
        with LOCK:
            if not self.edits or self._held():
                return []
            job, revision = Job(self.fields, self._snapshot()), self.revision
        try:
            fields = job.result()
        except Exception:  # the panel shows it, and the entries wait for it to be mended
            return []
        with LOCK:
            if revision != self.revision:
                return []
            if self._defaults != _defaults_of(fields):
                self._offer(fields)
            names = {field.name for field in fields}
            if unknown := [name for name in self.edits if name not in names]:
                self.edits = {name: self.edits[name] for name in self.edits if name in names}
        return unknown

    def _edited(self, _change: object) -> None:
        if not self._clearing:
            self._invalidate()

    def _offer(self, fields: list[Field]) -> None:
        """Show `fields`, and drop entries that were made over other defaults."""
        if self._defaults not in (None, _defaults_of(fields)):
            self._clearing, self.edits = True, {}
            self._clearing = False
        self._defaults = _defaults_of(fields)
        self._describe(fields)

    def _new_job(self) -> Job:
        edits, beneath = dict(self.edits), self._defaults

        def compute(**inputs: Any) -> Any:
            fields = self.fields(**inputs)
            kept = edits if beneath in (None, _defaults_of(fields)) else {}
            with LOCK:
                if job is self._job and self._defaults != _defaults_of(fields):
                    self._offer(fields)
            entered = {f.name: f.decode(kept[f.name]) for f in fields if f.name in kept}
            fields = self.follow(entered, **inputs) or fields
            with LOCK:
                if job is self._job:
                    self._describe(fields)
            return self.build({field.name: field.value for field in fields} | entered, **inputs)

        job = Job(compute, self._snapshot())
        return job

    def _draw(self) -> None:
        try:
            if not self._held():
                self._current_job().result()
            self.error = ""
        except CancelledError:
            self.error = ""
        except Exception as error:
            self.error = explain(error, self._fields_upstream())


class Control(Editor):
    """One field as a widget.

    Parameters
    ----------
    field : Field or callable
        The field, or a function that makes it from the values of `inputs`.

    Examples
    --------
    >>> w.Control(w.Number("f", "Fishing mortality", 0.1, 0, 1))
    """

    def __init__(self, field: Field | Callable[..., Field], **inputs: Any) -> None:
        self._make_field = field if callable(field) else lambda: field
        super().__init__(**inputs)

    def fields(self, **inputs: Any) -> list[Field]:
        return [self._make_field(**inputs)]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> Any:
        return next(iter(values.values()))

    def _assign(self, value: Any) -> None:
        if self._assigns:
            super()._assign(value)
        else:
            self.set(**{self._current_fields()[0].name: value})


def control(given: Any, field: Field | Callable[..., Field], **inputs: Any) -> Any:
    """`given` if it is a widget, or else a `Control` that starts at it (None: at its default)."""
    if is_widget(given):
        return given

    def starting_field(**values: Any) -> Field:
        made = field(**values) if callable(field) else field
        return made if given is None else replace(made, value=given)

    return Control(starting_field, **inputs)


def _defaults_of(fields: list[Field]) -> dict[str, Any]:
    # Tick boxes that start empty may come and go without undoing the other entries.
    return {f.name: f.value for f in fields if not isinstance(f, Choices) or f.value}
