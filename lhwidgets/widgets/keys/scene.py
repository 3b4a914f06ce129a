"""A scene in which the reader applies an age–length key, a bin at a time."""

from typing import Any

import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.keys.sharing import shared_chart
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.keys.sharing import SharedAges, share_ages
from lhwidgets.population.age_structured import LifeHistory
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.scene import Scene
from lhwidgets.widgets.keys.editors import DRAW

_PER_BIN = Number("per_bin", "Fish aged per bin", 5, 1, 10, step=1)
# Blue and vermillion are kept for the chart's key and its aged fish.
_AGE_COLORS = [theme.SKY, theme.ORANGE, theme.GREEN, theme.PURPLE, theme.SHADES[-1]]


class ShareTheAges(Scene):
    """Share each length bin's fish among ages by the key. Its `value` is a `SharedAges`.

    That holds the 200 `fish`, their `key`, and the age `composition` beside the truth.

    Parameters
    ----------
    life : LifeHistory or widget
    per_bin : int or widget, default 5
        Fish aged in each bin, up to 10. No age is misread.
    seed : int or widget, default 1

    Examples
    --------
    >>> life = lh.life_histories["SSF"]
    >>> w.ShareTheAges(life)
    """

    script = "share_scene"

    def __init__(self, life: Any, per_bin: Any = None, seed: Any = 1) -> None:
        per_bin, seed = control(per_bin, _PER_BIN), control(seed, DRAW)
        super().__init__({"life": life, "per_bin": per_bin, "seed": seed})

    def choose(self, length: float) -> None:
        """Look at the aged fish of the bin that holds this length."""
        now = self.value
        number = int(bin_index(check_number("The length", length), now.key.bin_width))
        if number not in now.fish["bin"].to_numpy():
            raise InputError(f"No fish was measured in the bin that holds a length of {length:g}.")
        self.stage.value = self.stage.value | {"chosen": number}

    def share(self, length: float | None = None) -> None:
        """Share out the bin that holds this length, by default the one in view."""
        if length is not None:
            self.choose(length)
        chosen, done = self.value.chosen, self.stage.value.get("shared", [])
        if done != "all":
            self.stage.value = {"chosen": chosen, "shared": sorted({*done, chosen})}

    def share_all(self) -> None:
        """Share out every bin, and keep it so when the sample changes."""
        self.stage.value = self.stage.value | {"shared": "all"}

    def start_again(self) -> None:
        """Put every fish back in its bin."""
        self.stage.value = {}

    def compute(
        self, life: LifeHistory, per_bin: int, seed: int, moves: dict[str, Any]
    ) -> SharedAges:
        for name in moves:
            check_choice("A move", name, ("chosen", "shared"))
        if (done := moves.get("shared", [])) != "all":
            check_type("The shared bins", done, list)
        return share_ages(life, None if done == "all" else done, moves.get("chosen"), per_bin, seed)

    def picture(self, shared: SharedAges) -> dict[str, Any]:
        fish = shared.fish.sort_values(["bin", "aged", "age"], ascending=[True, False, True])
        return {
            **fish[["bin", "aged", "age", "group"]].to_dict("list"),
            "chosen": shared.chosen,
            "groups": shared.groups,
            "colors": _AGE_COLORS,
            "width": shared.key.bin_width,
            "unit": shared.key.unit,
        }

    def present(self, shared: SharedAges) -> View:
        table = Table("Age composition", shared.composition, simulated=True)
        return View([shared_chart(shared)], _reading(shared), tables=[table])


def _reading(shared: SharedAges) -> str:
    fish, key = shared.fish, shared.key
    if fish["shared"].all():
        age = (table := shared.composition)["true"].idxmax()
        true, by_key, alone = table.loc[age, ["true", "key", "aged_alone"]]
        return (
            f"By the key {by_key:.0f}\u00a0% of the fish are of age {age}, against a true "
            f"{true:.0f}\u00a0%, while the {key.n_aged} aged fish alone say {alone:.0f}\u00a0%."
        )
    own, low = fish[fish["bin"] == shared.chosen], shared.chosen * key.bin_width
    where = f"{low:g}–{low + key.bin_width:g}\u00a0{key.unit}".strip()
    aged, unaged = own[own["aged"]], own[~own["aged"]]

    def split(some: pd.DataFrame) -> str:
        counts = some["group"].value_counts().sort_index().items()
        verbs = {len(some): "all are", 1: "1 is"}
        return joined(f"{verbs.get(n, f'{n} are')} age {shared.groups[g]}" for g, n in counts)

    read = f"Of the {len(aged)} fish aged at {where}, {split(aged)}"
    if unaged.empty:
        return f"{read}, and the bin has no others to share."
    if not own["shared"].any():
        return f"{read}: how old would you call the other {len(unaged)}?"
    return f"{read}; so of the other {len(unaged)}, the key says that {split(unaged)}."
