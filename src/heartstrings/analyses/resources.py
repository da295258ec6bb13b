"""What a job asks a scheduler for, from the size of its input. Every retry asks for more."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from heartstrings.core import limits
from heartstrings.distances.metrics import Metric

_BASE_MB = 500
_TILE_SYMBOLS, _TILE_RECORDS = 100_000_000, 2048


class Size(NamedTuple):
    """The size of a job's input: its records, their symbols in all, and those of the longest."""

    records: int
    symbols: int
    longest: int
    references: int = 0
    """The number of references, if only the distances to them are measured."""

    @property
    def cells(self) -> int:
        return self.records * (self.references or self.records)

    @classmethod
    def of(cls, lengths: Sequence[int]) -> "Size":
        """Return the size of records with these lengths."""
        return cls(len(lengths), sum(lengths), max(lengths, default=0))


class Resources(NamedTuple):
    """The memory, time and threads that a job is estimated to need."""

    megabytes: float = _BASE_MB
    seconds: float = 0
    threads: int = 1

    def plus(self, megabytes: float = 0, seconds: float = 0) -> "Resources":
        """Return these resources with more memory and time."""
        return Resources(self.megabytes + megabytes, self.seconds + seconds, self.threads)

    @property
    def priority(self) -> int:
        """The job's priority. Long jobs start first, and threaded ones lest they wait for cores."""
        return round(self.seconds) + 100_000 * (self.threads > 1)

    def mem_mb(self, attempt: int) -> int:
        """Return the megabytes to ask for at this attempt, rounded up to a hundred."""
        return math.ceil(self.megabytes * attempt / 100) * 100

    def runtime(self, attempt: int) -> int:
        """Return the minutes to ask for: the estimate for one thread, tripled for slow CPUs."""
        return math.ceil((10.0 + 3 * self.seconds / 60) * 2.0 ** (attempt - 1))


def for_reading(file_bytes: Sequence[int]) -> Resources:
    """Estimate a job that reads files of these sizes. An ECG may be held as a whole channel."""
    loaded = min(max(file_bytes, default=0), limits.LOADED_SIGNAL_BYTES)
    return Resources(_BASE_MB + 300 + 2 * max(loaded - 50e6, 0) / 1e6, 60 + sum(file_bytes) / 5e6)


def for_selecting(experiments: int, files: int) -> Resources:
    """Estimate the job that selects every experiment's members."""
    return Resources(
        _BASE_MB + (1 + experiments) * files / 100, 60 + experiments * (10 + files / 1000)
    )


def for_records(size: Size, passes: int = 1) -> Resources:
    """Estimate a job that works on one record at a time."""
    megabytes = _BASE_MB + 150 * size.longest / 1e6 + size.records / 25
    return Resources(megabytes, 60 + passes * (size.symbols / 1e6 + size.records / 200))


def for_matrix(size: Size, variants: int) -> Resources:
    """Estimate the stage `matrix`. A cell takes 8 bytes per variant, and 8 more to gather."""
    copies = variants + (variants > 1 or size.references > 0) + 2 * (size.references > 0)
    measuring = for_records(size, 3 * variants).plus(150 * size.longest / 1e6)
    return measuring.plus(9 * copies * size.cells / 1e6, size.cells / 1e6)


def for_classifying(size: Size, variants: int, permutations: int) -> Resources:
    """Estimate the stage `classify`. Association copies a matrix twice; exact PCoA, twice more."""
    copies = variants + (2 if size.records > limits.EXACT_PCOA_RECORDS else 4)
    seconds = variants * permutations * (size.records / 2e4 + size.cells / 5e8)
    counting = for_records(size, variants)  # of patterns
    return counting.plus(8 * copies * size.cells / 1e6, seconds)


def for_tree(size: Size, variants: int, support: int) -> Resources:
    """Estimate the stage `tree`. Joining is quick, but cubic if nearly all distances are equal."""
    megabytes = _BASE_MB + 8 * (variants + 1) * size.cells / 1e6
    joining = Resources(megabytes, 60 + size.records**3 / 2e9)
    if not support:
        return joining
    resampling = for_pairs(size, variants * support * size.records * size.symbols)
    return joining.plus(resampling.megabytes + 100 * size.cells / 1e6, resampling.seconds)


def for_pairs(size: Size, steps: int, metrics: Iterable[Metric] = ()) -> Resources:
    """Estimate a job that measures pairs. A thread gets about 20 s of the metrics' `steps`."""
    symbols, threads = min(size.symbols, _TILE_SYMBOLS), min(1 + steps // 4_000_000_000, 8)
    held = size.symbols + 7 * symbols + 60 * size.longest
    held += 4 * size.records**2 + 40 * min(size.records, _TILE_RECORDS) ** 2
    further = (m.spec.megabytes(symbols, size.longest, threads, **m.parameters) for m in metrics)
    return Resources(_BASE_MB + held / 1e6 + max(further, default=0), steps / 1e8, threads)


def for_judging(sizes: Sequence[Size]) -> Resources:
    """Estimate judging a paper: each check measures its experiments again, with permutations."""
    largest = max(sizes, key=lambda size: size.symbols, default=Size.of([]))
    seconds = sum(120 + size.records * size.symbols / 1e7 for size in sizes)
    return for_pairs(largest, 0).plus(200 + largest.records**2 / 50, seconds)


def for_drawing(size: Size, experiments: int) -> Resources:
    """Estimate drawing. A heat map reads the mapped matrix, whose pages count as memory."""
    cells = min(size.cells, limits.MATRIX_RECORDS**2)
    seconds = experiments * (30 + size.records / 100)
    return Resources(_BASE_MB + 200 + size.records / 25 + 8 * cells / 1e6, seconds)
