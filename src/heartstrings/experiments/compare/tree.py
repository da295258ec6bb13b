"""An experiment's tree: rooted, with support, and held against its groups and a reference."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.gathering import display_name, encoded, metric_of
from heartstrings.read.text.decoding import folded
from heartstrings.tree.joining import neighbour_joining, settle_negative_branches
from heartstrings.tree.newick import splits_of_newick, to_newick
from heartstrings.tree.rooting import root_at_midpoint, root_by_outgroup
from heartstrings.tree.support import jackknife_support
from heartstrings.tree.tree import Tree


def tree_results(context: Context, matrix: DistanceMatrix) -> Results:
    experiment = context.experiment
    tree, negative = settle_negative_branches(
        neighbour_joining(matrix), experiment["negative_branches"]
    )
    support = {}
    if experiment["support"]:
        strings = [encoded(context, sample) for sample in context.samples]
        sizes = experiment["support"], experiment["support_blocks"]
        support = jackknife_support(
            tree, strings, metric_of(context), *sizes, context.rng("support"), context.threads
        )
    summary: dict[str, Any] = {"leaves": len(tree.names), "root": "midpoint"}
    if experiment["outgroup"]:
        outgroup = _leaves(context, experiment["outgroup"])
        is_clade = tree.nearest_branch(outgroup)[1] == 0
        summary["root"] = (
            "outgroup" if is_clade else "nearest branch to the outgroup, which is no clade"
        )
        tree = root_by_outgroup(tree, outgroup)
    else:
        tree = root_at_midpoint(tree)
    summary |= {"negative_branches": negative, "policy": experiment["negative_branches"]}
    summary["support_replicates"] = experiment["support"]
    if reference := experiment.settings.get("reference_text"):
        ours, theirs = tree.splits(), splits_of_newick(reference, tree.names)
        summary |= {"robinson_foulds": len(ours ^ theirs), "most_possible": len(ours) + len(theirs)}
    return {
        "newick": to_newick(tree, support),
        "nodes": _node_table(context, tree, support),
        "clades": _clade_table(context, tree, support),
        "tree_summary": pd.DataFrame([summary]),
    }


def _leaves(context: Context, names: Sequence[str]) -> int:
    wanted = set(map(folded, names))
    return sum(
        1 << n for n, s in enumerate(context.samples) if wanted & {folded(s.id), folded(s.group)}
    )


def _node_table(context: Context, tree: Tree, support: dict[int, float]) -> pd.DataFrame:
    """In drawing order: parents first, leaves from top to bottom."""
    below, rows = tree.leaf_sets(), []
    for node in tree.preorder():
        row: dict[str, Any] = {
            "node": node,
            "parent": tree.parents[node],
            "length": tree.lengths[node],
        }
        row["support"] = support.get(tree.split(below[node]), float("nan"))
        if node < len(tree.names):
            sample = context.samples[node]
            row |= {"record": sample.id, "label": display_name(sample), "group": sample.group}
        rows.append(row)
    return pd.DataFrame(rows)


def _clade_table(context: Context, tree: Tree, support: dict[int, float]) -> pd.DataFrame:
    labels = context.labels.tolist()
    clades = {
        group: sum(1 << n for n, label in enumerate(labels) if label == g)
        for g, group in enumerate(context.groups)
    }
    clades |= {
        name: _leaves(context, members)
        for name, members in (context.experiment["clades"] or {}).items()
    }
    rows = []
    for name, leaves in clades.items():
        misplaced = 0 if leaves.bit_count() == len(tree.names) else tree.nearest_branch(leaves)[1]
        rows.append(
            (
                name,
                leaves.bit_count(),
                misplaced == 0,
                misplaced,
                support.get(tree.split(leaves), float("nan")),
            )
        )
    return pd.DataFrame(rows, columns=["clade", "members", "found", "misplaced", "support"])
