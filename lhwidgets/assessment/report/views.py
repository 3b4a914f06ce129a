"""What each step of an assessment looks like, on the page and in the report alike."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.coverage import gains
from lhwidgets.assessment.growth import for_a_curve, proposed_correction
from lhwidgets.assessment.report import sentences
from lhwidgets.assessment.report.review_views import (
    by_m_view,
    residuals_view,
    review_view,
    years_view,
)
from lhwidgets.assessment.report.status_views import advice_view_of, joint_charts, joint_tables
from lhwidgets.charts import Table
from lhwidgets.charts.assessment import (
    assumed_curve_chart,
    designs_chart,
    field_sheet_chart,
    growth_draws_chart,
    length_shares_chart,
    m_draws_chart,
    self_test_chart,
)
from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import percent
from lhwidgets.charts.base.view import View
from lhwidgets.charts.growth.fits import fish_dots, growth_chart, on_length_and_age, residuals_chart
from lhwidgets.charts.growth.weight import weight_chart
from lhwidgets.charts.lbspr.dial import verdict_dial_chart
from lhwidgets.charts.lbspr.fit import spr_swings_chart
from lhwidgets.charts.lengths import elefan_chart, elefan_ridge_chart, length_catch_curve_chart
from lhwidgets.charts.maturity import maturity_chart
from lhwidgets.charts.mortality import catch_curve_chart
from lhwidgets.charts.tagging.fits import growth_rates_chart, predictions_chart, tag_fit_chart
from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.receipt import receipt
from lhwidgets.growth.corrections import ASSUMPTIONS
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.tagging.fit import TagFit


def estimates_table(title: str, estimates: pd.DataFrame, found: Assessment) -> Table:
    """`intervals_table`, for some of an assessment's estimates."""
    table = intervals_table(title, estimates, found.data.unit, found.data.simulated)
    if "spr" in estimates.index and not found.verdict.believable:
        return replace(table, note="SPR and F are given at face value, and should not be used.")
    return table


def intervals_table(title: str, estimates: pd.DataFrame, unit: str, simulated: bool) -> Table:
    """Estimates with their intervals and any sources, to four significant figures."""
    shown = pd.DataFrame(
        {
            "Quantity": [theme.parameter_label(name, unit) for name in estimates.index],
            "Estimate": estimates["estimate"],
            "95 % interval": list(map(sentences.interval, estimates["lower"], estimates["upper"])),
            **({"From": estimates["source"]} if "source" in estimates else {}),
        }
    )
    return Table(title, estimates.rename_axis("parameter"), shown, simulated=simulated)


def data_view(found: Assessment) -> View:
    """Pictures of the data, their diagnostics, and what more data would add."""
    data, sampling, drawn = found.data, found.project.growth.sampling, []
    samples = {"Measured": data.measured(), "Aged": data.aged}
    if data.aged is not None:
        drawn.append(on_length_and_age("Aged fish", data.aged, [fish_dots(data.aged)], wide=False))
        samples["Aged"] = data.aged[["length"]]
    if present := {name: fish for name, fish in samples.items() if fish is not None}:
        drawn.append(length_shares_chart(present, data.bin_width))
    elif data.fish is not None:
        sizes = {"Staged or weighed": data.fish[["length"]].dropna()}
        drawn.append(length_shares_chart(sizes, data.bin_width))
    if data.tags is not None:
        drawn.append(growth_rates_chart(data.tags))
    more = pd.DataFrame({"It would help to have": gains(data, sampling, found.project.history)})
    tables = [Table("What more data would add", more, more)] if len(more) else []
    for name, table in found.project.tables.items():
        if about(table).fates:
            told = receipt(table)
            shown = told.set_axis(["Part of the file", "What became of it"], axis=1)
            tables.append(Table(f"How the {name} were read", told, shown, simulated=data.simulated))
    return View(drawn, sentences.data(found), warnings=found.input_diagnostics, tables=tables)


