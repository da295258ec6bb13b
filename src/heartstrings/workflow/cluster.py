"""Snakemake's settings for a cluster: ours, added to those of the user's own profiles."""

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


def profile_options(name: str | None) -> list[str]:
    if not name:
        return []
    if name != "slurm":
        return ["--profile", _findable(name)]
    own = _own_slurm_profile()
    if not own and not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
        raise InputError(
            "Slurm needs the `slurm` extra: pip install snakemake-executor-plugin-slurm"
        )
    # Where two profiles have the same key, the later one wins.
    usual = os.environ.get("SNAKEMAKE_PROFILE", "")
    profiles = [] if usual in ("", "none", "slurm") else [_findable(usual)]
    profiles += [str(WORKFLOW_ROOT / "workflow" / "profiles" / "slurm"), *own]
    return [word for profile in profiles for word in ("--profile", profile)]


def add_cluster_settings(
    parsed: argparse.Namespace, study: Study, account: str | None, partition: str | None
) -> None:
    """After parsing, because an option on the command line replaces a profile's whole list."""
    site = {"slurm_account": account, "slurm_partition": partition}
    if pairs := [f"{key}={value!r}" for key, value in site.items() if value]:
        snakemake_internals.add_default_resources(parsed, pairs)
    if parsed.executor == "slurm":
        if not shutil.which("sbatch"):
            raise InputError("There is no sbatch here. Run this on the cluster's submit host.")
        _allow_groups(parsed, study)


def _findable(profile: str) -> str:
    """The run changes to the study's folder."""
    return str(Path(profile).absolute()) if Path(profile).exists() else profile


def _own_slurm_profile() -> list[str]:
    folders = (place / "slurm" for place in snakemake_internals.own_profile_folders())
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


# Slurm jobs outlive a run that is killed. The next run waits for them, and keeps their work.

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
