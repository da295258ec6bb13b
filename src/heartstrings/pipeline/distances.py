"""The rules `encode` and `distances`, which fill the cache with strings and the store with pairs.

A record that cannot be encoded fails only the experiments that use it, when they gather.
"""

import contextlib
import json
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

from heartstrings.atomic import write_text
from heartstrings.cache import Cache
from heartstrings.distances.metrics import Metric
from heartstrings.distances.store import Pairs, Side, fill
from heartstrings.encode.recipe import Recipe
from heartstrings.errors import InputError
from heartstrings.records import RecordInfo
from heartstrings.settings import Settings


class String(NamedTuple):
    record: RecordInfo
    recipe: Recipe


class Strings(Settings):
    strings: list[String]


class Task(Settings):
    metric: Metric
    rows: list[String]
    columns: list[String]
    """None where the rows are measured against one another."""

    def measures_as(self, other: "Task") -> bool:
        same_strings = (self.rows, self.columns) == (other.rows, other.columns)
        return same_strings and self.metric.family == other.metric.family


class Block(Settings):
    tasks: list[Task]


def encode(work: Path, job: Path) -> None:
    for string in Strings.read(job).strings:
        with contextlib.suppress(InputError):
            Cache(work).encoded(*string)


def measure_block(work: Path, job: Path, output: Path, threads: int) -> None:
    new_pairs, tasks = 0, Block.read(job).tasks
    # The largest first, since smaller ones are often parts of it.
    for task in sorted(tasks, key=lambda task: -len(task.rows) * len(task.columns or task.rows)):
        with contextlib.suppress(InputError):
            rows = _side(task.rows, work)
            pairs = Pairs.empty(rows, _side(task.columns, work) if task.columns else rows)
            new_pairs += fill(work, task.metric, pairs, None, threads)
    print(f"Block {job.stem}: {new_pairs} new pairs", file=sys.stderr)
    write_text(output, json.dumps({"new_pairs": new_pairs}))


def _side(strings: list[String], work: Path) -> Side:
    return Side.of([partial(Cache(work).encoded, *string) for string in strings])
