"""The status of a service's downloads: the percentage received, and the time that is left."""

import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from statistics import fmean

from heartstrings.core.console import STATUS, say

_SECONDS_BETWEEN_LINES, _SILENT_SECONDS = 2, 4
_LINES_FOR_SPEED = 10
_UNITS = ((1e9, "GB"), (1e6, "MB"), (1e3, "kB"))


@dataclass
class Transfer:
    """The progress of one file."""

    kind: Hashable
    """Files of one kind are taken to be of a size, until their own sizes are known."""
    on_bytes: Callable[[int], None]
    size: int | None = None
    held: int = 0
    is_over: bool = False

    def add(self, count: int) -> None:
        """Count bytes that have just come."""
        self.held += count
        self.on_bytes(count)

    def close(self) -> None:
        """Note that no more bytes are expected, whether or not the file has come."""
        self.size, self.is_over = self.held, True


class Meter:
    """The transfers from one service, whose rate limit allows a file every `seconds_per_file`."""

    def __init__(self, service: str, seconds_per_file: float = 0) -> None:
        self._service, self._seconds_per_file = service, seconds_per_file
        self._transfers: list[Transfer] = []
        self._received = 0
        self._readings = deque[tuple[float, int]](maxlen=_LINES_FOR_SPEED)
        self._last_bytes = float("-inf")
        self._lock = threading.Lock()

    def expect(self, kind: Hashable) -> Transfer:
        """Add a file that is to be fetched."""
        self._transfers.append(transfer := Transfer(kind, self._count))
        return transfer

    def finish(self) -> None:
        """Replace the last estimate by the amount that has come."""
        if self._received:
            say(f"{STATUS}{self._service}: {_amount(self._received)} fetched")

    def _count(self, count: int) -> None:
        with self._lock:
            now = time.monotonic()
            self._received += count
            if now - self._last_bytes > _SILENT_SECONDS:  # a wait says nothing of the speed
                self._readings.clear()
                self._readings.append((now, self._received))
            elif now - self._readings[-1][0] >= _SECONDS_BETWEEN_LINES:
                then, received_then = self._readings[0]
                self._readings.append((now, self._received))
                self._show((self._received - received_then) / (now - then))
            self._last_bytes = now

    def _show(self, speed: float) -> None:
        transfers, sizes = list(self._transfers), defaultdict(list)
        for transfer in transfers:
            if transfer.size:
                sizes[transfer.kind].append(transfer.size)
        usual = {kind: fmean(known) for kind, known in sizes.items()}
        pending = [transfer for transfer in transfers if not transfer.is_over]
        left = sum(max((t.size or usual.get(t.kind, 0)) - t.held, 0) for t in pending)
        held = sum(transfer.held for transfer in transfers)
        seconds = max(left / max(speed, 1), len(pending) * self._seconds_per_file)
        done = f"{int(100 * held / max(held + left, 1))} % of {_amount(held + left)}"
        say(f"{STATUS}{self._service}: {done}, {_duration(seconds)} left")


def _amount(count: float) -> str:
    factor, unit = next((pair for pair in _UNITS if count >= pair[0]), _UNITS[-1])
    return f"{count / factor:.1f} {unit}"


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
