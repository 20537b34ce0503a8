"""Names that tell recordings of one name apart."""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from cardiosift.io.paths import recording_name


def name_candidates(path: Path, rivals: Sequence[Path]) -> Iterator[str]:
    """Yield the plain name if it has no rivals, then one with what sets it apart, then numbered."""
    name = recording_name(path)
    if not rivals:
        yield name
    others = [rival.parent for rival in rivals if rival.parent != path.parent]
    marks: list[str] = []
    for depth, folder in enumerate(reversed(path.parent.parts[1:]), start=1):
        # A folder tells the path from those that agree with it below that folder.
        alike = [other for other in others if other.parts[-depth:][:1] == (folder,)]
        if len(alike) < len(others):
            marks.insert(0, folder)
        others = alike
    if any(rival.parent == path.parent and rival.suffix != path.suffix for rival in rivals):
        marks.append(path.suffix.lstrip("."))
    marked = "_".join([name, *filter(None, marks)])
    yield marked
    yield from (f"{marked}_{number}" for number in count(2))
