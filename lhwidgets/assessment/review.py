"""The refits of a status that a reviewer asks for."""

from dataclasses import dataclass

from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, from_error
from lhwidgets.core.errors import InputError
from lhwidgets.core.progress import stages
from lhwidgets.status.result import StockFit
from lhwidgets.status.reviews import Refits


@dataclass(frozen=True, eq=False)
class Review(Diagnosed):
    """The refits, each as the method of `StockFit` gives it.

    Attributes
    ----------
    sensitivities, jitter, m_profile, steepness_profile : Refits
    retrospective : Refits or None
        None unless there are lengths from several years.
    diagnostics : list of Diagnostic
    """

    sensitivities: Refits
    jitter: Refits
    m_profile: Refits
    steepness_profile: Refits
    retrospective: Refits | None
    diagnostics: list[Diagnostic]


def review_of(fit: StockFit, seed: int) -> Review:
    """Make every refit."""
    jobs = (
        fit.sensitivities,
        lambda: fit.jitter(seed=seed),
        fit.profile,
        lambda: fit.profile("steepness"),
    )
    changed, jitter, by_m, by_steepness = (job() for job in stages(jobs))
    found = [d for each in (changed, jitter, by_m, by_steepness) for d in each.diagnostics]
    try:
        peels = fit.retrospective()
    except InputError as error:
        found.append(from_error("no_retrospective", error, severity="note"))
        return Review(changed, jitter, by_m, by_steepness, None, found)
    return Review(changed, jitter, by_m, by_steepness, peels, [*peels.diagnostics, *found])
