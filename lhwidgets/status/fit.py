"""Fit growth, selectivity and fishing to a stock's ages and lengths together."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from lhwidgets.ageing.error import ageing_cv_of, check_ageing_cv
from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.data.tables.checks import check_ages, check_lengths, check_tags
from lhwidgets.data.text.columns import usual_columns
from lhwidgets.data.units import shared_unit
from lhwidgets.maturity.fit import USUAL_L95, fit_maturity
from lhwidgets.status.likelihood import Model
from lhwidgets.status.parameters import Beliefs, parameters_of
from lhwidgets.status.result import StockFit
from lhwidgets.status.samples import count_fish
from lhwidgets.status.search import fit_model

_ANOTHER_UNIT = 6  # mm and cm differ by 10, and a catch of juveniles from the adults by less


def fit_stock(
    ages: pd.DataFrame,
    lengths: pd.DataFrame,
    m: float,
    m_error: float = 0.3,
    l50: float | None = None,
    l95: float | None = None,
    *,
    maturity_error: float = 0.0,
    maturity_draws: pd.DataFrame | None = None,
    tags: pd.DataFrame | None = None,
    linf: float | None = None,
    k: float | None = None,
    linf_error: float = 0.05,
    k_error: float = 0.15,
    t0: float | None = None,
    plus_group: float | None = None,
    ageing_cv: float | None = None,
    readings: pd.DataFrame | None = None,
    survey: bool = False,
    by_sex: bool = True,
    mortality_exponent: float = 0.0,
    year: Hashable | None = None,
    weight_exponent: float = 3.0,
) -> StockFit:
    """Estimate growth, selectivity, F and SPR from one model of the catch.

    A gear picks the fast growers among young fish, so a curve that is fitted to the ages alone
    makes a stock look healthier than it is. Here that selection is part of the model.

    Parameters
    ----------
    ages : DataFrame
        As from `read_ages`. The otoliths may have been chosen by length in any way. A whole age a
        means a to a + 1 years. Any `sex` and `year` are used.
    lengths : DataFrame
        A sample of the catch, as from `read_lengths`, for one year or several. All the tables and
        typed lengths must share one unit.
    m : float
        Natural mortality per year. The fish may lower M, but never raise it.
    m_error : float, default 0.3
        The SD of its logarithm. An error of 0 fixes it.
    l50, l95 : float, optional
        The lengths at which 50 % and 95 % of females are mature. By default `l95` is 1.15 × `l50`,
        and with no `l50` both are fitted to a column of maturity in `ages`.
    maturity_error : float, default 0
        The SD of the log of typed lengths at maturity. By default they are taken as exact.
    maturity_draws : DataFrame, optional
        Resamples of `l50` and `l95`, in place of that. Both apply only where `l50` is given.
    tags : DataFrame, optional
        Recaptures, as from `read_tags`, as further evidence on growth.
    linf, k : float, optional
        L∞ and K (per year) from elsewhere, as priors. By default the fish decide.
    linf_error, k_error : float, default 0.05 and 0.15
        The SDs of the logarithms of those. An error of 0 fixes the value.
    t0 : float, optional
        Fix the true age at zero length, in years. By default it is estimated.
    plus_group : float, optional
        The age, in years, that stands for itself and all older ones. By default the oldest age
        does, if its fish pile up.
    ageing_cv : float, optional
        The SD of a reading as a share of the age. By default it comes from `readings`, and without
        them the ages are taken as exact.
    readings : DataFrame, optional
        Two or more columns of readings of the same fish, from which to work out `ageing_cv`.
    survey : bool, default False
        Whether the otoliths came from a survey or another gear, whose selectivity at length may be
        anything.
    by_sex : bool, default True
        Give each sex a curve, if 20 of each were aged. `params` and SPR are then the females'.
    mortality_exponent : float, default 0
        c in M(L) = M (0.7 L∞ / L)^c. At 0, M is the same at every length. Lorenzen's form has 1.
    year : hashable, optional
        The year of `params`. By default, the latest.
    weight_exponent : float, default 3
        The power of length that eggs and yield follow, such as the `b` of `fit_weight`.

    Returns
    -------
    StockFit
        `params` has `spr`, the yearly rates `f`, `m` and `k`, and `linf`, `t0`, `cv_linf`, `sl50`,
        `sl95` and `fm` (F/M). It also has `intervals()`, `chance_below()`, `verdict()` and
        `by_year`. `objections` lists any reasons not to believe the SPR.

    See Also
    --------
    assess : The whole chain, from M to advice.
    fit_lbspr : SPR from lengths alone, with growth taken as known.
    estimate_m : A value for `m`.

    Notes
    -----
    With n_b fish measured in length bin b, x_ba of those aged at a, and log year classes r,

        −log L = −Σ n_b log p(b) / φ₁ − Σ x_ba log q(a | b) / φ₂ + Σ r² / (2 × 0.6²) + priors.

    p and q come from the growth-type groups of Hordyk et al. (2016), followed through age. Each φ
    is a dispersion, estimated from the residuals. See docs/methods/status.md.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> project = lh.example_project()  # simulated, with F = 0.2 and K = 0.2
    >>> fit = lh.fit_stock(project.ages, project.lengths, m=0.2, l50=38, l95=46)
    >>> fit.intervals().loc[["spr", "f", "k"]].round(2)
               estimate  lower  upper
    parameter
    spr            0.33   0.12   0.69
    f              0.18   0.08   0.31
    k              0.20   0.17   0.23
    """
    ages, lengths = check_ages(ages), check_lengths(lengths)
    tags = None if tags is None else check_tags(tags)
    tables = {"the ages": ages, "the lengths": lengths, "the tags": tags}
    attrs = {name: table.attrs for name, table in tables.items() if table is not None}
    unit = shared_unit({name: each.get("unit") for name, each in attrs.items()})
    _check_scales(ages, lengths, tags)
    beliefs = Beliefs(m, m_error, linf, k, linf_error, k_error, t0)
    check_number("The mortality exponent", mortality_exponent, at_least=0, at_most=2)
    power = check_number("The weight exponent", weight_exponent, at_least=1, at_most=6)
    check_type("Whether the otoliths came from a survey", survey, bool)
    check_type("Whether to fit each sex", by_sex, bool)
    if plus_group is not None:
        check_number("The plus group", plus_group, above=0)
    if ageing_cv is None:
        ageing_cv = 0.0 if readings is None else ageing_cv_of(readings)
    check_ageing_cv(ageing_cv)
    mature, doubt, notes = _maturity(ages, l50, l95, maturity_error, maturity_draws)

    samples = count_fish(ages, lengths, tags, plus_group, ageing_cv, by_sex)
    model = Model(samples, parameters_of(samples, beliefs), float(mortality_exponent), survey)
    simulated = any(each.get("simulated") for each in attrs.values())
    last = list(samples.measured)[-1]
    fit = StockFit(last, mature, unit, simulated, model, fit_model(model), doubt, notes, power)
    if mature["l50"] >= fit.params["linf"]:
        raise InputError(
            f"The length at 50 % maturity ({mature['l50']:.4g}) must be below L∞, which is fitted "
            f"as {fit.params['linf']:.4g}. Check that they are in the same unit."
        )
    return fit if year is None else fit.in_year(year)


def _check_scales(ages: pd.DataFrame, lengths: pd.DataFrame, tags: pd.DataFrame | None) -> None:
    others = {"measured": lengths["length"].to_numpy()[lengths["count"].to_numpy() > 0]}
    others |= {} if tags is None else {"recaptured": tags["recapture_length"].to_numpy()}
    aged = np.nanquantile(ages["length"].to_numpy(), 0.95)
    for name, sizes in others.items():
        if not 1 / _ANOTHER_UNIT < (long := np.quantile(sizes, 0.95)) / aged < _ANOTHER_UNIT:
            raise InputError(
                f"The long fish are near {significant(aged, 3)} among the aged, and "
                f"{significant(long, 3)} among the {name}. Give them in the same unit."
            )


def _maturity(
    ages: pd.DataFrame,
    l50: float | None,
    l95: float | None,
    error: float,
    draws: pd.DataFrame | None,
) -> tuple[pd.Series, Floats, list[str]]:
    """L50 and L95, the covariance of the logs of L50 and L95 − L50, and warnings."""
    check_number("The doubt in maturity, a share such as 0.1,", error, at_least=0, at_most=1)
    notes = []
    if l50 is None:
        if l95 is not None or not usual_columns(list(ages.columns), "maturity"):
            raise InputError(
                "SPR needs the length at 50 % maturity. Give it, or add a column “maturity” to the "
                "ages."
            )
        ogive = fit_maturity(ages)
        resamples = ogive.bootstrap(200)
        l50, l95 = ogive.params
        draws, notes = resamples.estimates, ogive.warnings + resamples.warnings
    l50 = check_number("The length at 50 % maturity", l50, above=0)
    l95 = check_number(
        "The length at 95 % maturity", USUAL_L95 * l50 if l95 is None else l95, above=l50
    )
    doubt = np.full((2, 2), error**2)
    if draws is not None:
        check_type("The draws of maturity", draws, pd.DataFrame)
        half, most = draws.reindex(columns=["l50", "l95"]).to_numpy(float).T
        if (usable := (half > 0) & (most > half)).sum() < 3:
            raise InputError("The draws of maturity need three rows or more, with l95 above l50.")
        doubt = np.cov(np.log([half[usable], (most - half)[usable]]))
    return pd.Series({"l50": l50, "l95": l95}), doubt, notes
