"""What a stage warned of. It is kept beside its tables, for the report and the closing words."""

import json
from collections.abc import Iterable
from pathlib import Path

from heartstrings.atomic import read_json

_FILE = "warnings.json"


def keep_warnings(folder: Path, warnings: list[str]) -> None:
    (folder / _FILE).write_text(json.dumps(warnings))


def kept_warnings(folders: Iterable[Path]) -> list[str]:
    """A stage's folder has the name of its experiment."""
    kept = ((folder.name, read_json(folder / _FILE) or []) for folder in folders)
    return list(dict.fromkeys(f"Experiment '{name}': {text}" for name, own in kept for text in own))
