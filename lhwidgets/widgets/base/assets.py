"""The scripts and styles of the widgets."""

from importlib.resources import files


def asset(name: str) -> str:
    """The text of a file in lhwidgets/widgets/static."""
    return files("lhwidgets.widgets").joinpath("static", name).read_text(encoding="utf-8")
