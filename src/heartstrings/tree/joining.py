"""Neighbour joining (Saitou and Nei 1987). benchmarks/trees.py times it beside the libraries."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import warn
from heartstrings.core.progress import counted
from heartstrings.tree.tree import NO_CLADE, Phylogeny, rooted

# The pair that neighbour joining takes next, found without reading most of the matrix.
#
# A row's score is its least `distance - offset of the column`, less its own offset. A join moves
# the offsets little, so an old least value, lowered by the most that any offset rose, is a floor
# under the new one. Only rows whose floor could win are read again (after Clausen 2023). The pair
# is that of a full search, ties included.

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


_TILE = 256


def neighbour_joining(matrix: DistanceMatrix) -> Phylogeny:
    """The unrooted tree, hung from its last join. Branches may be negative."""
    size = len(matrix.ids)
    if size < 3:
        raise InputError(f"A tree needs three records or more, and there are {size}.")
    distances = _symmetric_copy(matrix.values)
    totals, search = distances.sum(axis=1), PairSearch(distances)
    nodes, parents, lengths = list(range(size)), [-1] * (2 * size - 2), [0.0] * (2 * size - 2)
    for left in counted(range(size, 3, -1), "Joining neighbours"):
        live, offsets = distances[:left, :left], totals[:left] / (left - 2)
        a, b = search.best_pair(live, offsets)
        joined = 2 * size - left
        parents[nodes[a]] = parents[nodes[b]] = joined
        lengths[nodes[a]] = float(live[a, b] + offsets[a] - offsets[b]) / 2
        lengths[nodes[b]] = float(live[a, b]) - lengths[nodes[a]]
        merged = (live[a] + live[b] - live[a, b]) / 2
        totals[:left] += merged - live[a] - live[b]
        totals[a], nodes[a] = merged.sum(), joined
        live[a] = live[:, a] = merged
        # The last row fills the gap, which keeps the live part of the matrix square.
        live[-1, b] = 0
        live[b] = live[:, b] = live[-1].copy()
        totals[b], nodes[b] = totals[left - 1], nodes[left - 1]
        search.joined(a, b, left)
    for a, b, c in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        parents[nodes[a]] = 2 * size - 3
        lengths[nodes[a]] = float(distances[a, b] + distances[a, c] - distances[b, c]) / 2
    return Phylogeny(matrix.ids, parents, lengths)


def _symmetric_copy(values: Floats) -> Floats:
    """Made in tiles, which fit the cache and need no second copy."""
    copy = np.empty(values.shape)
    tiles = [slice(start, start + _TILE) for start in range(0, len(values), _TILE)]
    for rows, columns in itertools.product(tiles, repeat=2):
        copy[rows, columns] = (values[rows, columns] + values[columns, rows].T) / 2
    np.fill_diagonal(copy, 0)
    return copy


def settle_negative_branches(tree: Phylogeny, policy: str) -> tuple[Phylogeny, int]:
    """The tree, and how many branches were negative. `zero` changes no other branch or split."""
    count = sum(length < -1e-12 for length in tree.lengths)
    if policy == "zero":
        tree = replace(tree, lengths=[max(0.0, length) for length in tree.lengths])
    return tree, count


class InferredTree(NamedTuple):
    """A neighbour-joining tree, and what was done to it."""

    tree: Phylogeny
    negative_branches: int
    root: str
    """How it was rooted; empty if it was not."""


def infer_tree(
    matrix: DistanceMatrix, negative_branches: str, outgroup: int = 0, is_rooted: bool = True
) -> InferredTree:
    """Join a tree, treat its negative branches, and root it by the outgroup or at its midpoint."""
    tree, count = settle_negative_branches(neighbour_joining(matrix), negative_branches)
    if count:
        if negative_branches == "keep":
            warn("negative_branches_kept", count=count)
        else:
            warn("negative_branches_zeroed", count=count)
    tree, root = rooted(tree, outgroup) if is_rooted else (tree, "")
    if root == NO_CLADE:
        warn("outgroup_is_no_clade")
    return InferredTree(tree, count, root)
