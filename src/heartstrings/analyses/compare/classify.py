"""The stage `classify`: the tests of differences and changes, reliability, and classification."""

from dataclasses import replace

import pandas as pd

from heartstrings.analyses.classification import associate, comparators, cross_validation, model_of
from heartstrings.analyses.cohort import Cohort, Results, stacked
from heartstrings.analyses.compare.changes import find_changes
from heartstrings.analyses.compare.differences import axis_correlations, find_differences
from heartstrings.analyses.compare.outcome import validate_outcome
from heartstrings.analyses.compare.reliability import reliability_tables
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Distances, distances_of
from heartstrings.stats.baselines import (
    hrv_features,
    measure_model,
    warn_of_controls,
    warn_of_one_group,
)
from heartstrings.stats.performance import lead_over

_STACKED = (
    "statistics", "confusion", "association", "dispersion", "overall_test", "feature_tests",
    "feature_pairs", "patterns", "added_value", "outcome_accuracy", "changes", "subject_values",
    "change_tests", "interaction", "reliability", "reliability_distances",
)  # fmt: skip


def run(cohort: Cohort[Compare]) -> Results:
    """Test and classify under each variant."""
    results = stacked({name: _run(part) for name, part in cohort.variants().items()}, _STACKED)
    if "statistics" in results and not cohort.is_paired:  # paired groups are matched by design
        warn_of_controls(results["statistics"], can_adjust=not cohort.experiment.covariates)
        warn_of_one_group(results["confusion"])
    return results


def _run(cohort: Cohort[Compare]) -> Results:
    experiment, distances, results = cohort.experiment, distances_of(cohort), Results()
    if experiment.has_changes:
        results |= find_changes(distances, cohort)
    results |= reliability_tables(distances, cohort)
    if experiment.is_tested:
        results |= associate(cohort, distances.values, distances.measures, experiment.outcome)
        if experiment.has_measures:
            results["axes"] = axis_correlations(results["coordinates"], distances.measures)
    if experiment.is_explained:
        results |= find_differences(distances, cohort)
    if experiment.outcome:
        results |= validate_outcome(distances, cohort)
    if experiment.evaluation:
        results |= validate(cohort)
        if experiment.tests_added_value:
            results["added_value"] = _added_value(distances, cohort)
    return results


def validate(cohort: Cohort[Compare]) -> Results:
    """Cross-validate the experiment's classifier, and its baselines and controls."""
    experiment, distances = cohort.experiment, distances_of(cohort)
    validation, model = cross_validation(cohort), model_of(distances, experiment.classifier)
    others = comparators(cohort, distances.measures) if experiment.baselines else {}
    statistics, confusion = validation.tables(experiment.classifier, model, others)
    means = validation.means(cohort.names, distances.values, model)
    return {"statistics": statistics, "confusion": confusion, "means": means}


def _added_value(distances: Distances, cohort: Cohort[Compare]) -> pd.DataFrame:
    """Compare the HRV model with the same model given the distances too, on the same folds."""
    settings = cohort.experiment.for_added_value(cohort.subjects.max() + 1)
    hrv = hrv_features(distances.measures)
    assert hrv is not None
    validation = cross_validation(replace(cohort, experiment=settings))
    alone, both = validation.performances([measure_model(hrv), model_of(distances, "joint")])
    gain, low, high = lead_over(alone, both, cohort.subjects)
    row = {"score": "balanced_accuracy", "hrv": alone.accuracy.value, "both": both.accuracy.value}
    return pd.DataFrame([row | {"gain": gain, "low": low, "high": high}])
