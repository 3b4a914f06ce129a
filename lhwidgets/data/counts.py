"""What keys and catch curves both need, to count fish by age."""

import numpy as np
import pandas as pd

_COUNT_HEADINGS = ("catch", "count", "counts", "abundance", "number", "n", "frequency", "freq")


def count_columns(table: pd.DataFrame) -> list[str]:
    """The columns whose headings suggest numbers of fish."""
    return [name for name in table if str(name).strip().lower() in _COUNT_HEADINGS]


def whole_ages(ages: pd.Series) -> tuple[pd.Series, list[str]]:
    """`ages` to the nearest year, with halves going up, and a note if that changed any."""
    whole = np.floor(ages + 0.5).clip(lower=0)
    changed = int(((whole != ages) & ages.notna()).sum())
    note = f"The decimal ages of {changed:,} fish were rounded to the nearest year."
    return whole, [note] if changed else []
