"""The reader of text tables of voltage: Polar, Apple Watch, OpenSignals, BIDS and plain ones.

Such a table may be far larger than any of beats, so it is read in blocks, one column at a time.
"""

import functools
import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import setting, warn
from heartstrings.io.options import ReadOptions
from heartstrings.io.signals.channels import Channel, Signals, checked_size, names_ecg
from heartstrings.io.signals.sample_clock import sample_clock
from heartstrings.io.signals.table_layout import OPENSIGNALS, Layout, layout_of, sidecar_of
from heartstrings.io.text.decoding import text_blocks, unpacked_head
from heartstrings.io.text.numbers import (
    LARGEST,
    MISSING,
    is_waveform,
    lenient_column,
    rises,
    timestamp_seconds,
)

_BLOCK_BYTES, _PROBED_BYTES = 1_000_000, 300_000
# What makes a file worth a closer look: a word, or times that step by under a tenth of a second.
_HINT = re.compile(
    rb"(?i)e[ck]g|electrocardio|lead|mlii|\bii\b|hertz|sampl\w*.?(rate|freq)|\bfs\b|volt|[um\xb5]v\b"
    rb"|\n([\d:']+[.,]\d)\d*'?[,;\t ].*\n\2\d*'?[,;\t ].*\n\2"
)
_FASTER_THAN_BEATS = 50

LineOf = Callable[[int], int]
"""Returns the line of a block's row."""


def is_signal_table(path: Path, options: ReadOptions) -> bool:
    """Return whether a file is a table of voltage. One that has beats too is so under `detect`."""
    head = unpacked_head(path).replace(b"\0", b"")
    if OPENSIGNALS.encode() in head[:30] or sidecar_of(path):
        return True
    if not head or not (options.rate or _HINT.search(head)):
        return False
    try:
        return _holds_samples(layout_of(path, options))
    except InputError:  # the reader of beats has the better advice
        return False


def _holds_samples(layout: Layout) -> bool:
    options, headings = layout.options, layout.table.headings
    is_fast = layout.rows_per_second > _FASTER_THAN_BEATS
    has_ecg = any(map(names_ecg, layout.labels.values()))
    says_beats = options.column or options.values or options.unit
    if says_beats or any(heading.names_intervals or heading.names_beats for heading in headings):
        return options.detect and has_ecg and is_fast
    if any(headings[column].names_waveform for column in layout.labels):
        return True
    if (is_fast or options.rate) and (has_ecg or options.detect or options.channel):
        return bool(layout.labels)
    heads = (next(_numbers(layout, column, _PROBED_BYTES))[0] for column in layout.labels)
    return bool(is_fast or options.rate or layout.rate) and any(map(is_sampled, heads))


def is_sampled(numbers: Floats) -> bool:
    """Return whether a column has the shape of a waveform, for which it is refused as beats."""
    known = numbers[np.abs(numbers) < LARGEST]
    return not rises(known) and is_waveform(known)


def read_table(path: Path, options: ReadOptions) -> Signals:
    """Read the columns of a table as channels, with its start time and gaps."""
    checked_size(path, limits.LOADED_SIGNAL_BYTES)
    layout = layout_of(path, options)
    clock = None if layout.clock is None else sample_clock(_times(layout, layout.clock), path)
    if not (rate := layout.rate or (clock.rate if clock else options.rate)):
        problem = f"is a waveform with no sampling rate. If it is an ECG, set {setting('rate')}"
        cure = f"if a column holds beats, set {setting('column')}."
        raise file_error(path, f"{problem}; {cure}", code="no_sampling_rate")
    if options.rate and abs(options.rate / rate - 1) > 0.01:
        warn("stated_rate_overruled", path, rate=rate, stated=options.rate)

    @functools.lru_cache(maxsize=1)
    def loaded(column: int) -> tuple[list[Array], Ints]:
        """Return a column's blocks and their bounds. Joining them would double the memory."""
        blocks = [
            np.where(np.abs(values) < 1e38, values, np.nan).astype(np.float32)
            for values, _ in _numbers(layout, column, _BLOCK_BYTES)
        ]
        return blocks, np.cumsum([0, *map(len, blocks)])

    def read(column: int, start: int, stop: int) -> Array:
        blocks, bounds = loaded(column)
        first, last = np.searchsorted(bounds, [start, stop], "right")
        return np.concatenate(blocks[first - 1 : last])[start - bounds[first - 1] :][: stop - start]

    likeliest = max(layout.labels, key=lambda column: names_ecg(layout.labels[column]), default=0)
    channels = [
        Channel(label, rate, int(loaded(likeliest)[1][-1]), functools.partial(read, column))
        for column, label in layout.labels.items()
    ]
    if clock:
        channels = [channel.with_pauses(clock.resumed, clock.pauses) for channel in channels]
    return Signals(path, layout.format, channels, layout.start, first_time=layout.first_time)


