"""The gear that every model shares: selectivity, its dome, retention and discard mortality."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.errors import InputError
from lhwidgets.core.jit import kernel
from lhwidgets.maturity.ogive import LOG_19, expit

#: For each shape of limb, its scales from 50 % to 95 %.
SCALES_TO_95 = {"logistic": LOG_19, "normal": 1.645}
#: The default scale of the retention curve, as a share of the legal length.
LEGAL_SCALE = 0.02


class GearCurves(NamedTuple):
    """A `Gear` as kernels read it. A curve that it lacks has its midpoint at infinity."""

    normal: bool
    sl50: float
    rise_scale: float
    dome_l50: float
    dome_scale: float
    legal_length: float
    legal_scale: float


@dataclass(frozen=True, kw_only=True)
class Gear:
    """Which lengths a fishery catches, keeps and kills.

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
    sl50, sl95 : float, optional
        The lengths at which selectivity has risen to 50 % and to 95 %. Leave them out for a fit,
        which estimates them, and for an `LbsprFishery`, which has its own.
    shape : {"logistic", "normal"}
        Selectivity is the product of logistic limbs or, as in `Fishery`, the lesser of
        cumulative normal ones.
    """

    legal_length: float | None = None
    legal_scale: float | None = None
    discard_mortality: float = 0.0
    dome_l50: float | None = None
    dome_l5: float | None = None
    sl50: float | None = None
    sl95: float | None = None
    shape: Literal["logistic", "normal"] = "logistic"

    def __post_init__(self) -> None:
        check_choice("The shape of selectivity", self.shape, SCALES_TO_95)
        check_number("Discard mortality, a share,", self.discard_mortality, at_least=0, at_most=1)
        if self.sl50 is not None or self.sl95 is not None:
            check_number("The length at 50 % selectivity", self.sl50, at_least=0)
            check_number("The length at 95 % selectivity", self.sl95, above=self.sl50)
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

    @property
    def curves(self) -> GearCurves:
        """The midpoint and the scale of each curve."""
        scales = SCALES_TO_95[self.shape]
        rise, fall, legal = (-math.inf, 1.0), (math.inf, 1.0), (-math.inf, 1.0)
        if self.sl50 is not None and self.sl95 is not None:
            rise = self.sl50, (self.sl95 - self.sl50) / scales
        if (half := self.dome_l50) is not None:
            fall = half, ((self.dome_l5 or 1.1 * half) - half) / scales
        if self.legal_length is not None:
            legal = self.legal_length, self.legal_scale or LEGAL_SCALE * self.legal_length
        return GearCurves(self.shape == "normal", *map(float, (*rise, *fall, *legal)))

    def selectivity(self, length: ArrayLike) -> Floats:
        """The share of F with which fish of each length are caught."""
        return self._share(length, 1.0)

    def landed(self, length: ArrayLike) -> Floats:
        """The share of F with which they are caught and kept."""
        return self._share(length, 0.0)

    def killed(self, length: ArrayLike) -> Floats:
        """The share of F with which they die, kept or not."""
        return self._share(length, self.discard_mortality)

    def _share(self, length: ArrayLike, of_discards: float) -> Floats:
        lengths = np.array(length, float)
        return _shares(lengths.ravel(), self.curves, float(of_discards)).reshape(lengths.shape)


@kernel
def selectivity_at(length: float, gear: GearCurves) -> float:
    """Selectivity at one length."""
    rise, fall = (length - gear.sl50) / gear.rise_scale, (gear.dome_l50 - length) / gear.dome_scale
    if gear.normal:
        return 0.5 * math.erfc(-min(rise, fall) * 0.5**0.5)
    return expit(rise) * expit(fall)


@kernel
def retention_at(length: float, legal_length: float, scale: float) -> float:
    """The share of the caught fish of one length that are kept."""
    return expit((length - legal_length) / scale)


@kernel
def _shares(lengths: Floats, gear: GearCurves, of_discards: float) -> Floats:
    shares = np.empty(lengths.size)
    for i in range(lengths.size):
        kept = retention_at(lengths[i], gear.legal_length, gear.legal_scale)
        shares[i] = selectivity_at(lengths[i], gear) * (kept + (1 - kept) * of_discards)
    return shares
