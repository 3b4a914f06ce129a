"""The methods paragraph of a report, with the works that it cites."""

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.choices import SAMPLING
from lhwidgets.assessment.mortality import ERROR, ERROR_FROM_GROWTH
from lhwidgets.growth.fit import GrowthFit

_WORKS = {
    "Chapman and Robson (1960)": "The analysis of a catch curve. Biometrics 16:354–368.",
    "Hordyk et al. (2016)": (
        "A simple length-structured model based on life history ratios and incorporating "
        "size-dependent selectivity: application to spawning potential ratios for data-poor "
        "stocks. Canadian Journal of Fisheries and Aquatic Sciences 73:1787–1799."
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
    text = " ".join([*_growth(found), *_mortality(found), *_status(found), *_twin(found)])
    return text, [f"{cited}. {work}" for cited, work in _WORKS.items() if cited in text]


def _growth(found: Assessment) -> list[str]:
    if (growth := found.growth) is None:
        return ["No growth curve was estimated."]
    choices, curve = found.project.growth, "The growth curve of von Bertalanffy (1938)"
    if growth.fit is None:
        errors = f"{choices.linf_error:g} in L∞ and {choices.k_error:g} in K"
        return [f"{curve} was assumed, with correlated lognormal errors of {errors}."]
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
    given = found.project.mortality.m_error
    error = (
        f"{ERROR} ({ERROR_FROM_GROWTH} for an estimator from growth)" if given is None else given
    )
    if (estimates := mortality.estimates) is None:
        sentences = [f"Natural mortality was assumed, with a lognormal error of {given or ERROR}."]
    else:
        each = "; ".join(f"{row.formula}, of {row.source}" for row in estimates.table.itertuples())
        oldest = estimates.inputs["max_age"]
        age = f", with a maximum age (tmax) of {oldest:.3g} years" if oldest else ""
        mean = "the geometric mean of " if len(estimates.params) > 1 else ""
        sentences = [f"Natural mortality was {mean}{each}{age}, and a lognormal error of {error}."]
    if mortality.catch_curves is not None:
        keyed = " from an age–length key" if found.data.measured() is not None else ""
        sentences.append(
            f"Total mortality was estimated from the catch at age{keyed} after Chapman and Robson "
            "(1960), with its error scaled to the scatter of the counts."
        )
    return sentences


def _status(found: Assessment) -> list[str]:
    choices, sentences = found.project.status, []
    if (maturity := found.maturity) is not None:
        sentences.append(
            f"Maturity was assumed, with a lognormal error of {choices.maturity_error:g}."
            if maturity.fit is None
            else "Maturity was a logistic ogive, fitted by maximum likelihood and bootstrapped."
        )
    if found.status is not None:
        sentences.append(
            "The spawning potential ratio (SPR) came from the growth-type-group model of Hordyk et "
            f"al. (2016), with a CV of L∞ of {choices.cv_linf:g} and eggs in proportion to length "
            "cubed. It was refitted to resampled lengths under each joint draw of growth, natural "
            "mortality and maturity. It assumes steady recruitment and fishing, and a gear that "
            "takes the largest fish as readily as any."
        )
    return sentences


def _twin(found: Assessment) -> list[str]:
    if found.trust is None:
        return []
    choices = found.project.twin
    return [
        f"Bias and sampling designs were judged on {choices.samples:,} samples of a twin, "
        "simulated fish by fish from these estimates after Schemmel et al. (2022), with an SD of "
        f"log recruitment of {choices.recruitment_sd:g}."
    ]
