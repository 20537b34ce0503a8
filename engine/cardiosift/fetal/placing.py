"""One heart seen on its own: the mix of leads that shows it best, and where its R peak lies."""

import numpy as np
from scipy import linalg, ndimage

from cardiosift.arrays import Floats
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.epochs import cut_aligned

REACH_S = 0.08
COMPLEX_SIGMA_S, PEAK_SIGMA_S = 0.03, 0.02
TALLEST = 3.0  # times the usual beat; a transient is cut off there, or it would dwarf the beats in a plot
SMOOTHING_S = 0.004
NOISE_FLOOR = 1e-3  # of each lead's power, so that a noiseless direction cannot take over


def clearest_mix(leads: Leads, positions: Floats) -> Floats:
    """Return the one signal in which these beats stand highest above the rest, with their R peaks upwards."""
    reach = round(REACH_S * leads.fs)
    beat, whitening = _whitened_beat(leads, positions, reach)
    direction = np.linalg.svd(beat, full_matrices=False)[0][:, 0]
    mix = np.copysign(1, direction @ beat[:, reach]) * direction @ whitening @ leads.signals
    limit = TALLEST * np.abs(direction @ beat).max()
    return mix.clip(-limit, limit)


def on_r_peak(leads: Leads, positions: Floats, *, reach_s: float = REACH_S) -> Floats:
    """Move all beats alike, to the largest deflection near the middle of the average QRS complex."""
    reach = round((reach_s + 2 * COMPLEX_SIGMA_S) * leads.fs)
    offsets_s = np.arange(-reach, reach + 1) / leads.fs
    beat, _ = _whitened_beat(leads, positions, reach)
    energy = (beat**2).sum(axis=0)
    steepness = (ndimage.gaussian_filter1d(beat, SMOOTHING_S * leads.fs, order=1) ** 2).sum(axis=0)
    activity = energy / (energy.sum() + 1e-300) + steepness / (steepness.sum() + 1e-300)
    activity = ndimage.gaussian_filter1d(activity, COMPLEX_SIGMA_S * leads.fs, mode="constant")
    middle_s = offsets_s[(activity * (np.abs(offsets_s) <= reach_s)).argmax()]
    nearness = np.exp(-0.5 * ((offsets_s - middle_s) / PEAK_SIGMA_S) ** 2)
    return (positions + (energy * nearness).argmax() - reach).clip(0, leads.samples - 1)


def _whitened_beat(leads: Leads, positions: Floats, reach: int) -> tuple[Floats, Floats]:
    """Return the median beat in units of the noise around it, and the matrix that takes leads there."""
    epochs = cut_aligned(leads.signals, positions, reach, reach)
    beat = np.median(epochs, axis=0)
    noise = (epochs - beat).swapaxes(0, 1).reshape(len(beat), -1)
    floor = NOISE_FLOOR * (leads.signals**2).mean(axis=1) + 1e-300
    root = np.linalg.cholesky(noise @ noise.T / noise.shape[1] + np.diag(floor))
    whitening = linalg.solve_triangular(root, np.eye(len(root)), lower=True)
    return whitening @ beat, whitening
