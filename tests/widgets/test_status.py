from dataclasses import replace

import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.status.lbspr_verdict import lbspr_verdict

EXAMPLE = lh.example_project()
STOCK = lh.LbsprStock(100, 1.5, 50, 55)


def catch(spr):
    return lh.simulate_lbspr(STOCK, lh.LbsprFishery(1, 50, 55), spr=spr).sample(3000)


def shown(panel):
    panel.refresh()
    assert panel.state == "ready", panel.message
    return panel.view


def test_the_joint_fit_has_a_panel_of_its_own():
    panel = w.StockFitter(EXAMPLE.ages, EXAMPLE.lengths, m=0.2, m_error=0.1, l50=38)
    panel.editor.set(ageing_cv=0.1)
    panel.refresh()
    direct = lh.fit_stock(EXAMPLE.ages, EXAMPLE.lengths, 0.2, 0.1, 38, ageing_cv=0.1)
    assert (panel.state, panel.value.params.equals(direct.params)) == ("ready", True)
    assert "only if M exceeds" in panel.view.paper


def test_lengths_as_large_as_an_unfished_stocks_get_no_verdict():
    stock = lh.LbsprStock(100, 1.5, 50, 55)
    lengths = lh.simulate_lbspr(stock, lh.LbsprFishery(1, 50, 55)).sample(1000)
    fit = w.LbsprFitter(lengths, replace(stock, linf=70))
    first = lbspr_verdict(fit.value, 0.2, 0.4).verdict.diagnostics[0]
    assert first.code == "no_fishing"
    for panel in (fit, w.SprRisk(fit, replicates=50)):
        panel.refresh()
        assert panel.view.reading.startswith(f"No status can be given. {first.text}")
        assert panel.view.tone == "undetermined"


def test_the_gauge_waits_for_the_past_and_for_m_and_its_fit_never_changes():
    panel = w.LbsprFitter(catch(0.48), STOCK)
    view, params = shown(panel), panel.value.params
    assert view.tone == "undetermined"
    assert "above the target, unless fishing has risen" in view.reading
    assert "“Fishing in recent years” or “M of small fish”" in view.reading
    assert not view.warnings
    panel.past.set(history="steady")
    assert "unless small fish die faster" in shown(panel).reading
    panel.past.set(m_by_length=True)
    lower, upper = panel.value.intervals().loc["spr", ["lower", "upper"]]
    assert shown(panel).tone == "above target"
    assert f"{lower:.2f} to {upper:.2f}" in panel.view.reading
    assert panel.value.params.equals(params)


def test_the_risk_follows_the_past_of_the_panel_above_it():
    panel = w.LbsprFitter(catch(0.48), STOCK, m_by_length=True)
    risk = w.SprRisk(panel, 0, 0, 0, replicates=50)
    assert shown(risk).tone == "undetermined"
    panel.past.set(history="falling")
    assert shown(risk).tone == "above target"
    assert shown(w.SprRisk(panel.value, 0, 0, 0, replicates=50)).tone == "undetermined"


def test_an_impossible_m_is_named():
    panel = w.LbsprFitter(catch(0.3), STOCK)
    panel.past.set(time_scale=0)
    panel.refresh()
    assert (panel.state, panel.message[:12]) == ("error", "M, per year,")


def test_a_stated_past_brings_the_verdict_on_size():
    panel = w.StockFitter(EXAMPLE.ages, EXAMPLE.lengths, m=0.2)
    assert "The stock's size" not in shown(panel).reading
    panel.past.value = "rising"
    assert "The stock's size" in shown(panel).reading
    assert panel.value.settings["past"] == "rising"


def test_a_history_may_be_a_sketch_or_an_upload_and_ages_may_be_missing():
    lengths = pd.concat([catch(0.3).assign(year=year) for year in (2019, 2020)])
    known = {"m": 0.3, "l50": 50, "linf": 100, "k": 0.2}
    sketch = {-10: 0.5, 0: 1}
    panel = w.StockFitter(None, lengths, history=sketch, **known)
    assert "aged fish" not in shown(panel).paper
    assert panel.value.params.equals(lh.fit_stock(None, lengths, history=sketch, **known).params)
    upload = w.HistoryUpload(optional=True)
    panel = w.StockFitter(None, lengths, history=upload, **known)
    assert panel.value.settings["past"] == "unknown"
    rows = "".join(f"{year},{year - 2000}\n" for year in range(2005, 2021))
    upload.load("effort.csv", f"year,effort\n{rows}".encode())
    assert "The stock's size" in shown(panel).reading
    assert panel.value.settings["past"] == "effort"


def test_lengths_alone_ask_for_growth():
    panel = w.StockFitter(None, catch(0.3), m=0.3, l50=50)
    panel.refresh()
    assert "Known L∞" in panel.message
    with pytest.raises(lh.InputError):
        _ = panel.value
