"""Pan and Tompkins's (1985) beat-by-beat decision: adaptive thresholds, and search-back."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.kernels import kernel

THRESHOLD_SHARE = 0.25  # of the way from the noise level to the signal level
LEVEL_RATE = 0.125
SEARCH_BACK_RATE = 0.25
SEARCH_BACK_SHARE = 0.25  # of a squared threshold, which is half its height
MISSED_RR_SHARE = 1.66
RR_MEMORY = 8
FIRST_RR_S = 1.0
LEARNING_BLOCK_S = 2.0
MAX_LEVEL_STEP = 4.0  # times the signal level; one huge artefact would otherwise hide every later beat


@kernel
def decide(positions: Ints, heights: Floats, samples: int, fs: float, signal_level: float) -> Ints:
    """Return the candidates that count as beats. `heights` and the first `signal_level` are squared."""
    beats = np.empty(len(positions), dtype=np.int64)
    count, last, index = 0, -1, 0
    noise_level = 0.0
    while index <= len(positions):
        now = positions[index] if index < len(positions) else samples
        threshold = noise_level + THRESHOLD_SHARE * (signal_level - noise_level)
        known = min(count - 1, RR_MEMORY)
        usual_rr = (beats[count - 1] - beats[count - 1 - known]) / known if known > 0 else FIRST_RR_S * fs
        chosen, rate = -1, SEARCH_BACK_RATE
        if now - (beats[count - 1] if count else 0) > MISSED_RR_SHARE * usual_rr:
            highest = SEARCH_BACK_SHARE * threshold
            for earlier in range(last + 1, index):
                if heights[earlier] > highest:
                    chosen, highest = earlier, heights[earlier]
        if chosen < 0:
            if index < len(positions):
                if heights[index] > threshold:
                    chosen, rate = index, LEVEL_RATE
                else:
                    noise_level += LEVEL_RATE * (heights[index] - noise_level)
            index += 1
        if chosen >= 0:
            signal_level += rate * (min(heights[chosen], MAX_LEVEL_STEP * signal_level) - signal_level)
            beats[count], last = positions[chosen], chosen
            count += 1
    return beats[:count]
