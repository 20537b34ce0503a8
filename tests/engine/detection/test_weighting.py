import numpy as np
import pytest

from cardiosift.detection.weighting import apply_precision, diagonal_of, frame_products, invert


@pytest.mark.parametrize("shape", [(1, 60), (4, 60), (3, 5, 60)])
def test_weighted_frames_are_those_of_a_plain_solve(shape):
    signals = np.random.default_rng(0).standard_normal(shape)
    covariance = frame_products(signals, 10)
    diagonal_of(covariance)[:] += 0.5
    weighted = apply_precision(invert(covariance), signals)
    for start in range(0, 60, 10):
        frame = signals[..., start : start + 10]
        plain = frame @ frame.swapaxes(-1, -2) + 0.5 * np.eye(shape[-2])
        np.testing.assert_allclose(weighted[..., start : start + 10], np.linalg.solve(plain, frame))
