"""What ``%load_ext lhwidgets`` adds: the ``%lhwidgets`` magic, and charts beside results."""

import difflib
from base64 import b64encode
from html import escape
from typing import Any

from IPython.core.error import UsageError

import lhwidgets.widgets as w
from lhwidgets import charts
from lhwidgets.app.examples import EXAMPLES, example
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result


def extend(shell: Any) -> None:
    """Register the displays and the magic with an IPython shell."""
    html = shell.display_formatter.formatters["text/html"]
    html.for_type(charts.Chart, _picture)
    html.for_type(Result, _with_chart)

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


def _with_chart(result: Result) -> str:
    try:
        picture = _picture(charts.chart_of(result)) if result.plot_kinds else ""
    except InputError as error:
        picture = f"<p>There is no chart. {escape(str(error))}</p>"
    return result._repr_html_() + picture


def _picture(chart: charts.Chart) -> str:
    source = f"data:image/png;base64,{b64encode(charts.render(chart)).decode()}"
    return f'<img alt="{escape(chart.title)}" width="{800 if chart.wide else 520}" src="{source}">'
