"""Compiling the loops that NumPy cannot vectorise."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache

from cardiosift.user_folders import user_folder

_LOCK = threading.Lock()


class _OptionalCache(FunctionCache):
    """Numba's own cache fails the call when the disk is full."""

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Decorate like `numba.njit`, freeing the interpreter and keeping the code in the user's cache folder.

    `NUMBA_CACHE_DIR` names another folder. Where none can be written, the code is compiled in every run.
    """
    if function is None:
        return lambda function: kernel(function, **options)
    compiled = numba.njit(function, nogil=True, **options)
    with _LOCK, suppress(RuntimeError):
        chosen = numba.config.CACHE_DIR  # it is put back, since other libraries' kernels are not ours to move
        numba.config.CACHE_DIR = chosen or str(user_folder("cache") / "compiled")
        try:
            compiled._cache = _OptionalCache(function)
        finally:
            numba.config.CACHE_DIR = chosen
    return compiled
