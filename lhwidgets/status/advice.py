"""What would bring a stock to its targets: less fishing, a minimum size, or a catch limit."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.results import Result
from lhwidgets.status.choices import AdviceChoices, ReferencePoints
from lhwidgets.status.dynamics.recruitment import steady_depletion
from lhwidgets.status.futures import Draws, crossing
from lhwidgets.status.projection import PLAUSIBLE_DISCARDS, constant, run_blocks

#: The years that a stock is given to rebuild in, and those of a decision table.
HORIZON, DECISION_YEARS = 60, 10
_SIZES = np.linspace(0, 1.3, 14)  # as shares of L∞
_FINER = np.linspace(0, _SIZES[-1], 260)
_STATES = {"low": (0, 0.25), "middle": (0.25, 0.75), "high": (0.75, 1)}


@dataclass(frozen=True, repr=False, eq=False)
class Advice(Result):
    """The ways to the target SPR, each taken alone, and the stock's reference points.

    Attributes
    ----------
    table : DataFrame
        The `estimate`, `lower` and `upper` of: the fishing mortality `f` that gives the target,
        which is infinite if any F would do; its `f_change` from today's, in %; the
        `minimum_size` that gives it at today's F, which is 0 if none is needed and infinite if
        none is enough; the change in yield per recruit from each, in %, `f_yield` and
        `minimum_size_yield`; and `f_msy`, `spr_msy` and `depletion_msy`. With catches it has `msy`
        too. The estimates allow a rise in F only as far as every case of the fit does.
    draws : DataFrame
        Those, for each draw of the stock.
    today : Series
        The stock as it is: `f`, `spr` and its life history.
    points : ReferencePoints
    choices : AdviceChoices
    catch_unit : str or None
        None if there are no catches.
    """

    table: pd.DataFrame
    draws: pd.DataFrame
    today: pd.Series
    points: ReferencePoints
    choices: AdviceChoices
    unit: str
    catch_unit: str | None
    simulated: bool
    _best: Draws
    _futures: list[Draws] | None
    _seed: int

    @property
    def target(self) -> float:
        """The target SPR."""
        return self.points.target

    @property
    def discard_mortality(self) -> float:
        """The share of the fish put back that are taken to die."""
        return dying(self.choices.discard_mortality)

    @property
    def params(self) -> pd.Series:
        """The estimates alone."""
        return self.table["estimate"]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """How often no size is enough, and what was assumed of discards."""
        never = np.isinf(self.draws["minimum_size"]).mean()
        text = (
            f"In {100 * never:.0f}\u00a0% of the draws no minimum size reaches the target, because "
            "the fish that are put back die. Only less fishing, or a gear that spares them, would."
        )
        found = [warning("no_size_suffices", text)] if never > 0.025 else []
        text = (
            f"The minimum size holds if up to {100 * PLAUSIBLE_DISCARDS:.0f}\u00a0% of the fish "
            "put back die. If fewer do, a smaller size would serve and yield more."
        )
        unknown = self.choices.discard_mortality is None and self.params["minimum_size"] > 0
        return found + [note("discards_unknown", text, "discard_mortality")] * bool(unknown)

    def intervals(self) -> pd.DataFrame:
        """The `table`."""
        return self.table

    @cached_property
    def surface(self) -> pd.DataFrame:
        """`spr`, and `yield` as a percentage of today's, over a grid of `minimum_size` and `f`."""
        today, wanted = self.today, self.params["f"]
        top = 1.5 * max(today["f"], min(wanted, 3 * today["f"]))
        sizes, rates = np.linspace(0, today["linf"], 41), np.linspace(0, top, 41)
        grid = pd.MultiIndex.from_product([sizes, rates], names=["minimum_size", "f"])
        found = [
            self._best.per_recruit(rates[None], size, self.discard_mortality) for size in sizes
        ]
        spr, landed = np.concatenate(found, axis=1).reshape(2, -1)
        now = self._best.per_recruit(self._best.f[None])[1, 0, 0]
        return pd.DataFrame({"spr": spr, "yield": 100 * landed / now}, grid)

    @cached_property
    def years_to_rebuild(self) -> pd.Series | None:
        """The years until the target depletion is more likely than not, or None with no past.

        They are given for `no fishing`, `half the target F`, `the target F` and `the last year's
        F`, and are infinite where that takes over 60 years.
        """
        if self._futures is None:
            return None
        wanted, found = self._target_fs, {}
        for name, rates in {
            "no fishing": [0 * f for f in wanted],
            "half the target F": [f / 2 for f in wanted],
            "the target F": wanted,
            "the last year's F": [block.f for block in self._futures],
        }.items():
            policies = [constant(f) for f in rates]
            depletion = run_blocks(self._futures, policies, HORIZON + 1, self._seed)[0]
            reached = np.median(depletion, axis=0) >= self.points.depletion_target
            found[name] = float(reached.argmax()) if reached.any() else np.inf
        return pd.Series(found, name="years")

    @cached_property
    def catch_limit(self) -> float | None:
        """Next year's catch whose chance of fishing past the target SPR is the `risk`."""
        if self._futures is None or self.catch_unit is None:
            return None
        policies = [constant(f) for f in self._target_fs]
        catches = run_blocks(self._futures, policies, 1, self._seed)[1]
        return float(np.quantile(catches, self.choices.risk))

    @cached_property
    def decision_table(self) -> pd.DataFrame | None:
        """The median depletion after ten years of each `catch`, or None with no catches.

        The states `low`, `middle` and `high` are the lowest quarter, the middle half and the
        highest quarter of the draws, by their depletion today. `below_limit` is the chance over
        all of them of ending below the limit.
        """
        if (limit := self.catch_limit) is None or self._futures is None:
            return None
        recent = self._best.estimates.model.fishing.amounts.sum(axis=1)[-3:].mean()
        catches = {"No catch": 0.0, "Half the limit": limit / 2, "The limit": limit}
        catches |= {"Half as much again": 1.5 * limit, "The last three years' mean": recent}
        today = np.concatenate([block.start.depletion for block in self._futures])
        rank, rows = (today.argsort().argsort() + 0.5) / today.size, {}
        for name, catch in catches.items():
            policies = [constant(catch=catch)] * len(self._futures)
            end = run_blocks(self._futures, policies, DECISION_YEARS + 1, self._seed)[0, :, -1]
            states = {s: np.median(end[(a < rank) & (rank <= b)]) for s, (a, b) in _STATES.items()}
            below = np.mean(end < self.points.depletion_limit)
            rows[name] = {"catch": catch, **states, "below_limit": below}
        return pd.DataFrame.from_dict(rows, "index").rename_axis("policy").sort_values("catch")

    @cached_property
    def _target_fs(self) -> list[Floats]:
        assert self._futures is not None
        return [target_f(block, self.target) for block in self._futures]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        label = " (simulated)" if self.simulated else ""
        return f"What would bring SPR to {self.target:g}{label}, with 95 % intervals", self.table


