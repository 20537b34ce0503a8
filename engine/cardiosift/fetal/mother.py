"""Finding the mother: of the hearts that stand out, the one with the large, slow QRS complexes."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.epochs import cut_aligned
from cardiosift.fetal.matched_filter import MatchedFilter
from cardiosift.fetal.placing import on_r_peak
from cardiosift.fetal.search import Track, candidates, refine
from cardiosift.fetal.settings import FetalSettings
from cardiosift.fetal.timing import lags_to_nearest, median_bpm
from cardiosift.fetal.tracking import MATERNAL
from cardiosift.filters import band_pass

ADULT_QRS_HZ, FETAL_QRS_HZ = (8.0, 18.0), (25.0, 60.0)
CLAIM_FLOOR = 1e-3  # of a lead's power
CLAIM_REACH_S = 0.2
LOWEST_HEIGHT = 2.9  # standard deviations; a track through pure noise stays below
USUAL_MATERNAL_BPM, USUAL_FETAL_BPM = 105.0, 130.0
FAST_HANDICAP = 10.0  # how much more energy a heart needs to be the mother, if it beats as fast as a fetus
ECTOPIC_ENERGY = 0.4  # of a normal beat's
ECTOPIC_CONTRAST = 8.0  # times the energy of the second around it
ECTOPIC_BAND_HZ = (4.0, 25.0)


def find_mother(leads: Leads, settings: FetalSettings) -> Track | None:
    """Return the mother's beats, or None if no heart stands out from the noise."""
    matched = MatchedFilter(leads, MATERNAL)
    tracks = candidates(leads, matched, MATERNAL, settings)
    clear = [track for track in tracks if np.median(track.heights) >= LOWEST_HEIGHT]
    if not clear:
        return None
    best = max(clear, key=lambda track: _claim(leads, track.positions))
    # The track may follow her T wave or a flank; move it to her R peak, and learn her beat from there.
    centred = on_r_peak(leads, best.positions, reach_s=0.45 * 60 / median_bpm(best.positions, leads.fs))
    best = refine(centred, matched, MATERNAL) or best
    return _with_ectopic_beats(replace(best, positions=on_r_peak(leads, best.positions)), leads)


def _claim(leads: Leads, positions: Floats) -> float:
    """Return the logarithm of how large, wide and slow these beats are. It only serves to compare hearts.

    Leads count alike, so that one lead that is all fetus, or all artefact, does not decide.
    """
    reach = round(CLAIM_REACH_S * leads.fs)
    beat = np.median(cut_aligned(leads.signals, positions, reach, reach), axis=0)
    wide, sharp = (
        (band_pass(beat, leads.fs, *band) ** 2).mean(axis=1) for band in (ADULT_QRS_HZ, FETAL_QRS_HZ)
    )
    floor = CLAIM_FLOOR * (leads.signals**2).mean(axis=1) + 1e-300
    wide_share = (wide / floor).sum() / ((wide + sharp) / floor + 1).sum() + 1e-300
    fetal = np.interp(median_bpm(positions, leads.fs), (USUAL_MATERNAL_BPM, USUAL_FETAL_BPM), (0, 1))
    return float(np.log(wide + floor).mean() + np.log(wide_share) - fetal * np.log(FAST_HANDICAP))


def _with_ectopic_beats(track: Track, leads: Leads) -> Track:
    """Add the large complexes in her pauses, which a filter matched to her normal beat passes over."""
    band = band_pass(leads.signals, leads.fs, *ECTOPIC_BAND_HZ)
    energies = ndimage.uniform_filter1d(band**2, round(MATERNAL.half_qrs_s * leads.fs))
    at = np.rint(track.positions).astype(np.int64)
    floors = np.median(energies, axis=1) + 0.01 * np.median(energies[:, at], axis=1) + 1e-300
    energy = (energies / floors[:, None]).sum(axis=0)
    refractory, second = round(MATERNAL.shortest_rr_s * leads.fs), round(leads.fs / 2)
    peaks, _ = signal.find_peaks(energy, height=ECTOPIC_ENERGY * np.median(energy[at]), distance=refractory)
    added = [
        peak
        for peak in peaks[np.abs(lags_to_nearest(peaks, track.positions)) > refractory]
        if energy[peak] > ECTOPIC_CONTRAST * np.percentile(energy[max(peak - second, 0) : peak + second], 40)
    ]
    unknown = np.zeros(len(added))
    return track.joined(Track(np.array(added, dtype=np.float64), 0.0, unknown, unknown, track.detection))
