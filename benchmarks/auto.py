"""`auto` beside SleepECG, NeuroKit2 and XQRS: accuracy, confidence, noise, time and memory.

python benchmarks/auto.py                   everything, about ten minutes
python benchmarks/auto.py timing            time and memory alone, about a minute
python benchmarks/auto.py hard --no-peers   one part, without the other detectors
"""

import argparse
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from measuring import best_time, report

from cardiosift.beats import Beats
from cardiosift.detection.matching import BeatScore, match_beats, score_positions
from cardiosift.errors import AnalysisError
from cardiosift.filters import fill_gaps
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.heartbeats.methods import detect_beats
from cardiosift.recording import Recording
from fitting.auto.mixer import Mixer
from fitting.auto.records import Example, read_record
from fitting.patients import record_names

Peers = dict[str, Callable[[np.ndarray, float], np.ndarray]]
SURE = 0.99


def run_sleepecg(lead: np.ndarray, fs: float) -> np.ndarray:
    import sleepecg

    return sleepecg.detect_heartbeats(lead, fs)


def run_neurokit(lead: np.ndarray, fs: float) -> np.ndarray:
    import neurokit2

    cleaned = neurokit2.ecg_clean(lead, sampling_rate=fs)
    return neurokit2.ecg_peaks(cleaned, sampling_rate=fs)[1]["ECG_R_Peaks"]


def run_xqrs(lead: np.ndarray, fs: float) -> np.ndarray:
    from wfdb import processing

    return processing.xqrs_detect(lead, fs, verbose=False)


PEERS: Peers = {"SleepECG": run_sleepecg, "NeuroKit2": run_neurokit, "XQRS": run_xqrs}


def run_auto(example: Example, leads: int | None = None, **options) -> Beats:
    return detect_auto(Recording.from_array(example.signals[:leads], example.fs), **options).beats


def run_taught(example: Example) -> Beats:
    """The example is the middle reference beat, whatever it looks like."""
    try:
        return run_auto(example, example_s=example.beats[example.beats.size // 2] / example.fs)
    except AnalysisError:  # the ECG is lost there
        return run_auto(example)


def held_out(database: str) -> list[Example]:
    return [read_record(name) for name in record_names(database, held_out=True)]


def score(found: np.ndarray, example: Example) -> BeatScore:
    found, true = (marks[example.is_marked(marks)] for marks in (np.sort(found).astype(int), example.beats))
    return score_positions(found, true, example.fs, example.tolerance_s)


def score_peer(peer: Callable, example: Example, lead: int = 0) -> BeatScore:
    with warnings.catch_warnings(action="ignore"):
        try:
            found = peer(fill_gaps(example.signals[lead].astype(float)), example.fs)
        except (ValueError, IndexError):  # how the peers say that a lead is flat or holds no beat
            found = np.empty(0)
    return score(found, example)


def report_set(
    name: str, examples: list[Example], run: Callable = run_auto, peers: Peers | None = None
) -> list:
    """Report F1 over all beats, and how true the confidences are. Return each record's score."""
    scores, confidences, real = [], [], []
    for example in examples:
        beats = run(example)
        scores.append(score(beats.samples, example))
        hits = match_beats(beats.samples, example.beats, example.tolerance_s * example.fs)[:, 0]
        marked = example.is_marked(beats.samples)
        confidences.append(beats.confidence[marked])
        real.append(np.isin(np.arange(len(beats)), hits)[marked])
    false, confidence = ~np.concatenate(real), np.concatenate(confidences)
    report(f"{name}, auto: F1", sum(scores, BeatScore()).f1)
    report(f"  % of beats with confidence ≥ {SURE}", 100 * np.mean(confidence >= SURE))
    report("  % of those that are false", 100 * false[confidence >= SURE].mean(), at_most=1)
    report(f"  false beats foretold by the confidences, of {false.sum()}", (1 - confidence).sum())
    for title, peer in (peers or {}).items():
        report(f"  {title}, first lead: F1", sum((score_peer(peer, one) for one in examples), BeatScore()).f1)
    return scores


def hard(peers: Peers) -> None:
    for database in ("strips", "icu", "dry"):
        report_set(f"{database}, held out", held_out(database), peers=peers)
    report_set("icu, held out, with an example", held_out("icu"), run_taught)
    mixer = Mixer(1, held_out=True)
    report_set("strips, held out, roughened", list(map(mixer.roughened, held_out("strips"))), peers=peers)
    report_set("mouse", [read_record("mouse/mouse24")], partial(run_auto, species="mouse"))


def holter(peers: Peers) -> None:
    for database in ("mitdb", "svdb"):
        report_set(f"{database}, held out, both leads", held_out(database))
        report_set(f"{database}, held out, first lead", held_out(database), partial(run_auto, leads=1), peers)


def arrays(peers: Peers) -> None:
    for level in ("moderate", "severe"):
        examples = [read_record(f"motion-array/{level}{number:02}") for number in range(1, 11)]
        report("  auto: mean ACC", np.mean([one.acc for one in report_set(level, examples)]))
        for title, peer in peers.items():
            best = [
                max(score_peer(peer, one, lead).acc for lead in range(len(one.signals))) for one in examples
            ]
            report(f"  {title}, best lead by hindsight: mean ACC", np.mean(best))


def noise(peers: Peers) -> None:
    """The noise stress test, and the held-out half of its noise with no heart in it."""
    examples = [read_record(f"nstdb/118e{decibels}") for decibels in ("00", "06", "12")]
    report_set("nstdb 118, both leads", examples)
    report_set("nstdb 118, first lead", examples, partial(run_auto, leads=1), peers)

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
    """CPU time. `auto` takes both leads and types the beats; the peers take the first lead."""
    examples = held_out("svdb")
    recordings = [Recording.from_array(example.signals, example.fs) for example in examples]
    own = best_time(lambda: [detect_beats(one) for one in recordings], repeats=2)
    report("svdb, auto: seconds a record", own / len(examples))
    for title in peers.keys() - {"XQRS"}:
        run = peers[title]
        theirs = best_time(lambda run=run: [run(one.read()[0], one.fs) for one in recordings], repeats=2)
        report(f"svdb: auto's time over {title}'s", own / theirs, at_most=4 if title == "NeuroKit2" else None)

    severe = read_record("motion-array/severe01")
    short, long = (
        partial(detect_auto, Recording.from_array(np.tile(severe.signals, n), 500)) for n in (3, 30)
    )
    report("severe01: ms per second of recording", best_time(short) / 180 * 1e3)
    report("severe01, ten times as long: time", best_time(long, repeats=1) / best_time(short), at_most=11)
    report("severe01, ten times as long: memory", peak_memory(long) / peak_memory(short), at_most=1.2)


PARTS = {part.__name__: part for part in (hard, holter, arrays, noise, timing)}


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
