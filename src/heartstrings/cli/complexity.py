"""heartstrings complexity"""

import argparse

import pandas as pd

from heartstrings.cli.inputs import context_from, experiment_from, read_samples
from heartstrings.distances.lz.counts import complexities, normalised_complexity
from heartstrings.experiments.gathering import encoded
from heartstrings.records import Recording
from heartstrings.tables import table_text


def main(arguments: argparse.Namespace) -> None:
    context = context_from(experiment_from(arguments), read_samples(arguments), arguments.threads)
    strings = [encoded(context, sample) for sample in context.samples]
    rows = []
    for sample, string, count in zip(
        context.samples, strings, complexities(strings, context.threads), strict=True
    ):
        recipe = context.recipe(sample)
        record = recipe.select(sample.record)
        row = {"record": sample.id, "symbols": len(string), "complexity": count}
        row["normalised_complexity"] = normalised_complexity(
            count, len(string), recipe.letters(record)
        )
        if isinstance(record, Recording):
            row |= {
                "intervals": len(record),
                "gaps": record.gaps,
                "dropped_rows": record.dropped_rows,
            }
        rows.append(row)
    print(table_text(pd.DataFrame(rows)), end="")
