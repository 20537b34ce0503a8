"""What the network makes of a block: each lead read by itself, and heeded for as much as it is sure."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, LONGEST_RR_FRAMES, Block
from cardiosift.heartbeats.auto.network import Network, levelled

MOST_LEADS = 4  # more cost time, and seldom tell anything new
LOG_ODDS_RANGE = (-10.0, 10.0)
SLACK = 5  # working samples by which the leads, and a template, may disagree on a beat's place
SPACING = 12  # working samples between candidates
LEAST_LOG_ODDS = -5.0  # of a candidate
HEED = 0.5  # a lead's weight grows by e to this power for each unit of its beats' log-odds


@dataclass(frozen=True, eq=False)
class Opinion:
    """For each sample, the log-odds that a QRS complex is `near`, and the chance of its `peak` there.

    `near_by_lead` is `(leads, samples)`, with the others' joint view for a lead that was not read.
    `places` are the candidates.
    """

    near: Floats
    peak: Floats
    near_by_lead: Floats
    places: Ints
    is_complete: bool


def form_opinions(block: Block, network: Network) -> Iterator[Opinion]:
    """Yield the opinion of the most promising lead and then, if there are others, that of the best few."""
    leads = _most_promising(block)
    readings = []
    for lead in leads:
        live = np.repeat(block.live[lead], FRAME)
        reading = np.ascontiguousarray(network(levelled(block.views[lead], live))).clip(*LOG_ODDS_RANGE)
        if not block.live[lead].all():
            reading[:, ~live] = LOG_ODDS_RANGE[0]
        readings.append(reading)
        if len(readings) in (1, len(leads)):
            yield _joined(block, leads[: len(readings)], np.array(readings), len(readings) == len(leads))


def _most_promising(block: Block) -> Ints:
    """Rank the leads by how far their tallest peaks stand above the rest, through the whole block."""
    alive = np.flatnonzero(block.live.any(axis=1))
    if alive.size < 2:
        return alive
    starts = np.arange(0, block.power.shape[1], LONGEST_RR_FRAMES)
    size = np.sqrt(block.power[alive]) + 1e-3
    peakedness = np.maximum.reduceat(size, starts, axis=1) / np.add.reduceat(size, starts, axis=1)
    merit = np.log(peakedness * LONGEST_RR_FRAMES) * np.logical_and.reduceat(
        block.live[alive], starts, axis=1
    )
    return alive[np.argsort(-merit.mean(axis=1), kind="stable")[:MOST_LEADS]]


def _joined(block: Block, leads: Ints, readings: Floats, is_complete: bool) -> Opinion:
    by_lead, peaks = _widened(readings[:, 0]), 1 / (1 + np.exp(-readings[:, 1]))
    near, peak = by_lead[0], peaks[0]
    if len(leads) > 1:
        tallest = ndimage.maximum_filter1d(by_lead[:, :: FRAME // 2], 2 * LONGEST_RR_FRAMES)[:, ::2]
        weights = (
            np.exp(HEED * ndimage.uniform_filter1d(tallest, LONGEST_RR_FRAMES)) * block.live[leads] + 1e-9
        )
        weights = np.repeat(weights / weights.sum(axis=0), FRAME, axis=1)
        near, peak = (weights * by_lead).sum(axis=0), (weights * peaks).sum(axis=0)
    hopeful = (near > LEAST_LOG_ODDS) * (peak + 1e-3) / (1 + np.exp(-near))
    places = signal.find_peaks(hopeful, distance=SPACING)[0]
    near_by_lead = np.tile(near, (len(block.live), 1))
    near_by_lead[leads] = by_lead
    return Opinion(near, _widened(peak), near_by_lead, places, is_complete)


def _widened(values: Floats) -> Floats:
    """Take the greatest within `SLACK`. Shifting is quicker than SciPy's filter for so few."""
    wide = values.copy()
    for shift in range(1, SLACK // 2 + 1):
        np.maximum(wide[..., shift:], values[..., :-shift], out=wide[..., shift:])
        np.maximum(wide[..., :-shift], values[..., shift:], out=wide[..., :-shift])
    return wide
