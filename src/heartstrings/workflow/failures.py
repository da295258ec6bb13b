"""Why a run failed, in the failed jobs' own words where they left any."""

import errno
import re
import shutil
import signal
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.console import COMPILING, ERROR, NOTE
from heartstrings.core.errors import error_message
from heartstrings.core.notices import listing
from heartstrings.core.paths import user_cache_home
from heartstrings.workflow.snakemake_internals import FOLLOW_UP_ERRORS, SIGNAL

_TRACEBACK = "Traceback (most recent call last)"
_MAX_LINES, _MAX_CHARACTERS = 10, 500
_NEARLY_FULL_BYTES = 20_000_000


class FailedJob(NamedTuple):
    """What is known of a job that has failed."""

    activity: str
    logs: list[Path]
    """The job's log, followed by the cluster's."""
    shell_error: str = ""
    cluster_error: str = ""


def reasons_for_failure(
    jobs: Iterable[FailedJob], errors: list[str], work: Path, started: float
) -> list[str]:
    """List each reason once, however many jobs it stopped. `errors` are Snakemake's own."""
    explained, unexplained = [], defaultdict(list)
    for job in jobs:
        texts = [text_of_log(log, started) for log in job.logs]
        if message := "".join(texts[:1]).partition(ERROR)[2].strip():
            explained.append(message)
        else:
            unexplained[_diagnosis(job, texts)].append(job)
    if not explained and work.exists() and shutil.disk_usage(work).free < _NEARLY_FULL_BYTES:
        return [error_message(OSError(errno.ENOSPC, "", str(work.parent)))]
    reasons = explained + [
        _failure_text(problem, alike, started) for problem, alike in unexplained.items()
    ]
    reasons += snakemake_errors(errors)
    return list(dict.fromkeys(reasons)) or ["The run was stopped before its end."]


def snakemake_errors(errors: list[str]) -> list[str]:
    """Return the causes of Snakemake's own errors, without the tracebacks, which the log keeps."""
    causes = []
    for error in errors:
        if any(text in error for text in FOLLOW_UP_ERRORS):
            continue
        message = re.split(r'^Traceback|^ +File "', error, flags=re.MULTILINE)[0]
        lines = [line[:_MAX_CHARACTERS] for line in message.splitlines()[:_MAX_LINES]]
        if _TRACEBACK in error:
            lines.append(_with_advice(_exception_in(error)))
        causes.append("\n".join(lines))
    return [f"Snakemake: {error}" for error in dict.fromkeys(causes)]


def _with_advice(exception: str) -> str:
    if re.search(r"\[Errno \d+\]", exception) and str(user_cache_home()) in exception:
        return f"{exception}. Set XDG_CACHE_HOME to a folder that you can write to."
    return exception


def text_of_log(log: Path, started: float) -> str:
    """Return a log's text, or "" if it is missing or older than this run.

    A job that a cluster never ran still has the log of an earlier run.
    """
    try:
        return log.read_text(errors="replace") if log.stat().st_mtime >= started - 1 else ""
    except OSError:
        return ""


def logs_show_failure(logs: Iterable[str], started: float) -> bool:
    """Return whether these logs hold an error message or a traceback of this run."""
    text = "".join(text_of_log(Path(log), started) for log in logs)
    return ERROR in text or _TRACEBACK in text


def _diagnosis(job: FailedJob, texts: list[str]) -> str:
    """Say how a job ended that left no error message of ours. `texts` are its logs."""
    job_log = "".join(texts[:1])
    if _TRACEBACK in job_log:
        return f"it crashed with {_exception_in(job_log)}"
    if killed := SIGNAL.search("\n".join([job.shell_error, *texts[1:]])):
        number = int(killed[2] or int(killed[1]) - 128)
        if number == signal.SIGKILL:
            return f"it was killed, most likely for lack of memory. {error_message(MemoryError())}"
        return f"it was ended by signal {number} ({signal.strsignal(number)})."
    if job.cluster_error:
        # Without the job's number, jobs that failed alike are reported together.
        return re.sub(
            r"-job '[^']*'", " job", job.cluster_error.partition("sbatch call:")[0].strip()
        )
    last_line = (
        re.sub(f"{NOTE}{COMPILING}.*", "", job_log).strip().rpartition("\n")[2][:_MAX_CHARACTERS]
    )
    return f"its last message was: {last_line}" if last_line else "it left no message."


def _exception_in(log: str) -> str:
    """Return the first line of the last traceback's exception, which may have several."""
    lines = log.rpartition(_TRACEBACK)[2].splitlines()[1:]
    return next((line for line in lines if line[:1].strip()), "an error")[:_MAX_CHARACTERS]


def _failure_text(problem: str, jobs: list[FailedJob], started: float) -> str:
    activities = listing(dict.fromkeys(job.activity for job in jobs), 3)
    logs = [str(log.absolute()) for log in jobs[0].logs if text_of_log(log, started)]
    return f"While {activities}: {problem}" + (f"\nSee {' and '.join(logs)}" if logs else "")
