"""The models that a distance is held against.

A baseline is a simpler measure of the same beats. A control knows nothing of their pattern: if it
tells the groups apart, so may the distance for the same reason.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats
from heartstrings.io.tables import by_variant
from heartstrings.stats.classifiers import CLASSIFIERS, Model
from heartstrings.stats.folds import LeftOut, Split
from heartstrings.stats.logistic import logistic_scores
from heartstrings.stats.logistic_loo import scores_without_refitting


class Comparator(NamedTuple):
    model: Model
    role: Literal["baseline", "control"]


def comparators_of(
    measures: pd.DataFrame, variables: Mapping[str, Floats]
) -> dict[str, Comparator]:
    """`measures` are those of each record's string and beats, and `variables` the sheet's."""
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
        is_taken = f"{name} alone" in controls
        controls[f"the sheet's {name} alone" if is_taken else f"{name} alone"] = values
    return {name: Comparator(measure_model(own), "baseline") for name, own in baselines.items()} | {
        name: Comparator(measure_model(own), "control") for name, own in controls.items()
    }


def hrv_features(measures: pd.DataFrame) -> Floats | None:
    """Mean RR, SDNN and RMSSD as logarithms, since they are skewed, and both DFA exponents."""
    if "sdnn_ms" not in measures:
        return None
    skewed = measures[["mean_rr_ms", "sdnn_ms", "rmssd_ms"]].to_numpy(float)
    return np.column_stack(
        [np.log(np.maximum(skewed, 0.01)), measures[["dfa_alpha1", "dfa_alpha2"]]]
    )


def measure_model(measures: Floats) -> Model:
    return _Undecided() if (measures == measures[0]).all() else _Logistic(measures)


class _Logistic(Model):
    def __init__(self, measures: Floats) -> None:
        self._measures = np.array(measures.T, np.float64, order="C")

    def scores(self, split: Split) -> Floats:
        features = self._measures[None]
        return np.concatenate([logistic_scores(features, piece) for piece in split.pieces()])

    def deciding_scores(self, split: Split) -> Floats:
        if isinstance(split, LeftOut):
            return scores_without_refitting(self._measures, split)
        return self.scores(split)


class _Undecided(Model):
    def scores(self, split: Split) -> Floats:
        return np.zeros((split.groups, split.rows)).T


# What a table of statistics says, in sentences.

_PLAIN_NAMES = dict.fromkeys(CLASSIFIERS, "the distance") | {
    "joint": "the distance with HRV measures",
    "nested": "the chosen model",
    "c(S) alone": "phrase count alone",
    "normalised c(S) alone": "phrase count for its length",
    "HRV model": "standard HRV measures",
}


def plain_names(rows: pd.DataFrame) -> list[str]:
    """The methods in a table of statistics, as sentences and figures call them."""
    return [_PLAIN_NAMES.get(method, method) for method in rows["method"]]


def verdict_on_rivals(rows: pd.DataFrame) -> list[str]:
    """`rows` are those of one classification: the distance's, and then its rivals'."""
    sentences, baselines = [], rows[rows["role"] == "baseline"]
    if len(winners := baselines[baselines["baseline_wins"] == "yes"]):
        sentences.append(f"A baseline does clearly better: {_scores(winners)}.")
    elif len(baselines):
        sentences.append("No baseline is clearly better.")
    if len(controls := close_controls(rows)):
        sentences.append(
            f"A control does about as well as the distance, or better: {_scores(controls)}. "
            "The groups differ in that too, and it may be what the distance sees."
        )
    return sentences


def control_warning(statistics: pd.DataFrame) -> str:
    """Of the first variant in which a control keeps up; empty if none does."""
    for variant, rows in by_variant(statistics).items():
        if warning := warning_of_controls(rows, rows["balanced_accuracy"].iloc[0]):
            return f"with {variant}, {warning}" if variant else warning
    return ""


def warning_of_controls(rows: pd.DataFrame, accuracy: float) -> str:
    """`accuracy` is the distance's. Empty if no control among the rows keeps up."""
    if not len(controls := close_controls(rows)):
        return ""
    return (
        f"a control tells the groups apart about as well as the distance ({accuracy:.2f}), or "
        f"better: {_scores(controls)}. Match the groups in that, or hold it fixed."
    )


def close_controls(rows: pd.DataFrame) -> pd.DataFrame:
    controls = rows[rows["role"] == "control"]
    return controls[controls["about_as_well"] == "yes"] if len(controls) else controls


def _scores(rows: pd.DataFrame) -> str:
    return ", ".join(f"{row.method} {row.balanced_accuracy:.2f}" for row in rows.itertuples())
