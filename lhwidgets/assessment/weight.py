"""The power of length that weight, and so eggs and yield, are taken to follow."""

from dataclasses import dataclass, field

import pandas as pd

from lhwidgets.assessment.choices import StatusChoices
from lhwidgets.assessment.controls import control
from lhwidgets.assessment.data import StockData
from lhwidgets.core.errors import InputError
from lhwidgets.growth.weight import WeightFit, fit_weight

CUBE = 3.0


@dataclass(frozen=True, eq=False)
class Weight:
    """The `exponent` that is used, and any `fit`. It is `fitted` only if that could be trusted."""

    exponent: float
    fit: WeightFit | None = None
    fitted: bool = False
    warnings: list[str] = field(default_factory=list)

    @property
    def words(self) -> str:
        """What weight goes as, and how that is known."""
        if self.fit is None or not self.fitted:
            return (
                "length cubed"
                if self.exponent == CUBE
                else f"length to the power {self.exponent:g}"
            )
        return (
            f"length to the power {self.exponent:.2f}, as fitted to {len(self.fit.fish):,} weights"
        )

    def intervals(self) -> pd.DataFrame | None:
        """The fitted `weight_exponent`, with its 95 % interval and its source, if it is used."""
        if self.fit is None or not self.fitted:
            return None
        table = self.fit.intervals().loc[["b"]].drop(columns="se").set_axis(["weight_exponent"])
        return table.assign(source=f"fit to {len(self.fit.fish):,} weighed fish")


def estimate_weight(data: StockData, choices: StatusChoices) -> Weight:
    """The typed exponent; or else the fitted one, if it can be trusted; or else 3."""
    if choices.weight_exponent is not None or (fish := data.weighed_fish) is None:
        return Weight(choices.weight_exponent or CUBE)
    kept = f"Eggs are taken to go as length cubed, unless you set {control('weight_exponent')}."
    try:
        fit = fit_weight(fish)
    except InputError as error:
        return Weight(CUBE, warnings=[f"The weights gave no curve. {error} {kept}"])
    if fit.doubts:
        told = f"The curve of weight is too poor to use. {' '.join(fit.doubts)} {kept}"
        return Weight(CUBE, fit, warnings=[told])
    return Weight(float(fit.params["b"]), fit, True, [f"In the weights: {w}" for w in fit.warnings])
