"""What tests need from outside the repository, and what happens when it is missing."""

import os
import shutil
from pathlib import Path
from typing import NoReturn

import pandas as pd
import pytest

from lhwidgets import data_folder, public_sets

_TESTS = Path(__file__).resolve().parent
_SHARED = _TESTS.parents[1] / "shared" / "data"
_DOWNLOADS = data_folder().resolve()  # now, since each test is given an empty one


def unavailable(reason: str) -> NoReturn:
    """Skip the test. In CI, where everything should be at hand, fail it."""
    if os.environ.get("CI", "").strip().lower() not in ("", "false", "0"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def outside(name: str) -> Path:
    """An outside data set, from ../shared/data or else from what `lhwidgets data` downloaded.

    Call it inside a test or a fixture, never at import.
    """
    for path in (*_SHARED.rglob(name), _DOWNLOADS / Path(name).name):
        if path.is_file():
            return path
    offered = Path(name).name in {entry.file for entry in public_sets.values()}
    unavailable(f"{name} is not in ../shared/data" + offered * ". `lhwidgets data` downloads it")


def copy_public(names, folder: Path) -> Path:
    """Put these public sets in `folder`, as if they had been downloaded to it."""
    for name in names:
        shutil.copyfile(outside(public_sets[name].file), folder / public_sets[name].file)
    return folder


def reference(name: str, **options) -> pd.DataFrame:
    """A table of tests/reference, whose values this package did not compute."""
    return pd.read_csv(_TESTS / "reference" / f"{name}.csv", **options)


def codes(result, severity=None) -> set[str]:
    """The codes of a result's or a table's diagnostics, or of those of one severity."""
    return {each.code for each in result.diagnostics if severity in (None, each.severity)}
