"""The controls that messages send the reader to, by the field of the choices that each sets."""

from lhwidgets.core.phrases import reword_arguments

LABELS = {
    "sampling": "How were the otoliths chosen?",
    "plus_group": "Plus group from age",
    "survey": "Otoliths are from a survey or another gear",
    "use_tags": "Fit the tags too",
    "linf": "Known L∞",
    "k": "Known K",
    "max_age": "Greatest known age of the species",
    "m": "Or a known M",
    "l50": "Assume 50 % mature at",
    "mature": "Stages that are mature",
    "immature": "Stages that are immature",
    "asymptote": "Let maturity level off below 100 %",
    "weight_exponent": "Eggs go as length to the power",
    "method": "Method",
    "estimators": "Estimators of M",
    "discard_mortality": "Share of discards that die",
}


def control(name: str) -> str:
    """A control's label, in quotes."""
    return f"“{LABELS[name]}”"


def with_controls(reason: str) -> str:
    """`reason`, with each argument of a fit that it advises named by its control."""
    named = {name: control(name) for name in LABELS} | {"tags": control("use_tags")}
    return reword_arguments(reason, lambda name, _value: named.get(name))


def as_flags(message: str) -> str:
    """`message` for the command line, with each control named by its flag."""
    for name in LABELS:
        message = message.replace(control(name), f"--{name.replace('_', '-')}")
    return message
