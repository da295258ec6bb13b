"""heartstrings distance"""

import argparse
import warnings

from heartstrings.analyses.distances import gather
from heartstrings.analyses.method import unequal_records
from heartstrings.cli.flags import add_files, add_measuring, empty_context, with_files
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.progress_bar import shown_progress
from heartstrings.io.tables import matrix_table, phylip_lines, table_text
from heartstrings.study.sources import require_comparable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    text = "of the matrix (default: tsv)"
    parser.add_argument("--format", type=str.lower, choices=("tsv", "phylip"), help=text)
    add_measuring(parser)


def main(arguments: argparse.Namespace) -> None:
    with shown_progress(), empty_context(arguments) as cohort:
        cohort = with_files(cohort, arguments)
        require_comparable(cohort.members, cohort.experiment.grid)
        names, values = cohort.names, gather(cohort).distances
        selection, metric = cohort.experiment.selection(), cohort.experiment.metric
        lengths = [cohort.cache.length(member.record, selection) for member in cohort.members]
    for warning in unequal_records(lengths, metric, "their distances may differ for that alone"):
        warnings.warn(warning, stacklevel=2)
    if arguments.format == "phylip":
        print("".join(phylip_lines(DistanceMatrix(tuple(names), values))), end="")
    else:
        print(table_text(matrix_table(names, names, values)), end="")
