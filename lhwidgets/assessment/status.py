"""Step 4: maturity, and SPR with the doubt of every earlier step carried into it."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import GrowthChoices, StatusChoices
from lhwidgets.assessment.controls import control, with_controls
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.draws import Drawing, with_intervals
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.mortality import Mortality
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.weight import CUBE
from lhwidgets.core.errors import InputError
from lhwidgets.data.text.columns import require_column
from lhwidgets.lbspr.estimation import Method
from lhwidgets.lbspr.fit import LbsprFit, fit_lbspr_stock
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.uncertainty import SprUncertainty, spr_uncertainty
from lhwidgets.maturity.fit import USUAL_L95, MaturityFit, fit_maturity
from lhwidgets.population.biology import ADULT
from lhwidgets.status import fit as joint_fit
from lhwidgets.status.objections import objections_to_lbspr
from lhwidgets.status.result import StockFit

_READER = re.compile(r"read(er|ing)|read\W?\d|lect(or|eur|ura)|ager\W?[a-z]?\d", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Maturity:
    """The lengths at maturity, `l50` and `l95`. `fit` is None if they were assumed."""

    params: pd.Series
    fit: MaturityFit | None
    warnings: list[str]
    draws: pd.DataFrame

    @property
    def resting(self) -> list[str]:
        """The warning that adults seem to have been staged as immature, if there is one."""
        return self.warnings[:1] if self.fit is not None and self.fit.resting else []

    def intervals(self) -> pd.DataFrame:
        """Each estimate, with its 95 % interval and its source."""
        source = "assumed" if self.fit is None else f"fit to {len(self.fit.fish):,} staged fish"
        return with_intervals(
            self.params if self.fit is None else self.fit.params, self.draws, source
        )


@dataclass(frozen=True, eq=False)
class Status:
    """A stock's SPR.

    Attributes
    ----------
    fit : LbsprFit
        LB-SPR on the fitted growth curve. It is None only where `joint` succeeds without it.
    risk : SprUncertainty
        The draws of whichever fit gives the `headline`.
    joint : StockFit or None
        The fit to ages and lengths together.
    notes : list of str
        Why there is no `joint`, though there are ages.
    """

    fit: LbsprFit | None
    risk: SprUncertainty
    joint: StockFit | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def headline(self) -> StockFit | LbsprFit:
        """The fit that the status comes from."""
        fit = self.joint or self.fit
        assert fit is not None
        return fit

    @property
    def objections(self) -> list[str]:
        """Why that fit is not to be believed, if it is not."""
        fit = self.headline
        found = fit.objections if isinstance(fit, StockFit) else objections_to_lbspr(fit)
        return list(map(with_controls, found))

    @property
    def warnings(self) -> list[str]:
        """Those of that fit and of the draws."""
        own = self.headline.warnings[len(self.objections) if self.joint else 0 :]
        return self.objections + self.notes + own + self.risk.warnings

    def intervals(self) -> pd.DataFrame:
        """What that fit estimates, each with its 95 % interval and its source."""
        fit = self.headline
        when = "" if fit.year == "all" else f" of {fit.year}"
        lengths = f"{fit.counts[fit.year].sum():,.0f} lengths{when}"
        if isinstance(fit, LbsprFit):
            return with_intervals(fit.params, self.risk.estimates, f"LB-SPR on {lengths}")
        if fit.counts.shape[1] > 1:
            lengths = f"{fit.counts.shape[1]} years of lengths; status{when}"
        whose = "" if fit.males is None else ", for females"
        return fit.intervals().assign(
            source=f"joint fit to {len(fit.fish):,} ages and {lengths}{whose}"
        )


def estimate_maturity(data: StockData, choices: StatusChoices, drawing: Drawing | None) -> Maturity:
    """The typed lengths if there are any, and else the ogive of the staged fish."""
    draws = pd.DataFrame()
    if choices.l50 is not None:
        params = pd.Series({"l50": choices.l50, "l95": choices.l95 or USUAL_L95 * choices.l50})
        if params["l95"] <= params["l50"]:
            raise InputError("The length 95 % mature must be above the length 50 % mature.")
        if drawing is not None:
            logs = drawing.random("maturity").normal(0, choices.maturity_error, drawing.replicates)
            draws = pd.DataFrame(np.outer(np.exp(logs), params), columns=params.index)
        unused = [f"The stages were not used, since {control('l50')} is set."]
        return Maturity(params.astype(float), None, unused if choices.mature else [], draws)
    if (fish := data.staged_fish) is None:
        raise InputError(
            f"Type the length at maturity in {control('l50')}, or add a column “maturity” to the "
            "ages, or add a file of staged fish."
        )
    mature, immature = choices.mature or None, choices.immature
    try:
        fit = fit_maturity(fish, mature=mature, immature=immature, asymptote=choices.asymptote)
    except InputError as error:
        typed = f"Or type the length at maturity in {control('l50')}."
        raise InputError(f"{with_controls(str(error))} {typed}") from error
    params, warnings = fit.params[["l50", "l95"]], list(map(with_controls, fit.warnings))
    if drawing is None:
        return Maturity(params, fit, warnings, draws)
    resamples = fit.bootstrap(*drawing)
    return Maturity(params, fit, warnings + resamples.warnings, resamples.estimates)


def fit_status(
    lengths: pd.DataFrame,
    growth: Growth,
    m: float,
    maturity: Maturity,
    choices: StatusChoices,
    mortality_exponent: float = 0.0,
) -> LbsprFit:
    """LB-SPR at the best estimate of each input."""
    linf, k = growth.params[["linf", "k"]]
    l50, l95 = maturity.params
    stock = LbsprStock(
        linf, m / k, l50, l95, choices.cv_linf, mortality_exponent=mortality_exponent
    )
    power = choices.weight_exponent or CUBE
    stock = replace(stock, fecundity_exponent=power, weight_exponent=power)
    stock = replace(stock, mk=stock.mk * ADULT**mortality_exponent)  # its M is that at L∞
    # Single fish are mostly rounded, so one on an edge is as likely from either side.
    fit = fit_lbspr_stock(lengths, stock, Method(), closed="split")
    return fit if choices.year is None else fit.in_year(choices.year)


def estimate_status(
    lengths: pd.DataFrame,
    growth: Growth,
    mortality: Mortality,
    maturity: Maturity,
    choices: StatusChoices,
    drawing: Drawing,
    mortality_exponent: float = 0.0,
) -> Status:
    """Fit LB-SPR, then refit it to resampled lengths under each joint draw of its inputs."""
    fit = fit_status(lengths, growth, mortality.m, maturity, choices, mortality_exponent)
    mk = mortality.draws["m"] / growth.draws["k"] * ADULT**mortality_exponent
    draws = maturity.draws.filter(["l50", "l95"]).assign(linf=growth.draws["linf"], mk=mk)
    risk = spr_uncertainty(fit, seed=drawing.seed, executor=drawing.executor, draws=draws)
    return Status(fit, risk)


def fit_joint(
    data: StockData,
    lengths: pd.DataFrame,
    mortality: Mortality,
    maturity: Maturity,
    project: Project,
) -> StockFit:
    """`fit_stock`, under a project's choices."""
    if data.ages is None:
        raise InputError(f"The joint fit needs ages. Add some, or change {control('method')}.")
    growth, whole = project.growth, not (data.ages["age"] % 1).any()
    fitted = maturity.fit is not None and len(maturity.draws) > 0
    same = ("linf", "k", "linf_error", "k_error", "plus_group", "ageing_cv", "survey", "by_sex")
    return joint_fit.fit_stock(
        data.ages,
        lengths,
        mortality.m,
        mortality.error,
        *maturity.params,
        maturity_error=project.status.maturity_error,
        maturity_draws=maturity.draws if fitted else None,
        tags=data.tags if growth.use_tags else None,
        t0=None if growth.t0 is None else growth.t0 + 0.5 * whole,
        readings=_readings(data.ages, growth),
        mortality_exponent=project.mortality.mortality_exponent,
        year=project.status.year,
        weight_exponent=project.status.weight_exponent or CUBE,
        **{name: getattr(growth, name) for name in same},
    )


def joint_status(joint: StockFit, fit: LbsprFit | None, drawing: Drawing) -> Status:
    """The status that follows from a `joint` fit."""
    draws = joint.draws(drawing.replicates, drawing.seed)
    return Status(fit, SprUncertainty(joint, draws, joint.swings()), joint)


def _readings(ages: pd.DataFrame, choices: GrowthChoices) -> pd.DataFrame | None:
    """The columns of readings. One alone is set against the age that was used."""
    for name in choices.readers:
        require_column(ages, name)
    names = list(choices.readers) or [
        name
        for name in ages.select_dtypes("number")
        # A reader's code or a score of confidence has such a heading too, but does not follow age.
        if _READER.search(str(name)) and _follows(ages[name], ages["age"])
    ]
    if len(names) == 1:
        return np.floor(ages[["age", *names]].apply(pd.to_numeric, errors="coerce"))
    return ages[names] if names else None


def _follows(reading: pd.Series, age: pd.Series) -> bool:
    return bool((reading - age).abs().mean() < 0.25 * age[reading.notna()].mean())
