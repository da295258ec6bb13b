"""What every reader of signals returns, and what a channel's label says about it."""

import contextlib
import errno
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.errors import InputError, file_error, no_recording
from heartstrings.core.notices import listing, setting
from heartstrings.io.beats.column import Start
from heartstrings.io.text.table import Heading

_LEAD = re.compile(r"((lead|ml|d) ?)?(i{1,3}|av[rlf]|v[1-9]?r?|m(cl|v)\d?|c[mcs]\d|es|as|ai)")
_OTHER_SIGNAL = re.compile(
    r"\b(e[emog]g|eda|gsr|resp\w*|rsp|pzt|acc(el\w*)?|gyro\w*|pleth\w*|ppg|bvp|pulse|s[ap]o2"
    r"|[ai]?bp|art|pap|cvp|icp|\w*pressure|temp\w*|\w*flow|thor\w*|abdo?\w*|snor\w*|position"
    r"|marker|trigger|event|status|hrv?|rr|ibi|rate|bpm|nseq|quality|impedance)\d*\b"
)
_RATES = 1e-6, 1e6
# Faults of the system may be transient, so they must not be cached as damage to the file.
_SYSTEM_FAULTS = errno.EACCES, errno.EPERM, errno.EIO, errno.ESTALE, errno.EMFILE, errno.ETIMEDOUT


def names_ecg(label: str) -> bool:
    """Return whether a label names an ECG or one of its leads."""
    words = Heading.of(label).words
    lead = re.sub(r" [μum]?v$", "", words)
    is_lead = re.search(r"(?<![a-z])e[ck]g|electrocardio", words) or _LEAD.fullmatch(lead)
    return bool(is_lead) and not names_other_signal(label)


def names_other_signal(label: str) -> bool:
    """Return whether a label names a signal such as respiration, or one derived from an ECG."""
    return _OTHER_SIGNAL.search(Heading.of(label).words) is not None


@dataclass(frozen=True)
class Channel:
    """One evenly sampled signal, which is read a piece at a time."""

    label: str
    rate: float
    length: int
    """The number of samples, with those that are missing."""
    read: Callable[[int, int], Array]
    """Returns the samples from a start up to a stop, in any unit, with NaN for the missing."""

    @classmethod
    def of(cls, label: str, rate: float, samples: Array) -> "Channel":
        """Make a channel of samples in memory."""
        return cls(label, rate, len(samples), lambda start, stop: samples[start:stop])

    @property
    def seconds(self) -> float:
        return self.length / self.rate

    def with_pauses(self, resumed: Ints, seconds: Floats) -> "Channel":
        """Return the channel with a pause of so many seconds before each `resumed` sample."""
        is_inside = (resumed > 0) & (resumed < self.length)
        if not is_inside.any():
            return self
        # Past the limit of a recording's length, the size of a pause no longer matters.
        missing = np.rint(seconds[is_inside].clip(0, 1e8) * self.rate).astype(np.int64)
        firsts = np.append(0, resumed[is_inside])
        places = firsts + np.append(0, np.cumsum(missing))
        ends = places + np.diff(firsts, append=self.length)

        def read(start: int, stop: int) -> Floats:
            samples = np.full(stop - start, np.nan)
            for run in range(np.searchsorted(ends, start, "right"), np.searchsorted(places, stop)):
                low, high = max(places[run], start), min(ends[run], stop)
                shift = firsts[run] - places[run]
                if low < high:
                    piece = self.read(int(low + shift), int(high + shift))
                    samples[low - start : high - start] = piece
            return samples

        return Channel(self.label, self.rate, int(ends[-1]), read)


@dataclass(frozen=True)
class Signals:
    """The channels of one file. Nothing that identifies the subject is taken from its header."""

    path: Path
    format: str
    channels: list[Channel]
    start: Start | None = None
    metadata: dict[str, str] = field(default_factory=dict)
    first_time: float = 0
    """The time of the first sample on the file's own time axis, in seconds."""

    def __post_init__(self) -> None:
        if not self.channels:
            raise no_recording(self.path, "holds no signal. Export the ECG again.")
        for channel in self.channels:
            if not _RATES[0] <= channel.rate <= _RATES[1]:
                problem = f"its sampling rate of {channel.rate:g} Hz is implausible."
                raise file_error(self.path, f"{problem} Export it again.")
            if channel.seconds > limits.RECORDING_DAYS * 86400:
                limit = f"{limits.RECORDING_DAYS} days"
                raise file_error(self.path, f"exceeds the limit of {limit}. Split it.")

    def possible_ecgs(self) -> list[Channel]:
        """List the channels that are named as an ECG, or else those not named as something else."""
        leads = [channel for channel in self.channels if names_ecg(channel.label)]
        if found := leads or [c for c in self.channels if not names_other_signal(c.label)]:
            return found
        labels = listing(f"'{channel.label}'" for channel in self.channels)
        problem = f"has no ECG among its channels ({labels}). If one is, set {setting('channel')}."
        raise no_recording(self.path, problem, code="no_ecg_channel")


def checked_size(path: Path, limit: int = limits.SIGNAL_BYTES) -> int:
    """Return the size of a file of signals, or raise an InputError if it exceeds the limit."""
    if (size := path.stat().st_size) > limit:
        problem = f"exceeds the limit of {limit / 1e9:g} GB for its format."
        raise file_error(path, f"{problem} Split it, or export the ECG alone.")
    return size


def damaged(path: Path, detail: str = "") -> InputError:
    """Make the error for a file of signals that is cut short or damaged."""
    problem = f"is cut short or damaged{detail and f': {detail}'}. Copy or export it again."
    return file_error(path, problem, code="damaged_signal")


@contextlib.contextmanager
def library_errors(path: Path) -> Iterator[None]:
    """Report a library's failure as damage. Its own words are dropped: they may quote a name."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # none of the libraries has one type of error for a damaged file
        if isinstance(error, OSError) and error.errno in _SYSTEM_FAULTS:
            raise
        raise damaged(path) from None
