from dataclasses import replace

import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets.population.biology import Biology
from tests.status.support import spr_of

LENGTHS = np.array([20.0, 40, 60])


def test_each_paper_states_m_at_its_own_length():
    stock = lh.stocks["auricilla"]
    assert stock.biology.natural_mortality(LENGTHS) == pytest.approx(stock.m1 / LENGTHS)
    ratios = lh.LbsprStock(80, 1.5, 40, 45, mortality_exponent=0.5)
    assert ratios.biology.natural_mortality([80, 20]) == pytest.approx([1.5, 3])
    adult = Biology(100, 0.1, 0.2, mortality_exponent=1, l50=40, l95=45)
    assert adult.natural_mortality([70, 35]) == pytest.approx([0.2, 0.4])
    assert lh.LbsprStock.of(adult).mk == pytest.approx(1.4)


def test_a_gear_has_the_shares_that_its_lengths_name():
    gear = lh.Gear(sl50=20, sl95=24, dome_l50=80, dome_l5=86, legal_length=50)
    assert gear.selectivity([20, 24, 50, 80, 86]) == pytest.approx([0.5, 0.95, 1, 0.5, 0.05], 1e-4)
    assert gear.landed([35, 50, 60]) == pytest.approx([0, 0.5, 1], abs=1e-3)
    killed = replace(gear, discard_mortality=0.4).killed([35, 50, 60])
    assert killed == pytest.approx([0.4, 0.7, 1], abs=1e-3)


def test_the_joint_model_and_lbspr_give_one_stock_the_same_spr():
    biology = Biology(100, 0.2, 0.3, mortality_exponent=0.3, l50=50, l95=58, cv_linf=0.01)
    gear = lh.Gear(legal_length=55, discard_mortality=0.3)
    stock = lh.LbsprStock.of(biology)
    expected = lh.simulate_lbspr(stock, lh.LbsprFishery(0.4 / 0.2 / stock.mk, 35, 45, gear)).spr
    ours = spr_of([100, 0.2, 0, 0.01, 0.3], 0.4, (35, 45), (50, 58), 0.3, legal=55, discards=0.3)
    assert ours == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("gear", [lh.Gear(sl50=20, sl95=30), lh.Gear(shape="normal")])
def test_lbspr_refuses_a_selectivity_that_it_would_not_use(gear):
    with pytest.raises(lh.InputError, match="its own logistic selectivity"):
        lh.LbsprFishery(1, 50, 55, gear)


def test_a_fit_refuses_a_selectivity_that_it_would_estimate():
    lengths = lh.simulate_lbspr(
        lh.LbsprStock(100, 1.5, 66, 70), lh.LbsprFishery(1, 50, 62)
    ).sample()
    with pytest.raises(lh.InputError, match="its own logistic selectivity"):
        lh.fit_lbspr(lengths, 100, 1.5, 66, 70, gear=lh.Gear(sl50=50, sl95=62))
