"""The comparators of a distance: baselines and controls, and what their results mean.

A baseline is a simpler measure of the same beats. A control knows nothing of their pattern: if it
distinguishes the groups, so may the distance for the same reason.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats
from heartstrings.core.notices import warn
from heartstrings.io.tables import by_variant
from heartstrings.stats.classifiers import CLASSIFIERS, Model
from heartstrings.stats.folds import LabelledLeaveOneOut, Split


class Comparator(NamedTuple):
    """A model that the distance is compared with, and its role in that comparison."""

    model: Model
    role: Literal["baseline", "control"]


def comparators_of(
    measures: pd.DataFrame, variables: Mapping[str, Floats], further: Mapping[str, Floats] = {}
) -> dict[str, Comparator]:
    """Return the baselines and controls, by name.

    `measures` describes each record's string and beats. `variables` come from the sample sheet,
    and `further` holds the controls that follow them.
    """
    baselines, controls = {}, {}
    if "complexity" in measures:
        baselines["c(S) alone"] = measures[["complexity"]].to_numpy(float)
        if (hrv := hrv_features(measures)) is not None:
            baselines |= {"SDNN alone": hrv[:, [1]], "HRV model": hrv}
        baselines["normalised c(S) alone"] = measures[["normalised_complexity"]].to_numpy(float)
        controls["length alone"] = np.log(measures[["symbols"]].to_numpy(float))
    if "sampling_hz" in measures:
        rates = measures["sampling_hz"].to_numpy(float)
        controls["sampling rate alone"] = 1.0 * (rates[:, None] == np.unique(rates))
    for name, values in variables.items():
        is_taken = f"{name} alone" in controls or name in further
        controls[f"the sheet's {name} alone" if is_taken else f"{name} alone"] = values
    controls |= {f"{name} alone": values for name, values in further.items()}
    return {
        name: Comparator(measure_model(features), "baseline")
        for name, features in baselines.items()
    } | {
        name: Comparator(measure_model(features), "control") for name, features in controls.items()
    }


def hrv_features(measures: pd.DataFrame) -> Floats | None:
    """Return the logs of mean RR, SDNN and RMSSD, which are skewed, and both DFA exponents."""
    if "sdnn_ms" not in measures:
        return None
    skewed = measures[["mean_rr_ms", "sdnn_ms", "rmssd_ms"]].to_numpy(float)
    return np.column_stack(
        [np.log(np.maximum(skewed, 0.01)), measures[["dfa_alpha1", "dfa_alpha2"]]]
    )


def measure_model(measures: Floats) -> Model:
    """Return a logistic regression on the measures, or a model that ties if they never vary."""
    return _AlwaysTied() if (measures == measures[0]).all() else _Logistic(measures)


class _Logistic(Model):
    def __init__(self, measures: Floats) -> None:
        self._measures = np.array(measures.T, np.float64, order="C")

    def scores(self, split: Split) -> Floats:
        from heartstrings.stats.logistic import logistic_scores  # loads numba

        features = self._measures[None]
        return np.concatenate([logistic_scores(features, chunk) for chunk in split.chunks()])

    def deciding_scores(self, split: Split) -> Floats:
        from heartstrings.stats.logistic_loo import approximate_loo_scores  # loads numba

        if isinstance(split, LabelledLeaveOneOut):
            return approximate_loo_scores(self._measures, split)
        return self.scores(split)


class _AlwaysTied(Model):
    def scores(self, split: Split) -> Floats:
        return np.zeros((split.groups, split.rows)).T


# Reading a table of statistics.

_PLAIN_NAMES = dict.fromkeys(CLASSIFIERS, "the distance") | {
    "joint": "the distance with HRV measures",
    "nested": "the selected model",
    "c(S) alone": "string complexity",
    "normalised c(S) alone": "normalised string complexity",
    "HRV model": "the HRV model",
    "artefact share alone": "proportion of artefacts",
}


def plain_names(rows: pd.DataFrame) -> list[str]:
    """Return the names that sentences and figures use for the methods in a table of statistics.

    Give it the whole table: only recordings have a sampling rate, and so a length in beats.
    """
    methods, names = list(rows["method"]), _PLAIN_NAMES
    if "sampling rate alone" in methods:
        names = names | {"length alone": "number of beats"}
    return [names.get(method, method.removesuffix(" alone")) for method in methods]


def warn_of_controls(
    statistics: pd.DataFrame, accuracy: float | None = None, *, can_adjust: bool = False
) -> None:
    """Warn of the first variant in which a control classifies about as well as the distance.

    The distance's accuracy is that of each variant's first row, unless it is given. `can_adjust`
    says whether `covariates` are offered and remain to be set.
    """
    for variant, rows in by_variant(statistics).items():
        if len(controls := close_controls(rows.assign(method=plain_names(rows)))):
            own = rows["balanced_accuracy"].iloc[0] if accuracy is None else accuracy
            warn(
                "control_as_accurate",
                variant=variant,
                accuracy_pct=100 * own,
                controls_pct={name: 100 * a for name, a in accuracies_by_method(controls).items()},
                can_adjust=can_adjust,
            )
            return


def warn_of_one_group(confusion: pd.DataFrame) -> None:
    """Warn of the first variant in which the distance assigns every record to one group."""
    for variant, rows in by_variant(confusion).items():
        rows = rows[rows["method"] == rows["method"].iloc[0]]
        is_assigned = rows.filter(regex="^assigned_").to_numpy().any(axis=0)
        if is_assigned.sum() == 1:
            group = rows["group"].iloc[is_assigned.argmax()]
            can_centre = rows["method"].iloc[0] == "nearest_group"
            warn("all_in_one_group", variant=variant, group=group, can_centre=can_centre)
            return


def close_controls(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the controls that classify about as well as the distance."""
    controls = rows[rows["role"] == "control"]
    return controls[controls["about_as_well"] == "yes"] if len(controls) else controls


def accuracies_by_method(rows: pd.DataFrame) -> dict[str, float]:
    """Return the balanced accuracy of each method in a table of statistics."""
    return dict(zip(rows["method"], rows["balanced_accuracy"], strict=True))
