"""Whether the bias that a self-test shows is large enough to change a verdict."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, serious
from lhwidgets.status.choices import ReferencePoints
from lhwidgets.status.verdict import level_of


def bias_diagnostics(
    level: str,
    truth: float,
    estimates: pd.Series,
    chance_below: Callable[[float], Floats],
    points: ReferencePoints,
) -> list[Diagnostic]:
    """Compare the stock's `level` with the one that it has once the bias in `estimates` is removed.

    `truth` is the operating model's SPR, and `estimates` are those from its samples.
    """
    logit, estimates = scipy.special.logit, estimates.dropna().clip(1e-6, 1 - 1e-6)
    errors = logit(estimates) - logit(truth)
    # A median within two of its standard errors of 0 is the luck of the samples.
    if len(errors) < 2 or abs(errors.median()) < 2.5 * errors.std() / np.sqrt(len(errors)):
        return []
    shifted = scipy.special.expit(logit([points.limit, points.target]) + errors.median())
    corrected = level_of(*map(chance_below, shifted))
    if level in (corrected, "undetermined"):
        return []
    text = (
        f"On a simulated stock whose SPR is {truth:.2f}, this analysis typically gives "
        f"{estimates.median():.2f}. Without that bias the verdict would be “{corrected}”, and not "
        f"“{level}”."
    )
    return [serious("bias_changes_verdict", text)]
