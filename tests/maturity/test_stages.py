import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import lhwidgets as lh
from tests.support import codes, outside

MATURE = ["II", "III", "IV"]


def staged(n=500, seed=1, top=1.0):
    rng = np.random.default_rng(seed)
    length = rng.uniform(15, 60, n).round()
    mature = rng.random(n) < top / (1 + 19 ** ((30 - length) / 6))
    return pd.DataFrame({"length": length, "stage": np.where(mature, rng.choice(MATURE, n), "I")})


def test_real_files_give_the_values_of_r():
    fish = lh.read_fish(outside("peers/matFish.csv"))
    fit = lh.fit_maturity(fish, by="length", mature=MATURE)
    assert (fit.params["l50"], fit.warnings) == (pytest.approx(24.1694, abs=1e-4), [])
    fish = lh.read_fish(outside("fsadata/YERockfish.csv"))
    found = {**lh.fit_maturity(fish).params, **lh.fit_maturity(fish, by="age").params}
    expected = {"l50": 38.767, "l95": 45.502, "a50": 11.609, "a95": 17.431}
    assert found == pytest.approx(expected, abs=1e-3)
    assert lh.fit_maturity(fish, mature=range(3, 9)).key.startswith("3, 4")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "not plain"),
        ({"mature": []}, "at least one"),
        ({"mature": ["II", "III", "IIII"]}, "No fish has the stage 'IIII'"),
        ({"mature": ["II", "III", "VI"]}, "No fish has the stage 'VI'"),
        ({"mature": [2, 3, 4]}, "holds 'I', 'II', 'III', 'IV'"),
        ({"mature": MATURE, "immature": ["I", "ii"]}, "both mature and immature"),
        ({"mature": MATURE, "by": "age"}, "no 'age' column"),
        ({"mature": MATURE, "sex": "male"}, "known to be males"),
    ],
)
def test_what_is_not_plain_is_refused(options, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.fit_maturity(staged(), **options)


def test_an_absent_stage_and_a_slip_in_the_file_are_named():
    fish = staged()
    assert "absent_stages" in codes(lh.fit_maturity(fish, mature=[*MATURE, "V"]))
    fish.loc[0, "stage"] = "lI"
    assert "unclear_stages" in codes(lh.fit_maturity(fish, mature=MATURE))
    fit = lh.fit_maturity(fish, mature=MATURE, immature="I")
    assert len(fit.fish) == len(fish) - 1
    assert "stages_left_out" in codes(fit)


def test_codes_match_however_they_are_typed():
    fish = staged()
    numbers = fish.assign(stage=fish["stage"].map({"I": 1.0, "II": 2.0, "III": 3.0, "IV": 4.0}))
    expected = lh.fit_maturity(fish, mature=["ii", " III", "iv"]).params
    assert lh.fit_maturity(numbers, mature=[2, "3", 4.0]).params.equals(expected)


def test_each_sex_has_its_ogive():
    females, males = staged(), staged(seed=2).eval("length = length - 5")
    fish = pd.concat([females.assign(sex="F"), males.assign(sex="male")])
    table = lh.fit_maturity(fish, mature=MATURE).by_sex["estimate"]
    assert list(table["F"]) == list(lh.fit_maturity(females, mature=MATURE).params)
    assert list(table["M"]) == list(lh.fit_maturity(males, mature=MATURE).params)
    assert list(table["M"]) == list(lh.fit_maturity(fish, mature=MATURE, sex="M").params)


def test_the_asymptote_and_its_limits_are_those_of_the_likelihood():
    fit = lh.fit_maturity(fish := staged(top=0.7), mature=MATURE, asymptote=True)
    length, mature = fish["length"].to_numpy(), (fish["stage"] != "I").to_numpy()

    def nll(l50, l95, top):
        p = top / (1 + 19 ** ((l50 - length) / (l95 - l50)))
        return -np.log(np.where(mature, p, 1 - p)).sum()

    best = minimize(lambda x: nll(*x), [28, 38, 0.6], method="Nelder-Mead")
    assert list(fit.params) == pytest.approx(best.x, rel=1e-3)
    for end in fit.intervals().loc["l50", ["lower", "upper"]]:
        held = minimize(lambda x, end=end: nll(end, *x), best.x[1:], method="Nelder-Mead")
        assert held.fun - best.fun == pytest.approx(1.92, abs=0.05)
    assert fit.predict(200) == pytest.approx(fit.params["asymptote"])


@pytest.mark.parametrize(("top", "least", "most"), [(1, 0, 3), (0.7, 57, 60)])
def test_resting_fish_are_noticed_and_seldom_imagined(top, least, most):
    fits = [lh.fit_maturity(staged(300, seed, top), mature=MATURE) for seed in range(60)]
    assert least <= sum("resting_fish" in codes(fit) for fit in fits) <= most
