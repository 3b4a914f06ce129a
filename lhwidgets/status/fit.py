"""Fit one model of a stock to its ages, its lengths and its history together."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from lhwidgets.ageing.error import ageing_cv_of
from lhwidgets.core.bins import quantile
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.options import Choices, options_of
from lhwidgets.core.phrases import significant
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages, check_lengths, check_tags, first_with
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.data.tables.review import data_diagnostics, of_table
from lhwidgets.data.units import shared_unit
from lhwidgets.status.adequacy import growth_diagnostics, headline_year, sex_diagnostics
from lhwidgets.status.cases import Cases, fitted
from lhwidgets.status.choices import (
    M_ERROR,
    AgedSample,
    FleetChoices,
    KnownGrowth,
    KnownMortality,
    Spawning,
)
from lhwidgets.status.draws import DRAWS, Drawing
from lhwidgets.status.joint.fleets import NONE
from lhwidgets.status.joint.inputs import Inputs
from lhwidgets.status.joint.samples import FEWEST_FISH, Tables, can_be_fitted, count_fish
from lhwidgets.status.maturity import Maturity, estimate_maturity
from lhwidgets.status.past import History, Past, past_of
from lhwidgets.status.result import StockFit
from lhwidgets.status.sex_change import sex_change_of
from lhwidgets.status.weight import Weight, estimate_weight

Chosen = TypeVar("Chosen", bound=Choices)
_LEAST_ERROR = 1e-6
_NO_UNIT = 30  # beyond what a slip between mm, cm and inches could give
_ANOTHER_UNIT = 6  # mm and cm differ by 10, and a catch of juveniles from the adults by less


def fit_stock(
    ages: pd.DataFrame | None,
    lengths: pd.DataFrame,
    m: float,
    m_error: float = M_ERROR,
    l50: float | None = None,
    l95: float | None = None,
    *,
    history: History = None,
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
    males: Mapping[str, float] | None = None,
    cv_linf: float = Spawning.cv_linf,
    mortality_exponent: float | None = None,
    year: Hashable | None = None,
    weight_exponent: float | None = None,
    fecundity_exponent: float | None = None,
    steepness: float | None = None,
    sex_change: str | None = None,
    change_l50: float | None = None,
    change_l95: float | None = None,
    domed: Sequence[str] | None = None,
    selectivity_changes: Mapping[str, int | Sequence[int]] | None = None,
    borrows: Mapping[str, str] | None = None,
    measures: Mapping[str, str] | None = None,
    catch_error: float = FleetChoices.catch_error,
    start: str | None = None,
    creep: float = FleetChoices.creep,
) -> StockFit:
    """Estimate a stock's growth, fishing, SPR and depletion through the years, from one model.

    What is not stated is unknown. With no `history` the stock is fitted under a steady, a rising
    and a falling past, and with no `mortality_exponent` under a constant and a falling M. The
    intervals span those cases, and a verdict is given only where they agree.

    Parameters
    ----------
    ages : DataFrame or None
        As from `read_ages`. The otoliths may have been chosen by length in any way, by any gear and
        in any years. A whole age a means a to a + 1 years. Any `sex` and `year` are used. With
        None, give `linf` and `k`.
    lengths : DataFrame
        Samples of the catch, as from `read_lengths`. Any `year`, `fleet` and `effective_n` are
        used. All the tables and typed lengths must share one unit.
    m : float
        Natural mortality per year. The fish may lower M, but never raise it.
    m_error : float, default 0.3
        The SD of its logarithm. An error of 0 fixes it.
    l50, l95 : float, optional
        The lengths at which 50 % and 95 % of females are mature. By default `l95` is 1.15 × `l50`,
        and with no `l50` both are fitted to a column of maturity in `ages`.
    history : DataFrame, mapping or {"steady", "rising", "falling"}, optional
        Catches, effort or indices by year, as from `read_history`. Or a sketch of relative effort,
        such as ``{1990: 0.2, 2010: 1}``, in which a year of 0 or less counts back from the last
        sample. "rising" has doubled in five years, and "falling" halved eight to three years ago.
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
        Whether the otoliths came from a survey, whose season may differ from that of the lengths.
    by_sex : bool, default True
        Give each sex a curve, if 20 of each were aged. `params` and SPR are then the females'.
    sexes_alike : bool, default False
        State that the sexes grow and mature alike. Without this, samples of males give no verdict.
    males : mapping, optional
        Any of the males' `linf`, `k`, `t0` and `m`, where they differ from the females'.
    cv_linf : float, default 0.1
        The centre of the prior on the CV of L∞ among fish.
    mortality_exponent : float, optional
        c in M(L) = M (0.7 L∞ / L)^c. At 0, M is the same at every length. Lorenzen's form has 1.
    year : hashable, optional
        The year of `params`. By default, the latest in which the main fleet was well sampled.
    weight_exponent : float, optional
        The power of length that weight follows. By default it is the `b` of `fit_weight`, if
        `ages` has weights that fit well, and otherwise 3.
    fecundity_exponent : float, optional
        The power of length that a female's eggs follow. By default, that of weight.
    steepness : float, optional
        Beverton and Holt's steepness. By default it is 0.7, with an uncertainty.
    sex_change : {"none", "protandry", "protogyny"}, optional
        Whether males become females, or females males. By default the sexed fish decide.
    change_l50, change_l95 : float, optional
        The lengths at which 50 % and 95 % have changed sex. By default they are fitted.
    domed : sequence of str, optional
        The fleets that miss the largest fish, or ["all"], or [] for none. By default the cases
        allow for domes in all but the fleet with the longest fish.
    selectivity_changes : mapping, optional
        By fleet, the first year of a new selectivity, or several.
    borrows : mapping, optional
        By fleet, the one whose selectivity it has. By default a fleet with no lengths has the main
        fleet's.
    measures : mapping, optional
        By fleet, what its index measures: the "biomass" (the default) or the "numbers" that its
        gear selects, the "spawners" or the "recruits".
    catch_error : float, default 0.1
        The SD of the log of a year's catch, where the history has no `catch_cv`.
    start : {"unfished", "fished"}, optional
        The stock before its history. By default catches allow for either, and effort starts fished.
    creep : float, default 0
        The yearly rise in what a unit of effort catches, as a share.

    Returns
    -------
    StockFit
        `params` has `spr`, the yearly rates `f`, `m` and `k`, and `linf`, `t0`, `cv_linf`, `sl50`,
        `sl95` and `fm` (F/M). It also has `by_year`, `intervals()`, `verdict()`,
        `depletion_verdict()`, `advice()` and `project()`. A serious finding among its
        `diagnostics` rules out a verdict.

    See Also
    --------
    assess : The whole chain, from M to advice.
    fit_lbspr : SPR from lengths alone, with growth taken as known.
    estimate_m : A value for `m`.

    Notes
    -----
    The numbers of age a and growth-type group g in year y follow

        N[y + 1, a + 1, g] = N[y, a, g] exp(−M[a, g] − Σ_f F[y, f] S[f, a, g]),

    with Beverton–Holt recruits and lognormal year classes, as Hordyk et al. (2016) propose in their
    Discussion. Each source of data adds a term to the likelihood. See docs/methods/status.md.

    References
    ----------
    Hordyk et al. (2016), Can. J. Fish. Aquat. Sci. 73: 1787–1799.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> project = lh.example_project()  # simulated, with F = 0.2 and K = 0.2
    >>> known = dict(m=0.2, l50=38, l95=46, mortality_exponent=0)
    >>> fit = lh.fit_stock(project.ages, project.lengths, history="steady", **known)
    >>> fit.intervals().loc[["spr", "f", "k"]].round(2)
               estimate  lower  upper
    parameter
    spr            0.33   0.12   0.68
    f              0.18   0.09   0.31
    k              0.20   0.17   0.23
    >>> lh.fit_stock(project.ages, project.lengths, **known).cases["spr"].round(2)
    case
    The headline           0.33
    Fishing has doubled    0.18
    Fishing has halved     0.49
    Name: spr, dtype: float64
    """
    given = dict(locals(), domed=[NONE] if domed is not None and not len(domed) else domed)
    check_type("The males' life history", {} if males is None else males, Mapping)
    male: dict[str, Any] = {f"male_{name}": value for name, value in (males or {}).items()}
    for name in males or {}:
        check_choice("Each name in `males`", name, ("linf", "k", "t0", "m"))
    mortality = KnownMortality(
        m=m, m_error=m_error, mortality_exponent=mortality_exponent, male_m=male.pop("male_m", None)
    )
    growth = KnownGrowth(linf=linf, k=k, linf_error=linf_error, k_error=k_error, t0=t0, **male)
    spawning, fleets = _chosen(Spawning, given), _chosen(FleetChoices, given)
    for name, stated, applies, when in (
        ("linf_error", linf_error != KnownGrowth.linf_error, linf, "with `linf`"),
        ("k_error", k_error != KnownGrowth.k_error, k, "with `k`"),
        ("l95", l95 is not None, l50, "with `l50`"),
        ("maturity_error", maturity_error != Spawning.maturity_error, l50, "with `l50`"),
        ("maturity_draws", maturity_draws is not None, l50, "with `l50`"),
        ("readings", readings is not None, ageing_cv is None, "without `ageing_cv`"),
    ):
        if stated and not applies:
            raise InputError(f"`{name}` applies only {when}.")
    if readings is not None:
        ageing_cv = ageing_cv_of(readings)
    tables = Tables(
        None if ages is None else check_ages(ages),
        check_lengths(lengths),
        None if tags is None else check_tags(tags),
    )
    staged = first_with(("maturity", "stage"), tables.ages)
    maturity = estimate_maturity(staged, spawning, None if l50 else Drawing(DRAWS, 1))
    if maturity_draws is not None:
        maturity = maturity.with_draws(maturity_draws)
    weight = estimate_weight(first_with(("weight",), tables.ages), spawning)
    sample = _chosen(AgedSample, given | {"ageing_cv": ageing_cv})
    choices = FitChoices(growth, sample, mortality, spawning, fleets)
    fit = fit_tables(tables, past_of(history), choices, maturity, weight)
    return fit if year is None else fit.in_year(year)


class FitChoices(NamedTuple):
    """The groups of choices that bear on a fit."""

    growth: KnownGrowth
    sample: AgedSample
    mortality: KnownMortality
    spawning: Spawning
    fleets: FleetChoices


def fit_tables(
    tables: Tables,
    past: Past,
    choices: FitChoices,
    maturity: Maturity,
    weight: Weight,
    sexed: pd.DataFrame | None = None,
) -> StockFit:
    """`fit_stock`, for checked tables, and with maturity and weight already worked out.

    Any `sexed` fish are further evidence of a change of sex.
    """
    growth, sample, mortality, spawning, fleets = choices
    named = {name: table for name, table in tables._asdict().items() if table is not None}
    unit = shared_unit({f"the {name}": about(table).unit for name, table in named.items()})
    found = [d for name, table in named.items() for d in of_table(name, data_diagnostics(table))]
    found += of_table("history", [d for d in about(past.table).diagnostics if d.severity != "note"])
    if not can_be_fitted(tables.ages):
        found += _without_ages(tables.ages, growth)
        tables = tables._replace(ages=None)
    _check_scales(tables, growth)
    m = check_number("M, per year,", mortality.m, at_least=0.001, at_most=30)
    m_error = M_ERROR if mortality.m_error is None else mortality.m_error
    errors = {"m_error": m_error, "linf_error": growth.linf_error, "k_error": growth.k_error}
    for name, error in errors.items():
        if 0 < error < _LEAST_ERROR:
            raise InputError(
                f"An uncertainty of {error:g} is too small. 0 fixes a value (`{name}`)."
            )
    change = sex_change_of([tables.ages, sexed, tables.lengths], spawning, found)
    if change is not None:  # the sexes are then two stages of one life
        if growth.male_linf or growth.male_k or mortality.male_m:
            raise InputError(
                "These fish change sex, so males have no growth or M of their own. Leave those "
                "out, or state that they do not change (`sex_change='none'`)."
            )
        sample = replace(sample, by_sex=False, sexes_alike=True)
    last_year = None if past.table is None else int(past.table["year"].max())
    samples = count_fish(tables, sample, growth, m, last_year)
    # Old fish may show no growth, which is sound if it is known otherwise. One length is never so.
    known = tables.tags is not None or (growth.linf and growth.k)
    if samples.aged is not None and (not known or samples.fish["length"].nunique() == 1):
        found += growth_diagnostics(samples.fish)
    if not sample.sexes_alike:
        parted = samples.by_sex or (growth.male_linf and growth.linf)
        fish = {
            "aged fish": None if parted else samples.fish,
            "measured fish": tables.lengths,
            "tagged fish": tables.tags,
        }
        found += sex_diagnostics(fish, maturity)
    eggs = weight.exponent if spawning.fecundity_exponent is None else spawning.fecundity_exponent
    inputs = Inputs(
        samples=samples,
        past=past.with_fleets(set(samples.measured.fleet)),
        fleets=fleets,
        growth=growth,
        cv_linf=spawning.cv_linf,
        m=m,
        m_error=m_error,
        male_m=mortality.male_m,
        mortality_exponent=mortality.mortality_exponent,
        maturity=maturity,
        sex_change=change,
        weight_exponent=weight.exponent,
        fecundity_exponent=eggs,
        steepness=spawning.steepness,
        survey=sample.survey,
    )
    best = fitted(inputs)
    if (l50 := maturity.params["l50"]) >= (linf := best.optimum.stock.lives[0, 0]):
        raise InputError(
            f"The length at 50 % maturity ({l50:.4g}) must be below L∞, which is fitted as "
            f"{linf:.4g}. Check that they are in the same unit."
        )
    rows = samples.measured
    own = rows.fleet == best.model.gears.main
    measured = dict(
        zip(samples.labelled(rows.year[own]), rows.counts[own].sum(axis=1), strict=True)
    )
    simulated = any(about(table).simulated for table in (*named.values(), past.table))
    found += [*maturity.diagnostics, *weight.diagnostics]
    year = headline_year(measured)
    cases = Cases(best, int(rows.year[own][list(measured).index(year)]))
    return StockFit(year, unit, simulated, cases, found)


def _chosen(kind: type[Chosen], given: dict[str, Any]) -> Chosen:
    """A group of choices, from those of `fit_stock`'s arguments that have its names."""
    return kind(**{name: given[name] for name in options_of(kind) if given.get(name) is not None})


