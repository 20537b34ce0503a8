"""What the default judge is given about a segment, and what it makes of that."""

from collections.abc import Sequence

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.quality.features.batch import PLAIN_FEATURES, Batch
from cardiosift.quality.features.contact import DEAD_FLAT_S, log_duration
from cardiosift.quality.judge.network import LARGEST_LOG_ODDS, shipped_network
from cardiosift.quality.judge.residue import RESIDUE_FEATURES, residue_features
from cardiosift.quality.judge.texture import TEXTURE_FEATURES, is_pure_hum, texture_features
from cardiosift.recording import Recording

# These follow slow waves and hiss, which tell more of the device than of whether its beats can be read.
LEFT_OUT = ("drift", "hiss", "swing", "motion", "residual", "cycle")
PLAIN_INPUTS = {name: column for column, name in enumerate(PLAIN_FEATURES) if not name.startswith(LEFT_OUT)}
INPUTS = (*PLAIN_INPUTS, *TEXTURE_FEATURES, *RESIDUE_FEATURES)


def judge_log_odds(batch: Batch) -> Floats:
    """Return `(segments, 2)`, as `Network.log_odds` does. A dead lead and pure hum are bad without asking."""
    alive = batch.plain[:, PLAIN_INPUTS["flat_longest"]] < log_duration(DEAD_FLAT_S)
    alive &= ~is_pure_hum(batch.resampled)
    none = Beats.at([], batch.fs)
    beats = [own_beats(raw, batch.fs) if live else none for raw, live in zip(batch.raw, alive, strict=True)]
    return np.where(alive[:, None], shipped_network().log_odds(judge_inputs(batch, beats)), -LARGEST_LOG_ODDS)


def own_beats(signals: Floats, fs: float) -> Beats:
    """Return `auto`'s beats in raw samples taken alone, so that a grade depends on nothing around them."""
    return detect_auto(Recording.from_array(signals, fs)).beats


def judge_inputs(batch: Batch, beats: Sequence[Beats]) -> Floats:
    """Return `(segments, INPUTS)`."""
    residues = [residue_features(lead, own) for lead, own in zip(batch.filtered, beats, strict=True)]
    return np.hstack(
        [batch.plain[:, list(PLAIN_INPUTS.values())], texture_features(batch.filtered), residues]
    )
