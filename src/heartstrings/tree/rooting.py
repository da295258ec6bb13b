"""Placing the root of an unrooted tree."""

from collections.abc import Iterable, Sequence

from heartstrings.read.text.decoding import folded
from heartstrings.tree.tree import Tree

NO_CLADE = "nearest branch to the outgroup, which is no clade"


def leaves_named(wanted: Iterable[str], *namings: Sequence[str]) -> int:
    """The set of leaves that have a wanted name, in any of the namings. Case counts only where
    it tells names apart."""
    words, leaves = set(wanted), 0
    for names in namings:
        inexact = {folded(word) for word in words.difference(names)}
        for leaf, name in enumerate(names):
            if name in words or (inexact and folded(name) in inexact):
                leaves |= 1 << leaf
    return leaves


def rooted(tree: Tree, outgroup: int = 0) -> tuple[Tree, str]:
    """By the outgroup's leaves, or without any at the midpoint; and which of these it was."""
    if not outgroup:
        return root_at_midpoint(tree), "midpoint"
    misplaced = tree.nearest_branch(outgroup)[1]
    return root_by_outgroup(tree, outgroup), NO_CLADE if misplaced else "outgroup"


def root_by_outgroup(tree: Tree, outgroup: int) -> Tree:
    """Halfway along the branch that best parts the outgroup's leaves from the others."""
    node, _ = tree.nearest_branch(outgroup)
    return _root_above(tree, node, tree.lengths[node] / 2)


def root_at_midpoint(tree: Tree) -> Tree:
    """Halfway along the longest path between two leaves."""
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


def _root_above(tree: Tree, node: int, height: float) -> Tree:
    root = len(tree.parents)
    parents, lengths = [*tree.parents, -1], [*tree.lengths, 0.0]
    parents[node], lengths[node] = root, height
    below, current, length = root, tree.parents[node], tree.lengths[node] - height
    while current >= 0:
        parents[current], lengths[current] = below, length
        below, current, length = current, tree.parents[current], tree.lengths[current]
    return Tree(tree.names, parents, lengths)
