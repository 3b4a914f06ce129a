"""Pool dated lengths into monthly samples."""

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.checks import sample_dates


def pool_by_month(
    lengths: pd.DataFrame, fewest: int, needs: str
) -> tuple[pd.Series, list[Diagnostic]]:
    """For each row of checked `lengths`, the mean date of the fish of its calendar month.

    A month with under `fewest` fish gets NaT, and a warning. `needs` is as in `sample_dates`.
    """
    days = sample_dates(lengths, needs).to_numpy("datetime64[D]")
    month = np.unique(days.astype("datetime64[M]"), return_inverse=True)[1]
    fish = np.bincount(month, lengths["count"])
    if (small := fish < fewest).all():
        raise InputError(
            f"{needs} months with at least {fewest} fish, and the most here is {fish.max():g}. "
            "Give numbers of fish, not shares."
        )
    mean_day = np.bincount(month, lengths["count"] * days.astype(float)) / fish
    dates = pd.DatetimeIndex(mean_day.round().astype(int).astype("datetime64[D]"))
    named = ", ".join(dates[small].strftime("%B %Y"))
    text = f"Left out, with under {fewest} fish: {named}."
    pooled = pd.Series(dates.where(~small)[month], lengths.index)
    return pooled, [warning("small_months", text)] if named else []
