import csv

import pytest

from cardiosift import LabelStore, export_signals, open_recording
from cardiosift.simulation.ectopy import simulate_ectopy
from cardiosift_app.cli import main


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def holter(tmp_path):
    simulated = simulate_ectopy(duration_s=95, leads=2)
    export_signals(simulated.recording, tmp_path / "in" / "day.hea")
    return simulated


def review(tmp_path, *flags):
    status = main(["review", str(tmp_path / "in" / "day.hea"), "--out", str(tmp_path / "out"), *flags])
    return status, rows_of(tmp_path / "out" / "summary.csv")[0]


def test_review_writes_families_events_counts_and_variability(holter, tmp_path):
    status, summary = review(tmp_path)
    beats, events = (rows_of(tmp_path / "out" / f"day.{table}.csv") for table in ("families", "events"))
    assert status == 0
    assert (list(beats[0]), list(events[0])) == (
        ["sample", "time_s", "symbol", "family"],
        ["start_s", "end_s", "kind"],
    )
    assert [row["symbol"] == "S" for row in beats] == (holter.beats.symbols == "S").tolist()
    assert len({(row["family"], row["symbol"]) for row in beats}) == int(summary["families"])
    pauses = [[float(row["start_s"]), float(row["end_s"])] for row in events if row["kind"] == "pause"]
    assert pauses == [pytest.approx(holter.pauses_s[0], abs=0.05)]
    assert int(summary["v_beats"]) == pytest.approx((holter.beats.symbols == "V").sum(), abs=1)
    assert 5 < float(summary["rmssd_ms"]) < 80 and summary["rater"] == ""


def test_a_rerun_follows_the_labels_and_never_guesses_the_rater(holter, tmp_path):
    def type_first_beat(rater, symbol):
        with LabelStore.for_folder(tmp_path / "in") as store:
            editor = store.editor(open_recording(tmp_path / "in" / "day.hea"), rater)
            editor.set_suggestions(holter.beats, "auto")
            editor.type_beats(holter.beats.samples[:1], symbol, alone=True)

    def first_beat():
        row = rows_of(tmp_path / "out" / "day.families.csv")[0]
        return row["symbol"], row.get("origin")

    type_first_beat("A", "L")
    assert review(tmp_path)[1]["typed_alone"] == "1" and first_beat() == ("L", "hand")
    assert review(tmp_path)[1]["status"] == "skipped"
    type_first_beat("A", "R")
    assert review(tmp_path)[1]["status"] == "done" and first_beat() == ("R", "hand")
    type_first_beat("B", "V")
    status, summary = review(tmp_path)
    assert status == 1 and "choose one with --rater" in summary["message"]
    assert review(tmp_path, "--rater", "B")[1]["rater"] == "B" and first_beat() == ("V", "hand")
    assert review(tmp_path, "--no-labels")[0] == 0 and first_beat() == ("N", None)
