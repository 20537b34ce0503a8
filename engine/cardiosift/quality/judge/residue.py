"""How sure a segment's beats are, and how much is left when beats of whatever shape are explained.

Nothing here asks whether a rhythm is regular or a beat is normal. Sizes are base-10 logarithms of a
ratio to the segment's own QRS complexes.
"""

import numpy as np
from scipy.signal import find_peaks
from scipy.special import logit

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats
from cardiosift.filters import band_pass
from cardiosift.quality.features.peaks import QRS_REACH, cut, moving_rms, unit_shapes
from cardiosift.quality.features.preprocessing import FS, median, ratio
from cardiosift.quality.judge.network import LARGEST_LOG_ODDS

SURE = 0.9  # a beat's confidence
SMALLEST_RATIO, LARGEST_RATIO = 1e-3, 30.0
TWINS = 3  # a beat is explained by the median of so many others
TWIN_TOLERANCE = 3.0  # times the nearest twin's squared distance: a rare shape has fewer twins
BANDS_HZ = {"slow": (None, 4.0), "middle": (4.0, 14.0), "fast": (14.0, None)}
RANKS = {"typical": 0.5, "high": 0.8, "worst": 1.0}  # among a segment's half seconds
MASKING_HZ = (4.0, 30.0)  # noise here can pass for a QRS complex
RIVAL_SHARES = (0.2, 0.4, 0.7)  # of a beat's height
LOUD_SPANS_S = (1, 3)

# Lengths in samples.
BEFORE, AFTER = round(0.22 * FS), round(0.46 * FS)  # from the P wave to the end of the T wave
WIDE_QRS = round(0.12 * FS)
SHIFT = round(0.025 * FS)
EDGE = round(0.25 * FS)  # a beat that an end has cut is doubtful, and is no sign of noise
STEP = round(0.5 * FS)

RESIDUE_FEATURES = (
    *("beats", "sure_beats", "doubt", "doubtful_share", "least_sure", "less_sure", "typically_sure"),
    *("longest_gap", "shortest_interval", "tallest", "smallest"),
    *(f"twin_{rank}" for rank in RANKS),
    *(f"left_{band}_{rank}" for band in BANDS_HZ for rank in RANKS),
    *(f"between_{band}_{rank}" for band in ("middle", "fast") for rank in RANKS),
    *("rival", "rival_to_smallest", "gap_peak", "gap_level"),
    *(f"rivals_over_{share:g}" for share in RIVAL_SHARES),
    *(f"{where}_loudest_{span_s}_s" for span_s in LOUD_SPANS_S for where in ("left", "between")),
)


def log_ratio(size: Floats | float, unit: Floats | float) -> Floats:
    return np.log10(np.clip(size / np.maximum(unit, 1e-300), SMALLEST_RATIO, LARGEST_RATIO))


