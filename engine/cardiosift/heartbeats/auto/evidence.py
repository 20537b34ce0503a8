"""List the places that could be beats, and describe each in terms free of units, polarity and lead order.

Logarithms and `arcsinh` keep the features in a range that the judge can learn; the small terms added to
powers keep them finite in silence. Any change here needs the judge fitted again.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.bands import BAND_SHARES, FRAME, Bands
from cardiosift.heartbeats.auto.matched import Match
from cardiosift.heartbeats.auto.medians import median, running_median
from cardiosift.heartbeats.auto.noise import IGNORED, Noise
from cardiosift.heartbeats.auto.opinion import Opinion
from cardiosift.heartbeats.auto.templates import HALF_WIDTH, TAPER, Template, cut_out

SPACING = 12  # working samples between candidates of one kind
SMALLEST_SIZE = 0.08  # of the usual beat's amplitude
ABSENT_SIZE, ABSENT_SCORE = 0.35, 4.0  # of a template, and standard deviations short of it
PLAUSIBLE_SIZES = (0.75, 1.3)  # of a beat, relative to its template
# Working samples. They hold the QRS before a T wave, the rest of a wide QRS, and the QRS after a P wave.
SURROUNDINGS = ((-160, -58), (-58, -30), (-30, -12), (12, 30), (30, 58), (58, 160))
QRS_PART = slice(HALF_WIDTH - 8, HALF_WIDTH + 9)  # of a template: 64 ms on each side
RIVAL_REACH = 42  # working samples, a third of a second
LONG_WAIT = 375  # working samples, 3 s
NEIGHBOURS = 9  # beats whose median describes the local state


@dataclass(frozen=True, eq=False)
class Candidates:
    """Places in order, each with the template that fits best.

    `score` is the strongest match in standard deviations of the noise. Where `is_absent`, that template would
    have shown and does not. `features` is `(places, features)`.
    """

    places: Ints
    template: Ints
    score: Floats
    is_absent: Mask
    features: Floats


def find_candidates(
    block: Bands, noise: Noise, templates: list[Template], match: Match, known: Ints, opinion: Opinion
) -> Candidates:
    """Take the peaks of the matched filters, of the network, and of energy for beats of a new shape.

    `known` holds the beats that the templates were learnt from.
    """
    shares = noise.clarity / noise.clarity.sum(axis=0)
    lead_swell = np.log(block.energy[1:].sum(axis=0) / noise.beat_power[1:].sum(axis=0)[:, None] + 1e-3)
    swell = (lead_swell * np.repeat(shares, FRAME, axis=1)).sum(axis=0)
    score = (match.cross / np.sqrt(match.own)).max(axis=0)
    live_leads = (noise.variance[0] < IGNORED).sum(axis=0)
    places = _peaks(score, swell, opinion)
    places = places[live_leads[places // FRAME] > 0]
    weights, live_leads = shares[:, places // FRAME], live_leads[places // FRAME]

    cross, own, total = match.cross[:, places], match.own[:, places], match.total[places]
    size = np.clip(cross / own, *PLAUSIBLE_SIZES)
    likelihood = size * cross - size**2 * own / 2
    best = np.argmax(likelihood + np.log([[template.members] for template in templates]), axis=0)
    pick = (best, np.arange(places.size))
    correlation = cross / np.sqrt(own * total)
    fits = np.array(
        [*np.arcsinh([likelihood, cross / np.sqrt(own), 2 * cross / own]), correlation, np.log(own + 0.1)]
    )
    described = _describe_templates(templates, len(known))

    columns = [
        *fits[:, *pick],
        *fits[:, 0],
        *described[best].T,
        *described[np.zeros_like(best), :-1].T,
        np.log(total / (live_leads * TAPER.sum() * BAND_SHARES.sum()) + 0.01),
        np.log(live_leads),
        -np.log((weights**2).sum(axis=0)),
        _spread(lead_swell[:, places], weights),
        *_power_features(block, noise, places, weights),
        *_outline_features(block, templates[0], places, weights),
        *_surrounding_features(swell, score, places),
        *_neighbour_features(swell, score, match, known, places),
        *_opinion_features(opinion, places, weights, best, correlation[pick], known),
    ]
    own_size = (cross / own)[pick]
    is_absent = (own_size < ABSENT_SIZE) & ((1 - own_size) * np.sqrt(own[pick]) > ABSENT_SCORE)
    return Candidates(places, best, score[places], is_absent, np.column_stack(columns).astype(np.float32))


def _peaks(score: Floats, swell: Floats, opinion: Opinion) -> Ints:
    matched = signal.find_peaks(score, height=0, distance=SPACING)[0]
    plain = signal.find_peaks(swell, distance=SPACING)[0]
    matched, plain = (peaks[swell[peaks] > 2 * np.log(SMALLEST_SIZE)] for peaks in (matched, plain))
    taken = np.zeros(score.size, dtype=bool)
    for peaks, reach in ((matched, 0), (opinion.places, SPACING // 3), (plain, SPACING // 2)):
        taken[peaks[~ndimage.maximum_filter1d(taken, 2 * reach + 1)[peaks]]] = True
    return np.flatnonzero(taken)


def _opinion_features(
    opinion: Opinion, places: Ints, weights: Floats, template: Ints, correlation: Floats, known: Ints
) -> list[Floats]:
    """Give what the network thinks of each candidate, of its like, of its rivals and of the beats nearby."""
    here, by_lead = opinion.near[places], opinion.near_by_lead[:, places]
    belonging = np.maximum(correlation, 0) ** 6 + 1e-6
    kin = (np.bincount(template, belonging * here) / (np.bincount(template, belonging) + 1e-9))[template]
    nearby = running_median(opinion.near[known], NEIGHBOURS)
    around = opinion.near.take(places[:, None] + np.arange(-RIVAL_REACH, RIVAL_REACH + 1), mode="clip")
    log_odds = [
        here,
        by_lead.max(axis=0),
        (by_lead * weights).sum(axis=0),
        kin,
        kin * belonging,
        np.interp(places, known, nearby),
        around[:, : RIVAL_REACH - SPACING].max(axis=1),
        around[:, SPACING - RIVAL_REACH :].max(axis=1),
    ]
    return [*log_odds, np.tanh(here / 2), np.log(opinion.peak[places] + 1e-3)]


def _spread(values: Floats, weights: Floats) -> Floats:
    """Return how much the leads disagree: a transient strikes one, a beat all."""
    return np.sqrt(((values - (values * weights).sum(axis=0)) ** 2 * weights).sum(axis=0))


def _power_features(block: Bands, noise: Noise, places: Ints, weights: Floats) -> list[Floats]:
    """Compare each band's power with a usual beat's and with the noise's."""
    here, variance = block.energy[..., places], noise.variance[..., places // FRAME]
    usual = (noise.beat_power + 0.01 * noise.beat_power.mean(axis=0))[..., None]
    return [
        *(np.log(here / usual + 1e-3) * weights).sum(axis=1),
        *(np.log1p(here / variance) * weights).sum(axis=1),
        _spread(np.log1p(here[1:].sum(axis=0) / variance[1:].sum(axis=0)), weights),
    ]


def _outline_features(block: Bands, usual: Template, places: Ints, weights: Floats) -> list[Floats]:
    """Describe the wave itself: a QRS complex returns to its baseline, and points the way of the heart."""
    cuts = cut_out(block.waves, places)
    height = np.ptp(cuts[..., QRS_PART], axis=2) + 1e-6
    before, after = cuts[..., : QRS_PART.start], cuts[..., QRS_PART.stop :]
    step = np.abs(after[..., :5].mean(axis=2) - before[..., -5:].mean(axis=2))
    steepest = np.abs(np.diff(cuts[..., QRS_PART])).max(axis=2)
    outline = np.tanh(np.array([step, steepest, np.ptp(before, axis=2), np.ptp(after, axis=2)]) / height)

    balance = np.sqrt(weights.T / ((usual.shape[1:] ** 2).sum(axis=(0, 2)) + 1e-9))[..., None]
    own = cut_out(block.bands[1:].sum(axis=0), places)[..., QRS_PART] * balance
    heart = usual.shape[1:].sum(axis=0)[:, QRS_PART] * balance
    shared, own_size, heart_size = (
        np.linalg.norm(one.swapaxes(1, 2) @ other, axis=(1, 2))
        for one, other in ((own, heart), (own, own), (heart, heart))
    )
    return [*(outline * weights.T).sum(axis=2), shared**2 / (own_size * heart_size + 1e-12)]


def _surrounding_features(swell: Floats, score: Floats, places: Ints) -> list[Floats]:
    """Compare each candidate with the strongest thing before and after it, which exposes P and T waves."""
    reach = SURROUNDINGS[-1][1]
    features = []
    for trace, spans in ((swell, SURROUNDINGS), (2 * np.arcsinh(score), SURROUNDINGS[1:-1])):
        padded = np.pad(trace, reach, constant_values=median(trace[::FRAME]))
        around = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)[places]
        tallest = [around[:, reach + start : reach + stop + 1].max(axis=1) for start, stop in spans]
        features += list(np.tanh((tallest - trace[places]) / 3))
    return features


