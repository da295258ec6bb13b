"""Why a run failed, in the failed jobs' own words where they left any."""

import errno
import re
import shutil
import signal
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.console import ERROR
from heartstrings.core.errors import error_message
from heartstrings.core.notices import listing
from heartstrings.core.paths import user_cache_home
from heartstrings.workflow.snakemake_internals import ECHOES, SIGNAL

_TRACEBACK = "Traceback (most recent call last)"
_MOST_LINES, _MOST_CHARACTERS = 10, 500
_NEARLY_FULL_BYTES = 20_000_000


class FailedJob(NamedTuple):
    activity: str
    logs: list[Path]
    """Its own, and then the cluster's."""
    shell_error: str = ""
    cluster_error: str = ""


def reasons_for_failure(
    jobs: Iterable[FailedJob], errors: list[str], work: Path, started: float
) -> list[str]:
    """Each once, however many jobs it stopped. `errors` are Snakemake's own."""
    explained, unexplained = [], defaultdict(list)
    for job in jobs:
        texts = [text_of_log(log, started) for log in job.logs]
        if own := "".join(texts[:1]).partition(ERROR)[2].strip():
            explained.append(own)
        else:
            unexplained[_what_befell(job, texts)].append(job)
    if not explained and work.exists() and shutil.disk_usage(work).free < _NEARLY_FULL_BYTES:
        return [error_message(OSError(errno.ENOSPC, "", str(work.parent)))]
    reasons = explained + [_sentence(problem, own, started) for problem, own in unexplained.items()]
    reasons += snakemakes_own(errors)
    return list(dict.fromkeys(reasons)) or ["The run was stopped before its end."]


def snakemakes_own(errors: list[str]) -> list[str]:
    """Give their causes, without the tracebacks, which the log keeps."""
    kept = []
    for error in (one for one in errors if not any(echo in one for echo in ECHOES)):
        words = re.split(r'^Traceback|^ +File "', error, flags=re.MULTILINE)[0]
        lines = [line[:_MOST_CHARACTERS] for line in words.splitlines()[:_MOST_LINES]]
        if _TRACEBACK in error:
            lines.append(_with_cure(_exception_in(error)))
        kept.append("\n".join(lines))
    return [f"Snakemake: {error}" for error in dict.fromkeys(kept)]


def _with_cure(exception: str) -> str:
    if re.search(r"\[Errno \d+\]", exception) and str(user_cache_home()) in exception:
        return f"{exception}. Set XDG_CACHE_HOME to a folder that you can write to."
    return exception


def text_of_log(log: Path, started: float) -> str:
    """A job that a cluster never ran still has the log of an earlier run, which does not count."""
    try:
        return log.read_text(errors="replace") if log.stat().st_mtime >= started - 1 else ""
    except OSError:
        return ""


def tells_of_failure(logs: Iterable[str], started: float) -> bool:
    text = "".join(text_of_log(Path(log), started) for log in logs)
    return ERROR in text or _TRACEBACK in text


def _what_befell(job: FailedJob, texts: list[str]) -> str:
    own = "".join(texts[:1])
    if _TRACEBACK in own:
        return f"it crashed with {_exception_in(own)}"
    if killed := SIGNAL.search("\n".join([job.shell_error, *texts[1:]])):
        number = int(killed[2] or int(killed[1]) - 128)
        if number == signal.SIGKILL:
            return f"it was killed, most likely for lack of memory. {error_message(MemoryError())}"
        return f"it was ended by signal {number} ({signal.strsignal(number)})."
    if job.cluster_error:
        # Without the job's number, jobs that failed alike are told together.
        return re.sub(
            r"-job '[^']*'", " job", job.cluster_error.partition("sbatch call:")[0].strip()
        )
    last_line = own.strip().rpartition("\n")[2][:_MOST_CHARACTERS]
    return f"its last words were: {last_line}" if last_line else "it left no message."


def _exception_in(log: str) -> str:
    """The first line after the last traceback's frames: a message may go on for several."""
    lines = log.rpartition(_TRACEBACK)[2].splitlines()[1:]
    return next((line for line in lines if line[:1].strip()), "an error")[:_MOST_CHARACTERS]


def _sentence(problem: str, jobs: list[FailedJob], started: float) -> str:
    activities = listing(dict.fromkeys(job.activity for job in jobs), 3)
    logs = [str(log.absolute()) for log in jobs[0].logs if text_of_log(log, started)]
    return f"While {activities}: {problem}" + (f"\nSee {' and '.join(logs)}" if logs else "")
