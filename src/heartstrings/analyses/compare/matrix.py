"""The stage `matrix`: the distances, gathered from the store, and each member's measures."""

import io
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results, stacked
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Gathered, gather, gather_to_references, member_measures
from heartstrings.core.errors import InputError
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.io.tables import matrix_lines, phylip_lines
from heartstrings.stats.classifiers import mean_distances
from heartstrings.stats.folds import leave_one_out


def run(cohort: Cohort[Compare]) -> Results:
    """`arrays` hands the later stages each variant's numbers, which the tables would round."""
    variants, is_reference = cohort.variants(), cohort.experiment.sole_references(cohort.members)
    by_variant, measures, distances = {}, [], np.empty(0)
    for place, (name, variant) in enumerate(variants.items()):
        if is_reference is None:
            gathered = gather(variant)
        else:
            gathered = gather_to_references(variant, is_reference)
        own = member_measures(variant, gathered)
        measures.append(own.to_records(index=False))
        if len(variants) == 1:  # no copy, of what may be the largest array of the run
            distances = gathered.distances[None]
        else:
            distances = distances if place else np.empty((len(variants), *gathered.distances.shape))
            distances[place] = gathered.distances
        by_variant[name] = {"samples": sample_table(variant).join(own)}
        if is_reference is None:
            by_variant[name] |= _tables(variant, gathered._replace(distances=distances[place]))
    arrays = {"distances": distances, "measures": np.stack(measures)}
    if is_reference is not None:
        arrays["references"] = np.flatnonzero(is_reference)
    return stacked(by_variant, ("samples", "cells", "agreement")) | {"arrays": arrays}


def _tables(cohort: Cohort[Compare], gathered: Gathered) -> Results:
    names = cohort.names
    matrix = DistanceMatrix(tuple(names), gathered.distances)
    results: Results = {
        "matrix": matrix_lines(names, names, matrix.values, cohort.experiment.label),
        "phylip": phylip_lines(matrix),
        "matrix_means": _with_group_means(cohort, gathered),
    }
    if cohort.experiment.compare_with:
        results |= _against_published(matrix, cohort.experiment)
    return results


def sample_table(cohort: Cohort[Compare]) -> pd.DataFrame:
    about = [(member.name, member.label, member.group) for member in cohort.members]
    return pd.DataFrame(about, columns=["record", "label", "group"])


def _with_group_means(cohort: Cohort[Compare], gathered: Gathered) -> Iterator[str]:
    folds, places = leave_one_out(cohort.subjects), np.arange(len(cohort.members))
    means = np.empty((len(places), len(cohort.groups)))
    means[folds.tested] = mean_distances(gathered.distances, cohort.labels, folds)
    with_self = (
        np.where(places == place, gathered.to_self, row)
        for place, row in enumerate(gathered.distances)
    )
    rows = [*cohort.names, *(f"mean_to_{group}" for group in cohort.groups)]
    yield from matrix_lines(rows, cohort.names, chain(with_self, means.T), cohort.experiment.label)


def _against_published(matrix: DistanceMatrix, experiment: Compare) -> Results:
    try:
        theirs = pd.read_csv(io.StringIO(experiment.compare_text), sep="\t", index_col=0, dtype=str)
        values = theirs.loc[list(matrix.ids), list(matrix.ids)].to_numpy(float)
    except (KeyError, ValueError):
        problem = "must be a tab-separated matrix with a row and a column for every record."
        raise InputError(f"{experiment.compare_with} {problem}") from None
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
