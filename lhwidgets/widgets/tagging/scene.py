"""A scene in which the reader tags fish, waits, and catches them again."""

import math
from collections.abc import Iterable
from typing import Any

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table, decimal_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.tagging.following import followed_chart
from lhwidgets.core.checks import check_choice, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.tagging.following import FISH, LAST_YEAR, USUAL, FollowedFish, follow_fish
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.scene import Scene

_SPREAD = Number("linf_sd", "SD of L∞ among fish (cm)", USUAL["linf_sd"], 0, 10, step=0.1)
_ERROR = Number("sigma_tag", "Error of a length (SD, cm)", USUAL["sigma_tag"], 0, 4, step=0.1)


class TagAndRecapture(Scene):
    """Tag fish, let them grow, and catch them again. Its `value` is a `FollowedFish`.

    That holds the recaptures as `tags`, a table that `fit_tagging` takes.

    Parameters
    ----------
    linf, linf_sd, k, sigma_tag, seed : number or widget
        As in `simulate_tags`, and with its defaults. Lengths are in cm.

    Examples
    --------
    >>> w.TagAndRecapture()
    """

    script = "tag_scene"

    def __init__(
        self,
        linf: Any = USUAL["linf"],
        linf_sd: Any = None,
        k: Any = USUAL["k"],
        sigma_tag: Any = None,
        seed: Any = 1,
    ) -> None:
        spreads = {"linf_sd": control(linf_sd, _SPREAD), "sigma_tag": control(sigma_tag, _ERROR)}
        super().__init__({"linf": linf, "k": k, **spreads, "seed": seed})

    def tag(self, *fish: int) -> None:
        """Tag these fish, which count from 0 to 9, or else all. A tagged fish is left alone."""
        tagged = self.value.tagged
        self._catch(each for each in fish or range(FISH) if each not in tagged)

    def wait(self, years: int = 1) -> None:
        """Let whole years pass, up to ten in all."""
        year = self.value.year + check_whole("The years to wait", years)
        check_whole("The year", year, at_most=LAST_YEAR)
        self.stage.value = self.stage.value | {"year": year}

    def recapture(self, *fish: int) -> None:
        """Measure these tagged fish, or else all that have a tag, and release them again."""
        tagged = self.value.tagged
        if untagged := [each for each in fish if each not in tagged]:
            raise InputError(f"Fish {untagged[0]!r} has no tag, so tag it first.")
        self._catch(fish or tagged)

    def start_again(self) -> None:
        """Go back to year 0, with no fish tagged."""
        self.stage.value = {}

    def _catch(self, fish: Iterable[int]) -> None:
        rows = [check_whole("A fish's number", i, at_least=0, at_most=FISH - 1) for i in fish]
        year, caught = self.stage.value.get("year", 0), self.stage.value.get("caught", [])
        new = [[row, year] for row in rows if [row, year] not in caught]
        self.stage.value = {"year": year, "caught": caught + new}

    def compute(self, moves: dict[str, Any], **settings: Any) -> FollowedFish:
        for name in moves:
            check_choice("A move", name, ("year", "caught"))
        check_type("The captures", moves.get("caught", []), list)
        return follow_fish(**moves, **settings)

    def picture(self, followed: FollowedFish) -> dict[str, Any]:
        return {
            "lengths": followed.lengths.round(2).tolist(),
            "measured": followed.measured.round(2).tolist(),
            "linf": float(followed.linf),
            "unit": followed.unit,
            "colors": {"tagged": theme.BLUE, "tag": theme.ORANGE},
        }

    def present(self, followed: FollowedFish) -> View:
        table = Table("Recaptures", followed.tags, simulated=True)
        return View([followed_chart(followed)], _reading(followed), tables=[table])


def _reading(followed: FollowedFish) -> str:
    count, unit = len(followed.tags), followed.unit
    if not followed.tagged:
        return "No fish has a tag yet: each one that you tag and catch again will be a point here."
    if not count:
        return f"With {len(followed.tagged)} fish tagged, it takes a recapture to tell of growth."
    split = float(f"{0.75 * followed.linf:.2g}")
    rates = [
        f"{decimal_text(rate, 1)}\u00a0{unit} a year {side} {split:g}\u00a0{unit}"
        for rate, side in zip(followed.mean_rates(split), ("below", "above"), strict=True)
        if not math.isnan(rate)
    ]
    return (
        f"In {count} recapture{'s' * (count > 1)}, growth averages {joined(rates)}; the true line "
        f"reaches zero at L∞ = {theme.length_text(followed.linf, unit)}."
    )
