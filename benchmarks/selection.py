"""RCODE's accuracy on the motion array, and FastICA's speed beside scikit-learn's.

Run with --timing for the comparison with scikit-learn alone, on one window of each record.
"""

import argparse
import time
import warnings
from dataclasses import replace

import numpy as np
from measuring import best_time, report
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from cardiosift.detection.conditioning import condition
from cardiosift.heartbeats.comparison import compare_methods
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import separate_window
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.selection.candidates import Candidates
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift.separation.lags import add_lags
from cardiosift.separation.separators import PUBLISHED_LAGS, SEPARATORS, SeparatorOptions
from fitting.patients import data_folder

ACC_TARGETS = {"moderate": 0.89, "severe": 0.73}
WINDOW_SAMPLES = 5000


def records(kind):
    for path in sorted((data_folder() / "motion-array").glob(f"{kind}*.hea")):
        yield open_recording(path), read_beats(path.with_suffix(".atr"))


def accuracy(seeds):
    for kind, target in ACC_TARGETS.items():
        methods = {str(seed): Settings(seed=seed) for seed in range(seeds)}
        compared = [compare_methods(recording, beats, methods) for recording, beats in records(kind)]
        means = [np.mean([each.accuracies(seed) for each in compared]) for seed in methods]
        report(f"{kind}: RCODE's mean ACC per 10 s window", means[0], at_least=target)
        if seeds > 1:
            report(f"{kind}: mean of {seeds} seeds ({min(means):.3f} to {max(means):.3f})", np.mean(means))


def peer_components(leads, seed):
    """Return scikit-learn's components of the same lagged, standardised leads."""
    standard = (leads - leads.mean(axis=1, keepdims=True)) / leads.std(axis=1, keepdims=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        ica = FastICA(fun=CONTRASTS["skew"], random_state=seed)
        return ica.fit_transform(add_lags(standard, PUBLISHED_LAGS).T).T


def beside_peer(recording, reference, start, seed):
    """Return both times, then both ACCs, with the same selection and detection after either separation."""
    ours = separate_window(recording, start, start + WINDOW_SAMPLES, Settings(seed=seed))
    options = SeparatorOptions(seed=seed)
    own_s = best_time(lambda: SEPARATORS["spatio-temporal"].separate(ours.leads, options), repeats=1)
    began = time.process_time()
    components = peer_components(ours.leads, seed)
    peer_s = time.process_time() - began
    peer = replace(ours, candidates=Candidates(condition(components, ours.fs)[0], ours.fs))
    return own_s, peer_s, *(window.score(window.select().pick, reference).acc for window in (ours, peer))


def speed(every_window, seeds):
    rows = []
    for kind in ACC_TARGETS:
        for index, (recording, reference) in enumerate(records(kind)):
            starts = range(0, recording.samples - WINDOW_SAMPLES + 1, WINDOW_SAMPLES)
            chosen = starts if every_window else [starts[index % len(starts)]]
            rows += [
                beside_peer(recording, reference, start, seed) for start in chosen for seed in range(seeds)
            ]
    own_s, peer_s, own_acc, peer_acc = np.array(rows).T
    report("separating one 7-lead window, s", np.median(own_s))
    report("the same by scikit-learn, s", np.median(peer_s))
    report("times as fast", np.median(peer_s) / np.median(own_s), at_least=10)
    if every_window:
        report("selected component's ACC after scikit-learn", peer_acc.mean())
        report("selected component's ACC", own_acc.mean(), at_least=round(peer_acc.mean(), 4))
        report("standard error of the difference", np.std(own_acc - peer_acc, ddof=1) / np.sqrt(len(rows)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timing", action="store_true", help="only the times")
    parser.add_argument("--seeds", type=int, default=1, help="repeat each window with this many seeds")
    args = parser.parse_args()
    with threadpool_limits(1):
        if not args.timing:
            accuracy(args.seeds)
        speed(every_window=not args.timing, seeds=args.seeds)
