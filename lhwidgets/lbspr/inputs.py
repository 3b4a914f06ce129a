"""A stock and a fishery as LB-SPR sees them: ratios and lengths, with no ages."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError
from lhwidgets.maturity.ogive import LOG_19, ogive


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
        check_number("The asymptotic length L∞", self.linf, above=0)
        check_number("M/K", self.mk, at_least=0.01, at_most=20)
        check_number("The length at 50 % maturity", self.l50, above=0)
        check_number("The length at 95 % maturity", self.l95, above=self.l50)
        if self.l50 >= self.linf:
            raise InputError(
                f"The length at 50 % maturity ({self.l50:g}) must be below L∞ ({self.linf:g}). "
                "Check that they are in the same unit."
            )
        check_number("The CV of L∞, a share such as 0.1,", self.cv_linf, above=0, at_most=0.4)
        check_number("The fecundity exponent", self.fecundity_exponent, at_least=0, at_most=10)
        check_number("The mortality exponent", self.mortality_exponent, at_least=0, at_most=2)
        check_number("The weight exponent", self.weight_exponent, above=0, at_most=10)
        check_number("Steepness", self.steepness, above=0.2, at_most=1)

    @property
    def longest(self) -> float:
        """The largest asymptote that the model allows, two SDs above the mean."""
        return self.linf * (1 + 2 * self.cv_linf)

    def recruitment(self, spr: ArrayLike) -> Floats:
        """Beverton–Holt recruitment as a share of unfished: (4h SPR − 1 + h) / ((5h − 1) SPR)."""
        h, spr = self.steepness, np.maximum(spr, 1e-300)
        return np.asarray(np.maximum(4 * h * spr - 1 + h, 0) / ((5 * h - 1) * spr))


@dataclass(frozen=True)
class Gear:
    """What is known of a fishery beforehand, and so is never estimated.

    Parameters
    ----------
    legal_length, legal_scale : float, optional
        A caught fish is kept with the chance 1 / (1 + exp(−(L − legal_length) / legal_scale)).
        The scale is by default 2 % of the legal length.
    discard_mortality : float
        The share of the fish put back that die.
    dome_l50, dome_l5 : float, optional
        The lengths at which a dome-shaped selectivity has fallen to 50 % and to 5 %. The second is
        by default a tenth beyond the first.
    """

    _: KW_ONLY
    legal_length: float | None = None
    legal_scale: float | None = None
    discard_mortality: float = 0.0
    dome_l50: float | None = None
    dome_l5: float | None = None

    def __post_init__(self) -> None:
        check_number("Discard mortality, a share,", self.discard_mortality, at_least=0, at_most=1)
        for words, value, floor in (
            ("The legal length", self.legal_length, 0),
            ("The spread about the legal length", self.legal_scale, 0),
            ("The length at which the dome is 50 %", self.dome_l50, 0),
            ("The length at which the dome is 5 %", self.dome_l5, self.dome_l50),
        ):
            if value is not None:
                check_number(words, value, above=floor)
        if self.dome_l5 is not None and self.dome_l50 is None:
            raise InputError("A dome needs the length at which it is 50 %, as well as 5 %.")

    def landed(self, length: Floats) -> Floats:
        """The share of the otherwise selected fish that are caught and kept."""
        return self._dome(length) * self._kept(length)

    def killed(self, length: Floats) -> Floats:
        """The share of them that die, kept or not."""
        kept = self._kept(length)
        return self._dome(length) * (kept + (1 - kept) * self.discard_mortality)

    def _kept(self, length: Floats) -> Floats:
        if (legal := self.legal_length) is None:
            return np.ones(length.size)
        return ogive(length, legal, legal + LOG_19 * (self.legal_scale or legal / 50))

    def _dome(self, length: Floats) -> Floats:
        if (half := self.dome_l50) is None:
            return np.ones(length.size)
        return ogive(length, half, 2 * half - (self.dome_l5 or 1.1 * half))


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
