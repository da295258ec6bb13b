"""heartstrings run: check the study, then hand over to Snakemake."""

import argparse
import errno
import importlib.util
import logging
import os
import re
import shutil
import sys
import time
from pathlib import Path
from typing import Any

import yaml

from heartstrings.cli.workspace import sole_run, sweep_partial_files
from heartstrings.errors import InputError, file_error
from heartstrings.installation import WORKFLOW_ROOT
from heartstrings.pipeline.closing import say_closing_words, say_why_it_failed
from heartstrings.pipeline.prepare import prepare

_LEAST_FREE_BYTES = 2_000_000
# Our own lock dies with the process, so a killed run needs no --unlock. These flags come last,
# so that no list of values before them takes in the user's targets.
_ALWAYS = ("--nolock", "--rerun-incomplete", "--keep-going")
_RULE = re.compile(r"all|fetch|plan|scorecard|report|(analyse|render)_\w+")


def main(arguments: argparse.Namespace) -> int:
    others = list(arguments.others)
    files = [file.absolute() for file in arguments.configfile]
    overrides = _overrides(arguments)
    name = others.pop(0) if others and _names_a_study(others[0]) else None
    snakemake_options = _cluster_options(arguments)
    if name not in (None, "demo", "papers"):
        files.insert(0, Path(name, "config.yaml").absolute())
    if directory := arguments.directory or (name not in ("demo", "papers") and name):
        Path(directory).mkdir(parents=True, exist_ok=True)
        os.chdir(directory)
    if name == "demo":
        files.insert(0, WORKFLOW_ROOT / "config" / "demo.yaml")
    elif name == "papers":
        overrides.setdefault("papers", True)
    elif not files and Path("config.yaml").exists():
        files = [Path("config.yaml")]
    elif not files:
        print("There is no config.yaml here, so this reproduces the papers.", file=sys.stderr)

    is_dry = bool({"-n", "--dry-run", "--dryrun"} & set(others))
    with sole_run(Path()):
        if shutil.disk_usage(".").free < _LEAST_FREE_BYTES:
            raise OSError(errno.ENOSPC, "No space left on device", str(Path.cwd()))
        folders = prepare(files, overrides).folders
        started = time.time()
        options = [
            "--snakefile",
            str(WORKFLOW_ROOT / "Snakefile"),
            "--config",
            f"prepared={folders.study}",
        ]
        options += [] if is_dry else ["--quiet", "reason", "host"]
        options += [] if arguments.profile else ["--cores", "all"]
        status = _snakemake([*options, *snakemake_options, *_ALWAYS, *others])
        if not status and not is_dry:
            sweep_partial_files(folders.results)
    if status:
        say_why_it_failed(folders, started)
        return status
    return 0 if is_dry else say_closing_words(folders)


def _names_a_study(word: str) -> bool:
    if word in ("demo", "papers") or Path(word, "config.yaml").is_file():
        return True
    is_target = word.startswith("-") or Path(word).suffix or _RULE.fullmatch(word)
    if not is_target:
        raise file_error(
            word,
            "is not demo, papers, a target, or a folder with a config.yaml. Check the name.",
        )
    return False


def _overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    overrides: dict[str, Any] = {}
    for pair in arguments.config:
        key, equals, value = pair.partition("=")
        try:
            overrides[key] = yaml.load(value, yaml.BaseLoader) if value[:1] in ("[", "{") else value
        except yaml.YAMLError:
            equals = ""
        if not equals:
            raise file_error("--config", f"'{pair}' is not KEY=VALUE. Put targets before --config.")
    if (
        mirror := arguments.mirror
        or overrides.get("mirror")
        or os.environ.get("HEARTSTRINGS_MIRROR")
    ):
        overrides["mirror"] = (
            mirror if "://" in mirror else str(Path(mirror).expanduser().absolute())
        )
    return overrides


def _cluster_options(arguments: argparse.Namespace) -> list[str]:
    options = []
    if arguments.profile == "slurm":
        if not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
            raise InputError(
                "Slurm needs the `slurm` extra: pip install snakemake-executor-plugin-slurm"
            )
        if not shutil.which("sbatch"):
            raise InputError("There is no sbatch here. Run this on the cluster's submit host.")
        options = ["--profile", str(WORKFLOW_ROOT / "workflow" / "profiles" / "slurm")]
    elif arguments.profile:
        own = Path(arguments.profile)
        options = ["--profile", str(own.absolute()) if own.exists() else arguments.profile]
    site = {"slurm_account": arguments.account, "slurm_partition": arguments.partition}
    if resources := [f"{key}={value!r}" for key, value in site.items() if value]:
        options += ["--default-resources", *resources]
    return options


def _snakemake(options: list[str]) -> int:
    from snakemake.cli import main as snakemake

    logging.raiseExceptions = False  # on a full disk, each log line would print a traceback
    try:
        snakemake(options)
    except SystemExit as stop:
        return int(bool(stop.code))
    return 0
