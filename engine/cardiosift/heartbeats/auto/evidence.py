"""List the places that could be beats, and describe each in terms free of units, polarity and lead count."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import BAND_SHARES, FRAME, Block
from cardiosift.heartbeats.auto.matched import Match
from cardiosift.heartbeats.auto.noise import IGNORED, Noise
from cardiosift.heartbeats.auto.templates import HALF_WIDTH, TAPER, Template

SPACING = 12  # working samples between candidates of one kind
SAME_PLACE = 6
SMALLEST_SIZE = 0.08  # of the usual beat's amplitude
# Working samples. They hold the QRS before a T wave, the rest of a wide QRS, and the QRS after a P wave.
SURROUNDINGS = ((-160, -58), (-58, -30), (-30, -12), (12, 30), (30, 58), (58, 160))
NEIGHBOURS = 9  # beats whose median describes the local state


@dataclass(frozen=True, eq=False)
class Candidates:
    """Places in order, the template that fits each best, how well, and `(places, features)`."""

    places: Ints
    template: Ints
    correlation: Floats
    features: Floats


def lead_clarity(beat_power: Floats, noise: Noise) -> Floats:
    """Return `(leads, frames)`: a beat's power over the noise's, averaged over frequency."""
    return np.einsum("b,bl,blf->lf", BAND_SHARES / BAND_SHARES.sum(), beat_power, 1 / noise.variance) + 1e-12


def find_candidates(
    block: Block,
    energy: Floats,
    beat_power: Floats,
    noise: Noise,
    templates: list[Template],
    match: Match,
    known: Ints,
) -> Candidates:
    """Take the peaks of the matched filters, and those of plain energy for beats of a shape not yet seen."""
    clarity = lead_clarity(beat_power, noise)
    shares = clarity / clarity.sum(axis=0)
    lead_swell = np.log(energy[1:].sum(axis=0) / beat_power[1:].sum(axis=0)[:, None] + 1e-3)
    swell = (lead_swell * np.repeat(shares, FRAME, axis=1)).sum(axis=0)
    score = match.cross / np.sqrt(match.own)
    best_score = score.max(axis=0)
    places = _peaks(best_score, swell)
    places = places[(noise.variance[0][:, places // FRAME] < IGNORED).any(axis=0)]

    members = np.array([template.members for template in templates])
    cross, own = match.cross[:, places], match.own[:, places]
    plausible = np.clip(cross / own, 0.75, 1.3)
    likelihood = plausible * cross - plausible**2 * own / 2
    best = np.argmax(likelihood + np.log(members)[:, None], axis=0)
    pick = (best, np.arange(places.size))
    size, correlation = cross / own, cross / np.sqrt(own * match.total[places])

    frames = places // FRAME
    weights, variance = shares[:, frames], noise.variance[..., frames]
    here = energy[..., places]
    usual = beat_power[..., None] + 0.01 * beat_power.mean(axis=0)[:, None]
    rise = np.log1p(here[1:].sum(axis=0) / variance[1:].sum(axis=0))
    mean_rise = (rise * weights).sum(axis=0)
    live = (variance[0] < IGNORED).sum(axis=0)
    usual_size = match.cross[0] / match.own[0]
    beat_score, beat_correlation = best_score[known], best_score[known] / np.sqrt(match.total[known])
    columns = [
        *(
            np.arcsinh(values[row])
            for values in (score[:, places], likelihood, 2 * size)
            for row in (0, pick)
        ),
        correlation[0],
        correlation[pick],
        np.log(own[0] + 0.1),
        np.log(own[pick] + 0.1),
        np.log(match.total[places] / (live * TAPER.sum() * BAND_SHARES.sum()) + 0.01),
        *(np.log(here / usual + 1e-3) * weights).sum(axis=1),
        *(np.log1p(here / variance) * weights).sum(axis=1),
        np.sqrt(((rise - mean_rise) ** 2 * weights).sum(axis=0)),
        np.sqrt(((lead_swell[:, places] - swell[places]) ** 2 * weights).sum(axis=0)),
        -np.log((weights**2).sum(axis=0)),
        np.log(live),
        *(np.tanh((tallest - swell[places]) / 3) for tallest in _tallest_around(swell, places)),
        *(
            np.arcsinh(tallest) - np.arcsinh(best_score[places])
            for tallest in _tallest_around(best_score, places, SURROUNDINGS[1:-1])
        ),
        swell[places] - _local_median(swell[known], known, places),
        np.arcsinh(2 * _local_median(usual_size[known], known, places)),
        np.arcsinh(_local_median(beat_score, known, places)),
        _local_median(beat_correlation, known, places),
        *_describe_templates(templates, len(known))[best].T,
        *_describe_templates(templates, len(known))[np.zeros_like(best), :4].T,
    ]
    return Candidates(places, best, correlation[pick], np.column_stack(columns).astype(np.float32))


def _peaks(score: Floats, swell: Floats) -> Ints:
    matched = signal.find_peaks(score, height=0, distance=SPACING)[0]
    taken = np.zeros(score.size, dtype=bool)
    taken[matched] = True
    plain = signal.find_peaks(swell, distance=SPACING)[0]
    places = np.union1d(matched, plain[~ndimage.maximum_filter1d(taken, 2 * SAME_PLACE + 1)[plain]])
    return places[swell[places] > 2 * np.log(SMALLEST_SIZE)]


def _tallest_around(
    trace: Floats, places: Ints, spans: tuple[tuple[int, int], ...] = SURROUNDINGS
) -> list[Floats]:
    reach = SURROUNDINGS[-1][1]
    padded = np.pad(trace, reach, constant_values=np.median(trace[::FRAME]))
    around = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)[places]
    return [around[:, reach + start : reach + stop + 1].max(axis=1) for start, stop in spans]


def _local_median(values: Floats, known: Ints, places: Ints) -> Floats:
    return np.interp(
        places, known, ndimage.median_filter(values, min(NEIGHBOURS, len(values)), mode="mirror")
    )


def _describe_templates(templates: list[Template], beats: int) -> Floats:
    """Return a row each: support, coherence, share of the beats, sharpness, compactness and relative size."""
    power = np.array([template.shape for template in templates]) ** 2 + 1e-12
    by_band = power.sum(axis=(2, 3))
    middle = power[:, 1:, :, HALF_WIDTH - 8 : HALF_WIDTH + 9].sum(axis=(1, 2, 3))
    members = np.array([template.members for template in templates])
    return np.column_stack(
        [
            1 / np.sqrt(members),
            [template.coherence for template in templates],
            members / beats,
            by_band @ np.arange(by_band.shape[1]) / by_band.sum(axis=1),
            middle / by_band[:, 1:].sum(axis=1),
            np.tanh(np.log(by_band[:, 1:].sum(axis=1) / by_band[0, 1:].sum()) / 3),
        ]
    )
