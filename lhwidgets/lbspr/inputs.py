"""A `Biology` and a `Gear` in the parameters of LB-SPR: ratios and lengths, with no ages."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Self

from lhwidgets.core.checks import check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.population.biology import Biology
from lhwidgets.population.gear import Gear

_EXPONENTS = ("mortality_exponent", "fecundity_exponent", "weight_exponent")
_SHARED = ("linf", "cv_linf", "l50", "l95", "steepness", *_EXPONENTS)


@dataclass(frozen=True)
class LbsprStock:
    """The life history that LB-SPR needs. Lengths are in any one unit.

    Parameters
    ----------
    linf : float
        The mean asymptotic length.
    mk : float
        Natural mortality over the growth coefficient, M/K.
    l50, l95 : float
        The lengths at which 50 % and 95 % of fish are mature.
    cv_linf : float
        The CV of asymptotic length among fish.
    fecundity_exponent, weight_exponent : float
        Eggs and weight are in proportion to these powers of length.
    mortality_exponent : float
        c in M(L) = M (L∞ / L)^c.
    steepness : float
        The share of unfished recruitment at a fifth of the unfished egg output. For yields only.
    name, unit : str
        For labels.

    References
    ----------
    Hordyk et al. (2016).
    """

    linf: float
    mk: float
    l50: float
    l95: float
    cv_linf: float = 0.1
    fecundity_exponent: float = 3
    mortality_exponent: float = 0
    _: KW_ONLY
    weight_exponent: float = 3
    steepness: float = 0.7
    name: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        check_number("M/K", self.mk, at_least=0.01, at_most=20)
        check_number("The CV of L∞, a share such as 0.1,", self.cv_linf, above=0, at_most=0.4)
        check_number("The length at 50 % maturity", self.biology.l50)  # which checks the rest

    @classmethod
    def of(cls, biology: Biology) -> Self:
        """The ratios of a life history that has maturity. LB-SPR states M at L∞."""
        mk = float(biology.natural_mortality(biology.linf)) / biology.k
        return cls(mk=mk, **{name: getattr(biology, name) for name in _SHARED})

    @cached_property
    def biology(self) -> Biology:
        """The same life history, with time in units of 1/K."""
        shared = {name: getattr(self, name) for name in _SHARED}
        return Biology(k=1, m=self.mk, reference_length=1, **shared)

    @property
    def longest(self) -> float:
        """The largest asymptote that the model allows, two SDs above the mean."""
        return self.linf * (1 + 2 * self.cv_linf)

    @property
    def top_edge(self) -> float:
        """The length that bins must reach: 1.3 L∞, as in the R package, or `longest` if more."""
        return max(1.3 * self.linf, self.longest)


@dataclass(frozen=True)
class LbsprFishery:
    """Fishing mortality over M, the lengths that are 50 % and 95 % selected, and the `Gear`."""

    fm: float
    sl50: float
    sl95: float
    gear: Gear = Gear()

    def __post_init__(self) -> None:
        check_number("F/M", self.fm, at_least=0, at_most=10_000)
        check_number("The length at 50 % selectivity", self.sl50, above=0)
        check_number("The length at 95 % selectivity", self.sl95, above=self.sl50)
        check_known_gear(self.gear)

    @property
    def full_gear(self) -> Gear:
        """The `gear`, with this fishery's `sl50` and `sl95`."""
        return replace(self.gear, sl50=self.sl50, sl95=self.sl95)


def check_known_gear(gear: Gear) -> None:
    """Refuse a gear that sets the part of selectivity that LB-SPR supplies."""
    check_type("The gear", gear, Gear)
    if gear.sl50 is not None or gear.shape != "logistic":
        raise InputError(
            "LB-SPR has its own logistic selectivity. Give a `gear` with no sl50, sl95 or shape."
        )
