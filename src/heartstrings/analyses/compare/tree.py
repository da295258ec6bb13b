"""The stage `tree`: neighbour joining with support, held against the groups and a reference."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Context, Results, stacked
from heartstrings.analyses.compare.settings import Compare
from heartstrings.core.arrays import Floats
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.tree.joining import neighbour_joining, settle_negative_branches
from heartstrings.tree.newick import splits_of_newick, to_newick
from heartstrings.tree.support import jackknife_support
from heartstrings.tree.tree import Tree, leaves_named, rooted


def run(context: Context[Compare]) -> Results:
    by_variant = {
        name: tree_results(variant, context.handed["distances"][place])
        for place, (name, variant) in enumerate(context.variants().items())
    }
    return stacked(by_variant, ("clades", "tree_summary"))


def tree_results(context: Context[Compare], distances: Floats) -> Results:
    experiment = context.experiment
    joined = neighbour_joining(DistanceMatrix(tuple(context.names), distances))
    tree, negative = settle_negative_branches(joined, experiment.negative_branches)
    support = _support(context, tree) if experiment.support else {}
    tree, root = rooted(tree, _leaves(context, experiment.outgroup or ()))
    summary = {
        "leaves": len(tree.names),
        "root": root,
        "negative_branches": negative,
        "policy": experiment.negative_branches,
        "support_replicates": experiment.support,
    }
    if reference := experiment.reference_text or experiment.simulated_tree:
        ours, theirs = tree.splits(), splits_of_newick(reference, tree.names)
        summary |= {"robinson_foulds": len(ours ^ theirs), "most_possible": len(ours) + len(theirs)}
    return {
        "newick": to_newick(tree, support),
        "nodes": _node_table(context, tree, support),
        "clades": _clade_table(context, tree, support),
        "tree_summary": pd.DataFrame([summary]),
    }


def _support(context: Context[Compare], tree: Tree) -> dict[int, float]:
    experiment = context.experiment
    strings = [context.cache.encoded(m.record, experiment.recipe(m)) for m in context.members]
    sizes, rng = (experiment.support, experiment.support_blocks), experiment.rng("support")
    return jackknife_support(tree, strings, experiment.distance(), *sizes, rng, context.threads)


def _leaves(context: Context[Compare], wanted: Sequence[str]) -> int:
    return leaves_named(wanted, context.names, [member.group for member in context.members])


def _node_table(context: Context[Compare], tree: Tree, support: dict[int, float]) -> pd.DataFrame:
    """In drawing order: parents first, leaves from top to bottom."""
    below, rows = tree.leaf_sets(), []
    for node in tree.preorder():
        row: dict[str, object] = {"node": node, "parent": tree.parents[node]}
        row |= {
            "length": tree.lengths[node],
            "support": support.get(tree.split(below[node]), np.nan),
        }
        if node < len(tree.names):
            member = context.members[node]
            row |= {"record": member.name, "label": member.label, "group": member.group}
        rows.append(row)
    return pd.DataFrame(rows)


def _clade_table(context: Context[Compare], tree: Tree, support: dict[int, float]) -> pd.DataFrame:
    clades = dict.fromkeys(context.groups, 0)
    for leaf, member in enumerate(context.members):
        clades[member.group] |= 1 << leaf
    for name, wanted in (context.experiment.clades or {}).items():
        clades[name] = _leaves(context, wanted)
    rows = []
    for name, leaves in clades.items():
        misplaced = 0 if leaves.bit_count() == len(tree.names) else tree.nearest_branch(leaves)[1]
        share = support.get(tree.split(leaves), np.nan)
        rows.append((name, leaves.bit_count(), misplaced == 0, misplaced, share))
    return pd.DataFrame(rows, columns=["clade", "members", "found", "misplaced", "support"])
