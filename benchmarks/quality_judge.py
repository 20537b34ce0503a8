"""The default quality judge on subjects that it was not fitted on, and with each device left out of the fit.

Needs the fit extra. Segments are measured once and kept in the user's cache.
"""

import argparse

import numpy as np
from measuring import best_time, report

from cardiosift.detection.matching import BeatScore, score_beats
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.quality.judge.inputs import INPUTS
from cardiosift.quality.judge.network import shipped_network
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.verdict import BAD
from fitting.patients import data_folder
from fitting.quality.material import SOURCES, Material, material
from fitting.quality.scoring import figures
from fitting.quality.training import SHARES, fit

DEVICES = ("svdb", "dry", "handheld", "cinc2011")
# No weight is fitted on these, but the index's limits and the judge's material were chosen with them in view.
LOOKED_AT = [f"wearable/0{subject}" for subject in (1, 2, 3, 4)]


def held_out() -> None:
    for name in SOURCES:
        show(name, name, material(name, held_out=True))
    wearable = material("wearable", held_out=True)
    unseen = wearable.take(~np.isin([name.split("_")[0] for name in wearable.records], LOOKED_AT))
    show("wearable, subjects never looked at", "wearable", unseen)


def show(title: str, name: str, source: Material) -> None:
    print(f"{title}: {len(source.inputs)} segments of {len(set(source.records))} records")
    by_index = figures(name, source, source.inputs[:, [INPUTS.index("index")] * 2])
    for what, value in figures(name, source, shipped_network().log_odds(source.inputs)).items():
        report(f"    {what} (index: {by_index[what]:.3f})", value)


def left_out() -> None:
    """The semi-synthetic examples made from a device go with it. `auto` itself is not fitted again."""
    for name in DEVICES:
        others = {other: material(other, held_out=False) for other in SHARES if other != name}
        network = fit(
            {other: each.take(~np.char.startswith(each.records, name)) for other, each in others.items()}
        )
        source = material(name, held_out=True)
        for what, value in figures(name, source, network.log_odds(source.inputs)).items():
            report(f"{name} left out: {what}", value)


def together() -> None:
    scores = {True: [], False: []}
    for path in sorted((data_folder() / "motion-array").glob("*.hea")):
        recording = open_recording(path)
        quality, found = predict_quality(recording), detect_auto(recording).beats
        true = read_beats(path.with_suffix(".atr"), recording=recording)
        for segment in np.flatnonzero(~quality.good.any(axis=0)):
            span = (recording.fs * np.array([quality.starts_s[segment], quality.ends_s[segment]])).astype(int)
            scores[quality.together[segment] != BAD].append(
                score_beats(found.between(*span), true.between(*span))
            )
    for usable, own in scores.items():
        title = (
            f"motion-array, every lead bad: {len(own)} segments {'usable' if usable else 'bad'} together, F1"
        )
        report(title, sum(own, BeatScore()).f1)


def speed() -> None:
    lead = open_recording(data_folder() / "mitdb" / "105").select([0])
    default_s, index_s = (
        best_time(lambda model=model: predict_quality(lead, model, stop_s=320)) for model in (None, "index")
    )
    report("default judge, ms a segment", 1e3 * default_s / 32)
    report("times the index's", default_s / index_s)


PARTS = {"held-out": held_out, "left-out": left_out, "together": together, "speed": speed}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    only = parser.parse_args().only
    for part, step in PARTS.items():
        if only in (None, part):
            step()
