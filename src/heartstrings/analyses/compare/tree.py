"""The stage `tree`: neighbour joining (Saitou and Nei 1987), with jackknife support.

The tree is compared with the groups, and with a reference tree by the Robinson-Foulds distance.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results, stacked
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import collected_notices, emit
from heartstrings.tree.joining import infer_tree
from heartstrings.tree.newick import splits_of_newick, to_newick
from heartstrings.tree.support import jackknife_support
from heartstrings.tree.tree import Phylogeny, leaves_named


def run(cohort: Cohort[Compare]) -> Results:
    """Build the tree of each variant."""
    by_variant = {name: _tree_results(variant) for name, variant in cohort.variants().items()}
    return stacked(by_variant, ("clades", "tree_summary"))


def _tree_results(cohort: Cohort[Compare]) -> Results:
    experiment = cohort.experiment
    matrix = DistanceMatrix(tuple(cohort.names), distances_of(cohort).values)
    outgroup = _leaves(cohort, experiment.outgroup or ())
    with collected_notices() as notices:
        tree, negative, root = infer_tree(matrix, experiment.negative_branches, outgroup)
    if experiment.asks_for_tree:
        emit(notices)
    support = _support(cohort, tree) if experiment.support else {}
    summary = {
        "leaves": len(tree.names),
        "root": root,
        "negative_branches": negative,
        "policy": experiment.negative_branches,
        "support_replicates": experiment.support,
    }
    if reference := experiment.reference_text or experiment.simulated_tree:
        splits, expected = tree.splits(), splits_of_newick(reference, tree.names)
        summary |= {
            "robinson_foulds": len(splits ^ expected),
            "most_possible": len(splits) + len(expected),
        }
    return {
        "newick": to_newick(tree, support),
        "nodes": _node_table(cohort, tree, support),
        "clades": _clade_table(cohort, tree, support),
        "tree_summary": pd.DataFrame([summary]),
    }


def _support(cohort: Cohort[Compare], tree: Phylogeny) -> dict[int, float]:
    experiment = cohort.experiment
    strings = [cohort.cache.encoded(m.record, experiment.encoder(m)) for m in cohort.members]
    sizes, rng = (experiment.support, experiment.support_blocks), experiment.rng("support")
    return jackknife_support(tree, strings, experiment.distance(), *sizes, rng, cohort.threads)


def _leaves(cohort: Cohort[Compare], wanted: Sequence[str]) -> int:
    """Return the leaves of these groups or ids, as a bit set."""
    return leaves_named(wanted, cohort.names, [member.group for member in cohort.members])


def _node_table(
    cohort: Cohort[Compare], tree: Phylogeny, support: dict[int, float]
) -> pd.DataFrame:
    """Tabulate the nodes in drawing order: parents first, leaves from top to bottom."""
    below, rows = tree.leaf_sets(), []
    for node in tree.preorder():
        row: dict[str, object] = {"node": node, "parent": tree.parents[node]}
        row |= {
            "length": tree.lengths[node],
            "support": support.get(tree.split(below[node]), np.nan),
        }
        if node < len(tree.names):
            member = cohort.members[node]
            row |= {"record": member.name, "label": member.label, "group": member.group}
        rows.append(row)
    return pd.DataFrame(rows)


def _clade_table(
    cohort: Cohort[Compare], tree: Phylogeny, support: dict[int, float]
) -> pd.DataFrame:
    """Tabulate whether each group and each named clade is a branch of the tree."""
    clades = dict.fromkeys(cohort.groups, 0)
    for leaf, member in enumerate(cohort.members):
        clades[member.group] |= 1 << leaf
    for name, wanted in (cohort.experiment.clades or {}).items():
        clades[name] = _leaves(cohort, wanted)
    rows = []
    for name, leaves in clades.items():
        misplaced = 0 if leaves.bit_count() == len(tree.names) else tree.nearest_branch(leaves)[1]
        share = support.get(tree.split(leaves), np.nan)
        rows.append((name, leaves.bit_count(), misplaced == 0, misplaced, share))
    return pd.DataFrame(rows, columns=["clade", "members", "found", "misplaced", "support"])
