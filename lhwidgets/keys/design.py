"""A design for an age–length key: how many fish to measure, and how many of them to age."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from lhwidgets.ageing.error import ERROR_METHODS, ErrorMethod, ageing_error_matrix
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_choice, check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.growth.profile import scan_table
from lhwidgets.keys.kernels import KeyPlan
from lhwidgets.population.age_structured import LifeHistory

SIZES, PER_BIN = (200, 500, 1000, 1500), (5, 10, 20)
_MOST_FISH, _MOST_PER_BIN = 100_000, 10_000
_LONGEST_SDS = 8


@dataclass(frozen=True)
class KeyDesign:
    """How fish are measured, aged and analysed. The defaults are those of Coggins et al. (2013).

    Parameters
    ----------
    n : int
        Fish measured, taken at random from the catch.
    per_bin : int
        Fish aged in each length bin, or all of them where it has fewer.
    bin_width : float, optional
        By default the life history's, near L∞ / 30.
    cv_ageing, error_method
        As in `ageing_error_matrix`.
    use_key : bool
        False leaves the unaged fish out of the estimates, to show why that is a mistake.
    t0 : float, optional
        Fix the age at zero length in the growth fit. By default it is estimated.
    """

    n: int = 1000
    per_bin: int = 10
    bin_width: float | None = None
    _: KW_ONLY
    cv_ageing: float = 0.1
    error_method: ErrorMethod = "density"
    use_key: bool = True
    t0: float | None = None

    def __post_init__(self) -> None:
        n = check_whole("The number of fish measured", self.n, at_least=3, at_most=_MOST_FISH)
        per_bin = check_whole("The number aged per bin", self.per_bin, at_most=_MOST_PER_BIN)
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "per_bin", per_bin)
        if self.bin_width is not None:
            check_number("The bin width", self.bin_width, above=0)
        check_number("The CV of ageing, a share,", self.cv_ageing, at_least=0, at_most=1)
        check_choice("The method of ageing error", self.error_method, ERROR_METHODS)
        check_choice("use_key", self.use_key, (True, False))
        if self.t0 is not None and check_number("The fixed t0", self.t0) >= 1:
            raise InputError(f"The fixed t0 must be below the youngest age, 1, not {self.t0:g}.")

    @property
    def label(self) -> str:
        """The design in words."""
        return f"{self.n:,} measured, {self.per_bin} aged per bin"


def key_designs(
    sizes: Iterable[int] = SIZES, per_bin: Iterable[int] = PER_BIN, **settings: Any
) -> list[KeyDesign]:
    """A design for each pair of numbers, by default the paper's 12. Settings go to `KeyDesign`.

    Parameters
    ----------
    sizes : iterable of int, default (200, 500, 1000, 1500)
        Numbers of fish to measure.
    per_bin : iterable of int, default (5, 10, 20)
        Numbers of fish to age in each length bin.
    **settings : dict, optional
        Other fields of `KeyDesign`, such as `bin_width` or `cv_ageing`, for all the designs.

    Returns
    -------
    list of KeyDesign
        Each size in turn, with every number per bin.

    See Also
    --------
    KeyDesign : One design, and its settings.
    evaluate_keys : Compare the designs by simulation.

    References
    ----------
    Coggins, Gwinn & Allen (2013), Transactions of the American Fisheries Society 142:832–840.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> [design.label for design in lh.key_designs([500], [5, 10], cv_ageing=0.05)]
    ['500 measured, 5 aged per bin', '500 measured, 10 aged per bin']
    """
    if not (isinstance(sizes, Iterable) and isinstance(per_bin, Iterable)):
        raise InputError("Give the numbers measured and aged per bin as lists, such as [500].")
    quotas = list(per_bin)
    return [KeyDesign(n, quota, **settings) for n in sizes for quota in quotas]


def key_plan(life: LifeHistory, design: KeyDesign) -> KeyPlan:
    """What the kernels need to apply `design` to `life`."""
    check_type("The life history", life, LifeHistory)
    check_type("The design", design, KeyDesign)
    width, means = float(design.bin_width or life.bin_width), life.mean_lengths()
    t0 = np.nan if design.t0 is None else float(design.t0)
    errors = ageing_error_matrix(life.ages, design.cv_ageing, design.error_method)
    return KeyPlan(
        life.vulnerability(),
        float(life.m),
        float(life.f),
        float(life.sigma_recruitment),
        float(life.sigma_f),
        means,
        float(life.cv_length),
        life.maturity_age,
        design.n,
        min(design.per_bin, design.n),
        width,
        int(bin_index(means[-1] * (1 + _LONGEST_SDS * life.cv_length), width)) + 1,
        np.ascontiguousarray(errors.to_numpy().cumsum(axis=1)),
        bool(design.use_key),
        t0,
        *scan_table(life.ages.astype(float), t0),
    )
