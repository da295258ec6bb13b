"""Following a run by the events that Snakemake logs: its phases, its progress and its failures."""

import logging
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from heartstrings.workflow.failures import FailedJob, logs_show_failure
from heartstrings.workflow.screen import DOWNLOADS_BAR_END, Screen
from heartstrings.workflow.snakemake_internals import WORTH_SHOWING

_PLUGIN_NAME = "heartstrings"


class Phase(NamedTuple):
    """A step of a run as it is shown on screen, with the rules that belong to it."""

    title: str
    bar_end: float
    """How far its jobs can take the bar. The rest is kept for what a checkpoint may add."""
    activities: dict[str, str]
    """What a job of each rule does. {} stands for its dataset, experiment, folder or paper."""


PHASES = (
    Phase("Downloading", DOWNLOADS_BAR_END, {"download": "downloading from {}"}),
    Phase("Reading the files", 0.2, {"extract": "reading {}", "segment": "selecting beats in {}"}),
    Phase("Checking the records", 0.2, {"select_members": "checking the records"}),
    Phase("Measuring distances", 0.4, {"encode": "coding {}", "distances": "measuring {}"}),
    Phase(
        "Analysing and drawing",
        1,
        {
            "matrix": "gathering the distances of {}",
            "classify": "testing the groups of {}",
            "tree": "building the tree of {}",
            "analysis": "analysing {}",
            "judge": "assessing the claims of {}",
            "write_scorecard": "writing the scorecard",
            "scorecard": "saving the scorecard",
            "render": "drawing {}",
            "publish": "saving {}",
            "publish_file": "saving {}",
        },
    ),
    Phase(
        "Writing the report",
        1,
        {"write_report": "writing the report", "report": "saving the report"},
    ),
)
PHASE_OF = {rule: phase for phase in PHASES for rule in phase.activities}


def _activity_of(rule: str, wildcards: dict[str, str]) -> str:
    """Describe a job. A batch (`a@0`) or a block (`a@0~b@1`) is named by its datasets."""
    name = next((value for name, value in wildcards.items() if name != "key"), "")
    if wildcards.keys() & {"batch", "block", "folder"}:
        name = " against ".join(dict.fromkeys(side.partition("@")[0] for side in name.split("~")))
    return PHASE_OF[rule].activities[rule].format(name)


def _advanced(share: float, phase: Phase, jobs_left: int) -> float:
    """Return the bar's position after a job has ended.

    Each job takes an equal part of the room that is left, so added jobs never move the bar back.
    """
    return share + max(phase.bar_end - share, 0) / (max(jobs_left, 0) + 1)


def register_logger(follow: Callable[[logging.LogRecord], None]) -> str:
    """Register a logger plugin that passes each record to `follow`, and return its name.

    It is registered in this process, and not installed as a package of its own. So it is found in
    any kind of install, and neither plain Snakemake nor a cluster's jobs load it.
    """

    class LogHandler(LogHandlerBase):  # type: ignore[misc]
        writes_to_stream = writes_to_file = needs_rulegraph = False
        has_filter = has_formatter = True  # every record, as it is

        def emit(self, record: logging.LogRecord) -> None:
            follow(record)

    registry = LoggerPluginRegistry()
    module = ModuleType(registry.module_prefix + _PLUGIN_NAME)
    vars(module).update(LogHandler=LogHandler)
    registry.register_plugin(module.__name__, module)
    return _PLUGIN_NAME


class Follower:
    """The state of a run, which is kept up to date from Snakemake's events and shown on screen."""

    def __init__(self, screen: Screen) -> None:
        self.phases: list[Phase] = []
        """The phases that have begun."""
        self.finished_rules: set[str] = set()
        self.job_logs: dict[Path, None] = {}
        """The logs of the jobs that have begun, in order."""
        self.failed: dict[int, FailedJob] = {}
        self.errors: list[str] = []
        """The errors that Snakemake logs, other than those of jobs."""
        self._screen = screen
        self._jobs: dict[int, tuple[str, str]] = {}
        """The rule and the activity of each job that has begun."""
        self._running: list[int] = []
        self._last_phase: Phase | None = None
        self._announced: set[str] = set()
        self._started = time.time()

    def follow(self, record: logging.LogRecord) -> None:
        """Update the state and the screen from one of Snakemake's log records."""
        fields, text = vars(record), record.getMessage().strip()
        match fields.get("event"):
            case "job_info" if fields["rule_name"] in PHASE_OF:
                self._begin(fields)
            case "job_finished":
                self._finish(fields["job_id"])
            case "job_error":
                if not fields.get("indent"):  # else it was reported with its group
                    self._fail(fields)
            case "group_error":
                self._fail_group(fields, fields.get("cluster_msg") or text)
            case "progress" if self._last_phase:
                left, screen = fields["total"] - fields["done"], self._screen
                screen.share_done = _advanced(screen.share_done, self._last_phase, left)
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(text)
            case _ if record.levelno == logging.WARNING or text.startswith(WORTH_SHOWING):
                self._announce_once(text)

    def _begin(self, fields: dict[str, Any]) -> None:
        job, rule = fields["jobid"], fields["rule_name"]
        if PHASE_OF[rule] not in self.phases:
            self.phases.append(PHASE_OF[rule])
            self._screen.show_progress(PHASE_OF[rule].title)
        if earlier := self.failed.pop(job, None):
            self._announce_once(f"Trying again, since {earlier.activity} failed.")
        self._jobs[job] = rule, _activity_of(rule, fields["wildcards"])
        self.job_logs |= dict.fromkeys(map(Path, fields["log"]))
        self._running.append(job)
        self._show_running()

    def _finish(self, job: int) -> None:
        if job in self._jobs:
            rule, _ = self._jobs[job]
            self.finished_rules.add(rule)
            self._last_phase = PHASE_OF[rule]
            self._end(job)

    def _fail(self, fields: dict[str, Any]) -> None:
        job = fields["jobid"]
        if job in self.failed:  # Snakemake names it again at the end, with less detail
            return
        command = fields["shellcmd"]
        shell_errors = [error for error in self.errors if command and command in error]
        self.errors = [error for error in self.errors if error not in shell_errors]
        self.failed[job] = FailedJob(
            activity=self._jobs[job][1] if job in self._jobs else fields["rule_name"],
            logs=list(map(Path, fields["log"])),
            shell_error="\n".join(shell_errors),
            cluster_error=fields["rule_msg"] or "",
        )
        self._end(job)

    def _fail_group(self, fields: dict[str, Any], reason: str) -> None:
        """Note as failed the group's jobs whose logs show a failure, or all if none does."""
        jobs = fields["job_error_info"]
        at_fault = [job for job in jobs if logs_show_failure(job["log"], self._started)]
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
            self._screen.statuses = {}
        if running:
            others = f", and {len(running) - 1} more" if len(running) > 1 else ""
            self._screen.activity = running[0][1] + others

    def _announce_once(self, text: str) -> None:
        if text not in self._announced:
            self._announced.add(text)
            self._screen.announce(text)
