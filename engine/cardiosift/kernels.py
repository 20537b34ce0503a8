"""Compiling the loops that NumPy cannot vectorise."""

import threading
from collections.abc import Callable
from typing import Any

import numba

from cardiosift.user_folders import user_folder

_LOCK = threading.Lock()


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Decorate like `numba.njit`, freeing the interpreter and keeping the code in the user's cache folder.

    `NUMBA_CACHE_DIR` names another folder. Where none can be written, the code is compiled in every run.
    """
    if function is None:
        return lambda function: kernel(function, **options)
    with _LOCK:
        chosen = numba.config.CACHE_DIR  # it is put back, since other libraries' kernels are not ours to move
        numba.config.CACHE_DIR = chosen or str(user_folder("cache") / "compiled")
        try:
            return numba.njit(function, nogil=True, cache=True, **options)
        except RuntimeError:
            return numba.njit(function, nogil=True, **options)
        finally:
            numba.config.CACHE_DIR = chosen
