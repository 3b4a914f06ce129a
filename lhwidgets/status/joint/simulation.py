"""New data from a fitted model: other year classes under the same fishing, sampled as before."""

from dataclasses import replace
from typing import Any

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.status.joint.compositions import Compositions
from lhwidgets.status.joint.estimates import Estimates
from lhwidgets.status.joint.likelihood import Posterior
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD, Parameters
from lhwidgets.status.joint.search import Optimum
from lhwidgets.status.joint.tags import TAG_DF, Tags
from lhwidgets.status.joint.terms import Catches, Effort, Index, Recruitment, Weighting


def simulated(fit: Estimates, rng: np.random.Generator, recruitment_sd: float) -> Optimum:
    """The posterior of new data, with the stock that gave them. The typed values are made true.

    The data have the years, fleets, sexes and ageing error of the real ones, and the errors and
    the overdispersion that the fit found in those.
    """
    optimum, model = fit.optimum, fit.model
    stock, weighting = _with_new_year_classes(fit, rng, recruitment_sd), optimum.weighting
    samples, fishing = dict[str, Any](), dict[str, Any](efforts=[], indices=[])
    for term in optimum.posterior.terms[1:]:
        if isinstance(term, Compositions):
            weight = term.effective(weighting)[term.sample, None]
            expected = weight * term.rows.counts.sum(axis=1, keepdims=True) * term.at(stock)
            counts = rng.poisson(expected) / weight + 1e-9 * expected  # so that no row is empty
            samples["measured" if term.name == "lengths" else "aged"] = term.rows._replace(
                counts=counts
            )
            continue
        outputs = term.at(stock, weighting)
        # An observation less its residual is what the model expects.
        change = rng.standard_normal(outputs.size) - outputs
        if isinstance(term, Tags):
            residuals, log_sd = np.split(outputs, 2)
            tags = model.inputs.samples.tags
            assert tags is not None
            more = (rng.standard_t(TAG_DF, residuals.size) - residuals) * np.exp(log_sd)
            samples["tags"] = tags.assign(recapture_length=tags["recapture_length"] + more)
        elif isinstance(term, Catches) and model.fishing.catch_sd is not None:
            catch = term.recorded.copy()
            catch[term.years] *= np.exp(change * model.fishing.catch_sd[term.years])
            landed = stock.mean @ (stock.selectivity * model.in_catch_units(stock.cells)).T
            fishing |= {
                "catch": catch,
                "amounts": stock.shares * landed * (model.fishing.amounts > 0),
            }
        elif isinstance(term, Index):
            logs = term.series.logs + change * term.sd(weighting)
            fishing["indices"].append(term.series._replace(logs=logs))
        elif isinstance(term, Effort):
            logs = term.series.logs + np.r_[0, (term.root @ change).cumsum()]
            fishing["efforts"].append(term.series._replace(logs=logs))
    inputs = replace(model.inputs, samples=replace(model.inputs.samples, **samples))
    new = Model(
        inputs, model.gears, replace(model.fishing, **fishing), _centred(model.parameters, stock.x)
    )
    shift = -(min(recruitment_sd, YEAR_CLASS_SD) ** 2) * fit.year_classes[1] / 2
    return Optimum(Posterior.of(new), stock, weighting._replace(shift=shift), True)


def _with_new_year_classes(fit: Estimates, rng: np.random.Generator, sd: float) -> Population:
    """Recruits depend on earlier ones through their eggs, so two Newton steps solve for them."""
    model, stock = fit.model, fit.optimum.stock
    born, term = model.parameters.groups["born"], Recruitment(model)
    plain = Weighting({}, {}, np.zeros(born.size), stock.shares)
    wanted = (rng.normal(0, sd, born.size) - sd**2 / 2) / YEAR_CLASS_SD
    x, undated = stock.x.copy(), model.parameters.of("undated", np.arange(stock.x.size))
    x[undated] = rng.normal(0, sd, len(undated))
    for _ in range(2):
        gaps = wanted - term.at(stock, plain)
        x[born] += np.linalg.solve(fit.recruitment_jacobian.T, gaps)
        stock = model.populations(x[None].copy(), stock.shares)[0]
    return stock


def _centred(parameters: Parameters, x: Floats) -> Parameters:
    """With the priors on L∞, K and M centred on `x`."""
    typed = [parameters.places[name] for name in ("linf", "k", "m")]
    design, start = parameters.design, parameters.start.copy()
    own = design[:, typed].any(axis=1) & ~design[:, parameters.groups["f"]].any(axis=1)
    start[typed] = x[typed]
    return replace(parameters, start=start, means=np.where(own, design @ x, parameters.means))
