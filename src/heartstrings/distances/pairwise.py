"""Pairwise distances: the one function through which pairs are measured.

With a store, each pair is measured once and found again by the hashes of its two strings. So no
setting can make an entry stale: another setting gives another string.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.notices import emit
from heartstrings.core.progress import MEASURING, counted, step
from heartstrings.distances.metrics import Measured, Metric
from heartstrings.distances.store import Shard, add_shard, shards_between

Item = Array | Callable[[], Array]
"""A string or series, or a function that loads it, so that not all need be in memory at once."""
_Tile = tuple[slice, slice]

_MEASURED_TILE, _FINISHED_TILE = 1024, 256
# Indexes take about 7 bytes a symbol, and two strips of strings are indexed at a time.
_STRIP_SYMBOLS = 50_000_000


class Axis(NamedTuple):
    """The strings along the rows or the columns of a matrix."""

    items: Sequence[Item]
    hashes: Array
    lengths: Ints
    complexity: Floats
    """The LZ76 complexity c(S) of each string, for a metric that counts phrases."""

    @classmethod
    def of(cls, items: Sequence[Item]) -> "Axis":
        """Load each item once, to take its hash and its length."""
        hashes, lengths = np.zeros(len(items), "S32"), np.zeros(len(items), np.int64)
        for index, item in enumerate(map(_load, counted(items, "Coding the records"))):
            hashes[index] = hashlib.sha256(item.tobytes()).hexdigest()[:32]
            lengths[index] = len(item)
        return cls(items, hashes, lengths, np.full(len(items), np.nan))


def _load(item: Item) -> Array:
    return item() if callable(item) else item


@dataclass(eq=False)
class Pairs:
    """What a metric has measured on every pair of a row and a column."""

    metric: Metric
    rows: Axis
    columns: Axis
    forward: Floats
    """The value of each pair with the row's string first: c(SQ), or else the distance."""
    backward: Floats
    """The value of each pair with the column's string first; in a square, a view of `forward`."""
    new: int = 0
    """The number of pairs that were not in the store."""

    @property
    def is_square(self) -> bool:
        return self.rows is self.columns

    def tiles(self, size: int) -> Iterator[_Tile]:
        """Yield tiles that cover every pair once, and so leave out a square's lower half."""
        for top in range(0, len(self.rows.hashes), size):
            for left in range(top if self.is_square else 0, len(self.columns.hashes), size):
                yield slice(top, top + size), slice(left, left + size)

    def warn_of_caveats(self, names: Sequence[str]) -> None:
        """Warn of strings on which the metric is unreliable. The rows' names come first."""
        axes = [self.rows] if self.is_square else [self.rows, self.columns]
        complexity = np.concatenate([axis.complexity for axis in axes])
        lengths = np.concatenate([axis.lengths for axis in axes])
        emit(self.metric.spec.caveats(complexity, lengths, names))

    def finish(self) -> Floats:
        """Turn `forward` into distances in place, with d(S, S) on a square's diagonal.

        Call it once. A copy would take 800 MB at 10,000 records.
        """
        for rows, columns in self.tiles(_FINISHED_TILE):
            forward, backward = self.forward[rows, columns], self.backward[rows, columns]
            single = np.concatenate([self.rows.complexity[rows], self.columns.complexity[columns]])
            lengths = np.concatenate([self.rows.lengths[rows], self.columns.lengths[columns]])
            height, square = len(forward), np.full((len(single), len(single)), np.nan)
            square[:height, height:], square[height:, :height] = forward, backward.T
            distances = self.metric.spec.finish(Measured(single, square, lengths))
            forward[:] = backward[:] = distances[:height, height:]
        return self.forward

    def distances(self) -> Floats:
        """Finish the pairs, and set a square's diagonal to zero."""
        distances = self.finish()
        if self.is_square:
            np.fill_diagonal(distances, 0)
        return distances


def pairwise(
    metric: Metric,
    rows: Sequence[Item],
    columns: Sequence[Item] | None = None,
    *,
    store: Path | None = None,
    threads: int = 1,
) -> Pairs:
    """Measure each row against each column, or without columns against each row.

    Pairs that are in the folder `store` are taken from there, and the others are added to it.
    """
    row_axis = Axis.of(rows)
    column_axis = row_axis if columns is None else Axis.of(columns)
    metric.check_lengths([*row_axis.lengths, *column_axis.lengths])
    forward = np.full((len(row_axis.hashes), len(column_axis.hashes)), np.nan)
    backward = forward.T if columns is None else forward.copy()
    pairs = Pairs(metric, row_axis, column_axis, forward, backward)

    folder = store and store / f"{metric.family}-{_fingerprint(metric)}"
    for shard in shards_between(folder, row_axis.hashes, column_axis.hashes) if folder else ():
        _merge(shard, pairs)
    tiles = list(pairs.tiles(_MEASURED_TILE))
    orders = (1 if pairs.is_square and tile[0] == tile[1] else 2 for tile in tiles)
    total = sum(np.isnan(forward[tile]).sum() * n for tile, n in zip(tiles, orders, strict=True))
    with step(MEASURING, int(total)):
        for tile in tiles:
            if (missing := np.isnan(forward[tile])).any():
                shard = _measure_tile(pairs, tile, missing, threads)
                if folder:
                    add_shard(folder, shard)
                _merge(shard, pairs)
                if not pairs.is_square:
                    _merge(shard.transposed(), pairs)
    return pairs


