"""A short Python script that repeats an assessment."""

from dataclasses import fields

import numpy as np

from lhwidgets.assessment.project import CHOICES, Project

_SCRIPT = '''"""Repeat an assessment with lhwidgets. Keep the saved project beside this script."""

from pathlib import Path

import lhwidgets as lh

saved = lh.load_project(Path(__file__).with_name({file!a}))
project = lh.Project(
    saved.ages,
    saved.lengths,
    saved.tags,
    fish=saved.fish,
{arguments}
)
found = lh.assess(project)
print(found.estimates.drop(columns="source").to_csv())
if found.status is not None:
    for point in (project.status.limit, project.status.target):
        print(f"Chance that SPR is below {{point}}: {{found.status.risk.chance_below(point)}}")
if found.trust is not None:
    print(found.trust.summary.to_csv())
print(found.verdict)
print(found.depletion_verdict)
if found.advice is not None:
    print(found.advice.table.to_csv())
if found.season is not None:
    print(found.season.field_sheet.to_csv(index=False))
'''


def project_script(project: Project, file: str = "project.json") -> str:
    """A script that states every choice, and takes the data from the saved project `file`.

    Parameters
    ----------
    project : Project
        The project whose choices and seed are written out.
    file : str, default "project.json"
        The name, with no folder, of the saved project, which must lie beside the script. Write it
        with `save_project`.

    Returns
    -------
    str
        Python source. When run, it prints the estimates, the self-test, the verdict, the
        advice and next season's field sheet.

    See Also
    --------
    save_project : Write the file that the script reads.
    report_html : The results, for a reader.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> script = lh.project_script(lh.example_project(), "snapper.json")  # simulated
    >>> [line.strip() for line in script.splitlines() if "MortalityChoices" in line]
    ['mortality=lh.MortalityChoices(max_age=33),']
    """
    history = "saved.history" if "history" in project.tables else ascii(project.history)
    arguments = {"history": history, "name": ascii(project.name), "unit": ascii(project.unit)}
    for name, kind in CHOICES.items():
        values = {each.name: getattr(getattr(project, name), each.name) for each in fields(kind)}
        stated = (f"{key}={_literal(v)}" for key, v in values.items() if v not in (None, ()))
        arguments[name] = f"lh.{kind.__name__}({', '.join(stated)})"
    arguments |= {"draws": str(project.draws), "seed": str(project.seed)}
    lines = "\n".join(f"    {name}={value}," for name, value in arguments.items())
    return _SCRIPT.format(file=file, arguments=lines)


def _literal(value: object) -> str:
    return ascii(value.item() if isinstance(value, np.generic) else value)
