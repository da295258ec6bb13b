"""Writing trees in Newick format, and reading the splits (bipartitions) of a Newick tree."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from heartstrings.core.errors import InputError, file_error
from heartstrings.core.escaping import quoted
from heartstrings.core.notices import listing
from heartstrings.io.text.decoding import read_text
from heartstrings.tree.tree import Phylogeny


def to_newick(tree: Phylogeny, support: Mapping[int, float] | None = None) -> str:
    """Return the tree as Newick text, with each split's `support` in per cent on its inner node."""
    below, order = tree.leaf_sets(), tree.preorder()
    parts: dict[int, list[str]] = {}
    for node in reversed(order):
        proportion = (support or {}).get(tree.split(below[node]))
        label = "" if proportion is None else f"{100 * proportion:.0f}"
        inner = f"({','.join(reversed(parts.pop(node, [])))}){label}"
        text = quoted(tree.names[node]) if node < len(tree.names) else inner
        parts.setdefault(tree.parents[node], []).append(f"{text}:{tree.lengths[node]:.9f}")
    return text + ";\n"


def splits_in_file(path: Path, names: Sequence[str]) -> set[int]:
    """Return the splits among `names` of the tree in a Newick file."""
    text = read_text(path)
    try:
        return splits_of_newick(text, names)
    except InputError as error:
        raise file_error(path, str(error)) from None


def splits_of_newick(text: str, names: Sequence[str]) -> set[int]:
    """Return the splits among `names`, as `Phylogeny.splits` does. Other leaves are ignored."""
    from Bio import Phylo

    try:
        clades = [Phylo.read(io.StringIO(text.strip()), "newick").root]
    except Exception:  # Biopython raises several types
        raise InputError("is not one tree in Newick format. Export it again.") from None
    indices = {name.replace(" ", "_"): leaf for leaf, name in enumerate(names)}
    parents = [-2] * len(names) + [-1]  # -2 marks a leaf that has not been seen
    node_of = {id(clades[0]): len(names)}
    for clade in clades:
        for child in clade.clades:
            if child.clades:
                node_of[id(child)] = len(parents)
                parents.append(node_of[id(clade)])
                clades.append(child)
            elif (leaf := indices.get((child.name or "").replace(" ", "_"))) is not None:
                parents[leaf] = node_of[id(clade)]
    if absent := [name for name, parent in zip(names, parents, strict=False) if parent == -2]:
        raise InputError(
            f"lacks the leaves {listing(absent)}. Name its leaves by the records' ids."
        )
    return Phylogeny(tuple(names), parents, [0.0] * len(parents)).splits()
