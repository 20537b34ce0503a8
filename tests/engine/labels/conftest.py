from dataclasses import replace

import numpy as np
import pytest

from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "study"
    folder.mkdir()
    return folder


@pytest.fixture
def save():
    """Write noise to a file, and return it as a three-lead recording at 100 Hz."""

    def save(path, seed=0, *, samples=6000, signals=None):
        signals = np.random.default_rng(seed).normal(size=(3, samples)) if signals is None else signals
        path.write_bytes(signals.tobytes())
        return replace(Recording.from_array(signals, 100, names=["I", "II", "V1"], name=path.stem), path=path)

    return save


@pytest.fixture
def recording(folder, save):
    return save(folder / "a.bin")


@pytest.fixture
def store(folder):
    with LabelStore.for_folder(folder) as store:
        yield store


@pytest.fixture
def editor(store, recording):
    return store.editor(recording, "A")
