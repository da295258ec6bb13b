"""The rules `encode` and `distances`, which fill the cache with strings and the store with pairs.

A record that cannot be encoded fails only the experiments that use it, when they gather.
"""

import contextlib
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.errors import InputError
from heartstrings.core.records import RecordInfo
from heartstrings.core.settings import Settings
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import Item, pairwise
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.encoding import Encoder
from heartstrings.study.jobs import read_job


class EncodedRecord(NamedTuple):
    """A record with the encoder that turns it into a string."""

    record: RecordInfo
    encoder: Encoder


class EncodeSettings(Settings):
    """The strings that one job of the rule `encode` makes."""

    strings: list[EncodedRecord]


class Task(Settings):
    """The pairs of rows and columns that are measured with one metric."""

    metric: Metric
    rows: list[EncodedRecord]
    columns: list[EncodedRecord]
    """The strings that the rows are measured against. If empty, the rows themselves are used."""

    def measures_same_pairs(self, other: "Task") -> bool:
        """Return whether both tasks have the same strings and the same family of metrics."""
        same_strings = (self.rows, self.columns) == (other.rows, other.columns)
        return same_strings and self.metric.family == other.metric.family


class Block(Settings):
    """The tasks of one job of the rule `distances`."""

    tasks: list[Task]


def encode(output: Path) -> None:
    """Encode a batch of records into the cache."""
    job = read_job(output, EncodeSettings)
    for string in job.settings.strings:
        with contextlib.suppress(InputError):
            Cache(job.work).encoded(*string)


def measure_block(output: Path, threads: int) -> None:
    """Measure those pairs of a block that the store lacks."""
    work, block, _ = read_job(output, Block)
    cache, new_pairs = Cache(work), 0
    # The largest first, since smaller ones are often parts of it.
    for task in sorted(block.tasks, key=lambda t: -len(t.rows) * len(t.columns or t.rows)):
        with contextlib.suppress(InputError):
            rows, columns = _loaders(task.rows, cache), _loaders(task.columns, cache) or None
            pairs = pairwise(task.metric, rows, columns, store=cache.store, threads=threads)
            new_pairs += pairs.new
    print(f"Block {output.parent.name}: {new_pairs} new pairs", file=sys.stderr)


def _loaders(strings: list[EncodedRecord], cache: Cache) -> list[Item]:
    return [partial(cache.encoded, *string) for string in strings]
