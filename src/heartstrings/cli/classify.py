"""The command `heartstrings classify`."""

import argparse
import contextlib
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.kinds import run_stages
from heartstrings.cli.flags import (
    add_flags,
    add_method,
    add_paths,
    add_seed,
    command_cache,
    command_cohort,
    file_options,
    given_settings,
)
from heartstrings.core.console import say
from heartstrings.core.errors import InputError
from heartstrings.core.notices import collected_notices, listing
from heartstrings.distances.metrics import Distance
from heartstrings.io.folders import contents_of
from heartstrings.io.matrices import read_matrix
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import may_hold_several
from heartstrings.io.tables import table_text
from heartstrings.preprocess.encoding import Encoding
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.summary import finished_in_memory
from heartstrings.stats.baselines import accuracies_by_method
from heartstrings.stats.settings import Classifying
from heartstrings.study.opened import config_at
from heartstrings.study.sources import open_matrix

_TABLES = (
    "means", "statistics", "confusion", "association", "dispersion", "overall_test",
    "feature_tests", "feature_pairs", "patterns", "axes", "added_value", "changes",
    "subject_values", "change_tests", "interaction", "reliability", "reliability_distances",
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(
        parser, "DATASET", ", whose settings are then used; or a matrix. Subfolders are groups"
    )
    text = "a sample sheet with the ids and groups, for a matrix or for files"
    parser.add_argument("--groups", "--sheet", dest="sheet", type=Path, help=text)
    text = "which to print (default: means)"
    parser.add_argument("--table", type=str.lower, choices=_TABLES, default="means", help=text)
    add_method(parser, Encoding, Distance)
    keys = [
        *Classifying.model_fields,
        "group_by",
        "visit_by",
        "visits",
        "covariates",
        "defined_by",
        "explain",
        "max_artefacts",
        "frequency_bands",
    ]
    add_flags(parser, "classifying", Compare, keys)
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    """Print one table, and then whether the groups differ and a summary of each method."""
    settings = given_settings(arguments, Compare)
    options, paths = file_options(arguments), arguments.paths
    reading = ReadOptions(**given_settings(arguments, ReadOptions))
    if settings.get("evaluation", "auto") is None:
        raise InputError("--evaluation none leaves nothing to print. Choose another.")
    with command_cache() as cache:
        if arguments.sheet and _is_matrix(paths, reading):
            cohort = open_matrix(paths[0], settings, options, arguments.experiment)
        else:
            cohort = command_cohort(arguments, Compare, cache, is_labelled=True)
        results = run_stages(cohort, "matrix", "classify")
        answer = answer_of(finished_in_memory(cohort, results))
    if arguments.table not in results:
        made = listing((name for name in _TABLES if name in results), len(_TABLES))
        raise InputError(
            f"These records and settings give no table {arguments.table}. "
            f"Choose another --table: {made}."
        )
    print(table_text(results[arguments.table], cohort.experiment.label), end="")
    say("\n".join([f"{answer.verdict} {answer.evidence}", *_summary(results["statistics"])]))


def _is_matrix(paths: list[Path], options: ReadOptions) -> bool:
    """Return whether the paths are a single file that holds neither a study nor several records."""
    path, *others = paths
    if others or path.is_dir() or config_at(path):
        return False
    if not may_hold_several(path, options) and not (
        path.is_file() and contents_of(path, options).records
    ):
        return True
    # A matrix may have the suffix of an alignment, or numbers that pass for intervals.
    with contextlib.suppress(InputError), collected_notices():
        return path.is_file() and bool(read_matrix(path).ids)
    return False


def _summary(statistics: pd.DataFrame) -> Iterator[str]:
    for row in statistics.itertuples():
        verdict = "; more accurate than the distance" if row.baseline_wins == "yes" else ""
        yield (
            f"{row.method}: {row.correct:.4g} of {row.tested} correctly classified, balanced "
            f"accuracy {row.balanced_accuracy:.3f} (95 % CI {row.low:.2f} to {row.high:.2f}), AUC "
            f"{row.auc:.3f}, p = {row.p_value:.3f}, {row.ties} ties{verdict}"
        )
    baselines = statistics[statistics["role"] == "baseline"]
    winners = accuracies_by_method(baselines[baselines["baseline_wins"] == "yes"])
    if winners:
        scores = ", ".join(f"{method} {accuracy:.2f}" for method, accuracy in winners.items())
        yield f"A baseline is significantly more accurate: {scores}."
    elif len(baselines):
        yield "No baseline is significantly more accurate."
