"""The quick way: take the network's word for a block in which it leaves no doubt."""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.medians import median
from cardiosift.heartbeats.auto.noise import CLEAN_CLARITY, NOISE_FRAMES
from cardiosift.heartbeats.auto.opinion import Opinion
from cardiosift.heartbeats.auto.rhythm import LONGEST_RR_S, PAUSE_RATIO, REFRACTORY_S, decide_beats
from cardiosift.heartbeats.auto.rivals import has_missed_twin
from cardiosift.heartbeats.auto.verdict import Verdict, distance_to_nearest

PLAIN_PROBABILITY = 0.9  # that each candidate is what it is taken for
NOISY_SHARE, NOISY_PROBABILITY = 0.15, 0.999  # the same, where more of the beats than that are noisy
PLAIN_LOG_ODDS = 4.0  # of the median beat
EDGE_S = 0.3  # a beat that the block's end cuts is always doubtful


def network_verdict(block: Block, opinion: Opinion) -> Verdict:
    places = opinion.places
    log_odds = opinion.near[places]
    chosen, probability = decide_beats(places / block.fs, log_odds)
    return Verdict(
        places, log_odds, probability, np.full(places.size, -1), chosen, clarity_at(block, places[chosen])
    )


def is_plain(block: Block, opinion: Opinion, verdict: Verdict) -> bool:
    """Tell whether more work could not change the verdict."""
    length, beats = block.views.shape[-1], verdict.beats
    if beats.size and median(verdict.log_odds[verdict.chosen]) < PLAIN_LOG_ODDS:
        return False
    apart = distance_to_nearest(verdict.places, beats)
    matters = (apart == 0) | (apart >= REFRACTORY_S * block.fs)
    matters &= np.minimum(verdict.places, length - verdict.places) > EDGE_S * block.fs
    # Several noisy leads are where the search knows most that the network does not.
    clarity = verdict.beat_clarity.max(axis=1)
    is_noisy = len(block.live) > 1 and np.count_nonzero(clarity < CLEAN_CLARITY) > NOISY_SHARE * beats.size
    plain = NOISY_PROBABILITY if is_noisy else PLAIN_PROBABILITY
    if (np.abs(verdict.probability[matters] - 0.5) < plain - 0.5).any():
        return False
    if has_missed_twin(block, verdict):
        return False
    # A pause may hold a beat that another lead shows, or that only the leads together do.
    intervals = np.diff(np.concatenate([[0], beats, [length]]))
    if not opinion.is_complete:
        return bool(intervals.max() < min(PAUSE_RATIO * median(intervals), LONGEST_RR_S * block.fs))
    return bool(
        intervals.max() < LONGEST_RR_S * block.fs or (len(block.live) == 1 and not verdict.places.size)
    )


def clarity_at(block: Block, beats: Ints) -> Floats:
    """Compare the power of each lead's usual beat with that of what lies between the beats."""
    frames = np.minimum(np.abs(beats[:, None] // FRAME + np.arange(-1, 2)), block.power.shape[1] - 1)
    between = np.ones(block.power.shape[1], dtype=np.float32)
    between[frames] = 0
    sums = ndimage.uniform_filter1d(np.vstack([block.power * between, between]), 2 * NOISE_FRAMES)
    noise = np.abs(sums[:-1]) / (np.abs(sums[-1]) + 1e-3)
    beat = median(block.power[:, frames].max(axis=2))[:, None] if beats.size else 0 * noise
    return np.maximum(beat / (noise + 0.01 * beat + 1e-9) - 2, 0) * block.live + 1e-6
