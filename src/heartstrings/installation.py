"""Where the installed code and workflow are, and a fingerprint of parts of them."""

import functools
import hashlib
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workflow inside the package; a checkout has it at the top.
WORKFLOW_ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]


@functools.cache
def code_fingerprint(*parts: str) -> str:
    """A hash of these modules and subpackages, so that an upgrade outdates what they computed."""
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in [root] if root.is_file() else sorted(root.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
