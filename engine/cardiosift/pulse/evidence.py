"""How strongly a window's spectra speak for each heart rate."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats
from cardiosift.pulse.gait import gait_lines
from cardiosift.pulse.spectra import BACKGROUND_BPM, RATES_BPM, WINDOWS_AT_ONCE, Spectra, peak_at_one

BACKGROUND_FLOOR = 0.03
BACKGROUND_EXPONENT = 0.8
POWER_FLOOR = 0.02  # as a share of the highest peak: no one window can rule a rate out
HARMONIC_WEIGHT = 0.5
HARMONIC_BPM = 5  # a changing rate smears its harmonic
MOTION_DISCOUNT = 10.0  # a harmonic counts half where the motion has a tenth of its peak power
GAIT_DISCOUNT, UNSENSED_GAIT_DISCOUNT = 2.0, 6.0  # the second is for motion that nothing has cancelled
HIDDEN_POWER = 0.1  # granted on the gait's lines, where cancelling may have removed the pulse too
RARITY = np.interp(RATES_BPM, (30, 55, 180, 240), (0.8, 0, 0, 1))  # in nats for each window
LINE_BPM = 11  # the width of a line, with the error of its rate
GAIT_PROOF = 0.2  # what a line on a multiple of the swing proves, against one elsewhere


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each is `(windows, rates)`. The likelihoods are known up to a factor for each window.

    `wary` distrusts the multiples of the swing: it finds the right line, but leans away from them. `plain`
    does not. `support` is the share of the whitened spectrum in a line at that rate, unless gait explains it.
    """

    wary: Floats
    plain: Floats
    support: Floats


def weigh_rates(spectra: Spectra) -> Evidence:
    weighed = np.empty((3, len(spectra.pulse), RATES_BPM.size), np.float32)
    for start in range(0, len(spectra.pulse), WINDOWS_AT_ONCE):
        part = slice(start, start + WINDOWS_AT_ONCE)
        weighed[:, part] = _weigh(spectra.take(part))
    return Evidence(*weighed)


def _weigh(spectra: Spectra) -> tuple[Floats, Floats, Floats]:
    pulse, sensed, gait = spectra.pulse, spectra.sensed[:, None], gait_lines(spectra)
    background = ndimage.uniform_filter1d(pulse, BACKGROUND_BPM)
    peaks = peak_at_one(pulse / (background + BACKGROUND_FLOOR) ** BACKGROUND_EXPONENT)
    first, second = peaks[:, RATES_BPM], ndimage.uniform_filter1d(peaks, HARMONIC_BPM)[:, 2 * RATES_BPM]
    # With no word from an accelerometer, any strong line may be motion.
    second /= 1 + MOTION_DISCOUNT * np.where(sensed, spectra.motion, pulse)[:, 2 * RATES_BPM]
    on_gait = gait[:, RATES_BPM]
    discount = np.where(sensed, GAIT_DISCOUNT, UNSENSED_GAIT_DISCOUNT)
    wary = _likelihood(first / (1 + discount * on_gait) + HIDDEN_POWER * sensed * on_gait, second)
    share = LINE_BPM * ndimage.uniform_filter1d(first, LINE_BPM) / first.sum(axis=-1, keepdims=True).clip(1)
    explained = ndimage.maximum_filter1d(on_gait, HARMONIC_BPM)
    support = share * (1 - (1 - GAIT_PROOF) * explained)
    return wary * np.exp(-RARITY * spectra.usable[:, None]), _likelihood(first, second), support


def _likelihood(fundamental: Floats, harmonic: Floats) -> Floats:
    # The harmonic is capped, or else every peak would speak for half its own rate.
    return (POWER_FLOOR + fundamental) * (POWER_FLOOR + np.minimum(harmonic, fundamental)) ** HARMONIC_WEIGHT
