"""Giving each recording a name of its own in a results folder."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from cardiosift.cohort.ledger import Ledger, folded
from cardiosift.io.naming import name_candidates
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
                names[path] = next(name for name in name_candidates(path, rivals) if ledger.claim(name, path))
    return {path: names[path] for path in paths}
