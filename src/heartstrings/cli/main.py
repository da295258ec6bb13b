"""The `heartstrings` command."""

import io
import sys
from collections.abc import Sequence

from heartstrings.cli.arguments import build_parser
from heartstrings.messages import guarded


def main(argv: Sequence[str] | None = None) -> int:
    return guarded(lambda: _run(sys.argv[1:] if argv is None else argv))


def _run(words: Sequence[str]) -> int:
    parser = build_parser(words)
    arguments, others = parser.parse_known_args(words)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.others = others
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return arguments.action(arguments) or 0
