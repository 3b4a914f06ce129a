"""Limits on the memory and the work of a replicated computation, checked before it starts."""

from lhwidgets.core.checks import check_whole
from lhwidgets.core.errors import InputError

MAX_REPLICATES = 1_000_000
#: Results that are held at once, over all designs and catches.
MAX_RESULTS = 10_000_000
#: Fish that are drawn and fitted by least squares, over all replicates: some minutes of work.
MAX_WORK = 20_000_000_000
#: How many such fish cost as much as one in a fit by likelihood.
LIKELIHOOD_COST = 100


def check_replicates(replicates: int, jobs: int = 1, work: float = 0) -> int:
    """Return `replicates`, if `jobs` of that many, at `work` for one of each, are within limits."""
    count = check_whole("The number of replicates", replicates, at_least=2, at_most=MAX_REPLICATES)
    for needed, limit, what in ((jobs, MAX_RESULTS, "memory"), (work, MAX_WORK, "work")):
        if count * needed > limit:
            raise InputError(
                f"{count:,} replicates of this size are past the limit on {what}, which allows "
                f"{int(limit // needed):,}. Use fewer replicates, designs or fish, or run it in "
                "parts with different seeds."
            )
    return count
