"""What an analyst chooses at each step. None always means that the data decide."""

from dataclasses import dataclass
from typing import Literal

from lhwidgets.ageing.error import check_ageing_cv
from lhwidgets.core.checks import check_choice, check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.growth.corrections import ASSUMPTIONS
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET, check_reference_points
from lhwidgets.maturity.stages import stage_names
from lhwidgets.mortality.m_formulas import m_estimators

#: How the otoliths may have been chosen, in words.
SAMPLING = {
    None: "not stated",
    "random": "at random from the catch",
    "POS": "in proportion to the catch's lengths",
    "FOS": "a fixed number from each length bin",
}
#: What a sampling plan may aim to estimate.
AIMS = {"spr": "SPR", "k": "K", "linf": "L∞"}


def _check_positive(choices: object, **words: str) -> None:
    for name, label in words.items():
        if (value := getattr(choices, name)) is not None:
            check_number(label, value, above=0)


def _check_share(label: str, value: float) -> None:
    check_number(f"{label}, a share such as 0.1,", value, at_least=0, at_most=1)


def _keep_names(choices: object, field: str) -> None:
    names = getattr(choices, field)
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"The {field} must be a list of names, not {names!r}.")
    object.__setattr__(choices, field, tuple(names))


@dataclass(frozen=True, kw_only=True)
class GrowthChoices:
    """How to estimate growth.

    Parameters
    ----------
    sampling : {None, "random", "POS", "FOS"}
        How the otoliths were chosen, as in `Design`.
    correction : {None, "none", "reweighted", "age_given_length"}
        By default, the one that suits `sampling`.
    t0, bin_width : float, optional
        As in `fit_growth`.
    steady_t0 : bool
        Where a free t0 gives no curve, or an L∞ far beyond the largest fish, fix it at birth.
    use_tags : bool
        Fit tags and ages together, where there are both.
    linf, k : float, optional
        Values from the literature. They are priors in the joint fit, and otherwise stand in place
        of a fit.
    linf_error, k_error : float
        The doubt in those, as the SD of the logarithm.
    plus_group, ageing_cv, survey, by_sex
        As in `fit_stock`. A fixed `t0` is half a year greater there, if the ages are whole.
    readers : sequence of str
        The columns of the table of ages from which to work out `ageing_cv`. By default, those
        with a heading such as "reader 2".
    """

    sampling: Literal["random", "POS", "FOS"] | None = None
    correction: Literal["none", "reweighted", "age_given_length"] | None = None
    t0: float | None = None
    bin_width: float | None = None
    steady_t0: bool = True
    use_tags: bool = True
    linf: float | None = None
    k: float | None = None
    linf_error: float = 0.05
    k_error: float = 0.15
    plus_group: float | None = None
    ageing_cv: float | None = None
    readers: tuple[str, ...] = ()
    survey: bool = False
    by_sex: bool = True

    def __post_init__(self) -> None:
        _keep_names(self, "readers")
        check_type("Whether the otoliths came from a survey", self.survey, bool)
        check_type("Whether to fit each sex", self.by_sex, bool)
        if self.ageing_cv is not None:
            check_ageing_cv(self.ageing_cv)
        check_choice("How the otoliths were chosen", self.sampling, SAMPLING)
        check_choice("The correction", self.correction, (None, "none", *ASSUMPTIONS))
        check_type("Whether to fix t0 if need be", self.steady_t0, bool)
        check_type("Whether to use the tags", self.use_tags, bool)
        if self.t0 is not None:
            check_number("The fixed t0", self.t0)
        _check_positive(
            self, bin_width="The bin width", linf="L∞", k="K", plus_group="The plus group"
        )
        _check_share("The doubt in L∞", self.linf_error)
        _check_share("The doubt in K", self.k_error)


@dataclass(frozen=True, kw_only=True)
class MortalityChoices:
    """How to estimate mortality.

    Parameters
    ----------
    estimators : sequence of str
        Names from `m_estimators`. By default, that of Hamel and Cope (2022) from longevity or, if
        no age is known, from growth.
    max_age : float, optional
        The greatest age known for the species. Without it the sample's oldest fish serves, which
        gives only a ceiling on M.
    temperature : float, optional
        In °C, for Pauly's estimator.
    m : float, optional
        A value from the literature, in place of the estimators.
    m_error : float, optional
        The SD of log M about each estimate. By default the estimator's published error; or else
        0.3, and 0.6 for an estimator from growth alone.
    first_age : int, optional
        As in `catch_curve`.
    mortality_exponent : float
        As in `fit_stock`.
    """

    estimators: tuple[str, ...] = ()
    max_age: float | None = None
    temperature: float | None = None
    m: float | None = None
    m_error: float | None = None
    first_age: int | None = None
    mortality_exponent: float = 0.0

    def __post_init__(self) -> None:
        _keep_names(self, "estimators")
        check_number("The mortality exponent", self.mortality_exponent, at_least=0, at_most=2)
        for name in self.estimators:
            check_choice("An estimator of M", name, m_estimators)
        _check_positive(self, max_age="The maximum age", m="M")
        if self.temperature is not None:
            check_number("The temperature", self.temperature, at_least=-3)
        if self.m_error is not None:
            _check_share("The doubt in M", self.m_error)
        if self.first_age is not None:
            check_whole("The first age", self.first_age, at_least=0)


