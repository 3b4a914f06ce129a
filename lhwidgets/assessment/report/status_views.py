"""What a status and its advice look like, for an assessment and for a joint fit alone."""

import math
from dataclasses import replace

import pandas as pd

from lhwidgets.charts import Chart, Table
from lhwidgets.charts.base.table import percent
from lhwidgets.charts.base.theme import length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.dynamics import fleet_lengths_chart, trajectory_chart
from lhwidgets.charts.status import advice_charts, joint_growth_chart, plausible_cases_chart
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.phrases import joined, significant
from lhwidgets.status.advice import DECISION_YEARS, HORIZON, Advice
from lhwidgets.status.choices import ReferencePoints
from lhwidgets.status.result import StockFit
from lhwidgets.status.verdict import Verdict, chance_text

_YEARS_SHOWN = 8


def joint_charts(fit: StockFit, points: ReferencePoints) -> list[Chart]:
    """Any cases, any trend, and the fit to the main fleet's lengths and to the ages."""
    spr, drawn = (points.limit, points.target), []
    if len(fit.cases) > 1:
        drawn.append(replace(plausible_cases_chart(fit, *spr), wide=True))
    if len(fit.by_year) > 1:
        drawn.append(trajectory_chart(fit, "spr", *spr))
    if len(fit.by_year) > 1 and "depletion" in fit.params:
        drawn.append(
            trajectory_chart(fit, "depletion", points.depletion_limit, points.depletion_target)
        )
    return [*drawn, fleet_lengths_chart(fit), *([joint_growth_chart(fit)] if len(fit.fish) else [])]


def joint_tables(fit: StockFit) -> list[Table]:
    """The last years of any trend, the cases, and the effective sample sizes."""
    years, tables = fit.by_year, []
    if len(years) > 1:
        last, names = years.iloc[-_YEARS_SHOWN:], {"SPR": "spr", "F (per year)": "f"}
        names |= {"Depletion": "depletion"} if "depletion" in fit.params else {}
        shown = {"Year": last.index.astype(str), "Fish": last["n"].round()}
        for words, name in names.items():
            shown[words] = list(
                map(
                    "{:.2f} ({:.2f} to {:.2f})".format,
                    *last.filter(regex=f"^{name}(_|$)").T.to_numpy(),
                )
            )
        note = "Each has its 95 % interval. The download has every year, and recruitment."
        tables.append(
            Table("By year", years, pd.DataFrame(shown), note=note, simulated=fit.simulated)
        )
    tables += [Table("Plausible cases", fit.cases, simulated=fit.simulated)] * (len(fit.cases) > 1)
    sizes = fit.sample_sizes.rename_axis("sample")
    return [*tables, Table("Effective sample sizes", sizes, simulated=fit.simulated)]


def size_words(fit: StockFit, verdict: Verdict) -> str:
    """The verdict on depletion, where it is known."""
    if not verdict.believable:
        return ""
    best, lower, upper = fit.intervals().loc["depletion"]
    eggs = f"Its eggs are {best:.2f} of those of the unfished stock ({lower:.2f} to {upper:.2f})."
    return f"{verdict.headline} {eggs}"


def dome_words(fit: StockFit) -> str:
    """SPR under the other shape of selectivity."""
    other = fit.other_selectivity()
    gives = "the fit does not settle" if other.isna().any() else f"SPR is {other['spr']:.2f}"
    return f"If {str(other.name).lower()}, {gives}."


def advice_words(advice: Advice) -> str:
    """The two ways to the target, or the room that there is."""
    best, now, target = advice.params, significant(advice.today["f"], 2), f"{advice.target:g}"
    if advice.today["spr"] >= advice.target and best["f_change"] <= 0:
        return (
            f"The best estimate meets the target at today's F of {now} per year, but not in every "
            "plausible case. So there is no ground for fishing harder."
        )
    if advice.today["spr"] >= advice.target:
        room = "at any F" if best["f"] == math.inf else f"up to an F of {_ranged(advice, 'f')}"
        return (
            f"If M is right, the best estimate already meets the target. F is {now} per year, and "
            f"SPR would stay above {target} {room}."
        )
    easing = (
        f"To bring SPR to {target}, cut F from {now} to {_ranged(advice, 'f')} per year, which "
        f"changes the yield by {percent(best['f_yield'], 0)}."
    )
    if best["minimum_size"] == math.inf:
        return f"{easing} No minimum size is enough alone, since so many discards die."
    return (
        f"{easing} Or keep F, and set a minimum size of {_ranged(advice, 'minimum_size')}, which "
        f"changes it by {percent(best['minimum_size_yield'], 0)}."
    )


