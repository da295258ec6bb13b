"""Slurm jobs outlive a run that is killed. The next run waits for them, and keeps their work."""

import contextlib
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from heartstrings.atomic import write_text
from heartstrings.errors import InputError
from heartstrings.messages import WARNING, say

# It holds the id of the user who submits. Without it, a run does not ask Slurm.
_NOTE = Path(".snakemake", "heartstrings.slurm")
_LONGEST_PAUSE_SECONDS = 30


@contextlib.contextmanager
def after_earlier_jobs(uses_slurm: bool) -> Iterator[None]:
    """For a run in the current folder. A local run must wait too: the jobs write its files."""
    if _NOTE.exists():
        _wait(_NOTE.read_text().strip())
        _NOTE.unlink(missing_ok=True)
    if not uses_slurm:
        yield
        return
    user = str(os.getuid())
    write_text(_NOTE, user)
    yield
    with contextlib.suppress(InputError):  # the next run asks again
        if not _queued_jobs(user):
            _NOTE.unlink(missing_ok=True)


def _wait(user: str) -> None:
    if not shutil.which("squeue"):
        say(
            f"{WARNING}An earlier run may have left jobs on Slurm, and there is no squeue here "
            "to ask. If they work in this very folder, press Ctrl-C and let them end first."
        )
        return
    if jobs := _queued_jobs(user):
        say(
            f"Slurm still has {len(jobs)} job{'s' * (len(jobs) > 1)} of an earlier run of this "
            "study. This run waits until that work has ended, keeps it, and then goes on.\n"
            f"To give it up instead: scancel {' '.join(jobs)}"
        )
    pause = 1
    while jobs:
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
        with contextlib.suppress(InputError):  # a busy Slurm misses an answer now and then
            jobs = _queued_jobs(user)


def _queued_jobs(user: str) -> list[str]:
    """Those that Snakemake submitted from this folder, and that have not ended."""
    # These variables would narrow the list.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("SQUEUE_")}
    command = ["squeue", "--all", "--noheader", "--user", user, "--format", "%i\t%k\t%Z"]
    done = subprocess.run(command, env=environment, capture_output=True)
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip()
        raise InputError(
            f"An earlier run may have left jobs on Slurm, and squeue cannot tell: {reason}\n"
            f"Try again later. If you know that none is left, delete {_NOTE.absolute()}"
        )
    rows = (line.split("\t") for line in os.fsdecode(done.stdout).splitlines())
    # The comment tells them from the user's own jobs here, of which this run may be one.
    here = str(Path.cwd())
    return [row[0] for row in rows if row[2:] == [here] and row[1].startswith("rule_")]
