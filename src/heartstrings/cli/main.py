"""The `heartstrings` command."""

import contextlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from heartstrings.cli.arguments import build_parser
from heartstrings.cli.interruption import heeding_ctrl_c
from heartstrings.cli.quick_start import quick_start
from heartstrings.messages import INTERRUPTED, guarded, say


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    has_one_thread = not any(word.startswith("--threads") for word in words)
    is_brief = "predict" in words[:1] or "run" in words[:1]  # a run's work is done by its jobs
    with quick_start(has_one_thread) if is_brief else contextlib.nullcontext():
        status = guarded(lambda: _run(words))
    if status == INTERRUPTED:
        # A further press, while Python shuts down, would print a traceback.
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
        if "run" in words[:1]:
            say("\nStopped. Finished work is kept. The same command goes on from there.")
    return status


@heeding_ctrl_c()
def _run(words: Sequence[str]) -> int:
    parser = build_parser(words)
    arguments, others = parser.parse_known_args(words)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.others = others
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return arguments.action(arguments) or 0
