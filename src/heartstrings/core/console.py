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

# The prefixes of lines on standard error.
ERROR = "heartstrings: error: "
WARNING = "Warning: "
# A run shows a job's note at once. A status, "<source>: <text>", is shown until that source's next
# one. While the work goes on, its text starts with the percentage that is done.
NOTE, STATUS = "heartstrings: note: ", "heartstrings: status: "
COMPILING = "Compiling routines for this computer"
"""The first words of the note that a process has had to compile kernels."""

INTERRUPTED = 130
"""The exit status after Ctrl-C."""
_CLEANUP_SECONDS = 3
_noted: list[set[str]] = []
"""The notes that the running command or job has shown. The list is empty outside one."""


def with_short_paths(text: str) -> str:
    """Make the paths in a text relative, if they lie in or beside the working folder."""
    for folder, short in ((Path.cwd(), ""), (Path.cwd().parent, "../")):
        if folder != folder.parent:
            text = re.sub(rf"(?<![^\s'\"(]){re.escape(str(folder))}/", short, text)
    return text


def say(text: str) -> None:
    """Print a line on standard error, with control characters escaped."""
    print(printable(text), file=sys.stderr, flush=True)


def note_once(text: str) -> None:
    """Show a note once in a command or a job, and never to a caller of the library."""
    if _noted and text not in _noted[-1]:
        _noted[-1].add(text)
        say(NOTE + text)


def guarded(action: Callable[[], int | None]) -> int:
    """Run an action and return its exit status. Expected errors are shown without a traceback."""
    warnings.showwarning = lambda message, *_, **__: say(f"{WARNING}{message}")
    _noted.append(set())
    try:
        status = action() or 0
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141  # as if killed by SIGPIPE
    except (InputError, OSError, MemoryError) as error:
        say(ERROR + error_message(error))
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        _noted.pop()
    return status


@contextlib.contextmanager
def interruptible(at_once: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Make Ctrl-C end the block in KeyboardInterrupt, even if a library swallows or replaces it.

    `at_once` is called from the signal handler. A second press is ignored for a moment, so that it
    does not cut the cleanup short.
    """
    handler, hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    presses: list[float] = []

    def on_press(*_: object) -> None:
        if not presses or time.monotonic() - presses[-1] > _CLEANUP_SECONDS:
            presses.append(time.monotonic())
            at_once()
            raise KeyboardInterrupt

    def on_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
        """Repeat a Ctrl-C that Python dropped in a callback, as imports and numba have many."""
        if unraisable.exc_type is KeyboardInterrupt:
            presses.append(float("-inf"))
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        else:
            hook(unraisable)

    signal.signal(signal.SIGINT, on_press)
    sys.unraisablehook = on_unraisable
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        sys.unraisablehook = hook
        if presses:
            raise KeyboardInterrupt
