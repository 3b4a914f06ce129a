"""Reading a file of ages, at a usual size and at ten and a hundred times that."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import lhwidgets as lh
from benchmarks.harness import Row, best_times, peak_megabytes


def run() -> Iterator[Row]:
    """The baseline is pandas reading the cells as text, with none of the checks."""
    rng = np.random.default_rng(1)
    for fish in (10_000, 100_000, 1_000_000):
        age = rng.integers(1, 30, fish)
        length = lh.von_bertalanffy(age, 60, 0.2, -1) * rng.normal(1, 0.05, fish)
        table = pd.DataFrame({"age": age, "length": length, "sex": rng.choice(["F", "m"], fish)})
        content = table.round(1).to_csv(index=False).encode()
        ours = partial(lh.read_ages, content)
        times = best_times(ours, partial(_as_text, content), 2)
        yield Row(f"Read {fish:,} fish", *times, peak_megabytes(ours), "in step with the rows")


def _as_text(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), sep=None, engine="python", dtype=str)