@dataclass(frozen=True, kw_only=True)
class StatusChoices:
    """How to estimate the spawning potential ratio.

    Parameters
    ----------
    l50, l95 : float, optional
        Assumed lengths at maturity, in place of a fitted ogive. `l95` is by default 1.15 × `l50`.
    maturity_error : float
        The doubt in those, as the SD of the logarithm.
    cv_linf : float
        As in `LbsprStock`. The joint fit estimates it instead.
    year : int, optional
        The year of lengths to use. By default, the latest that can be fitted.
    limit, target : float
        The reference points of SPR.
    method : {None, "joint", "lbspr"}
        `fit_stock`, or a growth curve and then LB-SPR. By default the first, if there are ages.
    mature, immature, asymptote
        As in `fit_maturity`. The asymptote cancels out of SPR, which takes only L50 and L95.
    weight_exponent : float, optional
        The power of length that eggs and yield follow. By default it is fitted to any weights, and
        is 3 if there are none or their fit is poor.
    """

    l50: float | None = None
    l95: float | None = None
    maturity_error: float = 0.1
    cv_linf: float = 0.1
    year: int | None = None
    limit: float = LIMIT
    target: float = TARGET
    method: Literal["joint", "lbspr"] | None = None
    mature: tuple[str, ...] = ()
    immature: tuple[str, ...] = ()
    asymptote: bool = False
    weight_exponent: float | None = None

    def __post_init__(self) -> None:
        for name in ("mature", "immature"):
            object.__setattr__(self, name, stage_names(getattr(self, name)))
        check_type("Whether to fit an asymptote", self.asymptote, bool)
        if self.weight_exponent is not None:
            check_number("The weight exponent", self.weight_exponent, at_least=1, at_most=6)
        check_choice("The method", self.method, (None, "joint", "lbspr"))
        _check_positive(self, l50="The length 50 % mature", l95="The length 95 % mature")
        _check_share("The doubt in maturity", self.maturity_error)
        check_number("The CV of L∞, a share such as 0.1,", self.cv_linf, above=0, at_most=0.4)
        if self.year is not None:
            check_whole("The year", self.year, at_least=0)
        check_reference_points(self.limit, self.target)


@dataclass(frozen=True, kw_only=True)
class AdviceChoices:
    """What the advice takes for granted.

    Parameters
    ----------
    discard_mortality : float
        The share that die, of the fish put back for being under a minimum size.
    """

    discard_mortality: float = 0.0

    def __post_init__(self) -> None:
        _check_share("Discard mortality", self.discard_mortality)


@dataclass(frozen=True, kw_only=True)
class TwinChoices:
    """How to sample the simulated twin.

    Parameters
    ----------
    samples : int
        The number of samples for the check of bias, and for each design.
    recruitment_sd : float
        The SD of the log of a year class's size. Each sample meets different year classes.
    """

    samples: int = 100
    recruitment_sd: float = 0.3

    def __post_init__(self) -> None:
        count = check_whole("The number of samples", self.samples, at_least=10, at_most=5000)
        object.__setattr__(self, "samples", count)
        check_number("The SD of log recruitment", self.recruitment_sd, at_least=0, at_most=1.5)


@dataclass(frozen=True, kw_only=True)
class SeasonChoices:
    """What next season's sampling costs, and what it is for.

    Parameters
    ----------
    measuring_cost, ageing_cost : float
        For one fish, in any currency. A fish that is aged is measured too.
    budget : float, optional
        By default, what 400 aged and 2000 measured fish cost, or 1.25 times the present sample.
    precision : float, optional
        A target for the root mean square error, as a share of the true value. With it, the
        cheapest design that meets it is sought, within any `budget`.
    aim : {None, "spr", "k", "linf"}
        Whose error counts. By default SPR's or, if there is no status, K's.
    small_fish : bool
        Also try designs that take a tenth of the otoliths from fish too small for the fishery.
    count_in_hand : bool
        Take the otoliths already aged off the field sheet.
    """

    measuring_cost: float = 1
    ageing_cost: float = 15
    budget: float | None = None
    precision: float | None = None
    aim: Literal["spr", "k", "linf"] | None = None
    small_fish: bool = True
    count_in_hand: bool = True

    def __post_init__(self) -> None:
        check_number("The cost of measuring a fish", self.measuring_cost, above=0)
        check_number("The cost of ageing a fish", self.ageing_cost, above=0)
        _check_positive(self, budget="The budget", precision="The target precision")
        _check_share("The target precision", self.precision or 0)
        check_choice("The aim", self.aim, (None, *AIMS))
        check_type("Whether small fish can be had", self.small_fish, bool)
        check_type("Whether to count the otoliths in hand", self.count_in_hand, bool)
