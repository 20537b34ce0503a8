"""What the rater can do to the chosen beats. Each is one undo step, saved before it is shown."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.marks import NO_BEAT
from cardiosift.labels.undoable import Edit
from cardiosift.wording import counted
from cardiosift_app.features.review.choosing import Choice, Chooser
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.notices import Notices

if TYPE_CHECKING:
    from cardiosift.review.families import Families

CHOICES_KEPT = 50


class Decider:
    def __init__(
        self,
        model: ReviewModel,
        chooser: Chooser,
        desk: Desk,
        edits: Edits,
        marking: Marking,
        notices: Notices,
    ) -> None:
        self._model, self._chooser, self._desk = model, chooser, desk
        self._edits, self._marking, self._notices = edits, marking, notices
        self._steps: list[tuple[Edit, Choice]] = []
        self._passed: set[int] = set()
        model.changed.connect(self._return_to_undone)

    def decide(self, symbol: str) -> None:
        """Give the chosen beats a WFDB type, or `NO_BEAT`, and move on."""
        standing, choice = self._model.standing, self._chooser.choice
        if not standing:
            return
        rows, families, alone = choice.rows, standing.families, choice.one_by_one
        if not len(rows):  # a beat that was added by hand has no family
            self._marking.change_beats(None if symbol == NO_BEAT else symbol)
            return
        spared = 0 if alone else int((standing.alone[rows] & (standing.decided[rows] != symbol)).sum())
        # Left in their families, they would be overruled by the next key on one of those.
        apart = not alone and (len(choice.picked) > 0 or not choice.families)
        regrouped = families.set_apart(rows) if apart else None
        beats = counted(len(rows) - spared, "beat")
        action = f"Reject {beats}" if symbol == NO_BEAT else f"Type {beats} as {symbol}"

        def change(editor: LabelEditor) -> None:
            if symbol == NO_BEAT:
                editor.reject_beats(families.samples[rows], alone=alone)
            else:
                editor.type_beats(families.samples[rows], symbol, alone=alone)

        if not self._save(action, change, regrouped):
            return
        assert self._model.standing
        self._model.show(self._model.standing.with_decision(rows, symbol, alone=alone))
        done = f"Rejected {beats}." if symbol == NO_BEAT else f"Typed {beats} as {symbol}."
        done += " They are now a family of their own." * apart
        done += f" Left as you typed alone: {counted(spared, 'beat')}." * bool(spared)
        self._notices.say(done + self._move_on(choice))

    def agree(self) -> None:
        """Give the chosen beats the type that is suggested for most of them."""
        rows = self._chooser.choice.rows
        if self._model.standing and len(rows):
            self.decide(self._model.standing.usual_symbol(rows))

    def to_doubt(self) -> None:
        """Go to the most doubtful beat that has been neither typed alone nor passed over."""
        choice = self._chooser.choice
        if choice.led and choice.focus is not None:
            self._passed.add(choice.focus)
        else:
            self._passed.clear()
        self._model.when_current(self._show_doubt)

    def split(self) -> None:
        """Make the picked beats a family of their own, or else divide the chosen family in two."""
        standing, choice = self._model.standing, self._chooser.choice
        if not standing or choice.focus is None:
            return
        families, whole = standing.families, choice.families and not len(choice.picked)
        if whole and (len(choice.families) > 1 or len(choice.listed) < 2):
            self._notices.say("Choose one family of several beats to split.")
            return
        divided = families.split(choice.families[0]) if whole else families.set_apart(choice.rows)
        if divided.count == families.count:
            self._notices.say("These beats are too alike to split. Pick some out, and split again.")
        elif self._save("Split family", None, divided):
            self._chooser.choose_family(divided.count - 1)
            self._notices.say(f"The new family has {counted(len(self._chooser.choice.listed), 'beat')}.")

    def merge(self, chosen: tuple[int, ...] = ()) -> None:
        """Join these families, or the chosen ones, into the first. Their beats keep their types."""
        standing, chosen = self._model.standing, chosen or self._chooser.choice.families
        if not standing or len(chosen) < 2:
            self._notices.say("Ctrl+click the families to merge, or drag one card onto another.")
            return
        merged = standing.families.merge(list(chosen))
        if self._save("Merge families", None, merged):
            self._chooser.choose_family(int(merged.family[standing.families.members(chosen[0])[0]]))
            self._notices.say(f"Merged {len(chosen)} families.")

    def shift(self, by_s: float) -> None:
        """Move the marks of the chosen beats, except those that were typed alone."""
        standing, rows = self._model.standing, self._chooser.choice.rows
        if not standing or not self._desk.editor or not (by := round(by_s * standing.families.fs)):
            return
        samples, length = standing.families.samples, self._desk.editor.recording.samples
        rows = rows[~standing.alone[rows] & (samples[rows] + by >= 0) & (samples[rows] + by < length)]
        if not len(rows):
            self._notices.say("A beat that you typed alone stays put. Drag it in Label.")
            return
        marks = counted(len(rows), "mark")
        shifted = standing.families.shifted(rows, by)
        if self._save(f"Move {marks}", lambda editor: editor.shift_beats(samples[rows], by), shifted):
            self._chooser.show_focus()
            self._notices.say(f"Moved {marks} by {1000 * by_s:+.0f} ms.")

    def _save(
        self, action: str, change: Callable[[LabelEditor], object] | None, families: Families | None
    ) -> bool:
        kept, choice = self._model.kept, self._chooser.choice
        assert kept

        def work(editor: LabelEditor) -> None:
            if change:
                change(editor)
            if families:
                kept.revise(editor, families, action)

        if made := self._edits.edit(lambda editor: editor.as_one_step(action, lambda: work(editor))):
            self._steps = [*self._steps, (made, choice)][-CHOICES_KEPT:]
        if families and not self._edits.save_problem:
            self._model.show_families(families)
        return not self._edits.save_problem

    def _move_on(self, choice: Choice) -> str:
        """Go on in the way that led here, and return any advice."""
        standing, chooser = self._model.standing, self._chooser
        assert standing
        if choice.led:
            self._model.when_current(self._show_doubt)
        elif choice.one_by_one:
            if len(after := choice.listed[np.flatnonzero(np.isin(choice.listed, choice.picked))[-1] + 1 :]):
                chooser.pick_beat(int(after[0]))
        elif not len(choice.picked) and choice.families:
            waiting = np.flatnonzero(standing.open_counts)
            if not len(waiting):
                return " Every family is typed. Space goes to the most doubtful beat."
            chooser.choose_family(int(waiting[np.searchsorted(waiting, choice.families[-1]) % len(waiting)]))
        elif not choice.families:
            chooser.choose_family(standing.families.count - 1)
        return ""

    def _show_doubt(self) -> None:
        if not (standing := self._model.standing):
            return
        order = standing.opinion.order[: len(self._passed) + 1].tolist()
        row = next((row for row in order if row not in self._passed), None)
        if row is None:
            self._notices.say("No doubtful beat is left.")
        else:
            self._chooser.pick_beat(row, led=True)

    def _return_to_undone(self) -> None:
        """After an undo, choose again what that step acted on."""
        standing, editor = self._model.standing, self._desk.editor
        if not standing:
            self._steps = []
        undone = editor.next_redo if editor else None
        for at, (edit, choice) in enumerate(self._steps):
            if edit is undone and standing:
                self._steps = self._steps[:at]
                belong = np.isin(standing.families.family, choice.families)
                if not choice.families or (
                    belong.sum() == len(choice.listed) and belong[choice.listed].all()
                ):
                    self._chooser.choose(choice)
