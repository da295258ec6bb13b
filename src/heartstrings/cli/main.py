"""The `heartstrings` command."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

from heartstrings.cli.arguments import build_parser
from heartstrings.cli.interruption import heeding_ctrl_c
from heartstrings.messages import INTERRUPTED, guarded, say


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    if "run" in words[:1]:
        # The jobs do the work. This process mostly imports, which makes objects but no garbage.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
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
