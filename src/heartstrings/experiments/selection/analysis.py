"""The kind `selection`: nested cross-validation over codings and classifiers, then one test."""

from dataclasses import replace

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats
from heartstrings.classify.classifiers import Model, distance_model
from heartstrings.classify.folds import Folds
from heartstrings.classify.nested import Nested
from heartstrings.classify.validation import baseline_models, hrv_features
from heartstrings.experiments.compare.classify import validation_of
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.gathering import gather, member_measures
from heartstrings.experiments.selection.settings import Selection


def run(context: Context[Selection]) -> Results:
    experiment, size = context.experiment, len(context.members)
    everyone = replace(context, members=[*context.members, *context.tested])
    coded = {c: replace(everyone, experiment=experiment.but(coding=c)) for c in experiment.codings}
    gathered = {coding: gather(own) for coding, own in coded.items()}
    first = experiment.codings[0]
    measures = member_measures(coded[first], gathered[first])
    names = [(coding, classifier) for coding in gathered for classifier in experiment.classifiers]

    def candidate(coding: str, classifier: str, count: int) -> Model:
        distances: Floats = gathered[coding].distances[:count, :count].copy()
        return distance_model(classifier, distances, hrv_features(measures[:count]))

    validation = validation_of(context)
    models = [candidate(*name, size) for name in names]
    nested = Nested(models, context.subjects, experiment.inner_folds, experiment.seed)
    results: Results = {}
    results["statistics"], results["confusion"] = validation.tables(
        {"nested": nested} | baseline_models(measures[:size])
    )

    chosen = np.bincount(nested.choose(context.labels, validation.folds()), minlength=len(names))
    whole = np.ones((1, size), np.bool_)
    final = int(nested.choose(context.labels, Folds(whole, ~whole))[0])
    results["candidates"] = pd.DataFrame(
        {"coding": coding, "classifier": classifier}
        | validation.summary(models[number], validation.votes(models[number]))
        | {"chosen_in_folds": chosen[number], "final": number == final}
        for number, (coding, classifier) in enumerate(names)
    )
    if context.tested:
        once = experiment.but(evaluation="fixed")
        test = replace(validation_of(everyone), settings=once, fixed=range(size))
        winner = {" + ".join(names[final]): candidate(*names[final], len(everyone.members))}
        results["test_statistics"], results["test_confusion"] = test.tables(
            winner | baseline_models(measures)
        )
    return results
