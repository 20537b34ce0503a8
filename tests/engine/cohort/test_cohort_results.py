"""Names, reruns and the files around the results. These run in one process."""

import csv
import os
import shutil

import pytest

from cardiosift import writing
from cardiosift.cohort import runner, workers
from cardiosift.cohort.runner import run_cohort
from cardiosift.errors import Cancelled, ExportError
from cardiosift.io.options import ReadOptions


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    monkeypatch.setattr(
        runner, "run_in_workers", lambda jobs, progress, count: workers.run_here(jobs, progress)
    )


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def statuses(result):
    return [outcome.status for outcome in result.outcomes]


def levels(out):
    return {file.stem: int(file.read_text()) for file in out.glob("*.level")}


def summary(result):
    with result.summary.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_bad_recordings_do_not_stop_the_rest(tasks, make_record, tmp_path, out):
    make_record(tmp_path / "in" / "fine", 4)
    make_record(tmp_path / "in" / "bug")
    (tmp_path / "in" / "broken.hea").write_text("not a header")
    (tmp_path / "empty").mkdir()
    result = run_cohort(tasks.Level(), [tmp_path / "in", tmp_path / "gone.edf", tmp_path / "empty"], out)
    assert statuses(result) == ["failed", "failed", "done", "failed", "failed"]
    assert levels(out) == {"fine": 4}
    assert len(summary(result)) == 5
    for outcome in result.outcomes:
        assert outcome.explanation.count(str(outcome.path)) == 1 and "\n" not in outcome.explanation


def test_a_recording_named_in_several_ways_is_done_once(tasks, make_record, tmp_path, out):
    header = make_record(tmp_path / "in" / "a")
    ways = [
        header,
        header.with_suffix(""),
        header.with_suffix(".dat"),
        header.parent,
        header.parent / ".." / "in",
    ]
    assert statuses(run_cohort(tasks.Level(), ways, out)) == ["done"]


def test_namesakes_are_told_apart_by_their_folders(tasks, make_record, tmp_path, out):
    for level, place in enumerate(["s1/rest/ecg", "s1/run/ecg", "s2/rest/ecg", "s2/run/ecg", "ecg_s1_rest"]):
        make_record(tmp_path / "in" / place, level)
    run_cohort(tasks.Level(), tmp_path / "in", out)
    assert levels(out) == {
        "ecg_s1_rest_2": 0,
        "ecg_s1_run": 1,
        "ecg_s2_rest": 2,
        "ecg_s2_run": 3,
        "ecg_s1_rest": 4,
    }


@pytest.mark.parametrize("names", [("night", "night"), ("night", "NIGHT"), ("caf\u00e9", "cafe\u0301")])
def test_a_later_run_does_not_take_a_name_that_any_file_system_would_confuse(
    tasks, make_record, tmp_path, out, names
):
    first, second = make_record(tmp_path / "a" / names[0], 1), make_record(tmp_path / "b" / names[1], 2)
    run_cohort(tasks.Level(), [first], out)
    result = run_cohort(tasks.Level(), [second], out)
    assert levels(out) == {names[0]: 1, f"{names[1]}_b": 2}
    assert f"{names[1]}_b" in result.outcomes[0].message
    assert sorted(row["status"] for row in summary(result)) == ["done", "earlier"]
    assert statuses(run_cohort(tasks.Level(), [second, first], out)) == ["skipped", "skipped"]


def test_a_failure_gives_its_name_back(tasks, make_record, tmp_path, out):
    (tmp_path / "a.hea").write_text("not a header")
    run_cohort(tasks.Level(), [tmp_path / "a.hea"], out)
    run_cohort(tasks.Level(), [make_record(tmp_path / "b" / "a")], out)
    assert levels(out) == {"a": 1}


def test_deleting_a_result_gives_its_name_back(tasks, make_record, tmp_path, out):
    run_cohort(tasks.Level(), [make_record(tmp_path / "a", 1)], out)
    (out / "a.level").unlink()
    run_cohort(tasks.Level(), [make_record(tmp_path / "b" / "a", 2)], out)
    assert levels(out) == {"a": 2}


