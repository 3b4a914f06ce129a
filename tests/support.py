"""What tests need from outside the repository, and what happens when it is missing."""

import os
from pathlib import Path
from typing import NoReturn

import pytest

_SHARED = Path(__file__).resolve().parents[2] / "shared"


def unavailable(reason: str) -> NoReturn:
    """Skip the test. In CI, where everything should be at hand, fail it."""
    if os.environ.get("CI", "").strip().lower() not in ("", "false", "0"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def shared(relative_path: str | Path) -> Path:
    """A path in ../shared. Call it inside a test or a fixture, never at import."""
    path = _SHARED / relative_path
    if not path.exists():
        unavailable(f"../shared/{relative_path} is not beside the checkout")
    return path
