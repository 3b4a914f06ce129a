"""Messages as a page shows them: in the words of its controls, and never as Python."""

import logging
from collections.abc import Iterable

from lhwidgets.core.diagnostics import Diagnostic, worded
from lhwidgets.core.errors import InputError
from lhwidgets.widgets.base.fields import Choice, Field


def explain(error: Exception, fields: Iterable[Field] = ()) -> str:
    """The sentence to show for `error`. A fault of ours is also logged, with its traceback."""
    if isinstance(error, InputError):
        return naming_controls(str(error), fields)
    logging.getLogger("lhwidgets").error("A widget failed", exc_info=error)
    return f"Something unexpected went wrong ({type(error).__name__}: {error})."


def naming_controls(message: str | Diagnostic, fields: Iterable[Field]) -> str:
    """A finding or a sentence, with each input that it advises named by the field that sets it."""
    by_name = {field.name: field for field in fields}

    def name_input(name: str, value: str) -> str | None:
        if (field := by_name.get(name)) is None:
            return None
        options = field.options.items() if isinstance(field, Choice) else ()
        choice = next((words for words, option in options if repr(option) == value), None)
        return f"“{field.label}”" if choice is None else f"choose “{choice}” under “{field.label}”"

    return worded(message, name_input)
