"""The distances from new records to references. No pair of two references is measured."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Array, Bools, Floats
from heartstrings.distances.metrics import Measured
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.experiments.gathering import encoded
from heartstrings.experiments.groups import Member
from heartstrings.progress import MEASURING, step

# A metric takes a square of its items, so it is given this many of each side at a time.
_STRIP = 250


class NewRows(NamedTuple):
    """A row for each new record, and a column for each reference."""

    distances: Floats
    is_copy: Bools
    """The two have the same string."""
    caveats: list[str]


def measure_rows(known: Context[Compare], new: Sequence[Member]) -> NewRows:
    metric, size = known.experiment.distance(), len(known.members)
    everyone = [*known.members, *new]
    distances = np.empty((len(new), size))
    single, lengths = np.empty(len(everyone)), np.empty(len(everyone), np.int64)
    hashes = np.empty(len(everyone), "S32")

    def load(places: range) -> list[Array]:
        items = [encoded(known, everyone[place]) for place in places]
        hashes[places] = [hashlib.sha256(item.tobytes()).digest() for item in items]
        return items

    with step(MEASURING, 2 * distances.size):
        for rows in _strips(size, len(everyone)):
            firsts = load(rows)
            for columns in _strips(0, size):
                places = [*rows, *columns]
                is_new = np.array(places) >= size
                wanted = np.outer(is_new, ~is_new)
                measured = metric.measure([*firsts, *load(columns)], wanted, known.threads)
                single[places], lengths[places] = measured.single, measured.lengths
                own = metric.finish(measured)[: len(rows), len(rows) :]
                distances[rows.start - size : rows.stop - size, columns] = own
    alone = Measured(single, np.empty((0, 0)), lengths)
    caveats = metric.caveats(alone, [member.name for member in everyone])
    return NewRows(distances, hashes[size:, None] == hashes[:size], caveats)


def _strips(start: int, stop: int) -> list[range]:
    return [range(first, min(first + _STRIP, stop)) for first in range(start, stop, _STRIP)]
