import errno

import numba
import pytest
from numba.core import caching

from cardiosift.kernels import kernel


def double(value):
    return 2 * value


@pytest.fixture(autouse=True)
def no_chosen_folder(monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    numba.config.reload_config()
    yield
    monkeypatch.undo()
    numba.config.reload_config()


def test_compiled_code_is_kept_in_the_users_cache_folder(user_home):
    assert kernel(double)(21) == 42
    assert list((user_home / "cache" / "compiled").rglob("*double*.nbc"))
    assert numba.config.CACHE_DIR == ""


def test_a_kernel_runs_where_no_folder_can_be_written(monkeypatch, user_home):
    def deny(self):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", deny)
    assert kernel(fastmath=True)(double)(21) == 42
    assert not list(user_home.rglob("*.nbc"))


def test_a_kernel_runs_on_a_full_disk(monkeypatch):
    def fail(self, key, data):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", fail)
    assert kernel(double)(21) == 42
