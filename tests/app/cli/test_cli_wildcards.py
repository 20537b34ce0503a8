from argparse import Namespace
from pathlib import Path

import pytest

from cardiosift.errors import RecordingError
from cardiosift_app.cli.wildcards import expand_wildcards


def test_patterns_that_the_shell_left_are_expanded(tmp_path):
    (folder := tmp_path / "ward [2]").mkdir()
    for name in ("b.edf", "a.edf", "c.csv"):
        (folder / name).touch()
    args = Namespace(files=[folder / "*.edf", Path("*.none")], file=str(folder / "?.csv"), rater="*")
    expand_wildcards(args)
    assert args.files == [folder / "a.edf", folder / "b.edf", Path("*.none")]
    assert (args.file, args.rater) == (str(folder / "c.csv"), "*")
    with pytest.raises(RecordingError, match="matches 2 files"):
        expand_wildcards(Namespace(file=folder / "*.edf"))
