import multiprocessing
import os

import pytest

from cardiosift.cohort.runner import run_cohort
from cardiosift.errors import Cancelled


def test_workers_use_one_thread_each_and_outlive_a_crash(tasks, make_record, tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    headers = [
        make_record(tmp_path / name, level) for level, name in enumerate(["crash", "crash_once", "a", "b"])
    ]
    shares = []
    result = run_cohort(tasks.Level(), headers, tmp_path / "out", jobs=2, progress=shares.append)
    crash, *rest = result.outcomes
    assert crash.status == "failed" and "crashed" in crash.message and "exit status 3" in crash.message
    assert [(outcome.figures["level"], outcome.figures["threads"]) for outcome in rest] == [
        (1, 1),
        (2, 1),
        (3, 1),
    ]
    assert os.getpid() not in {outcome.figures["pid"] for outcome in rest}
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)
    assert not multiprocessing.active_children()


def test_a_lone_recording_needs_no_worker(tasks, make_record, tmp_path):
    result = run_cohort(tasks.Level(), [make_record(tmp_path / "a")], tmp_path / "out", jobs=4)
    assert result.outcomes[0].figures["pid"] == os.getpid()


def test_cancelling_stops_a_worker_that_is_not_listening(tasks, make_record, tmp_path):
    def cancel_once_begun(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_cohort(
            tasks.Level(),
            [make_record(tmp_path / "slow")],
            tmp_path / "out",
            isolate=True,
            progress=cancel_once_begun,
        )
    assert not multiprocessing.active_children()
    assert not list((tmp_path / "out").glob("slow*"))
