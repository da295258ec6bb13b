"""The locations of the installed package, its workflow and the user's cache."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; a checkout has it at the top.
WORKFLOW_ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]


def user_cache_home() -> Path:
    """Return the folder that all programs use for the user's caches."""
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111


def user_cache() -> Path:
    """Return the cache folder for what depends on the installed code alone, such as kernels."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_home(), "heartstrings")
