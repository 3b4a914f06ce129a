"""The published formulas for natural mortality, each with its source."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from lhwidgets.core.checks import check_choice, check_number


@dataclass(frozen=True)
class Estimator:
    """A published formula for M.

    Attributes
    ----------
    words, formula, source : str
    function : callable
        Its arguments have the names of those of `estimate_m`.
    in_cm : bool
        Whether the formula holds only for lengths in cm.
    error : float or None
        The published SD of log M about the estimate, or None if we found none.
    """

    words: str
    formula: str
    source: str
    function: Callable[..., float]
    in_cm: bool = False
    error: float | None = None

    @property
    def needs(self) -> tuple[str, ...]:
        """The arguments of `estimate_m` that `function` takes, in order."""
        return tuple(inspect.signature(self.function).parameters)

    @property
    def basis(self) -> str:
        """What the estimate rests on: longevity, growth, or growth with longevity or length."""
        bases = {"max_age": "longevity", "k": "growth", "length": "length"}
        return " and ".join(words for name, words in bases.items() if name in self.needs)


def m_from_max_age(max_age: float, estimator: str = "hamel_cope_tmax") -> float:
    """Natural mortality per year from longevity in years, by default M = 5.40 / max_age.

    Parameters
    ----------
    max_age : float
        The greatest age known, in years. The oldest fish of a small or fished sample tends to
        give too high an M.
    estimator : str, default "hamel_cope_tmax"
        Any of `m_estimators` that needs nothing else, such as "then_tmax". The default is also
        that of `assess`.

    Returns
    -------
    float
        M, per year.

    See Also
    --------
    estimate_m : Every estimator that the inputs allow.
    m_estimators : The formulas and their sources.

    References
    ----------
    Hamel and Cope (2022), Fish. Res. 256: 106477.

    Then et al. (2015), ICES J. Mar. Sci. 72: 82–92.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> round(lh.m_from_max_age(32), 3)
    0.169
    >>> round(lh.m_from_max_age(32, "then_tmax"), 3)
    0.205
    """
    names = [name for name, each in m_estimators.items() if each.needs == ("max_age",)]
    check_choice("The estimator", estimator, names)
    years = check_number("The maximum age", max_age, above=0)
    return float(m_estimators[estimator].function(years))


_ESTIMATORS = {
    "then_tmax": Estimator(
        "Then, longevity",
        "4.899 tmax^−0.916",
        "Then et al. (2015)",
        lambda max_age: 4.899 * max_age**-0.916,
    ),
    "then_inverse_tmax": Estimator(
        "Then, 1/longevity", "5.109 / tmax", "Then et al. (2015)", lambda max_age: 5.109 / max_age
    ),
    "hoenig_fish": Estimator(
        "Hoenig, fish",
        "exp(1.46 − 1.01 ln tmax)",
        "Hoenig (1983)",
        lambda max_age: np.exp(1.46 - 1.01 * np.log(max_age)),
    ),
    "hoenig_all_taxa": Estimator(
        "Hoenig, all taxa",
        "exp(1.44 − 0.982 ln tmax)",
        "Hoenig (1983)",
        lambda max_age: np.exp(1.44 - 0.982 * np.log(max_age)),
    ),
    "hewitt_hoenig": Estimator(
        "Hewitt and Hoenig",
        "4.22 / tmax",
        "Hewitt and Hoenig (2005)",
        lambda max_age: 4.22 / max_age,
    ),
    "then_growth": Estimator(
        "Then, K and L∞",
        "4.118 K^0.73 L∞^−0.33",
        "Then et al. (2015)",
        lambda k, linf: 4.118 * k**0.73 * linf**-0.33,
        in_cm=True,
    ),
    "then_K": Estimator("Then, K", "1.692 K", "Then et al. (2015)", lambda k: 1.692 * k),
    "jensen_K": Estimator("Jensen", "1.5 K", "Jensen (1996)", lambda k: 1.5 * k),
    "pauly_temperature": Estimator(
        "Pauly, temperature",
        "10^−0.0066 L∞^−0.279 K^0.6543 T^0.4634",
        "Pauly (1980)",
        lambda k, linf, temperature: 10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634,
        in_cm=True,
    ),
    "alverson_carney": Estimator(
        "Alverson and Carney",
        "3 K / (exp(0.38 K tmax) − 1)",
        "Alverson and Carney (1975)",
        lambda max_age, k: 3 * k / np.expm1(0.38 * k * max_age),
    ),
    "gislason": Estimator(
        "Gislason",
        "K exp(0.55 − 1.61 ln L + 1.44 ln L∞)",
        "Gislason et al. (2010)",
        lambda k, linf, length: k * np.exp(0.55 - 1.61 * np.log(length) + 1.44 * np.log(linf)),
        in_cm=True,
    ),
    "charnov": Estimator(
        "Charnov",
        "K (L∞ / L)^1.5",
        "Charnov et al. (2013)",
        lambda k, linf, length: k * (linf / length) ** 1.5,
    ),
    "hamel_cope_tmax": Estimator(
        "Hamel and Cope, longevity",
        "5.40 / tmax",
        "Hamel and Cope (2022)",
        lambda max_age: 5.4 / max_age,
        error=0.31,
    ),
    "hamel_cope_K": Estimator(
        "Hamel and Cope, K", "1.55 K", "Hamel and Cope (2022)", lambda k: 1.55 * k, error=0.85
    ),
    "noaa_tmax": Estimator(
        "NOAA, 4 % survive",
        "−ln(0.04) / tmax",
        "NOAA's package TMB.LBSPR",
        lambda max_age: -np.log(0.04) / max_age,
    ),
}
#: The estimators of `estimate_m`, by name.
m_estimators: Mapping[str, Estimator] = MappingProxyType(_ESTIMATORS)
