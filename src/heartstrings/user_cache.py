"""The user's own cache folder, for what depends on the installed code alone."""

import os
from pathlib import Path


def user_cache() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(os.environ.get("NUMBA_CACHE_DIR") or home, "heartstrings")
