"""A fishing mortality and a gear, in the parameters of Schemmel et al. (2022)."""

from dataclasses import KW_ONLY, dataclass

from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError
from lhwidgets.population.gear import SCALES_TO_95, Gear


@dataclass(frozen=True)
class Fishery:
    """Fishing mortality and selectivity at length, in the stock's length unit.

    Selectivity is Φ((L − l50) / sd). With a dome it is the smaller of that and
    Φ((dome_l50 − L) / dome_sd).

    Parameters
    ----------
    f : float
        Fishing mortality per year on fully selected fish.
    l50, sd : float
        The length that is half selected, and the spread of the rise. The default of 2.5 is the
        paper's, in cm: give your own for any other unit.
    dome_l50, dome_sd : float, optional
        The length at which selectivity has fallen back to a half, and the spread of the fall
        (by default `sd`).

    References
    ----------
    Schemmel et al. (2022), equations 1.11 and 1.12.
    """

    f: float
    l50: float
    sd: float = 2.5
    _: KW_ONLY
    dome_l50: float | None = None
    dome_sd: float | None = None

    def __post_init__(self) -> None:
        check_number("Fishing mortality F", self.f, at_least=0)
        check_number("The length at 50 % selectivity", self.l50, at_least=0)
        check_number("The SD of selectivity", self.sd, above=0)
        if self.dome_sd is not None:
            check_number("The SD of the dome's fall", self.dome_sd, above=0)
            if self.dome_l50 is None:
                raise InputError(
                    "`dome_sd` has no effect without `dome_l50`. Give both, or neither."
                )
        if (
            self.dome_l50 is not None
            and check_number("The dome's length", self.dome_l50) <= self.l50
        ):
            raise InputError(
                f"Selectivity must fall ({self.dome_l50:g}) at a greater length than it rises "
                f"({self.l50:g})."
            )

    @property
    def gear(self) -> Gear:
        """The same selectivity, as a `Gear`."""
        to_95, fall = SCALES_TO_95["normal"], self.dome_l50
        end = None if fall is None else fall + to_95 * (self.dome_sd or self.sd)
        top = self.l50 + to_95 * self.sd
        return Gear(sl50=self.l50, sl95=top, dome_l50=fall, dome_l5=end, shape="normal")

    def selectivity(self, lengths: ArrayLike) -> Floats:
        """The share of `f` that a fish of each length suffers."""
        return self.gear.selectivity(lengths)
