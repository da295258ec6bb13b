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

_FEW_ROWS = 100
_CELLS_AT_ONCE = 30_000
_TILE = 256


class InferredTree(NamedTuple):
    """A neighbour-joining tree, and what was done to it."""

    tree: Phylogeny
    negative_branches: int
    root: str
    """The way in which the tree was rooted; empty if it is unrooted."""


def infer_tree(
    matrix: DistanceMatrix, negative_branches: str, outgroup: int = 0, is_rooted: bool = True
) -> InferredTree:
    """Build a tree, treat its negative branches, and root it by the outgroup or at its midpoint."""
    tree, count = treat_negative_branches(neighbour_joining(matrix), negative_branches)
    if count:
        if negative_branches == "keep":
            warn("negative_branches_kept", count=count)
        else:
            warn("negative_branches_zeroed", count=count)
    tree, root = rooted(tree, outgroup) if is_rooted else (tree, "")
    if root == NO_CLADE:
        warn("outgroup_is_no_clade")
    return InferredTree(tree, count, root)


def treat_negative_branches(tree: Phylogeny, policy: str) -> tuple[Phylogeny, int]:
    """Return the tree under the policy for negative branches, and how many there were.

    The policy `zero` sets them to 0, and changes no other branch or split.
    """
    count = sum(length < -1e-12 for length in tree.lengths)
    if policy == "zero":
        tree = replace(tree, lengths=[max(0.0, length) for length in tree.lengths])
    return tree, count


def neighbour_joining(matrix: DistanceMatrix) -> Phylogeny:
    """Return the unrooted tree, with its last join as the top node. Branches may be negative."""
    size = len(matrix.ids)
    if size < 3:
        raise InputError(f"A tree needs three records or more, and there are {size}.")
    distances = _symmetric_copy(matrix.values)
    totals, search = distances.sum(axis=1), _PairSearch(distances)
    nodes, parents, lengths = list(range(size)), [-1] * (2 * size - 2), [0.0] * (2 * size - 2)
    for count in counted(range(size, 3, -1), "Joining neighbours"):
        active, offsets = distances[:count, :count], totals[:count] / (count - 2)
        a, b = search.best_pair(active, offsets)
        new_node = 2 * size - count
        parents[nodes[a]] = parents[nodes[b]] = new_node
        lengths[nodes[a]] = float(active[a, b] + offsets[a] - offsets[b]) / 2
        lengths[nodes[b]] = float(active[a, b]) - lengths[nodes[a]]
        merged = (active[a] + active[b] - active[a, b]) / 2
        totals[:count] += merged - active[a] - active[b]
        totals[a], nodes[a] = merged.sum(), new_node
        active[a] = active[:, a] = merged
        # The last row fills the gap, which keeps the active part of the matrix square.
        active[-1, b] = 0
        active[b] = active[:, b] = active[-1].copy()
        totals[b], nodes[b] = totals[count - 1], nodes[count - 1]
        search.record_join(a, b, count)
    for a, b, c in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        parents[nodes[a]] = 2 * size - 3
        lengths[nodes[a]] = float(distances[a, b] + distances[a, c] - distances[b, c]) / 2
    return Phylogeny(matrix.ids, parents, lengths)


def _symmetric_copy(values: Floats) -> Floats:
    """Return the symmetrised matrix, made in tiles that fit the cache and need no second copy."""
    copy = np.empty(values.shape)
    tiles = [slice(start, start + _TILE) for start in range(0, len(values), _TILE)]
    for rows, columns in itertools.product(tiles, repeat=2):
        copy[rows, columns] = (values[rows, columns] + values[columns, rows].T) / 2
    np.fill_diagonal(copy, 0)
    return copy


class _PairSearch:
    """A search for the next pair to join, which skips most of the matrix (after Clausen 2023).

    A node's offset is its summed distances over n−2. A row's score is its least `distance - offset
    of the column`, less its own offset: the Q criterion over n−2. A join moves the offsets little,
    so an old least value, lowered by the most that any offset rose, is a lower bound on the new
    one. Only rows whose bound could win are read again. The pair is that of a full search, ties
    included.
    """

    def __init__(self, distances: Floats) -> None:
        self._bounds = np.full(len(distances), -np.inf)
        self._offsets = np.zeros(len(distances))
        self._newest = 0
        # Far more than rounding can add to a bound in one join.
        self._margin = 1e-12 * distances.max()

    def best_pair(self, active: Floats, offsets: Floats) -> tuple[int, int]:
        """Return the first row with the least score and its first such column, in sorted order."""
        if len(active) <= _FEW_ROWS:
            criterion = active - offsets
            criterion.flat[:: len(active) + 1] = np.inf
            row = int((criterion.min(axis=1) - offsets).argmin())
            column = int(criterion[row].argmin())
        else:
            row = self._best_row(active, offsets)
            column = int(_criterion(active, offsets, np.array([row])).argmin())
        return min(row, column), max(row, column)

    def _best_row(self, active: Floats, offsets: Floats) -> int:
        bounds = self._bounds[: len(active)]
        bounds -= (offsets - self._offsets[: len(active)]).max() + self._margin
        self._offsets[: len(active)] = offsets
        np.minimum(bounds, active[self._newest] - offsets[self._newest], out=bounds)
        scores = bounds - offsets

        def read(rows: Ints) -> float:
            bounds[rows] = minima = _criterion(active, offsets, rows).min(axis=1)
            return float((minima - offsets[rows]).min())

        best = read(scores.argmin(keepdims=True))
        candidates = np.flatnonzero(scores <= best)
        candidates = candidates[scores[candidates].argsort()]
        at_once = _CELLS_AT_ONCE // len(active) + 1
        for start in range(0, len(candidates), at_once):
            if scores[candidates[start]] > best:
                break
            best = min(best, read(candidates[start : start + at_once]))
        return int((bounds - offsets).argmin())

    def record_join(self, a: int, b: int, count: int) -> None:
        """Record a join: row a is now the new node's, and the last of `count` rows moved to b."""
        for by_row in (self._bounds, self._offsets):
            by_row[b] = by_row[count - 1]
        # The new column has no old offset to rise from, and enters the bounds by itself.
        self._bounds[a], self._offsets[a], self._newest = -np.inf, np.inf, a


def _criterion(active: Floats, offsets: Floats, rows: Ints) -> Floats:
    """Return the given rows less each column's offset, with inf on the diagonal."""
    criterion = active[rows]
    criterion -= offsets
    criterion[np.arange(len(rows)), rows] = np.inf
    return criterion
