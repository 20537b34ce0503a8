import json
import shutil
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "aef67e9"


@pytest.fixture
def released(tmp_path):
    """A copy of the files that the release wrote."""
    return shutil.copytree(RELEASE, tmp_path.resolve() / "recordings")


@pytest.fixture(scope="session")
def expected():
    """Return a reader of what the release itself said, by part."""
    return lambda part: json.loads((RELEASE / f"expected-{part}.json").read_text())
