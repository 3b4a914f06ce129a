import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lhwidgets as lh
from tests.support import codes, outside


def weighed(n=200, b=3.2, sd=0.1, seed=1, lengths=(10, 60)):
    rng = np.random.default_rng(seed)
    length = rng.uniform(*lengths, n)
    return pd.DataFrame({"length": length, "weight": 0.01 * length**b * rng.lognormal(0, sd, n)})


def test_black_drum_give_the_values_of_r():
    fit = lh.fit_weight(lh.read_fish(outside("fsadata/BlackDrum2001.csv")))
    assert list(fit.params) == pytest.approx([3.757e-8, 2.9834], rel=2e-4)
    assert list(fit.intervals().loc["b", ["lower", "upper"]].round(3)) == [2.918, 3.048]
    assert (len(fit.fish), fit.warnings) == (39, [])


def test_the_correction_gives_the_mean_weight():
    fit = lh.fit_weight(weighed(20_000, sd=0.4))
    median = 0.01 * 30**3.2
    assert fit.predict(30) == pytest.approx(median * np.exp(0.08), rel=0.01)
    assert fit.predict(30, corrected=False) == pytest.approx(median, rel=0.01)
    assert fit.condition.median() == pytest.approx(1, abs=0.01)


def test_groups_are_fitted_alone_and_compared():
    parts = {"F": weighed(b=3.05), "M": weighed(b=3, seed=2)}
    fit = lh.fit_weight(pd.concat([part.assign(sex=s) for s, part in parts.items()]), by="sex")
    lines = [stats.linregress(*np.log(part).to_numpy().T) for part in parts.values()]
    assert list(fit.by_group["b"]) == pytest.approx([line.slope for line in lines])
    assert fit.by_group.loc["F", "condition"] > 1 > fit.by_group.loc["M", "condition"]

    x, y = np.log(fit.fish[["length", "weight"]]).to_numpy().T
    male = (fit.fish["group"] == "M").to_numpy()
    design = np.c_[np.ones(400), x, male, male * x]
    one, parallel, own = (np.linalg.lstsq(design[:, :k], y)[1][0] for k in (2, 3, 4))
    assert list(fit.tests["f"]) == pytest.approx(
        [396 * (parallel / own - 1), 397 * (one / parallel - 1)]
    )


@pytest.mark.parametrize(
    ("fish", "code"),
    [
        (weighed(10), "few_weighed"),
        (weighed(b=2), "unusual_exponent"),
        (weighed(lengths=(30, 36)), "narrow_length_range"),
        (weighed().eval("weight = weight / (1 + 999 * (length > 58))"), "far_weights"),
    ],
)
def test_a_poor_fit_says_so(fish, code):
    assert code in codes(lh.fit_weight(fish), "serious")


@pytest.mark.parametrize(
    ("fish", "cause"),
    [
        (weighed()[["length"]], "no weight column"),
        (weighed(2), "needs 3"),
        (weighed(b=-1), "no fish does"),
        (weighed().assign(weight="heavy"), "heavy"),
    ],
)
def test_what_has_no_curve_is_refused(fish, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.fit_weight(fish)


def test_a_group_keeps_every_finding_of_its_own():
    fish = lh.example_fish()
    few = fish.index[fish["length"].between(40, 42)][:5]
    fit = lh.fit_weight(fish.assign(site=np.where(fish.index.isin(few), "A", "B")), by="site")
    assert {"few_weighed", "narrow_length_range"} <= codes(fit, "warning")
