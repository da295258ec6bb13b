"""All that heartstrings takes from Snakemake beyond its documented interface.

Each use serves a documented behaviour that nothing public can give. Each has a fallback for a
Snakemake that lacks it, and no fallback changes a result.
"""

import argparse
import contextlib
import functools
import json
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from heartstrings.core.errors import InputError
from heartstrings.study.load import Request

_API_CHANGED = (AttributeError, ImportError, TypeError)

# Words in Snakemake's messages, which have no code. Where they change, a message is shown as it is
# or stays in the log.
FOLLOW_UP_ERRORS = ("Exiting because a job execution failed", "At least one job did not complete")
"""The errors that only say that there was an earlier one."""
WORTH_SHOWING = ("SLURM run ID", "Will exit after", "Waiting at most")
"""The messages that explain a wait, or let a user find the run's jobs in the queue."""
SIGNAL = re.compile(r"non-zero exit status (1[3-5]\d|129)\b|died with <Signals\.\w+: (\d+)>")


def is_main_process(workflow: Any) -> bool:
    """Return whether this process plans the run, and is not a single job on a cluster's node."""
    try:
        return bool(workflow.is_main_process)
    except _API_CHANGED:
        return "--target-jobs" not in sys.argv


def request_of(workflow: Any, config: Mapping[str, Any]) -> Request:
    """Find the config files, to read them as text: Snakemake turns 007 into 7 and loses the lines.

    Failing that, as in a module, the settings are taken as Snakemake has read them.
    """
    if "request" in config:  # from `heartstrings run`
        return Request.unpacked(config["request"])
    with contextlib.suppress(*_API_CHANGED):
        given = workflow.config_settings
        if config == given.overwrite_config:
            return Request(files=given.configfiles, overrides=dict(given.config or {}))
    return Request(overrides=json.loads(json.dumps(config, default=str)))


def force(workflow: Any, file: Path) -> None:
    """Have a published file made again. Snakemake takes a target that exists for finished."""
    try:
        workflow.dag.forcefiles.add(str(file))
    except _API_CHANGED:
        if file.exists():
            advice = "Make the target `all` first."
            raise InputError(f"{file} may be out of date. {advice}") from None


def profile_folders() -> list[Path]:
    """List the folders in which Snakemake looks for the user's and the site's profiles."""
    try:
        from snakemake.common import get_appdirs

        return [Path(get_appdirs().user_config_dir), Path(get_appdirs().site_config_dir)]
    except _API_CHANGED:
        return [Path("~/.config/snakemake").expanduser(), Path("/etc/xdg/snakemake")]


def add_default_resources(parsed: argparse.Namespace, pairs: list[str]) -> None:
    """Add default resources to the profiles', all of which --default-resources would replace."""
    try:
        from snakemake.resources import Resources

        parsed.default_resources = parsed.default_resources or Resources.default("full")
        parsed.default_resources.update(Resources.parse(pairs, allow_expressions=True))
    except _API_CHANGED:
        advice = "Put them under `default-resources` in a profile, and leave out their options."
        raise InputError(f"This Snakemake cannot be given {', '.join(pairs)}. {advice}") from None


def limit_resource(parsed: argparse.Namespace, name: str, default: int) -> bool:
    """Have each job take one unit of a resource, and return whether that was set.

    Each submission has `default` units, or what --resources says. If that is 0, or the limit cannot
    be set, nothing is changed.
    """
    try:
        from snakemake.resources import Resources

        limits = Resources.from_mapping(parsed.resources or {})
        if name not in limits:
            limits[name] = default
        if not limits[name].value:
            return False
        add_default_resources(parsed, [f"{name}=1"])
    except (*_API_CHANGED, InputError):
        return False
    parsed.resources = limits
    parsed.set_resource_scopes = {**parsed.set_resource_scopes, name: "local"}
    return True


@functools.cache
def log_why_groups_fail() -> None:
    """Make Snakemake log Slurm's reason when a group fails, such as a partition or a time limit.

    Without this patch, a failed group is still reported, with its logs.
    """
    with contextlib.suppress(*_API_CHANGED):
        from snakemake.jobs import GroupJob

        log_error = GroupJob.log_error

        def with_reason(group: Any, msg: str | None = None, **details: Any) -> None:
            log_error(group, msg, cluster_msg=msg, **details)

        GroupJob.log_error = with_reason
