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
    Scenario,
    batched_control,
    permutation_control,
)
from heartstrings.papers.uncertainty import Result, average, jackknife, percentage
from heartstrings.stats.baselines import comparators_of, measure_model
from heartstrings.stats.classifiers import Model
from heartstrings.stats.performance import against_distance
from heartstrings.stats.predictions import PermutedPredictions, Predictions
from heartstrings.stats.validation import CrossValidation

_DRAWS = 2000
"""The number of draws of random references, so that the seed moves a result by about a point."""
_REFERENCES = 5


@functools.cache
def scenario_distances(scenario: Scenario[Compare]) -> Distances:
    """Measure a scenario's distances, once for all its claims."""
    return distances_of(scenario.cohort)


def _model(scenario: Scenario[Compare]) -> Model:
    return model_of(scenario_distances(scenario), scenario.cohort.experiment.classifier)


def _validation(scenario: Scenario[Compare]) -> CrossValidation:
    if not scenario.cohort.experiment.evaluation:
        raise NotRunError("this config has no classification")
    return cross_validation(scenario.cohort)


def predictions_of(scenario: Scenario[Compare]) -> Predictions:
    """Return the cross-validated predictions of a scenario's classifier."""
    return _validation(scenario.changed(repeats=_DRAWS)).predictions(_model(scenario))


def _recalls(predictions: Predictions) -> list[Result]:
    """Return the percentage of each group that is correctly classified."""
    by_group = (
        predictions.proportion_correct[predictions.labels == group]
        for group in np.unique(predictions.labels)
    )
    return [percentage(correct.sum(), len(correct)) for correct in by_group]


def _balanced_accuracy(predictions: Predictions) -> Result:
    return average(*_recalls(predictions))


def mean_distance(distances: Floats, labels: Ints, first: int, second: int) -> float:
    """Return the mean distance between the records of two groups, which may be the same group."""
    pairs = np.outer(labels == first, labels == second) & ~np.eye(len(labels), dtype=np.bool_)
    return float(distances[pairs].mean()) if pairs.any() else np.nan


# The evidence for each claim.


def accuracy(scenario: Scenario[Compare]) -> Evidence:
    """Measure the percentage of subjects who are correctly classified."""
    predictions = predictions_of(scenario)
    count = predictions.proportion_correct.sum()
    correct = percentage(count, len(predictions.proportion_correct))
    counts = zip(scenario.cohort.groups, predictions.confusion, strict=True)
    parts = ", ".join(
        f"{group} {row[g]:.3g}/{row.sum():.0f}" for g, (group, row) in enumerate(counts)
    )
    ours = f"{count:.3g}/{correct.size} ({parts}): {correct.text(0, ' %')}"
    return Evidence(ours, [correct], _accuracy_control(scenario, predictions))


def accuracy_by_group(scenario: Scenario[Compare]) -> Evidence:
    """Measure the percentage of each of two groups that is correctly classified."""
    scenario.require_groups(2)
    predictions = predictions_of(scenario)
    recalls = _recalls(predictions)
    texts = (
        f"{g} {rate.text(0, ' %')}" for g, rate in zip(scenario.cohort.groups, recalls, strict=True)
    )
    return Evidence(", ".join(texts), recalls, _accuracy_control(scenario, predictions))


def _accuracy_control(scenario: Scenario[Compare], predictions: Predictions) -> Control:
    scores = _permuted_scores(
        scenario, [_model(scenario)], lambda permuted: 100 * permuted.balanced_accuracy
    )
    return batched_control(scores, 100 * predictions.balanced_accuracy, unit=" %")


def _permuted_scores(
    scenario: Scenario[Compare], models: Sequence[Model], score: Callable[..., Floats]
) -> Callable[[int], Floats]:
    """Return a function that scores further permutations from each model's predictions."""
    folds, permutations = _validation(scenario), scenario.label_permutations()
    return lambda count: np.concatenate(
        [
            score(*folds.permuted(models, labellings))
            for labellings in folds.batches(permutations, count)
        ]
    )


def close_controls_note(scenario: Scenario[Compare], besides: str = "") -> str:
    """Name the controls that the distance does not outperform, apart from `besides`."""
    cohort, folds = scenario.cohort, _validation(scenario)
    sampling = pd.DataFrame({"sampling_hz": [m.record.sampling_hz or 0 for m in cohort.members]})
    controls = {name: c.model for name, c in comparators(cohort, sampling).items()}
    distance, *others = folds.performances([_model(scenario), *controls.values()])
    close = [
        f"{name} (balanced accuracy {100 * control.accuracy.value:.0f} %)"
        for name, control in zip(controls, others, strict=True)
        if name != besides
        and against_distance(control, distance, cohort.subjects)["about_as_well"] == "yes"
    ]
    if not close:
        return ""
    return f"The distance was not significantly more accurate than {' or '.join(close)}."


