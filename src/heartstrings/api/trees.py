"""Neighbour-joining trees, built by the workflow's stage `tree`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.kinds import run_stages
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.api.arguments import cohort_of, experiment_of, public
from heartstrings.api.inputs import Values, inputs_of, with_groups
from heartstrings.core.errors import InputError
from heartstrings.io.text.decoding import read_text
from heartstrings.study.cohorts import refuse_method_settings

SETTINGS = (
    *METHOD_KEYS, "outgroup", "support", "support_blocks", "negative_branches", "clades",
    "reference_tree", "seed",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Tree:
    """The result of `build_tree`. `draw_tree` draws it, and `to_biopython` converts it.

    Attributes
    ----------
    newick
        The tree as text in Newick format, which other programs read.
    nodes
        Each node's parent, branch length and support, and a leaf's record and group.
    clades
        For each group, whether it forms a clade, or how many leaves are misplaced.
    summary
        One row: the root, the negative branches, and any distance to the reference tree.

    Examples
    --------
    >>> import heartstrings
    >>> tree = heartstrings.build_tree(heartstrings.simulated_records(), metric="lz-corrected")
    >>> tree.to_biopython().count_terminals()
    12
    """

    newick: str
    nodes: pd.DataFrame
    clades: pd.DataFrame
    summary: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Tree of {self.summary.loc[0, 'leaves']} records>"

    def to_biopython(self) -> Any:
        """Return the tree as a rooted Bio.Phylo tree, with ids as names and support in per cent."""
        from Bio.Phylo import Newick

        clades = {-1: Newick.Clade()}
        for node in self.nodes.itertuples():
            name = None if pd.isna(node.record) else node.record
            support = None if pd.isna(node.support) else 100 * node.support
            clades[node.node] = Newick.Clade(node.length, name, confidence=support)
            clades[node.parent].clades.append(clades[node.node])
        return Newick.Tree(clades[-1].clades[0], rooted=True)


@public
def build_tree(
    records: Any, groups: Values | None = None, *, threads: int = 1, **settings: Any
) -> Tree:
    """Build the records' neighbour-joining tree, rooted at its midpoint or an outgroup.

    Parameters
    ----------
    records
        A list of records or strings, a dict of them by id, or a square table of distances.
    groups
        The groups, as for `compare`. They colour the leaves and can name an outgroup, but do not
        affect the joining.
    threads
        How many cores to use.
    settings
        `outgroup` (ids or groups), `support` (replicates, which need the records),
        `support_blocks`, `negative_branches`, `clades`, `reference_tree` (a Newick file) and
        `seed`, and those of `distance_table`.

    Examples
    --------
    >>> import heartstrings
    >>> records = heartstrings.simulated_records()
    >>> tree = heartstrings.build_tree(records, metric="lz-corrected", outgroup="control")
    >>> tree.clades[["clade", "found"]]
         clade  found
    0  control   True
    1  patient   True
    """
    inputs, labels = with_groups(inputs_of(records), groups)
    experiment = experiment_of(Compare, settings, SETTINGS, tree=True, evaluation=None)
    if inputs.matrix:
        refuse_method_settings(settings)
    if experiment.reference_tree:
        experiment = experiment.replace(reference_text=read_text(Path(experiment.reference_tree)))
    if len(inputs.ids) < 3:
        raise InputError(f"A tree needs three records or more, and there are {len(inputs.ids)}.")
    results = run_stages(cohort_of(experiment, inputs, threads, labels), "tree")
    return Tree(results["newick"], results["nodes"], results["clades"], results["tree_summary"])