def dying(discard_mortality: float | None) -> float:
    """The stated share of discards that die, or else the most that is plausible."""
    return PLAUSIBLE_DISCARDS if discard_mortality is None else discard_mortality


def target_f(draws: Draws, target: float) -> Floats:
    """Each draw's F for a target SPR. Where any F would do, it is 60 times M."""
    f, spr, _ = draws.curves()
    return np.asarray(crossing(-spr, -target, f)[0])


def outcomes(
    best: list[Draws], blocks: list[Draws], sprs: Floats, target: float, discards: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The `table` and the `draws` of an `Advice`, from each case's `best` stock and from draws.

    Each draw is fished at the F that gives its own of the `sprs`, so that the advice and the status
    cannot disagree.
    """
    own = np.split(sprs, np.cumsum([len(block.x) for block in blocks])[:-1])
    given = [*((each, None) for each in best), *zip(blocks, own, strict=True)]
    found = pd.concat(run_tasks([partial(_outcomes, *each, target, discards) for each in given]))
    cases, drawn = found.iloc[: len(best)], found.iloc[len(best) :].reset_index(drop=True)
    estimate = cases.iloc[0].copy()
    if (change := max(cases["f_change"].min(), 0)) < estimate["f_change"]:
        f = best[0].f * [1, 1 + change / 100]
        now, then = best[0].per_recruit(f[None])[1, 0]
        estimate[["f", "f_change", "f_yield"]] = f[1], change, 100 * (then / now - 1)
    ends = drawn.quantile([0.025, 0.975], interpolation="nearest").set_axis(["lower", "upper"])
    table = pd.concat([estimate.rename("estimate"), ends.T], axis=1).rename_axis("quantity")
    return table, drawn


def _outcomes(draws: Draws, today: Floats | None, target: float, discards: float) -> pd.DataFrame:
    rates, spr, landed = draws.curves()
    f = draws.f if today is None else crossing(-spr, -today, rates)[0]
    eased, eased_yield = crossing(-spr, -target, rates, landed)
    eased[spr[:, -1] > target] = np.inf

    linf = draws.lives[:, :1]
    coarse = np.concatenate(
        [draws.per_recruit(f[:, None], linf[:, 0] * s, discards) for s in _SIZES], axis=2
    )
    limited = scipy.interpolate.PchipInterpolator(_SIZES, coarse, axis=2)(_FINER)
    size, size_yield = crossing(limited[0], target, linf * _FINER, limited[1])
    size[limited[0].max(axis=1) < target] = np.inf
    now = coarse[1, :, 0]

    depletion = steady_depletion(spr, draws.steepness[:, None]).clip(0)
    lasting = landed * depletion / spr
    top = np.arange(f.size), lasting.argmax(axis=1)
    found = {
        "f": eased,
        "f_change": 100 * (eased / f - 1),
        "f_yield": np.where(eased < np.inf, 100 * (eased_yield / now - 1), np.nan),
        "minimum_size": size,
        "minimum_size_yield": np.where(size < np.inf, 100 * (size_yield / now - 1), np.nan),
        "f_msy": rates[top],
        "spr_msy": spr[top],
        "depletion_msy": depletion[top],
    }
    if draws.estimates.model.fishing.catch is not None:
        found["msy"] = lasting[top] * draws.start.unit
    return pd.DataFrame(found)
