"""The command `heartstrings run`, which checks the study and then hands over to Snakemake."""

import argparse
import os
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from heartstrings.core.console import say
from heartstrings.core.errors import file_error
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.core.progress_bar import shown_progress
from heartstrings.study.load import Request
from heartstrings.workflow.cluster import profile_options
from heartstrings.workflow.early_checks import checked_inputs
from heartstrings.workflow.forkserver.launch import fork_server

_TARGETS = ("all", "fetch", "select", "store", "scorecard", "report")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "heartstrings run [demo | papers | DIR] [options] [Snakemake options and targets]"
    )
    parser.epilog = (
        "With no name it runs ./config.yaml if there is one, and else the papers. The target "
        "`fetch` only downloads, and --quiet hides the progress."
    )
    add = parser.add_argument
    add_list = partial(add, nargs="+", action="extend", default=[])
    add(
        "--mirror",
        metavar="DIR_OR_URL",
        help="a copy of PhysioNet and NCBI (also HEARTSTRINGS_MIRROR)",
    )
    text = "config files, which override the defaults"
    add_list("--configfile", "--configfiles", type=Path, metavar="FILE", help=text)
    add_list("--config", "-C", metavar="KEY=VALUE", help="single settings")
    add("--directory", "-d", type=Path, metavar="DIR", help="the folder to work in")
    add("--profile", metavar="NAME", help="`slurm`, or any Snakemake profile")
    add("--account", help="the Slurm account")
    add("--partition", help="the Slurm partition")
    text = "show Snakemake's and the jobs' own output; twice, also Snakemake's debugging"
    add("--verbose", action="count", default=0, help=text)


@fork_server()
def main(arguments: argparse.Namespace) -> int:
    """Check the study, run the workflow, and return the exit status."""
    others = list(arguments.others)
    name = others.pop(0) if others and _names_a_study(others[0]) else None
    options = profile_options(arguments.profile)
    request = _enter_study(name, arguments)
    with shown_progress("Checking the config and the sample sheets"):
        study = checked_inputs(request).study
    if study.has_default_papers and request.files:
        say(
            "The config has no experiment with a new name, so this reproduces the papers. "
            "To run only your own experiments, set `papers: false`."
        )
    from heartstrings.workflow.launcher import launch  # loads Snakemake

    return launch(study, request, options, others, arguments)


def _enter_study(name: str | None, arguments: argparse.Namespace) -> Request:
    """Change to the study's folder, and return its config files and overrides.

    The mirror is passed on in the environment, which no log shows.
    """
    files, overrides = [file.absolute() for file in arguments.configfile], _overrides(arguments)
    mirror = arguments.mirror or overrides.get("mirror") or os.environ.get("HEARTSTRINGS_MIRROR")
    if mirror:
        overrides.pop("mirror", None)
        mirror = str(mirror)
        mirror = mirror if "://" in mirror else str(Path(mirror).expanduser().absolute())
        os.environ["HEARTSTRINGS_MIRROR"] = mirror
    folder = None if name in ("demo", "papers") else name
    if folder:
        files.insert(0, Path(folder, "config.yaml").absolute())
    if directory := arguments.directory or folder:
        Path(directory).mkdir(parents=True, exist_ok=True)
        os.chdir(directory)
    if name == "demo":
        files.insert(0, WORKFLOW_ROOT / "config" / "demo.yaml")
    elif name == "papers":
        overrides.setdefault("papers", True)
    elif not files and Path("config.yaml").exists():
        files = [Path("config.yaml")]
    elif not files:
        say("There is no config.yaml here, so this reproduces the papers.")
    return Request(files=files, overrides=overrides)


def _names_a_study(word: str) -> bool:
    """Return whether a word names a study. Raise an InputError if it is not a target either."""
    if word in ("demo", "papers") or Path(word, "config.yaml").is_file():
        return True
    is_target = word.startswith("-") or Path(word).suffix or word in _TARGETS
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
    return overrides
