"""What a run says at its end."""

import errno
import shutil
import sys
from pathlib import Path

from heartstrings.config.study import Study
from heartstrings.errors import describe, listing
from heartstrings.experiments.stage_warnings import kept_warnings
from heartstrings.messages import ERROR
from heartstrings.pipeline.fetched import outcomes_of, what_is_missing
from heartstrings.pipeline.jobs import Plan


def say_closing_words(study: Study, only_fetched: bool = False) -> int:
    """Prints what is missing and why. The exit status is 1 if a download failed."""
    outcomes = outcomes_of(study)
    path = study.work / "select.json"
    plan = Plan.read(path) if path.exists() and not only_fetched else None
    stages = (
        [study.work / folder for folder in plan.jobs["report"]["summary"].after] if plan else []
    )
    lines = [f"Warning: {text}" for text in plan.warnings + kept_warnings(stages)] if plan else []
    lines += what_is_missing(outcomes)
    if plan and plan.not_run:
        lines.append(f"Marked as not run: {listing(plan.not_run, 50)}. A later run tries again.")
    if plan and plan.copies and (report := Path(study.results, "report.html")).exists():
        lines.append(f"The report is {report.absolute()}")
    print("\n" + "\n".join(lines), file=sys.stderr)
    return int(any(outcome.status == "failed" for outcome in outcomes.values()))


def say_why_it_failed(study: Study, started: float) -> None:
    """The failed jobs' own messages, which Snakemake's output would bury."""
    folder = study.work / "logs"
    logs = [log for log in sorted(folder.rglob("*.log")) if log.stat().st_mtime >= started - 1]
    messages = [log.read_text(errors="replace").partition(ERROR)[2].strip() for log in logs]
    messages = list(dict.fromkeys(filter(None, messages)))
    if not messages and folder.exists() and shutil.disk_usage(folder).free < 20_000_000:
        messages = [describe(OSError(errno.ENOSPC, "", study.results))]
    for message in messages or [f"The run stopped; see above, and the logs in {folder}."]:
        print(f"\n{ERROR}{message}", file=sys.stderr)
    print("Finished work is kept. The same command goes on from there.", file=sys.stderr)
