import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.core.table_info import about

AURICILLA, CORUSCANS = lh.stocks["auricilla"], lh.stocks["coruscans"]
STANZAS = [lh.Stanza(3, k=0.1), lh.Stanza(9, linf=900)]


@pytest.mark.parametrize(
    ("editor", "value"),
    [
        (w.StockEditor, CORUSCANS),
        (w.StockEditor, lh.Stock(800, 0.2345678, 50, 0.2, 20, 40, 5, stanzas=STANZAS, unit="mm")),
        (w.StockPicker, lh.Stock(800, 0.2, 50, 0.2, 20, 40, 5)),
        (w.FisheryEditor, lh.Fishery(0.123456, 300, 20, dome_l50=600)),
        (w.DesignEditor, lh.Design("POS", 77, 2.5, "both", t0=0)),
    ],
)
def test_an_untouched_editor_gives_back_what_it_was_given(editor, value):
    assert editor(value).value == value


def test_entries_last_until_the_defaults_beneath_them_change():
    species = w.StockPicker(AURICILLA)
    stock, fishery = w.StockEditor(species), w.FisheryEditor(lh.Fishery(0.1, 20), species)
    stock.set(k=0.3, mortality="constant")
    fishery.set(f=0.4)
    assert (stock.value.k, stock.value.mortality) == (0.3, "constant")
    species.set(stock=CORUSCANS)
    assert (stock.value, stock.edits, fishery.value.f) == (CORUSCANS, {}, 0.4)


def test_an_unknown_field_is_refused_by_name():
    with pytest.raises(lh.InputError, match="not 'Linf'"):
        w.StockEditor().set(Linf=3)


def test_defaults_of_a_fitted_stock_follow_what_is_entered():
    editor = w.FittedStockEditor(lh.fit_growth(lh.example_ages(AURICILLA)))
    editor.set(max_age=50)
    fitted = editor.value
    assert fitted.stock.m == fitted.fishery.f == pytest.approx(lh.m_from_max_age(50, "then_tmax"))
    assert list(fitted.settings.query("source == 'your value'").index) == ["max_age"]


def test_an_upload_offers_the_columns_that_it_cannot_choose_between():
    upload = w.AgesUpload(lh.example_ages(AURICILLA, n=50))
    upload.load("two.csv", b"age,FL (mm),TL (mm)\n1,100,110\n2,150,165\n")
    assert "More than one column" in upload.error
    assert len(upload.value) == 50
    upload.set(length="TL (mm)")
    assert (upload.error, about(upload.value).unit) == ("", "mm")
    assert list(upload.value["length"]) == [110, 165]


def test_an_upload_can_start_from_a_path_and_says_when_it_has_nothing(tmp_path):
    (tmp_path / "ages.csv").write_text("age,length\n1,10\n")
    assert len(w.AgesUpload(tmp_path / "ages.csv").value) == 1
    with pytest.raises(lh.InputError, match="Cannot open"):
        _ = w.AgesUpload(tmp_path / "absent.csv").value
    with pytest.raises(lh.InputError, match="no data yet"):
        _ = w.AgesUpload().value


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: w.StockEditor(show=("linf", "Linf")), "'Linf'"),
        (lambda: w.AgesUpload().set(date_order="dmy"), "'date_order'"),
        (lambda: w.DesignComparison(w.Scenario(), n=50, designs=[lh.Design("FOS")]), "`n`"),
        (lambda: w.ShapeExplorer(None, None, vary="k"), "'k'"),
    ],
)
def test_an_argument_that_cannot_apply_is_refused(make, named):
    with pytest.raises(lh.InputError, match=named):
        make()


def test_one_setting_to_show_may_be_named_alone():
    described = w.StockEditor(show="linf_sd").described
    assert [field["name"] for field in described if not field["advanced"]] == ["linf_sd"]
