"""A panel that asks whether the choice of design survives a changing stock."""

from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, percent
from lhwidgets.charts.base.view import View
from lhwidgets.charts.population import catch_chart, past_chart
from lhwidgets.charts.sampling.studies import paired_error_chart
from lhwidgets.core.checks import check_number, check_type
from lhwidgets.core.progress import stages
from lhwidgets.population.past import Past
from lhwidgets.population.simulation import Simulation, simulate
from lhwidgets.sampling.ranking import about_as_good, rank_designs
from lhwidgets.sampling.screens import usual_designs
from lhwidgets.sampling.study import Comparison, compare_designs
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number, Toggle
from lhwidgets.widgets.base.panel import Panel

_STEPS = {"A year": 1, "Three months": 4, "A month": 12}
#: The words for each thing that may change, and the ends of its slider.
_SHARES = {
    "f": ("F before (% of today's)", 0, 400),
    "recruits": ("Recruits before (% of today's)", 25, 400),
    "k": ("K before (% of today's)", 50, 150),
    "linf": ("L∞ before (% of today's)", 80, 120),
}


class _PastEditor(Editor):
    """Edit a `Past`, as shares of the values of a `catch`."""

    def __init__(self, catch: Any) -> None:
        super().__init__("The change", catch=catch)

    def fields(self, catch: Simulation) -> list[Field]:
        check_type("The catch", catch, Simulation)
        shares = [
            Number(name, words, 50 if name == "f" else 100, *ends, step=5)
            for name, (words, *ends) in _SHARES.items()
        ]
        return [
            Number("years_ago", "Years since the change", 3, 1, 20, step=1),
            *shares,
            Toggle("gradual", "Spread the change over those years", False, advanced=True),
        ]

    def build(self, values: Any, catch: Simulation) -> Past:
        today = catch.history.iloc[0]
        before = {
            name: today[name] * (check_number(words, values[name], at_least=0) / 100)
            for name, (words, *_) in _SHARES.items()
        }
        before["recruits"] = round(before["recruits"])
        return Past(values["years_ago"], **before, gradual=values["gradual"])


class ChangingStock(Panel):
    """Rank the designs in a steady stock and after a change. Gives a `Comparison` for each.

    Parameters
    ----------
    catch : Simulation or widget
        Today's stock and fishery. It is simulated again, with no past and with `past`.
    past : Past, list of Past or widget, optional
        By default there are sliders, which start from an F that doubled three years ago.
    steps_per_year : int or widget
        As in `simulate`.
    n, replicates, seed : int or widget
        The fish to age, and as in `evaluate`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.ChangingStock(w.Scenario(stock, fishing="high"))
    """

    def __init__(
        self,
        catch: Any,
        past: Any = None,
        steps_per_year: Any = 1,
        n: Any = 300,
        replicates: Any = 500,
        seed: Any = 1,
    ) -> None:
        inputs = {"catch": catch, "past": _PastEditor(catch) if past is None else past}
        steps = control(steps_per_year, Choice("steps_per_year", "Time step", 1, _STEPS))
        super().__init__(inputs | {"steps": steps, "n": n, "replicates": replicates, "seed": seed})

    def compute(
        self, catch: Simulation, past: Any, steps: int, n: int, **options: Any
    ) -> dict[str, Comparison]:
        check_type("The catch", catch, Simulation)
        today = catch.stock, catch.fishery, catch.recruits, catch.seed, catch.convention
        found = {}
        for name, before in stages([("Steady", ()), ("Changed", past)]):
            year = simulate(*today, steps_per_year=steps, past=before)
            found[name] = compare_designs(year, usual_designs([n]), **options)
        return found

    def present(self, studies: dict[str, Comparison]) -> View:
        rankings = {name: rank_designs(each) for name, each in studies.items()}
        rankings = {
            name: table.assign(design=[design.approach for design in table["design"]])
            for name, table in rankings.items()
        }
        steady, changed = (table.set_index("design") for table in rankings.values())
        before, after = steady.index[0], changed.index[0]
        best = f"The best design in the steady stock is {before}. After the change it "
        if before == after:
            best += "still is."
        elif about_as_good(changed.loc[before], changed.loc[after]):
            best += f"is about as good as the new best, {after}."
        else:
            best += f"is {after}."
        if not changed["covers_truth"].any():
            best += " But every design's 95 % range then misses the true L∞ or K."
        moves = (
            f"from {percent(steady.at[name, 'k_error'], 0)} to "
            f"{percent(changed.at[name, 'k_error'], 0)} under {name}"
            for name in ("FOS", "POS")
        )
        catch, both = studies["Changed"].simulation, studies.values()
        return View(
            [
                past_chart(catch),
                catch_chart(catch),
                *(paired_error_chart(studies, name) for name in ("linf", "k")),
            ],
            f"{best} The mean error in K goes {', and '.join(moves)}.",
            warnings=[found for each in both for found in each.diagnostics],
            tables=[
                Table("Rankings", pd.concat(rankings, names=["stock"]), simulated=True),
                Table("History", catch.history, simulated=True),
            ],
        )
