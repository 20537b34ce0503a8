"""Decide one block's beats, spending effort only while there is doubt."""

import numpy as np
from scipy import fft

from cardiosift.arrays import Floats
from cardiosift.heartbeats.auto.bands import LOUDEST, Block, band_gains, split_into_bands
from cardiosift.heartbeats.auto.judge import fitted_judge
from cardiosift.heartbeats.auto.network import fitted_network
from cardiosift.heartbeats.auto.opinion import form_opinions
from cardiosift.heartbeats.auto.plain import EDGE_S, is_plain, network_verdict
from cardiosift.heartbeats.auto.search import search_block
from cardiosift.heartbeats.auto.shapes import REACH, Shape
from cardiosift.heartbeats.auto.templates import OFFSETS
from cardiosift.heartbeats.auto.verdict import Verdict

UNSEEN_LOG_ODDS = -1.25
FILTER_SIZE = 256  # working samples, in which a shape's bands have room to ring


def decide_block(block: Block, usual: Shape | None = None) -> Verdict:
    """Try the network on one lead, then on several, then the search. `usual` is a beat from elsewhere."""
    verdict = _best_verdict(block, usual)
    # A blocked beat must stay a pause, however well one would fit the rhythm.
    verdict = verdict.without(verdict.log_odds[verdict.chosen] < UNSEEN_LOG_ODDS)
    # Hum or drift that is cut off leaves a click at the block's ends, and nothing between them.
    from_end = np.minimum(verdict.beats, block.views.shape[-1] - verdict.beats)
    return verdict.without(np.full(from_end.size, (from_end < EDGE_S * block.fs).all()))


def _best_verdict(block: Block, usual: Shape | None) -> Verdict:
    for opinion in form_opinions(block, fitted_network()):
        verdict = network_verdict(block, opinion)
        if is_plain(block, opinion, verdict):
            return verdict
    in_bands = None if usual is None else _in_bands(usual, block)
    return search_block(split_into_bands(block), opinion, verdict, fitted_judge(), in_bands) or verdict


def _in_bands(shape: Shape, block: Block) -> Floats:
    wave = np.clip(shape.wave / block.live_scale[:, None], -LOUDEST, LOUDEST)
    wave -= np.linspace(wave[:, 0], wave[:, -1], wave.shape[1], axis=1)
    bands = fft.irfft(fft.rfft(wave, FILTER_SIZE) * band_gains(FILTER_SIZE)[:, None])
    return bands[..., REACH + OFFSETS].astype(np.float32)
