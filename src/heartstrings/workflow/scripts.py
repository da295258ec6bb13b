"""A job's command line, and the running of its script, which never outlives its Snakemake."""

import contextlib
import os
import shlex
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import psutil
from pydantic import validate_call

from heartstrings.core.console import guarded
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.workflow.forkserver.launch import interpreter_words

_OWNER_VARIABLE = "HEARTSTRINGS_JOB_OWNER"
_POLL_SECONDS = 0.05
_YEAR_2000 = 946_684_800


class Script:
    """The start of a job's command line. `script:` fails where the interpreter's path has spaces.

    Snakemake records no parameter that is an object, so this never makes it run a job again.
    """

    def __init__(self, name: str, *arguments: object) -> None:
        self._words = [str(WORKFLOW_ROOT / "scripts" / f"{name}.py"), *map(str, arguments)]

    def __str__(self) -> str:
        return f"{_OWNER_VARIABLE}={os.getpid()} {shlex.join([*interpreter_words(), *self._words])}"


def run_script(step: Callable[..., None], *leading_arguments: str) -> None:
    """Call a step with a script's arguments, converted to the types that it declares.

    The words after `--` are the job's inputs, as Snakemake knows them.
    """
    words = [*sys.argv[1:], "--"]
    end = words.index("--")
    if owner := os.environ.get(_OWNER_VARIABLE):
        _end_with_process(int(owner))
    _undo_future_dates(map(Path, words[end + 1 : -1]))
    sys.exit(guarded(lambda: validate_call(step)(*leading_arguments, *words[:end])))


def _end_with_process(pid: int) -> None:
    """Kill this job as soon as that process has ended, however it ends."""
    try:
        owner = psutil.Process(pid)
    except psutil.NoSuchProcess:
        sys.exit(1)

    def watch() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_POLL_SECONDS)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def _undo_future_dates(inputs: Iterable[Path]) -> None:
    """Backdate inputs that are dated in the future.

    Snakemake fails a job whose input is newer than its output, even an `ancient` one.
    """
    for path in inputs:
        for dated in (path, path / ".snakemake_timestamp"):  # the date of a `directory`
            with contextlib.suppress(OSError):
                if dated.stat().st_mtime > time.time():
                    os.utime(dated, (_YEAR_2000, _YEAR_2000))  # not now: other jobs are ending
