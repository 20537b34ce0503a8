import numpy as np
import pytest

from cardiosift import Beats, Recording, open_recording, read_beats
from cardiosift.review.events import chief, find_events
from cardiosift.simulation.ectopy import simulate_ectopy
from cardiosift.simulation.noise import band_noise

FS = 250


@pytest.fixture(scope="module")
def holter():
    return simulate_ectopy(duration_s=90)


def gaps_in(events):
    return [(event.kind, event.start_s, event.end_s) for event in events if not event.count]


def test_the_simulated_events_are_found(holter):
    events = chief(find_events(holter.recording, holter.beats))
    assert [event.kind for event in events] == [
        "pause",
        "v_run",
        "v_couplet",
        "v_bigeminy",
        "fastest",
        "slowest",
    ]
    assert gaps_in(events) == [("pause", *holter.pauses_s[0])]
    assert events[0].detail == "4.0 s" and events[1].detail.startswith("5 beats, 1")
    assert events[5].start_s <= events[0].start_s < events[5].end_s


@pytest.mark.parametrize(
    ("symbols", "expected"),
    [
        ("NVVNVVVN", [("v_couplet", 1, 2), ("v_run", 4, 6)]),
        ("NVNVNVN", [("v_bigeminy", 1, 5)]),
        ("NVNVNVVN", [("v_couplet", 5, 6)]),
        ("VLLVLLVN", [("v_trigeminy", 0, 6)]),
        ("NAaNSSJ", [("s_couplet", 1, 2), ("s_run", 4, 6)]),
        ("SNSNS", [("s_bigeminy", 0, 4)]),
        ("VQVFVSV", []),
    ],
)
def test_groups_of_ectopic_beats(symbols, expected):
    recording = Recording.from_array(np.zeros(len(symbols) * FS), FS)
    events = find_events(recording, Beats.at(np.arange(len(symbols)) * FS, FS, symbols=list(symbols)))
    assert [(event.kind, event.start_s, event.end_s) for event in events] == expected


@pytest.mark.parametrize(
    ("kind", "fill"),
    [
        ("pause", lambda t, rng: 0.01 * rng.standard_normal(len(t))),
        ("no_beats_flat", lambda t, rng: 0 * t),
        ("no_beats_missing", lambda t, rng: np.nan * t),
        ("no_beats_noisy", lambda t, rng: 0.5 * band_noise(len(t), FS, 1, 25, rng)),
        ("no_beats_noisy", lambda t, rng: 16 * np.exp(-t / 8) + 0.01 * rng.standard_normal(len(t))),
        ("no_beats_oscillating", lambda t, rng: 0.5 * np.sin(2 * np.pi * 5 * t + np.sin(3 * t))),
    ],
)
def test_a_gap_is_named_by_its_signal(holter, kind, fill):
    before, after = holter.beats.samples[[23, 33]]
    signals = holter.recording.read(0, 50 * FS)
    signals[:, before + 110 : after - 60] = fill(
        np.arange(after - before - 170) / FS, np.random.default_rng(0)
    )
    beats = holter.beats.take(np.r_[:24, 33:90]).between(0, 50 * FS)
    events = find_events(Recording.from_array(signals, FS), beats)
    assert gaps_in(events) == [(kind, before / FS, after / FS)]
    slowest = next(event for event in events if event.kind == "slowest")
    assert (slowest.bpm < 45) == (kind == "pause")


def test_missed_beats_are_no_pause_even_beside_a_dead_lead(holter):
    signals = holter.recording.read(0, 50 * FS)
    signals[0, 20 * FS : 28 * FS] = 0
    beats = holter.beats.take(np.r_[:25, 28:90]).between(0, 50 * FS)
    assert [kind for kind, *_ in gaps_in(find_events(Recording.from_array(signals, FS), beats))] == [
        "no_beats_noisy"
    ]


def test_a_long_gap_is_told_in_parts_up_to_the_end(holter):
    signals = holter.recording.read(0, 50 * FS)
    signals[:, 10 * FS :] = np.random.default_rng(0).normal(0, 0.01, 40 * FS)
    signals[:, 10 * FS : 30 * FS] += np.sin(2 * np.pi * 4 * np.arange(20 * FS) / FS)
    first, second = gaps_in(find_events(Recording.from_array(signals, FS), holter.beats.between(0, 10 * FS)))
    assert (first[0], second[0], second[2]) == ("no_beats_oscillating", "no_beats_flat", 50)
    assert first[2] == second[1] == pytest.approx(30, abs=4)


def test_a_recording_without_beats_is_one_stretch():
    flat = Recording.from_array(np.zeros(20 * FS), FS)
    assert gaps_in(find_events(flat, Beats.at([], FS))) == [("no_beats_flat", 0, 20)]


def test_real_pauses_and_fibrillation(data):
    def kinds(name):
        recording = open_recording(data / f"{name}.hea")
        return [
            kind
            for kind, *_ in gaps_in(find_events(recording, read_beats(data / f"{name}.atr", fs=recording.fs)))
        ]

    assert kinds("cudb/cu01") == ["no_beats_oscillating"]
    slow = kinds("mitdb/232")
    assert slow.count("pause") >= 0.95 * len(slow) > 100
