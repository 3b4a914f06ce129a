"""The lengths at maturity that a status uses: assumed, or fitted to staged fish."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number, check_type
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.data.text.numbers import as_floats
from lhwidgets.maturity.fit import USUAL_L95, MaturityFit, fit_maturity
from lhwidgets.status.choices import Spawning
from lhwidgets.status.draws import Drawing, with_intervals


@dataclass(frozen=True, eq=False)
class Maturity(Diagnosed):
    """The lengths at maturity.

    Attributes
    ----------
    params : Series
        `l50` and `l95`.
    fit : MaturityFit or None
        None if they were assumed.
    draws : DataFrame
        Draws of `params`, if any were asked for.
    covariance : ndarray
        That of the logarithms of L50 and of L95 − L50.
    diagnostics : list of Diagnostic
    """

    params: pd.Series
    fit: MaturityFit | None
    draws: pd.DataFrame
    covariance: Floats
    diagnostics: list[Diagnostic]

    def intervals(self) -> pd.DataFrame:
        """Each estimate, with its 95 % interval and its source."""
        if self.fit is None:
            return with_intervals(self.params, self.draws, "assumed")
        source = f"fit to {len(self.fit.fish):,} staged fish"
        return with_intervals(self.fit.params, self.draws, source)

    def with_draws(self, draws: pd.DataFrame) -> "Maturity":
        """The same lengths, with the uncertainty of these resamples of `l50` and `l95`."""
        check_type("The draws of maturity", draws, pd.DataFrame)
        half, most = (
            as_floats(column) for _, column in draws.reindex(columns=["l50", "l95"]).items()
        )
        if (usable := (half > 0) & (most > half) & np.isfinite(most)).sum() < 3:
            raise InputError("The draws of maturity need three rows or more, with l95 above l50.")
        covariance = np.cov(np.log([half[usable], (most - half)[usable]]))
        return replace(self, draws=draws, covariance=covariance)


def estimate_maturity(
    fish: pd.DataFrame | None, choices: Spawning, drawing: Drawing | None
) -> Maturity:
    """The assumed lengths if there are any, and otherwise the ogive of the staged `fish`."""
    draws, covariance = pd.DataFrame(), np.full((2, 2), choices.maturity_error**2)
    if choices.l50 is not None:
        l95 = choices.l95 or USUAL_L95 * choices.l50
        params = pd.Series({"l50": choices.l50, "l95": l95}, dtype=float)
        check_number("The length at 95 % maturity", l95, above=choices.l50)
        if drawing is not None:
            logs = drawing.random("maturity").normal(0, choices.maturity_error, drawing.replicates)
            draws = pd.DataFrame(np.outer(np.exp(logs), params), columns=params.index)
        text = "The stages were not used, since the length at maturity is assumed."
        staging = choices.mature or choices.immature or choices.asymptote
        unused = [warning("stages_unused", text, "l50")] if staging else []
        return Maturity(params, None, draws, covariance, unused)
    if fish is None:
        raise InputError(
            "Give the length at 50 % maturity (`l50`), or add a column “maturity” to the ages, or "
            "add a file of staged fish."
        )
    mature, immature = choices.mature or None, choices.immature
    try:
        fit = fit_maturity(fish, mature=mature, immature=immature, asymptote=choices.asymptote)
    except InputError as error:
        raise InputError(f"{error} Or give the length at 50 % maturity (`l50`).") from error
    found = own_diagnostics(fit, fish)
    if choices.l95 is not None:
        text = "An assumed length at 95 % maturity is used only with one at 50 %."
        found.append(warning("l95_unused", text, "l50"))
    maturity = Maturity(fit.params[["l50", "l95"]], fit, draws, covariance, found)
    if drawing is None:
        return maturity
    resamples = fit.bootstrap(*drawing)
    found += resamples.diagnostics
    return maturity.with_draws(resamples.estimates)
