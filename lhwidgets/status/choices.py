"""The choices that `fit_stock` takes. An assessment's groups of choices extend these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from lhwidgets.ageing.error import MOST_AGEING_CV
from lhwidgets.core.checks import check_number
from lhwidgets.core.options import Choices, Names, OneOf, Quantity, Switch
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET, check_reference_points
from lhwidgets.maturity.fit import USUAL_L95
from lhwidgets.maturity.stages import stage_names
from lhwidgets.population.biology import Biology

#: Our round figure for the SD of log M, where none is given or published.
M_ERROR = 0.3


@dataclass(frozen=True, kw_only=True)
class KnownGrowth(Choices):
    """What is known of growth from outside the samples."""

    t0: Annotated[
        float | None,
        Quantity(
            "Fix t₀",
            "The age at zero length. By default it is estimated.",
            unit="years",
            blank="free",
        ),
    ] = None
    linf: Annotated[
        float | None,
        Quantity(
            "Known L∞",
            "L∞ from another study, which the joint fit takes as a prior.",
            above=0,
            at_most=1e9,
            unit="length",
            blank="none",
        ),
    ] = None
    k: Annotated[
        float | None,
        Quantity(
            "Known K",
            "K from another study, which the joint fit takes as a prior.",
            above=0,
            unit="per year",
            blank="none",
        ),
    ] = None
    linf_error: Annotated[
        float,
        Quantity(
            "Uncertainty in that L∞ (CV)",
            "The SD of the logarithm of the known L∞. 0 fixes it.",
            at_least=0,
            at_most=2,
            shown="folded",
        ),
    ] = 0.05
    k_error: Annotated[
        float,
        Quantity(
            "Uncertainty in that K (CV)",
            "The SD of the logarithm of the known K. 0 fixes it.",
            at_least=0,
            at_most=2,
            shown="folded",
        ),
    ] = 0.15
    male_linf: Annotated[
        float | None,
        Quantity(
            "Known L∞ of males",
            "Where males grow differently. The other known values are then the females'.",
            above=0,
            at_most=1e9,
            unit="length",
            blank="none",
            shown="folded",
        ),
    ] = None
    male_k: Annotated[
        float | None,
        Quantity(
            "Known K of males",
            "Where males grow differently.",
            at_least=0.001,
            at_most=30,
            unit="per year",
            blank="none",
            shown="folded",
        ),
    ] = None
    male_t0: Annotated[
        float | None,
        Quantity(
            "Fix t₀ of males",
            "Where males grow differently.",
            at_least=-50,
            at_most=50,
            unit="years",
            blank="none",
            shown="folded",
        ),
    ] = None

    def check_plausible(self) -> None:
        """Refuse a K that no fish has. Fits check this, so a project with a slip still opens."""
        if self.k is not None:
            check_number("The known K (`k`), per year,", self.k, at_least=0.001, at_most=30)


@dataclass(frozen=True, kw_only=True)
class AgedSample(Choices):
    """How the aged fish are to be read."""

    plus_group: Annotated[
        float | None,
        Quantity(
            "Plus group from age",
            "The age that stands for itself and all older ones. By default the oldest age does, "
            "if its fish pile up.",
            above=0,
            blank="none",
        ),
    ] = None
    ageing_cv: Annotated[
        float | None,
        Quantity(
            "Ageing error (CV)",
            "The SD of a reading, as a share of the age. By default it comes from any repeated "
            "readings, and without them the ages are taken as exact.",
            at_least=0,
            at_most=MOST_AGEING_CV,
            blank="none",
            shown="folded",
        ),
    ] = None
    readers: Annotated[
        tuple[str, ...],
        Names(
            "Columns of readings",
            "The columns of repeated readings in the table of ages. By default, those with a "
            "heading such as 'reader 2'.",
            shown="never",
        ),
    ] = ()
    survey: Annotated[
        bool,
        Switch(
            "Otoliths are from a survey or another gear",
            "The otoliths came from a gear whose selectivity may differ from the fishery's.",
            shown="folded",
        ),
    ] = False
    by_sex: Annotated[
        bool,
        Switch(
            "Fit each sex, where it is known",
            "Give each sex its own curve, if 20 of each were aged. SPR is then the females'.",
            shown="folded",
        ),
    ] = True
    sexes_alike: Annotated[
        bool,
        Switch(
            "Males may stand for females",
            "State that the sexes grow and mature alike. Without this, samples of males give "
            "no status.",
            shown="folded",
        ),
    ] = False


@dataclass(frozen=True, kw_only=True)
class KnownMortality(Choices):
    """What is known of natural mortality."""

    m: Annotated[
        float | None,
        Quantity(
            "Known M",
            "Natural mortality from another study.",
            above=0,
            unit="per year",
            blank="none",
        ),
    ] = None
    m_error: Annotated[
        float | None,
        Quantity(
            "Uncertainty in M (CV)",
            "The SD of log M. By default it is the estimator's published error, or else "
            f"{M_ERROR:g}, or twice that for an estimator from growth alone.",
            at_least=0,
            at_most=2,
            blank="usual",
        ),
    ] = None
    mortality_exponent: Annotated[
        float | None,
        Quantity(
            "M falls as length to the power",
            "0 keeps M constant, and Lorenzen's form has 1. By default the status allows for both.",
            at_least=0,
            at_most=2,
            blank="unknown",
            hint=True,
        ),
    ] = None
    male_m: Annotated[
        float | None,
        Quantity(
            "Known M of males",
            "Where it differs from the females'.",
            at_least=0.001,
            at_most=30,
            unit="per year",
            blank="the same",
            shown="folded",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class Spawning(Choices):
    """How maturity and fecundity follow length."""

    l50: Annotated[
        float | None,
        Quantity(
            "Assume 50 % mature at",
            "The length at which half of the females are mature. By default it is fitted to "
            "the staged fish.",
            above=0,
            unit="length",
            blank="fitted",
        ),
    ] = None
    l95: Annotated[
        float | None,
        Quantity(
            "Assume 95 % mature at",
            f"The length at which 95 % are mature. By default it is {USUAL_L95:g} times the first.",
            above=0,
            unit="length",
            blank="usual",
        ),
    ] = None
    maturity_error: Annotated[
        float,
        Quantity(
            "Uncertainty in assumed maturity (CV)",
            "The SD of the logarithm of the assumed lengths at maturity. 0 fixes them.",
            at_least=0,
            at_most=1,
            shown="folded",
        ),
    ] = 0.1
    mature: Annotated[
        tuple[str, ...],
        Names(
            "Stages that are mature",
            "The codes of the mature stages, such as II, III and IV.",
            parse=stage_names,
            shown="never",
        ),
    ] = ()
    immature: Annotated[
        tuple[str, ...],
        Names(
            "Stages that are immature",
            "The immature stages, so that any others are left out. By default, all the rest.",
            parse=stage_names,
            shown="never",
        ),
    ] = ()
    asymptote: Annotated[
        bool,
        Switch(
            "Let maturity level off below 100 %",
            "For samples in which some adults look immature.",
            hint=True,
        ),
    ] = False
    weight_exponent: Annotated[
        float | None,
        Quantity(
            "Weight goes as length to the power",
            "The power of length that weight follows. By default it is fitted to any weights, and "
            "is 3 if there are none or their fit is poor.",
            at_least=1,
            at_most=6,
            blank="fitted, or 3",
            shown="folded",
        ),
    ] = None
    fecundity_exponent: Annotated[
        float | None,
        Quantity(
            "Eggs go as length to the power",
            "The power of length that a female's eggs follow. By default, that of weight.",
            at_least=0,
            at_most=10,
            blank="as weight",
            shown="folded",
        ),
    ] = None
    cv_linf: Annotated[
        float,
        Quantity(
            "CV of L∞ among fish",
            "The centre of its prior in the fit, and its value in the cross-check by LB-SPR.",
            above=0,
            at_most=0.4,
            shown="folded",
        ),
    ] = 0.1
    steepness: Annotated[
        float | None,
        Quantity(
            "Steepness of recruitment",
            "The share of the unfished recruits that a fifth of the unfished eggs give. By default "
            f"it is {Biology.steepness:g}, with an uncertainty.",
            above=0.2,
            at_most=1,
            blank="unknown",
            shown="folded",
        ),
    ] = None
    sex_change: Annotated[
        str | None,
        OneOf(
            "Change of sex",
            "Whether fish change sex as they grow. By default the sexed fish decide.",
            values={
                None: "As the fish show",
                "none": "None",
                "protandry": "Males become females",
                "protogyny": "Females become males",
            },
            shown="folded",
        ),
    ] = None
    change_l50: Annotated[
        float | None,
        Quantity(
            "50 % have changed sex at",
            "The length at which half have changed sex. By default it is fitted to the sexed fish.",
            above=0,
            unit="length",
            blank="fitted",
            shown="folded",
        ),
    ] = None
    change_l95: Annotated[
        float | None,
        Quantity(
            "95 % have changed sex at",
            f"The length at which 95 % have changed. By default it is {USUAL_L95:g} times the "
            "first.",
            above=0,
            unit="length",
            blank="usual",
            shown="folded",
        ),
    ] = None


def pairs(given: Any) -> Any:
    """A mapping as names such as "trawl=2005", which a flag, a form and a file can hold."""
    if not isinstance(given, Mapping):
        names = np.ravel(given).tolist() if isinstance(given, str | Sequence) else None
        return given if names is None else list(map(str, names))
    return [f"{key}={each}" for key, value in given.items() for each in np.ravel(value).tolist()]


@dataclass(frozen=True, kw_only=True)
class FleetChoices(Choices):
    """What is known of the fleets, and of how their history was recorded."""

    catch_error: Annotated[
        float,
        Quantity(
            "Error in a year's catch (CV)",
            "The SD of the logarithm of a recorded catch, where the history gives none.",
            at_least=0.01,
            at_most=2,
            shown="folded",
        ),
    ] = 0.1
    start: Annotated[
        str | None,
        OneOf(
            "Before the history began",
            "Whether the stock was unfished, or fished as in the first year. By default catches "
            "allow for either, and effort is taken to start fished.",
            values={None: "Not known", "unfished": "No fishing", "fished": "Fished, as at first"},
            shown="folded",
        ),
    ] = None
    creep: Annotated[
        float,
        Quantity(
            "Yearly creep in effort (a share)",
            "The yearly rise in what a unit of effort catches, such as 0.02. It applies to effort "
            "and to the index of any fleet that fishes.",
            at_least=-0.2,
            at_most=0.2,
            shown="folded",
        ),
    ] = 0.0
    domed: Annotated[
        tuple[str, ...],
        Names(
            "Fleets that miss the largest fish",
            "The fleets whose selectivity is dome-shaped, or 'all' or 'none'. Until this is "
            "stated, the status allows for domes in all but the fleet with the longest fish.",
            parse=pairs,
            shown="folded",
            hint=True,
        ),
    ] = ()
    selectivity_changes: Annotated[
        tuple[str, ...],
        Names(
            "Years in which a gear changed",
            "The first year of each new selectivity, as in trawl=2005.",
            parse=pairs,
            shown="folded",
            hint=True,
        ),
    ] = ()
    borrows: Annotated[
        tuple[str, ...],
        Names(
            "Fleets that fish as another does",
            "Whose selectivity a fleet takes, as in spear=handline. By default a fleet with no "
            "lengths takes that of the main fleet.",
            parse=pairs,
            shown="folded",
            hint=True,
        ),
    ] = ()
    measures: Annotated[
        tuple[str, ...],
        Names(
            "What each index measures",
            "One of biomass, numbers, spawners or recruits, as in survey=recruits. By default it "
            "is the biomass that the fleet's gear selects.",
            parse=pairs,
            shown="folded",
            hint=True,
        ),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class ReferencePoints(Choices):
    """The values of SPR that a verdict is judged against."""

    limit: Annotated[
        float,
        Quantity(
            "Limit SPR", "The limit reference point.", above=0, at_most=1, slider=(0.05, 0.5, 0.05)
        ),
    ] = LIMIT
    target: Annotated[
        float,
        Quantity(
            "Target SPR", "The target reference point.", above=0, at_most=1, slider=(0.1, 0.8, 0.05)
        ),
    ] = TARGET
    depletion_limit: Annotated[
        float,
        Quantity(
            "Limit depletion",
            "The limit for the stock's eggs, as a share of those of the unfished stock.",
            above=0,
            at_most=1,
            shown="folded",
        ),
    ] = LIMIT
    depletion_target: Annotated[
        float,
        Quantity(
            "Target depletion", "The target for that share.", above=0, at_most=1, shown="folded"
        ),
    ] = TARGET

    def __post_init__(self) -> None:
        super().__post_init__()
        check_reference_points(self.limit, self.target)
        check_number("The target depletion", self.depletion_target, at_least=self.depletion_limit)


@dataclass(frozen=True, kw_only=True)
class AdviceChoices(Choices):
    """What the advice assumes."""

    discard_mortality: Annotated[
        float | None,
        Quantity(
            "Share of discards that die",
            "The share that die, of the fish put back for being under a minimum size. By default "
            "the advice holds for any share up to 0.3.",
            at_least=0,
            at_most=1,
            blank="up to 0.3",
        ),
    ] = None
    risk: Annotated[
        float,
        Quantity(
            "Risk that the catch limit is too high",
            "The chance that a year of the catch limit fishes past the target SPR.",
            above=0,
            at_most=0.5,
            slider=(0.05, 0.5, 0.05),
        ),
    ] = 0.3
