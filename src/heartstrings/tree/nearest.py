"""The pair that neighbour joining takes next, found without reading most of the matrix.

A row's score is its least `distance - offset of the column`, less its own offset. A join moves the
offsets little, so an old least value, lowered by the most that any offset rose, is a floor under
the new one. Only rows whose floor could win are read again (after Clausen 2023). The pair is that
of a full search, ties included.
"""

import numpy as np

from heartstrings.arrays import Floats, Ints

_FEW_ROWS = 100
_CELLS_AT_ONCE = 30_000


class PairSearch:
    def __init__(self, distances: Floats) -> None:
        self._floors = np.full(len(distances), -np.inf)
        self._offsets = np.zeros(len(distances))
        self._newest = 0
        # Far more than rounding can add to a floor in one join.
        self._margin = 1e-12 * distances.max()

    def best_pair(self, live: Floats, offsets: Floats) -> tuple[int, int]:
        """The first row with the least score, and its first column with that score, sorted."""
        if len(live) <= _FEW_ROWS:
            criterion = live - offsets
            criterion.flat[:: len(live) + 1] = np.inf
            row = int((criterion.min(axis=1) - offsets).argmin())
            column = int(criterion[row].argmin())
        else:
            row = self._best_row(live, offsets)
            column = int(_criterion(live, offsets, np.array([row])).argmin())
        return min(row, column), max(row, column)

    def _best_row(self, live: Floats, offsets: Floats) -> int:
        floors = self._floors[: len(live)]
        floors -= (offsets - self._offsets[: len(live)]).max() + self._margin
        self._offsets[: len(live)] = offsets
        np.minimum(floors, live[self._newest] - offsets[self._newest], out=floors)
        scores = floors - offsets

        def read(rows: Ints) -> float:
            floors[rows] = least = _criterion(live, offsets, rows).min(axis=1)
            return float((least - offsets[rows]).min())

        best = read(scores.argmin(keepdims=True))
        waiting = np.flatnonzero(scores <= best)
        waiting, at_once = waiting[scores[waiting].argsort()], _CELLS_AT_ONCE // len(live) + 1
        for start in range(0, len(waiting), at_once):
            if scores[waiting[start]] > best:
                break
            best = min(best, read(waiting[start : start + at_once]))
        return int((floors - offsets).argmin())

    def joined(self, a: int, b: int, left: int) -> None:
        """Row a is now the new node's, and the last of `left` rows has moved to b."""
        for by_row in (self._floors, self._offsets):
            by_row[b] = by_row[left - 1]
        # The new column has no old offset to rise from, and enters the floors by itself.
        self._floors[a], self._offsets[a], self._newest = -np.inf, np.inf, a


def _criterion(live: Floats, offsets: Floats, rows: Ints) -> Floats:
    criterion = live[rows]
    criterion -= offsets
    criterion[np.arange(len(rows)), rows] = np.inf
    return criterion
