"""All that a fit to a stock is given, once it has been checked and counted."""

from dataclasses import dataclass

from lhwidgets.status.choices import FleetChoices, KnownGrowth
from lhwidgets.status.joint.samples import Samples
from lhwidgets.status.maturity import Maturity
from lhwidgets.status.past import Past
from lhwidgets.status.sex_change import SexChange


@dataclass(frozen=True, eq=False)
class Inputs:
    """A variant of a fit is the same inputs with some of them replaced.

    `m_error` is the SD of log M, and 0 fixes M. A `steepness` or a `mortality_exponent` of None is
    unknown. With `both_sexes`, the spawning of a stock that changes sex counts its males too.
    """

    samples: Samples
    past: Past
    fleets: FleetChoices
    growth: KnownGrowth
    cv_linf: float
    m: float
    m_error: float
    male_m: float | None
    mortality_exponent: float | None
    maturity: Maturity
    sex_change: SexChange | None
    weight_exponent: float
    fecundity_exponent: float
    steepness: float | None
    survey: bool
    both_sexes: bool = False
