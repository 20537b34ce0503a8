"""`auto` beside SleepECG, NeuroKit2 and XQRS: accuracy, confidence, noise, time and memory.

python benchmarks/auto.py                   everything, about ten minutes
python benchmarks/auto.py timing            time and memory alone, about a minute
python benchmarks/auto.py mitdb --no-peers  one part, without the other detectors
"""

import argparse
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from auto_material.mixer import Mixer
from auto_material.records import FITTED, HELD_OUT, Example, read_record
from measuring import best_time, report

from cardiosift.beats import Beats
from cardiosift.detection.matching import TOLERANCE_S, BeatScore, match_beats, score_positions
from cardiosift.heartbeats.methods import detect_beats
from cardiosift.recording import Recording

Peers = dict[str, Callable[[np.ndarray, float], np.ndarray]]


def run_sleepecg(lead: np.ndarray, fs: float) -> np.ndarray:
    import sleepecg

    return sleepecg.detect_heartbeats(lead, fs)


def run_neurokit(lead: np.ndarray, fs: float) -> np.ndarray:
    import neurokit2

    return neurokit2.ecg_peaks(neurokit2.ecg_clean(lead, sampling_rate=fs), sampling_rate=fs)[1][
        "ECG_R_Peaks"
    ]


def run_xqrs(lead: np.ndarray, fs: float) -> np.ndarray:
    from wfdb import processing

    return processing.xqrs_detect(lead, fs, verbose=False)


PEERS: Peers = {"SleepECG": run_sleepecg, "NeuroKit2": run_neurokit, "XQRS": run_xqrs}


def run_auto(example: Example, leads: int | None = None) -> Beats:
    return detect_beats(Recording.from_array(example.signals[:leads], example.fs))


def score(found: np.ndarray, example: Example) -> BeatScore:
    return score_positions(np.sort(found).astype(int), example.beats, example.fs)


def score_peer(peer: Callable, example: Example, lead: int = 0) -> BeatScore:
    with warnings.catch_warnings(action="ignore"):
        return score(peer(example.signals[lead].astype(float), example.fs), example)


def pooled_f1(found: list[Beats], examples: list[Example]) -> float:
    scores = (score(beats.samples, example) for beats, example in zip(found, examples, strict=True))
    return sum(scores, BeatScore()).f1


def report_peers_f1(name: str, examples: list[Example], peers: Peers) -> None:
    for title, peer in peers.items():
        total = sum((score_peer(peer, example) for example in examples), BeatScore())
        report(f"{name}, {title}, first lead: F1", total.f1)


