"""Where the installed package, its workflow and the user's cache are."""

import os
from pathlib import Path

# Where the installed code and workflow are.

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; a checkout has it at the top.
WORKFLOW_ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]


# The user's own cache folder, for what depends on the installed code alone.


def user_cache_home() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111


def user_cache() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_home(), "heartstrings")
