"""The methods paragraph of a report, with the works that it cites, and the methods' limits."""

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.choices import SAMPLING
from lhwidgets.assessment.mortality import Z_METHOD, errors_of, needs_of
from lhwidgets.core.phrases import joined
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.status.result import StockFit

_WORKS = {
    "Chapman and Robson (1960)": "The analysis of a catch curve. Biometrics 16:354–368.",
    "Hamel and Cope (2022)": (
        "Development and considerations for application of a longevity-based prior for the natural "
        "mortality rate. Fisheries Research 256:106477."
    ),
    "Hordyk et al. (2016)": (
        "A simple length-structured model based on life history ratios and incorporating "
        "size-dependent selectivity: application to spawning potential ratios for data-poor "
        "stocks. Canadian Journal of Fisheries and Aquatic Sciences 73:1787–1799."
    ),
    "Pauly and David (1981)": (
        "ELEFAN I, a BASIC program for the objective extraction of growth parameters from "
        "length-frequency data. Meeresforschung 28:205–211."
    ),
    "Schemmel et al. (2022)": (
        "An assessment of sampling approaches for estimating growth from fishery-dependent "
        "biological samples. ICES Journal of Marine Science."
    ),
    "Scherrer et al. (2021)": (
        "Estimation of growth parameters integrating tag-recapture, length-frequency, and direct "
        "aging data using likelihood and Bayesian methods for the tropical deepwater snapper "
        "Pristipomoides filamentosus in Hawaii. Fisheries Research, "
        "doi:10.1016/j.fishres.2020.105753."
    ),
    "Then et al. (2015)": (
        "Evaluating the predictive performance of empirical estimators of natural mortality rate "
        "using information on over 200 fish species. ICES Journal of Marine Science 72:82–92."
    ),
    "von Bertalanffy (1938)": "A quantitative theory of organic growth. Human Biology 10:181–213.",
}
_FITS = {
    None: "by least squares",
    "reweighted": "by least squares, each fish weighted by the number measured over the number "
    "aged in its length bin",
    "age_given_length": "by the likelihood of the ages given the lengths",
}


def methods(found: Assessment) -> tuple[str, list[str]]:
    """What was done, in the past tense, and the references."""
    text = " ".join(
        [*_growth(found), *_mortality(found), *_status(found), *_advice(found), *_self_test(found)]
    )
    return text, [f"{cited}. {work}" for cited, work in _WORKS.items() if cited in text]


def _growth(found: Assessment) -> list[str]:
    if (growth := found.growth) is None:
        return ["No growth curve was estimated."]
    choices, curve = found.project.growth, "The growth curve of von Bertalanffy (1938)"
    if growth.fit is None:
        errors = f"{choices.linf_error:g} in L∞ and {choices.k_error:g} in K"
        return [f"{curve} was assumed, with correlated lognormal errors of {errors}."]
    if growth.from_modes:
        return [
            f"{curve} was estimated by {growth.source}, after Pauly and David (1981), with L∞ "
            "drawn toward the largest fish. Its intervals are percentiles of bootstrap resamples, "
            "widened by the error that the method showed on simulated stocks."
        ]
    if isinstance(growth.fit, GrowthFit):
        fixed = f", with t₀ fixed at {growth.params['t0']:g}" if growth.fit.t0_fixed else ""
        how = (
            f"{curve} was fitted to {growth.fit.n:,} ages {_FITS[growth.fit.correction]}{fixed}. "
            f"The choice of otoliths was {SAMPLING[choices.sampling]}."
        )
    else:
        how = f"{curve} was a {growth.source}, by the likelihood of Scherrer et al. (2021)."
    return [how, f"Its intervals are percentiles of {found.project.draws:,} bootstrap resamples."]


def _mortality(found: Assessment) -> list[str]:
    if (mortality := found.mortality) is None:
        return []
    given, estimates = found.project.mortality.m_error, mortality.estimates
    errors = [f"{error:g}" for error in errors_of(estimates, given)]
    if estimates is None:
        sentences = [f"Natural mortality was assumed, with a lognormal error of {errors[0]}."]
    else:
        ours = " (our figure: we found none published)" * (given is None)
        each = "; ".join(
            f"{row.formula}, of {row.source}, with a lognormal error of {error}"
            + ("" if row.error > 0 else ours)
            for row, error in zip(estimates.table.itertuples(), errors, strict=True)
        )
        mean = "the geometric mean of " if len(estimates.params) > 1 else ""
        sentences = [f"Natural mortality was {mean}{each}."]
        if "max_age" in needs_of(estimates):
            oldest = f"The maximum age (tmax) was {estimates.inputs['max_age']:.3g} years"
            own = ", the sample's own, which makes M an upper bound" * mortality.from_oldest_fish
            sentences.append(f"{oldest}{own}.")
    if mortality.catch_curves is not None:
        keyed = " from an age–length key" if found.data.measured() is not None else ""
        how = (
            "after Chapman and Robson (1960), with its error scaled to the scatter of the counts"
            if mortality.z_method == Z_METHOD
            else "by weighted regression, without the plus group"
        )
        sentences.append(f"Total mortality was estimated from the catch at age{keyed} {how}.")
    if mortality.length_curve is not None:
        sentences.append("Total mortality came from a length-converted catch curve.")
    return sentences


