import numpy as np
import pytest

from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.extraction import extract_features
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift.simulation.noise import band_noise


@pytest.fixture(scope="session")
def make_ecg():
    """Return a maker of one lead at 250 Hz, with noise of the given size in each 10 s."""

    def make(*noise_mv, seed=0, bpm=70):
        rng = np.random.default_rng(seed)
        clean = simulate_ecg(10 * len(noise_mv), 250, bpm=bpm, seed=seed).signal
        noise = band_noise(clean.size, 250, 1, 40, rng)
        return clean + np.repeat(noise_mv, 2500) * noise / noise.std()

    return make


@pytest.fixture(scope="session")
def segments(make_ecg):
    """Ten recordings of twelve segments, of which every third is noisy."""
    good = np.arange(120) % 3 > 0
    noise_mv = np.where(good, 0.01, 0.4) * np.random.default_rng(0).uniform(1, 3, 120)
    leads = [
        make_ecg(*noise, seed=seed, bpm=55 + 4 * seed) for seed, noise in enumerate(noise_mv.reshape(10, 12))
    ]
    return LabelledSegments(
        values=extract_features(np.reshape(leads, (120, 2500)), 250),
        good=good,
        accepted=np.zeros(120, dtype=bool),
        owners=np.arange(120) // 12,
        leads=np.zeros(120, dtype=int),
        lead_names=np.full(120, "II"),
        starts_s=10.0 * (np.arange(120) % 12),
        recordings=(),
        devices=("calibrated at 250 Hz",),
    )