def wake_over_sleep(scenario: Scenario[Compare]) -> Evidence:
    """Measure how much better wake classifies than sleep, with the same draws of references."""
    drawn = scenario.changed(evaluation="random", references=_REFERENCES)
    if np.bincount(scenario.cohort.labels).min() <= _REFERENCES:
        raise NotRunError(f"the claim needs over {_REFERENCES} subjects in each group")
    wake, sleep = (predictions_of(drawn.changed(segment=name)) for name in ("wake", "sleep"))
    leads, labels = 100 * (wake.proportion_correct - sleep.proportion_correct), wake.labels

    def balanced(values: Floats, groups: Ints) -> float:
        return float(np.mean(np.bincount(groups, values) / np.bincount(groups)))

    lead = jackknife(lambda kept: balanced(leads[kept], labels[kept]), len(leads))
    rng = scenario.cohort.experiment.rng("control")
    control = permutation_control(
        lambda signs: balanced(leads * signs, labels),
        lead.value,
        lambda: rng.choice([-1, 1], len(leads)),
        "Difference with wake and sleep permuted",
        unit=" points",
    )
    scores = (f"{100 * predictions.balanced_accuracy:.0f} %" for predictions in (wake, sleep))
    ours = "wake {}, sleep {}; difference ".format(*scores) + lead.text(0, " points")
    return Evidence(ours, [lead], control)


def complexity_alone(scenario: Scenario[Compare]) -> Evidence:
    """Measure the accuracy of c(S) alone.

    Its failure means something only if the distance does better, so the control tests that lead.
    """
    scenario.require_groups(2)
    if (counts := scenario_distances(scenario).complexity) is None:
        raise NotRunError("this config's metric counts no phrases")
    folds, models = _validation(scenario), (_model(scenario), measure_model(counts[:, None]))

    def lead(distance: PermutedPredictions, alone: PermutedPredictions) -> Floats:
        return 100 * (distance.balanced_accuracy - np.maximum(alone.balanced_accuracy, 0.5))

    permuted = list(folds.permuted(models, scenario.cohort.labels[None]))
    distance, alone = (_balanced_accuracy(of_model.predictions(0)) for of_model in permuted)
    observed, name = lead(*permuted)[0], "Advantage of the distance with permuted labels"
    control = batched_control(
        _permuted_scores(scenario, models, lead), observed, name, unit=" points"
    )
    ours = f"accuracy of c(S) {alone.text(0, ' %')}, of d {distance.text(0, ' %')}"
    return Evidence(ours, [alone], control)


def length_adjusted_note(scenario: Scenario[Compare]) -> str:
    """Give the accuracies of normalised c(S), and of the string's length alone."""
    measures = scenario_distances(scenario).measures
    others = comparators_of(measures, {})
    normalised, length = (
        _balanced_accuracy(_validation(scenario).predictions(others[name].model)).text(0, " %")
        for name in ("normalised c(S) alone", "length alone")
    )
    return (
        f"Balanced accuracy was {normalised} for c(S) normalised by the number of beats, and "
        f"{length} for the number of beats alone."
    )


def mildest_against_most_severe(scenario: Scenario[Compare]) -> Evidence:
    """Measure the balanced accuracy for the first and the last of three NYHA classes."""
    scenario.require_groups(3)
    outer = [m for m in scenario.cohort.members if m.group != scenario.cohort.groups[1]]
    scenario = replace(scenario, cohort=replace(scenario.cohort, members=outer))
    predictions = predictions_of(scenario)
    result = _balanced_accuracy(predictions)
    sizes = " and ".join(f"{rate.size}" for rate in _recalls(predictions))
    ours = f"balanced accuracy {result.text(0, ' %')}; n = {sizes}"
    return Evidence(ours, [result], _accuracy_control(scenario, predictions))


def middle_goes_to_most_severe(scenario: Scenario[Compare]) -> Evidence:
    """Measure how often the middle one of three NYHA classes is assigned to the last."""
    scenario.require_groups(3)
    counts = predictions_of(scenario).confusion[1]
    strays = percentage(counts[2], round(counts.sum()))
    shares = _permuted_scores(
        scenario,
        [_model(scenario)],
        lambda permuted: 100 * permuted.proportion_assigned_to(2)[:, 1],
    )
    control = batched_control(shares, strays.value, unit=" %")
    return Evidence(f"{strays.text(0, ' %')} of assignments", [strays], control)
