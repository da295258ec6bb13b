"""The user's own cache folder, for what depends on the installed code alone."""

import os
from pathlib import Path


def user_cache_home() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111


def user_cache() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_home(), "heartstrings")
