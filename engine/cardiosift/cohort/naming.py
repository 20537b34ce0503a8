"""Giving each recording a name of its own in a results folder."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from cardiosift.cohort.ledger import Ledger, folded
from cardiosift.io.paths import recording_name


def assign_names(paths: Sequence[Path], ledger: Ledger) -> dict[Path, str]:
    """Name each absolute path. A recording keeps the name that it had in an earlier run.

    Namesakes all get their folder or their ending added, so that none is mistaken for another.
    """
    names = ledger.owners()
    groups = defaultdict(list)
    for path in paths:
        groups[folded(recording_name(path))].append(path)
    owners = {folded(name): path for path, name in names.items()}
    # Recordings without a namesake choose first: no made-up name may take one of theirs.
    for key, group in sorted(groups.items(), key=lambda item: len(item[1]) > 1 or item[0] in owners):
        for path in group:
            if path not in names:
                rivals = [other for other in (*group, owners.get(key)) if other and other != path]
                names[path] = next(name for name in _candidates(path, rivals) if ledger.claim(name, path))
    return {path: names[path] for path in paths}


def _candidates(path: Path, rivals: Sequence[Path]) -> Iterator[str]:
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
