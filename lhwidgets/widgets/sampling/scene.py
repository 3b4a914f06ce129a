"""A scene in which the reader picks the fish to age."""

from typing import Any

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table, percent
from lhwidgets.charts.base.view import View
from lhwidgets.charts.sampling.picking import PICKED, picked_chart
from lhwidgets.core.checks import check_choice, check_type, check_whole
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.picking import LAID_OUT, PickedFish, pick_fish
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.scene import Scene

_TO_AGE = Number("n", "Fish that FOS and POS pick", 50, 20, 100, step=10)


class PickTheFish(Scene):
    """Pick the fish to age, by hand or by FOS or POS. Its `value` is a `PickedFish`.

    That holds the 300 `fish` on show, the `sample` picked from them, and its `fit`.

    Parameters
    ----------
    catch : Simulation or widget
    n : int or widget, default 50
        The fish that FOS and POS pick.
    seed : int or widget, default 1
        For the fish on show, and for the picks of FOS and POS.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.PickTheFish(w.Scenario(stock))
    """

    script = "pick_scene"

    def __init__(self, catch: Any, n: Any = None, seed: Any = 1) -> None:
        super().__init__({"catch": catch, "n": control(n, _TO_AGE), "seed": seed})

    def pick(self, *fish: int) -> None:
        """Add these fish to the sample. They count from 0, the shortest, to 299."""
        rows = [check_whole("A fish's number", i, at_least=0, at_most=LAID_OUT - 1) for i in fish]
        self.stage.value = {"picked": sorted({*self.value.sample.index.tolist(), *rows})}

    def put_back(self, *fish: int) -> None:
        """Take these fish out of the sample or, if none is named, all of them."""
        kept = [row for row in self.value.sample.index.tolist() if row not in fish] if fish else []
        self.stage.value = {"picked": kept}

    def pick_by(self, strategy: str) -> None:
        """Let "FOS" or "POS" pick. Each call draws a new sample."""
        check_choice("The strategy", strategy, ("FOS", "POS"))
        self.stage.value = {"strategy": strategy, "draw": self.stage.value.get("draw", 0) + 1}

    def compute(self, catch: Simulation, n: int, seed: int, moves: dict[str, Any]) -> PickedFish:
        for name in moves:
            check_choice("A move", name, ("picked", "strategy", "draw"))
        check_type("The picked fish", moves.get("picked", []), list)
        return pick_fish(catch, n=n, seed=seed, **moves)

    def picture(self, picked: PickedFish) -> dict[str, Any]:
        fish, stock = picked.fish, picked.stock
        return {
            "catch": {
                "lengths": [float(f"{length:.3g}") for length in fish["length"]],
                "ages": fish["age"].tolist(),
                "bins": fish["bin"].tolist(),
                "width": stock.bin_width,
                "unit": stock.unit,
            },
            "picked": picked.sample.index.tolist(),
            "strategy": picked.strategy,
            "colors": {name or "hand": color for name, color in PICKED.items()},
        }

    def present(self, picked: PickedFish) -> View:
        table = Table("Picked fish", picked.sample, simulated=True)
        return View([picked_chart(picked)], _reading(picked), tables=[table])


def _reading(picked: PickedFish) -> str:
    count, stock = len(picked.sample), picked.stock
    if not count:
        return "No fish is aged yet: which would you pick, to find the dashed curve?"
    whose = f"The {count} fish of {picked.strategy}" if picked.strategy else f"Your {count} fish"
    if picked.fit is None:
        return f"{whose} cannot fix a curve yet: it takes young, middling and old ones."
    # So few fish fix K too imprecisely for it to be worth reading out.
    linf, others = picked.summary.loc["linf"], len(picked.others)
    usual = f", and {others} other draws average {percent(linf.usual_error, 0)}" if others else ""
    return (
        f"{whose} give L∞ = {theme.length_text(linf.estimate, stock.unit)} against a true "
        f"{stock.linf:g} ({percent(linf.percent_error, 0)}){usual}."
    )
