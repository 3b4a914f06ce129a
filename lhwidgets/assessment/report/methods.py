"""The methods paragraph of a report, with the works that it cites, and the methods' limits."""

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.choices import SAMPLING
from lhwidgets.assessment.mortality import Z_METHOD, errors_of, needs_of
from lhwidgets.core.phrases import joined
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.population.biology import Biology
from lhwidgets.status.result import StockFit

_WORKS = {
    "Beverton and Holt (1957)": (
        "On the Dynamics of Exploited Fish Populations. Fishery Investigations, series II, 19."
    ),
    "Chapman and Robson (1960)": "The analysis of a catch curve. Biometrics 16:354–368.",
    "Francis (2011)": (
        "Data weighting in statistical fisheries stock assessment models. Canadian Journal of "
        "Fisheries and Aquatic Sciences 68:1124–1138."
    ),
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
    if found.status is not None:
        sentences += _joint(found, found.status.joint)
    if found.cross_check is not None:
        sentences.append(
            "As a cross-check, SPR also came from LB-SPR on the first growth curve, with a CV of "
            f"L∞ of {choices.cv_linf:g}, refitted to resampled lengths under each joint draw of "
            "growth, natural mortality and maturity."
        )
    return sentences


def _joint(found: Assessment, fit: StockFit) -> list[str]:
    settings, (lengths, ages) = fit.settings, fit.sample_sizes["effective"].iloc[:2]
    known = found.project.growth.linf or found.project.growth.k or not ages
    exponent, fleets = settings["mortality_exponent"], fit.length_fits["fleet"].nunique()
    steepness = settings["steepness"] or f"{Biology.steepness:g}, with an uncertainty"
    allowed = {
        "year classes with an SD of log size of 0.6": True,
        f"a selectivity for each of {fleets} fleets": fleets > 1,
        f"a dome for {joined(settings['domed'])}": settings["domed"],
        f"the index of {joined(settings['indices'])}": settings["indices"],
        f"a creep in effort of {found.project.fleets.creep:g} a year": found.project.fleets.creep,
        "a curve for each sex, of which the females' gave SPR": fit.males is not None,
        f"a change of sex ({settings['sex_change']})": settings["sex_change"],
        f"a plus group from age {settings['plus_group'] or 0:g}": settings["plus_group"],
        f"ageing error with a CV of {settings['ageing_cv']:.2g}": settings["ageing_cv"],
        f"the growth of {settings['tags']:,} tagged fish": settings["tags"],
        "males standing for females, as the analyst stated": found.project.growth.sexes_alike,
        "the known growth as a prior": known,
        f"M falling as length to the power {exponent or 0:g}": exponent,
    }
    eggs = found.weight.words
    if found.project.status.fecundity_exponent is not None:
        eggs = f"length to the power {settings['fecundity_exponent']:g}"
    past = settings["past"]
    past = f"given by the {past}" if past.startswith(("catches", "effort")) else past
    others = "; ".join(label[0].lower() + label[1:] for label in fit.cases.index[1:]).replace(
        "m falls", "M falls"
    )
    return [
        "The spawning potential ratio (SPR), depletion, fishing, selectivity and the final growth "
        "curve came from one model of the stock through the years, on the growth-type groups of "
        f"Hordyk et al. (2016), with that M as a prior and eggs in proportion to {eggs}. "
        f"Recruitment followed Beverton and Holt (1957), with a steepness of {steepness}. The past "
        f"fishing was {past}. The likelihood included "
        f"{joined(words for words, used in allowed.items() if used)}.",
        f"The effective samples were {lengths:,.0f} lengths and {ages:,.0f} ages, by Pearson's "
        "statistic or that of Francis (2011). Intervals are by Laplace's approximation.",
        *[f"They span these further cases: {others}."] * bool(others),
        "The verdict is the first level that has a chance of 80 % in every case.",
    ]


def _advice(found: Assessment) -> list[str]:
    if (advice := found.advice) is None:
        return []
    return [
        "The advice solved the per-recruit model for the target under each draw, with a discard "
        f"mortality of {advice.discard_mortality:g}.",
        *["Projections drew new year classes for each draw."]
        * (advice.years_to_rebuild is not None),
    ]


def limits(found: Assessment) -> list[str]:
    """What the status assumes, and which way it errs if that is wrong."""
    if (status := found.status) is None:
        return ["There is no status, so nothing here says how the stock is doing."]
    settings = status.joint.settings
    said = {
        "SPR is only as good as M. The data hardly inform M, and too high an M makes the stock "
        "look healthy.": True,
        "The past is unknown. The interval allows for fishing that doubled or halved in the last "
        "few years, and for nothing greater.": settings["past"] == "unknown",
        "The past is taken as it was given. If fishing has risen more than that, the stock looks "
        "healthier than today's fishing will leave it.": settings["past"] != "unknown",
        "The gear with the longest fish is taken to catch the largest as readily as any. If they "
        "escape it, the stock looks worse than it is.": not settings["domed"],
        "A dome was stated. If the large fish are in truth gone, the stock looks healthier than it "
        "is.": settings["domed"],
        "Growth and M are taken not to have changed, nor any gear but in a year that was "
        "named.": True,
        "Lengths are taken to be measured well. Errors of a few per cent of L∞ make the stock look "
        "healthier.": True,
        "The measured fish must stand for their fleet's whole catch. The otoliths must be of the "
        "same stock and, unless both have years, of the same years.": True,
        "M was stated to be the same at every length. If it falls as fish grow, the stock looks "
        "healthier than it is.": settings["mortality_exponent"] == 0,
        "With no ages, the status rests on the growth curve that was given. Too low an L∞ makes "
        "the stock look healthy.": status.joint.fish.empty,
        "Ages are taken to be exact. Ageing error makes the stock look a little healthier.": not (
            status.joint.fish.empty or settings["ageing_cv"]
        ),
    }
    return [text for text, applies in said.items() if applies]


def _self_test(found: Assessment) -> list[str]:
    if found.trust is None:
        return []
    model = (
        "an operating model, simulated fish by fish from these estimates after Schemmel et al. "
        "(2022)"
        if "spr" not in found.trust.estimates
        else "the fitted model, with the years, fleets, sexes and ageing error of the real ones"
    )
    return [
        f"A self-test measured bias on {len(found.trust.estimates):,} samples of {model}, and an "
        f"SD of log recruitment of {found.project.twin.recruitment_sd:g}."
    ]
