"""For a command whose own work is brief, and whose time would go to starting and ending Python."""

import atexit
import contextlib
import gc
import os
import sys
from collections.abc import Iterator
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


@contextlib.contextmanager
def quick_start(has_one_thread: bool) -> Iterator[None]:
    """Enter it before the libraries are imported."""
    if has_one_thread and "numpy" not in sys.modules:  # its idle threads would spin
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, which Python would search again and again.
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@contextlib.contextmanager
def kernels_without_compiler() -> Iterator[None]:
    """numba sets up its whole compiler before it loads a kernel that is compiled already.

    Loading needs only its memory manager. A kernel that must be compiled still sets up the rest.
    """
    from numba.core.caching import Cache
    from numba.core.runtime import rtsys

    usual = Cache.load_overload

    def load(cache: Any, signature: Any, target: Any) -> Any:
        rtsys.initialize(target)
        target.refresh = lambda: None
        try:
            return usual(cache, signature, target)
        finally:
            del target.refresh

    Cache.load_overload = load
    try:
        yield
    finally:
        Cache.load_overload = usual
