import pytest

import lhwidgets as lh
from tests.support import codes


def project(lengths):
    return lh.Project(
        lengths=lengths,
        mortality=lh.MortalityChoices(m=0.6, m_error=0.1),
        status=lh.StatusChoices(l50=25),
        twin=lh.TwinChoices(samples=10),
        draws=100,
    )


@pytest.fixture(scope="module")
def found():
    return lh.assess(project(lh.example_lengths(linf=50, k=0.6, z=1.2)))


@pytest.mark.slow
def test_dated_lengths_give_growth_z_and_a_report_that_carries_the_uncertainty(found):
    for name, truth in {"linf": 50, "k": 0.6, "z": 1.2}.items():
        assert found.estimates.loc[name, "lower"] < truth < found.estimates.loc[name, "upper"]
    assert "ELEFAN" in found.estimates.loc["k", "source"]
    assert "growth_from_lengths" in codes(found.verdict)
    report = lh.report_html(found)
    assert "Pauly and David" in report
    assert "cannot test ELEFAN" in report


def test_lengths_alone_never_show_a_stock_to_be_healthy(found):
    found = found.changed(
        mortality=lh.MortalityChoices(m=0.9, m_error=0.1),
        status=lh.StatusChoices(l50=25, limit=0.1, target=0.2),
    )
    assert found.status.risk.chance_below(0.2) < 0.2
    assert found.verdict.level == "undetermined"
    assert found.verdict.diagnostics[0].code == "growth_from_lengths"


def test_modes_that_do_not_move_give_no_curve_and_say_why():
    found = lh.assess(project(lh.example_lengths(spawning_sd=12)))
    assert (found.growth, found.status, found.modes.identified) == (None, None, False)
    assert found.modes.warnings[0] in found.why_not("growth")
    with pytest.raises(lh.InputError, match="fix no growth curve"):
        found.plot(kind="growth")


def test_undated_lengths_are_told_what_they_lack():
    lengths = lh.example_lengths()[["length", "count"]]
    assert "lengths with their dates" in lh.assess(project(lengths)).why_not("growth")