def report_confidence(name: str, found: list[Beats], examples: list[Example]) -> None:
    """Report the share of false beats among the least confident tenth, and how true the probabilities are."""
    real = []
    for beats, example in zip(found, examples, strict=True):
        hits = match_beats(beats.samples, example.beats, TOLERANCE_S * example.fs)[:, 0]
        real.append(np.isin(np.arange(len(beats)), hits))
    false, confidence = ~np.concatenate(real), np.concatenate([beats.confidence for beats in found])
    if false.any():
        lowest = np.argsort(confidence, kind="stable")[: false.size // 10]
        what = f"{name}: share of {false.sum()} false beats in the lowest tenth"
        report(what, false[lowest].sum() / false.sum(), at_least=0.5)
        report(f"{name}: false beats that the confidences predict", (1 - confidence).sum())


def arrays(peers: Peers) -> None:
    every_found, every_example = [], []
    for level, target in (("moderate", 0.97), ("severe", 0.90)):
        examples = [read_record(f"motion-array/{level}{number:02}") for number in range(1, 11)]
        found = [run_auto(example) for example in examples]
        acc = [score(beats.samples, example).acc for beats, example in zip(found, examples, strict=True)]
        report(f"{level}, auto: mean ACC", np.mean(acc), at_least=target)
        report(f"{level}, auto, even records (held out): mean ACC", np.mean(acc[1::2]))
        for title, peer in peers.items():
            best = [
                max(score_peer(peer, one, lead).acc for lead in range(len(one.signals))) for one in examples
            ]
            report(f"{level}, {title}, best lead by hindsight: mean ACC", np.mean(best))
        every_found += found
        every_example += examples
    report_confidence("motion-array", every_found, every_example)


def mitdb(peers: Peers) -> None:
    examples = [read_record(f"mitdb/{name}") for name in (*FITTED, *HELD_OUT)]
    for title, leads, target in (("both leads", 2, 0.997), ("first lead", 1, 0.995)):
        found = [run_auto(example, leads) for example in examples]
        report(f"mitdb, auto, {title}: F1", pooled_f1(found, examples), at_least=target)
        held_out = pooled_f1(found[len(FITTED) :], examples[len(FITTED) :])
        report(f"mitdb, auto, {title}, {len(HELD_OUT)} held-out records: F1", held_out)
        report_confidence(f"mitdb, {title}", found, examples)
    report_peers_f1("mitdb", examples, peers)


def nstdb(peers: Peers) -> None:
    examples = [read_record(f"nstdb/118e{decibels}") for decibels in ("00", "06", "12")]
    found = [run_auto(example) for example in examples]
    report("nstdb 118, auto, both leads: F1", pooled_f1(found, examples), at_least=0.96)
    report("nstdb 118, auto, first lead: F1", pooled_f1([run_auto(one, 1) for one in examples], examples))
    report_confidence("nstdb 118", found, examples)
    report_peers_f1("nstdb 118", examples, peers)


def noise(peers: Peers) -> None:
    """Held-out hearts under held-out noise, and that noise with no heart in it."""
    mixer = Mixer(1, held_out=True)
    examples = [mixer.stress() for _ in range(200)]
    found = [run_auto(example) for example in examples]
    report("held-out mixtures, auto: F1", pooled_f1(found, examples))
    report(
        "held-out mixtures, auto, first lead: F1", pooled_f1([run_auto(one, 1) for one in examples], examples)
    )
    report_confidence("held-out mixtures", found, examples)
    report_peers_f1("held-out mixtures", examples, peers)

    length = 15 * 60 * 360
    noises = {name: read_record(f"nstdb/{name}").signals[:, -length:] for name in ("em", "ma", "bw")}
    noises["white"] = np.random.default_rng(0).normal(size=(2, length))
    for name, signals in noises.items():
        example = Example(signals, 360, np.empty(0, dtype=int))
        report(f"{name} noise alone, auto, both leads: beats a minute", len(run_auto(example)) / 15)
        report(f"{name} noise alone, auto, first lead: beats a minute", len(run_auto(example, 1)) / 15)
        for title, peer in peers.items():
            report(f"{name} noise alone, {title}: beats a minute", score_peer(peer, example).fp / 15)


def peak_memory(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def timing(peers: Peers) -> None:
    """CPU time on one core. Every sixth MIT-BIH record stands for all, because XQRS is slow."""
    severe = [read_record(f"motion-array/severe{number:02}") for number in range(1, 11)]
    recordings = [Recording.from_array(example.signals, example.fs) for example in severe]
    seconds = {
        method: best_time(
            lambda method=method: [detect_beats(one, method=method) for one in recordings], repeats=2
        )
        for method in ("auto", "rcode")
    }
    report("severe, auto: ms per second of recording", seconds["auto"] / 600 * 1e3)
    report("severe: auto's time over rcode's", seconds["auto"] / seconds["rcode"], at_most=1)

    examples = [read_record(f"mitdb/{name}") for name in sorted(FITTED + HELD_OUT)[::6]]
    own = best_time(lambda: [run_auto(example) for example in examples], repeats=1)
    report("mitdb, auto, both leads: seconds a record", own / len(examples))
    for title, peer in peers.items():
        peer(examples[0].signals[0, :7200].astype(float), 360)
        theirs = best_time(lambda peer=peer: [score_peer(peer, example) for example in examples], repeats=1)
        report(f"mitdb, {title}, first lead: seconds a record", theirs / len(examples))
        if title == "XQRS":
            report("mitdb: auto's time on both leads over XQRS's on one", own / theirs, at_most=1 / 3)

    for name, signals, fs in (
        ("severe01, 1 min", severe[0].signals, 500),
        ("mitdb 100, 5 min", examples[0].signals[:, : 300 * 360], 360),
    ):
        short, long = (partial(detect_beats, Recording.from_array(np.tile(signals, n), fs)) for n in (1, 10))
        report(f"{name}, repeated ten times: time", best_time(long) / best_time(short), at_most=11)
        report(f"{name}, repeated ten times: memory", peak_memory(long) / peak_memory(short), at_most=1.2)


PARTS = {part.__name__: part for part in (arrays, mitdb, nstdb, noise, timing)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--no-peers", action="store_true", help="run auto alone")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part called {unknown.pop()}")
    for name in arguments.parts or PARTS:
        PARTS[name]({} if arguments.no_peers else PEERS)


if __name__ == "__main__":
    main()
