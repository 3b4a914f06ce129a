"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

from lhwidgets.lengths.elefan import fit_elefan
from lhwidgets.lengths.example import example_lengths


def warm_up() -> None:
    """Fit one curve."""
    fit_elefan(example_lengths(months=2))
