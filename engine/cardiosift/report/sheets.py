"""Find whose labels a report or a review of a file uses."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cardiosift.errors import SettingError
from cardiosift.labels.location import store_of
from cardiosift.labels.sheet import LabelSheet, rater_name
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording


@contextmanager
def labels_of(recording: Recording, rater: str | None) -> Iterator[LabelSheet | None]:
    """Yield the named rater's labels, or the only rater's, from the store of the recording's folder."""
    folder = recording.path and recording.path.parent.resolve()
    if folder is None or not store_of(folder).exists():
        _check(recording.path, rater, [])
        yield None
        return
    with LabelStore.at(folder, read_only=True) as store:
        raters = store.raters(recording)
        _check(recording.path, rater, raters)
        yield store.sheet(recording, rater or raters[0]) if raters else None


def _check(path: Path | None, rater: str | None, raters: list[str]) -> None:
    if rater is not None and rater_name(rater) not in raters:
        others = f"choose from {', '.join(raters)}" if raters else "no one has labelled it"
        raise SettingError(f"{path} has no labels by {rater}; {others}.")
    if rater is None and len(raters) > 1:
        raise SettingError(f"{path} has labels by {', '.join(raters)}; choose one with --rater.")
