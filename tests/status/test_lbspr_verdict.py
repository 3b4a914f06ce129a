from dataclasses import replace

import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets.core.diagnostics import codes
from lhwidgets.status.lbspr_verdict import Stated, lbspr_verdict
from tests.status.histories import simulate
from tests.status.stocks import STOCKS, fished_to

CATCH = lh.simulate_lbspr(lh.LbsprStock(100, 1.5, 50, 55), lh.LbsprFishery(1, 50, 55)).sample(1000)


def fit(**options):
    return lh.fit_lbspr(CATCH, 100, 1.5, 50, 55, **options)


def cases(fitted, *stated):
    return lbspr_verdict(fitted, 0.2, 0.4, Stated(*stated)).cases


@pytest.mark.parametrize(
    ("spr", "past", "level", "least", "most"),
    [
        (0.3, "doubled", "above", 0, 0.1),
        (0.3, "rising", "above", 0, 0.1),
        (0.6, "halved", "below", 0, 0.1),
        (0.15, "steady", "below", 0.51, 1.01),
    ],
)
def test_with_nothing_stated_a_verdict_is_seldom_wrong(spr, past, level, least, most):
    rng, levels = np.random.default_rng(2), []
    for truth in (fished_to(each, spr) for each in STOCKS.values()):
        for _ in range(5):
            lengths = simulate(truth, past, rng).lengths
            found = lh.fit_lbspr(lengths, truth.linf, truth.m / truth.k, truth.l50, truth.l95)
            levels.append(lbspr_verdict(found, 0.2, 0.4).verdict.level)
    assert least <= np.mean([each.startswith(level) for each in levels]) < most


def test_what_is_stated_removes_its_cases():
    plain = fit()
    assert np.sign(cases(plain)).tolist() == [0, -1, 1, -1, -1]
    assert np.sign(cases(plain, "rising", True)).tolist() == [0, -1]
    assert np.sign(cases(plain, "falling")).tolist() == [0, 1, -1]
    assert (
        len(cases(plain, "steady", True)) == len(cases(fit(mortality_exponent=0.3), "steady")) == 1
    )


def test_an_unknown_m_allows_for_the_slowest_stock():
    slow, fast, unknown = (cases(fit(), None, True, m).abs() for m in (0.1, 0.8, None))
    assert ((unknown >= slow) & (slow >= fast)).all()


def test_a_fit_with_no_standard_error_has_no_status():
    plain = fit()
    flat = replace(plain, by_year=plain.by_year.assign(spr_se=np.nan))
    verdict = lbspr_verdict(flat, 0.2, 0.4).verdict
    assert (verdict.believable, codes(verdict.diagnostics)) == (False, {"no_standard_error"})


def test_the_fit_notes_that_it_assumes_a_steady_stock():
    assert (codes(fit().diagnostics), fit().warnings) == ({"assumes_steady"}, [])
