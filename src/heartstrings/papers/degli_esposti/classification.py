"""The evidence on classification."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import comparators, cross_validation, model_of
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Distances, distances_of
from heartstrings.core.arrays import Floats, Ints
from heartstrings.papers.claims import (
    Control,
    Evidence,
    NotRunError,
    Trial,
    batched_control,
    permutation_control,
)
from heartstrings.papers.uncertainty import Result, average, jackknife, percentage
from heartstrings.stats.baselines import comparators_of, measure_model
from heartstrings.stats.classifiers import Model
from heartstrings.stats.performance import is_about_as_accurate
from heartstrings.stats.predictions import PermutedPredictions, Predictions
from heartstrings.stats.validation import CrossValidation

# A trial's distances, and the calls that the paper's classifier makes from them.

DRAWS = 2000
"""Of random references: enough that the seed moves no share by more than a point or so."""


@functools.cache
def trial_distances(trial: Trial[Compare]) -> Distances:
    """Measure a trial's distances once for all its claims."""
    return distances_of(trial.cohort)


def trial_model(trial: Trial[Compare]) -> Model:
    """Return the classifier of a trial's experiment."""
    return model_of(trial_distances(trial), trial.cohort.experiment.classifier)


def validation(trial: Trial[Compare]) -> CrossValidation:
    if not trial.cohort.experiment.evaluation:
        raise NotRunError("this config classifies nobody")
    return cross_validation(trial.cohort)


def predictions_of(trial: Trial[Compare]) -> Predictions:
    return validation(trial.changed(repeats=DRAWS)).predictions(trial_model(trial))


def rates(predictions: Predictions) -> list[Result]:
    """The share of each group that goes to its own group."""
    own = (
        predictions.right[predictions.labels == group] for group in np.unique(predictions.labels)
    )
    return [percentage(right.sum(), len(right)) for right in own]


def balanced_accuracy(predictions: Predictions) -> Result:
    return average(*rates(predictions))


def mean_distance(distances: Floats, labels: Ints, first: int, second: int) -> float:
    """Over the pairs with one record from each group; they may be one group."""
    pairs = np.outer(labels == first, labels == second) & ~np.eye(len(labels), dtype=np.bool_)
    return float(distances[pairs].mean()) if pairs.any() else np.nan


# The evidence on who is classified rightly.

_REFERENCES = 5


def correct(trial: Trial[Compare]) -> Evidence:
    predictions = predictions_of(trial)
    right = percentage(predictions.right.sum(), len(predictions.right))
    counts = zip(trial.cohort.groups, predictions.confusion, strict=True)
    parts = ", ".join(
        f"{group} {row[g]:.3g}/{row.sum():.0f}" for g, (group, row) in enumerate(counts)
    )
    ours = f"{predictions.right.sum():.3g}/{right.size} ({parts}): {right.text(0, ' %')}"
    return Evidence(ours, [right], _shuffled(trial, predictions))


