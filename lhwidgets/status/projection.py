"""Run a fitted stock forward, with the fit's uncertainty and with new year classes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.results import Result
from lhwidgets.core.streams import new_generator
from lhwidgets.lbspr.uncertainty import LIMIT
from lhwidgets.status.futures import Draws, Policy
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD

#: Gives F from the depletion of each draw.
Rule = Callable[[Floats], ArrayLike]
#: The most of the fish put back that are taken to die, until the user states a share.
PLAUSIBLE_DISCARDS = 0.3


@dataclass(frozen=True, repr=False, eq=False)
class Projection(Result):
    """A stock's futures under one policy, as returned by `StockFit.project`.

    Attributes
    ----------
    depletion, catch, f : DataFrame
        A row a draw, and a column a year. Depletion is as the year starts. With no history of
        catches, the catch is a multiple of that of the last year with any fishing.
    past : DataFrame
        The fit's `by_year`.
    policy : str
        What was done, in words.
    diagnostics : list of Diagnostic
    """

    depletion: pd.DataFrame
    catch: pd.DataFrame
    f: pd.DataFrame
    past: pd.DataFrame
    policy: str
    catch_unit: str | None
    simulated: bool
    diagnostics: list[Diagnostic]
    _spr: Callable[[], Floats]
    _headline: int  # the first draws, which are of the headline's case

    @cached_property
    def spr(self) -> pd.DataFrame:
        """As `f`, the SPR that it gives."""
        return pd.DataFrame(self._spr(), self.f.index, self.f.columns)

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """`spr`, `f`, `depletion` and `catch`, each with `_lower` and `_upper` at 95 %.

        As in the fit, the estimate is the headline's median, and the limits are over all the cases.
        """
        columns: dict[str, Floats] = {}
        for name in ("spr", "f", "depletion", "catch"):
            draws = getattr(self, name).to_numpy()
            ends = (
                np.median(draws[: self._headline], axis=0),
                *np.quantile(draws, [0.025, 0.975], axis=0),
            )
            columns |= dict(zip((name, f"{name}_lower", f"{name}_upper"), ends, strict=True))
        return pd.DataFrame(columns, self.f.columns)

    def chance_below(self, depletion: float = LIMIT) -> pd.Series:
        """By year, the chance that the stock starts it below this depletion."""
        check_number("A depletion, a share such as 0.2,", depletion, above=0)
        return (self.depletion < depletion).mean()

    def _describe(self) -> tuple[str, pd.DataFrame]:
        stock = labelled("stock", self.simulated)
        return f"{len(self.f):,} futures of the {stock} {self.policy}", self.by_year


def year_classes(blocks: list[Draws], years: int, seed: int) -> list[Floats]:
    """For each block of draws, the size of each future year class. Every policy meets the same."""
    ends = np.cumsum([len(block.x) for block in blocks])
    normal = new_generator(seed, "year classes").standard_normal((years, ends[-1])).T
    return np.split(np.exp(YEAR_CLASS_SD * normal - YEAR_CLASS_SD**2 / 2), ends[:-1])


def run_blocks(
    blocks: list[Draws], policies: list[Policy], years: int, seed: int, *gear: float
) -> Floats:
    """`Draws.run` for every block under its own policy, side by side."""
    given = zip(blocks, policies, year_classes(blocks, years, seed), strict=True)
    tasks = [partial(block.run, policy, classes, *gear) for block, policy, classes in given]
    return np.concatenate(run_tasks(tasks), axis=1)


def constant(f: Floats | float = np.nan, catch: float = np.nan) -> Policy:
    """The same F, or the same catch, in every year."""
    return lambda _year, _depletion: (f, catch)


def policies_of(
    blocks: list[Draws], years: int, catch: Any, f: Any, rule: Any, target_f: Callable[[], float]
) -> tuple[list[Policy], str]:
    """Each block's policy from the user's arguments, and the policy in words."""
    if sum(each is not None for each in (catch, f, rule)) > 1:
        raise InputError("Give only one of `catch`, `f` and `rule`.")
    if catch is not None:
        if blocks[0].estimates.model.fishing.catch is None:
            raise InputError(
                "The size of the stock is not known, so it cannot be fished by a catch. Give a "
                "history of catches (`history`), or project an F (`f`)."
            )
        quotas = _each_year("catch", catch, years)
        return [lambda year, _: (np.nan, quotas[year])] * len(blocks), _words("a catch", quotas)
    if f is not None:
        rates = _each_year("F", f, years)
        return [lambda year, _: (rates[year], np.nan)] * len(blocks), _words("an F", rates)
    if rule is None:
        return [constant(block.f) for block in blocks], "at the F of its last year"
    words = "under your rule"
    if not callable(rule):
        check_choice("A rule that is no function", rule, ["40-10"])
        rule, words = partial(np.interp, xp=[0.1, 0.4], fp=[0, target_f()]), "under a 40–10 rule"
    return [partial(_by_rule, rule)] * len(blocks), words


def _by_rule(rule: Rule, _year: int, depletion: Floats) -> tuple[Floats, float]:
    f = np.asarray(rule(depletion.copy()), float)
    if f.shape not in ((), depletion.shape) or not ((f >= 0) & np.isfinite(f)).all():
        raise InputError(
            "The rule must give a finite F of 0 or more for each depletion in an array."
        )
    return f, np.nan


def _each_year(name: str, given: Any, years: int) -> Floats:
    values = [check_number(f"The {name}", each, at_least=0) for each in np.ravel(given).tolist()]
    if len(values) not in (1, years):
        raise InputError(
            f"Give one {name}, or one for each of the {years} years, not {len(values)}."
        )
    return np.resize(values, years)


def _words(name: str, values: Floats) -> str:
    return (
        f"with {name} that changes by year" if np.ptp(values) else f"at {name} of {values[0]:,.4g}"
    )


def spr_along(blocks: list[Draws], f: Floats, *gear: float) -> Floats:
    """The SPR at each draw's row of `f`, by a polynomial through a few values in its range."""
    rows, found = np.cumsum([len(block.x) for block in blocks]), []
    for block, own in zip(blocks, np.split(f, rows[:-1]), strict=True):
        m = block.lives[:, 4:]
        logs = np.log(own + m)
        low, span = logs.min(axis=1, keepdims=True), np.ptp(logs, axis=1, keepdims=True)
        nodes = np.array([0, 0.25, 0.75, 1] if span.any() else [0.0])
        spr = block.per_recruit((np.exp(low + span * nodes) - m).clip(0), *gear)[0]
        terms = np.linalg.solve(np.vander(nodes), np.log(spr + 1e-300).T)
        found.append(
            np.exp(np.polyval(terms[..., None], (logs - low) / (span + 1e-300))).clip(0, 1)
        )
    return np.concatenate(found)


def shortfall(caught: Floats, catch: Any) -> list[Diagnostic]:
    """How often the stock could not give the `catch` that was asked of it."""
    short = 0.0 if catch is None else (caught < 0.99 * np.asarray(catch, float)).any(axis=1).mean()
    text = (
        f"In {100 * short:.0f}\u00a0% of the futures the stock becomes too small to give that "
        "catch."
    )
    return [warning("catch_not_taken", text)] if short >= 0.005 else []
