"""The charts that `Assessment.plot` draws, which are those of its report."""

from collections.abc import Callable

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.report import views
from lhwidgets.assessment.report.review_views import by_m_view
from lhwidgets.charts.base.description import Chart
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.base.view import View
from lhwidgets.core.errors import InputError


def _main_chart(view: Callable[[Assessment], View], step: str) -> Callable[[Assessment], Chart]:
    """The first chart of a step's view, or the reason why the data do not allow that step."""

    def chart(found: Assessment) -> Chart:
        if getattr(found, step) is None:
            raise InputError(found.why_not(step))
        return view(found).charts[0]

    return chart


def _furthest_chart(found: Assessment) -> Chart:
    """The verdict or, where the data do not go so far, what they do show."""
    if found.status is not None:
        return views.status_view(found).charts[0]
    if drawn := views.growth_view(found).charts or views.data_view(found).charts:
        return drawn[0]
    raise InputError(found.why_not("status"))


plots(
    Assessment,
    summary=_furthest_chart,
    growth=_main_chart(views.growth_view, "growth"),
    mortality=_main_chart(views.mortality_view, "mortality"),
    by_m=_main_chart(by_m_view, "by_m"),
    advice=_main_chart(views.advice_view, "advice"),
    trust=_main_chart(views.self_test_view, "trust"),
    season=_main_chart(views.season_view, "season"),
)
