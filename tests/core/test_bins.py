import pytest

import lhwidgets as lh
from lhwidgets.core.bins import bin_counts, bin_index, usual_bin_width


@pytest.mark.parametrize(
    ("lengths", "width", "bins"),
    [([0, 1.999, 2, 5], 2, [0, 0, 1, 2]), ([0.3, 0.6, 0.7, 0.699], 0.1, [3, 6, 7, 6])],
)
def test_bins_start_at_zero_and_hold_their_lower_edge(lengths, width, bins):
    assert bin_index(lengths, width).tolist() == bins


def test_samples_are_counted_in_the_same_bins():
    assert bin_counts(2, [1, 1.5], [5], []).tolist() == [[2, 0, 0], [0, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize(("linf", "width"), [(32.5, 2), (100, 5), (1206, 60), (0.65, 0.03)])
def test_the_usual_width_is_a_round_twentieth_of_linf(linf, width):
    assert usual_bin_width(linf) == width


@pytest.mark.parametrize(("width", "cause"), [(0, "above 0"), (0.01, "same unit")])
def test_an_unusable_width_is_refused(width, cause):
    with pytest.raises(lh.InputError, match=cause):
        bin_index([900], width)
