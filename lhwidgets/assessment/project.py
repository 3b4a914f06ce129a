"""A project: a stock's data, and every choice that its results depend on."""

from dataclasses import KW_ONLY, dataclass

import pandas as pd

from lhwidgets.assessment.choices import (
    AdviceChoices,
    GrowthChoices,
    MortalityChoices,
    SeasonChoices,
    StatusChoices,
    TwinChoices,
)
from lhwidgets.core.checks import check_choice, check_type, check_whole
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages, check_fish, check_lengths, check_tags
from lhwidgets.data.units import CM_PER_UNIT

#: The check of each table that a project may hold.
TABLES = {"ages": check_ages, "lengths": check_lengths, "tags": check_tags, "fish": check_fish}
#: The groups of choices.
CHOICES: dict[str, type] = {
    "growth": GrowthChoices,
    "mortality": MortalityChoices,
    "status": StatusChoices,
    "twin": TwinChoices,
    "season": SeasonChoices,
    "advice": AdviceChoices,
}


@dataclass(frozen=True, eq=False, repr=False)
class Project:
    """All that `assess` needs. Any of the tables may be missing.

    Parameters
    ----------
    ages, lengths, tags : DataFrame, optional
        As from `read_ages`, `read_lengths` and `read_tags`.
    fish : DataFrame, optional
        Staged or weighed fish, as from `read_fish`. They give maturity and weight at length, in
        place of any such columns of `ages`.
    name : str
        The stock's name.
    unit : {"", "mm", "cm", "m", "in"}
        The unit of the results, of any lengths that are typed in, and of any table that states
        none. By default, that of the first table which states one.
    growth, mortality, status, twin, season, advice
        The choices of each step.
    draws : int
        The number of joint draws behind each interval.
    seed : int
    pinned : bool
        Whether it was saved in format 1, and so was opened with the methods of that time.
    """

    ages: pd.DataFrame | None = None
    lengths: pd.DataFrame | None = None
    tags: pd.DataFrame | None = None
    _: KW_ONLY
    name: str = ""
    unit: str = ""
    growth: GrowthChoices = GrowthChoices()
    mortality: MortalityChoices = MortalityChoices()
    status: StatusChoices = StatusChoices()
    twin: TwinChoices = TwinChoices()
    season: SeasonChoices = SeasonChoices()
    draws: int = 500
    seed: int = 1
    advice: AdviceChoices = AdviceChoices()
    pinned: bool = False
    fish: pd.DataFrame | None = None

    def __post_init__(self) -> None:
        for name, table in self.tables.items():
            check_type(f"The table of {name}", table, pd.DataFrame)
        for name, kind in CHOICES.items():
            check_type(f"The choices of {name}", getattr(self, name), kind)
        check_type("The stock's name", self.name, str)
        check_type("Whether it is pinned", self.pinned, bool)
        check_choice("The unit of length", self.unit, ("", *CM_PER_UNIT))
        draws = check_whole("The number of draws", self.draws, at_least=20, at_most=20_000)
        object.__setattr__(self, "draws", draws)
        object.__setattr__(self, "seed", check_whole("The seed", self.seed, at_least=0))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that it has, by name."""
        return {name: table for name in TABLES if (table := getattr(self, name)) is not None}

    @property
    def simulated(self) -> bool:
        """Whether any of its fish are simulated."""
        return any(about(table).simulated for table in self.tables.values())

    def __repr__(self) -> str:
        rows = [f"{len(table):,} rows of {name}" for name, table in self.tables.items()]
        return f"Project({self.name!r}: {', '.join(rows) or 'no data'})"
