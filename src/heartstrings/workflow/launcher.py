"""Running Snakemake for `heartstrings run`, which shows its phases and then how it ended."""

import argparse
import contextlib
import io
import logging
import re
import sys
import time
from functools import partial
from pathlib import Path

import psutil
from snakemake.cli import args_to_api, parse_args
from snakemake.exceptions import CliException, print_exception
from snakemake.settings.enums import Quietness
from snakemake.utils import available_cpu_count

from heartstrings.core.atomic import remove
from heartstrings.core.console import ERROR, WARNING, interruptible, say
from heartstrings.core.errors import InputError, error_message
from heartstrings.core.notices import listing
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.io.download.settings import public_address
from heartstrings.study.config import Study
from heartstrings.study.load import Request
from heartstrings.workflow.closing import Closing, closing_of, warning_lines
from heartstrings.workflow.cluster import add_cluster_settings, after_earlier_jobs
from heartstrings.workflow.events import Follower, register_logger
from heartstrings.workflow.failures import reasons_for_failure, snakemake_errors, text_of_log
from heartstrings.workflow.lock import results_lock
from heartstrings.workflow.ownership import ResultsFolder
from heartstrings.workflow.precompile import start_precompiling
from heartstrings.workflow.screen import (
    Detail,
    RunLog,
    Screen,
    captured_stderr,
    copy_of_stderr,
    without_secrets,
)

# Our own lock dies with the process, so a killed run needs no --unlock, and an output that exists
# is whole. These flags come last, so that no list of values before them takes in the targets.
_ALWAYS = ("--nolock", "--ignore-incomplete", "--rerun-incomplete", "--keep-going")
# Snakemake's options that only inspect a workflow, and so may be used beside a live run.
_READ_ONLY = re.compile(r"dryrun|(d3)?dag|\w+graph|list_\w+|\w*summary|lint|report(er)?|print_\w+")
# Snakemake's options whose point is what it prints.
_PRINTING = re.compile(r"printshellcmds|debug(_dag)?|show_failed_logs|logger")
# Snakemake's options that do something other than run jobs.
_MAINTENANCE = re.compile(
    r"touch|unlock|cleanup_\w+|delete_\w+|archive|containerize|container_cleanup_images|export_cwl"
    r"|generate_unit_tests|conda_cleanup_envs|conda_create_envs_only"
)
# Snakemake's options that run only some of a target's jobs.
_NARROWING = re.compile(r"until|omit_from|allowed_rules|batch")


def launch(
    study: Study,
    request: Request,
    profile: list[str],
    words: list[str],
    arguments: argparse.Namespace,
) -> int:
    """Run Snakemake with a profile's options and the user's words. Return the exit status."""
    options = [*profile, "--config", f"request={request.packed()}"]
    options += ["--snakefile", str(WORKFLOW_ROOT / "Snakefile"), *_ALWAYS, *words]
    sys.argv = list(map(public_address, sys.argv))  # Snakemake may log the command line
    logging.raiseExceptions = False  # on a full disk, each log line would print a traceback
    parser, parsed = _parsed(options)
    if parsed.cores is None and not arguments.profile:
        parsed.cores = available_cpu_count()
    add_cluster_settings(parsed, study, arguments.account, arguments.partition)
    is_read_only = _has_option(parsed, _READ_ONLY) and not parsed.report_after_run
    if is_read_only or parsed.executor == "dryrun":
        parsed.verbose = parsed.verbose or arguments.verbose > 0
        return _run_read_only(parser, parsed)
    parsed.verbose = parsed.verbose or arguments.verbose > 1
    is_verbose = bool(arguments.verbose or parsed.verbose)
    with (
        results_lock(Path(study.results)),
        after_earlier_jobs(uses_slurm=parsed.executor == "slurm"),
    ):
        return run_watched(study, parser, parsed, is_verbose=is_verbose)


