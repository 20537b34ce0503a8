import json

import numpy as np
import pytest

from cardiosift_app.cli import main


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "night.csv").write_text("a,b,c\n1.5,,7\n-2.5,,9\ninf,,8\n")
    return str(path)


def channels_in(capsys):
    return json.loads(capsys.readouterr().out)["channels"]


def test_json_gives_each_channel_at_its_own_rate(tmp_path, capsys):
    (tmp_path / "r.hea").write_text("r 2 100\nr.dat 16x2 2/uV 16 0 0 0 0 II\nr.dat 16 1/mmHg 16 0 0 0 0 ABP")
    (tmp_path / "r.dat").write_bytes(np.array([1, -8, 50, 6, -32768, 70], dtype="<i2").tobytes())
    assert main(["info", str(tmp_path / "r"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "duration_s": 0.02,
        "channels": [
            {"name": "II", "unit": "µV", "kind": "ecg", "fs": 200, "samples": 4, "min": -4, "max": 3},
            {"name": "ABP", "unit": "mmHg", "kind": "other", "fs": 100, "samples": 2, "min": 50, "max": 70},
        ],
    }


def test_a_channel_that_is_all_gaps_has_a_null_range(table, capsys):
    assert main(["info", table, "--fs", "10", "--json"]) == 0
    assert [(each["min"], each["max"]) for each in channels_in(capsys)] == [(-2.5, 1.5), (None, None), (7, 9)]


@pytest.mark.parametrize(
    ("kinds", "expected"),
    [("ecg", ["ecg", "ecg"]), ("ecg,ppg,acc", ["acceleration", "ecg"]), ("other,a=ECG", ["other", "ecg"])],
)
def test_channels_and_kinds_are_given_by_name_or_number(table, capsys, kinds, expected):
    assert main(["info", table, "--fs", "10", "--json", "--channels", "3,a", "--kinds", kinds]) == 0
    assert [(each["name"], each["kind"]) for each in channels_in(capsys)] == list(
        zip("ca", expected, strict=True)
    )


def test_the_table_lists_the_channels(table, capsys):
    assert main(["info", table, "--fs", "10", "--units", "mV"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split() == [
        "1",
        "a",
        "unknown",
        "mV",
        "10",
        "3",
        "-2.5",
        "1.5",
    ]


def test_an_ambiguous_or_missing_file_gets_one_line_and_status_1(table, capsys):
    assert main(["info", table]) == main(["info", "absent.hea"]) == 1
    assert capsys.readouterr().err.splitlines() == [
        f"cardiosift: {table} has no time column or sampling rate; give one with --fs.",
        "cardiosift: absent.hea does not exist.",
    ]


@pytest.mark.parametrize(
    "flags", [["--fs", "0"], ["--fs", "nan"], ["--kinds", "heart"], ["--encoding", "rot13"], ["--force-fs"]]
)
def test_a_bad_flag_is_wrong_usage(table, flags):
    with pytest.raises(SystemExit, match="2"):
        main(["info", table, *flags])