def residue_features(lead: Floats, beats: Beats) -> Floats:
    """Measure one band-limited segment at 256 Hz. Without a whole beat, all are zero."""
    places = beats.at_rate(FS).samples
    whole = (places >= EDGE) & (places < lead.size - EDGE)
    if not whole.any():
        return np.zeros(len(RESIDUE_FEATURES))
    confidence = np.sort(beats.confidence[whole])
    sure = beats.confidence[whole] >= min(SURE, float(median(confidence)))
    sizes = np.ptp(cut(lead, places[whole], QRS_REACH, QRS_REACH), axis=1)
    size = float(median(sizes[sure]))
    log_odds = np.clip(logit(confidence), -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
    bounds = np.concatenate([[0], places, [lead.size]])
    gap = int(np.diff(bounds).argmax())
    left, unlikeness = _unexplained(lead, places, whole)

    signals = np.array([left, lead])
    bands = np.stack([band_pass(signals, FS, *band_hz) for band_hz in BANDS_HZ.values()], axis=1)
    # A beat with no twin leaves much unexplained, but the line between the beats stays quiet.
    off_qrs, off_beat = (_away_from(places, lead.size, WIDE_QRS, after) for after in (WIDE_QRS, AFTER))
    bands = np.vstack([bands[0], bands[1, 1:] * off_qrs])
    steps = bands[..., : lead.size - lead.size % STEP].reshape(-1, lead.size // STEP, STEP)
    levels = np.sqrt((steps * steps).mean(axis=2))

    sharp = moving_rms(band_pass(lead, FS, 8.0, 30.0))
    heights = cut(sharp, places[whole], SHIFT, SHIFT).max(axis=1)
    rival = (sharp * off_qrs)[EDGE:-EDGE].max()
    in_gap = lead[bounds[gap] : bounds[gap + 1]][off_beat[bounds[gap] : bounds[gap + 1]]]
    gap_sizes = np.array([np.ptp(in_gap), in_gap.std()]) if in_gap.size else np.zeros(2)
    return np.hstack(
        [
            np.log1p([whole.sum(), (confidence >= SURE).sum()]),
            np.log10((1 - confidence).sum() + 0.02),
            np.mean(confidence < SURE),
            log_odds[[0, log_odds.size // 4, log_odds.size // 2]],
            np.log10(np.array([np.diff(bounds)[gap], np.diff(places).min(initial=round(FS))]) / FS + 0.01),
            log_ratio(np.array([sizes.max(), sizes.min()]), size),
            log_ratio(_ranked(unlikeness), 1.0),
            log_ratio(_ranked(levels), size).ravel(),
            log_ratio(rival, np.array([median(heights[sure]), heights.min()])),
            log_ratio(gap_sizes, size),
            _masking(signals, places[whole][sure], off_qrs, size),
        ]
    )


def _masking(signals: Floats, places: Ints, off_qrs: Mask, size: float) -> Floats:
    """Count the leftover peaks that rival the beats, and measure the loudest stretches of what is left."""
    left, lead = band_pass(signals, FS, *MASKING_HZ)
    height = median(cut(moving_rms(lead), places, SHIFT, SHIFT).max(axis=1))
    envelope = moving_rms(left) * off_qrs
    peaks = envelope[find_peaks(envelope, distance=WIDE_QRS)[0]]
    rivals = [np.sum(peaks > share * height) for share in RIVAL_SHARES]
    both = np.array([left, left * off_qrs])
    loudest = np.hstack([moving_rms(both, round(span_s * FS)).max(axis=1) for span_s in LOUD_SPANS_S])
    return np.hstack([np.log1p(rivals), log_ratio(loudest, size)])


def _ranked(values: Floats) -> Floats:
    return np.sort(values)[..., [round(rank * (values.shape[-1] - 1)) for rank in RANKS.values()]]


def _away_from(places: Ints, length: int, before: int, after: int) -> Mask:
    away = np.ones(length, dtype=bool)
    away.put(places[:, None] + np.arange(-before, after), False, mode="clip")
    return away


def _unexplained(lead: Floats, places: Ints, whole: Mask) -> tuple[Floats, Floats]:
    """Return the lead less each beat's nearest twins, and how unlike its twin each whole beat is."""
    left = lead.copy()
    unlikeness = np.ones(whole.sum())
    if whole.sum() > 1:
        own = places[whole]
        shifted = np.lib.stride_tricks.sliding_window_view(
            cut(lead, own, WIDE_QRS + SHIFT, WIDE_QRS + SHIFT), 2 * WIDE_QRS, axis=1
        )
        shifted = shifted - shifted.mean(axis=2, keepdims=True)
        energy = (shifted * shifted).sum(axis=2)
        # (beat, other beat, shift of the other)
        distances = energy[:, SHIFT, None, None] + energy - 2 * np.inner(shifted[:, SHIFT], shifted)
        shifts, distances = distances.argmin(axis=2), np.maximum(distances.min(axis=2), 0)
        np.fill_diagonal(distances, np.inf)
        # Each beat owns the samples up to the next one's P wave, or at a fast rate, less.
        borders = places[1:] - np.minimum(BEFORE, np.diff(places) // 3)
        firsts, lasts = np.append(0, borders)[whole], np.append(borders, lead.size)[whole]
        for beat, place in enumerate(own):
            twins = np.argsort(distances[beat])[:TWINS]
            twins = twins[distances[beat, twins] <= TWIN_TOLERANCE * distances[beat, twins[0]]]
            first, last = max(firsts[beat], place - BEFORE), min(lasts[beat], place + AFTER)
            model = median(cut(lead, own[twins] + shifts[beat, twins] - SHIFT, place - first, last - place).T)
            gain = np.clip(ratio(model @ lead[first:last], model @ model), 0.7, 1.4)
            left[first:last] -= gain * model
            nearest = shifted[twins[0], shifts[beat, twins[0]]]
            unlikeness[beat] = 1 - unit_shapes(nearest) @ unit_shapes(shifted[beat, SHIFT])
    left[~_away_from(np.append(places[~whole], [0, lead.size]), lead.size, WIDE_QRS, WIDE_QRS)] = 0
    return left, unlikeness
