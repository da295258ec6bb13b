"""Pairwise distances. Each pair is measured once, and found again by its two strings."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.progress import MEASURING, counted, step
from heartstrings.distances.metrics import Measured, Metric
from heartstrings.distances.store import Shard, add_shard, shards_between

# Measuring each pair once: pairs are kept on disk, and found by the content of their two strings.
#
# No setting can make an entry stale: another setting gives another string.

Loaders = Sequence[Callable[[], Array]]
_TILE = 1024


class Side(NamedTuple):
    """The strings along one side of a matrix. They are loaded again only to be measured."""

    loaders: Loaders
    names: Array
    lengths: Ints
    single: Floats
    """c(S), filled in as it becomes known."""

    @classmethod
    def of(cls, loaders: Loaders) -> "Side":
        names, lengths = np.zeros(len(loaders), "S32"), np.zeros(len(loaders), np.int64)
        for place, load in enumerate(counted(loaders, "Coding the records")):
            item = load()
            names[place] = hashlib.sha256(item.tobytes()).hexdigest()[:32]
            lengths[place] = len(item)
        return cls(loaders, names, lengths, np.full(len(loaders), np.nan))


class Pairs(NamedTuple):
    """With one side as both rows and columns, `back` is a view of `there`."""

    rows: Side
    columns: Side
    there: Floats
    """As in `Measured.pairs`, with the row's string first."""
    back: Floats
    """The same pairs, with the column's string first."""

    @classmethod
    def empty(cls, rows: Side, columns: Side) -> "Pairs":
        there = np.full((len(rows.names), len(columns.names)), np.nan)
        return cls(rows, columns, there, there.T if rows is columns else there.copy())

    def tiles(self, size: int) -> Iterator[tuple[slice, slice]]:
        """They cover every pair once, so a square's lower half is left out."""
        for top in range(0, len(self.rows.names), size):
            first = top if self.rows is self.columns else 0
            for left in range(first, len(self.columns.names), size):
                yield slice(top, top + size), slice(left, left + size)


def measure_once(
    cache: Path, metric: Metric, loaders: Loaders, wanted: Bools | None, threads: int
) -> tuple[Measured, int]:
    """The wanted pairs among these strings, or all; and how many of them were new."""
    side = Side.of(loaders)
    pairs = Pairs.empty(side, side)
    new = fill(cache, metric, pairs, None if wanted is None else wanted | wanted.T, threads)
    return Measured(side.single, pairs.there, side.lengths), new


def fill(cache: Path, metric: Metric, pairs: Pairs, wanted: Bools | None, threads: int) -> int:
    """From the store, and else by measuring. Gives the number of pairs that were new."""
    metric.check_lengths([*pairs.rows.lengths, *pairs.columns.lengths])
    code = code_fingerprint("distances/pairwise.py", "core/jit.py", within="distances")
    folder = cache / "distances" / f"{metric.family}-{code}"
    for shard in shards_between(folder, pairs.rows.names, pairs.columns.names):
        _merge(shard, pairs)

    def missing(tile: tuple[slice, slice]) -> Bools:
        return np.isnan(pairs.there[tile]) & (True if wanted is None else wanted[tile])

    def is_diagonal(tile: tuple[slice, slice]) -> bool:
        return pairs.rows is pairs.columns and tile[0] == tile[1]

    new, tiles = 0, list(pairs.tiles(_TILE))
    orders = sum(missing(tile).sum() * (1 if is_diagonal(tile) else 2) for tile in tiles)
    with step(MEASURING, int(orders)):
        for tile in tiles:
            if (cells := missing(tile)).any():
                shard, count = _measured(metric, pairs, tile, cells, threads)
                add_shard(folder, shard)
                _merge(shard, pairs)
                if pairs.rows is not pairs.columns:
                    _merge(shard.turned(), pairs)
                new += count
    return new


def _measured(
    metric: Metric, pairs: Pairs, tile: tuple[slice, slice], cells: Bools, threads: int
) -> tuple[Shard, int]:
    """These cells of a tile, and their number. Equal strings are measured as one."""
    in_rows, in_columns = np.flatnonzero(cells.any(axis=1)), np.flatnonzero(cells.any(axis=0))
    sides = ((pairs.rows, in_rows + tile[0].start), (pairs.columns, in_columns + tile[1].start))
    loaders = [side.loaders[place] for side, places in sides for place in places.tolist()]
    listed = np.concatenate([side.names[places] for side, places in sides])
    names, firsts, places = np.unique(listed, return_index=True, return_inverse=True)
    rows, columns = np.split(places, [len(in_rows)])
    needed = np.zeros((len(names), len(names)), np.bool_)
    for row, own in zip(rows, cells[np.ix_(in_rows, in_columns)], strict=True):
        needed[row, columns[own]] = True
    fresh = metric.measure([loaders[first]() for first in firsts], needed, threads)
    rows, columns = np.unique(rows), np.unique(columns)
    there, back = (values[np.ix_(rows, columns)] for values in (fresh.pairs, fresh.pairs.T))
    singles = fresh.single[rows], fresh.single[columns]
    count = int(np.triu(needed | needed.T, 1).sum())
    return Shard(names[rows], names[columns], *singles, there, back), count


def _merge(shard: Shard, pairs: Pairs) -> None:
    rows, their_rows = _shared(pairs.rows.names, shard.rows)
    columns, their_columns = _shared(pairs.columns.names, shard.columns)
    pairs.rows.single[rows] = shard.row_single[their_rows]
    pairs.columns.single[columns] = shard.column_single[their_columns]
    ours, theirs = np.ix_(rows, columns), np.ix_(their_rows, their_columns)
    for known, stored in ((pairs.there, shard.there), (pairs.back, shard.back)):
        known[ours] = np.fmax(known[ours], stored[theirs])


def _shared(ours: Array, theirs: Array) -> tuple[Ints, Ints]:
    """The places of our names that they have too, and their places. Theirs are sorted."""
    places = np.searchsorted(theirs, ours).clip(max=len(theirs) - 1)
    found = np.flatnonzero(theirs[places] == ours)
    return found, places[found]


# Turning measured pairs into distances, a tile at a time, in the memory that they already take.

_FINISHED_TILE = 256


def finish_in_place(metric: Metric, pairs: Pairs) -> Floats:
    """`pairs` is used up: its `there` becomes the distances."""
    for rows, columns in pairs.tiles(_FINISHED_TILE):
        there, back = pairs.there[rows, columns], pairs.back[rows, columns]
        single = np.concatenate([pairs.rows.single[rows], pairs.columns.single[columns]])
        lengths = np.concatenate([pairs.rows.lengths[rows], pairs.columns.lengths[columns]])
        height, together = len(there), np.full((len(single), len(single)), np.nan)
        together[:height, height:], together[height:, :height] = there, back.T
        there[:] = back[:] = metric.finish(Measured(single, together, lengths))[:height, height:]
    return pairs.there
