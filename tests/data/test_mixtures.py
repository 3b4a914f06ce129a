"""One known table, in random mixtures of the forms that people use, gives back the same fish."""

import csv
import io
from collections import Counter

import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets.data.files import delimited
from tests.support import codes

_rng = np.random.default_rng(1)
_AGES = _rng.integers(1, 9, 240)
#: Age, the middle of a 2 cm class, year and sex.
FISH = [
    (int(age), 2 * int(30 * (1 - 0.75**age) * _rng.normal(1, 0.08)) + 1, 2018 + n % 3, "FM"[n % 2])
    for n, age in enumerate(_AGES)
]
ROMAN = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII"]
WORDS = {
    "age": ["Age", "Edad", "Âge", "Idade", "Umur"],
    "length": ["Length", "Talla", "Longueur", "Comprimento", "Panjang", "FL"],
    "year": ["Year", "Año", "Année", "Tahun", "Survey year", "Campaign"],
    "count": ["No. of fish", "n", "Frecuencia", "Effectif", "Jumlah", "catch", "Stück"],
    "sex": ["Sex", "Sexo", "Jenis kelamin"],
    "F": ["F", "female", "Hembra", "Betina"],
    "M": ["M", "male", "Macho", "Jantan"],
    "sum": ["Total", "TOTAL:", "Suma", "Jumlah", "Yhteensä"],
    "mean": ["Mean", "Promedio", "Rata-rata", "Keskiarvo"],
}


class Writer:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.word = {meaning: self.pick(*words) for meaning, words in WORDS.items()}
        self.form = self.pick("plain", "plain", "class", "cell", "limits", "column")
        self.year = self.pick("{}", "{}", "X{}", "{}*", "season", "Mar-{}", "{}-03-15")

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def when(self, year):
        return f"{year}-{year % 100 + 1}" if self.year == "season" else self.year.format(year)

    def length_headings(self):
        plain = [f"{self.word['length']} (cm)"]
        others = {
            "limits": ["Lower limit (cm)", "Upper limit (cm)"],
            "column": [self.word["length"], "unit"],
        }
        return others.get(self.form, plain)

    def length(self, cm):
        low, high = cm - 1, cm + 1
        forms = {"class": [f"{low}-{high}"], "cell": [f"{cm} cm"], "limits": [low, high]}
        return {**forms, "column": [cm, "cm"]}.get(self.form, [cm])

    def text(self, rows, counts=()):
        """`counts` are the places, from the right, of the columns that could have a total."""
        if self.pick(True, False):
            rows = [["N°", *rows[0]], *([number, *row] for number, row in enumerate(rows[1:], 1))]
        if counts and self.pick(True, False):
            last = [""] * len(rows[0])
            for place in counts:
                last[-place] = sum(row[-place] for row in rows[1:])
            rows.append([self.word["sum"], *last[1:]])
        rows = [
            *self.pick([], [["Snapper survey"], []]),
            *rows,
            *self.pick([], [["* under review"]]),
        ]
        file = io.StringIO()
        csv.writer(file, delimiter=self.pick(",", ";", "\t")).writerows(rows)
        return file.getvalue()


def seeds(count):
    """The first third are quick, and the rest run with the slow tests."""
    return [pytest.param(n, marks=[pytest.mark.slow] * (3 * n >= count)) for n in range(count)]


