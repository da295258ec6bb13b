"""What a run shows while it works, and the log that keeps the rest.

The screen has a line for each phase, and on a terminal a bar below them. Standard error, which
Snakemake and all its local jobs write to, is captured.
"""

import contextlib
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Literal, TextIO

from heartstrings.core.console import COMPILING, NOTE, STATUS
from heartstrings.core.escaping import printable
from heartstrings.core.progress_bar import Bar, State, can_redraw, time_since

Detail = Literal["quiet", "phases", "verbose"]
DOWNLOADS_BAR_END = 0.15
_SECONDS_BETWEEN_STATUS_LINES = 20
_SECONDS_FOR_LAST_LINES = 5


def without_secrets(text: str) -> str:
    """Remove the user, password and query of each address, and mask the NCBI key."""
    text = re.sub(r"(?<=://)[^/\s]*@", "", text)
    text = re.sub(r"(://[^\s?]*)\?[^\s'\"]+", r"\1", text)
    text = re.sub(r"request=[0-9a-f]+", "request=...", text)  # the settings, addresses among them
    key = os.environ.get("NCBI_API_KEY", "").strip()
    return text.replace(key, "***") if key else text


class RunLog:
    """The file that keeps all that a run printed, and all that it kept off the terminal.

    It lies beside Snakemake's own logs, so that a run with nothing to do changes no result.
    """

    def __init__(self) -> None:
        name = f"{datetime.now():%Y-%m-%dT%H%M%S}.heartstrings.log"
        self.path = Path(".snakemake", "log", name).absolute()
        self.path.parent.mkdir(parents=True, exist_ok=True)

    def write(self, text: str) -> None:
        """Append a text, without its secrets."""
        # On a full disk the run must still be able to say so.
        with contextlib.suppress(OSError), self.path.open("a", encoding="utf-8") as file:
            print(printable(without_secrets(text)), file=file)


def copy_of_stderr() -> TextIO:
    """Return a stream that still reaches the user while standard error is captured."""
    return os.fdopen(os.dup(2), "w", 1, encoding=sys.stderr.encoding, errors="backslashreplace")


@contextlib.contextmanager
def captured_stderr(on_line: Callable[[str], None]) -> Iterator[None]:
    """Capture standard error, and call `on_line` with each line, on another thread."""
    reading, writing = os.pipe()

    def read_lines() -> None:
        with os.fdopen(reading, encoding=sys.stderr.encoding, errors="replace") as lines:
            for line in lines:
                on_line(line.removesuffix("\n"))

    reader = threading.Thread(target=read_lines, daemon=True)
    reader.start()
    sys.stderr.flush()
    original = os.dup(2)
    try:
        os.dup2(writing, 2)
        os.close(writing)
        yield
    finally:
        os.dup2(original, 2)
        os.close(original)
        reader.join(_SECONDS_FOR_LAST_LINES)  # a job that outlives the run keeps the pipe open


class Screen:
    """The lines and the progress bar that a user sees during a run."""

    def __init__(self, stream: TextIO, log: RunLog, detail: Detail) -> None:
        self.on_compiling: Callable[[], None] = lambda: None
        """What to do when the first job says that it compiles."""
        self.share_done = 0.0
        self.activity = "planning the work"
        self.statuses: dict[str, str] = {}
        """The latest status of each service's download. They are shown in place of the activity."""
        self._stream, self._log, self._detail = stream, log, detail
        self._started = self._last_line = time.monotonic()
        self._lock, self._has_compiled = threading.Lock(), False
        has_bar = detail == "phases" and can_redraw(stream)
        self._bar = Bar(stream, self._state, self._started) if has_bar else None

    def receive(self, line: str) -> None:
        """Log a line from Snakemake or a job, and show it if it is meant for the user."""
        self._log.write(line)
        if self._detail == "verbose":
            self._write(line)
        if NOTE + COMPILING in line:
            if not self._has_compiled:
                self._has_compiled = True
                self.show_progress(line.partition(NOTE)[2])
                self.on_compiling()
        elif NOTE in line:
            self.announce(line.partition(NOTE)[2])
        elif STATUS in line:
            self._note_status(*line.partition(STATUS)[2].split(": ", 1))
            is_due = time.monotonic() - self._last_line >= _SECONDS_BETWEEN_STATUS_LINES
            if is_due and not self._bar:
                self.show_progress(f"  {self._status()}")

    def show_progress(self, text: str) -> None:
        """Show a phase's title or a status, unless the run is quiet or verbose."""
        if self._detail == "phases":
            self.announce(text)

    def announce(self, text: str) -> None:
        """Show a text that cannot wait for the end. Under --verbose it was already shown."""
        if self._detail != "verbose":
            self._write(f"{time_since(self._started):>5} {text}")

    def close(self) -> None:
        """Close the bar and the stream."""
        with contextlib.suppress(OSError):
            if self._bar:
                self._bar.close()
            self._stream.close()

    def _note_status(self, service: str, text: str) -> None:
        """Keep a service's status, and advance the bar as far as the slowest download has come."""
        self.statuses = statuses = self.statuses | {service: text}  # the bar's thread reads it
        matches = (re.match(r"(\d+) %", status) for status in statuses.values())
        slowest = min((int(match[1]) for match in matches if match), default=0)
        self.share_done = max(self.share_done, DOWNLOADS_BAR_END * slowest / 100)

    def _status(self) -> str:
        return "; ".join(f"{service}: {text}" for service, text in self.statuses.items())

    def _state(self) -> State:
        return State(without_secrets(self._status() or self.activity), self.share_done)

    def _write(self, text: str) -> None:
        text = printable(without_secrets(text))
        # A run goes on when its reader has gone, and a job may write after the stream is closed.
        with self._lock, contextlib.suppress(OSError, ValueError):
            self._last_line = time.monotonic()
            if self._bar:
                self._bar.say_above(text)
            else:
                print(text, file=self._stream)
