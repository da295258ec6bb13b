"""Placing the root of an unrooted tree."""

from heartstrings.tree.tree import Tree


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
