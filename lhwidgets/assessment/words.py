"""The sentence that reads each step of an assessment."""

import pandas as pd

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.choices import AIMS, SAMPLING, SeasonChoices
from lhwidgets.assessment.season import Season
from lhwidgets.assessment.trust import Trust
from lhwidgets.charts.table import cell_text, percent
from lhwidgets.charts.theme import SYMBOLS, length_text
from lhwidgets.core.results import significant
from lhwidgets.lbspr.uncertainty import status_text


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
    sentence = f"Natural mortality M is {_ranged(table.loc['m'])} per year."
    if "z" in table.index:
        sentence += f" The catch curve puts all deaths, Z, at {_ranged(table.loc['z'])}."
    return sentence


def status(found: Assessment) -> str:
    """SPR, and the chance that it is below each reference point."""
    if (result := found.status) is None:
        return found.why_not("status")
    spr, choices = result.intervals().loc["spr"], found.project.status
    limit, target = (100 * result.risk.chance_below(at) for at in (choices.limit, choices.target))
    lead = "The"
    if _impossible(found):
        lead = "These data give no believable status. At face value, the"
    sentence = (
        f"{lead} stock keeps {100 * spr['estimate']:.0f} % of its unfished spawning (SPR), which "
        f"is {status_text(spr['estimate'], choices.limit, choices.target)}. It could be "
        f"{100 * spr['lower']:.0f} to {100 * spr['upper']:.0f} %. The chance that it is below the "
        f"limit of {100 * choices.limit:g} % is {limit:.0f} %, and below the target of "
        f"{100 * choices.target:g} % it is {target:.0f} %."
    )
    return sentence.replace(" %", "\u00a0%")


def _impossible(found: Assessment) -> bool:
    """Whether a stock that is fished comes out as unfished."""
    return bool(found.params["fm"] < 0.05)


def caveat(found: Assessment) -> str:
    """Why a status should not be acted on as it stands, or "" if nothing stands out."""
    if found.status is None or found.mortality is None or found.maturity is None:
        return ""
    params, reasons = found.params, []
    if _impossible(found):
        reasons.append(
            "the lengths show almost no fishing, which usually means that M is too high or L∞ too "
            "low"
        )
    if "z" in params and params["z"] < params["m"]:
        reasons.append("total mortality comes out below natural mortality")
    if found.mortality.from_oldest_fish:
        reasons.append("M comes from the oldest fish in a fished sample, which flatters SPR")
    if found.maturity.fit is None:
        reasons.append("the length at maturity is assumed")
    if found.status.risk.failed > found.project.draws / 10:
        reasons.append("over a tenth of the draws gave no fit")
    return f"Treat this status as provisional: {'; '.join(reasons)}." if reasons else ""


def trust(result: Trust) -> str:
    """The bias of each estimate on the twin."""
    biases = result.summary["bias"].dropna()
    each = ", ".join(f"{SYMBOLS[name]} by {percent(bias, 0)}" for name, bias in biases.items())
    survey = result.survey
    how = f", with {survey.aged:,} fish aged {_how(survey.strategy)}" if survey.aged else ""
    return f"On a simulated twin{how}, this analysis typically misses {each}."


def season(plan: Season) -> str:
    """The recommended design."""
    best, sheet = plan.best, plan.field_sheet
    small = f", {best['small']} of them too small for the fishery" if best["small"] else ""
    fit = " Reweight the fit." if best["correction"] else ""
    return (
        f"Measure {best['measured']:,} fish and age {best['aged']:,}{small}, "
        f"{_how(best['strategy'])}.{fit} The whole sample costs {best['cost']:,.0f}, and leaves a "
        f"typical error of {best[plan.aim]:.0f} % in {AIMS[plan.aim]}. "
        f"{sheet['to_collect'].sum():,} otoliths are still to collect."
    )


def costs(choices: SeasonChoices) -> str:
    """What the plan takes for granted."""
    return (
        f"This assumes that a fish costs {choices.measuring_cost:g} to measure and "
        f"{choices.ageing_cost:g} more to age. The error is the root mean square on the twin, with "
        "M and maturity known, since this sampling does little to improve them. Fixed sampling "
        "with no correction is shown but never advised: it wins only where two biases cancel."
    )


def _how(strategy: str) -> str:
    return ("taking " if strategy == "FOS" else "") + SAMPLING[strategy]


def _ranged(row: pd.Series) -> str:
    return f"{row['estimate']:.2f} ({row['lower']:.2f} to {row['upper']:.2f})"
