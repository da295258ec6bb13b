"""Snakemake's settings for a cluster: ours, added to those of the user's own profiles."""

import argparse
import functools
import importlib.util
import os
import shutil
from pathlib import Path
from typing import Any

from heartstrings.errors import InputError
from heartstrings.grouping import LANES
from heartstrings.installation import WORKFLOW_ROOT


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
    parsed: argparse.Namespace, account: str | None, partition: str | None
) -> None:
    """After parsing, because an option on the command line replaces a profile's whole list."""
    site = {"slurm_account": account, "slurm_partition": partition}
    _add_default_resources(parsed, [f"{key}={value!r}" for key, value in site.items() if value])
    if parsed.executor == "slurm":
        if not shutil.which("sbatch"):
            raise InputError("There is no sbatch here. Run this on the cluster's submit host.")
        _allow_groups(parsed)


def _findable(profile: str) -> str:
    """The run changes to the study's folder."""
    return str(Path(profile).absolute()) if Path(profile).exists() else profile


def _own_slurm_profile() -> list[str]:
    from snakemake.common import get_appdirs

    places = get_appdirs()
    folders = (Path(place, "slurm") for place in (places.user_config_dir, places.site_config_dir))
    return [str(folder) for folder in folders if any(folder.glob("*.yaml"))][:1]


def _add_default_resources(parsed: argparse.Namespace, pairs: list[str]) -> None:
    from snakemake.resources import Resources

    if pairs:
        parsed.default_resources = parsed.default_resources or Resources.default("full")
        parsed.default_resources.update(Resources.parse(pairs, allow_expressions=True))


def _allow_groups(parsed: argparse.Namespace) -> None:
    from snakemake.resources import Resources

    limits = Resources.from_mapping(parsed.resources or {})
    # Our groups rest on the rules' own sizes, and their jobs must agree on a partition.
    is_tuned = parsed.set_resources or parsed.set_threads or parsed.groups
    if LANES not in limits:
        limits[LANES] = 0 if is_tuned else 1
    if limits[LANES].value:
        parsed.resources = limits
        parsed.set_resource_scopes = {**parsed.set_resource_scopes, LANES: "local"}
        _add_default_resources(parsed, [f"{LANES}=1"])
        _log_why_groups_fail()


@functools.cache
def _log_why_groups_fail() -> None:
    """For a group, Snakemake drops Slurm's reason, such as a wrong partition or a time limit."""
    from snakemake.jobs import GroupJob

    log_error = GroupJob.log_error

    def with_reason(group: Any, msg: str | None = None, **details: Any) -> None:
        log_error(group, msg, cluster_msg=msg, **details)

    GroupJob.log_error = with_reason
