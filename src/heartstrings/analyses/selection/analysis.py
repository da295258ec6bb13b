"""The kind `selection`: nested cross-validation over candidate models, then one test."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from heartstrings.analyses.bands import warn_of_bands
from heartstrings.analyses.classification import associate, comparators, cross_validation
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.distances import distances_of
from heartstrings.analyses.selection.settings import ModelSelection
from heartstrings.core.arrays import Floats
from heartstrings.measures.registry import any_spectral
from heartstrings.stats.baselines import (
    Comparator,
    hrv_features,
    warn_of_controls,
    warn_of_one_group,
)
from heartstrings.stats.classifiers import Model, distance_model
from heartstrings.stats.folds import Folds
from heartstrings.stats.validation import Nested


def run(cohort: Cohort[ModelSelection]) -> Results:
    """Validate the choice among the candidates, and test the chosen one on the test groups."""
    experiment, size = cohort.experiment, len(cohort.members)
    everyone = replace(cohort, members=cohort.everyone)
    methods = experiment.measured()
    distances = [distances_of(replace(everyone, experiment=method)) for method in methods]
    measures = distances[0].measures
    if any_spectral(experiment.measure_names):
        warn_of_bands(experiment, zip(everyone.names, measures["mean_rr_ms"], strict=True))
    choices = [(index, name) for index in range(len(methods)) for name in experiment.classifiers]

    @cache  # classifiers share their sums only if they share the array
    def matrix(index: int, count: int) -> Floats:
        return np.ascontiguousarray(distances[index].values[:count, :count])

    def candidate(index: int, classifier: str, count: int) -> Model:
        return distance_model(classifier, matrix(index, count), hrv_features(measures[:count]))

    def others(count: int) -> dict[str, Comparator]:
        return comparators(replace(cohort, members=everyone.members[:count]), measures[:count])

    validation = cross_validation(cohort)
    models = [candidate(*choice, size) for choice in choices]
    nested = Nested(models, cohort.subjects, experiment.inner_folds, experiment.seed)
    results = associate(cohort, distances[0].values[:size, :size], measures[:size])
    results["statistics"], results["confusion"] = validation.tables("nested", nested, others(size))
    warn_of_controls(results["statistics"], can_adjust=not cohort.experiment.covariates)
    warn_of_one_group(results["confusion"])

    chosen = np.bincount(nested.choose(cohort.labels, validation.folds()), minlength=len(models))
    whole = np.ones((1, size), np.bool_)
    final = int(nested.choose(cohort.labels, Folds(whole, ~whole))[0])
    performances = validation.performances(models)
    results["candidates"] = pd.DataFrame(
        {"coding": methods[index].coding, "classifier": classifier}
        | performances[number].columns()
        | {"chosen_in_folds": chosen[number], "final": number == final}
        | {"metric": methods[index].metric, "beats": methods[index].beats}
        for number, (index, classifier) in enumerate(choices)
    )
    if cohort.tested:
        once, count = experiment.replace(evaluation="fixed"), len(everyone.members)
        test = replace(cross_validation(everyone), settings=once, fixed=range(size))
        index, classifier = choices[final]
        results["test_statistics"], results["test_confusion"] = test.tables(
            _title(methods[index], classifier), candidate(index, classifier, count), others(count)
        )
    return results


def _title(method: ModelSelection, classifier: str) -> str:
    """Name a candidate by the settings that there was a choice of."""
    words = [method.coding, classifier]
    if method.metrics:
        words.append(method.metric)
    if method.beat_choices:
        words.append(f"{method.beats} beats")
    return " + ".join(words)
