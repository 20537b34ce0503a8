"""Cut each beat out of the leads, on one grid whatever the sampling rate."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.kernels import kernel
from cardiosift.recording import Recording

STEP_S = 0.008
BEFORE, AFTER = 40, 56  # steps: from before the P wave to the end of the T wave
MARGIN = 14  # steps on each side, within which a beat can be aligned
HUM_FILTER = (0.267, 0.466, 0.267)  # at `STEP_S`, its zero lies between 50 and 60 Hz
READ_SAMPLES = 1 << 17
SPIKE_REACH_S = (-0.16, 0.02)  # where a pacing spike lies, from the complex's largest deflection
SPIKE_HALF_WIDTH_S = 0.004


def steps(first: int, last: int) -> slice:
    """Return the part of an aligned beat from step `first` to before `last`, counted from its middle."""
    return slice(BEFORE + first, BEFORE + last)


QRS, CORE = steps(-12, 18), steps(-7, 8)
T_WAVE = steps(16, 46)


def cut_beats(leads: Recording, samples: Ints, step_s: float) -> tuple[Floats, Floats]:
    """Return `(beats, leads, steps)` with margins, and how much sharper a lead is before a beat than after.

    Sharpness is the largest second difference over a spike's width, scaled to that over a step.
    A lead is zero for a beat where a sample near the beat is missing.
    """
    fs, step = leads.fs, step_s * leads.fs
    cuts = np.zeros((len(samples), len(leads.channels), BEFORE + AFTER + 2 * MARGIN), dtype=np.float32)
    spikes = np.zeros(cuts.shape[:2], dtype=np.float32)
    reach = int((AFTER + MARGIN + 3) * step) + 2
    spike = (*(round(edge_s * fs) for edge_s in SPIKE_REACH_S), max(round(SPIKE_HALF_WIDTH_S * fs), 1))
    first = 0
    while first < len(samples):
        last = int(np.searchsorted(samples, samples[first] + READ_SAMPLES))
        start = max(int(samples[first]) - reach, 0)
        signals = np.ascontiguousarray(leads.read(start, int(samples[last - 1]) + reach))
        if signals.size:
            _cut(signals, samples[first:last] - start, step, spike, cuts[first:last], spikes[first:last])
        first = last
    return cuts, spikes * np.float32((step / spike[2]) ** 2)


@kernel
def _cut(
    signals: Floats, places: Ints, step: float, spike: tuple[int, int, int], cuts: Floats, spikes: Floats
) -> None:
    length, size = signals.shape[1], cuts.shape[2]
    held, area, means = np.empty(length), np.zeros(length + 1), np.empty(size + 2)
    for lead in range(len(signals)):
        row = signals[lead]
        known = np.flatnonzero(np.isfinite(row[:: max(int(step), 1)]))
        if not known.size:
            continue
        level = value = row[known[0] * max(int(step), 1)]
        for index in range(length):
            value = row[index] if np.isfinite(row[index]) else value
            held[index] = value - level
            area[index + 1] = area[index] + held[index]
        for beat, place in enumerate(places):
            near = row[max(place - int(MARGIN * step), 0) : max(place + int(MARGIN * step) + 1, 0)]
            if not 0 <= place < length or not np.isfinite(near.sum()):
                continue
            previous = 0.0
            for index in range(size + 3):
                edge = place + 0.5 + (index - BEFORE - MARGIN - 1.5) * step
                whole = min(max(int(edge), 0), length - 1)
                so_far = area[whole] + (edge - whole) * held[whole]
                if index:
                    means[index - 1] = (so_far - previous) / step - held[place]
                previous = so_far
            for index in range(size):
                sides = means[index] + means[index + 2]
                cuts[beat, lead, index] = HUM_FILTER[0] * sides + HUM_FILTER[1] * means[index + 1]
            first, last, half = place + spike[0], place + spike[1], spike[2]
            noise = _sharpest(held, last + 2 * half, 2 * last - first, half)
            spikes[beat, lead] = _sharpest(held, first, last, half) - noise


@kernel
def _sharpest(row: Floats, first: int, last: int, half: int) -> float:
    piece, sharpest = row[max(first - half, 0) : max(last + half, 0)], 0.0
    for index in range(len(piece) - 2 * half):
        sharpest = max(sharpest, abs(2 * piece[index + half] - piece[index] - piece[index + 2 * half]))
    return sharpest


@kernel
def without_margins(cuts: Floats, lags: Floats) -> Floats:
    """Move each beat's middle `lags` steps later, by cubic interpolation, and drop the margins."""
    aligned = np.empty((cuts.shape[0], cuts.shape[1], BEFORE + AFTER), dtype=np.float32)
    for beat in range(len(cuts)):
        place = MARGIN + min(max(lags[beat], 1.0 - MARGIN), MARGIN - 2.0)
        whole = int(place)
        t = place - whole
        a, b = t * (-0.5 + t * (1 - 0.5 * t)), 1 + t * t * (1.5 * t - 2.5)
        c, d = t * (0.5 + t * (2 - 1.5 * t)), t * t * (0.5 * t - 0.5)
        for lead in range(cuts.shape[1]):
            row = cuts[beat, lead, whole - 1 :]
            for i in range(BEFORE + AFTER):
                aligned[beat, lead, i] = a * row[i] + b * row[i + 1] + c * row[i + 2] + d * row[i + 3]
    return aligned
