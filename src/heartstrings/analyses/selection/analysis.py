"""The kind `selection`: nested cross-validation over ways to classify, then one test."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import associate, comparators, cross_validation
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.distances import distances_of
from heartstrings.analyses.selection.settings import ModelSelection
from heartstrings.core.arrays import Floats
from heartstrings.stats.baselines import Comparator, hrv_features, warn_of_controls
from heartstrings.stats.classifiers import Model, distance_model
from heartstrings.stats.folds import Folds
from heartstrings.stats.validation import Nested


def run(cohort: Cohort[ModelSelection]) -> Results:
    experiment, size = cohort.experiment, len(cohort.members)
    everyone = replace(cohort, members=cohort.everyone)
    ways = experiment.measured()
    distances = [distances_of(replace(everyone, experiment=way)) for way in ways]
    measures = distances[0].measures
    choices = [(way, name) for way in range(len(ways)) for name in experiment.classifiers]

    @cache  # classifiers share their sums only if they share the array
    def matrix(way: int, count: int) -> Floats:
        return np.ascontiguousarray(distances[way].values[:count, :count])

    def candidate(way: int, classifier: str, count: int) -> Model:
        return distance_model(classifier, matrix(way, count), hrv_features(measures[:count]))

    def others(count: int) -> dict[str, Comparator]:
        return comparators(everyone.members[:count], measures[:count], experiment.covariates)

    validation = cross_validation(cohort)
    models = [candidate(*choice, size) for choice in choices]
    nested = Nested(models, cohort.subjects, experiment.inner_folds, experiment.seed)
    results = associate(cohort, distances[0].values[:size, :size])
    results["statistics"], results["confusion"] = validation.tables("nested", nested, others(size))
    warn_of_controls(results["statistics"])

    chosen = np.bincount(nested.choose(cohort.labels, validation.folds()), minlength=len(models))
    whole = np.ones((1, size), np.bool_)
    final = int(nested.choose(cohort.labels, Folds(whole, ~whole))[0])
    performances = validation.performances(models)
    results["candidates"] = pd.DataFrame(
        {"coding": ways[way].coding, "classifier": classifier}
        | performances[number].columns()
        | {"chosen_in_folds": chosen[number], "final": number == final}
        | {"metric": ways[way].metric, "beats": ways[way].beats}
        for number, (way, classifier) in enumerate(choices)
    )
    if cohort.tested:
        once, count = experiment.replace(evaluation="fixed"), len(everyone.members)
        test = replace(cross_validation(everyone), settings=once, fixed=range(size))
        way, classifier = choices[final]
        results["test_statistics"], results["test_confusion"] = test.tables(
            _title(ways[way], classifier), candidate(way, classifier, count), others(count)
        )
    return results


def _title(way: ModelSelection, classifier: str) -> str:
    """Of what there was a choice of."""
    words = [way.coding, classifier]
    if way.metrics:
        words.append(way.metric)
    if way.beat_choices:
        words.append(f"{way.beats} beats")
    return " + ".join(words)
