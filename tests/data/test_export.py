import codecs
import io

import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.data.files.export import to_csv


def lines(table, **options):
    return to_csv(table, **options).decode("utf-8-sig").splitlines()


def test_an_exported_table_reads_back_unchanged():
    table = pd.DataFrame({"age": [-0.25, 2], "length": [10.125, 20], "site": ["Peñón", 'a,"b"']})
    content = to_csv(table)
    assert content.startswith(codecs.BOM_UTF8)
    assert lh.read_ages(io.BytesIO(content)).to_dict() == table.to_dict()


def test_a_named_index_is_kept_and_simulated_data_says_so():
    table = pd.DataFrame({"k": [-1.5]}, pd.Index(["FOS"], name="design"))
    assert lines(table, simulated=True) == ["design,k,origin", "FOS,-1.5,simulated"]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)"])
def test_text_that_a_spreadsheet_would_run_is_made_inert(text):
    assert lines(pd.DataFrame({text: [text]})) == [f"'{text}"] * 2
