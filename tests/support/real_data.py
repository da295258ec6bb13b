"""Where the public data is. It is never part of the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("HEARTSTRINGS_SHARED", ROOT.parent / "shared"))
MIRROR = SHARED / "data" / "mirror"
IN_CI = os.environ.get("CI") == "true"


def needs(available, reason):
    """Skip where something is absent, except in CI, which must have it."""
    return pytest.mark.skipif(not available and not IN_CI, reason=reason)


needs_data = needs(MIRROR.is_dir(), f"the public data is not in {SHARED} (HEARTSTRINGS_SHARED)")
