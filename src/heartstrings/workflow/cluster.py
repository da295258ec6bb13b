"""Running on a cluster: Snakemake's settings, and waiting for the jobs of an earlier run.

Our settings are added to those of the user's profiles. Slurm jobs outlive a run that is killed, so
the next run waits for them, and keeps their work.
"""

import argparse
import contextlib
import importlib.util
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from heartstrings.core.atomic import write_text
from heartstrings.core.console import WARNING, say
from heartstrings.core.errors import InputError
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.study.config import Study
from heartstrings.workflow import snakemake_internals
from heartstrings.workflow.grouping import LANES, group_sizes

# This file holds the id of the user who submits. Without it, a run does not ask Slurm.
_SUBMITTER_FILE = Path(".snakemake", "heartstrings.slurm")
_MAX_PAUSE_SECONDS = 30


def profile_options(name: str | None) -> list[str]:
    """Return Snakemake's options for a profile. `slurm` combines ours with the user's."""
    if not name:
        return []
    if name != "slurm":
        return ["--profile", _absolute_if_path(name)]
    user_profile = _user_slurm_profile()
    if not user_profile and not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
        raise InputError(
            "Slurm needs the `slurm` extra: pip install snakemake-executor-plugin-slurm"
        )
    # Where two profiles have the same key, the later one wins.
    default = os.environ.get("SNAKEMAKE_PROFILE", "")
    profiles = [] if default in ("", "none", "slurm") else [_absolute_if_path(default)]
    profiles += [str(WORKFLOW_ROOT / "workflow" / "profiles" / "slurm"), *user_profile]
    return [word for profile in profiles for word in ("--profile", profile)]


def add_cluster_settings(
    parsed: argparse.Namespace, study: Study, account: str | None, partition: str | None
) -> None:
    """Add the account, the partition and the grouping of small jobs to the parsed options.

    This follows parsing, because an option on the command line replaces a profile's whole list.
    """
    site = {"slurm_account": account, "slurm_partition": partition}
    if pairs := [f"{key}={value!r}" for key, value in site.items() if value]:
        snakemake_internals.add_default_resources(parsed, pairs)
    if parsed.executor == "slurm":
        if not shutil.which("sbatch"):
            raise InputError("There is no sbatch here. Run this on the cluster's submit host.")
        _allow_groups(parsed, study)


def _absolute_if_path(profile: str) -> str:
    """Make a profile's path absolute, since the run changes to the study's folder."""
    return str(Path(profile).absolute()) if Path(profile).exists() else profile


def _user_slurm_profile() -> list[str]:
    folders = (parent / "slurm" for parent in snakemake_internals.profile_folders())
    return [str(folder) for folder in folders if any(folder.glob("*.yaml"))][:1]


def _allow_groups(parsed: argparse.Namespace, study: Study) -> None:
    # Our groups rest on the rules' own sizes, and their jobs must agree on a partition.
    is_tuned = parsed.set_resources or parsed.set_threads or parsed.groups
    # Without that limit, a group would ask for the cores and memory of all its jobs at once.
    if snakemake_internals.limit_resource(parsed, LANES, 0 if is_tuned else 1):
        sizes = group_sizes(experiment.folder for experiment in study.experiments.values())
        parsed.group_components = sizes | dict(parsed.group_components or {})
        parsed.config = [*parsed.config, "group_small_jobs=1"]
        snakemake_internals.log_why_groups_fail()


@contextlib.contextmanager
def after_earlier_jobs(uses_slurm: bool) -> Iterator[None]:
    """Wait for an earlier run's Slurm jobs in this folder, and note if this run submits any.

    A local run must wait too, since those jobs write its files.
    """
    if _SUBMITTER_FILE.exists():
        _wait_for_jobs(_SUBMITTER_FILE.read_text().strip())
        _SUBMITTER_FILE.unlink(missing_ok=True)
    if not uses_slurm:
        yield
        return
    user = str(os.getuid())
    write_text(_SUBMITTER_FILE, user)
    yield
    with contextlib.suppress(InputError):  # the next run asks again
        if not _queued_jobs(user):
            _SUBMITTER_FILE.unlink(missing_ok=True)


def _wait_for_jobs(user: str) -> None:
    if not shutil.which("squeue"):
        say(
            f"{WARNING}An earlier run may have left jobs on Slurm, and there is no squeue here "
            "to ask. If they work in this very folder, press Ctrl-C and let them end first."
        )
        return
    if jobs := _queued_jobs(user):
        say(
            f"Slurm still has {len(jobs)} job{'s' * (len(jobs) > 1)} of an earlier run of this "
            "study. This run waits until that work has ended, keeps it, and then continues.\nTo "
            f"cancel it instead: scancel {' '.join(jobs)}"
        )
    pause = 1
    while jobs:
        time.sleep(pause)
        pause = min(2 * pause, _MAX_PAUSE_SECONDS)
        with contextlib.suppress(InputError):  # a busy Slurm misses an answer now and then
            jobs = _queued_jobs(user)


def _queued_jobs(user: str) -> list[str]:
    """List the unfinished Slurm jobs that Snakemake submitted from this folder."""
    # These variables would narrow the list.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("SQUEUE_")}
    command = ["squeue", "--all", "--noheader", "--user", user, "--format", "%i\t%k\t%Z"]
    squeue = subprocess.run(command, env=environment, capture_output=True)
    if squeue.returncode:
        reason = squeue.stderr.decode(errors="replace").strip()
        raise InputError(
            f"An earlier run may have left jobs on Slurm, and squeue cannot tell: {reason}\n"
            f"Try again later. If you know that none is left, delete {_SUBMITTER_FILE.absolute()}"
        )
    rows = (line.split("\t") for line in os.fsdecode(squeue.stdout).splitlines())
    # The job's comment sets them apart from the user's own jobs here, which may include this run.
    here = str(Path.cwd())
    return [row[0] for row in rows if row[2:] == [here] and row[1].startswith("rule_")]
