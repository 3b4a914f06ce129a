import pytest

import lhwidgets as lh


def test_a_study_past_a_limit_is_refused_before_it_starts():
    catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(0.2, 15), recruits=5000)
    with pytest.raises(lh.InputError, match="limit on memory, which allows 500,000"):
        lh.evaluate(catch, lh.Design("POS", 50), replicates=1_000_000, catches=20)
    with pytest.raises(lh.InputError, match="limit on work"):
        lh.evaluate(catch, lh.Design("POS", 500), 1_000_000, correction="age_given_length")
    with pytest.raises(lh.InputError, match="limit on work"):
        lh.evaluate_keys(lh.life_histories["SSF"], lh.KeyDesign(100_000, 10), 1_000_000)
    with pytest.raises(lh.InputError, match="number of recruits can be at most"):
        lh.simulate(lh.stocks["auricilla"], lh.Fishery(0.2, 15), recruits=10**9)
