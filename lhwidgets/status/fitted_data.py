"""The data of a fit beside what it expects of them."""

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import midpoints
from lhwidgets.status.joint.compositions import Lengths
from lhwidgets.status.joint.search import Optimum
from lhwidgets.status.joint.terms import Catches, Effort, Index


def closed_edges(edges: Floats) -> Floats:
    """Edges whose open ends are as wide as the other bins."""
    inner = edges[1:-1]
    width = inner[1] - inner[0]
    return np.r_[inner[0] - width, inner, inner[-1] + width]


def length_fits(optimum: Optimum) -> pd.DataFrame:
    """A row for each fleet, year and bin."""
    term = optimum.posterior.terms[1]
    assert isinstance(term, Lengths)
    rows, shares = term.rows, term.at(optimum.stock)
    fish, bins = rows.counts.sum(axis=1, keepdims=True), shares.shape[1]
    effective = fish * term.effective(optimum.weighting)[:, None]
    residuals = (rows.counts / fish - shares) * np.sqrt(effective / (shares * (1 - shares)))
    labels = optimum.posterior.model.inputs.samples.labelled(rows.year)
    return pd.DataFrame(
        {
            "fleet": rows.fleet.repeat(bins),
            "year": labels.repeat(bins),
            "length": np.tile(midpoints(closed_edges(rows.edges)), len(shares)),
            "observed": rows.counts.ravel(),
            "expected": (fish * shares).ravel(),
            "residual": residuals.ravel(),
        }
    )


def main_fleet(optimum: Optimum, expected: bool) -> pd.DataFrame:
    """The main fleet's fish by bin and year, as they were measured or as the fit expects them."""
    model, term = optimum.posterior.model, optimum.posterior.compositions[0]
    rows = model.inputs.samples.measured
    fish = term.at(optimum.stock) * rows.counts.sum(axis=1)[:, None] if expected else rows.counts
    own, middles = rows.fleet == model.gears.main, midpoints(closed_edges(rows.edges))
    years = model.inputs.samples.labelled(rows.year[own])
    return pd.DataFrame(fish[own].T, pd.Index(middles, name="length"), years.rename("year"))


def history_fits(optimum: Optimum) -> pd.DataFrame:
    """A row for each year of the total catch, and of each effort and index."""
    stock, weighting, model = optimum.stock, optimum.weighting, optimum.posterior.model
    columns = ["series", "year", "observed", "expected", "sd", "residual"]
    parts = []
    for term in optimum.posterior.terms:
        if isinstance(term, Catches) and model.fishing.catch_sd is not None:
            at, observed = term.years, term.recorded[term.years]
            sd = model.fishing.catch_sd[at]
            gaps = term.at(stock, weighting) * sd
        elif isinstance(term, Index):
            at, observed, sd = term.years, term.series.recorded, term.sd(weighting)
            gaps = term.at(stock, weighting) * sd
        elif isinstance(term, Effort):
            at, observed, sd = term.series.at, term.series.recorded, term.series.sd
            gaps = np.r_[0, (term.root @ term.at(stock, weighting)).cumsum()]
            gaps -= gaps.mean()
        else:
            continue
        values = (
            term.name,
            model.fishing.years[at],
            observed,
            observed * np.exp(-gaps),
            sd,
            gaps / sd,
        )
        parts.append(pd.DataFrame(dict(zip(columns, values, strict=True))))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)


def sample_sizes(optimum: Optimum) -> pd.DataFrame:
    """For the lengths and the ages, and for each fleet if there are several."""
    rows = {"lengths": [0.0, 0.0], "ages": [0.0, 0.0]}
    for term in optimum.posterior.compositions:
        fish = term.sizes / term.stated
        both = np.array([fish, fish * term.effective(optimum.weighting)])
        rows[term.name] = both.sum(axis=1)
        if len(groups := sorted(set(term.groups))) > 1:
            rows |= {f"lengths: {g}": both[:, term.groups == g].sum(axis=1) for g in groups}
    table = pd.DataFrame.from_dict(rows, "index", columns=["fish", "effective"])
    table.insert(1, "dispersion", (table["fish"] / table["effective"]).fillna(1))
    return table