def outlook_words(advice: Advice) -> str:
    """Any limit on the catch, and how long the stock would take to rebuild."""
    said = []
    if advice.catch_limit is not None:
        catch = f"{significant(advice.catch_limit, 3)} {advice.catch_unit}".strip()
        risk = chance_text(advice.choices.risk)
        said.append(f"A catch of {catch} next year has a chance of {risk} of fishing too hard.")
    if (years := advice.years_to_rebuild) is not None and years["no fishing"] > 0:
        spans = {n: f"over {HORIZON}" if y == math.inf else f"{y:.0f}" for n, y in years.items()}
        each = joined(f"{span} with {name}" for name, span in spans.items())
        said.append(
            f"The years to rebuild to a depletion of {advice.points.depletion_target:g} are {each}."
        )
    return " ".join(said)


def advice_view_of(advice: Advice, limit: float, diagnostics: list[Diagnostic]) -> View:
    """The advice, its tables, and its two maps."""
    rows = {
        "f": "F for the target (per year)",
        "f_change": "Its change from today's F",
        "f_yield": "Its change in yield",
        "minimum_size": "Or a minimum size, at today's F",
        "minimum_size_yield": "Its change in yield",
        "f_msy": "F at MSY (per year)",
        "spr_msy": "SPR at MSY",
        "depletion_msy": "Depletion at MSY",
        **(
            {"msy": f"MSY ({advice.catch_unit or 'unit of the catch'})"}
            if "msy" in advice.params
            else {}
        ),
    }
    cells = [[_cell(advice, name, end) for end in advice.table] for name in rows]
    shown = pd.DataFrame(
        [
            (words, best, f"{low} to {high}")
            for words, (best, low, high) in zip(rows.values(), cells, strict=True)
        ],
        columns=["Quantity", "Estimate", "95 % interval"],
    )
    dying = f"{100 * advice.discard_mortality:.3g}\u00a0%" if advice.discard_mortality else "none"
    dying = "up to " * (advice.choices.discard_mortality is None) + dying
    assumed = (
        f"{outlook_words(advice)} The minimum size assumes that {dying} of the fish put back die. "
        "The changes in yield are per recruit and in the long run. Catches fall at first, and any "
        "gain in recruits comes on top."
    )
    tables = [
        Table("Advice", advice.table, shown, simulated=advice.simulated),
        *_outlook_tables(advice),
    ]
    return View(
        advice_charts(advice, limit),
        advice_words(advice),
        paper=assumed.strip(),
        warnings=[*diagnostics, *(d for d in advice.diagnostics if d.severity != "note")],
        tables=[*tables, Table("SPR and yield", advice.surface, simulated=advice.simulated)],
    )


def _outlook_tables(advice: Advice) -> list[Table]:
    if (years := advice.years_to_rebuild) is None:
        return []
    tables = [
        Table(
            "Years to rebuild", years.rename_axis("policy").to_frame(), simulated=advice.simulated
        )
    ]
    if (table := advice.decision_table) is None:
        return tables
    shown = pd.DataFrame(
        {"Yearly catch": table.index, "Amount": [significant(c, 3) for c in table["catch"]]}
    )
    for state in ("low", "middle", "high"):
        shown[f"If it is {state}"] = table[state].map("{:.2f}".format).to_numpy()
    shown["Chance below the limit"] = table["below_limit"].map(chance_text).to_numpy()
    note = (
        f"The median depletion after {DECISION_YEARS} years, if the stock is now in the lowest "
        "quarter, the middle half or the highest quarter of what the fit allows."
    )
    return [Table("Decision table", table, shown, note=note, simulated=advice.simulated), *tables]


def _cell(advice: Advice, name: str, end: str) -> str:
    value = advice.table.at[name, end]
    if value == math.inf:
        return "no size is enough" if name == "minimum_size" else "no limit"
    if name == "minimum_size":
        return length_text(value, advice.unit) if value else "none"
    if name.endswith(("_change", "_yield")):
        return percent(value, 0)
    return significant(value, 3 if name == "msy" else 2)


def _ranged(advice: Advice, name: str) -> str:
    best, low, high = (_cell(advice, name, end) for end in advice.table)
    return f"{best} ({low} to {high})"