def test_a_rerun_skips_only_what_is_the_same(tasks, make_record, tmp_path, out, monkeypatch):
    header, model = make_record(tmp_path / "a", 1), tmp_path / "model"
    model.write_text("one")

    def redone(scale=2, **options):
        return statuses(run_cohort(tasks.Level(scale, model=model), [header], out, **options)) == ["done"]

    assert redone(1) and not redone(1) and redone()
    os.utime(header)
    assert not redone()
    before = (tmp_path / "a.dat").stat()
    (tmp_path / "a.dat").write_bytes(b"\x03\0" + b"\x01\0" * 99)
    os.utime(tmp_path / "a.dat", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert redone() and levels(out) == {"a": 6}
    model.write_text("two")
    assert redone()
    (out / "a.level").unlink()
    assert redone()
    for receipt in out.glob(".*/*.json"):
        receipt.write_text("{")
    assert redone()
    monkeypatch.setattr(tasks.Level, "stamp", lambda task, path: "labels changed")
    assert redone() and not redone()
    monkeypatch.setattr(runner, "__version__", "99")
    assert redone() and not redone()
    assert redone(options=ReadOptions(channels=("ECG",)))
    assert sorted(file.name for file in out.iterdir()) == [".cardiosift-results", "a.level", "summary.csv"]


def test_results_that_move_with_their_recordings_are_kept(tasks, make_record, tmp_path):
    run_cohort(tasks.Level(), [make_record(tmp_path / "old" / "in" / "a")], tmp_path / "old" / "out")
    shutil.move(tmp_path / "old", tmp_path / "new")
    assert statuses(run_cohort(tasks.Level(), [tmp_path / "new" / "in"], tmp_path / "new" / "out")) == [
        "skipped"
    ]


def test_new_settings_leave_no_file_of_the_old(tasks, make_record, tmp_path, out):
    header = make_record(tmp_path / "a")
    run_cohort(tasks.Level(endings=(".level", ".extra")), [header], out)
    run_cohort(tasks.Level(), [header], out)
    assert not (out / "a.extra").exists()


@pytest.mark.parametrize("ending", [".dat", ".qrs"])
def test_inputs_and_reference_annotations_are_never_replaced(tasks, make_record, tmp_path, ending):
    header = make_record(tmp_path / "a")
    (tmp_path / "a.qrs").write_bytes(b"reference")
    before = (tmp_path / f"a{ending}").read_bytes()
    result = run_cohort(tasks.Level(endings=(".level", ending)), [header], tmp_path)
    assert statuses(result) == ["failed"] and f"a{ending}" in result.outcomes[0].message
    assert (tmp_path / f"a{ending}").read_bytes() == before
    assert levels(tmp_path) == {}


def test_a_corrected_result_and_a_foreign_summary_survive(tasks, make_record, tmp_path, out):
    header = make_record(tmp_path / "a")
    run_cohort(tasks.Level(), [header], out)
    (out / "a.level").write_text("corrected")
    (out / "summary.csv").write_text("mine")
    result = run_cohort(tasks.Level(), [header], out)
    assert (out / "a.level.bak").read_text() == "corrected" and levels(out) == {"a": 1}
    assert (out / "summary.csv").read_text() == "mine" and result.summary.name == "summary_2.csv"


def test_results_inside_the_input_folder_are_not_taken_for_recordings(tasks, make_record, tmp_path):
    make_record(tmp_path / "a")
    task = tasks.Level(endings=(".level.csv",))
    run_cohort(task, [tmp_path], tmp_path / "out")
    assert statuses(run_cohort(task, [tmp_path], tmp_path / "out")) == ["skipped"]


def test_a_name_stays_text_in_the_summary(tasks, make_record, tmp_path, out):
    result = run_cohort(tasks.Level(), [make_record(tmp_path / "=SUM(A1)")], out)
    assert summary(result)[0]["record"] == "'=SUM(A1)"
    assert list(summary(result)[0])[4:7] == ["duration_s", "message", "level"]


def test_cancelling_keeps_what_is_finished(tasks, make_record, tmp_path, out):
    headers = [make_record(tmp_path / name) for name in "ab"]

    def cancel_after_one(share):
        if levels(out):
            raise Cancelled

    with pytest.raises(Cancelled):
        run_cohort(tasks.Level(), headers, out, progress=cancel_after_one)
    assert "b,level,cancelled" in (out / "summary.csv").read_text()
    assert statuses(run_cohort(tasks.Level(), headers, out)) == ["skipped", "done"]


def test_a_file_cannot_be_the_results_folder(tasks, make_record, tmp_path):
    header = make_record(tmp_path / "a")
    with pytest.raises(ExportError, match=r"a\.hea cannot be the results folder"):
        run_cohort(tasks.Level(), [header], header)


@pytest.mark.skipif(os.name == "nt", reason="links need special rights on Windows")
def test_links_to_one_file_are_recordings_of_their_own(tasks, make_record, tmp_path, out):
    header = make_record(tmp_path / "a")
    (tmp_path / "b.hea").symlink_to(header)
    run_cohort(tasks.Level(), [header, tmp_path / "b.hea"], out)
    assert levels(out) == {"a": 1, "b": 1}


def test_an_input_that_now_fails_keeps_no_result(tasks, make_record, tmp_path, out):
    headers = [make_record(tmp_path / "in" / name) for name in ("broken", "edited", "gone")]
    run_cohort(tasks.Level(), headers, out)
    (out / "edited.level").write_text("corrected")
    for header in headers[:2]:
        header.write_text("not a header")
    headers[2].unlink()
    rows = summary(run_cohort(tasks.Level(), headers, out))
    assert [(row["record"], row["status"]) for row in rows] == [(each.stem, "failed") for each in headers]
    kept = {file.name: file.read_text() for file in out.glob("*.level*")}
    assert kept == {"edited.level.bak": "corrected", "gone.level.bak": "1"}


def test_a_renamed_input_is_listed_once_and_one_that_was_taken_away_stays(tasks, make_record, tmp_path, out):
    folder = tmp_path / "in"
    for level, name in enumerate(["old", "archived", "moved"]):
        make_record(folder / name, level)
    run_cohort(tasks.Level(), [folder], out)
    shutil.rmtree(folder)
    make_record(folder / "new", 0)
    make_record(folder / "deeper" / "moved", 2)
    rows = summary(run_cohort(tasks.Level(), [folder], out))
    assert {row["record"]: row["status"] for row in rows} == {
        "archived": "earlier",
        "moved": "done",
        "new": "done",
    }
    assert levels(out) == {"new": 0, "archived": 1, "moved": 2}


def test_a_summary_for_excel_is_still_ours(tasks, make_record, tmp_path, out, monkeypatch):
    header = make_record(tmp_path / "Zoë")
    run_cohort(tasks.Level(), [header], out)
    monkeypatch.setattr(writing, "_tables_are_for_excel", True)
    for status in ("done", "skipped"):
        assert statuses(run_cohort(tasks.Level(), [header], out)) == [status]
        assert (out / "summary.csv").read_bytes().startswith(b"\xef\xbb\xbfrecord,")
    assert not (out / "summary_2.csv").exists()
