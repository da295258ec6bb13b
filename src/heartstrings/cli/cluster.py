"""Snakemake's settings for a cluster: ours, added to those of the user's own profiles."""

import argparse
import importlib.util
import os
import shutil
from pathlib import Path

from heartstrings.config.study import Study
from heartstrings.errors import InputError
from heartstrings.grouping import LANES, group_sizes
from heartstrings.installation import WORKFLOW_ROOT
from heartstrings.workflow import snakemake_internals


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