def _without_ages(ages: pd.DataFrame | None, growth: KnownGrowth) -> list[Diagnostic]:
    text = f"The fit needs {FEWEST_FISH} aged fish or more, of at least two ages"
    if not (growth.linf and growth.k):
        raise InputError(f"{text}. Or give L∞ (`linf`) and K (`k`) from another study.")
    return [] if ages is None else [warning("too_few_ages", f"{text}, so these were not used.")]


def _check_scales(tables: Tables, growth: KnownGrowth) -> None:
    ages, lengths, tags = tables
    longs = {} if ages is None else {"aged": np.nanquantile(ages["length"].to_numpy(), 0.95)}
    longs["measured"] = quantile(lengths["length"].to_numpy(), counts_of(lengths), 0.95)
    longs |= {} if tags is None else {"recaptured": tags["recapture_length"].quantile(0.95)}
    (first, usual), *others = longs.items()
    for name, long in others:
        if not 1 / _ANOTHER_UNIT < long / usual < _ANOTHER_UNIT:
            raise InputError(
                f"The long fish are near {significant(usual, 3)} among the {first}, and "
                f"{significant(long, 3)} among the {name}. Give them in the same unit."
            )
    most = _ANOTHER_UNIT if ages is None else _NO_UNIT
    for linf in filter(None, (growth.linf, growth.male_linf)):
        if not 1 / most < linf / usual < most:
            raise InputError(
                f"The known L∞ (`linf`) is {linf:g}, and the long fish are near "
                f"{significant(usual, 3)}. Give both in the same unit."
            )
    growth.check_plausible()
    if growth.t0 is not None:
        oldest = 5 if ages is None else max(ages["age"].max(), 1)
        check_number("The fixed t0 (`t0`)", growth.t0, at_least=-10 * oldest, at_most=oldest)
