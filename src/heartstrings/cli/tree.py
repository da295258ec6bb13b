"""heartstrings tree"""

import argparse
import warnings
from pathlib import Path

from heartstrings.analyses.compare.settings import TreeBuilding
from heartstrings.cli.flags import add_flags, given
from heartstrings.core.console import say
from heartstrings.core.errors import file_error
from heartstrings.core.notices import suggest
from heartstrings.core.progress_bar import shown_progress
from heartstrings.io.matrices import read_matrix
from heartstrings.io.text.decoding import folded
from heartstrings.tree.joining import neighbour_joining, settle_negative_branches
from heartstrings.tree.newick import splits_in_file, to_newick
from heartstrings.tree.tree import NO_CLADE, leaves_named, rooted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a table, PHYLIP file or list of pairs; - for standard input"
    parser.add_argument("matrix", type=Path, metavar="MATRIX", help=text)
    text = "where to root it (default: none)"
    parser.add_argument("--root", type=str.lower, choices=("none", "midpoint"), help=text)
    parser.add_argument("--outgroup", nargs="+", metavar="ID", help="root it by these leaves")
    text = "say the Robinson-Foulds distance to this tree"
    parser.add_argument("--reference", type=Path, metavar="NEWICK", help=text)
    add_flags(parser, "branches", TreeBuilding, ["negative_branches"])


def main(arguments: argparse.Namespace) -> None:
    settings = TreeBuilding(**given(arguments, TreeBuilding))
    # While a pipe is awaited, the terminal belongs to the command that fills it.
    piped = read_matrix(Path("/dev/stdin")) if str(arguments.matrix) == "-" else None
    with shown_progress("Reading the matrix"):
        matrix = read_matrix(arguments.matrix) if piped is None else piped
        joined = neighbour_joining(matrix)
    tree, negative = settle_negative_branches(joined, settings.negative_branches)
    if negative:
        are_kept = settings.negative_branches == "keep"
        fate = "are kept" if are_kept else "were set to zero; see --negative-branches"
        warnings.warn(f"{negative} negative branch lengths {fate}.", stacklevel=2)
    known = set(map(folded, matrix.ids))
    for name in settings.outgroup or ():
        if folded(name) not in known:
            raise file_error(
                arguments.matrix, f"has no record '{name}'. {suggest(name, matrix.ids)}"
            )
    if settings.outgroup or arguments.root == "midpoint":
        tree, root = rooted(tree, leaves_named(settings.outgroup or (), matrix.ids))
        if root == NO_CLADE:
            warnings.warn(
                "the outgroup is no clade; the root is on the nearest branch.", stacklevel=2
            )
    if arguments.reference:
        theirs = splits_in_file(arguments.reference, tree.names)
        say(f"Robinson-Foulds distance: {len(tree.splits() ^ theirs)}")
    print(to_newick(tree), end="")
