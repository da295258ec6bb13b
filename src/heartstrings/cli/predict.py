"""The command `heartstrings predict`."""

import argparse
from dataclasses import replace
from pathlib import Path

import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.cli.flags import (
    add_flags,
    add_method,
    add_paths,
    add_seed,
    command_cache,
    file_options,
    given_settings,
)
from heartstrings.core.console import say
from heartstrings.distances.metrics import Distance
from heartstrings.io.tables import table_text
from heartstrings.preprocess.encoding import Encoding
from heartstrings.study.references import open_references, predict_new, read_new_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser, more=": the new records")
    text = (
        "a study's folder or config, whose method and results are then used; or a sample sheet, "
        "or a folder with a subfolder for each group"
    )
    add = parser.add_argument
    add("--reference", "--sheet", type=Path, required=True, metavar="DATASET", help=text)
    text = (
        "the reference subject to whom the new files belong; that subject's references are excluded"
    )
    add("--subject", metavar="NAME", help=text)
    add_method(parser, Encoding, Distance)
    add_flags(parser, "classifying", Compare, ["classifier", "group_by", "outcome"])
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    """Print the group that each new record is assigned to, or its predicted outcome."""
    options, subject = file_options(arguments), arguments.subject
    with command_cache() as cache:
        opened = open_references(
            arguments.reference,
            options,
            given_settings(arguments, Compare),
            cache,
            arguments.experiment,
            arguments.threads,
        )
        records, reading_notes = read_new_records(opened, arguments.paths, options)
        if subject is not None:
            records = [replace(r, metadata=r.metadata | {"subject": subject}) for r in records]
        table, notes = predict_new(opened, records, [subject])
    experiment = opened.cohort.experiment
    print(table_text(table.assign(use="research, not diagnosis"), experiment.label), end="")
    notes += reading_notes
    notes += [_accuracy_text(experiment, table)] if "assigned" in table else []
    notes += [_error_text(experiment, table)] if "predicted" in table else []
    say("\n".join([*notes, "This is for research, not diagnosis."]))


def _error_text(experiment: Compare, table: pd.DataFrame) -> str:
    error, by_median = table[["reference_error", "reference_error_by_median"]].iloc[0]
    return (
        f"In {experiment.folds}-fold cross-validation of the references, {experiment.outcome} is "
        f"predicted with a mean absolute error of {error:.3g}, against {by_median:.3g} when its "
        "median is predicted for everyone."
    )


def _accuracy_text(experiment: Compare, table: pd.DataFrame) -> str:
    columns = ["reference_accuracy", "reference_low", "reference_high"]
    accuracy, low, high = 100 * table[columns].iloc[0]
    how = {
        "k_fold": f"In {experiment.folds}-fold cross-validation of the references,",
        "random": "All members serve as references here. With random sets of "
        f"{experiment.references} references from each group,",
        "fixed": "Only the study's fixed references are used. For its other members,",
    }.get(str(experiment.evaluation), "In leave-one-out cross-validation of the references,")
    return f"{how} the balanced accuracy is {accuracy:.0f} % (95 % CI {low:.0f} to {high:.0f})."
