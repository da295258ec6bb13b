"""The command `heartstrings distance`."""

import argparse
import sys

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of
from heartstrings.cli.flags import add_method, add_paths, command_cache, command_cohort
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.distances.metrics import Distance
from heartstrings.io.tables import matrix_lines, phylip_lines
from heartstrings.preprocess.encoding import Encoding


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser, more=", whose settings are then used")
    text = "of the matrix (default: tsv)"
    parser.add_argument("--format", type=str.lower, choices=("tsv", "phylip"), help=text)
    add_method(parser, Encoding, Distance)


def main(arguments: argparse.Namespace) -> None:
    """Print the distance matrix."""
    with command_cache() as cache:
        cohort = command_cohort(arguments, Compare, cache)
        names, values = cohort.names, distances_of(cohort).values
    if arguments.format == "phylip":
        sys.stdout.writelines(phylip_lines(DistanceMatrix(tuple(names), values)))
    else:
        sys.stdout.writelines(matrix_lines(names, names, values, cohort.experiment.label))
