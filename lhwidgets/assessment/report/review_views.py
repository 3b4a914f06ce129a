"""What a reviewer expects to see of a status: its years, its residuals and its refits."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.assessment.chain import Assessment
from lhwidgets.charts import Table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.dynamics import (
    YEARLY,
    fleet_lengths_chart,
    kobe_chart,
    length_residuals_chart,
    profile_chart,
    projection_chart,
    refits_chart,
    retrospective_chart,
    series_charts,
    trajectory_chart,
)
from lhwidgets.charts.status import spr_by_m_chart
from lhwidgets.core.phrases import significant
from lhwidgets.status.reviews import Refits

_YEARS_AHEAD, _OUTLYING = 20, 2


def years_view(found: Assessment) -> View | None:
    """The stock through the years, and in the years ahead at the F of its last."""
    if found.status is None or not found.depletion_verdict.believable:
        return None
    fit, points, project = found.status.joint, found.project.status, found.project
    names = [name for name in YEARLY if name in fit.by_year and name not in ("spr", "depletion")]
    drawn = [trajectory_chart(fit, name) for name in names] if len(fit.by_year) > 1 else []
    ahead = fit.project(_YEARS_AHEAD, draws=project.draws, seed=project.seed)
    sizes = points.depletion_limit, points.depletion_target
    drawn += [
        kobe_chart(fit, points),
        projection_chart(ahead, "depletion", *sizes),
        projection_chart(ahead, "catch"),
    ]
    end = ahead.by_year.iloc[-1]
    reading = (
        f"After {_YEARS_AHEAD} more years at the F of the last, depletion would be "
        f"{end['depletion']:.2f} ({end['depletion_lower']:.2f} to {end['depletion_upper']:.2f})."
    )
    table = Table("Projection", ahead.by_year, simulated=fit.simulated)
    return View(drawn, reading, paper=" ".join(found.depletion_verdict.reasons), tables=[table])


def residuals_view(found: Assessment) -> View | None:
    """Each fleet's lengths and each series of the history, beside the fit."""
    if found.status is None:
        return None
    fit = found.status.joint
    lengths, history, drawn = fit.length_fits, fit.history_fits, []
    for fleet in sorted(lengths["fleet"].unique()):
        drawn += [fleet_lengths_chart(fit, fleet), length_residuals_chart(fit, fleet)]
    for series in history["series"].unique():
        drawn += series_charts(fit, series)
    judged = lengths.loc[lengths["expected"] >= 1, "residual"]
    share = (pd.concat([judged, history["residual"].astype(float)]).abs() > _OUTLYING).mean()
    reading = (
        f"{100 * share:.0f}\u00a0% of the residuals are beyond {_OUTLYING} SDs, where chance would "
        "put 5\u00a0% at most. Look for runs of one sign, which show something that the model "
        "lacks."
    )
    tables = [Table("Fits to lengths", lengths, simulated=fit.simulated)]
    tables += [Table("Fits to the history", history, simulated=fit.simulated)] * bool(len(history))
    return View(drawn, reading, tables=tables)


def by_m_view(found: Assessment) -> View:
    """SPR at other values of M."""
    if (by_m := found.by_m) is None:
        return View([], found.why_not("by_m"))
    points, simulated = found.project.status, found.data.simulated
    given = found.params["m"], found.m_estimates, points.limit, points.target, simulated
    table = Table("SPR by M", by_m.table, simulated=simulated)
    return View([spr_by_m_chart(by_m, *given)], by_m.sentence(points.target), tables=[table])


def review_view(found: Assessment) -> View:
    """The sensitivities, the retrospective, the profiles and the jittered starts."""
    if (review := found.review) is None:
        return View([], found.why_not("review"))
    points, changed = found.project.status, review.sensitivities
    drawn = [replace(refits_chart(changed, points.limit, points.target), wide=True)]
    drawn.append(profile_chart(review.m_profile))
    if np.ptp(review.steepness_profile.table["total"].fillna(0)) > 0.01:  # one year cannot show it
        drawn.append(profile_chart(review.steepness_profile))
    spr, starts = changed.table["spr"], review.jitter.table.iloc[1:]
    same = ((starts["spr"] - spr.iloc[0]).abs() < 0.02).sum()
    said = f"Of {len(starts)} scattered starts, {same} end at the same SPR."
    tables = [
        _table(changed, "Case"),
        _table(review.jitter),
        _table(review.m_profile),
        _table(review.steepness_profile),
    ]
    if found.status is not None and found.status.is_slow:  # so the status has not shown it
        by_m = by_m_view(found)
        drawn, tables, said = (
            [*drawn, *by_m.charts],
            [*tables, *by_m.tables],
            f"{by_m.reading} {said}",
        )
    if (peels := review.retrospective) is not None:
        drawn += [retrospective_chart(peels, name) for name in ("spr", "depletion")]
        rho = [significant(peels.table[f"{name}_error"].mean(), 2) for name in ("spr", "depletion")]
        said += f" Mohn's rho is {rho[0]} for SPR and {rho[1]} for depletion.".replace("-", "−")
        tables.append(_table(peels))
    reading = (
        f"With one assumption changed at a time, SPR runs from {spr.min():.2f} to {spr.max():.2f}."
    )
    return View(drawn, reading, paper=said, warnings=review.diagnostics, tables=tables)


def _table(refits: Refits, heading: str = "") -> Table:
    """Refits for download, and to read if their rows have a `heading`."""
    numbers = refits.table[["spr", "depletion"]].map("{:.2f}".format, "ignore")
    shown = numbers.reset_index().set_axis([heading, "SPR", "Depletion"], axis=1)
    return Table(refits.title, refits.table, shown if heading else None, simulated=refits.simulated)
