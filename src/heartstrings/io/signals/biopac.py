"""The reader of Biopac's AcqKnowledge files, through bioread."""

import contextlib
import functools
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Array
from heartstrings.core.errors import file_error
from heartstrings.io.beats.column import Start
from heartstrings.io.signals.channels import (
    Channel,
    Signals,
    checked_size,
    damaged,
    library_errors,
)
from heartstrings.io.text.numbers import DAY

# The file's version, as a 32-bit number in either byte order. There is no other mark.
SIGNATURE = rb"..(\0\0\0[\x1e-\xff]|[\x1e-\xff]\0\0\0)"
_UNKNOWN_PAUSE_SECONDS = 1.0


def read_biopac(path: Path) -> Signals:
    """Read the channels of a file, with its start time and the pauses between its segments."""
    try:
        import bioread
    except ImportError:
        problem = "Biopac files need the `biopac` extra. Install it with `pip install bioread`."
        raise file_error(path, problem) from None
    size = checked_size(path, limits.LOADED_SIGNAL_BYTES)

    @functools.lru_cache(maxsize=1)
    def loaded(index: int) -> Any:
        with _quietly(path):
            channel = bioread.read_file(str(path), channel_indexes=[index]).channels[index]
        if len(channel.raw_data) != channel.point_count:
            raise damaged(path)
        return channel

    def read(index: int, start: int, stop: int) -> Array:
        channel = loaded(index)
        return np.asarray(channel.raw_data[start:stop] * np.copysign(1, channel.raw_scale_factor))

    with _quietly(path):
        file = bioread.read_headers(str(path))
        stated = sum(channel.data_length for channel in file.channels)
        if stated > (limits.SIGNAL_BYTES if file.is_compressed else size):
            raise damaged(path, "it holds fewer samples than its header says")
        start, resumed, pauses = _segments(file)
        channels = [
            Channel(
                channel.name.strip() or str(index + 1),
                channel.samples_per_second,
                channel.point_count,
                functools.partial(read, index),
            ).with_pauses(resumed // channel.frequency_divider, pauses)
            for index, channel in enumerate(file.channels)
        ]
        return Signals(path, "Biopac", channels, start)


def _segments(file: Any) -> tuple[Start | None, Array, Array]:
    """Return the start, the samples at which recording was resumed, and the pause before each."""
    marks = [mark for mark in file.event_markers or () if mark.type_code == "apnd"]
    # A mark in a part that was cut off the start has a negative index.
    samples = np.array([mark.sample_index for mark in marks], np.int64).astype(np.int32)
    dates = [
        mark.date_created_utc.timestamp() if mark.date_created_utc else np.nan for mark in marks
    ]
    origins = (np.array(dates) - samples / file.samples_per_second)[np.argsort(samples)]
    samples = np.sort(samples).astype(np.int64)
    pauses = np.fmax(np.diff(origins, prepend=np.nan), _UNKNOWN_PAUSE_SECONDS)
    origin = origins[samples <= 0][-1:]
    start = Start(float(origin[0] % DAY), is_utc=True) if np.isfinite(origin).any() else None
    return start, samples[samples > 0], pauses[samples > 0]


@contextlib.contextmanager
def _quietly(path: Path) -> Iterator[None]:
    """Keep bioread from printing its errors, which may quote the file."""
    logger = logging.getLogger("bioread")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with library_errors(path):
            yield
    finally:
        logger.disabled = was_disabled