def _parsed(options: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Parse Snakemake's options. A wrong one is reported without its 120 lines of usage."""
    try:
        with contextlib.redirect_stderr(io.StringIO()) as printed:
            parser, parsed = parse_args(options)
    except CliException as error:
        raise InputError(str(error)) from None
    except SystemExit as stop:
        if stop.code:
            problem = printed.getvalue().rpartition("error: ")[2].strip()
            say(f"{ERROR}{problem}. Put targets first; `snakemake --help` lists the options.")
        raise
    sys.stderr.write(printed.getvalue())
    return parser, parsed


def _run_read_only(parser: argparse.ArgumentParser, parsed: argparse.Namespace) -> int:
    try:
        return int(not args_to_api(parsed, parser))
    except Exception as error:
        print_exception(error)
        return 1


def _has_option(parsed: argparse.Namespace, names: re.Pattern[str]) -> bool:
    return any(value and names.fullmatch(key) for key, value in vars(parsed).items())


def run_watched(
    study: Study, parser: argparse.ArgumentParser, parsed: argparse.Namespace, is_verbose: bool
) -> int:
    """Run Snakemake with its output captured, print how it ended, and return the exit status."""
    log, detail, started = RunLog(), _detail(parsed, is_verbose), time.time()
    if detail != "verbose" or not parsed.quiet:  # --quiet takes nothing from the log
        parsed.quiet = {Quietness.REASON, Quietness.HOST}
    _avoid_delays(parser, parsed)
    with contextlib.closing(Screen(copy_of_stderr(), log, detail)) as screen:
        follower = Follower(screen)
        screen.on_compiling = partial(start_precompiling, study, parsed.cores or 1)
        with captured_stderr(screen.receive), interruptible(_end_local_jobs):
            has_succeeded = _run_snakemake(parser, parsed, follower)
    warnings = _warnings_of_jobs(follower, started)
    if has_succeeded:
        for partial_file in list(ResultsFolder(Path(study.results)).partial_files()):
            remove(partial_file)
        closing = closing_of(
            study,
            has_report=_leaves_report_current(study, parsed, follower),
            only_fetched=parsed.targets == ["fetch"],
            job_warnings=warnings + snakemake_errors(follower.errors),
        )
        status, warnings = closing.status, closing.warnings
        lines = _what_was_done(parsed, follower, closing) + closing.lines(log.path)
    else:
        reasons = reasons_for_failure(
            follower.failed.values(), follower.errors, study.work, started
        )
        status = 1
        lines = warning_lines(warnings, log.path) + [ERROR + reason for reason in reasons]
        lines.append("Finished work is kept. Run the same command to resume.")
    text = without_secrets("\n".join([*lines, f"The log is {log.path}"] if status else lines))
    unshown = [WARNING + warning for warning in warnings if WARNING + warning not in lines]
    log.write("\n".join([*unshown, text]))
    if text:
        say(f"\n{text}" if follower.phases and detail != "quiet" else text)
    return status


def _avoid_delays(parser: argparse.ArgumentParser, parsed: argparse.Namespace) -> None:
    """Keep Snakemake from starting a solver for each job, and waiting a second after the last."""
    if parsed.scheduler == parser.get_default("scheduler"):
        parsed.scheduler = "greedy"
    is_default = vars(parsed.max_jobs_per_timespan) == {"max_jobs": 100, "timespan": 1}
    if is_default and parsed.executor in (None, "local"):
        parsed.max_jobs_per_timespan = None


def _run_snakemake(
    parser: argparse.ArgumentParser, parsed: argparse.Namespace, follower: Follower
) -> bool:
    parsed.logger = [*parsed.logger, register_logger(follower.follow)]
    try:
        return bool(args_to_api(parsed, parser))
    except Exception as error:  # Snakemake's logging was not yet set up, or no longer
        cause = error_message(error) if isinstance(error, OSError) else error
        follower.errors.append(f"{type(error).__name__}: {cause}")
        return False


def _what_was_done(parsed: argparse.Namespace, follower: Follower, closing: Closing) -> list[str]:
    if closing.status or _has_option(parsed, _MAINTENANCE):
        return []
    if not follower.phases:
        return ["Everything is up to date."]
    return [] if closing.report else [f"Done: {listing(parsed.targets) or 'what could be run'}."]


def _detail(parsed: argparse.Namespace, is_verbose: bool) -> Detail:
    if is_verbose or _has_option(parsed, _PRINTING) or _has_option(parsed, _MAINTENANCE):
        return "verbose"
    is_quiet = {Quietness.ALL, Quietness.PROGRESS, Quietness.RULES} & set(parsed.quiet or ())
    return "quiet" if is_quiet else "phases"


def _end_local_jobs() -> None:
    """Terminate the jobs. Snakemake would wait for them, and a running kernel ignores Ctrl-C."""
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            process.terminate()


def _warnings_of_jobs(follower: Follower, started: float) -> list[str]:
    lines = (line for log in follower.job_logs for line in text_of_log(log, started).splitlines())
    warned = (line.removeprefix(WARNING) for line in lines if line.startswith(WARNING))
    return list(dict.fromkeys(warned))


def _leaves_report_current(study: Study, parsed: argparse.Namespace, follower: Follower) -> bool:
    if _has_option(parsed, _MAINTENANCE):
        return False
    paths = {Path(name).resolve() for name in ("all", "report", f"{study.results}/report.html")}
    is_asked_for = not parsed.targets or any(Path(t).resolve() in paths for t in parsed.targets)
    return "report" in follower.finished_rules or (
        is_asked_for and not _has_option(parsed, _NARROWING)
    )
