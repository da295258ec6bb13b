"""What a run says at its end."""

import errno
import shutil
import sys

from heartstrings.atomic import read_json
from heartstrings.config.study import Folders
from heartstrings.errors import describe, listing
from heartstrings.messages import ERROR


def say_closing_words(folders: Folders) -> int:
    """Prints what is missing and why. The exit status is 1 if a download failed."""
    absent = {
        n: o
        for n, o in (read_json(folders.fetched) or {"datasets": {}})["datasets"].items()
        if o["reason"]
    }
    summary = read_json(folders.summary) if folders.plan.exists() else None
    lines = [f"Warning: {warning}" for warning in summary["warnings"]] if summary else []
    lines += [
        f"Dataset '{name}' is missing: {outcome['reason']}." for name, outcome in absent.items()
    ]
    if summary and summary["not_run"]:
        lines.append(
            f"Marked as not run: {listing(summary['not_run'], 50)}. A later run tries again."
        )
    failed = any(outcome["status"] == "failed" for outcome in absent.values())
    if failed:
        lines.append(
            "Check the network and run again. Without one, give a copy of the data with "
            "`--mirror DIR_OR_URL`, or try `./run demo` (`heartstrings run demo`) offline."
        )
    if summary and summary["ran"] and (report := folders.results / "report.html").exists():
        lines.append(f"The report is {report.absolute()}")
    print("\n" + "\n".join(lines), file=sys.stderr)
    return int(failed)


def say_why_it_failed(folders: Folders, started: float) -> None:
    """The failed jobs' own messages, which Snakemake's output would bury."""
    logs = [
        log for log in sorted(folders.logs.rglob("*.log")) if log.stat().st_mtime >= started - 1
    ]
    messages = [log.read_text(errors="replace").partition(ERROR)[2].strip() for log in logs]
    messages = list(dict.fromkeys(filter(None, messages)))
    if not messages and shutil.disk_usage(folders.results).free < 20_000_000:
        messages = [describe(OSError(errno.ENOSPC, "", str(folders.results)))]
    for message in messages or [f"The run stopped; see above, and the logs in {folders.logs}."]:
        print(f"\n{ERROR}{message}", file=sys.stderr)
    print("Finished work is kept. The same command goes on from there.", file=sys.stderr)
