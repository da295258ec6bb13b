"""heartstrings classify"""

import argparse
import sys

import numpy as np

from heartstrings.classify.classifiers import distance_model
from heartstrings.cli.inputs import experiment_from
from heartstrings.cli.labelled import labelled_context
from heartstrings.config.faults import Faults, raise_problems
from heartstrings.errors import InputError, file_error, suggest
from heartstrings.experiments.compare import analysis as compare
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.gathering import validation_of
from heartstrings.pipeline.checks import member_faults
from heartstrings.pipeline.input_files import sheet_rows
from heartstrings.pipeline.members import Entry, select_members
from heartstrings.pipeline.stages import as_samples
from heartstrings.read.matrices.square import read_matrix
from heartstrings.tables import table_text


def main(arguments: argparse.Namespace) -> None:
    experiment = experiment_from(arguments)
    if arguments.groups:
        results = _from_matrix(experiment, arguments)
    else:
        with labelled_context(arguments.input, experiment, arguments) as context:
            results = compare.run(context)
    print(table_text(results[arguments.table]), end="")
    for row in results["statistics"].itertuples():
        print(
            f"{row.method}: {row.correct:.4g} of {row.tested} correct, balanced accuracy "
            f"{row.balanced_accuracy:.3f} ({row.low:.2f} to {row.high:.2f}), AUC {row.auc:.3f}, "
            f"p {row.p_value:.3f}, {row.ties} ties"
            + "; this baseline wins"
            * (row.baseline_wins == "yes"),
            file=sys.stderr,
        )


def _from_matrix(experiment: Experiment, arguments: argparse.Namespace) -> Results:
    if experiment["classifier"] == "joint":
        raise InputError(
            "The classifier joint needs the recordings. Give their sample sheet instead."
        )
    matrix, faults = (
        read_matrix(arguments.input),
        Faults(heading=f"{arguments.groups} cannot be used yet:"),
    )
    rows = sheet_rows({"sheet": arguments.groups, "encoding": arguments.encoding}, faults)
    for row in (row for row in rows if row.id not in matrix.ids):
        problem = f"the matrix has no record '{row.id}'. {suggest(row.id, matrix.ids)}"
        faults.add((), file_error(arguments.groups, problem, row.line))
    faults.raise_any()
    members = select_members(
        experiment, {"input": [Entry("input", row.id, "", row.facts) for row in rows]}
    )
    raise_problems(member_faults(experiment, members, []))
    if unlisted := len(matrix.ids) - len(members):
        print(
            f"{unlisted} records of the matrix are not in the sheet, and are left out.",
            file=sys.stderr,
        )
    places = [matrix.ids.index(member.name) for member in members]
    distances = matrix.values[np.ix_(places, places)] * ~np.eye(len(places), dtype=bool)
    validation = validation_of(Context(experiment, as_samples(members, arguments.input)))
    model = distance_model(experiment["classifier"], distances)
    statistics, confusion = validation.tables({experiment["classifier"]: model})
    means = validation.means([member.name for member in members], distances, model)
    return {"means": means, "statistics": statistics, "confusion": confusion}
