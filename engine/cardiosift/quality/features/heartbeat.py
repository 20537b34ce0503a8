"""How plainly a segment shows its beats: agreement of detectors, likeness of beats, and the noise between.

Sizes are taken against the segment's own QRS complexes, so units and gain do not matter. They and the
mismatches are base-10 logarithms, on which good and bad segments spread about equally.
"""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.matching import score_positions
from cardiosift.filters import band_pass
from cardiosift.quality.features import peaks
from cardiosift.quality.features.peaks import EDGE, QRS_REACH, cut, moving_rms, unit_shapes
from cardiosift.quality.features.preprocessing import BAND_HZ, FS, SEGMENT_S, median

SECOND = round(FS)
FEWEST_BEATS = 3
SHARE_BEFORE_QRS = 0.35  # of the interval between beats
SMALLEST_RATIO, LARGEST_RATIO = 1e-3, 10.0
NOISE_BANDS_HZ = {"residual": (None, None), "motion": (None, 4.0), "interference": (5.0, 25.0)}

_SIZES = {
    "rr_range": "Longest interval between beats against the shortest",
    "tallest_beat": "Largest QRS complex against a typical one",
    "background": "Activity between beats in a typical second",
    "background_worst": "Activity between beats in the worst second",
    "rival_peak": "Largest peak that is not a beat",
    "swing": "Range of the filtered signal against a QRS complex",
    "drift": "Range of the unfiltered signal against a QRS complex",
    "hiss": "Noise above 40 Hz",
    "misfit_worst": "How far the oddest QRS complex is from the template, in size and shape",
    "residual": "What the beat template leaves unexplained in a typical second",
    "residual_worst": "What the beat template leaves unexplained in the worst second",
    "motion": "Slow waves besides the beats in a typical second",
    "motion_worst": "Slow waves besides the beats in the worst second",
    "interference": "Noise as fast as a QRS complex in a typical second",
    "interference_worst": "Noise as fast as a QRS complex in the worst second",
}
HEARTBEAT_FEATURES = {
    "agreement_slow": "Agreement of the main QRS detector with one that follows slower waves",
    "agreement_fast": "Agreement of the main QRS detector with one that follows steeper waves",
    "qrs_mismatch": "How unlike their template the QRS complexes are",
    "qrs_mismatch_worst": "How unlike the template the oddest QRS complex is",
    "twin_mismatch": "How unlike its nearest twin each QRS complex is",
    "twin_mismatch_worst": "How unlike its nearest twin the oddest QRS complex is",
    "cycle_mismatch": "How unlike their template the whole beats are",
    "cycle_mismatch_worst": "How unlike the template the oddest whole beat is",
    "beat_margin": "How far the weakest beat stands above the most beat-like noise",
    "rate_bpm": "Beats found per minute",
    "pause": "Longest stretch without a beat",
    "rr_spread": "How much the intervals between beats vary",
    "height_spread": "How much the QRS complexes vary in size",
    **_SIZES,
}
_WITHOUT_BEATS = {
    **dict.fromkeys(HEARTBEAT_FEATURES, 0.0),
    **dict.fromkeys(("rr_range", "tallest_beat", "swing", "drift"), np.log10(LARGEST_RATIO)),
    **dict.fromkeys(("rr_spread", "height_spread"), 1.0),
    "beat_margin": -1.0,
    "pause": np.log10(SEGMENT_S),
}


def mismatch(correlation: float) -> float:
    """Put a correlation on the scale of these features."""
    return float(np.log10(1 + SMALLEST_RATIO - correlation))


