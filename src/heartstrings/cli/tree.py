"""The command `heartstrings tree`."""

import argparse
from pathlib import Path

from heartstrings.analyses.compare.settings import TreeBuilding
from heartstrings.cli.flags import add_flags, given_settings
from heartstrings.core.console import say
from heartstrings.core.errors import file_error
from heartstrings.core.notices import suggest, warn
from heartstrings.core.progress_bar import shown_progress
from heartstrings.io.matrices import read_matrix
from heartstrings.io.text.decoding import casefolded
from heartstrings.tree.joining import infer_tree
from heartstrings.tree.newick import splits_in_file, to_newick
from heartstrings.tree.tree import leaves_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a table, a list of pairs, or a PHYLIP, NEXUS or MEGA file; - for standard input"
    parser.add_argument("matrix", type=Path, metavar="MATRIX", help=text)
    text = "where to root it (default: none)"
    parser.add_argument("--root", type=str.lower, choices=("none", "midpoint"), help=text)
    parser.add_argument(
        "--outgroup", nargs="+", metavar="ID", help="root it with these leaves as the outgroup"
    )
    text = "print the Robinson-Foulds distance to this tree"
    parser.add_argument("--reference", type=Path, metavar="NEWICK", help=text)
    add_flags(parser, "branches", TreeBuilding, ["negative_branches"])


def main(arguments: argparse.Namespace) -> None:
    """Print the neighbour-joining tree of a matrix in Newick format."""
    settings = TreeBuilding(**given_settings(arguments, TreeBuilding))
    # While a pipe is awaited, the terminal belongs to the command that fills it.
    piped = read_matrix(Path("/dev/stdin")) if str(arguments.matrix) == "-" else None
    with shown_progress("Reading the matrix"):
        matrix = read_matrix(arguments.matrix) if piped is None else piped
        outgroup, known = settings.outgroup or (), set(map(casefolded, matrix.ids))
        for name in outgroup:
            if casefolded(name) not in known:
                problem = f"has no record '{name}'. {suggest(name, matrix.ids)}"
                raise file_error(arguments.matrix, problem)
        if outgroup and arguments.root:
            warn("root_unused")
        leaves, at_midpoint = leaves_named(outgroup, matrix.ids), arguments.root == "midpoint"
        tree = infer_tree(
            matrix, settings.negative_branches, leaves, at_midpoint or bool(leaves)
        ).tree
    if arguments.reference:
        reference_splits = splits_in_file(arguments.reference, tree.names)
        say(f"Robinson-Foulds distance: {len(tree.splits() ^ reference_splits)}")
    print(to_newick(tree), end="")
