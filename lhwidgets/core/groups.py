"""What results that are made of several fits have in common."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, codes


def intervals_by(name: str, fits: Mapping[str, Any], level: float = 0.95) -> pd.DataFrame:
    """The `intervals` of all the `fits`, indexed by `name` and by parameter."""
    tables = {key: fit.intervals(level) for key, fit in fits.items()}
    if not tables:
        index = pd.MultiIndex.from_tuples([], names=[name, "parameter"])
        return pd.DataFrame([], index, ["estimate", "se", "lower", "upper"], float)
    return pd.concat(tables, names=[name, "parameter"])


def of_part(name: str, part: Diagnosed, told: Iterable[Diagnostic] = ()) -> list[Diagnostic]:
    """The findings of one `part`, but for the kinds already `told` of the whole.

    None is serious, since the other parts can still be used.
    """
    known = codes(told)
    return [
        replace(each, severity="note" if each.severity == "note" else "warning").within(name)
        for each in part.diagnostics
        if each.code not in known
    ]
