"""heartstrings predict"""

import argparse
import sys
import warnings
from dataclasses import replace
from statistics import median

from heartstrings.cli.inputs import (
    context_from,
    experiment_from,
    read_samples,
    require_one_type,
    warn_of_rates,
)
from heartstrings.cli.labelled import labelled_context
from heartstrings.experiments.compare.prediction import predict
from heartstrings.experiments.context import Context, Sample
from heartstrings.tables import table_text


def main(arguments: argparse.Namespace) -> None:
    new = read_samples(arguments)
    with labelled_context(
        arguments.reference, experiment_from(arguments, permutations=0), arguments
    ) as known:
        everyone = context_from(
            known.experiment.but(length=arguments.length), [*known.samples, *new], known.threads
        )
        require_one_type(everyone.samples)
        warn_of_rates(everyone)
        known = replace(known, experiment=everyone.experiment)
        _warn_of_lengths(known, new)
        table = predict(known, new)
    print(table_text(table.assign(use="research, not diagnosis")), end="")
    first = table.iloc[0]
    print(
        f"The references classify one another, leave-one-out, with a balanced accuracy of "
        f"{first['reference_accuracy']:.2f} "
        f"({first['reference_low']:.2f} to {first['reference_high']:.2f}).\n"
        "This is for research, not diagnosis.",
        file=sys.stderr,
    )


def _warn_of_lengths(known: Context, new: list[Sample]) -> None:
    def length(sample: Sample) -> int:
        return len(known.recipe(sample).select(sample.record))

    usual = median(map(length, known.samples))
    for sample in new:
        if not 2 / 3 < length(sample) / usual < 3 / 2:
            warnings.warn(
                f"'{sample.id}' has the length {length(sample)} and the references "
                f"about {usual:.0f}; "
                "the distance picks that up. --length shortest cuts all to one length.",
                stacklevel=2,
            )
