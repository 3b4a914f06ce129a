"""What would bring SPR to its target: less fishing, or a minimum size."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.progress import report
from lhwidgets.core.results import Result
from lhwidgets.status.joint.kernels import LIFE, per_recruit

_COLUMNS = [*LIFE, "l50", "l95"]
_LINF, _M, _F, _SIZE = 0, LIFE.index("m"), LIFE.index("f"), len(_COLUMNS)
_MOST_FM, _HALVINGS = 60, 7


@dataclass(frozen=True, repr=False, eq=False)
class Advice(Result):
    """Two ways to the target SPR, each taken alone, once the stock has reached equilibrium.

    Attributes
    ----------
    table : DataFrame
        The `estimate`, `lower` and `upper` of: the fishing mortality `f` that gives the target,
        which is infinite if any F would do; its `f_change` from today's, in %; the
        `minimum_size` that gives it at today's F, which is 0 if none is needed and infinite if
        none is enough; and the change in yield per recruit from each, in %, `f_yield` and
        `minimum_size_yield`.
    draws : DataFrame
        Those, for each draw of the stock.
    today : Series
        The stock as it is: `f`, `spr` and its life history.
    target, discard_mortality : float
    failed : int
        The draws of the stock that had no fit, and are left out.
    """

    table: pd.DataFrame
    draws: pd.DataFrame
    today: pd.Series
    target: float
    discard_mortality: float
    failed: int
    unit: str
    simulated: bool
    _per_recruit: "_PerRecruit"

    @property
    def params(self) -> pd.Series:
        """The estimates alone."""
        return self.table["estimate"]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """How often no size is enough, and how many draws are left out."""
        never = np.isinf(self.draws["minimum_size"]).mean()
        text = (
            f"In {100 * never:.0f}\u00a0% of the draws no minimum size reaches the target, because "
            "the fish that are put back die. Only less fishing, or a gear that spares them, would."
        )
        found = [warning("no_size_suffices", text)] if never > 0.025 else []
        failed = warning("failed_draws", f"{self.failed:,} draws had no fit, and are left out.")
        return [*found, failed] if self.failed else found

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
        stock = _rows(today.to_frame().T)
        stocks = stock.repeat(len(grid), axis=0)
        stocks[:, [_SIZE, _F]] = grid.to_frame()
        scale = [1, 100 / self._per_recruit(stock)[0, 1]]
        return pd.DataFrame(self._per_recruit(stocks) * scale, grid, ["spr", "yield"])

    def _describe(self) -> tuple[str, pd.DataFrame]:
        label = " (simulated)" if self.simulated else ""
        return f"What would bring SPR to {self.target:g}{label}, with 95 % intervals", self.table


@dataclass(frozen=True)
class _PerRecruit:
    exponent: float
    reach: float
    discards: float
    power: float

    def __call__(self, stocks: Floats) -> Floats:
        return per_recruit(stocks, self.exponent, self.reach, self.discards, self.power)

    def solve(
        self, stocks: Floats, column: int, value: Callable[[Floats], Floats], spr: Floats | float
    ) -> tuple[Floats, Floats]:
        """The stocks with `column` set to give `spr`, and the share, 0 to 1, that does it.

        SPR must rise with the share that is passed to `value`. A share of 0 or 1 means that the
        answer lies at or beyond that end.
        """
        report(0)
        stocks = stocks.copy()

        def gap(share: Floats) -> Floats:
            stocks[:, column] = value(share)
            return np.asarray(self(stocks)[:, 0] - spr)

        low, high = np.zeros(len(stocks)), np.ones(len(stocks))
        under, over = gap(low), gap(high)
        for _ in range(_HALVINGS):
            here = gap(middle := (low + high) / 2)
            low, under, high, over = np.where(
                here < 0, [middle, here, high, over], [low, under, middle, here]
            )
        share = low + (high - low) * (-under / np.maximum(over - under, 1e-12)).clip(0, 1)
        stocks[:, column] = value(share)
        return stocks, share


def advise(
    best: pd.Series,
    draws: pd.DataFrame,
    target: float,
    discard_mortality: float,
    exponent: float,
    reach: float,
    unit: str,
    simulated: bool,
    weight_exponent: float = 3.0,
) -> Advice:
    """Advice for the `best` stock and its `draws`, each with `LIFE`, `l50`, `l95` and `spr`."""
    check_number("The target SPR", target, above=0, at_most=1)
    check_number("Discard mortality, a share,", discard_mortality, at_least=0, at_most=1)
    model = _PerRecruit(
        float(exponent), float(reach), float(discard_mortality), float(weight_exponent)
    )
    every = pd.concat([best.to_frame().T, draws])[[*_COLUMNS, "spr"]].dropna()
    stocks = _rows(every)

    def fishing(share: Floats) -> Floats:
        return np.asarray(stocks[:, _M] * _MOST_FM * 1e-6**share)

    # Each draw is fished at the F that gives its own SPR, so advice and status cannot disagree.
    now = model.solve(stocks, _F, fishing, every["spr"].to_numpy())[0]
    now[0] = stocks[0]
    eased, easing = model.solve(now, _F, fishing, target)
    limited, size = model.solve(now, _SIZE, lambda share: 1.5 * now[:, _LINF] * share, target)
    landed = model(now)[:, 1]
    yields = [100 * (model(each)[:, 1] / landed - 1) for each in (eased, limited)]
    f = np.where(easing > 0, eased[:, _F], np.inf)
    outcomes = pd.DataFrame(
        {
            "f": f,
            "f_change": 100 * (f / now[:, _F] - 1),
            "f_yield": np.where(easing > 0, yields[0], np.nan),
            "minimum_size": np.where(size < 1, limited[:, _SIZE], np.inf),
            "minimum_size_yield": np.where(size < 1, yields[1], np.nan),
        }
    )
    drawn = outcomes.iloc[1:].reset_index(drop=True)
    ends = drawn.quantile([0.025, 0.975], interpolation="nearest").set_axis(["lower", "upper"])
    table = pd.concat([outcomes.iloc[0].rename("estimate"), ends.T], axis=1).rename_axis("quantity")
    failed = len(draws) - len(drawn)
    return Advice(table, drawn, best, target, discard_mortality, failed, unit, simulated, model)


def _rows(stocks: pd.DataFrame) -> Floats:
    return np.ascontiguousarray(np.c_[stocks[_COLUMNS].to_numpy(float), np.zeros(len(stocks))])