def heartbeat_features(resampled: Floats, filtered: Floats) -> Floats:
    """Return `(segments, features)` from segments at 256 Hz, before and after the band-pass."""
    qrs_band = band_pass(filtered, FS, *peaks.QRS_BAND_HZ)
    envelopes = moving_rms(qrs_band)
    slow = moving_rms(band_pass(filtered, FS, *peaks.SLOW_BAND_HZ))
    fast = moving_rms(band_pass(filtered, FS, *peaks.FAST_BAND_HZ))
    hiss = band_pass(resampled, FS, BAND_HZ[1], None).std(axis=1)
    rows = [dict(_WITHOUT_BEATS) for _ in filtered]
    residuals = np.zeros_like(filtered)
    for index, (row, lead, envelope) in enumerate(zip(rows, filtered, envelopes, strict=True)):
        found = peaks.envelope_peaks(envelope)
        whole = found[(found >= EDGE) & (found < lead.size - EDGE)]
        if whole.size < FEWEST_BEATS:
            continue
        beats = peaks.align(qrs_band[index], whole)
        size = float(median(np.ptp(cut(lead, beats, QRS_REACH, QRS_REACH), axis=1)))
        likeness, residual = _cycles(lead, beats, float(median(np.diff(found))))
        residuals[index] = residual / size
        row |= _rhythm(found, envelope) | _complexes(lead, beats, found) | likeness
        row |= _logarithms(
            swing=np.ptp(lead) / size, drift=np.ptp(resampled[index]) / size, hiss=hiss[index] / size
        )
        row["agreement_slow"] = score_positions(peaks.envelope_peaks(slow[index]), found, FS).acc
        row["agreement_fast"] = score_positions(peaks.envelope_peaks(fast[index]), found, FS).acc
    for name, band_hz in NOISE_BANDS_HZ.items():
        levels = moving_rms(band_pass(residuals, FS, *band_hz), SECOND)
        for row, typical, worst in zip(rows, median(levels), levels.max(axis=1), strict=True):
            if row["rate_bpm"]:
                row |= _logarithms(**{name: typical, f"{name}_worst": worst})
    return np.array([[row[name] for name in HEARTBEAT_FEATURES] for row in rows])


def _rhythm(found: Ints, envelope: Floats) -> dict[str, float]:
    intervals, heights = np.diff(found), envelope[found]
    height = float(median(heights))
    # Even at 200 beats a minute, QRS complexes leave the quietest third of a second free.
    seconds = envelope[: envelope.size - envelope.size % SECOND].reshape(-1, SECOND)
    backgrounds = np.sort(seconds)[:, SECOND // 3]
    return {
        "rate_bpm": 60 * FS * found.size / envelope.size,
        "rr_spread": intervals.std() / intervals.mean(),
        "height_spread": heights.std() / heights.mean(),
    } | _logarithms(
        pause=max(intervals.max(), found[0], envelope.size - found[-1]) / FS,
        rr_range=intervals.max() / intervals.min(),
        tallest_beat=heights.max() / height,
        background=float(median(backgrounds)) / height,
        background_worst=backgrounds.max() / height,
        rival_peak=peaks.between(envelope, found).max() / height,
    )


def _complexes(lead: Floats, beats: Ints, found: Ints) -> dict[str, float]:
    complexes = cut(lead, beats, QRS_REACH, QRS_REACH)
    complexes -= complexes.mean(axis=1, keepdims=True)
    template = median(complexes.T)
    template -= template.mean()
    energy = max(template @ template, SMALLEST_RATIO * (complexes**2).sum(axis=1).min())
    shapes = unit_shapes(complexes)
    likeness = shapes @ unit_shapes(template)
    # Ectopic beats are unlike the template but like each other; artefacts are like nothing.
    twins = (shapes @ shapes.T - 2 * np.eye(len(beats))).max(axis=1)
    response = np.correlate(lead, template, "same") / energy
    return {
        "qrs_mismatch": mismatch(likeness.mean()),
        "qrs_mismatch_worst": mismatch(likeness.min()),
        "twin_mismatch": mismatch(twins.mean()),
        "twin_mismatch_worst": mismatch(twins.min()),
        "beat_margin": np.clip(response[beats].min() - peaks.between(response, found).max(), -1, 1),
    } | _logarithms(misfit_worst=np.sqrt(((complexes - template) ** 2).sum(axis=1).max() / energy))


def _cycles(lead: Floats, beats: Ints, interval: float) -> tuple[dict[str, float], Floats]:
    """Compare whole beats with their median, and return the lead less that median beat as well."""
    before, after = round(SHARE_BEFORE_QRS * interval), round((1 - SHARE_BEFORE_QRS) * interval)
    cycles = cut(lead, beats, before, after)
    template = median(cycles.T)
    explained = np.zeros(before + lead.size + after)
    for beat in beats:
        explained[beat : beat + before + after] = template
    residual = lead - explained[before:-after]
    # Beats cut by the segment's ends have no template, and are not noise.
    residual[: min(max(beats[0] - before, 0), EDGE + after)] = 0
    residual[max(beats[-1] + after, lead.size - EDGE - before) :] = 0
    likeness = unit_shapes(cycles) @ unit_shapes(template)
    return {
        "cycle_mismatch": mismatch(likeness.mean()),
        "cycle_mismatch_worst": mismatch(likeness.min()),
    }, residual


def _logarithms(**ratios: float) -> dict[str, float]:
    return dict(
        zip(ratios, np.log10(np.clip(list(ratios.values()), SMALLEST_RATIO, LARGEST_RATIO)), strict=True)
    )
