"""The posterior of a model: the sum of its terms, and its prior."""

from dataclasses import dataclass
from functools import cached_property

from lhwidgets.core.arrays import Floats
from lhwidgets.status.joint.compositions import Ages, Compositions, Lengths
from lhwidgets.status.joint.derivatives import Derivatives
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.tags import Tags
from lhwidgets.status.joint.terms import Catches, Effort, Index, Recruitment, Totals, Weighting

Term = Totals | Compositions


@dataclass(frozen=True, eq=False)
class Posterior:
    """A model with its `terms`, of which the first two are the recruitment and the lengths."""

    model: Model
    terms: list[Term]

    @classmethod
    def of(cls, model: Model) -> "Posterior":
        """A term for each source of data that a model has."""
        samples, fishing = model.inputs.samples, model.fishing
        terms: list[Term] = [Recruitment(model), Lengths(model, samples.measured)]
        terms += [] if samples.aged is None else [Ages(model, samples.aged)]
        terms += [] if samples.tags is None else [Tags(model, samples.tags.to_numpy())]
        terms += [] if fishing.catch is None else [Catches(model, fishing.catch)]
        terms += [Effort(model, series) for series in fishing.efforts]
        return cls(model, [*terms, *(Index(model, series) for series in fishing.indices)])

    @property
    def compositions(self) -> list[Compositions]:
        """The lengths, and then any ages."""
        return [term for term in self.terms if isinstance(term, Compositions)]

    def parts(self, stock: Population, weighting: Weighting) -> dict[str, float]:
        """The negative logarithm of the prior and of each term's likelihood."""
        gaps = self.model.parameters.design @ stock.x - self.model.parameters.means
        own = {term.name: term.nll(term.at(stock, weighting), weighting) for term in self.terms}
        return {**own, "priors": float(gaps @ gaps / 2)}

    def scores(self, derivatives: Derivatives) -> list[tuple[Floats, Floats]]:
        """For each term, the gradient of its log-likelihood and its expected information."""
        return [derivatives.scoring(term) for term in self.terms]

    def total(
        self, derivatives: Derivatives, scores: list[tuple[Floats, Floats]]
    ) -> tuple[Floats, Floats]:
        """The sum of some `scores` and those of the prior."""
        parameters, places = self.model.parameters, derivatives.places
        gaps = parameters.means - parameters.design @ derivatives.points[0]
        gradient, information = (
            (gaps @ parameters.design)[places],
            self._precision[places][:, places],
        )
        for score, fisher in scores:
            gradient += score
            information += fisher
        return gradient, information

    @cached_property
    def _precision(self) -> Floats:
        return self.model.parameters.design.T @ self.model.parameters.design
