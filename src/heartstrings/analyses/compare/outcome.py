"""Predicting an outcome: by cross-validation among the members, and for new records."""

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Distances
from heartstrings.analyses.variables import design_columns
from heartstrings.core.arrays import Floats
from heartstrings.stats import ridge
from heartstrings.stats.baselines import hrv_features
from heartstrings.stats.folds import k_fold

MIN_SUBJECTS = 4
"""The fewest subjects with a known outcome from which it is predicted."""
PREDICTION_COLUMNS = {
    ridge.DISTANCE: "predicted",
    ridge.HRV: "predicted_by_hrv",
    ridge.JOINT: "predicted_by_both",
    ridge.MEDIAN: "predicted_by_median",
}


def outcome_of(cohort: Cohort[Compare]) -> Floats:
    """Return each member's outcome; NaN where it is not known."""
    return design_columns(cohort.members, str(cohort.experiment.outcome))[:, 0]


def validate_outcome(distances: Distances, cohort: Cohort[Compare]) -> Results:
    """Predict each member's outcome from the subjects outside its fold, by each model."""
    experiment, outcome, subjects = cohort.experiment, outcome_of(cohort), cohort.subjects
    hrv, known = hrv_features(distances.measures), np.isfinite(outcome)
    models = PREDICTION_COLUMNS if hrv is not None else (ridge.DISTANCE, ridge.MEDIAN)
    predicted = {name: np.full(len(outcome), np.nan) for name in models}
    if len(np.unique(subjects[known])) >= MIN_SUBJECTS:
        # Subjects whose outcome is not known are dealt out apart, and are predicted too.
        for test in k_fold(1 * known, subjects, experiment.folds, experiment.rng("folds")).test:
            fitted = ridge.predict_outcome(distances.values, hrv, outcome, subjects, known & ~test)
            for name, values in fitted.items():
                predicted[name][test] = values[test]
    tested = {name: values[known] for name, values in predicted.items()}
    columns = {PREDICTION_COLUMNS[name]: values for name, values in predicted.items()}
    results: Results = {
        "outcome_predictions": pd.DataFrame({"record": cohort.names, "outcome": outcome} | columns),
        "outcome_accuracy": ridge.prediction_accuracy(tested, outcome[known], subjects[known]),
    }
    if experiment.tests_added_value:
        errors = results["outcome_accuracy"].set_index("method")["mean_error"]
        gain, low, high = ridge.error_reduction(
            tested[ridge.JOINT], tested[ridge.HRV], outcome[known], subjects[known]
        )
        row = {"score": "mean_error", "hrv": errors[ridge.HRV], "both": errors[ridge.JOINT]}
        results["added_value"] = pd.DataFrame([row | {"gain": gain, "low": low, "high": high}])
    return results
