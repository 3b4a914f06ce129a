"""The refits that a reviewer asks for: a retrospective, sensitivities, jitters and profiles."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few, labelled
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.results import Result
from lhwidgets.core.streams import new_generator
from lhwidgets.status.cases import HEADLINE, Cases, fitted
from lhwidgets.status.joint.estimates import QUANTITIES, Estimates, moved
from lhwidgets.status.joint.likelihood import Posterior
from lhwidgets.status.joint.model import Model
from lhwidgets.status.joint.parameters import steepness_link
from lhwidgets.status.joint.search import find_optimum
from lhwidgets.status.past import ALL

_SHOWN = ["spr", "depletion"]
_BETTER = 1.0  # a gain in log posterior that shows another optimum


@dataclass(frozen=True, repr=False, eq=False)
class Refits(Result):
    """The same stock, fitted again in several ways.

    Attributes
    ----------
    title : str
    table : DataFrame
        A row a refit, with its `spr` and `depletion`. One that did not converge has NaN.
    paths : DataFrame or None
        For a retrospective, each refit's `spr` and `depletion` in every year.
    """

    title: str
    table: pd.DataFrame
    simulated: bool
    paths: pd.DataFrame | None = None
    _found: tuple[Diagnostic, ...] = ()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """What the refits show to be amiss, and which of them failed."""
        failed = self.table.index[self.table["spr"].isna()]
        text = f"{len(failed)} of {len(self.table)} refits did not settle: {first_few(failed, 5)}."
        return [*self._found, *[warning("failed_refits", text)] * bool(len(failed))]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return f"{self.title} of the {labelled('stock', self.simulated)}", self.table


def _path(fit: Estimates) -> pd.DataFrame:
    years = fit.model.fishing.years
    values = moved(fit.linked(np.arange(years.size))) * (1 if fit.optimum.converged else np.nan)
    return pd.DataFrame(values, years, QUANTITIES)[_SHOWN]


def row_of(fit: Estimates, year: int) -> pd.Series:
    """A refit's SPR and depletion in a year, or NaN if it did not converge."""
    values = moved(fit.linked(np.array([year - fit.model.fishing.years[0]])))[0]
    return pd.Series(values, QUANTITIES)[_SHOWN] * (1 if fit.optimum.converged else np.nan)


def _each(refits: Mapping[Any, Callable[[], Estimates]]) -> dict[Hashable, Estimates]:
    return dict(zip(refits, run_tasks(list(refits.values())), strict=True))


def fixing(fit: Estimates, name: str, value: float) -> Estimates:
    """The fit with one parameter fixed at a value on its own scale."""
    model = replace(fit.model, parameters=fit.model.parameters.fixing(name, value))
    return Estimates(find_optimum(Posterior.of(model), fit.optimum))


def retrospective(fit: Estimates, peels: int, simulated: bool) -> Refits:
    """Drop the last years of samples one by one, with all that came after each."""
    inputs, refits = fit.model.inputs, {}
    for last in np.unique(inputs.samples.measured.year)[-2::-1][:peels].tolist():
        past, table = inputs.past, inputs.past.table
        if table is None:  # a sketch keeps its years
            past = past._replace(now=int(inputs.samples.years[-1]))
        else:
            kept = table[table["year"] <= last]
            if past.recorded.size and not kept[["catch", "effort"]].gt(0).any(axis=None):
                break
            past = past._replace(table=kept if len(kept) else None)
        try:
            model = Model.of(replace(inputs, samples=inputs.samples.until(last), past=past))
        except InputError:  # a stated fleet or change of gear came later, so no earlier year serves
            break
        refits[last] = partial(find_optimum, Posterior.of(model), fit.optimum)
    if not refits:
        raise InputError("A retrospective needs earlier years too, with lengths by the same gears.")
    optima = zip(refits, run_tasks(list(refits.values())), strict=True)
    whole, paths = _path(fit), {last: _path(Estimates(each)).loc[:last] for last, each in optima}
    table = pd.DataFrame({last: path.loc[last] for last, path in paths.items()}).T
    errors = (table / whole.loc[table.index] - 1).add_suffix("_error")
    rho = errors.mean().to_numpy()
    spr, size = (f"{100 * each:+.0f}\u00a0%".replace("-", "−") for each in rho)
    text = (
        f"With the last years left out, SPR is on average {spr} from what the whole fit says of "
        f"them, and depletion {size} (Mohn's rho). So the latest estimates may be revised that far."
    )
    found = (warning("retrospective_pattern", text),) if np.abs(rho).max() > 0.2 else ()
    every = pd.concat({whole.index[-1]: whole, **paths}, names=["last_year", "year"])
    return Refits(
        "A retrospective", table.join(errors).rename_axis("last_year"), simulated, every, found
    )


