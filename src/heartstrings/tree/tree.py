"""A tree as arrays, with its splits and ways to root it.

A set of leaves is a bitmask. A split (bipartition) is the two sets that a branch separates. Nothing
here recurses, since a tree of 1,000 leaves can be 1,000 deep.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heartstrings.core.arrays import Ints
from heartstrings.io.text.decoding import casefolded


@dataclass(frozen=True)
class Phylogeny:
    """A tree with branch lengths, whose nodes are numbered."""

    names: tuple[str, ...]
    """The names of the leaves, which are the first nodes, in this order."""
    parents: list[int]
    """The parent of each node, or -1 for the root."""
    lengths: list[float]
    """The length of the branch above each node."""

    def children(self) -> list[list[int]]:
        """Return the children of each node."""
        children: list[list[int]] = [[] for _ in self.parents]
        for node, parent in enumerate(self.parents):
            if parent >= 0:
                children[parent].append(node)
        return children

    def preorder(self) -> list[int]:
        """Return the nodes with parents before children, and smaller clades first."""
        children, below = self.children(), self.leaf_sets()
        order, stack = [], [self.parents.index(-1)]
        while stack:
            order.append(stack.pop())
            stack += sorted(children[order[-1]], key=lambda n: (-below[n].bit_count(), -below[n]))
        return order

    def leaf_sets(self) -> list[int]:
        """Return the leaves below each node, as a bitmask."""
        children, order = self.children(), [self.parents.index(-1)]
        for node in order:
            order += children[node]
        below = [1 << node if node < len(self.names) else 0 for node in range(len(self.parents))]
        for node in reversed(order[1:]):
            below[self.parents[node]] |= below[node]
        return below

    def split(self, leaves: int) -> int:
        """Return the canonical form of a split: the side without the first leaf."""
        return leaves ^ (1 << len(self.names)) - 1 if leaves & 1 else leaves

    def splits(self) -> set[int]:
        """Return the non-trivial splits, which have two leaves or more on each side."""
        splits = map(self.split, self.leaf_sets())
        return {split for split in splits if 1 < split.bit_count() < len(self.names) - 1}

    def nearest_branch(self, leaves: int) -> tuple[int, int]:
        """Return the node whose branch best separates these leaves, and how many it misplaces."""
        size = len(self.names)
        packed = np.frombuffer(leaves.to_bytes(size // 8 + 1, "little"), np.uint8)
        order, starts, ends = self._spans
        before = np.append(0, np.unpackbits(packed, bitorder="little")[order].cumsum(dtype=int))
        wrong = ends - starts + before[-1] - 2 * (before[ends] - before[starts])
        misplaced = np.minimum(wrong, size - wrong)
        misplaced[self.parents.index(-1)] = size
        node = int(misplaced.argmin())
        return node, int(misplaced[node])

    @cached_property
    def _spans(self) -> tuple[Ints, Ints, Ints]:
        """The leaves in preorder, and where those below each node start and end among them."""
        order: list[int] = []
        starts = np.zeros(len(self.parents), np.int64)
        for node in self.preorder():
            starts[node] = len(order)
            if node < len(self.names):
                order.append(node)
        sizes = np.array([below.bit_count() for below in self.leaf_sets()], np.int64)
        return np.array(order), starts, starts + sizes


# Rooting.

NO_CLADE = "nearest branch to the outgroup, which is no clade"


def leaves_named(wanted: Iterable[str], *namings: Sequence[str]) -> int:
    """Return the bitmask of the leaves that have a wanted name in any of the namings.

    Case counts only where it distinguishes names.
    """
    words, leaves = set(wanted), 0
    for names in namings:
        inexact = {casefolded(word) for word in words.difference(names)}
        for leaf, name in enumerate(names):
            if name in words or (inexact and casefolded(name) in inexact):
                leaves |= 1 << leaf
    return leaves


def rooted(tree: Phylogeny, outgroup: int = 0) -> tuple[Phylogeny, str]:
    """Root the tree by the outgroup, or without one at its midpoint. Return it and the method."""
    if not outgroup:
        return root_at_midpoint(tree), "midpoint"
    misplaced = tree.nearest_branch(outgroup)[1]
    return root_by_outgroup(tree, outgroup), NO_CLADE if misplaced else "outgroup"


def root_by_outgroup(tree: Phylogeny, outgroup: int) -> Phylogeny:
    """Root the tree halfway along the branch that best separates the outgroup from the rest."""
    node, _ = tree.nearest_branch(outgroup)
    return _root_above(tree, node, tree.lengths[node] / 2)


def root_at_midpoint(tree: Phylogeny) -> Phylogeny:
    """Root the tree halfway along the longest path between two leaves."""
    children = tree.children()
    deepest = {leaf: (0.0, leaf) for leaf in range(len(tree.names))}
    longest = (float("-inf"), 0, 0)
    for node in reversed(tree.preorder()):
        arms = sorted((deepest[c][0] + tree.lengths[c], deepest[c][1]) for c in children[node])
        if arms:
            deepest[node] = arms[-1]
            longest = max(longest, (arms[-1][0] + arms[-2][0], arms[-1][1], node))
    path, node, top = longest
    climb = path / 2
    while climb > tree.lengths[node] and tree.parents[node] != top:
        climb, node = climb - tree.lengths[node], tree.parents[node]
    return _root_above(tree, node, min(climb, tree.lengths[node]))


def _root_above(tree: Phylogeny, node: int, height: float) -> Phylogeny:
    """Return the tree with a new root on the branch above `node`, at `height` above that node."""
    root = len(tree.parents)
    parents, lengths = [*tree.parents, -1], [*tree.lengths, 0.0]
    parents[node], lengths[node] = root, height
    below, current, length = root, tree.parents[node], tree.lengths[node] - height
    while current >= 0:
        parents[current], lengths[current] = below, length
        below, current, length = current, tree.parents[current], tree.lengths[current]
    return Phylogeny(tree.names, parents, lengths)
