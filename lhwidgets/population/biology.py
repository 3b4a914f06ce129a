"""The life history that every model shares: growth, M, maturity, weight and recruitment.

`Stock`, `LifeHistory` and `LbsprStock` each take one paper's parameters, and give their `biology`.
"""

from dataclasses import KW_ONLY, dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError
from lhwidgets.core.jit import kernel
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.maturity.ogive import ogive

#: Where M falls with length, its stated value holds by default at this share of L∞.
ADULT = 0.7
Lengths = TypeVar("Lengths", float, Floats)


@dataclass(frozen=True)
class Biology:
    """The life history of one sex of a stock. Lengths are in any one unit.

    Attributes
    ----------
    linf, k, t0, cv_linf : float
        The mean von Bertalanffy curve, and the CV of L∞ among fish.
    m, mortality_exponent, reference_length : float
        M(L) = m (reference_length × L∞ / L)^mortality_exponent.
    l50, l95 : float or None
        The lengths at which 50 % and 95 % of fish are mature, if they are known.
    weight_exponent, fecundity_exponent : float
        The powers of length that weight and fecundity follow. Each is 1 for a fish of length L∞.
    steepness : float
        The share of unfished recruitment at a fifth of the unfished egg output.
    """

    linf: float
    k: float
    m: float
    _: KW_ONLY
    t0: float = 0.0
    cv_linf: float = 0.1
    mortality_exponent: float = 0.0
    reference_length: float = ADULT
    l50: float | None = None
    l95: float | None = None
    weight_exponent: float = 3.0
    fecundity_exponent: float = 3.0
    steepness: float = 0.7

    def __post_init__(self) -> None:
        check_number("The asymptotic length L∞", self.linf, above=0)
        check_number("The growth coefficient K", self.k, above=0)
        check_number("Natural mortality M", self.m, above=0)
        check_number("The age at zero length t0", self.t0)
        check_number("The CV of L∞", self.cv_linf, at_least=0)
        check_number("The mortality exponent", self.mortality_exponent, at_least=0, at_most=2)
        check_number("The length at which M holds", self.reference_length, above=0)
        check_number("The weight exponent", self.weight_exponent, above=0, at_most=10)
        check_number("The fecundity exponent", self.fecundity_exponent, at_least=0, at_most=10)
        check_number("Steepness", self.steepness, above=0.2, at_most=1)
        if self.l50 is not None or self.l95 is not None:
            l50 = check_number("The length at 50 % maturity", self.l50, above=0)
            check_number("The length at 95 % maturity", self.l95, above=l50)
            if l50 >= self.linf:
                raise InputError(
                    f"The length at 50 % maturity ({l50:g}) must be below L∞ ({self.linf:g}). "
                    "Check that they are in the same unit."
                )

    def length(self, age: ArrayLike) -> Floats:
        """The mean length at each age."""
        return von_bertalanffy(age, self.linf, self.k, self.t0)

    def natural_mortality(self, length: ArrayLike) -> Floats:
        """M at each length."""
        relative = np.ravel(length) / float(self.linf)
        rates = float(self.m), float(self.reference_length), float(self.mortality_exponent)
        return m_at_length(relative, *rates).reshape(np.shape(length))

    def maturity(self, length: ArrayLike) -> Floats:
        """The share of fish that are mature at each length, or NaN if that is not known."""
        return ogive(length, self.l50 or np.nan, self.l95 or np.nan)

    def weight(self, length: Floats) -> Floats:
        """The weight at each length."""
        return (length / self.linf) ** self.weight_exponent

    def fecundity(self, length: Floats) -> Floats:
        """The eggs of a mature fish of each length."""
        return (length / self.linf) ** self.fecundity_exponent

    def recruitment(self, spr: ArrayLike) -> Floats:
        """Beverton–Holt recruitment as a share of unfished: (4h SPR − 1 + h) / ((5h − 1) SPR)."""
        h, spr = self.steepness, np.maximum(spr, 1e-300)
        return np.asarray(np.maximum(4 * h * spr - 1 + h, 0) / ((5 * h - 1) * spr))


@kernel
def m_at_length(length: Lengths, m: float, reference: float, exponent: float) -> Lengths:
    """M at `length`, given that it is `m` at the `reference` length."""
    scaled: Lengths = (reference / length) ** exponent
    return m * scaled
