"""The sentence that reads each step of an assessment."""

import pandas as pd

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.choices import AIMS, SAMPLING, SeasonChoices
from lhwidgets.assessment.report.status_views import advice_words, dome_words, size_words
from lhwidgets.assessment.self_test.run import SelfTest
from lhwidgets.assessment.self_test.season import Season
from lhwidgets.charts.base.table import cell_text, percent
from lhwidgets.charts.base.theme import SYMBOLS, length_text
from lhwidgets.core.diagnostics import Diagnostic, codes, warning
from lhwidgets.core.phrases import significant
from lhwidgets.status.verdict import NO_LEVEL, UPPER_BOUND, reading
from lhwidgets.status.weight import CUBE


def interval(lower: float, upper: float) -> str:
    """Two limits, or a word if there is no room between them."""
    return "fixed" if lower == upper else f"{cell_text(lower)} to {cell_text(upper)}"


def data(found: Assessment) -> str:
    """How many fish of each kind there are."""
    have, parts = found.data, []
    if have.ages is not None:
        ages = have.ages["age"]
        unaged = f", and {ages.isna().sum():,} with no age" if ages.hasnans else ""
        parts.append(
            f"{ages.count():,} fish aged {ages.min():.3g} to {ages.max():.3g} years{unaged}"
        )
    if have.lengths is not None:
        parts.append(f"{have.lengths['count'].sum():,.0f} fish measured")
    if have.tags is not None:
        parts.append(f"{len(have.tags):,} recaptures")
    if have.fish is not None:
        parts.append(f"{len(have.fish):,} fish for maturity or weight")
    if not parts:
        return "There are no data yet. Upload a file, or type values from the literature below."
    unit = f"Lengths are in {have.unit}." if have.unit else "The unit of length is not stated."
    label = "Simulated data: " if have.simulated else ""
    return f"{label}{'; '.join(parts)}. {unit}"


def growth(found: Assessment) -> str:
    """L∞ and K, and where they came from."""
    if (curve := found.growth) is None:
        return found.why_not("growth")
    return (
        f"Fish grow toward {length_text(curve.params['linf'], found.data.unit)}, with a K of "
        f"{significant(curve.params['k'], 3)} per year ({curve.source})."
    )


def mortality(found: Assessment) -> str:
    """M and Z."""
    if found.mortality is None:
        return found.why_not("mortality")
    table = found.mortality.intervals()
    most = "probably at most " * found.mortality.from_oldest_fish
    sentence = f"Natural mortality M is {most}{_ranged(table.loc['m'])} per year."
    if "z" in table.index:
        sentence += f" The catch curve puts all deaths, Z, at {_ranged(table.loc['z'])}."
    return sentence


def status(found: Assessment) -> str:
    """The verdict, with SPR and the first reason."""
    if (result := found.status) is None:
        return found.why_not("status")
    return reading(found.verdict, result.intervals().loc["spr"], result.joint.year)


def caveat(found: Assessment) -> str:
    """The verdict's other reasons, the break-even M, and what makes a status provisional."""
    if found.status is None or found.maturity is None:
        return ""
    sentences, reasons, present = found.verdict.reasons[1:], [], codes(found.diagnostics)
    fit = found.status.joint
    if not found.verdict.believable:
        return " ".join(sentences)
    sentences = [size_words(fit, found.depletion_verdict), *sentences, dome_words(fit)]
    if not found.status.is_slow and found.by_m is not None:
        sentences.append(found.by_m.sentence(found.project.status.target))
    if found.maturity.fit is None:
        reasons.append("the length at maturity is assumed")
    if "resting_fish" in present:
        reasons.append(
            "adults seem to be staged as immature, which inflates the length at maturity"
        )
    if found.weight.exponent != CUBE:
        eggs = found.project.status.fecundity_exponent is None
        sentences.append(
            f"{'Eggs and yield go' if eggs else 'Yield goes'} as {found.weight.words}."
        )
    provisional = [f"Treat this status as provisional: {'; '.join(reasons)}."] if reasons else []
    return " ".join(sentences + provisional).strip()


def advice(found: Assessment) -> str:
    """What would help. A guess is never a ground for saying that nothing is needed."""
    if (result := found.advice) is None:
        return found.why_not("advice")
    limits = [each for each in found.diagnostics if each.code in UPPER_BOUND | NO_LEVEL]
    if limits and result.today["spr"] >= result.target:
        return f"These data cannot say what is needed. {limits[0]}"
    if found.verdict.level == "undetermined" and result.params["f_change"] > 0:
        return (
            "The best estimate meets the target, but too uncertainly to be a ground for fishing "
            "harder."
        )
    return advice_words(result)


def advice_diagnostics(found: Assessment) -> list[Diagnostic]:
    """Why the advice may be too generous, or too uncertain to loosen any rule on."""
    if codes(found.diagnostics) & UPPER_BOUND:
        text = (
            "SPR is only an upper bound, so this is the least that is needed. It is no ground for "
            "fishing harder."
        )
        remedy = [n for d in found.diagnostics if d.code in UPPER_BOUND for n in d.remedy]
        return [warning("advice_is_least", text, *remedy)]
    text = (
        "The status is undetermined, so read the intervals before the estimates, and do not loosen "
        "any rule on this."
    )
    return [warning("advice_uncertain", text)] if found.verdict.level == "undetermined" else []


def self_test(result: SelfTest) -> str:
    """The bias of each estimate in the self-test."""
    biases = result.summary["bias"].dropna()
    each = ", ".join(f"{SYMBOLS[name]} by {percent(bias, 0)}" for name, bias in biases.items())
    survey = result.survey
    how = f", with {survey.aged:,} fish aged ({SAMPLING[survey.strategy]})" if survey.aged else ""
    return f"On a simulated stock like this one{how}, this analysis typically misses {each}."


def season(plan: Season) -> str:
    """The recommended design, and how the otoliths in hand count toward it."""
    best, sheet = plan.best, plan.field_sheet
    small = f", {best['small']} of them too small for the fishery" if best["small"] else ""
    fit = " Reweight the fit." if best["correction"] == "reweighted" else ""
    held, new = sheet["in_hand"].sum(), sheet["to_collect"].sum()
    used, count = best["aged"] - new, ""
    if held:
        count = f" You have {held:,} otoliths"
        if used < held:
            count += f", of which {used:,} count, since the rest are in bins that are already full"
        count += f". That leaves {new:,} to collect."
    return (
        f"Measure {best['measured']:,} fish and age {best['aged']:,} in all{small}, "
        f"{_how(best['strategy'])}.{fit}{count} The whole sample costs {best['cost']:,.0f}, and "
        f"leaves a typical error of {best[plan.aim]:.0f}\u00a0% in {AIMS[plan.aim]}."
    )


def costs(choices: SeasonChoices, joint: bool = False) -> str:
    """What the plan assumes."""
    error = (
        "the joint fit's expected standard error"
        if joint
        else "the root mean square on a simulated stock"
    )
    return (
        f"This assumes that a fish costs {choices.measuring_cost:g} to measure and "
        f"{choices.ageing_cost:g} more to age. The error is {error}, with M and maturity known, "
        "since this sampling does little to improve them."
    )


def _how(strategy: str) -> str:
    return ("taking " if strategy == "FOS" else "") + SAMPLING[strategy]


def _ranged(row: pd.Series) -> str:
    return f"{row['estimate']:.2f} ({row['lower']:.2f} to {row['upper']:.2f})"
