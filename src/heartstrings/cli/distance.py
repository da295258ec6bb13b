"""heartstrings distance"""

import argparse

from heartstrings.cli.inputs import (
    context_from,
    experiment_from,
    read_samples,
    require_one_type,
    warn_of_rates,
)
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.experiments.gathering import encoded, metric_of
from heartstrings.tables import matrix_table, table_text


def main(arguments: argparse.Namespace) -> None:
    context = context_from(experiment_from(arguments), read_samples(arguments), arguments.threads)
    require_one_type(context.samples)
    warn_of_rates(context)
    ids = [sample.id for sample in context.samples]
    values = metric_of(context).matrix(
        [encoded(context, s) for s in context.samples], context.threads
    )
    if arguments.format == "phylip":
        print(DistanceMatrix(tuple(ids), values).phylip(), end="")
    else:
        print(table_text(matrix_table(ids, ids, values)), end="")
