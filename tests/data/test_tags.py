import io

import pandas as pd
import pytest

from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.data.readers.tags import read_tags
from lhwidgets.data.tables.checks import check_tags
from lhwidgets.widgets.files.uploads import TagsUpload
from tests.support import outside

DATED = "tag,release date,recapture date,FL release (mm),FL recapture (mm)\n"
AMBIGUOUS = DATED + "A,3/4/2019,3/5/2019,300,310\n"


def read(text, **options):
    return read_tags(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("file", "fish"),
    [
        ("opakapaka/tagging.csv", 387),
        ("opakapaka/original/cleaned_tagging_data_for_bayes.csv", 387),
        ("other_tags/bonefish.csv", 158),
        ("other_tags/opakapaka_pifg.csv", 126),
    ],
)
def test_real_files_keep_every_fish(file, fish):
    assert len(read_tags(outside(f"{file}"))) == fish


@pytest.mark.parametrize("time", [None, "days_at_liberty", ("release_date", "recapture_date")])
def test_years_days_and_dates_agree(time):
    tags = read_tags(outside("opakapaka/tagging.csv"), time=time)
    assert list(tags.sum()) == pytest.approx([12718.796, 16608.2472, 257845 / 365])


@pytest.mark.parametrize(
    "text",
    [
        "L1,L2,dt\n30,28.5,0.2",
        "Length at tagging;Recap FL;Days at large\n30;28,5;73",
        "l1,l2,time (months),weight\n30,28.5,2.4,900",
        "l1,l2,years,days\n30,28.5,,73",
        "l1,l2,date tagged,date recaptured\n30,28.5,1/2/2019,15/4/2019",
        "l1,l2,date1,date2\n30,28.5,1-Feb-19,43570",
    ],
)
def test_usual_layouts_give_the_same_fish_though_it_shrank(text):
    assert read(text).to_numpy().ravel() == pytest.approx([30, 28.5, 0.2])


def test_a_fish_is_its_tag_and_release_and_its_last_recapture_counts():
    tags = read(
        DATED + "A,2019-01-01,2021-01-01,300,400\nA,2019-01-01,2020-01-01,300,350\n"
        "A,2019-01-01,2022-01-01,300,\nA,2018-01-01,2020-01-01,300,360\n"
        ",2019-01-01,2020-01-01,300,370\n,2019-01-01,2020-01-01,300,380\n"
    )
    assert list(tags["recapture_length"]) == [400, 360, 370, 380]
    assert (tags["years_at_liberty"][0], tags.attrs["unit"]) == (731 / 365, "mm")
    assert list(about(tags).left_out.values()) == ["4", "3"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DATED + "A,2019-01-01,2018-01-01,300,400", "before the release in row 2"),
        ("l1,l2,days\n30,35,90\n30,35,-9", "before the release in row 3"),
        ("l1,l2,days,date1,date2\n30,35,31,2019-02-01,2019-01-01", "before the release"),
        (AMBIGUOUS, "the day or the month"),
        ("l1,l2,time at liberty\n30,35,2.5", "does not give the unit"),
        ("l1,l2,dt\n30,35,12", "does not give the unit"),
        ("l1,l2,years\n30,35,400", "400 years"),
        ("l1 (cm),l2 (mm),days\n30,350,90", "different units"),
        ("release fl,recapture tl,days\n30,35,90", "different measures"),
        ("l1,l2\n30,35", "no time at liberty"),
        ("release fl,release tl,l2,days\n30,33,35,90", "More than one column"),
    ],
)
def test_an_unclear_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_table_is_checked_and_keeps_its_attrs():
    tags = read(AMBIGUOUS, date_order="dmy")
    assert about(check_tags(tags.assign(count=2))) == about(tags)
    for name, bad in [("count", -1), ("release_length", 0), ("years_at_liberty", pd.NA)]:
        with pytest.raises(InputError, match=name):
            check_tags(tags.assign(**{name: bad}))


def test_a_count_gives_the_fish_in_a_row_unless_the_row_has_a_tag():
    counted = read("l1,l2,days,Count\n30,35,90,2\n40,42,60,0\n50,51,70,1")
    assert list(counted["release_length"]) == [30, 30, 50]
    assert len(read("tag,l1,l2,days,count\nA,30,35,90,2")) == 1
    with pytest.raises(InputError, match="no fish"):
        read("l1,l2,days,count\n30,35,90,0")


def test_the_upload_asks_for_the_order_of_dates():
    upload = TagsUpload()
    upload.load("tags.csv", AMBIGUOUS.encode())
    assert "the day or the month" in upload.error
    upload.set(date_order="day/month/year")
    assert (upload.error, upload.value["years_at_liberty"][0]) == ("", 30 / 365)
