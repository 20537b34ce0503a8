"""WFDB's beat types in words."""

from datetime import datetime
from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu

from cardiosift.labels.doubts import LOW_CONFIDENCE
from cardiosift.labels.marks import BeatMarks
from cardiosift.wording import format_time
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.marking import Marking
from cardiosift_app.widgets.beat_marks import UNTYPED, shown_symbols

KEYED_TYPES = {
    "N": "Normal",
    "V": "Premature ventricular",
    "A": "Premature atrial",
    "S": "Premature supraventricular",
    "F": "Fusion of ventricular and normal",
    "Q": "Unclassifiable",
    "/": "Paced",
}
BEAT_TYPES = KEYED_TYPES | {
    "L": "Left bundle branch block",
    "R": "Right bundle branch block",
    "B": "Bundle branch block",
    "a": "Aberrated premature atrial",
    "J": "Premature junctional",
    "r": "R-on-T premature ventricular",
    "e": "Atrial escape",
    "j": "Junctional escape",
    "n": "Supraventricular escape",
    "E": "Ventricular escape",
    "f": "Fusion of paced and normal",
    "?": "Not classified",
}
ORIGINS = {
    "hand": "Marked by hand",
    "family": "Typed with its family",
    "accepted": "Accepted from a suggestion",
    "imported": "Imported",
}


def add_beat_actions(menu: QMenu, marking: Marking) -> None:
    """Offer every type, and deletion, for the selected beats."""
    for symbol, name in BEAT_TYPES.items():
        menu.addAction(f"{name}\t{symbol}", partial(marking.change_beats, symbol))
    menu.addSeparator()
    menu.addAction("Delete\tDel", lambda: marking.change_beats(None))


def describe_origin(origin: str, made_at: float) -> str:
    return f"{ORIGINS[origin]}, {datetime.fromtimestamp(made_at):%Y-%m-%d %H:%M}"


def describe_beat(marks: BeatMarks, sample: int, types_hidden: bool, search: BeatSearch | None = None) -> str:
    """Say what the beat at a sample is, where it came from, and why the `search` doubts it."""
    beats, index = marks.beats, int(np.searchsorted(marks.beats.samples, sample))
    when = format_time(sample / beats.fs, decimals=3)
    if index == len(beats) or beats.samples[index] != sample:
        return f"No beat at {when}\nI adds one."
    if index:
        when += f", RR {1000 * (sample - beats.samples[index - 1]) / beats.fs:.0f}\N{NO-BREAK SPACE}ms"
    symbol = shown_symbols(marks, types_hidden)[index]
    if marks.pending[index]:
        what = "beat" if symbol == UNTYPED else symbol
        confidence = beats.confidence[index]
        doubt = search.doubt_at(sample / beats.fs) if search and confidence < LOW_CONFIDENCE else ""
        return f"Suggested {what} at {when}\nConfidence {confidence:.2f}" + (f": {doubt}" if doubt else "")
    kind = "Beat" if symbol == UNTYPED else BEAT_TYPES.get(symbol, symbol)
    return f"{kind} at {when}\n{describe_origin(marks.origins[index], marks.made_at[index])}"
