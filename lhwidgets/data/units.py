"""Units of length, and the check that several sources share one."""

from collections.abc import Mapping

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined

CM_PER_UNIT = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}


def shared_unit(units: Mapping[str, str | None]) -> str:
    """The one unit that some sources state, or "" if none does. The keys name them in an error."""
    stated = {source: unit for source, unit in units.items() if unit}
    if len(set(stated.values())) > 1:
        each = joined(f"{unit} for {source}" for source, unit in stated.items())
        raise InputError(f"The units differ: {each}. Convert them to the same unit.")
    return next(iter(stated.values()), "")
