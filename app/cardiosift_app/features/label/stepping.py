"""Going from beat to beat and to the next place that needs a person's eye, and accepting what is there."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cardiosift.labels.doubts import Doubt, next_doubt
from cardiosift.labels.spans import UNLABELLED, QualitySpan, segment_edges
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.beat_marks import shown_symbols

SEARCH_S = 600.0
EDGE_SHARE = 0.03  # of the page: a beat nearer to its edge than this is hard to judge


@dataclass(eq=False)
class Stepper:
    """`grades_in_view` gives the suggested grades that Label draws."""

    _desk: Desk
    _modes: Modes
    _viewport: Viewport
    _selection: Selection
    _marking: Marking
    _grading: Grading
    _jobs: Jobs
    _notices: Notices
    grades_in_view: Callable[[], list[QualitySpan]] = list

    @property
    def _on_quality(self) -> bool:
        """Only Label shows suggested grades, so elsewhere Space and Enter work on beats."""
        return self._grading.subject == "quality" and self._modes.view == "Label"

    def type_beats(self, symbol: str) -> None:
        """Type the selected beats and, if that was one, go on to the next."""
        single = self._selection.beat
        self._marking.change_beats(symbol)
        if single is not None and symbol in self._marking.marks(single, single + 1).confirmed.symbols:
            self.to_beat(1)

    def to_same_type(self, step: int) -> None:
        """Select the next beat (1) or the previous one (-1) of the selected beat's type."""
        editor, here = self._desk.editor, self._selection.beat
        if editor is None or here is None or not len(chosen := self._marking.marks(here, here + 1)):
            self._notices.say("First click a beat of the type to look for.")
            return
        symbol, hidden = shown_symbols(chosen, self._modes.types_hidden)[0], self._modes.types_hidden
        reach = step * round(SEARCH_S * editor.recording.fs)
        for edge in range(here + (step > 0), editor.recording.samples if step > 0 else 0, reach):
            marks = self._marking.marks(min(edge, edge + reach), max(edge, edge + reach))
            if (same := marks.beats.samples[shown_symbols(marks, hidden) == symbol]).size:
                self._show_beat(int(same[::step][0]))
                return
        self._notices.say(f"There is no {symbol} beat {'after' if step > 0 else 'before'} this one.")

    def _show_beat(self, sample: int) -> None:
        assert self._desk.editor
        view, time_s = self._viewport, sample / self._desk.editor.recording.fs
        if not EDGE_SHARE < view.rows * (time_s - view.start_s) / view.span_s < view.rows - EDGE_SHARE:
            view.centre(time_s)
        self._selection.select_beat(sample)

    def to_beat(self, step: int) -> None:
        """Select the next beat (1) or the previous one (-1)."""
        if self._desk.editor is None:
            return
        fs, here = self._desk.editor.recording.fs, self._selection.beat
        start, stop = self._viewport.samples(fs)
        reach = round(SEARCH_S * fs)
        if step > 0:
            first = start if here is None else here + 1
            samples = self._marking.marks(first, first + reach).beats.samples[:1]
        else:
            last = stop if here is None else here
            samples = self._marking.marks(last - reach, last).beats.samples[-1:]
        if samples.size:
            self._viewport.reveal(samples[0] / fs)
            self._selection.select_beat(int(samples[0]))
        else:
            self._notices.say("No beat is marked in the ten minutes that way.")

    def to_doubt(self, *, backwards: bool = False) -> None:
        editor, grading = self._desk.editor, self._grading
        if editor is None:
            return
        if self._on_quality:
            if grading.adviser and not self._desk.blind:
                grading.adviser.go_to_next()
            else:
                self._to_ungraded()
            return
        fs, view, selection = editor.recording.fs, self._viewport, self._selection
        after = view.samples(fs)[backwards] - (not backwards) if selection.beat is None else selection.beat
        track, seen, reference = selection.track, not self._desk.blind, self._desk.reference
        beats = reference.beats if reference and seen and reference.describes(track) else None

        typed = not self._modes.types_hidden

        def show(doubt: Doubt | None) -> None:
            if doubt is None:
                self._notices.say(f"No doubtful beat {'before' if backwards else 'after'} this place.")
                return
            self._show_beat(doubt.sample)
            self._notices.say(f"{doubt.reason}.")

        self._jobs.submit(
            "doubt",
            "",
            lambda _: next_doubt(
                editor,
                after,
                reference=beats,
                track=track,
                suggestions=seen,
                backwards=backwards,
                types=typed,
            ),
            show,
        )

    def _to_ungraded(self) -> None:
        """Show the next segment that has no grade, going round to the start."""
        assert self._desk.editor
        recording, selection = self._desk.editor.recording, self._selection
        edges = segment_edges(recording.samples, recording.fs, selection.segment_s)
        starts = edges[:-1][(self._desk.editor.segment_quality(edges) == UNLABELLED).all(axis=0)]
        if not starts.size:
            self._notices.say("Every segment of this recording has a grade.")
            return
        start = int(starts[np.argmax(starts > selection.segment.start)])
        self._viewport.show(start / recording.fs)
        selection.select_segment(start)

    def accept(self, *, everywhere: bool = False) -> None:
        """Accept the suggestions in view, or all the suggested beats."""
        if self._desk.session is None or self._desk.blind:
            self._notices.say("There are no suggestions to accept while you work blind.")
            return
        recording = self._desk.session.recording
        start, stop = (0, recording.samples) if everywhere else self._viewport.samples(recording.fs)
        if not self._on_quality and self._modes.types_hidden:
            self._notices.say(
                "Accepting would store types that you cannot see. Type the beats, or show the types."
            )
        elif not self._on_quality:
            self._marking.accept(start, stop)
        elif everywhere:
            self._notices.say("You are reviewing quality. Choose Beats to accept all the suggested beats.")
        else:
            self._grading.accept(
                [span for span in self.grades_in_view() if start <= (span.start + span.stop) // 2 < stop]
            )
