"""A one-line progress bar at the foot of a terminal, which is erased when it closes."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple, TextIO

from heartstrings.core.escaping import printable
from heartstrings.core.progress import open_steps

if TYPE_CHECKING:
    from rich.table import Table

# The columns for the time, the percentage, the gaps and a ^C. A line that wraps cannot be erased.
_RESERVED_COLUMNS = 18
# A command that ends sooner shows no bar.
_SECONDS_UNSEEN = 1.5


class State(NamedTuple):
    """The activity and the progress that a bar shows."""

    activity: str
    share_done: float | None
    """The proportion of the work that is done, or None if it is not known."""


def can_redraw(stream: TextIO) -> bool:
    """Return whether the stream is a terminal on which a line can be redrawn."""
    return stream.isatty() and os.environ.get("TERM", "").lower() not in ("dumb", "unknown")


def time_since(started: float) -> str:
    """Format the time since a reading of `time.monotonic`, as in 1:05 or 2:01:05."""
    minutes, seconds = divmod(int(time.monotonic() - started), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


class Bar:
    """A progress bar that polls its state several times a second. It imports rich on creation."""

    def __init__(self, stream: TextIO, state: Callable[[], State], started: float) -> None:
        from rich.console import Console
        from rich.live import Live

        self._state, self._started = state, started
        self._console = Console(file=stream, force_terminal=True, soft_wrap=True)
        self._live = Live(
            console=self._console,
            get_renderable=self._line,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=stream is sys.stderr,  # so that warnings appear above the bar
        )
        self._live.start(refresh=True)
        self._console.show_cursor()  # or a killed command would leave the terminal without one

    def say_above(self, text: str) -> None:
        """Print a line above the bar."""
        self._console.out(text, highlight=False)

    def close(self) -> None:
        """Stop the bar and erase it."""
        self._live.stop()

    def _line(self) -> "Table":
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        activity, share = self._state()
        width = min(self._console.width // 4, 30)
        label = Text(" ".join(printable(activity).split()))
        label.truncate(max(self._console.width - width - _RESERVED_COLUMNS, 0), overflow="crop")
        line = Table.grid(padding=(0, 1))
        for _ in range(4):
            line.add_column(no_wrap=True, overflow="crop")
        line.add_row(
            Text(f"{time_since(self._started):>5}"),
            ProgressBar(total=1, completed=share or 0, width=width),
            Text("    " if share is None else f"{int(100 * share):3}%"),
            label,
        )
        return line


@contextlib.contextmanager
def shown_progress(activity: str = "Working") -> Iterator[None]:
    """Show the outermost step as a bar on a terminal, once the block has taken a while.

    The bar says `activity` while no step is open. Print results after the block, not in it.
    """
    if not can_redraw(sys.stderr):
        yield
        return
    started, has_ended = time.monotonic(), threading.Event()

    def state() -> State:
        for step in open_steps[:1]:
            return State(step.name, min(step.done / max(step.total, 1), 1))
        return State(activity, None)

    def show() -> None:
        if not has_ended.wait(_SECONDS_UNSEEN):
            with contextlib.closing(Bar(sys.stderr, state, started)):
                has_ended.wait()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        has_ended.set()
        thread.join()
