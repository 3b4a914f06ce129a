"""Step 2: one growth curve, from ages, tags, dated lengths or typed values."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import GrowthChoices
from lhwidgets.assessment.coverage import unlike_the_catch
from lhwidgets.assessment.data import StockData
from lhwidgets.core.bins import bin_index
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.core.results import Result
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.growth.corrections import Correction
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.lengths.elefan import ElefanFit, fit_elefan
from lhwidgets.status.draws import Drawing, with_intervals
from lhwidgets.status.joint.parameters import TYPED_CORRELATION
from lhwidgets.tagging.fit import TagFit, fit_integrated

_MODE_RESAMPLES = 200  # each is a search, so the draws go round them again
_TYPE_THEM = "Or give L∞ (`linf`) and K (`k`) from another study."
_ROUGH = warning(
    "growth_from_lengths",
    "Growth comes from lengths alone. Heavy fishing lowers its L∞, so SPR is only an upper bound: "
    "it can show a stock to be depleted, but never healthy. Age some fish, or give L∞ and K from "
    "an unfished stock.",
    "linf",
)


@dataclass(frozen=True, eq=False)
class Growth(Diagnosed):
    """A von Bertalanffy curve.

    Attributes
    ----------
    params : Series
        `linf`, `k` and, if there are ages, `t0`.
    fit : GrowthFit, TagFit, ElefanFit or None
        None for values that were typed in.
    source : str
        Where the values came from, in words.
    diagnostics : list of Diagnostic
    draws : DataFrame
        Joint draws of `params`, with NaN for a resample that had no fit.
    """

    params: pd.Series
    fit: GrowthFit | TagFit | ElefanFit | None
    source: str
    diagnostics: list[Diagnostic]
    draws: pd.DataFrame

    @property
    def from_modes(self) -> bool:
        """Whether the curve rests on lengths alone."""
        return isinstance(self.fit, ElefanFit)

    def intervals(self) -> pd.DataFrame:
        """Each estimate, with its 95 % interval and its source."""
        return with_intervals(self.params, self.draws, self.source)


def proposed_correction(data: StockData, sampling: str | None) -> tuple[Correction | None, str]:
    """The correction that suits how the otoliths were chosen, and the reason."""
    if sampling is None and unlike_the_catch(data):
        reason = "The aged fish differ from the catch, so reweight to the measured fish."
        return "reweighted", reason
    if sampling is None:
        return None, "With no sampling design stated, the fit is plain."
    if sampling != "FOS":
        return None, "The aged fish stand for the catch, so a plain fit suits them."
    if _has_unaged(data):
        return "reweighted", "Filling bins favours the extremes, so reweight to the measured fish."
    return "age_given_length", (
        "Filling bins favours the extremes. With no lengths to reweight to, fit age given length."
    )


def for_a_curve(data: StockData, choices: GrowthChoices) -> StockData:
    """The data without a catch that the otoliths did not come from, and without a plus group."""
    data = replace(data, lengths=None) if choices.survey else data
    if data.ages is None or data.aged is None or choices.plus_group is None:
        return data
    if not (young := data.aged["age"] < choices.plus_group).any():
        raise InputError(f"No fish is younger than the plus group of {choices.plus_group:g}.")
    if (catch := data.measured()) is not None:
        # The plus group's share of each bin goes too, or its weight would pass to younger fish.
        width = choices.bin_width or data.bin_width
        shares = young.groupby(bin_index(data.aged["length"], width)).mean()
        kept = shares.reindex(bin_index(catch["length"], width)).fillna(1).to_numpy()
        catch = catch.assign(count=catch["count"] * kept)
    return replace(data, ages=data.aged[young], lengths=catch)


def rests_on_modes(data: StockData, choices: GrowthChoices) -> bool:
    """Whether there are dated lengths, and no ages, tags or typed values to give growth better."""
    dated = data.lengths is not None and "date" in data.lengths
    return dated and data.ages is None and data.tags is None and not (choices.linf or choices.k)


def follow_modes(data: StockData, choices: GrowthChoices, seed: int) -> ElefanFit:
    """ELEFAN's fit, where growth `rests_on_modes`."""
    if not rests_on_modes(data, choices):
        raise InputError("ELEFAN is used only where dated lengths are all that could give growth.")
    try:
        return fit_elefan(data.lengths, seed=seed)
    except InputError as error:
        raise InputError(f"The lengths give no growth curve. {error} {_TYPE_THEM}") from error


def growth_of_modes(fit: ElefanFit, lengths: pd.DataFrame | None, drawing: Drawing) -> Growth:
    """The curve of `follow_modes`, whose draws hold the method's own error."""
    if not fit.identified:
        raise InputError(f"The lengths fix no growth curve. {_fault(fit)} {_TYPE_THEM}")
    resamples = fit.bootstrap(min(drawing.replicates, _MODE_RESAMPLES), *drawing[1:])
    params, rows = fit.params[["linf", "k"]], np.arange(drawing.replicates) % _MODE_RESAMPLES
    draws = resamples.estimates[params.index].iloc[rows].reset_index(drop=True)
    source = f"ELEFAN on {fit.counts.shape[1]} monthly samples"
    found = [_ROUGH, *own_diagnostics(fit, lengths), *resamples.diagnostics]
    return Growth(params, fit, source, found, draws)


