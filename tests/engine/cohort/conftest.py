import importlib
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def tasks(monkeypatch):
    """Small tasks, in a module that spawned workers can import."""
    monkeypatch.syspath_prepend(str(Path(__file__).parent / "importable"))
    return importlib.import_module("toy_tasks")


@pytest.fixture
def make_record():
    """Write a WFDB record whose samples all have one value, and return its header."""

    def make(path, level=1):
        path.parent.mkdir(parents=True, exist_ok=True)
        name = f"{path.name.replace(' ', '_')}.dat"
        np.full(100, level, dtype="<i2").tofile(path.with_name(name))
        header = path.with_name(f"{path.name}.hea")
        header.write_text(f"r 1 100 100\n{name} 16 1/mV 16 0 0 {100 * level} 0 ECG\n", encoding="utf-8")
        return header

    return make
