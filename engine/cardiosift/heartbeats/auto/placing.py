"""Move beats from the middle of their template to the R peak of the leads, at the recording's own rate."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.filters import band_pass
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.noise import CLEAN_CLARITY
from cardiosift.heartbeats.auto.search import Finding
from cardiosift.heartbeats.auto.templates import HALF_WIDTH, cut_out

PEAK_REACH = 9  # working samples from a template's middle
SNAP_S = 0.012
PEAK_BAND_HZ = (1.0, 40.0)
POOR_LEAD_SHARE = 0.2  # of the best lead's share of the evidence
OWN_SHAPE_FIT = 0.7  # of the usual correlation with a template; a clean beat below it is placed by itself


def place_on_peaks(signals: Floats, fs: float, block: Block, finding: Finding) -> Ints:
    """Return each beat's sample in `signals`: the QRS complex's largest deflection, of either sign."""
    places = finding.places
    shares = finding.shares[:, places // FRAME].T
    usable = shares >= POOR_LEAD_SHARE * shares.max(axis=1, keepdims=True)
    middle = slice(HALF_WIDTH - PEAK_REACH, HALF_WIDTH + PEAK_REACH + 1)
    shapes = finding.shapes.sum(axis=1)[finding.candidates.template[finding.chosen]]
    correlation = finding.candidates.correlation[finding.chosen]
    unlike = correlation < OWN_SHAPE_FIT * np.median(correlation)
    unlike &= finding.clarity[:, places // FRAME].max(axis=0) > CLEAN_CLARITY
    shapes[unlike] = cut_out(block.bands, places[unlike]).sum(axis=1)
    shapes = shapes[..., middle]
    # One choice of lead for the block, so that marks do not hop between waves as the noise moves.
    uses = usable.sum(axis=0)
    heights = np.abs(shapes) * (block.scale * (uses >= uses.max() / 2))[:, None]
    peak = heights.max(axis=1).argmax(axis=1)
    direction = shapes[np.arange(places.size), :, peak] * usable * shares / block.scale

    reach = max(round(SNAP_S * fs), 1)
    centres = np.rint((places + peak - PEAK_REACH) * fs / block.fs).astype(np.int64)
    around = np.clip(centres[:, None] + np.arange(-reach, reach + 1), 0, signals.shape[1] - 1)
    projected = np.einsum("nl,lnt->nt", direction, band_pass(signals, fs, *PEAK_BAND_HZ)[:, around])
    return around[np.arange(places.size), projected.argmax(axis=1)]
