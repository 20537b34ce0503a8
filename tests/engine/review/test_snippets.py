import numpy as np

from cardiosift import Recording
from cardiosift.review.snippets import read_snippets


def test_snippets_come_in_the_order_asked_and_are_missing_beyond_the_ends():
    signal = np.full(10_000, 7.0)
    signal[[1, 500, 9000]] += [1, 2, 3]
    snippets = read_snippets(Recording.from_array(signal, 100), [9000, 1, 500], before_s=0.02, after_s=0.02)
    expected = [[0, 0, 3, 0, 0], [np.nan, 0, 1, 0, 0], [0, 0, 2, 0, 0]]
    np.testing.assert_array_equal(snippets[:, 0], expected)
