"""A panel for each step of an assessment. Each takes the one before, and gives an `Assessment`."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from lhwidgets.assessment.chain import Assessment, assess
from lhwidgets.assessment.project import CHOICES, PAST_LABEL, Project
from lhwidgets.assessment.report import sentences, views
from lhwidgets.assessment.report.documents import report_html, report_workbook
from lhwidgets.assessment.report.review_views import residuals_view, review_view
from lhwidgets.assessment.report.script import project_script
from lhwidgets.assessment.saved import project_json
from lhwidgets.charts.base.view import Downloads, View
from lhwidgets.core.options import options_of
from lhwidgets.core.progress import part
from lhwidgets.widgets.assessment.choices import ChoicesEditor
from lhwidgets.widgets.assessment.files import StockFiles
from lhwidgets.widgets.base.fields import Field, field_of
from lhwidgets.widgets.base.node import Derived
from lhwidgets.widgets.base.panel import Panel


class AssessmentPanel(Panel):
    """A panel whose findings may name the control of any step."""

    def _fields_upstream(self) -> list[Field]:
        every = [field_of(kind, name) for kind in CHOICES.values() for name in options_of(kind)]
        return [*every, Field("history", PAST_LABEL, None), *super()._fields_upstream()]


class StockData(AssessmentPanel):
    """Upload a stock's files over a `Project`, and look them over.

    Attributes
    ----------
    files : StockFiles

    Examples
    --------
    >>> project = lh.example_project()
    >>> w.StockData(project)
    """

    def __init__(self, project: Any) -> None:
        self.files = StockFiles(project)
        super().__init__({"project": self.files})

    def compute(self, project: Project) -> Assessment:
        return assess(project)

    def present(self, found: Assessment) -> View:
        return views.data_view(found)


class _Step(AssessmentPanel):
    """One step, with the `editor` of its group of choices, if it has a group."""

    group: ClassVar[str]
    step: ClassVar[str]

    def __init__(self, previous: Any) -> None:
        # A step that waits for Run must not hold up the next, which needs only its choices.
        waits = isinstance(previous, _Step) and previous.on_request
        self._waiting_before: list[_Step] = [*previous._waiting_before, previous] if waits else []
        found: Any = previous.editor if waits else previous
        self.editor: Any = (
            ChoicesEditor(self.group, found) if self.group else Derived(lambda same: same, found)
        )
        super().__init__({"found": self.editor}, shown_elsewhere=[previous.editor] if waits else [])

    def compute(self, found: Assessment) -> Assessment:
        found.why_not(self.step)  # works the step out here, where it has progress and Cancel
        return found


class StockGrowth(_Step):
    """Say how the otoliths were chosen, and fit growth to the data of a `StockData`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> w.StockGrowth(data)
    """

    group = step = "growth"

    def present(self, found: Assessment) -> View:
        return views.growth_view(found)


class StockMortality(_Step):
    """Estimate M and Z, after a `StockGrowth`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> w.StockMortality(w.StockGrowth(data))
    """

    group = step = "mortality"

    def present(self, found: Assessment) -> View:
        return views.mortality_view(found)


class StockStatus(_Step):
    """Estimate maturity and SPR, and give a verdict, after a `StockMortality` or a `StockPast`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    """

    group = step = "status"

    def present(self, found: Assessment) -> View:
        return views.status_view(found)


class StockAdvice(_Step):
    """Find the F and the minimum size that would meet the target, after a `StockStatus`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> w.StockAdvice(status)
    """

    group = step = "advice"

    def present(self, found: Assessment) -> View:
        return views.advice_view(found)


class StockReview(_Step):
    """Show the residuals, and refit under other assumptions, after a `StockStatus` or a later step.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> w.StockReview(status)
    """

    group, step = "", "review"
    on_request = "Press Run to refit the stock under other assumptions. It takes some seconds."

    def present(self, found: Assessment) -> View:
        fits, refits = self.preview(found), review_view(found)
        if found.review is None:
            return refits
        return replace(
            refits,
            charts=[*refits.charts, *fits.charts],
            paper=f"{refits.paper} {fits.reading}",
            tables=[*refits.tables, *fits.tables],
        )

    def preview(self, found: Assessment) -> View:
        return residuals_view(found) or View([], found.why_not("status"))


class StockTwin(_Step):
    """Run the self-test on the stock's operating model, after a `StockStatus` or a later step.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> w.StockTwin(status)
    """

    group, step = "twin", "trust"
    on_request = "Press Run to sample the twin and analyse each sample. It takes a few seconds."

    def present(self, found: Assessment) -> View:
        return views.self_test_view(found)

    def preview(self, found: Assessment) -> View:
        return views.operating_model_view(found)


class NextSeason(_Step):
    """Search sampling designs and write a field sheet, after a `StockTwin`.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> w.NextSeason(w.StockTwin(status))
    """

    group = step = "season"
    on_request = "Press Run to compare the designs."

    def present(self, found: Assessment) -> View:
        return views.season_view(found)

    def preview(self, found: Assessment) -> View:
        return views.in_hand_view(found)


class ProjectSaver(AssessmentPanel):
    """Download the project of a `NextSeason`, and a script that repeats it.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> season = w.NextSeason(w.StockTwin(status))
    >>> w.ProjectSaver(season)
    """

    def __init__(self, last: NextSeason) -> None:
        self._last = last
        super().__init__({"found": last.editor}, shown_elsewhere=[last.editor])

    def compute(self, found: Assessment) -> Assessment:
        return found

    def present(self, found: Assessment) -> View:
        project = found.project
        downloads: Downloads = {
            "project.json": ("Project (JSON)", partial(project_json, project)),
            "assessment.py": ("Python script", lambda: project_script(project).encode()),
        }
        reading = f"{sentences.data(found)} The project holds these, every choice, and the seed."
        return View([], reading, downloads=downloads)


class StockReport(ProjectSaver):
    """Finish every step up to a `NextSeason`, and download the report, tables and script.

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> season = w.NextSeason(w.StockTwin(status))
    >>> w.StockReport(season)
    """

    on_request = "Press Run to finish any steps that wait, and to write the report."
    _storable = False  # its preview is its result, less the files

    def compute(self, found: Assessment) -> Assessment:
        for name, start, end in (("review", 0, 0.3), ("trust", 0.3, 0.8), ("season", 0.8, 1)):
            with part(start, end):
                found.why_not(name)
        for step in (*self._last._waiting_before, self._last):
            step.run()  # the assessment holds their results now, so they have only to draw
        return found

    def preview(self, found: Assessment) -> View:
        tables = [views.estimates_table("Estimates", found.estimates, found)]
        return View(
            [],
            sentences.status(found),
            paper=sentences.caveat(found),
            tables=tables,
            tone=found.verdict.level,
        )

    def present(self, found: Assessment) -> View:
        page = report_html(found).encode()
        downloads: Downloads = {
            "report.html": ("Report (HTML)", lambda: page),
            "tables.xlsx": ("Tables (workbook)", partial(report_workbook, found)),
            **super().present(found).downloads,
        }
        return replace(self.preview(found), downloads=downloads)
