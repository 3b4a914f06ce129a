"""The findings of Coggins et al. (2013), in our words, each checked on the output of the study."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lhwidgets.papers.reproduction import AGREES, KNOWN, MISMATCH

STATEMENTS = {
    1: "Small samples put Z too low; more fish help the long-lived type",
    2: "The number aged per bin matters little for Z",
    3: "The number aged per bin matters little for growth",
    4: "For the long-lived type, L∞ is too high and K too low",
    5: "Misread ages cause that bias",
    6: "The short-lived type has a smaller bias, the other way",
    7: "Under heavy fishing, L∞ is estimated better than K",
    8: "Under heavy fishing, the long-lived type is the more precise",
    9: "Heavier fishing makes the estimates worse",
    10: "More variable F changes little",
    11: "More variable recruitment makes Z a little less precise",
    12: "500 to 1,000 fish, with 10 aged per bin, is close to the best",
}
_LITTLE_BIAS, _LITTLE_SCATTER = 10, 25
CRITERIA = (
    f"We take “little” to mean under {_LITTLE_BIAS} points of median error, or a change of under "
    f"{_LITTLE_SCATTER} % in the interquartile range (the scatter). Those limits are ours."
)
#: These held only in part in a separate implementation too, with 10,000 replicates a design.
_KNOWN_IN_PART = (3, 7, 8, 11, 12)
_LEVELS = ["parameter", "life_history", "spr_label", "n", "per_bin"]
_GROWTH = ["linf", "k"]


def check_findings(grid: pd.DataFrame, sensitivity: pd.DataFrame) -> pd.DataFrame:
    """For each finding: whether it `holds` ("yes", "in part" or "no"), and the `evidence`.

    The arguments come from `run_grid` and `run_sensitivity`.
    """
    rows = []
    for number, (checks, evidence) in zip(STATEMENTS, _checks(grid, sensitivity), strict=True):
        passed = [bool(np.all(check)) for check in checks]
        if all(passed):
            holds, verdict = "yes", AGREES
        elif any(passed):
            holds, verdict = "in part", KNOWN if number in _KNOWN_IN_PART else MISMATCH
        else:
            holds, verdict = "no", MISMATCH
        differs = "" if holds == "yes" else f"finding {number}"
        rows.append((number, STATEMENTS[number], holds, verdict, differs, evidence))
    columns = ["number", "finding", "holds", "verdict", "differs", "evidence"]
    return pd.DataFrame(rows, columns=columns).set_index("number")


def _checks(grid: pd.DataFrame, sensitivity: pd.DataFrame) -> Iterator[tuple[list[pd.Series], str]]:
    """For each finding in turn, the conditions that it implies and a sentence of our numbers."""
    base = grid[grid["parameter"] != "t0"].set_index(_LEVELS)
    varied = sensitivity[sensitivity["parameter"] != "t0"].set_index(["variant", *_LEVELS])
    bias, scatter = base["bias"], base["scatter"]

    z = _at(bias, parameter="z", life_history="LLS")
    few, many = _at(z, n=200), _at(z, n=1500)
    yield (
        [z < 0, _at(bias, parameter="z", n=200) < 0, many.abs() < few.abs()],
        f"The long-lived Z is off by {_span(few)} % with 200 fish, and {_span(many)} % with 1,500.",
    )
    shift = (_at(bias, per_bin=20) - _at(bias, per_bin=5)).abs()
    yield (
        [shift["z"] < _LITTLE_BIAS],
        f"From 5 to 20 per bin, the bias in Z moves by at most {shift['z'].max():.0f} points.",
    )
    shift = _at(shift, n=1000)[_GROWTH]
    gain = -_change(_at(scatter, n=1000, per_bin=20), _at(scatter, n=1000, per_bin=5))[_GROWTH]
    yield (
        [shift < _LITTLE_BIAS, gain < _LITTLE_SCATTER],
        f"From 5 to 20 per bin, with 1,000 fish, the bias in L∞ and K moves by at most "
        f"{shift.max():.0f} points, but their scatter shrinks by {_span(gain)} %.",
    )
    long, short = _at(bias, life_history="LLS"), _at(bias, life_history="SSF", per_bin=20)
    yield (
        [long["linf"] > 0, long["k"] < 0],
        f"Over its 24 designs, L∞ is off by {_span(long['linf'])} % and K by {_span(long['k'])} %.",
    )
    exact = _at(varied["bias"], variant="cv_ageing=0.01", life_history="LLS")[_GROWTH].abs()
    yield (
        [exact < _LITTLE_BIAS],
        f"With an ageing CV of 0.01, the bias in L∞ and K is at most {exact.max():.0f} %.",
    )
    smaller = short.abs() - _at(long, per_bin=20).abs() < 0
    yield (
        [short["linf"] < 0, short["k"] > 0, smaller[_GROWTH]],
        f"With 20 per bin, L∞ is off by {_span(short['linf'])} % and K by {_span(short['k'])} %.",
    )

    heavy = _at(scatter, spr_label=0.25)
    wide = heavy.groupby(["parameter", "life_history"]).median()
    off = _at(bias, spr_label=0.25).abs().groupby(["parameter", "life_history"]).median()
    yield (
        [off["linf"] < off["k"], wide["linf"] < wide["k"]],
        "; ".join(
            f"{words}: L∞ has a bias of {off['linf', name]:.0f} % and a scatter of "
            f"{wide['linf', name]:.0f} %, against {off['k', name]:.0f} and "
            f"{wide['k', name]:.0f} % for K"
            for name, words in (("SSF", "Short-lived"), ("LLS", "long-lived"))
        )
        + ".",
    )
    symbols = {"z": "Z", "k": "K", "linf": "L∞"}
    pairs = [
        f"{wide[p, 'LLS']:.0f} against {wide[p, 'SSF']:.0f} % in {symbols[p]}" for p in symbols
    ]
    yield (
        [wide[name, "LLS"] < wide[name, "SSF"] for name in symbols],
        f"Its scatter, beside the short-lived type's, is {', '.join(pairs)}.",
    )
    ratio = (heavy / _at(scatter, spr_label=0.5))[_GROWTH]
    yield (
        [ratio > 1],
        f"The scatter of L∞ and K is {ratio.min():.1f} to {ratio.max():.1f} times as wide.",
    )

    usual, usual_bias = _at(scatter, n=1000, per_bin=10), _at(bias, n=1000, per_bin=10)
    varied = varied.droplevel(["n", "per_bin"])
    shift = (_at(varied["bias"], variant="sigma_f=0.3") - usual_bias).abs()
    yield (
        [shift < _LITTLE_BIAS],
        f"With an SD of 0.3 in log F, no bias moves by more than {shift.max():.1f} points.",
    )
    loss = _change(_at(varied["scatter"], variant="sigma_recruitment=1"), usual)["z"]
    yield (
        [loss > 0, loss < _LITTLE_SCATTER],
        f"With an SD of 1 in log recruitment, the scatter of Z grows by {_span(loss)} %.",
    )
    extra = _change(usual, _at(scatter, n=1500, per_bin=20))
    shift = (usual_bias - _at(bias, n=1500, per_bin=20)).abs()
    yield (
        [shift < _LITTLE_BIAS, extra["z"] < _LITTLE_SCATTER, extra[_GROWTH] < _LITTLE_SCATTER],
        f"Against 1,500 fish and 20 per bin, 1,000 and 10 are within {shift.max():.0f} points in "
        f"bias, but the scatter of L∞ and K is {_span(extra[_GROWTH])} % wider.",
    )


def _at(values: pd.Series, **levels: object) -> pd.Series:
    return values.xs(tuple(levels.values()), level=list(levels))


def _change(new: pd.Series, old: pd.Series) -> pd.Series:
    return 100 * (new / old - 1)


def _span(values: pd.Series) -> str:
    return f"{values.min():z.0f} to {values.max():z.0f}".replace("-", "−")