@pytest.fixture(params=["short", "long"])
def _either_way(request, monkeypatch):
    """A long file is split by pandas, and must read as a short one does."""
    if request.param == "long":
        monkeypatch.setattr(delimited, "_LONG", 0)


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize("seed", seeds(60))
def test_ages(seed):
    w = Writer(seed)
    suffix, written = w.pick(
        ("", str), ("", ROMAN.__getitem__), (" (months)", lambda a: 12 * a), ("", "{} yr".format)
    )
    rows = Counter((age, length, sex) for age, length, _, sex in FISH)
    header = [w.word["age"] + suffix, *w.length_headings(), w.word["sex"]]
    if counted := w.pick(True, False):
        body = [[written(a), *w.length(cm), w.word[s], n] for (a, cm, s), n in sorted(rows.items())]
        text = w.text([[*header, w.word["count"]], *body], [1])
    else:
        body = [[written(a), *w.length(cm), w.word[s]] for a, cm, _, s in FISH]
        text = w.text([header, *body])
    table = lh.read_ages(text)
    found = Counter(zip(table["age"], table["length"], table[w.word["sex"]], strict=True))
    unknown = counted and w.word["count"] in ("catch", "Stück")
    named = unknown and "possible_counts" in codes(table)
    assert found == rows or named, text
    assert (table.attrs["unit"], table.attrs["flags"] * (not unknown)) == ("cm", []), text


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize("seed", seeds(90))
def test_lengths(seed):
    w, years = Writer(seed), (2018, 2019, 2020)
    counts, bins = Counter((cm, year) for _, cm, year, _ in FISH), range(11, 71, 2)
    by_sex = Counter((cm, year, sex) for _, cm, year, sex in FISH)
    layout = w.pick("fish", "long", "wide", "by sex", "turned")
    if layout == "fish":
        rows = [[w.when(year), *w.length(cm)] for _, cm, year, _ in FISH]
        text = w.text([[w.word["year"], *w.length_headings()], *rows])
    elif layout == "long":
        rows = [[w.when(y), *w.length(cm), counts[cm, y]] for y in years for cm in bins]
        text = w.text([[w.word["year"], *w.length_headings(), w.word["count"]], *rows], [1])
    elif layout == "wide":
        rows = [[*w.length(cm), *(counts[cm, y] for y in years)] for cm in bins]
        text = w.text([[*w.length_headings(), *map(w.when, years)], *rows], [1, 2, 3])
    elif layout == "by sex":
        rows = [
            [w.when(y), *w.length(cm), *(by_sex[cm, y, s] for s in "FM")]
            for y in years
            for cm in bins
        ]
        text = w.text(
            [[w.word["year"], *w.length_headings(), w.word["F"], w.word["M"]], *rows], [1, 2]
        )
    else:
        rows = [
            [w.word["year"], *bins],
            *([w.when(y), *(counts[cm, y] for cm in bins)] for y in years),
        ]
        text = "\n".join(",".join(map(str, row)) for row in rows)
    table = lh.read_lengths(text)
    assert Counter(table.groupby(["length", "year"])["count"].sum().to_dict()) == counts, text
    assert codes(table, "warning") <= ({"counts_by_contents"} if "Stück" in text else set()), text
    assert not codes(table, "serious"), text


@pytest.mark.parametrize("label", ["Mean", "Keskiarvo", ""])
def test_a_mean_is_left_out_if_it_has_a_label_and_else_is_only_flagged(label):
    rows = [f"F{n},{age},{cm}" for n, (age, cm, *_) in enumerate(FISH)]
    means = np.mean([fish[:2] for fish in FISH], axis=0)
    table = lh.read_ages(
        "\n".join(["id,age,length", *rows, f"{label},{means[0]:.2f},{means[1]:.1f}"])
    )
    assert (len(table), codes(table)) == (
        (240, {"rows_left_out"}) if label else (241, {"possible_summary_rows"})
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("length,n\n10-12,3\n12-14,9\n14-16,4\n>16,2\n", "open_class"),
        ("length,2019,2020,Reef\n10,1,2,7\n12,3,4,1\n", "unlabelled_counts"),
        ("length,number caught\n10,3\n10,1\n31,8\n", None),
        ("length,total\n10,3\n10,1\n31,8\n17,1\n", "possible_counts"),
        ("length\n" + "31\n28\n" * 10 + "999\n", "missing_length_codes"),
        ("fishes,length\n" + "a,20\nb,40\na,21\nb,43\n" * 6, "groups_differ_in_size"),
        ("sex,length\nF,31\n,30\n,29\nM,25\n,26\n,22\n", "unfilled_cells"),
    ],
)
def test_what_could_matter_is_used_or_named(text, code):
    found = codes(lh.read_lengths(text), "warning")
    assert code in found if code else not found
