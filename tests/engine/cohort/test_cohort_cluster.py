import sys

import pytest

from cardiosift.cohort.detect_task import DetectTask
from cardiosift.cohort.runner import run_cohort
from cardiosift.errors import CardioSiftError
from cardiosift.io.export import write_signals
from cardiosift.simulation.array import simulate_array


def test_a_cluster_that_loses_a_worker_gives_the_same_files(tmp_path):
    distributed = pytest.importorskip("distributed")
    for seed in range(4):
        write_signals(
            simulate_array(seed, duration_s=12, leads=3).recording, tmp_path / "in" / f"r{seed}.hea"
        )
        run_cohort(DetectTask("pca"), [tmp_path / "in" / f"r{seed}.hea"], tmp_path / "here")
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
        local_directory=str(tmp_path / "dask"),
        silence_logs=50,
    ) as cluster:
        killed = []

        def kill_a_busy_worker(share):
            busy = [state.name for state in list(cluster.scheduler.workers.values()) if state.processing]
            if busy and not killed:
                killed.append(cluster.workers[busy[0]].process.process._process)
                killed[0].kill()

        result = run_cohort(
            DetectTask("pca"),
            [tmp_path / "in"],
            tmp_path / "there",
            scheduler=cluster.scheduler_address,
            progress=kill_a_busy_worker,
        )
    assert killed and result.count("done") == 4
    files = [file.name for file in (tmp_path / "here").glob("r*")]
    assert len(files) == 8
    for name in files:
        assert (tmp_path / "there" / name).read_bytes() == (tmp_path / "here" / name).read_bytes()


def test_without_dask_the_message_names_the_extra(tasks, make_record, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(CardioSiftError, match=r"\[cluster\]"):
        run_cohort(tasks.Level(), [make_record(tmp_path / "a")], tmp_path / "out", scheduler="never-used")
