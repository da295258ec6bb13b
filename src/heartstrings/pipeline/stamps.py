"""What a stage's results were made from, so that a command can trust them without Snakemake."""

from pathlib import Path

from heartstrings.atomic import read_json, write_text
from heartstrings.fingerprints import code_fingerprint, digest, file_hash

_FILE = "stamp.json"


def stamp(folder: Path, job: Path, kind: str, *earlier: Path) -> None:
    write_text(folder / _FILE, f'["{_of_work(job, earlier)}", "{_of_code(job, kind)}"]')


def why_outdated(folder: Path, job: Path, kind: str, *earlier: Path) -> str:
    """Empty if the results are those of this job file, these earlier stages and today's code."""
    work, code = read_json(folder / _FILE) or ("", "")
    if work != _of_work(job, earlier):
        return "was not run to its end"
    return "" if code == _of_code(job, kind) else "was run with another version of heartstrings"


def _of_work(job: Path, earlier: tuple[Path, ...]) -> str:
    return digest([file_hash(job), *(read_json(folder / _FILE) for folder in earlier)])


def _of_code(job: Path, kind: str) -> str:
    return code_fingerprint("pipeline/stages.py", f"experiments/{kind}/{job.parent.name}.py")
