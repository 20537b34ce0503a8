import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.errors import StoreError
from cardiosift.labels import backups, database, location, schema
from cardiosift.labels.identity import fingerprint
from cardiosift.labels.location import STORE_NAME
from cardiosift.labels.sqlite_files import DamagedStoreError
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording


def beats_in(folder, recording, rater="A"):
    with LabelStore.for_folder(folder) as store:
        return store.sheet(recording, rater).beats().beats.samples.tolist()


def add(folder, recording, sample, rater="A"):
    with LabelStore.for_folder(folder) as store:
        store.editor(recording, rater).add_beat(sample)
        return store.path


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_looking_leaves_nothing_in_the_folder_yet_is_remembered(folder, store, editor, recording):
    editor.set_suggestions(Beats.at([100], 100), "auto")
    editor.remember_position(1234)
    assert editor.delete_beats(500, 600) is None
    assert [path.name for path in folder.iterdir()] == ["a.bin"]
    assert beats_in(folder, recording) == [100]
    add(folder, recording, 300)
    assert execute(store.path, "SELECT method FROM suggestions") == [("auto",)]
    assert editor.beats().beats.samples.tolist() == [100, 300]
    assert (editor.position, store.last_recording("A"), store.last_recording("B")) == (
        1234,
        recording.path,
        None,
    )


def test_labels_follow_a_renamed_file_in_a_moved_folder(folder, recording, save):
    with LabelStore.for_folder(folder) as store:
        store.editor(recording, "A").label_quality(0, 1500, "good")
    moved = folder.rename(folder.with_name("архив #1 100%"))
    renamed = (moved / "a.bin").rename(moved / "b.bin")
    other = save(moved / "a.bin", seed=1)
    with LabelStore.for_folder(moved) as store:
        assert [labels.recording.path for labels in store.quality_labels()] == [renamed]
        assert [done.share for done in store.progress("A", [renamed, other.path]).values()] == [0.25, 0]
        assert len(store.sheet(replace(recording, name="b", path=renamed), "A").spans()) == 1
        assert store.sheet(other, "A").spans() == []
        assert [known.name for known in store.recordings()] == ["b"]


def test_corrections_and_selections_keep_the_fingerprint():
    signals = np.random.default_rng(0).normal(size=(2, 200_000))
    plain = Recording.from_array(signals, 250)
    corrected = Recording.from_array(signals * 1e3, 500, names=["a", "b"], kinds=["ecg", "ppg"], unit="uV")
    assert fingerprint(plain) == fingerprint(corrected.select([1]))
    assert fingerprint(plain) != fingerprint(Recording.from_array(signals[::-1], 250))
    assert fingerprint(plain) != fingerprint(Recording.from_array(signals[:, :-1], 250))


def test_the_fingerprint_is_the_one_that_stores_hold():
    signals = (np.arange(140_000).reshape(2, -1) ** 2 % 1009).astype(float)
    signals[0, 5:9] = np.nan
    assert fingerprint(Recording.from_array(signals, 250)) == "4c6e1182b795ec2290f1538950e91b23"


def test_identical_copies_share_labels_and_progress(folder, store, editor, save):
    editor.label_quality(0, 3000, "bad")
    copy = save(folder / "copy.bin")
    assert store.progress("A", [copy.path])[copy.path].share == 0.5
    assert len(store.sheet(copy, "A").spans()) == 1


def test_flat_recordings_are_told_apart_but_still_follow_a_rename(folder, save):
    first, second = (save(folder / name, signals=np.zeros((3, 500))) for name in ("1.bin", "2.bin"))
    add(folder, first, 100)
    assert beats_in(folder, second) == []
    renamed = replace(first, name="3", path=first.path.rename(folder / "3.bin"))
    assert (beats_in(folder, renamed), beats_in(folder, second)) == ([100], [])


def test_progress_counts_beats_and_a_finished_mark(store, editor, recording):
    editor.set_suggestions(Beats.at([100, 200, 300, 400], 100), "auto")
    editor.accept_beats(0, 350)
    assert store.progress("A", [recording.path])[recording.path].share == 0.75
    editor.mark_finished()
    editor.remember_position(5)
    assert [store.progress(rater, [recording.path])[recording.path].share for rater in "AB"] == [1, 0]


def test_a_read_only_folder_keeps_its_labels_in_the_users_folder(folder, recording, user_home, monkeypatch):
    before = add(folder, recording, 100).read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(location, "can_write", lambda folder: False)
        with LabelStore.for_folder(folder) as store:
            store.editor(recording, "A").add_beat(200)
            assert (
                store.relocated and store.path.is_relative_to(user_home) and str(store.path) in store.notice
            )
        with LabelStore.at(store.path, read_only=True) as by_path:
            assert by_path.recordings()[0].path == recording.path
        assert beats_in(folder, recording) == [100, 200]
        assert (folder / STORE_NAME).read_bytes() == before
    assert beats_in(folder, recording) == [100, 200]
    assert execute(folder / STORE_NAME, "SELECT sample FROM beats") == [(100,), (200,)]


def test_labels_follow_a_read_only_folder_that_moves(folder, recording, monkeypatch):
    monkeypatch.setattr(location, "can_write", lambda folder: False)
    add(folder, recording, 100)
    moved = folder.rename(folder.with_name("remounted"))
    assert beats_in(moved, replace(recording, path=moved / "a.bin")) == [100]


