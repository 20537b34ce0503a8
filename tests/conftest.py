import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parent / "__pycache__" / "compiled"))
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    folder = os.environ.get("CARDIOSIFT_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real recordings: set CARDIOSIFT_DATA to their folder")
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def user_home(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own settings, stores and cache."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CARDIOSIFT_HOME", str(home))
    return home
