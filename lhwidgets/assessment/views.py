"""What each step of an assessment looks like, on the page and in the report alike."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets import charts
from lhwidgets.assessment import words
from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.flags import flags, gains
from lhwidgets.assessment.growth import proposed_correction
from lhwidgets.charts import Table, stock, theme
from lhwidgets.charts.growth import fish_dots, on_length_and_age
from lhwidgets.charts.table import percent
from lhwidgets.charts.view import View
from lhwidgets.core.bins import usual_bin_width
from lhwidgets.growth.corrections import ASSUMPTIONS
from lhwidgets.growth.fit import GrowthFit


def estimates_table(title: str, estimates: pd.DataFrame, found: Assessment) -> Table:
    """Estimates with their intervals and sources, to four significant figures."""
    shown = pd.DataFrame(
        {
            "Quantity": [theme.parameter_label(name, found.data.unit) for name in estimates.index],
            "Estimate": estimates["estimate"],
            "95 % interval": list(map(words.interval, estimates["lower"], estimates["upper"])),
            "From": estimates["source"],
        }
    )
    return Table(title, estimates.rename_axis("parameter"), shown, simulated=found.data.simulated)


def data_view(found: Assessment) -> View:
    """Pictures of the data, their flags, and what more data would add."""
    data, sampling, drawn = found.data, found.project.growth.sampling, []
    samples = {"Measured": data.measured(), "Aged": data.aged}
    if data.aged is not None:
        drawn.append(on_length_and_age("Aged fish", data.aged, [fish_dots(data.aged)], wide=False))
        samples["Aged"] = data.aged[["length"]]
    if present := {name: fish for name, fish in samples.items() if fish is not None}:
        drawn.append(stock.length_shares_chart(present, data.bin_width))
    if data.tags is not None:
        drawn.append(charts.growth_rates_chart(data.tags))
    more = pd.DataFrame({"It would help to have": gains(data, sampling)})
    tables = [Table("What more data would add", more, more)] if len(more) else []
    return View(drawn, words.data(found), warnings=flags(data, sampling), tables=tables)


def growth_view(found: Assessment) -> View:
    """The curve, its residuals, and the joint draws of L∞ and K."""
    if (growth := found.growth) is None:
        return View([], found.why_not("growth"))
    data, fit, advice = found.data, growth.fit, ""
    if isinstance(fit, GrowthFit):
        drawn = [charts.growth_chart(fit), charts.residuals_chart(fit)]
        proposed, reason = proposed_correction(data, found.project.growth.sampling)
        advice = reason if fit.correction == proposed else ""
        advice = f"{advice} {ASSUMPTIONS.get(fit.correction or '', '')}".strip()
    elif fit is None:
        drawn = [stock.assumed_curve_chart(growth.params, growth.draws, data.unit)]
    else:
        drawn = [replace(charts.tag_fit_chart(fit), wide=True), charts.predictions_chart(fit)]
    drawn.append(stock.growth_draws_chart(growth.params, growth.draws, data.unit, data.simulated))
    tables = [estimates_table("Growth", growth.intervals(), found)]
    return View(drawn, words.growth(found), paper=advice, warnings=growth.warnings, tables=tables)


def mortality_view(found: Assessment) -> View:
    """The draws of M, and the catch curve."""
    if (mortality := found.mortality) is None:
        return View([], found.why_not("mortality"))
    estimates, simulated = mortality.intervals(), found.data.simulated
    each = pd.Series([mortality.m]) if mortality.estimates is None else mortality.estimates.params
    z = estimates["estimate"].get("z", np.nan)
    drawn = [stock.m_draws_chart(mortality.draws["m"], each, z, simulated)]
    if mortality.catch_curves is not None:
        curve = charts.catch_curve_chart(mortality.catch_curves)
        drawn.append(replace(curve, wide=False, simulated=simulated))
    tables = [estimates_table("Mortality", estimates, found)]
    if mortality.estimates is not None and len(each) > 1:
        table = mortality.estimates.table
        shown = table[["words", "m", "source"]].set_axis(["Estimator", "M", "Source"], axis=1)
        tables.append(Table("Estimators of M", table, shown, simulated=simulated))
    return View(drawn, words.mortality(found), warnings=mortality.warnings, tables=tables)


def status_view(found: Assessment) -> View:
    """Maturity, the fit to the lengths, and the draws of SPR."""
    data, choices = found.data, found.project.status
    drawn, warnings, estimates = [], [], []
    if (maturity := found.maturity) is not None:
        ogive = maturity.params, maturity.draws, maturity.fit
        drawn.append(stock.maturity_chart(*ogive, data.unit, data.simulated))
        warnings = maturity.warnings
        estimates.append(maturity.intervals())
    elif choices.l50 is not None or data.staged:  # with neither, the reading says what is needed
        warnings = [found.why_not("maturity")]
    if (status := found.status) is not None:
        drawn += [
            charts.length_fit_chart(status.fit),
            charts.spr_draws_chart(status.risk, choices.limit, choices.target),
            charts.spr_swings_chart(status.risk),
        ]
        drawn = [replace(chart, simulated=data.simulated) for chart in drawn]
        warnings = warnings + status.warnings
        estimates.insert(0, status.intervals())
    title = "Maturity" if status is None else "Status"
    tables = [estimates_table(title, pd.concat(estimates), found)] if estimates else []
    if status is not None:
        tables.append(Table("Every draw", status.risk.estimates, simulated=data.simulated))
    caveat = words.caveat(found)
    return View(drawn, words.status(found), paper=caveat, warnings=warnings, tables=tables)


def twin_view(found: Assessment) -> View:
    """The lengths of the twin's catch, beside the real ones."""
    if (twin := found.twin) is None:
        return View([], found.why_not("twin"))
    caught = pd.DataFrame({"length": twin.length})
    caught.attrs = {"unit": found.data.unit, "simulated": True}
    real = found.data.measured(found.project.growth.sampling)
    samples = {"The twin's catch": caught, **({} if real is None else {"Your catch": real})}
    width = usual_bin_width(twin.life.linf) if real is None else found.data.bin_width
    chart = replace(stock.length_shares_chart(samples, width), wide=True, height=240)
    return View([chart], "The twin grows, dies and is fished as your estimates say.")