def _neighbour_features(
    swell: Floats, score: Floats, match: Match, known: Ints, places: Ints
) -> list[Floats]:
    """Describe the known beats nearby: their strength, fit, rate and regularity."""
    log_intervals = np.log(np.minimum(np.diff(known, prepend=-LONG_WAIT), LONG_WAIT))
    states = [
        swell[known],
        np.arcsinh(2 * match.cross[0, known] / match.own[0, known]),
        np.arcsinh(score[known]),
        score[known] / np.sqrt(match.total[known]),
        log_intervals,
        np.sqrt(np.tanh(np.abs(np.diff(log_intervals, prepend=0)))),
    ]
    medians = running_median(np.array(states), NEIGHBOURS)
    nearby_swell, *others = (np.interp(places, known, row) for row in medians)
    return [swell[places] - nearby_swell, *others]


def _describe_templates(templates: list[Template], beats: int) -> Floats:
    """Return a row each: support, coherence, share of the beats, spectral slopes, compactness and size."""
    power = np.array([template.shape for template in templates]) ** 2 + 1e-12
    by_band = power.sum(axis=(2, 3))
    above_t_waves = by_band[:, 1:].sum(axis=1)
    members = np.array([template.members for template in templates])
    return np.column_stack(
        [
            1 / np.sqrt(members),
            [template.coherence for template in templates],
            members / beats,
            np.diff(np.log(by_band / by_band.sum(axis=1, keepdims=True) + 1e-3), axis=1),
            power[:, 1:, :, QRS_PART].sum(axis=(1, 2, 3)) / above_t_waves,
            np.tanh(np.log(above_t_waves / above_t_waves[0]) / 3),
        ]
    )