def correct_by_group(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(2)
    predictions = predictions_of(trial)
    own = rates(predictions)
    texts = (f"{g} {rate.text(0, ' %')}" for g, rate in zip(trial.cohort.groups, own, strict=True))
    return Evidence(", ".join(texts), own, _shuffled(trial, predictions))


def _shuffled(trial: Trial[Compare], predictions: Predictions) -> Control:
    scores = _on_shuffles(
        trial,
        [trial_model(trial)],
        lambda permuted: 100 * permuted.balanced_accuracy,
    )
    return batched_control(scores, 100 * predictions.balanced_accuracy, unit=" %")


def _on_shuffles(
    trial: Trial[Compare], models: Sequence[Model], score: Callable[..., Floats]
) -> Callable[[int], Floats]:
    """`score` takes the polls of each model."""
    folds, shuffles = validation(trial), trial.label_shuffles()
    return lambda count: np.concatenate(
        [
            score(*folds.permuted(models, labellings))
            for labellings in folds.batches(shuffles, count)
        ]
    )


def what_does_as_well(trial: Trial[Compare], besides: str = "") -> str:
    """The note on what knows nothing of the beats' pattern, and still keeps up."""
    cohort, folds = trial.cohort, validation(trial)
    sampling = pd.DataFrame({"sampling_hz": [m.record.sampling_hz or 0 for m in cohort.members]})
    controls = comparators(cohort.members, sampling)
    ours = predictions_of(trial).balanced_accuracy
    close = []
    for name, comparator in controls.items():
        if name != besides and is_about_as_accurate(
            theirs := folds.performance(comparator.model), ours
        ):
            close.append(f"{name} ({100 * theirs.accuracy.value:.0f} %)")
    return f"Without the beats, {' and '.join(close)} would do about as well." if close else ""


def wake_over_sleep(trial: Trial[Compare]) -> Evidence:
    """Both segments are tried with the same draws of references."""
    drawn = trial.changed(evaluation="random", references=_REFERENCES)
    if np.bincount(trial.cohort.labels).min() <= _REFERENCES:
        raise NotRunError(f"the claim needs over {_REFERENCES} subjects in each group")
    wake, sleep = (predictions_of(drawn.changed(segment=name)) for name in ("wake", "sleep"))
    leads, labels = 100 * (wake.right - sleep.right), wake.labels

    def balanced(values: Floats, groups: Ints) -> float:
        return float(np.mean(np.bincount(groups, values) / np.bincount(groups)))

    lead = jackknife(lambda kept: balanced(leads[kept], labels[kept]), len(leads))
    rng = trial.cohort.experiment.rng("control")
    control = permutation_control(
        lambda signs: balanced(leads * signs, labels),
        lead.value,
        lambda: rng.choice([-1, 1], len(leads)),
        "Wake and sleep swapped at random",
        unit=" points",
    )
    scores = (f"{100 * predictions.balanced_accuracy:.0f} %" for predictions in (wake, sleep))
    ours = "awake {}, asleep {}: wake leads by ".format(*scores) + lead.text(0, " points")
    return Evidence(ours, [lead], control)


def complexity_alone(trial: Trial[Compare]) -> Evidence:
    """To fail means something only where the distance does better, so that lead is tested."""
    trial.require_groups(2)
    if (counts := trial_distances(trial).complexity) is None:
        raise NotRunError("this config's metric counts no phrases")
    folds, models = validation(trial), (trial_model(trial), measure_model(counts[:, None]))

    def lead(distance: PermutedPredictions, alone: PermutedPredictions) -> Floats:
        return 100 * (distance.balanced_accuracy - np.maximum(alone.balanced_accuracy, 0.5))

    permuted = list(folds.permuted(models, trial.cohort.labels[None]))
    distance, alone = (balanced_accuracy(own.predictions(0)) for own in permuted)
    observed, name = lead(*permuted)[0], "The distance's lead on shuffled labels"
    control = batched_control(_on_shuffles(trial, models, lead), observed, name, unit=" points")
    ours = f"c(S) gets {alone.text(0, ' %')}, the distance {distance.text(0, ' %')}"
    return Evidence(ours, [alone], control)


def with_length_taken_out(trial: Trial[Compare]) -> str:
    measures = trial_distances(trial).measures
    others = comparators_of(measures, {})
    normalised, length = (
        balanced_accuracy(validation(trial).predictions(others[name].model)).text(0, " %")
        for name in ("normalised c(S) alone", "length alone")
    )
    return f"c(S) scaled to the string's length gets {normalised}, and that length alone {length}."


def mildest_against_most_severe(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(3)
    outer = [member for member in trial.cohort.members if member.group != trial.cohort.groups[1]]
    trial = replace(trial, cohort=replace(trial.cohort, members=outer))
    predictions = predictions_of(trial)
    right = balanced_accuracy(predictions)
    sizes = " and ".join(f"{rate.size}" for rate in rates(predictions))
    ours = f"{right.text(0, ' %')} right, with {sizes} patients"
    return Evidence(ours, [right], _shuffled(trial, predictions))


def middle_goes_to_most_severe(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(3)
    counts = predictions_of(trial).confusion[1]
    strays = percentage(counts[2], round(counts.sum()))
    shares = _on_shuffles(
        trial,
        [trial_model(trial)],
        lambda permuted: 100 * permuted.share_sent_to(2)[:, 1],
    )
    control = batched_control(shares, strays.value, unit=" %")
    return Evidence(f"in {strays.text(0, ' %')} of tests", [strays], control)
