"""The kind `compare`: a matrix, a validated classification and a tree."""

import io
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from heartstrings.classify.classifiers import distance_model, mean_distances
from heartstrings.classify.folds import Scheme
from heartstrings.classify.validation import baseline_models, hrv_features
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.errors import InputError
from heartstrings.experiments.compare.tree import tree_results
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.gathering import Gathered, gather, sample_table, validation_of
from heartstrings.tables import matrix_table

_FOR_EVERY_VARIANT = (
    "samples",
    "statistics",
    "confusion",
    "cells",
    "agreement",
    "clades",
    "tree_summary",
)


def run(context: Context) -> Results:
    """Tables that can hold several variants do; the others are those of the first variant."""
    results: Results = {}
    stacked = defaultdict(list)
    for name, variant in context.experiment.variants().items():
        for role, result in _run_variant(replace(context, experiment=variant)).items():
            if name and role in _FOR_EVERY_VARIANT:
                result.insert(0, "variant", name)
                stacked[role].append(result)
            results.setdefault(role, result)
    return results | {
        role: pd.concat(tables, ignore_index=True) for role, tables in stacked.items()
    }


def _run_variant(context: Context) -> Results:
    experiment, gathered = context.experiment, gather(context)
    ids = [sample.id for sample in context.samples]
    matrix = DistanceMatrix(tuple(ids), gathered.distances)
    samples = sample_table(context, gathered)
    results = {
        "samples": samples,
        "matrix": matrix_table(ids, ids, matrix.values),
        "phylip": matrix.phylip(),
        "matrix_means": _with_group_means(context, gathered),
    }
    if experiment["evaluation"]:
        validation = validation_of(context)
        model = distance_model(experiment["classifier"], matrix.values, hrv_features(samples))
        baselines = baseline_models(samples) if experiment["baselines"] else {}
        results["statistics"], results["confusion"] = validation.tables(
            {experiment["classifier"]: model} | baselines
        )
        results["means"] = validation.means(ids, matrix.values, model)
    if experiment["tree"]:
        results |= tree_results(context, matrix)
    if experiment["compare_with"]:
        results |= _against_published(
            matrix, experiment["compare_with"], experiment["compare_text"]
        )
    return results


def _with_group_means(context: Context, gathered: Gathered) -> pd.DataFrame:
    folds = Scheme().split(context.labels, context.subjects, context.rng("folds"))
    means = np.empty((len(context.samples), len(context.groups)))
    means[np.nonzero(folds.test)[1]] = mean_distances(gathered.distances, context.labels, folds)
    ids = [sample.id for sample in context.samples]
    rows = [*ids, *(f"mean_to_{group}" for group in context.groups)]
    return matrix_table(
        rows, ids, np.vstack([gathered.distances + np.diag(gathered.to_self), means.T])
    )


def _against_published(matrix: DistanceMatrix, file: str, text: str) -> Results:
    try:
        theirs = pd.read_csv(io.StringIO(text), sep="\t", index_col=0, dtype=str)
        values = theirs.loc[list(matrix.ids), list(matrix.ids)].to_numpy(float)
    except (KeyError, ValueError):
        raise InputError(
            f"{file} must be a tab-separated matrix with a row and a column for every record."
        ) from None
    rows, columns = np.triu_indices(len(values), 1)
    ids = np.array(matrix.ids, dtype=object)
    cells = pd.DataFrame(
        {"record": ids[rows], "other": ids[columns], "published": values[rows, columns]}
    )
    cells["ours"] = matrix.values[rows, columns]
    cells["difference"] = difference = cells["ours"] - cells["published"]
    agreement = {
        "cells": difference.count(),
        "equal_to_six_decimals": (difference.abs() < 1e-6).sum(),
        "correlation": cells["ours"].corr(cells["published"]),
        "mean_difference": difference.mean(),
        "largest_difference": difference.abs().max(),
    }
    return {"cells": cells, "agreement": pd.DataFrame([agreement])}
