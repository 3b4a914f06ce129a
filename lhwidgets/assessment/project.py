"""A project: a stock's data, and every choice that its results depend on."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated

import pandas as pd

from lhwidgets.assessment.choices import (
    GrowthChoices,
    MortalityChoices,
    SeasonChoices,
    StatusChoices,
    TwinChoices,
)
from lhwidgets.core.checks import check_type
from lhwidgets.core.diagnostics import Diagnostic, worded
from lhwidgets.core.options import Choices, OneOf, Option, Quantity, options_of
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages, check_fish, check_lengths, check_tags
from lhwidgets.data.tables.history import check_history
from lhwidgets.status.choices import AdviceChoices, FleetChoices
from lhwidgets.status.draws import DRAWS
from lhwidgets.status.past import History, check_sketch

#: The check of each table of fish that a project may hold.
SAMPLES = {"ages": check_ages, "lengths": check_lengths, "tags": check_tags, "fish": check_fish}
#: The check of every table.
TABLES = {**SAMPLES, "history": check_history}
#: The groups of choices.
CHOICES: dict[str, type] = {
    "growth": GrowthChoices,
    "mortality": MortalityChoices,
    "fleets": FleetChoices,
    "status": StatusChoices,
    "twin": TwinChoices,
    "season": SeasonChoices,
    "advice": AdviceChoices,
}


@dataclass(frozen=True, eq=False, repr=False)
class Project(Choices):
    """All that `assess` needs. Any of the tables may be missing.

    Parameters
    ----------
    ages, lengths, tags : DataFrame, optional
        As from `read_ages`, `read_lengths` and `read_tags`.
    fish : DataFrame, optional
        Staged or weighed fish, as from `read_fish`. They give maturity and weight at length, in
        place of any such columns of `ages`.
    history : DataFrame, mapping or {"steady", "rising", "falling"}, optional
        Catches, effort or indices, as from `read_history`, or a sketch of effort, as for
        `fit_stock`. By default the past is unknown.
    growth, mortality, fleets, status, twin, season, advice
        The choices of each step.
    diagnostics : tuple of Diagnostic
        What changed on opening it, if it was saved by an earlier version.
    """

    ages: pd.DataFrame | None = None
    lengths: pd.DataFrame | None = None
    tags: pd.DataFrame | None = None
    _: KW_ONLY
    fish: pd.DataFrame | None = None
    history: History = None
    name: Annotated[str, Option("Name", "The stock's name.")] = ""
    unit: Annotated[
        str,
        OneOf(
            "Give results in",
            "The unit of the results, of any lengths that are typed in, and of any table that "
            "states none. By default, that of the first table which states one.",
            values={"": "as the files state", "mm": "mm", "cm": "cm", "m": "m", "in": "inches"},
        ),
    ] = ""
    draws: Annotated[
        int,
        Quantity(
            "Draws behind each interval",
            "The number of joint draws behind each interval.",
            at_least=20,
            at_most=20_000,
            whole=True,
            shown="folded",
        ),
    ] = DRAWS
    seed: Annotated[
        int, Quantity("Seed", "The seed of every random draw.", whole=True, shown="folded")
    ] = 1
    growth: GrowthChoices = GrowthChoices()
    mortality: MortalityChoices = MortalityChoices()
    fleets: FleetChoices = FleetChoices()
    status: StatusChoices = StatusChoices()
    twin: TwinChoices = TwinChoices()
    season: SeasonChoices = SeasonChoices()
    advice: AdviceChoices = AdviceChoices()
    diagnostics: tuple[Diagnostic, ...] = ()

    def __post_init__(self) -> None:
        for name in SAMPLES:
            if (table := getattr(self, name)) is not None:
                check_type(f"The table of {name}", table, pd.DataFrame)
        if self.history is not None and not isinstance(self.history, pd.DataFrame):
            sketch = check_sketch(self.history)
            if not isinstance(self.history, str):
                object.__setattr__(self, "history", sketch)
        for name, kind in CHOICES.items():
            check_type(f"The choices of {name}", getattr(self, name), kind)
        super().__post_init__()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that it has, by name."""
        return {n: table for n in TABLES if isinstance(table := getattr(self, n), pd.DataFrame)}

    @property
    def simulated(self) -> bool:
        """Whether any of its fish are simulated."""
        return any(about(table).simulated for table in self.tables.values())

    def __repr__(self) -> str:
        rows = [f"{len(table):,} rows of {name}" for name, table in self.tables.items()]
        return f"Project({self.name!r}: {', '.join(rows) or 'no data'})"


#: What a form and a report call the `history`.
PAST_LABEL = "How has fishing changed?"
#: Every choice of a project, by name.
OPTIONS = {name: o for kind in (Project, *CHOICES.values()) for name, o in options_of(kind).items()}


def with_labels(message: str | Diagnostic) -> str:
    """A finding or a sentence for a report, with each choice that it advises named by its label."""
    labels = {name: option.label for name, option in OPTIONS.items()} | {"history": PAST_LABEL}
    return worded(message, lambda name, _: f"“{labels[name]}”" if name in labels else None)
