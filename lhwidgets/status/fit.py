"""Fit growth, selectivity and fishing to a stock's ages and lengths together."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from lhwidgets.ageing.error import ageing_cv_of
from lhwidgets.core.bins import quantile
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages, check_lengths, check_tags, first_with
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.data.tables.review import data_diagnostics, of_table
from lhwidgets.data.units import shared_unit
from lhwidgets.status.adequacy import growth_diagnostics, headline_year, sex_diagnostics
from lhwidgets.status.choices import M_ERROR, AgedSample, KnownGrowth, KnownMortality, Spawning
from lhwidgets.status.draws import DRAWS, Drawing
from lhwidgets.status.joint.likelihood import Model
from lhwidgets.status.joint.parameters import StockPriors, parameters_of
from lhwidgets.status.joint.samples import Tables, count_fish
from lhwidgets.status.joint.search import fit_model
from lhwidgets.status.maturity import Maturity, estimate_maturity
from lhwidgets.status.result import StockFit
from lhwidgets.status.weight import Weight, estimate_weight

_LEAST_ERROR = 1e-12
_NO_UNIT = 30  # beyond what a slip between mm, cm and inches could give
_ANOTHER_UNIT = 6  # mm and cm differ by 10, and a catch of juveniles from the adults by less


def fit_stock(
    ages: pd.DataFrame,
    lengths: pd.DataFrame,
    m: float,
    m_error: float = M_ERROR,
    l50: float | None = None,
    l95: float | None = None,
    *,
    maturity_error: float = Spawning.maturity_error,
    maturity_draws: pd.DataFrame | None = None,
    tags: pd.DataFrame | None = None,
    linf: float | None = None,
    k: float | None = None,
    linf_error: float = KnownGrowth.linf_error,
    k_error: float = KnownGrowth.k_error,
    t0: float | None = None,
    plus_group: float | None = None,
    ageing_cv: float | None = None,
    readings: pd.DataFrame | None = None,
    survey: bool = AgedSample.survey,
    by_sex: bool = AgedSample.by_sex,
    sexes_alike: bool = AgedSample.sexes_alike,
    mortality_exponent: float = KnownMortality.mortality_exponent,
    year: Hashable | None = None,
    weight_exponent: float | None = None,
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
    maturity_error : float, default 0.1
        The SD of the logarithm of the given lengths at maturity. An error of 0 fixes them.
    maturity_draws : DataFrame, optional
        Resamples of `l50` and `l95`, in place of that. They need `l50` too.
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
        Two or more columns of readings of the same fish, from which to work out `ageing_cv`. By
        default, any columns of `ages` with a heading such as "reader 2".
    survey : bool, default False
        Whether the otoliths came from a survey or another gear, whose selectivity at length may be
        anything.
    by_sex : bool, default True
        Give each sex a curve, if 20 of each were aged. `params` and SPR are then the females'.
    sexes_alike : bool, default False
        State that the sexes grow and mature alike. Without this, samples of males give no verdict.
    mortality_exponent : float, default 0
        c in M(L) = M (0.7 L∞ / L)^c. At 0, M is the same at every length. Lorenzen's form has 1.
    year : hashable, optional
        The year of `params`. By default, the latest in which enough fish were measured.
    weight_exponent : float, optional
        The power of length that eggs and yield follow. By default it is the `b` of `fit_weight`,
        if `ages` has weights that fit well, and otherwise 3.

    Returns
    -------
    StockFit
        `params` has `spr`, the yearly rates `f`, `m` and `k`, and `linf`, `t0`, `cv_linf`, `sl50`,
        `sl95` and `fm` (F/M). It also has `intervals()`, `chance_below()`, `verdict()` and
        `by_year`. A serious finding among its `diagnostics` rules out a verdict.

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
    growth = KnownGrowth(linf=linf, k=k, linf_error=linf_error, k_error=k_error, t0=t0)
    mortality = KnownMortality(m=m, m_error=m_error, mortality_exponent=mortality_exponent)
    spawning = Spawning(
        l50=l50, l95=l95, maturity_error=maturity_error, weight_exponent=weight_exponent
    )
    for name, given, applies, when in (
        ("linf_error", linf_error != KnownGrowth.linf_error, linf, "with `linf`"),
        ("k_error", k_error != KnownGrowth.k_error, k, "with `k`"),
        ("l95", l95 is not None, l50, "with `l50`"),
        ("maturity_error", maturity_error != Spawning.maturity_error, l50, "with `l50`"),
        ("maturity_draws", maturity_draws is not None, l50, "with `l50`"),
        ("readings", readings is not None, ageing_cv is None, "without `ageing_cv`"),
    ):
        if given and not applies:
            raise InputError(f"`{name}` applies only {when}.")
    if readings is not None:
        ageing_cv = ageing_cv_of(readings)
    sample = AgedSample(
        plus_group=plus_group,
        ageing_cv=ageing_cv,
        survey=survey,
        by_sex=by_sex,
        sexes_alike=sexes_alike,
    )
    tables = Tables(
        check_ages(ages), check_lengths(lengths), None if tags is None else check_tags(tags)
    )
    staged = first_with(("maturity", "stage"), tables.ages)
    maturity = estimate_maturity(staged, spawning, None if l50 else Drawing(DRAWS, 1))
    if maturity_draws is not None:
        maturity = maturity.with_draws(maturity_draws)
    weight = estimate_weight(first_with(("weight",), tables.ages), spawning)
    fit = fit_tables(tables, growth, sample, mortality, maturity, weight)
    return fit if year is None else fit.in_year(year)


def fit_tables(
    tables: Tables,
    growth: KnownGrowth,
    sample: AgedSample,
    mortality: KnownMortality,
    maturity: Maturity,
    weight: Weight,
) -> StockFit:
    """`fit_stock`, for checked tables, and with maturity and weight already worked out."""
    named = {name: table for name, table in tables._asdict().items() if table is not None}
    unit = shared_unit({f"the {name}": about(table).unit for name, table in named.items()})
    _check_scales(tables, growth)
    m = check_number("M, per year,", mortality.m, at_least=0.001, at_most=30)
    priors = StockPriors(m, M_ERROR if mortality.m_error is None else mortality.m_error, growth)
    errors = {"m_error": priors.m_error, "linf_error": growth.linf_error, "k_error": growth.k_error}
    for name, error in errors.items():
        if 0 < error < _LEAST_ERROR:
            raise InputError(
                f"An uncertainty of {error:g} is too small. 0 fixes a value (`{name}`)."
            )
    samples = count_fish(tables, sample)
    exponent = float(mortality.mortality_exponent)
    model = Model(samples, parameters_of(samples, priors), exponent, sample.survey)
    found = [d for name, table in named.items() for d in of_table(name, data_diagnostics(table))]
    # Old fish may show no growth, which is sound if it is known otherwise. One length is never so.
    known = tables.tags is not None or (growth.linf and growth.k)
    if not known or samples.fish["length"].nunique() == 1:
        found += growth_diagnostics(samples.fish)
    if not sample.sexes_alike:
        fish = {
            "aged fish": None if samples.two_sexes else samples.fish,
            "measured fish": tables.lengths,
            "tagged fish": tables.tags,
        }
        found += sex_diagnostics(fish, maturity)
    fit = StockFit(
        year=headline_year({year: fish.sum() for year, fish in samples.measured.items()}),
        unit=unit,
        simulated=any(about(table).simulated for table in named.values()),
        weight_exponent=weight.exponent,
        _model=model,
        _optimum=fit_model(model),
        _maturity=maturity,
        _input_diagnostics=[*found, *maturity.diagnostics, *weight.diagnostics],
    )
    if (l50 := maturity.params["l50"]) >= fit.params["linf"]:
        raise InputError(
            f"The length at 50 % maturity ({l50:.4g}) must be below L∞, which is fitted as "
            f"{fit.params['linf']:.4g}. Check that they are in the same unit."
        )
    return fit


def _check_scales(tables: Tables, growth: KnownGrowth) -> None:
    ages, lengths, tags = tables
    aged = np.nanquantile(ages["length"].to_numpy(), 0.95)
    others = {"measured": quantile(lengths["length"].to_numpy(), counts_of(lengths), 0.95)}
    others |= {} if tags is None else {"recaptured": tags["recapture_length"].quantile(0.95)}
    for name, long in others.items():
        if not 1 / _ANOTHER_UNIT < long / aged < _ANOTHER_UNIT:
            raise InputError(
                f"The long fish are near {significant(aged, 3)} among the aged, and "
                f"{significant(long, 3)} among the {name}. Give them in the same unit."
            )
    if growth.linf is not None and not 1 / _NO_UNIT < growth.linf / aged < _NO_UNIT:
        raise InputError(
            f"The known L∞ (`linf`) is {growth.linf:g}, and the long fish are near "
            f"{significant(aged, 3)}. Give both in the same unit."
        )
    growth.check_plausible()
    if growth.t0 is not None:
        oldest = max(ages["age"].max(), 1)
        check_number("The fixed t0 (`t0`)", growth.t0, at_least=-10 * oldest, at_most=oldest)
