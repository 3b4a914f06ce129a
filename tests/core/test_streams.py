import numpy as np
from scipy import stats

from lhwidgets.core.streams import Stream, below, new_stream, normal_pair, substream, uniform

STREAM = new_stream(1, "test")
DRAWS = range(5000)


def test_the_generator_gives_the_known_splitmix64_sequence():
    bits = [substream(Stream(0), index) for index in range(3)]
    assert bits == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]


def test_seed_purpose_and_number_each_change_the_stream():
    others = new_stream(2, "test"), new_stream(1, "other"), new_stream(1, "test", 1)
    assert len({STREAM, *others}) == 4
    assert new_stream(1, "test") == STREAM


def test_uniform_numbers_are_uniform():
    assert stats.kstest([uniform(STREAM, i) for i in DRAWS], "uniform").pvalue > 0.001


def test_whole_numbers_cover_their_range_evenly():
    counts = np.bincount([below(STREAM, i, 7) for i in DRAWS])
    assert counts.size == 7
    assert stats.chisquare(counts).pvalue > 0.001


def test_normal_pairs_are_normal_and_uncorrelated():
    pairs = np.array([normal_pair(Stream(substream(STREAM, i))) for i in DRAWS])
    assert stats.kstest(pairs.ravel(), "norm").pvalue > 0.001
    assert stats.pearsonr(*pairs.T).pvalue > 0.001
