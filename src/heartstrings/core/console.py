"""How a command or a job reports and ends: messages, exit statuses and Ctrl-C."""

import contextlib
import os
import re
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from heartstrings.core.errors import InputError, error_message
from heartstrings.core.escaping import printable

# How a command or a job speaks and ends: plain words on standard error, and an exit status.

ERROR = "heartstrings: error: "
WARNING = "Warning: "
# A run shows a job's note at once, and its status until the next one comes.
NOTE, STATUS = "heartstrings: note: ", "heartstrings: status: "
INTERRUPTED = 130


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
        say(ERROR + error_message(error))
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    return status


# Making Ctrl-C count, wherever it lands.

_SECONDS_TO_TIDY_UP = 3


@contextlib.contextmanager
def interruptible(at_once: Callable[[], None] = lambda: None) -> Iterator[None]:
    """The block ends in KeyboardInterrupt, even if a library swallows it or raises another error.

    A second press is passed over for a moment, so that it does not cut the tidying up short.
    """
    handler, hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    presses: list[float] = []

    def on_press(*_: object) -> None:
        if not presses or time.monotonic() - presses[-1] > _SECONDS_TO_TIDY_UP:
            presses.append(time.monotonic())
            at_once()
            raise KeyboardInterrupt

    def on_lost_error(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops what is raised in a callback, of which imports and numba have many."""
        if lost.exc_type is KeyboardInterrupt:
            presses.append(float("-inf"))
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        else:
            hook(lost)

    signal.signal(signal.SIGINT, on_press)
    sys.unraisablehook = on_lost_error
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        sys.unraisablehook = hook
        if presses:
            raise KeyboardInterrupt
