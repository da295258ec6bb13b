"""How a command or a job speaks and ends: plain words on standard error, and an exit status."""

import contextlib
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from heartstrings.errors import InputError, describe

ERROR = "heartstrings: error: "
WARNING = "Warning: "
# A run shows a job's note at once, and its status until the next one comes.
NOTE, STATUS = "heartstrings: note: ", "heartstrings: status: "
INTERRUPTED = 130

# Control characters but tab and newline, those that turn text round, and undecodable bytes.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """With escapes such as \\x1b, so that a name in a user's file cannot steer the terminal."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def with_short_paths(text: str) -> str:
    """Paths in the study's folder, or beside it, are given from there."""
    for folder, short in ((Path.cwd(), ""), (Path.cwd().parent, "../")):
        if folder != folder.parent:
            text = re.sub(rf"(?<![^\s'\"(]){re.escape(str(folder))}/", short, text)
    return text


def say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def guarded(action: Callable[[], int | None]) -> int:
    warnings.showwarning = lambda message, *_, **__: say(f"{WARNING}{message}")
    try:
        status = action() or 0
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError, MemoryError) as error:
        say(ERROR + describe(error))
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    return status


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The list is filled when the block ends."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield texts
    texts += dict.fromkeys(str(w.message) for w in caught if w.category is UserWarning)
