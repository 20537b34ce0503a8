import os
import stat
from pathlib import Path

import edfio
import numpy as np
import pytest

from cardiosift import writing
from cardiosift.errors import ExportError
from cardiosift.io.export import write_signals
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording


def test_a_denied_folder_is_tried_once_as_on_windows(tmp_path, monkeypatch):
    tries, make = [], os.mkdir

    def deny(path, *arguments):
        if Path(path).parent != tmp_path:
            return make(path, *arguments)
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "mkdir", deny)
    with pytest.raises(ExportError, match="Access is denied"):
        writing.write_csv(tmp_path / "a.csv", ["a"], [])
    assert len(tries) == 1


def test_a_file_is_made_in_a_folder_with_ordinary_permissions(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with writing.atomic_path(tmp_path / "a") as temporary:
        temporary.touch()
        assert stat.S_IMODE(temporary.parent.stat().st_mode) == stat.S_IMODE(
            (tmp_path / "ordinary").stat().st_mode
        )


@pytest.mark.parametrize(
    ("for_excel", "name", "is_marked"), [(False, "Zoë", False), (True, "Zoe", False), (True, "Zoë", True)]
)
def test_only_tables_for_excel_that_need_it_get_a_mark(tmp_path, monkeypatch, for_excel, name, is_marked):
    monkeypatch.setattr(writing, "_tables_are_for_excel", for_excel)
    writing.write_csv(tmp_path / "a.csv", ["rater"], [[name]])
    write_signals(Recording.from_array(np.sin(np.arange(50)), 100, names=[name]), tmp_path / "b.csv")
    for path in tmp_path.iterdir():
        content = path.read_bytes()
        assert content.startswith(b"\xef\xbb\xbf") == is_marked
        as_excel_reads_it = content.decode("utf-8-sig" if is_marked else "cp1252")
        assert (name in as_excel_reads_it) == for_excel
    assert open_recording(tmp_path / "b.csv").channels[0].name == name


@pytest.mark.parametrize(
    ("fs", "channels", "samples"),
    [(1000, 1, 9998), (1000, 12, 19_996), (360, 2, 3599), (2048, 64, 4096), (62.5, 1, 777)],
)
def test_edf_gives_other_readers_the_exact_rate_in_records_of_the_allowed_size(
    tmp_path, fs, channels, samples
):
    signals = np.random.default_rng(0).normal(size=(channels, samples))
    write_signals(Recording.from_array(signals, fs), path := tmp_path / "a.edf")
    read = edfio.read_edf(path)
    assert read.signals[0].samples_per_data_record / read.data_record_duration == fs
    assert (path.stat().st_size - read.bytes_in_header_record) / read.num_data_records <= 61_440
    np.testing.assert_allclose(read.signals[-1].data[:samples], signals[-1], atol=1e-3)
