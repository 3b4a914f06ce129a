"""Tell when the oldest age of a sample stands for that age and all above it."""

import numpy as np
from numpy.typing import ArrayLike

_FEWEST = 8


def likely_plus_group(ages: ArrayLike) -> float | None:
    """The oldest age, if its fish are many and no fewer than the year before's, or very many."""
    age = np.asarray(ages, float)
    oldest = np.nanmax(age)
    last, before = (age == oldest).sum(), ((oldest - 1 <= age) & (age < oldest)).sum()
    # Asking for a share of the sample too stops one old fish from counting, if rows are repeated.
    many = last >= max(_FEWEST, 0.01 * np.isfinite(age).sum())
    crowded = last >= max(2 * _FEWEST, 0.05 * np.isfinite(age).sum())
    return float(oldest) if crowded or (many and last >= before) else None
