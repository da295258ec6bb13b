"""heartstrings tree"""

import argparse
import sys
import warnings
from pathlib import Path

from heartstrings.errors import InputError, file_error, suggest
from heartstrings.read.matrices.square import read_matrix
from heartstrings.read.text.decoding import decode, read_bytes
from heartstrings.tree.joining import neighbour_joining, settle_negative_branches
from heartstrings.tree.newick import splits_of_newick, to_newick
from heartstrings.tree.rooting import root_at_midpoint, root_by_outgroup


def main(arguments: argparse.Namespace) -> None:
    matrix = read_matrix(Path("/dev/stdin") if str(arguments.matrix) == "-" else arguments.matrix)
    tree, negative = settle_negative_branches(
        neighbour_joining(matrix), arguments.negative_branches
    )
    if negative:
        fate = (
            "were set to zero; see --negative-branches"
            if arguments.negative_branches == "zero"
            else "are kept"
        )
        warnings.warn(f"{negative} negative branch lengths {fate}.", stacklevel=2)
    if arguments.outgroup:
        for name in (name for name in arguments.outgroup if name not in matrix.ids):
            raise file_error(
                arguments.matrix, f"has no record '{name}'. {suggest(name, matrix.ids)}"
            )
        outgroup = sum(1 << matrix.ids.index(name) for name in set(arguments.outgroup))
        if tree.nearest_branch(outgroup)[1]:
            warnings.warn(
                "the outgroup is no clade; the root is on the nearest branch.", stacklevel=2
            )
        tree = root_by_outgroup(tree, outgroup)
    elif arguments.root == "midpoint":
        tree = root_at_midpoint(tree)
    if arguments.reference:
        text = decode(read_bytes(arguments.reference), arguments.reference)
        try:
            theirs = splits_of_newick(text, tree.names)
        except InputError as error:
            raise file_error(arguments.reference, str(error)) from None
        print(f"Robinson-Foulds distance: {len(tree.splits() ^ theirs)}", file=sys.stderr)
    print(to_newick(tree), end="")
