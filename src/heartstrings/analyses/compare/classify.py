"""The stage `classify`: the classifier beside its rivals, and the tests of association."""

import warnings

import pandas as pd

from heartstrings.analyses.classification import associate, validation_of
from heartstrings.analyses.cohort import Context, Results, stacked
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.variables import control_variables
from heartstrings.core.arrays import Floats
from heartstrings.stats.baselines import control_warning, hrv_features, rivals_of
from heartstrings.stats.classifiers import distance_model


def run(context: Context[Compare]) -> Results:
    by_variant: dict[str, Results] = {}
    for place, (name, variant) in enumerate(context.variants().items()):
        distances, measures = (context.handed[key][place] for key in ("distances", "measures"))
        by_variant[name] = {}
        if "references" not in context.handed:  # else only their columns were measured
            by_variant[name] |= associate(variant, distances, variant.experiment.outcome)
        if variant.experiment.evaluation:
            by_variant[name] |= classify(variant, distances, pd.DataFrame(measures))
    results = stacked(by_variant, ("statistics", "confusion", "association", "dispersion"))
    if "statistics" in results and (warning := control_warning(results["statistics"])):
        warnings.warn(warning, stacklevel=2)
    return results


def classify(context: Context[Compare], distances: Floats, measures: pd.DataFrame) -> Results:
    experiment, validation = context.experiment, validation_of(context)
    model = distance_model(experiment.classifier, distances, hrv_features(measures))
    variables = control_variables(context.members, experiment.covariates)
    rivals = rivals_of(measures, variables) if experiment.baselines else {}
    statistics, confusion = validation.tables(experiment.classifier, model, rivals)
    means = validation.means(context.names, distances, model)
    return {"statistics": statistics, "confusion": confusion, "means": means}
