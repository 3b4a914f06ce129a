"""The choices that `fit_stock` takes. An assessment's groups of choices extend these."""

from dataclasses import dataclass
from typing import Annotated

from lhwidgets.ageing.error import MOST_AGEING_CV
from lhwidgets.core.checks import check_number
from lhwidgets.core.options import Choices, Names, Quantity, Switch
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET, check_reference_points
from lhwidgets.maturity.fit import USUAL_L95
from lhwidgets.maturity.stages import stage_names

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
        float,
        Quantity(
            "M falls as length to the power",
            "0 keeps M constant. Lorenzen's form has 1.",
            at_least=0,
            at_most=2,
            slider=(0, 1.5, 0.25),
            shown="folded",
            hint=True,
        ),
    ] = 0.0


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
            "Eggs go as length to the power",
            "The power of length that eggs and yield follow. By default it is fitted to any "
            "weights, and is 3 if there are none or their fit is poor.",
            at_least=1,
            at_most=6,
            blank="fitted, or 3",
            shown="folded",
        ),
    ] = None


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

    def __post_init__(self) -> None:
        super().__post_init__()
        check_reference_points(self.limit, self.target)
