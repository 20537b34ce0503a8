"""However a table is saved, it gives back its samples."""

import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cardiosift.errors import Cancelled, CardioSiftError
from cardiosift.io.opening import open_recording
from cardiosift.io.text import fast_rows, record

NAMES = ["ECG", "Lead II", "V5", "PPG", "Acc X"]
DIALECTS = [
    (",", "."),
    (", ", "."),
    (";", "."),
    (";", ","),
    ("\t", "."),
    ("\t", ","),
    ("|", "."),
    (" ", "."),
    (" ", ","),
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
PREAMBLES = [
    "",
    "Holter export\n\n",
    "# device: 12\n# gain: 2.5\n",
    "Name,Jo Example\nAge,45\nDate,2024-01-02\n\n",
]


@st.composite
def saved_tables(draw):
    """Return a file's bytes, and the rate, names and samples in it. The rate is None if it has none."""
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    channels, rows = draw(st.integers(1, len(NAMES))), draw(st.sampled_from([150, 400]))
    separator, decimal = draw(st.sampled_from(DIALECTS))
    form, scale = draw(
        st.sampled_from([("{:.4f}", 2), ("{:.0f}", 900), ("{:.6e}", 1e-3), ("{:g}", 30), ("{:+.2f}", 5)])
    )
    texts = [[form.format(value) for value in row] for row in rng.normal(size=(channels, rows)) * scale]
    signals = np.array(texts, dtype=float)
    fs = draw(st.sampled_from([None, 125, 360, 1000]))
    columns, titles, units = (
        list(texts),
        [name.replace(" ", "_") for name in NAMES[:channels]],
        ["µV"] * channels,
    )
    gap = draw(st.sampled_from([None, "NaN", "n/a", "" if separator != " " and channels > 1 else "nan"]))
    for channel, row in zip(rng.integers(channels, size=8), rng.integers(1, rows - 1, 8), strict=True):
        if gap is not None:
            texts[channel][row], signals[channel, row] = gap, np.nan
    if fs:
        columns, titles, units = (
            [[f"{row / fs:.6f}" for row in range(rows)], *columns],
            ["time", *titles],
            ["s", *units],
        )
    if draw(st.booleans()):
        columns, titles, units = [list(map(str, range(rows))), *columns], ["index", *titles], ["-", *units]
    header = [titles, units][: draw(st.integers(0, 2))]
    body = [[cell.replace(".", decimal) for cell in row] for row in zip(*columns, strict=True)]
    quote = '"' if draw(st.booleans()) else ""
    ending = separator if draw(st.booleans()) else ""
    lines = [separator.join(f"{quote}{cell}{quote}" for cell in row) + ending for row in header + body]
    for _ in range(draw(st.integers(0, 3))):
        lines.insert(draw(st.integers(0, len(lines))), "")
    text = draw(st.sampled_from(PREAMBLES)) + "\n".join(lines) + draw(st.sampled_from(["", "\n", "\n\n\n"]))
    content = text.replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"])))
    encoded = content.encode(draw(st.sampled_from(ENCODINGS)))
    names = titles[-channels:] if header else None
    return gzip.compress(encoded) if draw(st.booleans()) else encoded, fs, names, signals


def read_in_small_blocks(patch):
    """Send all but the first lines of any file down the path that large files take."""
    for name, value in (("HEAD_LINES", 120), ("SMALL_BLOCK_CHARACTERS", 64), ("BLOCK_CHARACTERS", 1500)):
        patch.setattr(record, name, value)
    patch.setattr(record, "LARGE_FILE_BYTES", 0)


@pytest.mark.parametrize("as_large_file", [False, True])
@settings(max_examples=60)
@given(table=saved_tables())
def test_a_table_round_trips(tmp_path_factory, as_large_file, table):
    content, fs, names, signals = table
    path = tmp_path_factory.getbasetemp() / "table.txt"
    path.write_bytes(content)
    with pytest.MonkeyPatch.context() as patch:
        if as_large_file:
            read_in_small_blocks(patch)
        recording = open_recording(path, fs=None if fs else 77)
    assert recording.fs == (fs or 77)
    assert names in (None, [channel.name for channel in recording.channels])
    np.testing.assert_allclose(recording.read(), signals, rtol=1e-15)


@given(table=saved_tables(), place=st.floats(0, 1), junk=st.binary(max_size=6), cut=st.booleans())
def test_a_damaged_table_gives_samples_or_one_line(tmp_path_factory, table, place, junk, cut):
    content, at = table[0], int(place * len(table[0]))
    path = tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_bytes(content[:at] + junk + (b"" if cut else content[at + 3 :]))
    try:
        recording = open_recording(path, fs=77)
    except CardioSiftError as error:
        assert "damaged.txt" in str(error) and "\n" not in str(error)
    else:
        assert recording.read(0, 1000).shape == (len(recording.channels), min(recording.samples, 1000))


def test_a_large_file_goes_through_pandas_with_progress_and_can_be_cancelled(tmp_path, monkeypatch):
    read_in_small_blocks(monkeypatch)
    parse, results = fast_rows.FastParser.parse, []
    monkeypatch.setattr(
        fast_rows.FastParser, "parse", lambda *given: results.append(parse(*given)) or results[-1]
    )
    path = tmp_path / "long.csv"
    path.write_text(
        "time,ecg,activity\n" + "".join(f"8:00:{n / 100:05.2f},{n % 7}.5,run\n" for n in range(5000))
    )
    shares = []
    recording = open_recording(path, progress=shares.append)
    np.testing.assert_array_equal(recording.read(), [np.arange(5000) % 7 + 0.5])
    assert recording.fs == 100 and len(results) > 10 and all(results)
    assert shares == sorted(shares) and len(set(shares)) > 5 and shares[-1] == 1

    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        open_recording(path, progress=cancel)