def growth_view(found: Assessment) -> View:
    """The curve, its residuals, and the joint draws of L∞ and K."""
    modes = found.modes
    drawn = [] if modes is None else [elefan_chart(modes), elefan_ridge_chart(modes)]
    if (growth := found.growth) is None:
        lesser = [d for d in modes.diagnostics if d.severity != "serious"] if modes else []
        return View(drawn, found.why_not("growth"), warnings=lesser)
    data, fit, advice, choices = found.data, growth.fit, "", found.project.growth
    if isinstance(fit, GrowthFit):
        drawn = [growth_chart(fit), residuals_chart(fit)]
        proposed, reason = proposed_correction(for_a_curve(data, choices), choices.sampling)
        advice = reason if fit.correction == proposed else ""
        advice = f"{advice} {ASSUMPTIONS.get(fit.correction or '', '')}".strip()
    elif fit is None:
        drawn = [assumed_curve_chart(growth.params, growth.draws, data.unit)]
    elif isinstance(fit, TagFit):
        drawn = [replace(tag_fit_chart(fit), wide=True), predictions_chart(fit)]
    drawn.append(growth_draws_chart(growth.params, growth.draws, data.unit, data.simulated))
    if data.ages is not None:
        advice += " This is a first look. The status refits growth, allowing for the gear."
    tables = [estimates_table("Growth", growth.intervals(), found)]
    reading = sentences.growth(found)
    return View(drawn, reading, paper=advice.strip(), warnings=growth.diagnostics, tables=tables)


def mortality_view(found: Assessment) -> View:
    """The draws of M, and the catch curve."""
    if (mortality := found.mortality) is None:
        return View([], found.why_not("mortality"))
    estimates, simulated = mortality.intervals(), found.data.simulated
    each = pd.Series([mortality.m]) if mortality.estimates is None else mortality.estimates.params
    z = estimates["estimate"].get("z", np.nan)
    drawn = [m_draws_chart(mortality.draws["m"], each, z, simulated)]
    if mortality.catch_curves is not None:
        curve = catch_curve_chart(mortality.catch_curves)
        drawn.append(replace(curve, wide=False, simulated=simulated))
    if mortality.length_curve is not None:
        drawn.append(replace(length_catch_curve_chart(mortality.length_curve), wide=False))
    tables = [estimates_table("Mortality", estimates, found)]
    if mortality.estimates is not None and len(each) > 1:
        table = mortality.estimates.table
        headings = ["Estimator", "M", "Published error", "Source"]
        shown = table[["words", "m", "error", "source"]].set_axis(headings, axis=1)
        tables.append(Table("Estimators of M", table, shown, simulated=simulated))
    return View(drawn, sentences.mortality(found), warnings=mortality.diagnostics, tables=tables)


def status_view(found: Assessment) -> View:
    """The verdict, how it depends on M, the fit, maturity and weight."""
    data, choices = found.data, found.project.status
    points, drawn, warnings, tables = (choices.limit, choices.target), [], [], []
    if (maturity := found.maturity) is not None:
        ogive = maturity.params, maturity.draws, maturity.fit
        drawn = [maturity_chart(*ogive, data.unit, data.simulated)]
        warnings = maturity.diagnostics
        tables = [estimates_table("Maturity", maturity.intervals(), found)]
    if found.weight.fit is not None:
        drawn.append(replace(weight_chart(found.weight.fit), height=220))
    if (exponent := found.weight.intervals()) is not None:
        tables.append(estimates_table("Weight", exponent, found))
    warnings = warnings + found.weight.diagnostics
    if (status := found.status) is None:
        return View(drawn, sentences.status(found), warnings=warnings, tables=tables)

    verdict, estimates, joint = found.verdict, found.estimates, status.joint
    by_m = View([], "") if status.is_slow else by_m_view(found)
    drawn = [
        verdict_dial_chart(verdict, estimates.loc["spr"], *points),
        *by_m.charts,
        *joint_charts(joint, choices),
        *drawn,
    ]
    if verdict.believable:
        drawn.insert(len(drawn) if by_m.charts else 1, spr_swings_chart(status.risk))
    inputs = "l50", "l95", "asymptote", "weight_exponent"
    warnings = [*found.project.diagnostics, *warnings, *status.diagnostics]
    own = estimates[estimates.index.isin([*status.intervals().index, *inputs])]
    tables = [
        estimates_table("Status", own, found),
        *joint_tables(joint),
        *by_m.tables,
        Table("Every draw", status.risk.estimates, simulated=data.simulated),
    ]
    return View(
        [replace(chart, simulated=data.simulated) for chart in drawn],
        sentences.status(found),
        paper=sentences.caveat(found),
        warnings=[each for each in warnings if each not in verdict.diagnostics],
        tables=tables,
        tone=verdict.level,
    )


def advice_view(found: Assessment) -> View:
    """The F and the minimum size that would meet the target, and what they do to the yield."""
    if (advice := found.advice) is None:
        return View([], found.why_not("advice"))
    view = advice_view_of(advice, found.project.status.limit, sentences.advice_diagnostics(found))
    return replace(view, reading=sentences.advice(found))


