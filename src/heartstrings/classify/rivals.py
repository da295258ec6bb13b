"""The models that a distance is held against.

A baseline is a simpler measure of the same beats. A control knows nothing of their pattern: if it
tells the groups apart, so may the distance for the same reason.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats
from heartstrings.classify.logistic import logistic_scores
from heartstrings.classify.logistic_shortcut import scores_without_refitting
from heartstrings.classify.models import Model
from heartstrings.classify.splits import LeftOut, Split


class Rival(NamedTuple):
    model: Model
    role: Literal["baseline", "control"]


def rivals_of(measures: pd.DataFrame, variables: Mapping[str, Floats]) -> dict[str, Rival]:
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
    return {name: Rival(measure_model(own), "baseline") for name, own in baselines.items()} | {
        name: Rival(measure_model(own), "control") for name, own in controls.items()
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
