"""Saving each edit as one transaction, undoing it, and noticing what other windows do."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift.labels.catalogue import StoredRecording, enrol
from cardiosift.labels.database import Database
from cardiosift.labels.rows import AnyChange, Conflict, Rows
from cardiosift.labels.sheet import LabelSheet

Changes = Sequence[AnyChange]


@dataclass(frozen=True)
class Edit:
    """What one gesture did, in words for a menu, and the range of samples in which it did it."""

    action: str
    start: int
    stop: int


@dataclass
class _Step:
    """An undo step in the making: its transaction, the thread that holds it, and what it has done so far."""

    rows: Rows
    thread: int = field(default_factory=threading.get_ident)
    edits: list[Edit] = field(default_factory=list)
    changes: list[AnyChange] = field(default_factory=list)


class UndoableSheet(LabelSheet):
    """A sheet that takes edits. An edit that returns is on disk; one that raises has changed nothing."""

    def __init__(self, database: Database, recording: StoredRecording, rater: str, folder: Path) -> None:
        super().__init__(database, recording, rater)
        self._folder = folder
        self._lock = threading.RLock()
        self._step: _Step | None = None
        self._done: list[tuple[Edit, Changes]] = []
        self._undone: list[tuple[Edit, Changes]] = []
        with self._reading() as rows:
            self._revision = rows.revision()

    @property
    def next_undo(self) -> Edit | None:
        return next((edit for edit, _ in self._done[-1:]), None)

    @property
    def next_redo(self) -> Edit | None:
        return next((edit for edit, _ in self._undone[-1:]), None)

    def undo(self) -> Edit | None:
        """Take back the last edit and return it, or return None if there is none."""
        return self._replay(self._done, self._undone, "Undo")

    def redo(self) -> Edit | None:
        return self._replay(self._undone, self._done, "Redo")

    def as_one_step(self, action: str, work: Callable[[], object]) -> Edit | None:
        """Make the edits that `work` calls for one transaction and one undo step. Each sees the earlier."""
        with self._lock:
            if self._step is not None:
                work()
                return None
            try:
                with self._writing() as rows:
                    self._step = step = _Step(rows)
                    work()
                    if not step.edits:
                        raise _NothingToDo
                    rows.log(action)
            except _NothingToDo:
                return None
            finally:
                self._step = None
            edit = Edit(action, min(each.start for each in step.edits), max(each.stop for each in step.edits))
            self._done.append((edit, _inverse(step.changes)))
            self._undone.clear()
            return edit

    def changed_elsewhere(self) -> bool:
        """Say whether anything but this editor has changed the recording's labels since the last call."""
        if not self._lock.acquire(blocking=False):
            return False
        try:
            with self._reading() as rows:
                seen, self._revision = self._revision, rows.revision()
            return seen != self._revision
        finally:
            self._lock.release()

    def remember_position(self, sample: int) -> None:
        """Note where the rater is, and that this is the recording they were at last."""
        self._set_place("sample", self._range(sample, None)[0], labels=False)

    def mark_finished(self, finished: bool = True) -> None:
        self._set_place("finished", int(finished), labels=True)

    def _set_place(self, column: str, value: int, *, labels: bool) -> None:
        with self._database.writing(labels=labels) as connection:
            connection.execute(
                f"""INSERT INTO places (recording, rater, {column}, seen_at) VALUES (?, ?, ?, ?)
                ON CONFLICT (recording, rater) DO UPDATE
                SET {column} = excluded.{column}, seen_at = excluded.seen_at""",
                [enrol(connection, self.recording, self._folder), self.rater, value, time.time()],
            )

    def _edit(self, edit: Edit, plan: Callable[[Rows], Changes]) -> Edit | None:
        """Work out and make changes under one lock on the store. Return None if there are none."""
        with self._lock:
            if self._step is not None:
                if changes := _applied(self._step.rows, plan):
                    self._step.edits.append(edit)
                    self._step.changes += changes
                return edit if changes else None
            if not self._database.path.exists():
                with self._reading() as rows:
                    if not any(plan(rows)):
                        return None
            return self.as_one_step(edit.action, lambda: self._edit(edit, plan))

    def _keep(self, plan: Callable[[Rows], Changes]) -> None:
        """Store what can be made again. It is no undo step, but within one it is undone with the rest."""
        with self._lock:
            if self._step is not None:
                self._step.changes += _applied(self._step.rows, plan)
                return
            with suppress(_NothingToDo), self._writing(labels=False) as rows:
                if not _applied(rows, plan):
                    raise _NothingToDo

    def _replay(
        self, source: list[tuple[Edit, Changes]], target: list[tuple[Edit, Changes]], verb: str
    ) -> Edit | None:
        with self._lock:
            if not source:
                return None
            edit, changes = source[-1]
            try:
                with self._writing() as rows:
                    for change in changes:
                        rows.apply(change)
                    rows.log(f"{verb}: {edit.action}")
            except Conflict:
                source.pop()
                raise StoreError(
                    f"{verb} skipped “{edit.action}”: those labels have since been changed elsewhere."
                ) from None
            source.pop()
            target.append((edit, _inverse(changes)))
            return edit

    @contextmanager
    def _reading(self) -> Iterator[Rows]:
        if (step := self._step) is not None and step.thread == threading.get_ident():
            yield step.rows
        else:
            with super()._reading() as rows:
                yield rows

    @contextmanager
    def _writing(self, *, labels: bool = True) -> Iterator[Rows]:
        with self._lock:
            with self._database.writing(labels=labels) as connection:
                rows = Rows(connection, enrol(connection, self.recording, self._folder), self.rater)
                yield rows
                rows.announce()
            self._revision += 1


class _NothingToDo(Exception):
    """Rolls back a transaction that turned out to be empty."""


def _applied(rows: Rows, plan: Callable[[Rows], Changes]) -> Changes:
    changes = [change for change in plan(rows) if change]
    for change in changes:
        rows.apply(change)
    return changes


def _inverse(changes: Changes) -> Changes:
    return [change.reversed() for change in reversed(changes)]
