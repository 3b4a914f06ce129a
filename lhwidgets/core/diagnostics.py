"""The one kind of finding about a table or a fit."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import arguments_in, reword_arguments

Severity = Literal["serious", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("serious", "warning", "note")
#: Gives an interface's name for an argument and its value (a repr, or ""), or None if it has none.
InputNamer = Callable[[str, str], str | None]


@dataclass(frozen=True)
class Diagnostic:
    """A finding about a table or a fit. Every result and every read table has `diagnostics`.

    Attributes
    ----------
    code : str
        The kind of finding, such as "several_species". Test this, since the text may be reworded.
    severity : {"serious", "warning", "note"}
        A serious finding means that the result should not be used as it stands, and it withholds
        a verdict. A warning could change the result. A note says what was done.
    text : str
        What was found, in a sentence or two.
    remedy : tuple of str
        The arguments that would remedy it, if any would, each as "name" or "name=value".
    """

    code: str
    severity: Severity
    text: str
    remedy: tuple[str, ...] = ()

    def worded(self, name_input: InputNamer) -> str:
        """The text, followed by those inputs of the remedy that an interface has."""
        names = [name_input(*each.partition("=")[::2]) for each in self.remedy]
        if inputs := " or ".join(dict.fromkeys(filter(None, names))):
            return f"{self.text.removesuffix('.')} ({inputs})."
        return self.text

    def within(self, context: str) -> "Diagnostic":
        """The same finding, said of one part of a larger result, such as "Year 2020"."""
        return replace(self, text=f"{context}: {self.text}")

    def __str__(self) -> str:
        return self.worded(lambda name, value: f"`{name}={value}`" if value else f"`{name}`")


class Diagnosed:
    """Has `diagnostics`, which a subclass defines as a field, as a property, or as ``()``."""

    if TYPE_CHECKING:  # at run time a property would block a subclass's field of that name

        @property
        def diagnostics(self) -> Sequence[Diagnostic]:
            """What was found about the data and the fit."""

    @property
    def warnings(self) -> list[str]:
        """The sentences of all the `diagnostics` but the notes, the most severe first."""
        return warnings_of(self.diagnostics)


def serious(code: str, text: str, *remedy: str) -> Diagnostic:
    """A finding that makes a result unfit for use."""
    return Diagnostic(code, "serious", text, remedy)


def warning(code: str, text: str, *remedy: str) -> Diagnostic:
    """A finding that could change a result."""
    return Diagnostic(code, "warning", text, remedy)


def note(code: str, text: str, *remedy: str) -> Diagnostic:
    """A record of what was done."""
    return Diagnostic(code, "note", text, remedy)


def from_error(
    code: str, error: InputError, lead: str = "", severity: Severity = "warning"
) -> Diagnostic:
    """The refusal of one part of a job, as a finding about the whole. `lead` goes before it."""
    text = reword_arguments(str(error), lambda _name, _value: None)
    return Diagnostic(code, severity, f"{lead} {text}".strip(), arguments_in(str(error)))


def worded(message: str | Diagnostic, name_input: InputNamer) -> str:
    """A finding, or a sentence with arguments in backticks, in the words of one interface."""
    if isinstance(message, Diagnostic):
        return message.worded(name_input)
    return reword_arguments(message, name_input)


def by_severity(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The distinct findings, the most severe first and otherwise in the order given."""
    return sorted(dict.fromkeys(diagnostics), key=lambda each: SEVERITIES.index(each.severity))


def warnings_of(diagnostics: Iterable[Diagnostic]) -> list[str]:
    """The sentences of all the findings but the notes, the most severe first."""
    return [str(each) for each in by_severity(diagnostics) if each.severity != "note"]


def codes(diagnostics: Iterable[Diagnostic]) -> set[str]:
    """The kinds of finding that are present."""
    return {each.code for each in diagnostics}
