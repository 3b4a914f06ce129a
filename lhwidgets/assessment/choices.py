"""What an analyst chooses at each step. None always means that the data decide."""

from dataclasses import dataclass
from typing import Annotated

from lhwidgets.core.options import Choices, Names, OneOf, Quantity, Switch
from lhwidgets.mortality.m_formulas import m_estimators
from lhwidgets.status.choices import (
    AgedSample,
    KnownGrowth,
    KnownMortality,
    ReferencePoints,
    Spawning,
)

#: How the otoliths may have been chosen, in words.
SAMPLING = {
    None: "not stated",
    "random": "at random from the catch",
    "POS": "in proportion to the catch's lengths",
    "FOS": "a fixed number from each length bin",
}
#: What a sampling plan may aim to estimate.
AIMS = {"spr": "SPR", "k": "K", "linf": "L∞"}


@dataclass(frozen=True, kw_only=True)
class GrowthChoices(AgedSample, KnownGrowth):
    """How to estimate growth.

    A known L∞ and K are priors in the joint fit, and stand in place of the first curve. A fixed
    `t0` is on the scale of the ages as recorded, so for whole ages it is half a year less than that
    of `fit_stock`.
    """

    sampling: Annotated[
        str | None,
        OneOf(
            "How were the otoliths chosen?",
            "How the otoliths were chosen, as in a sampling design.",
            values={
                None: "Not stated",
                "random": "At random",
                "POS": "In proportion, by bin",
                "FOS": "So many from each bin",
            },
            shown="first",
        ),
    ] = None
    correction: Annotated[
        str | None,
        OneOf(
            "Correction",
            "The correction for otoliths that were chosen by length. By default, the one that "
            "suits the sampling.",
            values={
                None: "As proposed",
                "none": "None",
                "reweighted": "Reweighted",
                "age_given_length": "Age given length",
            },
            shown="first",
        ),
    ] = None
    use_tags: Annotated[
        bool, Switch("Fit the tags too", "Fit tags and ages together, where there are both.")
    ] = True
    bin_width: Annotated[
        float | None,
        Quantity(
            "Bin width",
            "The width of the bins that the otoliths were chosen by.",
            above=0,
            unit="length",
            blank="usual",
            shown="folded",
        ),
    ] = None
    steady_t0: Annotated[
        bool,
        Switch(
            "Fix t₀ if L∞ runs off",
            "Fix t0 at birth if a free t0 gives no curve, or an L∞ far beyond the largest fish.",
            shown="folded",
        ),
    ] = True


@dataclass(frozen=True, kw_only=True)
class MortalityChoices(KnownMortality):
    """How to estimate mortality. A known M takes the place of the estimators."""

    max_age: Annotated[
        float | None,
        Quantity(
            "Greatest known age of the species",
            "From an unfished or lightly fished stock. Without this or an M, a stock cannot be "
            "shown to be healthy.",
            above=0,
            unit="years",
            blank="needed",
            shown="first",
            hint=True,
        ),
    ] = None
    estimators: Annotated[
        tuple[str, ...],
        Names(
            "Estimators of M",
            "With none chosen, Hamel and Cope's: from longevity or, with no ages, from growth.",
            values={name: each.words for name, each in m_estimators.items()},
            shown="folded",
            hint=True,
        ),
    ] = ()
    temperature: Annotated[
        float | None,
        Quantity(
            "Water temperature",
            "The mean, in degrees Celsius, for Pauly's estimator.",
            at_least=-3,
            unit="°C",
            blank="none",
            shown="folded",
        ),
    ] = None
    first_age: Annotated[
        int | None,
        Quantity(
            "Catch curve from age",
            "The first age of the catch curve. By default, that of the largest catch.",
            whole=True,
            blank="peak",
            shown="folded",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class StatusChoices(ReferencePoints, Spawning):
    """How to estimate the spawning potential ratio."""

    year: Annotated[
        int | None,
        Quantity(
            "Year of the status",
            "The year of the headline. By default, the latest that has enough fish.",
            whole=True,
            blank="latest",
            shown="folded",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class TwinChoices(Choices):
    """How the self-test samples its operating model, the stock's simulated twin."""

    samples: Annotated[
        int,
        Quantity(
            "Simulated samples",
            "The number of samples for the self-test, and for each design.",
            at_least=10,
            at_most=5000,
            whole=True,
            slider=(50, 500, 50),
        ),
    ] = 100
    recruitment_sd: Annotated[
        float,
        Quantity(
            "Unevenness of year classes (SD of log)",
            "The SD of log recruitment. Each sample meets different year classes.",
            at_least=0,
            at_most=1.5,
            slider=(0, 1, 0.1),
        ),
    ] = 0.3


@dataclass(frozen=True, kw_only=True)
class SeasonChoices(Choices):
    """What next season's sampling costs, and what it is for."""

    measuring_cost: Annotated[
        float, Quantity("Cost to measure a fish", "In any currency.", above=0, at_most=1e15)
    ] = 1
    ageing_cost: Annotated[
        float,
        Quantity(
            "Further cost to age it", "A fish that is aged is measured too.", above=0, at_most=1e15
        ),
    ] = 15
    budget: Annotated[
        float | None,
        Quantity(
            "Budget",
            "By default, the cost of 400 aged and 2000 measured fish, or of 1.25 times the "
            "present sample.",
            above=0,
            blank="usual",
        ),
    ] = None
    precision: Annotated[
        float | None,
        Quantity(
            "Or target error (a share, such as 0.3)",
            "A target for the root mean square error, as a share of the true value. With it, "
            "the cheapest design that meets it is sought, within any budget.",
            above=0,
            at_most=1,
            blank="none",
        ),
    ] = None
    aim: Annotated[
        str | None,
        OneOf(
            "Error in",
            "The estimate whose error counts. By default SPR or, if there is no status, K.",
            values={None: "SPR, or else K", **AIMS},
        ),
    ] = None
    small_fish: Annotated[
        bool,
        Switch(
            "Small fish can be had outside the fishery",
            "Also try designs that take a tenth of the otoliths from fish too small to be caught.",
        ),
    ] = True
    count_in_hand: Annotated[
        bool,
        Switch("Count the otoliths in hand", "Take the otoliths already aged off the field sheet."),
    ] = True
