"""The `heartstrings` command. A subcommand's module loads only when it runs."""

import importlib
import io
import sys
from collections.abc import Sequence

from heartstrings.cli.arguments import build_parser
from heartstrings.messages import guarded


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments, others = parser.parse_known_args(argv)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.others = others
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return guarded(
        lambda: importlib.import_module(f"heartstrings.cli.{arguments.command}").main(arguments)
    )