def cross_check_view(found: Assessment) -> View | None:
    """SPR by LB-SPR, beside the status."""
    if found.status is None:
        return None
    if (other := found.cross_check) is None:
        return View([], f"LB-SPR gives no cross-check. {found.why_not('cross_check')}")
    spr = other.intervals().loc["spr"]
    reading = (
        f"Fitting growth first and LB-SPR second gives an SPR of {spr['estimate']:.2f} "
        f"({spr['lower']:.2f} to {spr['upper']:.2f}), against {found.params['spr']:.2f} from the "
        "joint fit."
    )
    why = (
        "LB-SPR takes the stock to be steady. On a curve that was fitted to ages it usually reads "
        "higher, since the gear picks the fast growers among young fish."
    )
    table = intervals_table("Cross-check", other.intervals(), found.data.unit, found.data.simulated)
    return View([], reading, paper=why, warnings=other.diagnostics, tables=[table])


def operating_model_view(found: Assessment) -> View:
    """The lengths of the operating model's catch, beside the real ones."""
    if (twin := found.twin) is None:
        return View([], found.why_not("twin"))
    caught = pd.DataFrame({"length": twin.length})
    mark(caught, unit=found.data.unit, simulated=True)
    real = found.data.measured(found.project.growth.sampling)
    samples = {"Simulated catch": caught, **({} if real is None else {"Your catch": real})}
    width = usual_bin_width(twin.biology.linf) if real is None else found.data.bin_width
    chart = replace(length_shares_chart(samples, width), wide=True, height=240)
    return View([chart], "The simulated stock grows, dies and is fished as your estimates say.")


def in_hand_view(found: Assessment) -> View:
    """The lengths of the otoliths in hand."""
    if (aged := found.data.aged) is None:
        return View([], "There are no otoliths in hand.")
    chart = length_shares_chart({"In hand": aged[["length"]]}, found.data.bin_width)
    return View([replace(chart, wide=True, height=240)], f"{len(aged):,} otoliths are in hand.")


def self_test_view(found: Assessment) -> View:
    """The errors of the analysis in its self-test."""
    if (trust := found.trust) is None:
        return View([], found.why_not("trust"))
    table = trust.summary
    shown = pd.DataFrame(
        {
            "Quantity": [theme.SYMBOLS[name] for name in table.index],
            "True": table["true"],
            "Median": table["median"],
            "Bias": [percent(bias, 0) for bias in table["bias"]],
            "95 % of samples": [
                f"{percent(row.lower, 0)} to {percent(row.upper, 0)}" for row in table.itertuples()
            ],
        }
    )
    tables = [Table("Self-test", table.rename_axis("parameter"), shown, simulated=True)]
    drawn = [self_test_chart(trust.errors)]
    return View(drawn, sentences.self_test(trust), warnings=trust.diagnostics, tables=tables)


def season_view(found: Assessment) -> View:
    """The designs that were tried, and the field sheet of the best."""
    if (season := found.season) is None:
        return View([], found.why_not("season"))
    sheet, unit, simulated = season.field_sheet, found.data.unit, found.data.simulated
    choices = found.project.season
    bins = [f"{row.length_from:g} to under {row.length_to:g}" for row in sheet.itertuples()]
    counts = {
        "Wanted": sheet["wanted"],
        "In hand": sheet["in_hand"],
        "To collect": sheet["to_collect"],
    }
    shown = pd.DataFrame({theme.with_unit("Length", unit): bins, **counts})
    return View(
        [
            designs_chart(season.candidates, season.best, season.aim, choices.precision),
            field_sheet_chart(sheet, unit, simulated),
        ],
        sentences.season(season),
        paper=sentences.costs(choices, season.best["correction"] == "joint"),
        warnings=season.diagnostics,
        tables=[
            Table("Field sheet", sheet, shown, simulated=simulated),
            Table("Designs", season.designs, simulated=True),
        ],
    )


#: Each step's heading in the report, and its view, unless it has none.
VIEWS: dict[str, Callable[[Assessment], View | None]] = {
    "Data": data_view,
    "Growth": growth_view,
    "Mortality": mortality_view,
    "Status": status_view,
    "Through the years": years_view,
    "What would help?": advice_view,
    "Fits and residuals": residuals_view,
    "Refits": lambda found: None if found.status is None else review_view(found),
    "Cross-check": cross_check_view,
    "Self-test": self_test_view,
    "Next season": season_view,
}