def _status(found: Assessment) -> list[str]:
    choices, sentences = found.project.status, []
    if (maturity := found.maturity) is not None:
        sentences.append(
            f"Maturity was assumed, with a lognormal error of {choices.maturity_error:g}."
            if maturity.fit is None
            else "Maturity was a logistic ogive, fitted by maximum likelihood and bootstrapped."
        )
        if maturity.fit is not None and maturity.fit.key:
            sentences.append(f"It counted {maturity.fit.key}.")
        if maturity.fit is not None and choices.asymptote:
            sentences.append("Its asymptote was estimated, to allow for resting adults.")
    if found.weight.fit is not None:
        used = (
            "Its exponent was taken as exact" if found.weight.fitted else "It was too poor to use"
        )
        sentences.append(f"Weight at length was fitted by least squares on logarithms. {used}.")
    if found.status is not None and found.status.joint is not None:
        sentences += _joint(found, found.status.joint)
    if found.cross_check is not None:
        first = found.status is None or found.status.joint is None
        sentences.append(
            f"{'The spawning potential ratio (SPR)' if first else 'As a cross-check, SPR also'} "
            "came from the growth-type-group model of Hordyk et "
            f"al. (2016), with a CV of L∞ of {choices.cv_linf:g} and eggs in proportion to "
            f"{found.weight.words}. It was refitted to resampled lengths under each joint draw of "
            "growth, natural mortality and maturity."
        )
    if found.status is not None:
        sentences.append("The verdict is the first level that has a chance of 80 %.")
    return sentences


def _joint(found: Assessment, fit: StockFit) -> list[str]:
    settings, (lengths, ages) = fit.settings, fit.sample_sizes["effective"]
    known = found.project.growth.linf or found.project.growth.k
    exponent = settings["mortality_exponent"]
    allowed = {
        "year classes with an SD of log size of 0.6": True,
        "a curve for each sex, of which the females' gave SPR": fit.males is not None,
        f"a plus group from age {settings['plus_group'] or 0:g}": settings["plus_group"],
        f"ageing error with a CV of {settings['ageing_cv']:.2g}": settings["ageing_cv"],
        "otoliths from a gear with its own selectivity": settings["survey"],
        f"the growth of {settings['tags']:,} tagged fish": settings["tags"],
        "males standing for females, as the analyst stated": found.project.growth.sexes_alike,
        "the known growth as a prior": known,
        f"M falling as length to the power {exponent:g}": exponent,
        f"separate fishing in each of {len(fit.by_year)} years": len(fit.by_year) > 1,
    }
    return [
        "The spawning potential ratio (SPR), fishing, selectivity and the final growth curve came "
        "from one likelihood for the lengths and for the ages given the lengths, on the "
        "growth-type groups of Hordyk et al. (2016), with that M as a prior and eggs in proportion "
        f"to {found.weight.words}. It included "
        f"{joined(words for words, used in allowed.items() if used)}.",
        f"The effective samples were {lengths:,.0f} lengths and {ages:,.0f} ages. Intervals are by "
        "Laplace's approximation.",
    ]


def _advice(found: Assessment) -> list[str]:
    if (advice := found.advice) is None:
        return []
    return [
        "The advice solved the per-recruit model for the target under each draw, with a discard "
        f"mortality of {advice.discard_mortality:g}."
    ]


def limits(found: Assessment) -> list[str]:
    """What the status assumes, and which way it errs if that is wrong."""
    if (status := found.status) is None:
        return ["There is no status, so nothing here says how the stock is doing."]
    said = [
        "SPR is only as good as M. The data hardly inform M, and too high an M makes the stock "
        "look healthy.",
        "Fishing is taken to have been steady. After a recent rise in F the stock looks healthier "
        "than today's fishing will leave it, and the interval does not allow for that.",
        "The gear is taken to catch the largest fish as readily as any. If they escape it, the "
        "stock looks worse than it is.",
        "Lengths are taken to be measured well. Errors of a few per cent of L∞ make the stock look "
        "healthier.",
        "The measured fish must stand for the whole catch. The otoliths must be of the same stock "
        "and, unless both have years, of the same years.",
    ]
    if not found.project.mortality.mortality_exponent:
        said.append(
            "M is taken to be the same at every length. If it falls as fish grow, the stock looks "
            "healthier than it is."
        )
    if status.joint is None:
        said.append(
            "Growth was not fitted with the lengths. A curve from a fished sample has too low a K, "
            "which makes the stock look healthier than it is. Year classes are taken to be even."
        )
    elif not status.joint.settings["ageing_cv"]:
        said.append(
            "Ages are taken to be exact. Ageing error makes the stock look a little healthier."
        )
    return said


def _self_test(found: Assessment) -> list[str]:
    if found.trust is None:
        return []
    choices = found.project.twin
    return [
        f"A self-test measured bias on {choices.samples:,} samples of an operating model, "
        "simulated fish by fish from these estimates after Schemmel et al. (2022), with an SD of "
        f"log recruitment of {choices.recruitment_sd:g}."
    ]
