"""The stage `classify`: the classifier beside its rivals, and the tests of association."""

import warnings

import pandas as pd

from heartstrings.analyses.classification import associate, validation_of
from heartstrings.analyses.cohort import Cohort, Results, stacked
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.variables import control_variables
from heartstrings.core.arrays import Floats
from heartstrings.stats.baselines import comparators_of, control_warning, hrv_features
from heartstrings.stats.classifiers import distance_model


def run(cohort: Cohort[Compare]) -> Results:
    by_variant: dict[str, Results] = {}
    for place, (name, variant) in enumerate(cohort.variants().items()):
        distances, measures = (cohort.arrays[key][place] for key in ("distances", "measures"))
        by_variant[name] = {}
        if "references" not in cohort.arrays:  # else only their columns were measured
            by_variant[name] |= associate(variant, distances, variant.experiment.outcome)
        if variant.experiment.evaluation:
            by_variant[name] |= classify(variant, distances, pd.DataFrame(measures))
    results = stacked(by_variant, ("statistics", "confusion", "association", "dispersion"))
    if "statistics" in results and (warning := control_warning(results["statistics"])):
        warnings.warn(warning, stacklevel=2)
    return results


def classify(cohort: Cohort[Compare], distances: Floats, measures: pd.DataFrame) -> Results:
    experiment, validation = cohort.experiment, validation_of(cohort)
    model = distance_model(experiment.classifier, distances, hrv_features(measures))
    variables = control_variables(cohort.members, experiment.covariates)
    comparators = comparators_of(measures, variables) if experiment.baselines else {}
    statistics, confusion = validation.tables(experiment.classifier, model, comparators)
    means = validation.means(cohort.names, distances, model)
    return {"statistics": statistics, "confusion": confusion, "means": means}
