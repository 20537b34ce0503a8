from datetime import datetime, timedelta

import numpy as np
import pytest

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.tables import timing
from cardiosift.io.tables.timing import TimeColumn

LEAD = np.random.default_rng(0).normal(size=3000).round(3)


@pytest.fixture
def with_times(tmp_path):
    def read(stamps, title="time", kept=slice(None), above="", **options):
        rows = [f"{stamp};{value}" for stamp, value in zip(stamps, LEAD, strict=False)]
        path = tmp_path / "night.csv"
        path.write_text(f"{above}{title};lead\n" + "\n".join(np.array(rows)[kept]) + "\n", encoding="utf-8")
        return open_recording(path, ReadOptions(**options))

    return read


def clock(layout, start=datetime(2024, 1, 31, 23, 59, 55)):
    return [(start + timedelta(seconds=row / 250)).strftime(layout) for row in range(len(LEAD))]


ROWS = np.arange(len(LEAD))
STAMPS_AT_250_HZ = {
    "seconds": ("time", ROWS / 250),
    "negative seconds": ("t", ROWS / 250 - 5),
    "milliseconds by title": ("Time (ms)", ROWS * 4),
    "milliseconds by size": ("timestamp", ROWS * 4 + 81234),
    "microseconds": ("time_us", ROWS * 4000),
    "microseconds that look like Unix seconds": ("timestamp", ROWS * 4000 + 1_500_000_000),
    "nanoseconds": ("sensor timestamp [ns]", ROWS * 4_000_000 + 599_616_000_000_000_000),
    "minutes": ("min", ROWS / 250 / 60),
    "Unix seconds": ("timestamp", ROWS / 250 + 1.7e9),
    "whole Unix seconds": ("timestamp", (ROWS + 77) // 250 + 1_700_000_000),
    "Unix milliseconds": ("timestamp", ROWS * 4 + 1_700_000_000_000),
    "Unix microseconds": ("x", ROWS * 4000 + 1_700_000_000_000_000),
    "Unix nanoseconds": ("time", ROWS * 4_000_000 + 1_700_000_000_000_000_000),
    "spreadsheet days": ("time", ROWS / 250 / 86400 + 45000.5),
    "ISO over midnight": ("time", clock("%Y-%m-%dT%H:%M:%S.%f+01:00")),
    "day first": ("Zeit", clock("%d.%m.%Y %H:%M:%S,%f")),
    "month first with PM": ("when", clock("%m/%d/%Y %I:%M:%S.%f %p")),
    "named month": ("when", clock("%d-%b-%Y %H:%M:%S.%f")),
    "time of day over midnight": ("time", clock("%H:%M:%S.%f")),
    "minutes over the hour": ("time", clock("%M:%S.%f")),
    "whole seconds of a clock": ("time", clock("%H:%M:%S")),
    "date after time": ("Time and date", clock("'[%H:%M:%S.%f %d/%m/%Y]'")),
    "pandas timedelta": ("time", clock("0 days %H:%M:%S.%f", datetime(2000, 1, 1))),
}


@pytest.mark.parametrize("form", STAMPS_AT_250_HZ)
def test_every_form_of_time_gives_the_rate(with_times, form):
    title, stamps = STAMPS_AT_250_HZ[form]
    recording = with_times(stamps, title)
    assert recording.fs == 250
    np.testing.assert_array_equal(recording.read(), [LEAD])


@pytest.mark.parametrize("fs", [125, 128, 130, 256, 360, 500, 512, 750, 900, 1000, 1002, 1024, 2000])
def test_times_rounded_to_milliseconds_give_the_exact_rate_and_no_gaps(with_times, fs):
    recording = with_times(np.round(ROWS / fs, 3))
    assert (recording.fs, recording.samples) == (fs, len(LEAD))


def test_a_rate_that_is_not_whole_stays_so(with_times):
    assert with_times(ROWS / 129.94).fs == 129.94


@pytest.mark.parametrize("fs", [250, 360, 512, 1000])
@pytest.mark.parametrize("jitter", [0, 0.1, 0.25, 0.4])
def test_dropouts_become_gaps_and_jitter_does_not(with_times, fs, jitter):
    stamps = (ROWS + np.random.default_rng(1).uniform(-jitter, jitter, len(ROWS))) / fs
    kept = np.ones(len(ROWS), dtype=bool)
    kept[[700, 1500, 1501, 1502]] = kept[2000:2400] = False
    recording = with_times(stamps.round(6 if jitter else 3), kept=kept)
    assert recording.fs == fs
    np.testing.assert_array_equal(recording.read()[0], np.where(kept, LEAD, np.nan))
    np.testing.assert_array_equal(recording.read(1990, 2410)[0], np.where(kept, LEAD, np.nan)[1990:2410])
    assert "3 dropouts" in recording.notes[-1]
    assert not jitter or "jitter" in " ".join(recording.notes)


@pytest.mark.parametrize(("lost_share", "jitter"), [(0.1, 0), (0.02, 0.2)])
def test_many_single_dropouts_keep_every_sample_in_place(with_times, lost_share, jitter):
    rng = np.random.default_rng(2)
    kept = rng.random(len(ROWS)) > lost_share
    kept[[0, -1]] = True
    recording = with_times(np.round((ROWS + rng.uniform(-jitter, jitter, len(ROWS))) / 360, 4), kept=kept)
    np.testing.assert_array_equal(recording.read()[0], np.where(kept, LEAD, np.nan))


def test_a_repeated_row_is_left_out_and_shifts_nothing(with_times):
    recording = with_times(ROWS / 250, kept=np.delete(np.insert(ROWS, 900, 900), 905))
    expected = np.where(ROWS == 904, np.nan, LEAD)
    for start, stop in ((0, 3000), (890, 900), (900, 901), (899, 910), (901, 905)):
        np.testing.assert_array_equal(recording.read(start, stop)[0], expected[start:stop])
    assert recording.fs == 250 and "Left out 1 row" in recording.notes[-1]


@pytest.mark.parametrize("stamp", [0, 1e6, "", "inf"])
def test_one_wrong_stamp_changes_nothing(with_times, stamp):
    recording = with_times([stamp if row == 900 else row / 250 for row in ROWS])
    assert (recording.fs, recording.samples) == (250, len(LEAD))


def test_times_that_were_rounded_to_single_precision_give_no_gaps(with_times):
    recording = with_times((20_000 + ROWS / 500).astype(np.float32))
    assert (recording.fs, recording.samples) == (500, len(LEAD))


def test_another_frequency_in_the_header_does_not_replace_the_times(with_times):
    assert with_times(ROWS / 250, above="Frequency: 50 Hz\n").fs == 250


@pytest.mark.parametrize("blank_rest", [False, True])
def test_one_stamp_a_packet_shows_a_lost_packet(with_times, blank_rest):
    stamps = ["" if blank_rest and row % 16 else row // 16 * 128 for row in ROWS]
    kept = ROWS // 16 != 60
    recording = with_times(stamps, "timestamp", kept=kept)
    assert recording.fs == 125
    np.testing.assert_array_equal(recording.read()[0], np.where(kept, LEAD, np.nan))


def test_packets_that_arrive_late_are_no_dropouts(with_times):
    delays = np.random.default_rng(3).exponential(0.02, len(ROWS))
    delays[40] = 0.5
    arrivals = np.maximum.accumulate((ROWS // 20 + 1) * 20 / 250 + delays[ROWS // 20]) + ROWS % 20 * 1e-5
    recording = with_times(1.7e9 + arrivals)
    assert (recording.fs, recording.samples) == (250, len(LEAD))


def test_a_long_column_is_judged_alike_across_its_pieces(monkeypatch):
    monkeypatch.setattr(timing, "PIECE_ROWS", 4096)
    monkeypatch.setattr(timing, "CONTEXT_ROWS", 512)
    lost = [3583, 3585, 4097, 8200, 12_000]
    times = np.delete(np.arange(20_000) + np.random.default_rng(4).uniform(-0.1, 0.1, 20_000), lost)
    column = TimeColumn()
    for block in np.array_split(times, 17):
        column.add(block)
    found = column.timing()
    assert (found.dropout_rows + np.arange(len(lost))).tolist() == lost
    assert found.period == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize(
    ("stamps", "cause"),
    [
        (ROWS[::-1] / 250, "newest row comes first"),
        (ROWS % 1700 / 250, "backwards at row 1,701"),
        (["1.7E+12"] * len(ROWS), "does not advance"),
        (np.cumsum(np.linspace(0.003, 0.0044, len(ROWS))), "steady rate"),
    ],
)
def test_useless_times_ask_for_the_rate_and_are_reported_once_it_is_given(with_times, stamps, cause):
    with pytest.raises(AmbiguousFileError, match=f"{cause}.*--fs"):
        with_times(stamps)
    recording = with_times(stamps, fs=250)
    np.testing.assert_array_equal(recording.read(), [LEAD])
    assert cause in recording.notes[0]


def test_whole_steps_of_one_need_a_unit_or_a_rate(with_times):
    with pytest.raises(AmbiguousFileError, match=r"--fs.*--time-unit"):
        with_times(ROWS)
    assert with_times(ROWS, time_unit="ms").fs == 1000
    assert with_times(ROWS, fs=360).fs == 360


def test_a_guessed_unit_is_reported(with_times):
    assert "time in ms" in with_times(ROWS * 4).notes[0]


@pytest.mark.parametrize(
    "title", ["index", "sample", "Unnamed: 0", "", "#", "Nr.", "sample_number", "pořadí"]
)
def test_a_counter_is_neither_a_lead_nor_a_time(with_times, title):
    with pytest.raises(AmbiguousFileError, match="no time column or sampling rate; give one with --fs"):
        with_times(ROWS, title)
    assert [channel.name for channel in with_times(ROWS, title, fs=100).channels] == ["lead"]


def test_skips_in_a_counter_are_reported(with_times):
    assert "1 skip" in with_times(ROWS % 256, "counter", kept=ROWS != 500, fs=100).notes[0]


def test_metadata_that_contradicts_the_times_is_asked_about(with_times):
    with pytest.raises(AmbiguousFileError, match="500 Hz, but its time column gives 250 Hz"):
        with_times(ROWS / 250, "time (s)", above="Sampling rate: 500 Hz\n")
    assert with_times(ROWS / 250, "time (s)", above="Sampling rate: 500 Hz\n", fs=250).fs == 250


def test_the_files_own_rate_wins_unless_overruled(with_times):
    kept = with_times(ROWS / 250, "time (s)", fs=500)
    assert kept.fs == 250 and "--force-fs" in kept.notes[0]
    assert with_times(ROWS / 250, "time (s)", fs=500, force_fs=True).fs == 500


def test_a_jump_of_years_is_refused_rather_than_filled(with_times):
    with pytest.raises(RecordingError, match="limit is 30 days"):
        with_times(ROWS / 250 + 1e8 * (ROWS > 1000))
