import pytest

import lhwidgets as lh
from lhwidgets.mortality.m_formulas import m_estimators
from lhwidgets.mortality.natural import estimate_m
from tests.support import codes, reference

NOT_IN_THE_REFERENCE = {"hamel_cope_tmax", "hamel_cope_K", "noaa_tmax"}


def test_hamel_and_cope_and_noaa_by_hand_with_the_errors_that_are_published():
    table = estimate_m(max_age=20, k=0.2).table
    names = ["hamel_cope_tmax", "hamel_cope_K", "noaa_tmax"]
    assert list(table.loc[names, "m"]) == pytest.approx([0.27, 0.31, 0.16094], abs=1e-5)
    assert table["error"].dropna().to_dict() == {"hamel_cope_tmax": 0.31, "hamel_cope_K": 0.85}
    assert lh.m_from_max_age(20) == pytest.approx(0.27)
    with pytest.raises(lh.InputError, match="must be one of"):
        lh.m_from_max_age(20, "hamel_cope_K")


def test_a_life_of_55_years_gives_the_published_m():
    assert lh.m_from_max_age(55, "then_tmax") == pytest.approx(0.125, abs=0.0005)


def test_a_maximum_age_of_zero_is_refused():
    with pytest.raises(lh.InputError, match="maximum age must be above 0"):
        lh.m_from_max_age(0)


def test_every_estimator_matches_the_reference():
    rows = reference("toolbox/computed_natural_mortality")
    assert set(rows["estimator"]) == set(m_estimators) - NOT_IN_THE_REFERENCE
    for row in rows.itertuples():
        growth = {"k": row.K, "linf": row.Linf_cm, "unit": "cm", "length": row.length_cm}
        found = estimate_m(max_age=row.tmax, temperature=row.temperature_C, **growth)
        assert found.params[row.estimator] == pytest.approx(row.M, rel=row.tol_rel)


def test_the_jobfish_estimates_match_the_reference_in_both_units():
    rows = reference("omalley2021/computed_mortality")
    assert len(rows) == 12
    for row in rows.itertuples():
        right = estimate_m(max_age=row.age_max, k=row.K, linf=row.Linf_cm, unit="cm").params
        mm_as_cm = estimate_m(k=row.K, linf=10 * row.Linf_cm, unit="cm").params
        assert [right["then_tmax"], right["then_growth"], mm_as_cm["then_growth"]] == pytest.approx(
            [row.M_tmax, row.M_growth_cm, row.M_growth_if_mm], abs=row.tol_abs
        )


def test_simple_estimators_and_their_spread_by_hand():
    names = ["hewitt_hoenig", "jensen_K", "charnov"]
    found = estimate_m(max_age=10, k=0.2, linf=80, length=20, estimators=names)
    assert found.params.to_dict() == pytest.approx(dict(zip(names, [0.422, 0.3, 1.6], strict=True)))
    assert list(found.spread) == pytest.approx([0.3, 0.422, 1.6, 16 / 3])
    assert "m_estimates_differ" in codes(found)
    assert "0.300 to 1.60 per year" in repr(found)


@pytest.mark.parametrize(("unit", "per_cm"), [("mm", 10), ("m", 0.01), ("in", 1 / 2.54)])
def test_the_unit_of_length_does_not_change_m(unit, per_cm):
    others = {"max_age": 32, "k": 0.33, "temperature": 25}
    in_cm = estimate_m(linf=72, length=50, unit="cm", **others).params
    found = estimate_m(linf=72 * per_cm, length=50 * per_cm, unit=unit, **others).params
    assert len(found) == 15
    assert list(found) == pytest.approx(list(in_cm))


def test_a_formula_for_cm_is_left_out_until_the_unit_is_stated():
    found = estimate_m(k=0.3, linf=70, length=40)
    assert list(found.params.index) == ["then_K", "jensen_K", "charnov", "hamel_cope_K"]
    assert found.table.loc["then_growth", "lacks"] == "the unit of length"
    assert found.table.loc["pauly_temperature", "lacks"] == "the temperature and the unit of length"
    assert "no_unit" in codes(found)


def test_lengths_that_suggest_the_wrong_unit_get_a_warning():
    assert "implausible_linf" in codes(estimate_m(k=0.3, linf=720, unit="cm"))
    assert "length_above_linf" in codes(estimate_m(k=0.3, linf=72, length=500, unit="cm"))


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({}, "at least the maximum age or K"),
        ({"k": 0.3, "linf": 70, "estimators": "then_growth"}, "needs the unit of length"),
        ({"k": 0.3, "estimators": ["then_tmax"]}, "needs the maximum age"),
        ({"k": 0.3, "estimators": ["then"]}, "must be one of"),
        ({"k": 0.3, "estimators": []}, "at least one estimator"),
        ({"k": 0.3, "unit": "ft"}, "unit of length must be one of"),
        ({"k": float("nan")}, "K must be a finite number"),
        ({"k": 0.3, "temperature": 77}, "°C can be at most 45"),
        ({"k": 0.3, "max_age": 11680}, "ages are in years"),
    ],
)
def test_bad_input_is_refused_by_name(inputs, cause):
    with pytest.raises(lh.InputError, match=cause):
        estimate_m(**inputs)


def test_freezing_water_is_a_finding_only_where_the_estimators_need_its_temperature():
    assert "freezing_water" in codes(lh.estimate_m(max_age=30, temperature=-1))
    assert not lh.estimate_m(max_age=30, temperature=-1, estimators="then_tmax").diagnostics