def other_selectivity(fit: Estimates) -> tuple[str, Estimates]:
    """The fit with no dome if one was stated, and otherwise with every fleet domed."""
    inputs, domed = fit.model.inputs, bool(fit.model.gears.domed)
    fleets = replace(inputs.fleets, domed=() if domed else (ALL,))
    label = "No fleet is domed" if domed else "Every fleet is domed"
    return label, fitted(replace(inputs, fleets=fleets), fit.optimum)


def sensitivities(cases: Cases, dome: tuple[str, Estimates], year: int, simulated: bool) -> Refits:
    """Change one assumption at a time."""
    fit = cases.headline
    changes = dict(_changes(fit))
    refits = {
        k: partial(fitted, replace(fit.model.inputs, **v), fit.optimum) for k, v in changes.items()
    }
    linf, m = (fit.optimum.stock.x[fit.model.parameters.places[name]] for name in ("linf", "m"))
    for words, name, value, step in (("M", "m", m, 0.2), ("L∞", "linf", linf, 0.05)):
        for way, sign in (("lower", -1), ("higher", 1)):
            label = f"{words} is {100 * step:.0f} % {way}"
            refits[label] = partial(fixing, fit, name, value + math.log1p(sign * step))
    fits = dict(zip(cases.labels, cases.fits, strict=True)) | dict([dome]) | _each(refits)
    table = pd.DataFrame({label: row_of(each, year) for label, each in fits.items()}).T
    return Refits("Sensitivities", table.rename_axis("case"), simulated)


def _changes(fit: Estimates) -> Iterator[tuple[str, dict[str, Any]]]:
    inputs, fishing = fit.model.inputs, fit.model.fishing
    past, samples = inputs.past, inputs.samples
    if inputs.mortality_exponent is not None:
        falls = inputs.mortality_exponent > 0
        yield "M is constant" if falls else "M falls with length", {"mortality_exponent": 1 - falls}
    if past.table is not None and fishing.indices:
        yield "No index", {"past": past._replace(table=past.table.assign(index=np.nan))}
    if fishing.efforts:
        fleets = replace(inputs.fleets, creep=min(inputs.fleets.creep + 0.02, 0.2))
        yield "Effort creeps 2 % a year more", {"fleets": fleets}
    if past.table is not None and fishing.catch is not None:
        early = past.table["year"] <= np.median(fishing.years)
        table = past.table.assign(catch=past.table["catch"] * (1 + 0.5 * early))
        yield "The earlier half of the catches were 50 % more", {"past": past._replace(table=table)}
    if samples.aged is not None and inputs.growth.linf and inputs.growth.k:
        yield "No ages", {"samples": replace(samples, aged=None)}


def jitters(fit: Estimates, starts: int, seed: int, year: int, simulated: bool) -> Refits:
    """Search again from scattered starts, under the same weights."""
    parameters, optimum = fit.model.parameters, fit.optimum
    scatter = np.where(np.arange(parameters.free.size) < 2, 0.1, 0.3) * parameters.free
    x = parameters.start + scatter * new_generator(seed, "jitter").standard_normal(
        (starts, scatter.size)
    )
    m = parameters.places["m"]
    x[:, m] = np.minimum(x[:, m], parameters.start[m])
    optima = run_tasks([partial(find_optimum, optimum.posterior, optimum, each) for each in x])
    best, rows = optimum.total, {}
    for name, each in {
        HEADLINE: optimum,
        **{f"Start {i + 1}": o for i, o in enumerate(optima)},
    }.items():
        rows[name] = {**row_of(Estimates(each), year), "nll": each.total - best}
    table, found = pd.DataFrame.from_dict(rows, "index").rename_axis("start"), []
    top = table.dropna().sort_values("nll").head(1)
    if (
        len(top)
        and top["nll"].item() < -_BETTER
        and abs(top["spr"].item() - table["spr"].iloc[0]) > 0.05
    ):
        text = f"Another start finds a better fit, with an SPR of {top['spr'].item():.2f}."
        found.append(warning("better_optimum", text))
    return Refits("Jittered starts", table, simulated, None, tuple(found))


def profile(fit: Estimates, name: str, year: int, simulated: bool) -> Refits:
    """Fix M or steepness at each of some values, and give each term's rise over its least."""
    if name == "m":
        values = fit.optimum.stock.lives[0, 4] * 1.25 ** np.arange(-2, 3.0)
    else:
        values = np.array([0.35, 0.5, 0.65, 0.8, 0.9, 0.99])
    link = math.log if name == "m" else steepness_link
    fits = _each({value: partial(fixing, fit, name, link(value)) for value in values.tolist()})
    table = pd.DataFrame({value: row_of(each, year) for value, each in fits.items()}).T
    parts = pd.DataFrame({value: each.optimum.parts for value, each in fits.items()}).T
    parts = parts.assign(total=parts.sum(axis=1)).where(table["spr"].notna(), axis=0)
    title = f"A profile over {'M' if name == 'm' else name}"
    return Refits(title, table.join(parts - parts.min()).rename_axis(name), simulated)
