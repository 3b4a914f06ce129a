"""A stock for the individual-based simulator, in the parameters of Schemmel et al. (2022)."""

import math
from dataclasses import KW_ONLY, dataclass
from types import MappingProxyType
from typing import Literal

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.checks import check_choice, check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.population.biology import Biology

MAX_AGE = 300


@dataclass(frozen=True)
class Stanza:
    """A change of growth: from `age` on, fish grow at a new `k`, toward a new `linf`, or both."""

    age: int
    _: KW_ONLY
    k: float | None = None
    linf: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "age", check_whole("The age at which growth changes", self.age))
        if self.k is None and self.linf is None:
            raise InputError("A change of growth needs a new K, a new L∞ or both.")
        if self.k is not None:
            check_number("K after the change", self.k, above=0)
        if self.linf is not None:
            check_number("L∞ after the change", self.linf, above=0)


@dataclass(frozen=True)
class Stock:
    """How the fish of a stock grow and die. Lengths are in any one unit, and time is in years.

    Parameters
    ----------
    linf, k, l0 : float
        Mean asymptotic length, growth coefficient and length at age 0.
    m : float
        The constant natural mortality that gives the stock's survival to `max_age`.
    max_age : int
        The oldest age simulated.
    linf_sd, l0_sd, k_sd : float
        Standard deviations among fish. A fish's own value is at least a tenth of the mean.
    linf_k_correlation : float
        Correlation between a fish's L∞ and its K.
    mortality : {"lorenzen", "constant"}
        Whether natural mortality is M1 / length, or `m` at every length.
    stanzas : sequence of Stanza
        Changes of growth with age. A fish keeps its ratio to the mean L∞ and to the mean K.
    recruitment_sd : float
        The SD of the log of a cohort's size. At 0, as in the paper, every cohort starts alike.
    old_age : int, optional
        The age from which a fish counts as old. By default 40 % of `max_age`.
    name, unit : str
        The species and the length unit, for labels.

    References
    ----------
    Schemmel et al. (2022), equations 1.1 to 1.9.
    """

    linf: float
    k: float
    l0: float
    m: float
    max_age: int
    linf_sd: float
    l0_sd: float
    _: KW_ONLY
    k_sd: float = 0.0
    linf_k_correlation: float = 0.0
    mortality: Literal["lorenzen", "constant"] = "lorenzen"
    stanzas: tuple[Stanza, ...] = ()
    recruitment_sd: float = 0.0
    old_age: int | None = None
    name: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        Biology(self.linf, self.k, self.m)  # checks the values that the others build on
        check_number("The length at age 0, L0,", self.l0, above=0)
        if self.l0 >= self.linf:
            raise InputError(
                f"The length at age 0, L0 = {self.l0:g}, must be below the asymptotic length, "
                f"L∞ = {self.linf:g}. Lower L0 or raise L∞."
            )
        max_age = check_whole("The maximum age in years", self.max_age, at_least=2, at_most=MAX_AGE)
        object.__setattr__(self, "max_age", max_age)
        check_number("The SD of L∞", self.linf_sd, at_least=0)
        check_number("The SD of L0", self.l0_sd, at_least=0)
        check_number("The SD of K", self.k_sd, at_least=0)
        check_number("The correlation of L∞ and K", self.linf_k_correlation, at_least=-1, at_most=1)
        check_number("The SD of log recruitment", self.recruitment_sd, at_least=0, at_most=1.5)
        check_choice("The mortality model", self.mortality, ("lorenzen", "constant"))
        if self.old_age is not None:
            check_whole("The age from which fish are old", self.old_age)
        self._check_stanzas()

    def _check_stanzas(self) -> None:
        for stanza in self.stanzas:
            check_type("Each change of growth", stanza, Stanza)
        object.__setattr__(self, "stanzas", tuple(sorted(self.stanzas, key=lambda s: s.age)))
        for stanza in self.stanzas:
            if stanza.age >= self.max_age:
                raise InputError(
                    f"Growth changes at age {stanza.age}, which must be below the maximum age "
                    f"of {self.max_age}."
                )
            if stanza.linf is not None and stanza.linf < (now := self.mean_lengths()[stanza.age]):
                raise InputError(
                    f"Fish average {now:.4g} at age {stanza.age}, so a new L∞ of {stanza.linf:g} "
                    "would make them shrink. Raise it, or make the change earlier."
                )

    @property
    def biology(self) -> Biology:
        """The life history of the average fish, with the growth of its first stanza."""
        return Biology(
            self.linf,
            self.k,
            self.m,
            t0=self.t0,
            cv_linf=self.linf_sd / self.linf,
            mortality_exponent=float(self.mortality == "lorenzen"),
            reference_length=self.m1 / self.m / self.linf,
        )

    @property
    def t0(self) -> float:
        """The age at zero length, ln(1 − L0 / L∞) / K (a0 in equation 1.4b)."""
        return float(np.log1p(-self.l0 / self.linf) / self.k)

    @property
    def m1(self) -> float:
        """Lorenzen mortality at unit length, M · max_age / Σ 1/L(a) (equations 1.6 to 1.8)."""
        return float(self.m * self.max_age / np.sum(1 / self.mean_lengths()[:-1]))

    @property
    def first_old_age(self) -> int:
        """`old_age`, or its default where that is unset or beyond `max_age`."""
        if self.old_age is not None and self.old_age <= self.max_age:
            return int(self.old_age)
        return max(1, round(0.4 * self.max_age))

    @property
    def bin_width(self) -> float:
        """The default width of a length bin, near L∞ / 20."""
        return usual_bin_width(self.linf)

    def growth_by_age(self) -> tuple[Floats, Floats]:
        """The mean L∞ and the mean K that apply in the year after each age."""
        linf = np.full(self.max_age + 1, self.linf, dtype=float)
        k = np.full(self.max_age + 1, self.k, dtype=float)
        for stanza in self.stanzas:
            linf[stanza.age :] = stanza.linf or linf[stanza.age]
            k[stanza.age :] = stanza.k or k[stanza.age]
        return linf, k

    def mean_lengths(self) -> Floats:
        """The length of the average fish at ages 0 to `max_age` (equation 1.4a)."""
        return average_lengths(self.l0, *self.growth_by_age())

    def natural_mortality(self) -> Floats:
        """Natural mortality of the average fish at ages 0 to `max_age` (equation 1.6)."""
        return self.biology.natural_mortality(self.mean_lengths())


def average_lengths(l0: float, linf: Floats, k: Floats, all_year: bool = False) -> Floats:
    """The average fish in each year of its life: on its birthday, or its mean over the year."""
    lengths, length = [], float(l0)
    for asymptote, rate in zip(linf.tolist(), k.tolist(), strict=True):
        gap, closed = max(asymptote - length, 0), -math.expm1(-rate)
        lengths.append(length + all_year * gap * (1 - closed / rate))
        length += gap * closed
    return np.array(lengths)


#: The two deepwater snappers of Schemmel et al. (2022), Table 1.
stocks = MappingProxyType(
    {
        "auricilla": Stock(
            32.5, 0.60, 10, 0.18, 32, 2.5, 2.5, old_age=15, name="P. auricilla", unit="cm"
        ),
        "coruscans": Stock(
            100, 0.14, 10, 0.125, 55, 2.5, 2.5, old_age=20, name="E. coruscans", unit="cm"
        ),
    }
)
