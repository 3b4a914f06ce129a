import pandas as pd
import pytest

import lhwidgets as lh
from tests.support import codes


def test_every_column_is_found_in_another_language():
    text = "Fecha;Talla (cm);Peso total (kg);Peso gónada;Sexo;Estadio;Edad\n"
    fish = lh.read_fish(text + "25/03/2020;31,5;0,42;3;hembra;II;3\n26/03/2020;;1,5;9;macho;;7")
    assert fish.iloc[0, :6].tolist() == [31.5, 3, 0.42, "F", "II", pd.Timestamp("2020-03-25")]
    assert (len(fish), fish.attrs["weight_unit"]) == (2, "kg")


@pytest.mark.parametrize(
    "text",
    [
        "tl,wt\n30,400 g\n33,500 g\n45,1.2 kg",
        "tl,wt,unit\n30,400,g\n33,500,g\n45,1.2,kg",
        "tl,wt (g)\ncm,g\n30,400\n33,500\n45,1200",
    ],
)
def test_weights_in_several_units_are_converted(text):
    assert lh.read_fish(text)["weight"].tolist() == [400, 500, 1200]


@pytest.mark.parametrize(
    ("heading", "unit"), [("Weight", ""), ("wt_g", "g"), ("W (kg)", "kg"), ("Weight in lbs", "lb")]
)
def test_the_unit_of_weight_comes_from_the_heading(heading, unit):
    assert lh.read_fish(f"length,{heading}\n30,4\n41,9").attrs["weight_unit"] == unit


def test_codes_for_no_weight_and_ambiguous_dates_get_warnings():
    fish = lh.read_fish("len,wt,date\n30,-99,1/2/2020\n33,0,3/2/2020\n45,900,4/2/2020")
    assert (fish["weight"].count(), fish["date"][0]) == (1, "1/2/2020")
    assert codes(fish, "warning") == {"missing_weight_codes", "dates_kept_as_text"}


def test_counts_and_filters_apply():
    text = "species,age,maturity,count\nA,2,no,3\nA,4,yes,2\nB,4,yes,9"
    assert lh.read_fish(text, where={"species": "A"})["age"].tolist() == [2, 2, 2, 4, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sex,stage\nF,I\nM,II", "no column of lengths"),
        ("tl,weight,total weight\n30,4,5\n35,6,7", "More than one column"),
        ("tl,weight\n30,4\n35,about 6", "Row 3"),
    ],
)
def test_what_cannot_be_read_is_refused(text, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.read_fish(text)