def _cells(layout: Layout, column: int, size: int) -> Iterator[tuple[Any, LineOf]]:
    """Yield a column as pandas reads it, a block at a time."""
    import pandas as pd

    path, delimiter, head = layout.path, layout.delimiter, layout.table.head
    # In a single column, an empty line is a missing sample, unless one follows every line.
    skips = delimiter is not None or head[-1].line - head[0].line >= 2 * (len(head) - 1)
    has_commas = delimiter != "," and any("," in cell for cell in layout.head(column))
    # A first line of our own gives the width, which any row may fall short of.
    ruler = (delimiter or "").join("0" * max(len(head[0].cells), column + 1))
    line = 1
    for text in text_blocks(path, layout.options.encoding, size, limits.LOADED_SIGNAL_BYTES):
        above, line = max(head[0].line - line, 0), line + text.count("\n")
        body = text.split("\n", above)[-1].lstrip("\ufeff") if line >= head[0].line else ""
        first = line - body.count("\n")
        try:
            table = pd.read_csv(
                io.StringIO(f"{ruler}\n{body}"),
                sep={" ": r"\s+", None: "\x1f"}.get(delimiter, delimiter),
                index_col=False,
                usecols=[column],
                decimal="," if has_commas else ".",
                na_values=list(MISSING),
                skip_blank_lines=skips,
                skipinitialspace=True,
                low_memory=False,
            )
        except (ValueError, OverflowError):
            problem = "from here on it cannot be read as a table. Check its quotes."
            raise file_error(path, problem, first) from None
        yield table.iloc[:, 0], functools.partial(_line_of, body, first, skips)


def _line_of(body: str, first: int, skips_blank_lines: bool, row: int) -> int:
    lines = enumerate(body.split("\n"), first)
    numbers = [number for number, line in lines if line.strip(" ") or not skips_blank_lines]
    return numbers[min(row, len(numbers) - 1)]


def _numbers(layout: Layout, column: int, size: int) -> Iterator[tuple[Floats, LineOf]]:
    """Yield a column as numbers, with NaN for the missing, and refuse any other word."""
    for cells, line_of in _cells(layout, column, size):
        if cells.dtype.kind in "iuf":
            yield cells.to_numpy(np.float64), line_of
            continue
        texts = [str(cell).strip() for cell in cells.fillna("")]
        values = lenient_column(texts, layout.options.decimal)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if texts[row].lower() not in MISSING and re.match(r"[^#]*\w", texts[row]):
                # The cell is not quoted: it may be a name, at the top of a second export.
                problem = f"column {column + 1} holds no number. Correct the row, or write NA."
                raise file_error(layout.path, problem, line_of(row), code="not_a_sample")
        yield values, line_of


def _times(layout: Layout, column: int) -> Iterator[tuple[Floats, LineOf]]:
    """Yield the times of the samples in seconds."""
    last, previous = 0.0, layout.head(column)[0]
    if not layout.clock_unit:
        for cells, line_of in _cells(layout, column, _BLOCK_BYTES):
            # The last timestamp of the block before shows whether midnight has passed.
            texts = [previous, *(str(cell).strip("' ") for cell in cells.fillna(""))]
            seconds = timestamp_seconds(texts)
            if len(known := np.flatnonzero(~np.isnan(seconds))):
                seconds += last - seconds[known[0]]
                previous, last = texts[known[-1]], seconds[known[-1]]
            yield seconds[1:], line_of
        return
    for times, line_of in _numbers(layout, column, _BLOCK_BYTES):
        if layout.counter_size and len(times):
            steps = np.diff(np.where(np.abs(times) < 1e9, times, np.nan), prepend=last)
            times = last + np.cumsum(np.nan_to_num(steps, nan=1) % layout.counter_size)
            last = times[-1]
        yield times * layout.clock_unit, line_of
