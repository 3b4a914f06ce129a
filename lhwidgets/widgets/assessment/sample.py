"""A taste of the report, for someone who has yet to bring their files."""

from dataclasses import replace
from typing import Any

from lhwidgets.assessment.chain import Assessment, assess
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.report import views
from lhwidgets.assessment.report.documents import report_html
from lhwidgets.charts.base.view import View
from lhwidgets.widgets.base.panel import Panel


class ReportSample(Panel):
    """The top of a project's report, with the whole of it to download. Gives its `Assessment`.

    Examples
    --------
    >>> w.ReportSample(lh.example_project())
    """

    def __init__(self, project: Any) -> None:
        super().__init__({"project": project})

    def compute(self, project: Project) -> Assessment:
        return assess(project)

    def present(self, found: Assessment) -> View:
        status = views.status_view(found)
        whole = "The whole sample report (HTML)", lambda: report_html(found).encode()
        return replace(
            status,
            charts=status.charts[:2],
            tables=(),
            warnings=(),
            downloads={"sample_report.html": whole},
        )
