"""The `heartstrings` command. Only the chosen subcommand is loaded, so `--help` is quick."""

import argparse
import atexit
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from heartstrings import __version__
from heartstrings.core.console import INTERRUPTED, guarded, interruptible, say

_COMMANDS = {
    "inspect": "show how each file is read: format, column, unit, duration and heart rate",
    "beats": "print each beat's time and label, detected if the file is an ECG",
    "complexity": "count the LZ76 phrases of each record",
    "distance": "print the distance matrix",
    "tree": "print the neighbour-joining tree of a matrix as Newick",
    "classify": "cross-validate the classification of labelled records",
    "predict": "assign new records to a labelled dataset's groups (for research, not diagnosis)",
    "analyze": "print variability, spectrum, recurrence, LZW and entropy measures",
    "init": "write a config and a sample sheet for a study of your own",
    "run": "run the workflow",
    "schema": "print the config's JSON Schema, for an editor to check and complete it with",
}


def _build_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """Build the parser, with the arguments of only the command that `words` start with."""
    parser = argparse.ArgumentParser(
        prog="heartstrings",
        description="Exact Lempel-Ziv distances between heartbeats, genomes or any files.",
        epilog="Results go to standard output, and messages to standard error.",
    )
    parser.add_argument("--version", action="version", version=f"heartstrings {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, text in _COMMANDS.items():
        command = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        if name in words[:1]:
            module = importlib.import_module(f"heartstrings.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(action=module.main)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    words = sys.argv[1:] if argv is None else argv
    if "run" in words[:1]:
        # The jobs do the work. This process mostly imports, which makes objects but no garbage.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    status = guarded(lambda: _run(words))
    if status == INTERRUPTED:
        # A further Ctrl-C, while Python shuts down, would print a traceback.
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
        if "run" in words[:1]:
            say("\nStopped. Finished work is kept. Run the same command to resume.")
    return status


@interruptible()
def _run(words: Sequence[str]) -> int:
    parser = _build_parser(words)
    arguments, others = parser.parse_known_args(words)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.others = others
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return arguments.action(arguments) or 0
