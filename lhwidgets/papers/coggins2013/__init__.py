"""Coggins, Gwinn & Allen (2013): how many fish an age–length key needs."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.progress import part, stages
from lhwidgets.keys.design import KeyDesign, key_designs
from lhwidgets.keys.study import evaluate_keys
from lhwidgets.papers.coggins2013.findings import CRITERIA, check_findings
from lhwidgets.papers.reproduction import Reproduction, judge
from lhwidgets.population.age_structured import LifeHistory, life_histories

CITATION = "Coggins, Gwinn & Allen (2013), Transactions of the American Fisheries Society"
#: Table 1's fishing mortality, by life history and by the SPR that it is said to give.
PRINTED_F = {("SSF", 0.25): 1.40, ("SSF", 0.5): 0.48, ("LLS", 0.25): 0.15, ("LLS", 0.5): 0.065}
#: What each sensitivity run changes in the life history and in the design. The first four are
#: the paper's.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "sigma_f=0.3": ({"sigma_f": 0.3}, {}),
    "sigma_recruitment=1": ({"sigma_recruitment": 1.0}, {}),
    "cv_ageing=0.01": ({}, {"cv_ageing": 0.01}),
    "cv_ageing=0.5": ({}, {"cv_ageing": 0.5}),
    "error by interval": ({}, {"error_method": "interval"}),
    "aged fish only": ({}, {"use_key": False}),
}
SPR_NOTE = (
    "The printed values of F give a lower SPR than their labels, by the method as we read it. "
    "We found no reading that gives all four. The paper's scenarios here use the printed F."
)
FINDINGS = "The paper's findings"


def scenario(life_history: str = "LLS", spr_label: float = 0.25) -> LifeHistory:
    """One of the paper's four populations, at the F that Table 1 prints for this SPR."""
    check_choice("The life history", life_history, life_histories)
    check_choice("The paper's SPR", spr_label, (0.25, 0.5))
    return replace(life_histories[life_history], f=PRINTED_F[life_history, spr_label])


def spr_label(life: LifeHistory) -> float | None:
    """The SPR that the paper gives this population, or None if it is not one of the paper's."""
    for name, label in PRINTED_F:
        printed = scenario(name, label)
        if life == replace(printed, sigma_recruitment=life.sigma_recruitment, sigma_f=life.sigma_f):
            return label
    return None


def spr_table() -> pd.DataFrame:
    """Each `published` F beside the F `computed` for its SPR, and the SPR that it gives."""
    rows = [
        {
            "life_history": name,
            "spr_label": label,
            "spr_at_published_f": scenario(name, label).spr(),
            "published": f,
            "computed": life_histories[name].f_for_spr(label),
        }
        for (name, label), f in PRINTED_F.items()
    ]
    return judge(pd.DataFrame(rows).assign(tolerance=0.005, differs="spr"))


def run_grid(**options: Any) -> pd.DataFrame:
    """The whole study: 4 populations × 12 designs. Options go to `evaluate_keys`.

    Returns the columns of `KeyStudy.summary`, with a row for each design and parameter.
    """
    tables = [_run(key, {}, key_designs(), options) for key in stages(list(PRINTED_F))]
    return pd.concat(tables, ignore_index=True)


def run_sensitivity(variants: Iterable[str] = tuple(VARIANTS), **options: Any) -> pd.DataFrame:
    """`run_grid` for each of `variants`, with 1000 fish measured and 10 aged per bin."""
    tables = []
    for variant, key in stages(list(product(variants, PRINTED_F))):
        check_choice("The variant", variant, VARIANTS)
        life, design = VARIANTS[variant]
        tables.append(_run(key, life, [KeyDesign(**design)], options).assign(variant=variant))
    return pd.concat(tables, ignore_index=True)


def reproduce(replicates: int = 1000, seed: int | None = 1) -> Reproduction:
    """Check Table 1's F, and each of the paper's twelve findings on the whole study."""
    with part(0, 0.8):
        grid = run_grid(replicates=replicates, seed=seed)
    with part(0.8, 1):
        sensitivity = run_sensitivity(list(VARIANTS)[:3], replicates=replicates, seed=seed)
    findings = check_findings(grid, sensitivity)
    partly = ", ".join(map(str, findings.index[findings["holds"] == "in part"])) or "none"
    method = (
        f"48 designs × {replicates:,} replicates. The paper shows its results as box plots, so its "
        f"findings are checked by direction and size. {CRITERIA} Holding only in part: {partly}."
    )
    tables = {
        "Table 1: F for each SPR": spr_table(),
        FINDINGS: findings.drop(columns="evidence").reset_index(),
    }
    evidence = {f"finding {number}": text for number, text in findings["evidence"].items()}
    return Reproduction(CITATION, method, tables, {"spr": SPR_NOTE, **evidence})


def _run(
    key: tuple[str, float],
    changes: dict[str, Any],
    designs: list[KeyDesign],
    options: dict[str, Any],
) -> pd.DataFrame:
    summary = evaluate_keys(replace(scenario(*key), **changes), designs, **options).summary
    table = summary.reset_index().drop(columns="design")
    table.insert(0, "spr_label", key[1])
    table.insert(0, "life_history", key[0])
    return table
