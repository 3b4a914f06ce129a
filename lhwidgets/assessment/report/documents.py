"""Step 7: an assessment as one page of HTML that needs no other file, and as one workbook."""

import platform
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from html import escape
from importlib.metadata import version
from importlib.resources import files

import pandas as pd

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.project import with_labels
from lhwidgets.assessment.report import sentences
from lhwidgets.assessment.report.methods import limits, methods
from lhwidgets.assessment.report.status_views import outlook_words
from lhwidgets.assessment.report.views import VIEWS, estimates_table
from lhwidgets.charts.base.static import render
from lhwidgets.charts.base.view import View
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.progress import part, stages
from lhwidgets.core.table_info import about
from lhwidgets.core.version import __version__
from lhwidgets.data.files.export import to_xlsx

#: The findings that the summary repeats beneath the verdict.
_LEADING = (
    "bias_changes_verdict",
    "better_optimum",
    "cross_check_disagrees",
    "history_runs_on",
    "later_years_thin",
    "resting_fish",
    "retrospective_pattern",
    "sex_change_inferred",
)


def report_html(found: Assessment) -> str:
    """The report: a summary, then each step's figures, estimates and warnings, then the methods.

    It works out every step that has not been asked for yet, including the self-test, and so
    takes some seconds.

    Parameters
    ----------
    found : Assessment
        As from `assess`.

    Returns
    -------
    str
        One page of HTML with its figures inside, which needs no other file. Save it as UTF-8.

    See Also
    --------
    report_workbook : The report's tables, at full precision.
    project_script : A script that repeats the assessment.

    Examples
    --------
    A simulated stock, with far fewer draws and samples than a real report needs:

    >>> import lhwidgets as lh
    >>> from dataclasses import replace
    >>> quick = replace(lh.example_project(), draws=20, twin=lh.TwinChoices(samples=10))
    >>> page = lh.report_html(lh.assess(quick))
    >>> page[page.index("<h1>") : page.index("</h1>") + 5]
    '<h1>Simulated snapper</h1>'
    """
    title = escape(found.project.name or "Stock report")
    sections = [_section(heading, view) for heading, view in _views(found).items()]
    paragraph, references = methods(found)
    style = (files(__package__) / "report.css").read_text("utf-8")
    simulated = (
        "Simulated data. This report describes no real stock." if found.data.simulated else ""
    )
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><link rel="icon" href="data:,"><style>{style}</style></head>
<body><header><h1>{title}</h1>
<p>Growth, mortality, status and advice · {date.today():%d %B %Y}</p></header>
{_text(simulated, "warnings")}{_summary(found)}{"".join(sections)}
<section><h2>Limits</h2>{_items(limits(found))}</section>
<section><h2>Methods</h2>{_text(paragraph)}{_items(references, "references")}</section>
<section><h2>Sources, versions and seed</h2>{_items(_provenance(found), "references")}</section>
</body></html>"""


def report_workbook(found: Assessment) -> bytes:
    """Every table of the report at full precision, as the sheets of an xlsx workbook.

    Like `report_html`, it works out every remaining step, and so takes some seconds.

    Parameters
    ----------
    found : Assessment
        As from `assess`.

    Returns
    -------
    bytes
        The content of the file, with the sheets "Estimates", "Verdict" and "Notes" and one for each
        table of the report. Save it with ``Path("stock.xlsx").write_bytes``.

    See Also
    --------
    report_html : The report, with its figures.
    save_project : Keep the data and the choices.

    Examples
    --------
    A simulated stock, with far fewer draws and samples than a real report needs:

    >>> import lhwidgets as lh
    >>> import dataclasses, io, pandas as pd
    >>> quick = dataclasses.replace(lh.example_project(), draws=20, twin=lh.TwinChoices(samples=10))
    >>> workbook = lh.report_workbook(lh.assess(quick))
    >>> pd.ExcelFile(io.BytesIO(workbook), engine="calamine").sheet_names[:4]
    ['Estimates', 'Verdict', 'Notes', 'What more data would add']
    """
    views = _views(found)
    notes = [
        (heading, text)
        for heading, view in views.items()
        for text in map(with_labels, (view.reading, view.paper, *view.warnings))
        if text
    ]
    notes += [("Limits", text) for text in limits(found)]
    notes += [("Methods", text) for text in [methods(found)[0], *_provenance(found)]]
    verdicts = [
        (verdict.level, with_labels(reason), verdict.quantity)
        for verdict in (found.verdict, found.depletion_verdict)
        for reason in verdict.diagnostics
    ]
    sheets = {
        "Estimates": found.estimates.assign(length_unit=found.data.unit),
        "Verdict": pd.DataFrame(verdicts, columns=["level", "reason", "of"]),
        "Notes": pd.DataFrame([("Stock", found.project.name), *notes], columns=["step", "note"]),
        **{table.title: table.data for view in views.values() for table in view.tables},
    }
    for name in ("Self-test", "Designs"):
        if name in sheets:
            sheets[name] = sheets[name].assign(origin="simulated")
    return to_xlsx(sheets, found.data.simulated)


def _views(found: Assessment) -> dict[str, View]:
    slow = ("trust", "review")
    with part(0, 0.7):
        for step in stages(slow):  # each has its own share of the progress bar
            found.why_not(step)
    with part(0.7, 1):
        views = {heading: VIEWS[heading](found) for heading in stages(list(VIEWS))}
    shown, told = {}, set[Diagnostic]()
    for heading, view in views.items():
        if view is not None:  # a panel stands alone, but a report tells each finding once
            new = [each for each in view.ordered_warnings() if each not in told]
            shown[heading] = replace(view, warnings=new)
            told.update(new)
    return shown


def _summary(found: Assessment) -> str:
    points: list[str | Diagnostic] = [sentences.advice(found)] if found.advice else []
    points += sentences.advice_diagnostics(found) if found.advice else []
    points += filter(None, [outlook_words(found.advice)]) if found.advice else []
    points += [] if found.status else [sentences.growth(found), sentences.mortality(found)]
    points += [sentences.self_test(found.trust)] if found.trust else []
    points += [f"Next season: {sentences.season(found.season)}"] if found.season else []
    if count := len(found.warnings):
        points.append(f"Warnings: {count}, each beside the step that it bears on.")
    checks = filter(None, (found.cross_check, found.trust, found.review))
    every = [*found.diagnostics, *(each for check in checks for each in check.diagnostics)]
    leading = [*found.project.diagnostics, *(each for each in every if each.code in _LEADING)]
    lead = _text(sentences.status(found), f"reading {_tone(found.verdict.level)}")
    lead += _text(sentences.caveat(found), "warnings") + _items(
        list(dict.fromkeys(leading)), "warnings"
    )
    table = (
        estimates_table("Estimates", found.estimates, found).to_html() if len(found.params) else ""
    )
    return f"<section><h2>In brief</h2>{lead}{_items(points)}{table}</section>"


def _section(heading: str, view: View) -> str:
    figure = ""
    if view.charts:
        # As an image, a figure can hold no script, and its ids cannot clash with another's.
        picture = b64encode(render(view.charts, "svg")).decode()
        titles = escape("; ".join(chart.title for chart in view.charts))
        figure = f'<img alt="{titles}" src="data:image/svg+xml;base64,{picture}">'
    reading = _text(view.reading, f"reading {_tone(view.tone)}")
    opening = f"<h2>{heading}</h2>{reading}{_text(view.paper)}{figure}"
    tables = "".join(table.to_html() for table in view.tables)
    warnings = _items(view.warnings, "warnings")
    return f'<section><div class="together">{opening}</div>{warnings}{tables}</section>'


def _provenance(found: Assessment) -> list[str]:
    lines = []
    for name, table in found.project.tables.items():
        info = about(table)
        source = [info.title, info.credit, *(each.text for each in info.diagnostics)]
        if said := " ".join(text.rstrip(".") + "." for text in source if text):
            lines.append(f"The {name}: {said}")
    libraries = ", ".join(
        f"{each} {version(each)}" for each in ("numpy", "scipy", "numba", "pandas")
    )
    return [
        *lines,
        f"lhwidgets {__version__}, with Python {platform.python_version()}, {libraries}.",
        f"Seed {found.project.seed}, for {found.project.draws:,} draws and every simulated sample.",
    ]


def _tone(level: str) -> str:
    return level.replace(" ", "-")


def _text(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(with_labels(text))}</p>' if text else ""


def _items(texts: Sequence[str | Diagnostic], kind: str = "") -> str:
    items = "".join(f"<li>{escape(with_labels(text))}</li>" for text in texts)
    return f'<ul class="{kind}">{items}</ul>' if texts else ""