def in_hand_view(found: Assessment) -> View:
    """The lengths of the otoliths in hand."""
    if (aged := found.data.aged) is None:
        return View([], "There are no otoliths in hand.")
    chart = stock.length_shares_chart({"In hand": aged[["length"]]}, found.data.bin_width)
    return View([replace(chart, wide=True, height=240)], f"{len(aged):,} otoliths are in hand.")


def trust_view(found: Assessment) -> View:
    """The errors of the chain on the twin."""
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
    tables = [Table("Bias on the twin", table.rename_axis("parameter"), shown, simulated=True)]
    drawn = [stock.twin_errors_chart(trust.errors)]
    return View(drawn, words.trust(trust), warnings=trust.warnings, tables=tables)


def season_view(found: Assessment) -> View:
    """The designs that were tried, and the field sheet of the best."""
    if (season := found.season) is None:
        return View([], found.why_not("season"))
    sheet, unit, simulated = season.field_sheet, found.data.unit, found.data.simulated
    bins = [f"{row.length_from:g} to under {row.length_to:g}" for row in sheet.itertuples()]
    counts = {
        "Wanted": sheet["wanted"],
        "In hand": sheet["in_hand"],
        "To collect": sheet["to_collect"],
    }
    shown = pd.DataFrame({theme.with_unit("Length", unit): bins, **counts})
    return View(
        [
            stock.designs_chart(season.designs, season.best, season.aim),
            stock.field_sheet_chart(sheet, unit, simulated),
        ],
        words.season(season),
        paper=words.costs(found.project.season),
        warnings=season.warnings,
        tables=[
            Table("Field sheet", sheet, shown, simulated=simulated),
            Table("Designs", season.designs, simulated=True),
        ],
    )


#: Each step's heading in the report, and its view.
VIEWS = {
    "Data": data_view,
    "Growth": growth_view,
    "Mortality": mortality_view,
    "Status": status_view,
    "How far to trust it": trust_view,
    "Next season": season_view,
}
