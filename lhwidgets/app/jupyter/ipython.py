"""What ``%load_ext lhwidgets`` adds: the ``%lhwidgets`` magic, and charts beside results."""

import difflib
from base64 import b64encode
from collections.abc import Callable
from html import escape
from typing import Any

from IPython.core.error import UsageError

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets import charts
from lhwidgets.app.examples import EXAMPLES, example
from lhwidgets.assessment.report.views import status_view

_CHARTS: dict[type, Callable[[Any], list[charts.Chart]]] = {
    charts.Chart: lambda chart: [chart],
    lh.AgeLengthKey: lambda key: [charts.key_chart(key)],
    lh.Assessment: lambda found: list(status_view(found).charts),
    lh.CatchCurves: lambda curves: [charts.catch_curve_chart(curves)],
    lh.Comparison: lambda all_: [charts.estimates_chart(all_, name) for name in ("linf", "k")],
    lh.CurveRanking: lambda ranking: [charts.curves_chart(ranking)],
    lh.GroupFits: lambda groups: [charts.ellipses_chart(groups)],
    lh.GrowthFit: lambda fit: [charts.growth_chart(fit)],
    lh.LbsprFit: lambda fit: [charts.length_fit_chart(fit)],
    lh.LbsprSimulation: lambda simulation: [charts.lengths_chart(simulation)],
    lh.LengthModes: lambda modes: [charts.length_modes_chart(modes)],
    lh.MortalityEstimates: lambda estimates: [charts.m_estimates_chart(estimates)],
    lh.Simulation: lambda run: [charts.catch_chart(run)] if len(run.catch) else [],
    lh.SprUncertainty: lambda risk: [charts.spr_draws_chart(risk), charts.spr_swings_chart(risk)],
    lh.Study: lambda study: [charts.estimates_chart([study], name) for name in ("linf", "k")],
    lh.TagFit: lambda fit: [charts.tag_fit_chart(fit)],
}


def extend(shell: Any) -> None:
    """Register the displays and the magic with an IPython shell."""
    for kind in _CHARTS:
        shell.display_formatter.formatters["text/html"].for_type(kind, _with_charts)

    def lhwidgets(line: str) -> Any:
        """Open a widget by name: ``%lhwidgets NAME``, or ``%lhwidgets NAME arguments``.

        With no arguments it opens on simulated fish. With no name, the names are listed.
        """
        name, _, arguments = line.strip().partition(" ")
        if not name:
            print(", ".join(EXAMPLES))
            return None
        name = _widget_named(name)
        if not arguments.strip():
            return example(name)
        # The user's own Python, in their own namespace, as if they had typed the call.
        return eval(f"_widget({arguments})", shell.user_ns, {"_widget": getattr(w, name)})

    shell.register_magic_function(lhwidgets, "line")


def _widget_named(given: str) -> str:
    names = {name.casefold(): name for name in EXAMPLES}
    if (wanted := given.replace("_", "").casefold()) in names:
        return names[wanted]
    near = [name for name in names if wanted in name] or difflib.get_close_matches(wanted, names)
    hint = f"Did you mean {' or '.join(names[name] for name in near[:5])}?" if near else ""
    raise UsageError(f"There is no widget {given!r}. {hint or '%lhwidgets alone lists them.'}")


def _with_charts(result: Any) -> str:
    drawn = next(make for kind, make in _CHARTS.items() if isinstance(result, kind))(result)
    table = "" if isinstance(result, charts.Chart) else result._repr_html_()
    if not drawn:
        return table
    picture, titles = b64encode(charts.render(drawn)).decode(), "; ".join(c.title for c in drawn)
    width = 800 if len(drawn) > 1 or drawn[0].wide else 520
    return (
        f'{table}<img alt="{escape(titles)}" width="{width}" src="data:image/png;base64,{picture}">'
    )
