"""Stepping through two raters' disagreements, and settling each."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QSizePolicy, QWidget

from cardiosift.labels.agreement import Disagreement, QualityDisagreement, SheetComparison
from cardiosift.labels.consensus import CONSENSUS, NO_BEAT, Consensus
from cardiosift.labels.spans import QUALITIES
from cardiosift.labels.undoable import Edit
from cardiosift.wording import format_time
from cardiosift_app.features.raters.comparison import RaterComparison
from cardiosift_app.widgets.controls import button, column, label, row

Answer = tuple[str, Callable[[Consensus], Edit | None]]

START_TIP = (
    f"Work as the rater “{CONSENSUS}”. It starts with all that the two do not dispute, and you decide the "
    "rest. Their own labels stay as they are."
)


class DisagreementStepper(QWidget):
    def __init__(self, state: RaterComparison) -> None:
        super().__init__()
        self._state = state
        self._answers: list[Answer] = []
        self.heading = label(role="heading", wrap=False)
        self.text = label()
        self.previous = button("Previous", partial(state.step, -1), tip="The previous disagreement (Alt+←)")
        self.next = button("Next", partial(state.step, 1), tip="The next disagreement (Alt+→)")
        self.start = button("Build a consensus", state.start_consensus, role="primary", tip=START_TIP)
        self.stop = button(
            "Done", state.stop_consensus, tip="Go back to your own labels. You can resume later."
        )
        self.choices = [
            button(
                "",
                partial(self._choose, index),
                role="primary",
                tip=f"Decide so, and go on (Alt+{index + 1})",
            )
            for index in range(len(QUALITIES))
        ]
        # A button's own shortcut clicks only after a pause, in which the next key would overtake it.
        for key, each in zip(
            ("Left", "Right", "1", "2", "3"), (self.previous, self.next, *self.choices), strict=True
        ):
            QShortcut(QKeySequence(f"Alt+{key}"), each).activated.connect(each.click)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        buttons = row(self.previous, self.next, None, self.start, *self.choices, self.stop)
        self.setLayout(column(self.heading, self.text, None, buttons, spacing=4))

    def refresh(self, comparison: SheetComparison) -> None:
        state, total = self._state, len(comparison.disagreements)
        item, index, open_count = state.current, state.index, state.decisions.count(None)
        heading = f"Disagreements: {total:,}" if index is None else f"Disagreement {index + 1:,} of {total:,}"
        if open_count < total:
            heading += f" · {open_count:,} to settle" if open_count else " · all settled"
        self.heading.setText(heading)
        if item is None or index is None:
            self.text.setText(
                "Next shows each one on the leads." if total else "There are none on this recording."
            )
        else:
            decided = f"\n{CONSENSUS}: {state.decisions[index]}." if state.decisions[index] else ""
            self.text.setText(_described(comparison, item) + decided)
        for step in (self.previous, self.next):
            step.setEnabled(total > 0)
        self.start.setVisible(not state.settling)
        self.start.setEnabled(CONSENSUS not in (state.pair or ()))
        self.start.setText("Resume the consensus" if CONSENSUS in state.raters else "Build a consensus")
        self.stop.setVisible(state.settling)
        self._answers = _answers(item) if item and state.settling else []
        for number, choice in enumerate(self.choices):
            choice.setVisible(number < len(self._answers))
            if number < len(self._answers):
                decision = self._answers[number][0]
                choice.setText(f"Beat {decision}" if len(decision) == 1 else decision.capitalize())

    def _choose(self, index: int) -> None:
        if index < len(self._answers):
            self._state.settle(self._answers[index][1])


def _answers(item: Disagreement) -> list[Answer]:
    if isinstance(item, QualityDisagreement):
        return [
            (grade, partial(Consensus.settle_quality, disagreement=item, quality=grade))
            for grade in QUALITIES
        ]
    return [
        (beat[1] if beat else NO_BEAT, partial(Consensus.settle_beat, disagreement=item, beat=beat))
        for beat in [*filter(None, (item.first, item.second)), None]
    ]


def _described(comparison: SheetComparison, item: Disagreement) -> str:
    recording = comparison.first.recording
    if isinstance(item, QualityDisagreement):
        leads = ", ".join(recording.channels[channel] for channel in item.channels or ()) or "all leads"
        where = (
            f"{format_time(item.start / recording.fs)} to {format_time(item.stop / recording.fs)}, on {leads}"
        )
        sides: list[str] = [item.first, item.second]
    else:
        where = f"At {format_time(item.start / recording.fs, decimals=2)}"
        sides = [f"beat {beat[1]}" if beat else NO_BEAT for beat in (item.first, item.second)]
    return f"{where}\n{comparison.first.rater}: {sides[0]}. {comparison.second.rater}: {sides[1]}."
