"""Neighbour joining (Saitou and Nei 1987). benchmarks/trees.py times it beside the libraries."""

import itertools
from dataclasses import replace

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.errors import InputError
from heartstrings.progress import counted
from heartstrings.tree.nearest import PairSearch
from heartstrings.tree.tree import Tree

_TILE = 256


def neighbour_joining(matrix: DistanceMatrix) -> Tree:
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
    return Tree(matrix.ids, parents, lengths)


def _symmetric_copy(values: Floats) -> Floats:
    """Made in tiles, which fit the cache and need no second copy."""
    copy = np.empty(values.shape)
    tiles = [slice(start, start + _TILE) for start in range(0, len(values), _TILE)]
    for rows, columns in itertools.product(tiles, repeat=2):
        copy[rows, columns] = (values[rows, columns] + values[columns, rows].T) / 2
    np.fill_diagonal(copy, 0)
    return copy


def settle_negative_branches(tree: Tree, policy: str) -> tuple[Tree, int]:
    """The tree, and how many branches were negative. `zero` changes no other branch or split."""
    count = sum(length < -1e-12 for length in tree.lengths)
    if policy == "zero":
        tree = replace(tree, lengths=[max(0.0, length) for length in tree.lengths])
    return tree, count