def _fingerprint(metric: Metric) -> str:
    """Hash the code behind a metric's pairs. Phrase counts outlast a change to the registry."""
    code = "distances/lz/counts.py" if metric.spec.counts_phrases else "distances/metrics.py"
    kernel = code_fingerprint(code, "core/jit.py", within="distances")
    return kernel[:12] + code_fingerprint("distances/pairwise.py", within="distances/store.py")[:12]


def _measure_tile(pairs: Pairs, tile: _Tile, missing: Bools, threads: int) -> Shard:
    """Measure the missing cells of a tile. Equal strings are measured as one."""
    in_rows, in_columns = np.flatnonzero(missing.any(axis=1)), np.flatnonzero(missing.any(axis=0))
    axes = ((pairs.rows, in_rows + tile[0].start), (pairs.columns, in_columns + tile[1].start))
    items = [axis.items[index] for axis, indices in axes for index in indices.tolist()]
    listed = np.concatenate([axis.hashes[indices] for axis, indices in axes])
    hashes, firsts, indices = np.unique(listed, return_index=True, return_inverse=True)
    rows, columns = np.split(indices, [len(in_rows)])
    wanted = np.zeros((len(hashes), len(hashes)), np.bool_)
    for row, is_missing in zip(rows, missing[np.ix_(in_rows, in_columns)], strict=True):
        wanted[row, columns[is_missing]] = True
    wanted |= wanted.T
    pairs.new += int(np.triu(wanted, 1).sum())

    measured = measure_cells(pairs.metric, [_load(items[n]) for n in firsts], wanted, threads)
    rows, columns = np.unique(rows), np.unique(columns)
    cells = np.ix_(rows, columns)
    singles = measured.single[rows], measured.single[columns]
    return Shard(
        hashes[rows], hashes[columns], *singles, measured.pairs[cells], measured.pairs.T[cells]
    )


def measure_cells(
    metric: Metric, items: Sequence[Array], wanted: Bools, threads: int = 1
) -> Measured:
    """Call a metric's kernel on these ordered pairs, a strip at a time to bound the memory."""
    size, lengths = len(items), np.array([len(item) for item in items], np.int64)
    measured = Measured(np.full(size, np.nan), np.full((size, size), np.nan), lengths)
    strips = np.cumsum(lengths) // _STRIP_SYMBOLS
    for first in np.unique(strips):
        for second in np.unique(strips[strips >= first]):
            cells = np.outer(strips == first, strips == second)
            cells = wanted & (cells | cells.T)
            if len(used := np.flatnonzero((cells | cells.T).any(axis=1))):
                strip, cells = [items[n] for n in used.tolist()], cells[np.ix_(used, used)]
                single, pairs = metric.spec.measure(strip, cells, threads, **metric.parameters)
                rows, columns = np.nonzero(cells)
                measured.single[used] = single
                measured.pairs[used[rows], used[columns]] = pairs[rows, columns]
    return measured


def _merge(shard: Shard, pairs: Pairs) -> None:
    """Copy the values that a shard has for these pairs."""
    rows, shard_rows = _intersect(pairs.rows.hashes, shard.rows)
    columns, shard_columns = _intersect(pairs.columns.hashes, shard.columns)
    pairs.rows.complexity[rows] = shard.row_single[shard_rows]
    pairs.columns.complexity[columns] = shard.column_single[shard_columns]
    cells, shard_cells = np.ix_(rows, columns), np.ix_(shard_rows, shard_columns)
    for known, stored in ((pairs.forward, shard.forward), (pairs.backward, shard.backward)):
        known[cells] = np.fmax(known[cells], stored[shard_cells])


def _intersect(hashes: Array, sorted_hashes: Array) -> tuple[Ints, Ints]:
    """Return the indices of the hashes that are in both arrays, in the first and in the second."""
    indices = np.searchsorted(sorted_hashes, hashes).clip(max=len(sorted_hashes) - 1)
    shared = np.flatnonzero(sorted_hashes[indices] == hashes)
    return shared, indices[shared]