def test_two_windows_lose_nothing_and_notice_each_other(folder, editor, recording):
    with LabelStore.for_folder(folder) as second:
        other = second.editor(recording, "A")
        other.add_beat(100)
        editor.add_beat(200)
        assert [editor.changed_elsewhere(), editor.changed_elsewhere(), other.changed_elsewhere()] == [
            True,
            False,
            True,
        ]
        editor.add_beat(300)
        assert not editor.changed_elsewhere()
        other.undo()
    assert beats_in(folder, recording) == [200, 300]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda raw: b"",
        lambda raw: b"not a database at all" * 50,
        lambda raw: raw[: len(raw) // 2],
        lambda raw: raw[:-4096] + b"\xff" * 4096,
    ],
)
def test_a_damaged_store_is_left_alone_and_can_be_restored(folder, recording, spoil):
    path = add(folder, recording, 100)
    path.write_bytes(damaged := spoil(path.read_bytes()))
    with pytest.raises(DamagedStoreError, match=STORE_NAME):
        add(folder, recording, 200)
    assert path.read_bytes() == damaged
    backups.restore_backup(path)
    assert beats_in(folder, recording) == [100]
    assert [kept.read_bytes() for kept in folder.glob("*.damaged-*")] == [damaged]


def test_a_large_damaged_store_takes_no_edit(folder, recording, monkeypatch):
    monkeypatch.setattr(database, "CHECKED_ON_OPENING_BYTES", 0)
    path = add(folder, recording, 100)
    ((page,),) = execute(path, "SELECT rootpage FROM sqlite_master WHERE name = 'quality_spans'")
    raw = bytearray(path.read_bytes())
    raw[(page - 1) * 4096] = 0xFF
    path.write_bytes(raw)
    assert beats_in(folder, recording) == [100]
    with pytest.raises(DamagedStoreError):
        add(folder, recording, 200)
    assert path.read_bytes() == raw


def test_a_sound_store_is_never_replaced_by_a_backup(folder, recording):
    with pytest.raises(StoreError, match="not damaged"):
        backups.restore_backup(add(folder, recording, 100))


def test_a_deleted_store_is_reported(folder, recording):
    path = add(folder, recording, 100)
    path.unlink()
    with LabelStore.for_folder(folder) as store:
        assert "has backups" in store.notice
    backups.restore_backup(path)
    assert beats_in(folder, recording) == [100]


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 99", "newer CardioSift"), ("PRAGMA application_id = 1", "not a CardioSift")],
)
def test_a_newer_or_foreign_store_is_left_alone(folder, recording, statement, message):
    path = add(folder, recording, 100)
    with LabelStore.for_folder(folder) as store:
        editor = store.editor(recording, "A")
        execute(path, statement)
        before = path.read_bytes()
        with pytest.raises(StoreError, match=message):
            editor.add_beat(200)
    with pytest.raises(StoreError, match=message):
        LabelStore.for_folder(folder)
    assert path.read_bytes() == before


def test_an_older_store_is_backed_up_and_migrated_whole_or_not_at_all(folder, recording, monkeypatch):
    path = add(folder, recording, 100)
    version, before = schema.current_version(), path.read_bytes()
    shutil.rmtree(folder / backups.BACKUP_FOLDER)
    step = ("CREATE TABLE later (x)", "UPDATE beats SET sample = sample + 1")
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, (*step, "DROP TABLE missing")])
    with pytest.raises(StoreError):
        LabelStore.for_folder(folder)
    schema.MIGRATIONS[-1] = step
    with LabelStore.at(path, read_only=True) as store:
        assert store.sheet(recording, "A").beats().beats.samples.tolist() == [101]
    assert path.read_bytes() == before
    assert beats_in(folder, recording) == [101]
    assert execute(path, "PRAGMA user_version") == [(version + 1,)]
    assert execute(backups.list_backups(path)[0], "SELECT sample FROM beats") == [(100,)]


def test_backups_roll_but_keep_earlier_days(folder, recording):
    path = add(folder, recording, 0)
    for day in range(1, 9):
        shutil.copy(path, folder / backups.BACKUP_FOLDER / f"2020010{day}-120000-000000.{STORE_NAME}")
    for sample in range(100, 600, 100):
        add(folder, recording, sample)
    kept = backups.list_backups(path)
    assert [execute(backup, "SELECT count(*) FROM beats")[0][0] for backup in kept[:3]] == [6, 5, 4]
    assert [backup.name[:8] for backup in kept[3:]] == ["20200108", "20200107", "20200106", "20200105"]


def test_a_full_disk_changes_nothing_and_the_edit_can_be_repeated(store, editor):
    editor.add_beat(100)
    store.database._backup.join()

    def limit_pages(count):
        for _, connection in store.database._idle:
            connection.execute(f"PRAGMA max_page_count = {count}")

    limit_pages(1)
    with pytest.raises(StoreError, match="disk is full"):
        editor.label_quality(0, 100, "bad", note="long " * 9000)
    assert (editor.spans(), editor.next_undo.action, editor.changed_elsewhere()) == ([], "Add beat", False)
    limit_pages(10**6)
    assert editor.label_quality(0, 100, "bad", note="long " * 9000)
