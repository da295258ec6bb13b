"""The classifier as an estimator of scikit-learn."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from heartstrings.analyses.compare.prediction import score_records, with_matrix
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.api.arguments import (
    cache_inputs,
    checked_settings,
    cohort_of,
    experiment_of,
    public,
)
from heartstrings.api.inputs import Inputs, items_of, labels_of
from heartstrings.core.arrays import Array, Floats
from heartstrings.core.errors import InputError
from heartstrings.distances.metrics import MetricParameters
from heartstrings.io.ids import match_ids
from heartstrings.stats.classifiers import CLASSIFIERS
from heartstrings.stats.predictions import decide, margins_of

try:
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.utils.multiclass import type_of_target
    from sklearn.utils.validation import check_is_fitted
except ImportError:
    # The class must still exist, for `from heartstrings import *` and for help().
    class ClassifierMixin:  # type: ignore[no-redef]
        pass

    class BaseEstimator:  # type: ignore[no-redef]
        def __new__(cls, *args: object, **kwargs: object) -> Self:
            raise ImportError(
                "DistanceClassifier needs scikit-learn. Install the extra: in a clone of "
                'heartstrings, pip install ".[sklearn]"; or else pip install scikit-learn.'
            )


class DistanceClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Assign records or strings to the nearest group. This needs the extra `sklearn`.

    The defaults are the paper's method. As in `predict`, a record is never compared with its
    copy, under whatever id, nor with a reference of its own "subject". For bare strings, which have
    no metadata, keep each subject within one fold with a splitter such as GroupKFold. A tie goes to
    the first of `classes_`.

    Parameters
    ----------
    classifier
        "nearest_group" (the smallest mean distance), "nearest_neighbour", "centred",
        "label_blind" or "joint".
    metric, band, scale
        As for `distance_table`.
    metric_params
        Any further parameters of the metric, as a dict.
    segment, beats, grid, length
        As for `select_beats`, but `length` cannot be "shortest".
    coding, ties, other_letters, strand
        As for `to_symbols`.
    threads
        How many cores one fit or prediction uses.

    Attributes
    ----------
    classes_
        The labels, sorted.

    Examples
    --------
    >>> import heartstrings
    >>> from sklearn.model_selection import cross_val_score
    >>> records = heartstrings.simulated_records()
    >>> groups = [record.metadata["group"] for record in records]
    >>> cross_val_score(heartstrings.DistanceClassifier(), records, groups, cv=3).tolist()
    [1.0, 1.0, 1.0]
    """

    def __init__(
        self,
        *,
        classifier: str = "nearest_group",
        metric: str = "lz",
        band: int | None = None,
        scale: str = "mean",
        segment: str | Mapping[str, Any] = "full",
        beats: str = "all",
        grid: float | None = None,
        length: int | None = None,
        coding: str = "sign",
        ties: str = "fall",
        other_letters: str = "drop",
        strand: str = "given",
        threads: int = 1,
        metric_params: Mapping[str, Any] | None = None,
    ) -> None:
        self.classifier = classifier
        self.metric = metric
        self.band = band
        self.scale = scale
        self.segment = segment
        self.beats = beats
        self.grid = grid
        self.length = length
        self.coding = coding
        self.ties = ties
        self.other_letters = other_letters
        self.strand = strand
        self.threads = threads
        self.metric_params = metric_params

    @public
    def fit(self, X: Any, y: Any) -> Self:
        """Keep the records or strings `X` as the references, with `y` as their groups.

        `y` is in the order of `X`, unless it is a dict, or a Series whose index holds their ids.
        """
        keys = (*METHOD_KEYS, "classifier")
        settings = {key: value for key, value in vars(self).items() if key in keys}
        for key, value in checked_settings(self.metric_params or {}, MetricParameters).items():
            if settings.get(key) is not None:
                raise InputError(f"`{key}` is given in `metric_params` too. Give it once.")
            settings[key] = value
        experiment = experiment_of(Compare, settings, keys, evaluation=None)
        if experiment.length == "shortest":
            raise InputError(
                "The shortest length would differ from fold to fold. Give a number, or cut all "
                'beforehand: select_beats(records, length="shortest").'
            )
        references = items_of(X).require_distinct_ids()
        given = _labels(y, references)
        classes, labels = np.unique(given, return_inverse=True)
        if len(classes) < 2 or type_of_target(given) == "continuous":
            raise InputError("`y` must name two groups or more, by words or whole numbers.")
        groups = [str(label) for label in classes]
        references = references.with_column("group", [groups[label] for label in labels])
        self._references = references.with_own_subjects()
        self._cohort = cohort_of(experiment, self._references, self.threads, groups)
        if CLASSIFIERS[experiment.classifier].compares_references:
            self._cohort = with_matrix(self._cohort)
        self.classes_ = classes
        return self

    def predict(self, X: Any) -> Array:
        """Return the predicted group of each record or string in `X`."""
        winners, _ = decide(self._scores(X))
        return np.asarray(self.classes_[winners])

    def decision_function(self, X: Any) -> Floats:
        """Return each group's margin over the best other; of two groups, only the second's."""
        margins = margins_of(self._scores(X))
        return margins[:, 1] if len(self.classes_) == 2 else margins

    @public
    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the proportion of `X` that is correctly classified, weighted by
        `sample_weight`."""
        return float(super().score(X, _labels(y, items_of(X)), sample_weight))

    @public
    def _scores(self, records: Any) -> Floats:
        check_is_fitted(self)
        # Cached anew, since strings over a large alphabet are recoded together.
        cache, everyone = cache_inputs(self._references, items_of(records))
        new = [Member(record, record.id) for record in everyone[len(self._references.ids) :]]
        return score_records(replace(self._cohort, cache=cache, threads=self.threads), new).scores

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.string = False, True
        return tags


def _labels(y: Any, inputs: Inputs) -> Array:
    """Return the label of each input. A Series whose index only numbers rows is taken in order."""
    if isinstance(y, pd.Series):
        by_number = y.index.dtype.kind in "iu" and not match_ids(map(str, y.index), inputs.ids)
        y = y.to_numpy() if by_number or not inputs.has_ids else y
    return np.asarray(labels_of(y, inputs, "y"))
