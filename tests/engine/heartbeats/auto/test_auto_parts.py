"""A recording may be searched in parts, in any order, and gaps are not read."""

import numpy as np
import pytest
from scipy import ndimage

from cardiosift.heartbeats.auto import AutoResult, AutoSearch, detect_auto
from cardiosift.heartbeats.auto.medians import running_median
from cardiosift.heartbeats.auto.view_first import ViewFirst
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.simulation.array import simulate_array
from cardiosift.simulation.ecg import simulate_ecg

FS = 125


@pytest.fixture(scope="module")
def long():
    lead = simulate_ecg(600, FS, rr_s=[0.8, 0.9, 0.77]).signal
    noise = np.random.default_rng(0).normal(size=lead.size)
    lead += noise * np.where(np.abs(np.arange(lead.size) / FS - 310) < 20, 0.3, 0.02)
    recording = Recording.from_array(lead, FS)
    return recording, detect_auto(recording)


def assert_same(one, other):
    for name, array in one.to_arrays().items():
        assert np.array_equal(array, other.to_arrays()[name]), name


def test_a_stretch_gives_what_the_whole_search_finds_there(long):
    recording, whole = long
    start, stop = 295 * FS, 320 * FS
    part = AutoSearch(recording).stretch(start, stop)
    assert_same(part, whole.between(start, stop))
    assert [window.start // FS for window in part.windows] == [290, 300, 310]
    assert {part.doubt_at(time_s) for time_s in part.beats.times_s} >= {"the signal is noisy here"}


def test_the_block_in_view_comes_first_and_the_whole_is_the_same(long, monkeypatch):
    recording, whole = long
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    search, asked, shown = AutoSearch(recording), [], []
    search.block = lambda number, block=search.block: asked.append(number) or block(number)
    result = ViewFirst(search, lambda: (430 * FS, 440 * FS), shown.append).run(lambda _: None)
    assert 7 in asked[:2]
    assert [part.windows[0].start for part in shown] == [420 * FS]
    assert_same(result, whole)


def test_rejected_candidates_are_improbable_and_are_not_the_beats():
    result = detect_auto(simulate_array(seed=0).recording.select([0]))
    assert len(result.rejected) > 0
    assert np.median(result.rejected.confidence) < 0.5
    assert np.abs(result.rejected.times_s[:, None] - result.beats.times_s).min() > 0.03


def test_findings_survive_as_plain_arrays(long):
    whole = long[1]
    back = AutoResult.from_arrays(whole.to_arrays())
    assert np.array_equal(back.beats.samples, whole.beats.samples)
    assert np.array_equal(back.doubts, whole.doubts)
    assert [window.strategy for window in back.windows] == [window.strategy for window in whole.windows]


def test_a_jump_of_the_clock_is_skipped(tmp_path):
    made, jump_s = simulate_ecg(20, FS, rr_s=[1.0]), 20 * 86400
    times_s = np.arange(20 * FS) / FS + np.repeat([0, jump_s], 10 * FS)
    np.savetxt(
        tmp_path / "jump.csv", np.c_[times_s, made.signal], "%.3f", ",", header="time,ECG", comments=""
    )
    recording, shares = open_recording(tmp_path / "jump.csv"), []
    result = detect_auto(recording, progress=shares.append)
    assert len(shares) <= 4
    assert result.beats.times_s == pytest.approx(times_s[made.beats.samples], abs=0.02)
    assert [one.stop for one in result.windows] == [
        *(one.start for one in result.windows[1:]),
        recording.samples,
    ]


@pytest.mark.parametrize("count", [1, 2, 8, 30])
def test_the_running_median_is_scipys(count):
    values = np.random.default_rng(0).normal(size=(2, count))
    assert np.array_equal(
        running_median(values, 9), ndimage.median_filter(values, (1, min(9, count)), mode="mirror")
    )
