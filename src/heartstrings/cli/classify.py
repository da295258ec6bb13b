"""heartstrings classify"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import associate
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.classify import classify
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import gather, member_measures
from heartstrings.cli.flags import (
    DATASET,
    add_flags,
    add_measuring,
    add_seed,
    empty_context,
    given,
    with_dataset,
)
from heartstrings.core.arrays import Floats
from heartstrings.core.console import say
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import suggest
from heartstrings.core.progress_bar import shown_progress
from heartstrings.core.records import RecordInfo
from heartstrings.io.dataset import Dataset
from heartstrings.io.matrices import read_matrix
from heartstrings.io.options import ReadOptions
from heartstrings.io.tables import table_text
from heartstrings.stats.baselines import verdict_on_rivals
from heartstrings.stats.settings import HRV_CLASSIFIERS, Classifying
from heartstrings.study.cohorts import select_members
from heartstrings.study.faults import Faults
from heartstrings.study.inventory import matched_rows, sheet_rows
from heartstrings.study.sources import tell

_TABLES = ("means", "statistics", "confusion", "association", "dispersion")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="DATASET", help=f"{DATASET}; or a matrix")
    text = "ids and groups, for a matrix"
    parser.add_argument("--groups", "--sheet", dest="sheet", type=Path, help=text)
    text = "which to print (default: means)"
    parser.add_argument("--table", type=str.lower, choices=_TABLES, default="means", help=text)
    add_measuring(parser)
    keys = [*Classifying.model_fields, "group_by", "covariates", "max_artefacts"]
    add_flags(parser, "classifying", Compare, keys)
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    with shown_progress(), empty_context(arguments) as cohort:
        if cohort.experiment.evaluation == "auto":  # without groups, there is nothing to print
            cohort = replace(
                cohort, experiment=cohort.experiment.replace(evaluation="leave_one_out")
            )
        if not cohort.experiment.evaluation:
            raise InputError("--evaluation none leaves nothing to print. Choose another.")
        if arguments.sheet:
            cohort, distances = _from_matrix(cohort, arguments)
            measures = pd.DataFrame()
        else:
            cohort = with_dataset(cohort, arguments.input, arguments)
            gathered = gather(cohort)
            distances, measures = gathered.distances, member_measures(cohort, gathered)
        results = classify(cohort, distances, measures)
        if arguments.table not in results:
            results |= associate(cohort, distances)
    print(table_text(results[arguments.table]), end="")
    for row in results["statistics"].itertuples():
        verdict = "; this baseline wins" if row.baseline_wins == "yes" else ""
        say(
            f"{row.method}: {row.correct:.4g} of {row.tested} correct, balanced accuracy "
            f"{row.balanced_accuracy:.3f} ({row.low:.2f} to {row.high:.2f}), AUC {row.auc:.3f}, "
            f"p {row.p_value:.3f}, {row.ties} ties{verdict}"
        )
    for sentence in verdict_on_rivals(results["statistics"]):
        say(sentence)


def _from_matrix(
    cohort: Cohort[Compare], arguments: argparse.Namespace
) -> tuple[Cohort[Compare], Floats]:
    experiment, sheet = cohort.experiment, arguments.sheet
    if experiment.max_artefacts is not None:
        raise InputError("--max-artefacts needs the recordings. Give their sample sheet instead.")
    if experiment.classifier in HRV_CLASSIFIERS:
        problem = f"The classifier {experiment.classifier} needs the recordings."
        raise InputError(f"{problem} Give their sample sheet instead.")
    matrix = read_matrix(arguments.input)
    faults = Faults(heading=f"{sheet} cannot be used yet:", shows_keys=False)
    rows = sheet_rows(Dataset(**given(arguments, ReadOptions), sheet=str(sheet)), faults)
    records, may_skip = [], vars(arguments).get("unusable") == "skip"
    for row in matched_rows(rows, matrix.ids, str(sheet)):
        record = RecordInfo(row.id, metadata=row.metadata, dataset="input", may_skip=may_skip)
        if row.id not in matrix.ids:
            problem = f"the matrix has no record '{row.id}'. {suggest(row.id, matrix.ids)}"
            record = replace(record, fault=str(file_error(sheet, problem, row.line)))
        records.append(record)
    spec = select_members(experiment, {"input": records}, faults)
    tell(faults)
    assert spec
    if unlisted := len(matrix.ids) - len(spec.members):
        say(f"{unlisted} records of the matrix are not in the sheet, and are left out.")
    places = [matrix.ids.index(member.name) for member in spec.members]
    distances = matrix.values[np.ix_(places, places)]
    np.fill_diagonal(distances, 0)
    return replace(cohort, members=spec.members), distances
