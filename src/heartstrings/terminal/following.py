"""Following a run by the events that Snakemake logs."""

import logging
import time
from pathlib import Path
from typing import Any

from heartstrings.terminal.failures import FailedJob, tells_of_failure
from heartstrings.terminal.screen import Screen
from heartstrings.terminal.stages import STAGE_OF, Stage, activity_of, advanced
from heartstrings.workflow.snakemake_internals import WORTH_TELLING


class Follower:
    def __init__(self, screen: Screen) -> None:
        self.stages: list[Stage] = []
        """Those that have begun."""
        self.finished_rules: set[str] = set()
        self.job_logs: dict[Path, None] = {}
        """Of the jobs that have begun, in order."""
        self.failed: dict[int, FailedJob] = {}
        self.errors: list[str] = []
        """All else that Snakemake logs as an error."""
        self._screen = screen
        self._jobs: dict[int, tuple[str, str]] = {}
        """The rule and the activity of each job that has begun."""
        self._running: list[int] = []
        self._last_stage: Stage | None = None
        self._told: set[str] = set()
        self._started = time.time()

    def follow(self, record: logging.LogRecord) -> None:
        fields, text = vars(record), record.getMessage().strip()
        match fields.get("event"):
            case "job_info" if fields["rule_name"] in STAGE_OF:
                self._begin(fields)
            case "job_finished":
                self._finish(fields["job_id"])
            case "job_error":
                if not fields.get("indent"):  # else it was told with its group
                    self._fail(fields)
            case "group_error":
                self._fail_group(fields, fields.get("cluster_msg") or text)
            case "progress" if self._last_stage:
                left, screen = fields["total"] - fields["done"], self._screen
                screen.share_done = advanced(screen.share_done, self._last_stage, left)
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(text)
            case _ if record.levelno == logging.WARNING or text.startswith(WORTH_TELLING):
                self._tell_once(text)

    def _begin(self, fields: dict[str, Any]) -> None:
        job, rule = fields["jobid"], fields["rule_name"]
        if STAGE_OF[rule] not in self.stages:
            self.stages.append(STAGE_OF[rule])
            self._screen.begin(STAGE_OF[rule].title)
        if earlier := self.failed.pop(job, None):
            self._tell_once(f"Trying again, since {earlier.activity} failed.")
        self._jobs[job] = rule, activity_of(rule, fields["wildcards"])
        self.job_logs |= dict.fromkeys(map(Path, fields["log"]))
        self._running.append(job)
        self._show_running()

    def _finish(self, job: int) -> None:
        if job in self._jobs:
            rule, _ = self._jobs[job]
            self.finished_rules.add(rule)
            self._last_stage = STAGE_OF[rule]
            self._end(job)

    def _fail(self, fields: dict[str, Any]) -> None:
        job = fields["jobid"]
        if job in self.failed:  # Snakemake names it again at the end, with less detail
            return
        command = fields["shellcmd"]
        own = [error for error in self.errors if command and command in error]
        self.errors = [error for error in self.errors if error not in own]
        self.failed[job] = FailedJob(
            activity=self._jobs[job][1] if job in self._jobs else fields["rule_name"],
            logs=list(map(Path, fields["log"])),
            shell_error="\n".join(own),
            cluster_error=fields["rule_msg"] or "",
        )
        self._end(job)

    def _fail_group(self, fields: dict[str, Any], reason: str) -> None:
        """Where a job's log shows that it failed, the others are not blamed."""
        jobs = fields["job_error_info"]
        at_fault = [job for job in jobs if tells_of_failure(job["log"], self._started)]
        for job in at_fault or jobs:
            self._fail(job | {"rule_msg": reason, "log": job["log"] + fields["aux_logs"]})
        for job in jobs:
            self._end(job["jobid"])

    def _end(self, job: int) -> None:
        self._running = [other for other in self._running if other != job]
        self._show_running()

    def _show_running(self) -> None:
        running = [self._jobs[job] for job in self._running]
        if not any(rule == "download" for rule, _ in running):
            self._screen.status = ""
        if running:
            others = f", and {len(running) - 1} more" if len(running) > 1 else ""
            self._screen.activity = running[0][1] + others

    def _tell_once(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._screen.tell(text)
