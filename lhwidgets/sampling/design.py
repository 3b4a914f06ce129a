"""A sampling design: which fish of the catch are aged, and how their curve is fitted."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from lhwidgets.core.checks import check_choice, check_number, check_whole
from lhwidgets.growth.corrections import ASSUMPTIONS, Correction

Strategy = Literal["FOS", "POS", "random"]
Supplement = Literal["small", "large", "both"]


@dataclass(frozen=True)
class Design:
    """A rule for choosing the fish to age.

    Parameters
    ----------
    strategy : {"FOS", "POS", "random"}
        Fixed otolith sampling takes the same number from each length bin. Proportional otolith
        sampling follows the catch's length frequency. Random sampling ignores length.
    n : int
        Fish to age.
    bin_width : float, optional
        In the stock's length unit. By default near L∞ / 20.
    supplement : {None, "small", "large", "both"}
        Top up the thin bins at that end to three fish each, from the population. As many fish
        leave the fullest bins, so the sample still holds `n`.
    t0 : float, optional
        Fix the age at zero length in the fit. The paper's constrained fit is ``t0=-1``, since
        its clock runs a year ahead of the assigned age.
    correction : {None, "reweighted", "age_given_length"}
        As in `fit_growth`. Reweighting uses the lengths of the whole catch, in the design's bins.
    ageing_cv : float
        Misread the ages, with an SD of this share of the age (see `ageing_error_matrix`).

    References
    ----------
    Schemmel et al. (2022), "Sampling approaches".
    """

    strategy: Strategy
    n: int = 300
    bin_width: float | None = None
    supplement: Supplement | None = None
    _: KW_ONLY
    t0: float | None = None
    correction: Correction | None = None
    ageing_cv: float = 0.0

    def __post_init__(self) -> None:
        check_choice("The sampling strategy", self.strategy, ("FOS", "POS", "random"))
        object.__setattr__(self, "n", check_whole("The number of fish to age", self.n, at_least=4))
        if self.bin_width is not None:
            check_number("The bin width", self.bin_width, above=0)
        check_choice("The supplement", self.supplement, (None, "small", "large", "both"))
        if self.t0 is not None:
            check_number("The fixed t0", self.t0)
        check_choice("The correction", self.correction, (None, *ASSUMPTIONS))
        cv = check_number(
            "The CV of ageing, a share such as 0.1,", self.ageing_cv, at_least=0, at_most=1
        )
        object.__setattr__(self, "ageing_cv", cv)

    @property
    def approach(self) -> str:
        """The design in a few words, without its size: "POS + small, t0 fixed"."""
        name = "Random" if self.strategy == "random" else self.strategy
        supplement = f" + {self.supplement}" if self.supplement else ""
        parts = [name + supplement]
        if self.t0 is not None:
            parts.append("t0 fixed")
        if self.correction:
            parts.append(self.correction.replace("_", " "))
        return ", ".join(parts)

    @property
    def label(self) -> str:
        """The design in a few words: "POS + small, 300 fish"."""
        return f"{self.approach}, {self.n} fish"