def estimate_growth(data: StockData, choices: GrowthChoices, drawing: Drawing | None) -> Growth:
    """Typed values if there are any; else the integrated model, with tags; else the ages' fit."""
    typed = [value is not None for value in (choices.linf, choices.k)]
    if all(typed) or (any(typed) and data.ages is None):
        return _typed(choices, drawing)
    data = for_a_curve(data, choices)
    if data.tags is not None and (choices.use_tags or data.ages is None):
        growth = _integrated(data, choices)
    elif data.ages is not None:
        growth = _from_ages(data, data.ages, choices)
    else:
        raise InputError(f"Growth needs ages, tags, or lengths with their dates. {_TYPE_THEM}")
    assert growth.fit is not None
    if not growth.fit.identified:
        raise InputError(f"The data fix no growth curve. {_fault(growth.fit)}")
    if drawing is None:
        return growth
    resamples = growth.fit.bootstrap(*drawing)
    found = [*growth.diagnostics, *resamples.diagnostics]
    if any(typed):
        text = "A known L∞ or K alone plays no part in this curve. Only the joint fit uses it."
        found.append(warning("known_growth_unused", text))
    return replace(growth, draws=resamples.estimates[growth.params.index], diagnostics=found)


def _fault(fit: Result) -> str:
    """Why a fit is not identified."""
    return " ".join(str(each) for each in fit.diagnostics if each.severity == "serious")


def _has_unaged(data: StockData) -> bool:
    if data.lengths is not None:
        return True
    return data.ages is not None and bool(data.ages["age"].isna().mean() > 0.2)


def _from_ages(data: StockData, ages: pd.DataFrame, choices: GrowthChoices) -> Growth:
    chosen: Any = choices.correction or proposed_correction(data, choices.sampling)[0]
    correction = None if chosen == "none" else chosen
    fit_with = partial(fit_growth, ages, correction=correction)
    if correction == "reweighted":
        width = choices.bin_width or data.bin_width
        fit_with = partial(fit_with, lengths=data.lengths, bin_width=width)
    fit, found = fit_with(t0=choices.t0), []
    runs_off = not fit.params["linf"] <= 1.5 * ages["length"].max()
    if runs_off and choices.t0 is None and choices.steady_t0:
        free = significant(fit.params["linf"]) if fit.identified else "infinity"
        # A fish of whole age 0 is on average half a year old.
        fit = fit_with(t0=0.0 if (ages["age"] % 1).any() else -0.5)
        text = (
            f"With t₀ free, L∞ runs to {free}, far beyond the largest fish. So t₀ was fixed at "
            f"{fit.params['t0']:g}. K and all later estimates depend on that value, and their "
            "intervals do not allow for it. Age some very young and very old fish, and try other "
            "values."
        )
        found.append(warning("t0_fixed", text, "t0"))
    how = (correction or "plain").replace("_", " ")
    source = f"{how} fit to {fit.n:,} ages"
    if fit.t0_fixed:
        source += ", t₀ fixed"
    found += own_diagnostics(fit, ages, data.lengths)
    return Growth(fit.params, fit, source, found, pd.DataFrame())


def _integrated(data: StockData, choices: GrowthChoices) -> Growth:
    aged = None if data.aged is None else data.aged[["age", "length"]]
    fixed = None if choices.t0 is None or aged is None else {"t0": (choices.t0, choices.t0)}
    fit = fit_integrated(data.tags, aged, bounds=fixed)
    found = own_diagnostics(fit, data.tags, aged)
    if aged is not None and (choices.sampling == "FOS" or choices.correction not in (None, "none")):
        text = (
            "The fit with tags takes no correction for otoliths that were chosen by length. "
            "Leave the tags out to see what a correction would change."
        )
        found.append(warning("tags_prevent_correction", text, "use_tags=False"))
    source = f"fit to {len(fit.tags):,} tags" + ("" if aged is None else f" and {len(aged):,} ages")
    params = fit.params.filter(["linf", "k", "t0"])
    return Growth(params, fit, source, found, pd.DataFrame())


def _typed(choices: GrowthChoices, drawing: Drawing | None) -> Growth:
    if choices.linf is None or choices.k is None:
        raise InputError("Type both L∞ and K, since each makes sense only with the other.")
    choices.check_plausible()
    params, draws = pd.Series({"linf": choices.linf, "k": choices.k}, dtype=float), pd.DataFrame()
    if drawing is not None:
        first, own = drawing.random("growth").standard_normal((2, drawing.replicates))
        second = TYPED_CORRELATION * first + np.sqrt(1 - TYPED_CORRELATION**2) * own
        logs = {"linf": choices.linf_error * first, "k": choices.k_error * second}
        draws = params * np.exp(pd.DataFrame(logs))
    return Growth(params, None, "assumed", [], draws)
