import numpy as np
import pytest

from cardiosift.pulse.channels import choose_wrist
from cardiosift.pulse.methods import track_pulse
from cardiosift.pulse.zhang import BAND_BPM, select_imfs
from cardiosift.pulse.zhang_tracking import next_rate, zhang_window


@pytest.mark.parametrize(
    ("peaks", "previous", "expected"),
    [
        ([105, 101], 100, 105),
        ([160, 93], 100, 93),
        ([160, 60], 100, 105),
        ([60, 160], 100, 95),
        ([110, 90], 100, 105),
        ([160], 100, 105),
        ([160, 80], np.nan, 160),
    ],
)
def test_the_two_peak_rule(peaks, previous, expected):
    assert next_rate(np.array(peaks, float), previous)[0] == expected


def test_motion_that_matches_the_ppg_is_subtracted(wristband, tone):
    motion = tone(165, 8, 125)
    stages = zhang_window(choose_wrist(wristband(tone(120, 8, 125) + 1.6 * motion, 125, [motion])), 0)
    assert stages.correlation > 0.5
    assert stages.ppg.kept.tolist() == [False] + [True] * 5 + [False] * 3
    assert not (stages.acceleration.kept & ~stages.ppg.kept).any()
    assert BAND_BPM[stages.ppg.spectrum.argmax()] == pytest.approx(165, abs=2)
    assert stages.peaks_bpm[0] == pytest.approx(120, abs=2)


def test_motion_that_does_not_match_is_left_alone(wristband, tone):
    stages = zhang_window(choose_wrist(wristband(tone(120, 8, 125), 125, [tone(165, 8, 125)])), 0)
    assert stages.correlation < 0.5
    assert stages.acceleration is None
    assert stages.ppg.kept.tolist() == [False] * 2 + [True] * 5 + [False] * 2
    assert stages.peaks_bpm[0] == pytest.approx(120, abs=2)


def test_an_imf_whose_correlations_stand_out_is_not_selected(tone):
    ppg = np.array([tone(bpm, 8, 125) for bpm in (60, 120, 180, 240, 300)])
    acceleration = ppg.copy()
    acceleration[2] = tone(420, 8, 125)
    assert select_imfs(acceleration, ppg).tolist() == [True, True, False, True, True]


def test_only_the_first_ppg_and_the_first_axis_count(workout, wristband):
    signals = workout.recording.read(60 * 125, 76 * 125)
    every = track_pulse(wristband(signals[:2], 125, signals[2:5]), method="eemd")
    first = track_pulse(wristband(signals[0], 125, signals[2:3]), method="eemd")
    assert np.array_equal(every.bpm, first.bpm)
