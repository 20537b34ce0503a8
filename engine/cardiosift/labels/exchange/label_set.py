"""Labels on their way into or out of a file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from cardiosift.labels.content import LabelSet
from cardiosift.recording import Recording
from cardiosift.wording import counted


@dataclass(frozen=True, eq=False)
class FileLabels:
    """What was read from a file, and in `losses` a sentence for each thing that was left out or changed."""

    sets: Sequence[LabelSet]
    losses: Sequence[str] = ()


def iso_time(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def not_taken(marks: Sequence[str]) -> list[str]:
    """Return the loss, if any, of marks that a store has no place for."""
    kinds = first_few(kind for kind, _ in Counter(marks).most_common())
    return (
        [f"Left out {counted(len(marks), 'mark')} other than beats, quality spans and markers ({kinds})."]
        if marks
        else []
    )


def other_rate_note(own_fs: float, recording: Recording) -> str:
    return (
        f"The file counts samples at {own_fs:.4g} Hz, and {recording.name} at {recording.fs:g} Hz. "
        "Its times were used; check that it belongs to this recording."
    )


def first_few(texts: Iterable[str], most: int = 5) -> str:
    listed = [repr(text[:30]) for text in texts]
    return ", ".join(listed[:most]) + (", …" if len(listed) > most else "")
