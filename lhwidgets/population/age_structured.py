"""An age-structured population whose recruitment and fishing vary from year to year."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from types import MappingProxyType
from typing import Self

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.checks import check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream, substream
from lhwidgets.population.biology import Biology
from lhwidgets.population.cohorts import project
from lhwidgets.population.stock import MAX_AGE

MAX_F = 20.0
_FEWEST_SURVIVORS = 1e-12


@dataclass(frozen=True)
class LifeHistory:
    """A fished population with ages 1 to `max_age`. Lengths are in any one unit.

    Parameters
    ----------
    linf, k : float
        The von Bertalanffy curve of mean length at age, with `t0`.
    m : float
        Natural mortality per year, the same at every age.
    max_age : int
        Fish die after this age.
    maturity_age : int
        Fish are half vulnerable to fishing at this age, and fully from the next.
    f : float
        The median fishing mortality per year. `at_spr` solves for it.
    t0 : float
    cv_length : float
        The SD of length at an age, as a share of the mean.
    sigma_recruitment, sigma_f : float
        The SDs between years of ln(recruits) and of ln(F).
    weight_exponent : float
        Weight is proportional to length to this power.
    name, unit : str
        The species and the length unit, for labels.

    References
    ----------
    Coggins, Gwinn & Allen (2013), Methods and Table 1.
    """

    linf: float
    k: float
    m: float
    max_age: int
    maturity_age: int
    f: float
    _: KW_ONLY
    t0: float = 0.0
    cv_length: float = 0.1
    sigma_recruitment: float = 0.3
    sigma_f: float = 0.1
    weight_exponent: float = 3.0
    name: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        check_number("Fishing mortality F", self.f, above=0, at_most=MAX_F)
        check_number("The CV of length, a share,", self.cv_length, at_least=0, at_most=0.5)
        check_number("The SD of log recruitment", self.sigma_recruitment, at_least=0, at_most=3)
        check_number("The SD of log F", self.sigma_f, at_least=0, at_most=3)
        oldest = check_whole("The maximum age in years", self.max_age, at_least=3, at_most=MAX_AGE)
        mature = check_whole("The age at maturity in years", self.maturity_age)
        object.__setattr__(self, "max_age", oldest)
        object.__setattr__(self, "maturity_age", mature)
        if self.biology.t0 >= 1:  # `Biology` checks growth, M and weight
            raise InputError(
                f"With t0 = {self.t0:g}, fish of age 1 have no length. Give a t0 below 1."
            )
        if mature > oldest - 2:
            raise InputError(
                f"A catch curve needs two ages above the age at maturity, {mature}, but the "
                f"maximum age is {oldest}. Lower the first or raise the second."
            )
        if math.exp(-self.m * mature) < _FEWEST_SURVIVORS:
            raise InputError(
                f"With M = {self.m:g} a year, next to no fish live to mature at age {mature}. "
                "Lower M or the age at maturity."
            )

    @property
    def biology(self) -> Biology:
        """Growth, M and weight. Maturity is by age in this model, so it has no ogive."""
        options = {"t0": self.t0, "weight_exponent": self.weight_exponent}
        return Biology(self.linf, self.k, self.m, cv_linf=self.cv_length, **options)

    @property
    def ages(self) -> Ints:
        """The ages, from 1 to `max_age`."""
        return np.arange(1, self.max_age + 1)

    @property
    def z(self) -> float:
        """The total mortality of fully vulnerable fish in a median year, M + F."""
        return self.m + self.f

    @property
    def bin_width(self) -> float:
        """L∞ / 30, to the nearest half of its leading digit: 10 for 300, and 65 for 2000."""
        step = 10.0 ** math.floor(math.log10(self.linf / 30)) / 2
        return float(f"{step * round(self.linf / 30 / step):.2g}")

    def mean_lengths(self) -> Floats:
        """The mean length at each of `ages`."""
        return self.biology.length(self.ages)

    def vulnerability(self) -> Floats:
        """At each of `ages`: 0 before maturity, ½ at it and 1 after."""
        return (1 + np.sign(self.ages - self.maturity_age)) / 2

    def spr(self, f: float | None = None) -> float:
        """The spawning potential ratio at a steady `f`, by default the life history's own.

        SPR = Σ l_a(F) e_a / Σ l_a(0) e_a, where l_a is survival to age a, and the fecundity e_a
        is the weight gained since maturity (Coggins et al. 2013, after Walters & Martell 2004).
        """
        f = self.f if f is None else check_number("Fishing mortality F", f, at_least=0)
        weights = self.biology.weight(self.mean_lengths())
        gain = np.maximum(weights - weights[self.maturity_age - 1], 0)
        unfished, exposed = gain * np.exp(-self.m * (self.ages - 1)), self.vulnerability()
        if not unfished.any():
            raise InputError(
                f"With K = {self.k:g}, fish gain no weight after maturity, so the SPR is not "
                "defined. Lower K or the age at maturity."
            )
        return float(unfished @ np.exp(-f * (np.cumsum(exposed) - exposed)) / unfished.sum())

    def f_for_spr(self, spr: float) -> float:
        """The steady fishing mortality that gives this spawning potential ratio."""
        least = self.spr(MAX_F)
        if not least < check_number("The SPR", spr) < 1:
            raise InputError(
                f"The SPR must be a share between {least:.2g} and 1, such as 0.25, not {spr:g}."
            )
        return float(scipy.optimize.brentq(lambda f: self.spr(f) - spr, 0, MAX_F))

    def at_spr(self, spr: float) -> Self:
        """The same life history, fished at the F that gives `spr`."""
        return replace(self, f=self.f_for_spr(spr))


#: The short-lived, small, fast-growing type and the long-lived, large, slow-growing type of
#: Coggins et al. (2013), Table 1, each at the heavier of its two printed values of F.
life_histories = MappingProxyType(
    {
        "SSF": LifeHistory(300, 0.37, 0.55, 8, 2, 1.40, name="Short-lived", unit="mm"),
        "LLS": LifeHistory(2000, 0.075, 0.11, 40, 10, 0.15, name="Long-lived", unit="mm"),
    }
)


@dataclass(frozen=True, repr=False, eq=False)
class AgeStructure(Result):
    """One random history of a population.

    Attributes
    ----------
    life : LifeHistory
    seed : int
    by_year : DataFrame
        `recruits` and `f`. The final year is 0, and earlier ones are negative.
    by_age : DataFrame
        The final year's `numbers` and `catch`, and the `steady_catch` if no year varied.
    """

    life: LifeHistory
    seed: int
    by_year: pd.DataFrame
    by_age: pd.DataFrame
    diagnostics = ()

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return f"A simulated population at a median F of {self.life.f:.3g}", self.by_age


def history_streams(seed: int) -> Stream:
    """The stream whose substreams serve the replicates of a key study, one each."""
    return new_stream(seed, "age structure")


def simulate_ages(life: LifeHistory, seed: int | None = 1) -> AgeStructure:
    """Run the population for `max_age` years, so that each year class has its own history.

    Recruits are 10⁶ exp(σ_R ε) and F_t = F exp(σ_F ε), with independent standard normal ε. With
    Z = M + F_t v_a, N(a + 1, t + 1) = N(a, t) exp(−Z), and the catch is N (1 − exp(−Z)) F_t v_a / Z
    (Coggins et al. 2013). It is the population that `key_replicate` samples with the same seed.

    Parameters
    ----------
    life : LifeHistory
        The population, with its mortality and the variation of its recruitment and F.
    seed : int or None, default 1
        The same seed gives the same result. None picks a fresh seed, kept in the result.

    Returns
    -------
    AgeStructure
        `by_age` has the final year's `numbers` and `catch`, and the `steady_catch` if no year
        varied. `by_year` has the `recruits` and `f` (per year) of each year, up to the last, 0.

    See Also
    --------
    key_replicate : Sample this catch and build a key.
    simulate : A stock followed fish by fish, with selection by length.

    References
    ----------
    Coggins, Gwinn & Allen (2013), Transactions of the American Fisheries Society 142:832–840.

    Examples
    --------
    The simulated catch at ages 2 to 5, relative to that of a steady population:

    >>> import lhwidgets as lh
    >>> by_age = lh.simulate_ages(lh.life_histories["SSF"]).by_age
    >>> (by_age["catch"] / by_age["steady_catch"]).loc[2:5].round(2).tolist()
    [0.92, 0.99, 1.06, 1.1]
    """
    check_type("The life history", life, LifeHistory)
    seed = check_seed(seed)
    stream = Stream(substream(Stream(substream(history_streams(seed), 0)), 0))
    rates = stream, life.vulnerability(), float(life.m), float(life.f)
    recruits, f, numbers, catch = project(
        *rates, float(life.sigma_recruitment), float(life.sigma_f)
    )
    by_year = {"recruits": recruits, "f": f}
    by_age = {"numbers": numbers, "catch": catch, "steady_catch": project(*rates, 0.0, 0.0)[3]}
    return AgeStructure(
        life,
        seed,
        pd.DataFrame(by_year, pd.Index(life.ages - life.max_age, name="year")),
        pd.DataFrame(by_age, pd.Index(life.ages, name="age")),
    )
