"""Adding, moving, typing and accepting the beats of the selected track."""

from dataclasses import dataclass

from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.undoable import Edit
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.selection import Selection


@dataclass(frozen=True, eq=False)
class Marking:
    _desk: Desk
    _selection: Selection
    _edits: Edits
    _notices: Notices

    def marks(self, start: int, stop: int, track: str | None = None) -> BeatMarks:
        """Return the beats that the rater sees in a range of the open recording."""
        assert self._desk.editor
        track = track or self._selection.track
        return self._desk.editor.beats(start, stop, track=track, suggestions=not self._desk.blind)

    def add_beat(self, sample: int) -> None:
        self._edits.edit(lambda editor: editor.add_beat(sample, track=self._selection.track))
        if not self._edits.save_problem:
            self._selection.select_beat(sample)

    def move_beat(self, sample: int, to: int) -> None:
        if self._edits.edit(lambda editor: editor.move_beat(sample, to, track=self._selection.track)):
            self._selection.select_beat(to)

    def change_beats(self, symbol: str | None) -> None:
        """Give the selected beats a WFDB type, or with None delete them."""
        if self._selection.beat_range is None:
            self._notices.say("First click a beat, or drag across several.")
            return
        start, stop = self._selection.beat_range
        track, seen = self._selection.track, not self._desk.blind

        def change(editor: LabelEditor) -> Edit | None:
            if symbol is None:
                return editor.delete_beats(start, stop, track=track, suggestions=seen)
            return editor.retype_beats(start, stop, symbol, track=track, suggestions=seen)

        self._edits.edit(change, long=self._edits.is_long(start, stop))

    def accept(self, start: int, stop: int) -> None:
        track = self._selection.track
        self._edits.edit(
            lambda editor: editor.accept_beats(start, stop, track=track),
            long=self._edits.is_long(start, stop),
            then="Accepted the beats.",
        )
