"""The power of length that weight, and so eggs and yield, are taken to follow."""

from dataclasses import dataclass, field

import pandas as pd

from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, from_error, warning
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.growth.weight import WeightFit, fit_weight
from lhwidgets.status.choices import Spawning

CUBE = 3.0


@dataclass(frozen=True, eq=False)
class Weight(Diagnosed):
    """The `exponent` that is used, and any `fit`. It is `fitted` only if that fit is sound."""

    exponent: float
    fit: WeightFit | None = None
    fitted: bool = False
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def words(self) -> str:
        """What weight goes as, and how that is known."""
        if self.fit is None or not self.fitted:
            stated = f"length to the power {self.exponent:g}"
            return "length cubed" if self.exponent == CUBE else stated
        weights = f"{len(self.fit.fish):,} weights"
        return f"length to the power {self.exponent:.2f}, as fitted to {weights}"

    def intervals(self) -> pd.DataFrame | None:
        """The fitted `weight_exponent`, with its 95 % interval and its source, if it is used."""
        if self.fit is None or not self.fitted:
            return None
        table = self.fit.intervals().loc[["b"]].drop(columns="se").set_axis(["weight_exponent"])
        return table.assign(source=f"fit to {len(self.fit.fish):,} weighed fish")


def estimate_weight(fish: pd.DataFrame | None, choices: Spawning) -> Weight:
    """The stated exponent; or else that of the weighed `fish`, if its fit is sound; or else 3."""
    if choices.weight_exponent is not None or fish is None:
        return Weight(choices.weight_exponent or CUBE)
    try:
        fit = fit_weight(fish)
    except InputError as error:
        return Weight(CUBE, diagnostics=[_unused(from_error("", error).text)])
    found = own_diagnostics(fit, fish)
    if faults := [each.text for each in found if each.severity == "serious"]:
        return Weight(CUBE, fit, diagnostics=[_unused(" ".join(faults))])
    return Weight(float(fit.params["b"]), fit, True, [d.within("In the weights") for d in found])


def _unused(cause: str) -> Diagnostic:
    text = f"The weights were not used. {cause} Eggs are taken to go as length cubed."
    return warning("weights_unused", text, "weight_exponent")
