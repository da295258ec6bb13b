"""The stage `classify`: the classifier and its baselines, validated on the same folds."""

import pandas as pd

from heartstrings.arrays import Floats
from heartstrings.classify.classifiers import distance_model
from heartstrings.classify.validation import Validation, baseline_models, hrv_features
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.compare.variants import stacked
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.measuring import Measuring


def run(context: Context[Compare]) -> Results:
    distances, measures = context.handed["distances"], context.handed["measures"]
    by_variant = {
        name: classify(variant, distances[place], pd.DataFrame(measures[place]))
        for place, (name, variant) in enumerate(context.variants().items())
    }
    return stacked(by_variant, ("statistics", "confusion"))


def classify(context: Context[Compare], distances: Floats, measures: pd.DataFrame) -> Results:
    experiment, validation = context.experiment, validation_of(context)
    model = distance_model(experiment.classifier, distances, hrv_features(measures))
    baselines = baseline_models(measures) if experiment.baselines else {}
    statistics, confusion = validation.tables({experiment.classifier: model} | baselines)
    means = validation.means(context.names, distances, model)
    return {"statistics": statistics, "confusion": confusion, "means": means}


def validation_of(context: Context[Measuring]) -> Validation:
    experiment = context.experiment
    fixed = [place for place, member in enumerate(context.members) if member.is_reference]
    return Validation(
        context.groups, context.labels, context.subjects, experiment, experiment.rng, fixed
    )
