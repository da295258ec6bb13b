"""The evidence on classification."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import validation_of
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Gathered, gather, member_measures
from heartstrings.analyses.variables import control_variables
from heartstrings.core.arrays import Floats, Ints
from heartstrings.papers.claims import (
    Control,
    Evidence,
    NotRunError,
    Trial,
    batched_control,
    shuffle_control,
)
from heartstrings.papers.uncertainty import Result, average, jackknife, percentage
from heartstrings.stats.baselines import hrv_features, measure_model, rivals_of
from heartstrings.stats.classifiers import Model, distance_model
from heartstrings.stats.performance import keeps_up
from heartstrings.stats.predictions import Polls, Votes
from heartstrings.stats.settings import HRV_CLASSIFIERS
from heartstrings.stats.validation import Validation

# A trial's distances, and the calls that the paper's classifier makes from them.

DRAWS = 2000
"""Of random references: enough that the seed moves no share by more than a point or so."""


@functools.cache
def gathered(trial: Trial[Compare]) -> Gathered:
    return gather(trial.context)


@functools.cache
def model_of(trial: Trial[Compare]) -> Model:
    classifier, hrv = trial.context.experiment.classifier, None
    if classifier in HRV_CLASSIFIERS:
        hrv = hrv_features(member_measures(trial.context, gathered(trial)))
    return distance_model(classifier, gathered(trial).distances, hrv)


def validation(trial: Trial[Compare]) -> Validation:
    if not trial.context.experiment.evaluation:
        raise NotRunError("this config classifies nobody")
    return validation_of(trial.context)


def votes_of(trial: Trial[Compare]) -> Votes:
    return validation(trial.changed(repeats=DRAWS)).votes(model_of(trial))


def rates(votes: Votes) -> list[Result]:
    """The share of each group that goes to its own group."""
    own = (votes.right[votes.labels == group] for group in np.unique(votes.labels))
    return [percentage(right.sum(), len(right)) for right in own]


def balanced_accuracy(votes: Votes) -> Result:
    return average(*rates(votes))


def mean_distance(distances: Floats, labels: Ints, first: int, second: int) -> float:
    """Over the pairs with one record from each group; they may be one group."""
    pairs = np.outer(labels == first, labels == second) & ~np.eye(len(labels), dtype=np.bool_)
    return float(distances[pairs].mean()) if pairs.any() else np.nan


# The evidence on who is classified rightly.

_REFERENCES = 5


def correct(trial: Trial[Compare]) -> Evidence:
    votes = votes_of(trial)
    right = percentage(votes.right.sum(), len(votes.right))
    counts = zip(trial.context.groups, votes.confusion, strict=True)
    parts = ", ".join(
        f"{group} {row[g]:.3g}/{row.sum():.0f}" for g, (group, row) in enumerate(counts)
    )
    ours = f"{votes.right.sum():.3g}/{right.size} ({parts}): {right.text(0, ' %')}"
    return Evidence(ours, [right], _shuffled(trial, votes))


def correct_by_group(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(2)
    votes = votes_of(trial)
    own = rates(votes)
    texts = (f"{g} {rate.text(0, ' %')}" for g, rate in zip(trial.context.groups, own, strict=True))
    return Evidence(", ".join(texts), own, _shuffled(trial, votes))


def _shuffled(trial: Trial[Compare], votes: Votes) -> Control:
    scores = _on_shuffles(trial, [model_of(trial)], lambda polls: 100 * polls.balanced_accuracy)
    return batched_control(scores, 100 * votes.balanced_accuracy, unit=" %")


def _on_shuffles(
    trial: Trial[Compare], models: Sequence[Model], score: Callable[..., Floats]
) -> Callable[[int], Floats]:
    """`score` takes the polls of each model."""
    folds, shuffles = validation(trial), trial.label_shuffles()
    return lambda count: np.concatenate(
        [score(*folds.polls(models, labellings)) for labellings in folds.batches(shuffles, count)]
    )


def what_does_as_well(trial: Trial[Compare], besides: str = "") -> str:
    """The note on what knows nothing of the beats' pattern, and still keeps up."""
    context, folds = trial.context, validation(trial)
    sampling = pd.DataFrame({"sampling_hz": [m.record.sampling_hz or 0 for m in context.members]})
    rivals = rivals_of(sampling, control_variables(context.members, []))
    ours = votes_of(trial).balanced_accuracy
    close = []
    for name, rival in rivals.items():
        if name != besides and keeps_up(theirs := folds.performance(rival.model), ours):
            close.append(f"{name} ({100 * theirs.accuracy.value:.0f} %)")
    return f"Without the beats, {' and '.join(close)} would do about as well." if close else ""


def wake_over_sleep(trial: Trial[Compare]) -> Evidence:
    """Both segments are tried with the same draws of references."""
    drawn = trial.changed(evaluation="random", references=_REFERENCES)
    if np.bincount(trial.context.labels).min() <= _REFERENCES:
        raise NotRunError(f"the claim needs over {_REFERENCES} subjects in each group")
    wake, sleep = (votes_of(drawn.changed(segment=name)) for name in ("wake", "sleep"))
    leads, labels = 100 * (wake.right - sleep.right), wake.labels

    def balanced(values: Floats, groups: Ints) -> float:
        return float(np.mean(np.bincount(groups, values) / np.bincount(groups)))

    lead = jackknife(lambda kept: balanced(leads[kept], labels[kept]), len(leads))
    rng = trial.context.experiment.rng("control")
    control = shuffle_control(
        lambda signs: balanced(leads * signs, labels),
        lead.value,
        lambda: rng.choice([-1, 1], len(leads)),
        "Wake and sleep swapped at random",
        unit=" points",
    )
    scores = (f"{100 * votes.balanced_accuracy:.0f} %" for votes in (wake, sleep))
    ours = "awake {}, asleep {}: wake leads by ".format(*scores) + lead.text(0, " points")
    return Evidence(ours, [lead], control)


def complexity_alone(trial: Trial[Compare]) -> Evidence:
    """To fail means something only where the distance does better, so that lead is tested."""
    trial.require_groups(2)
    if (counts := gathered(trial).complexity) is None:
        raise NotRunError("this config's metric counts no phrases")
    folds, models = validation(trial), (model_of(trial), measure_model(counts[:, None]))

    def lead(distance: Polls, alone: Polls) -> Floats:
        return 100 * (distance.balanced_accuracy - np.maximum(alone.balanced_accuracy, 0.5))

    polls = list(folds.polls(models, trial.context.labels[None]))
    distance, alone = (balanced_accuracy(own.votes(0)) for own in polls)
    observed, name = lead(*polls)[0], "The distance's lead on shuffled labels"
    control = batched_control(_on_shuffles(trial, models, lead), observed, name, unit=" points")
    ours = f"c(S) gets {alone.text(0, ' %')}, the distance {distance.text(0, ' %')}"
    return Evidence(ours, [alone], control)


def with_length_taken_out(trial: Trial[Compare]) -> str:
    measures = member_measures(trial.context, gathered(trial))
    rivals = rivals_of(measures, {})
    normalised, length = (
        balanced_accuracy(validation(trial).votes(rivals[name].model)).text(0, " %")
        for name in ("normalised c(S) alone", "length alone")
    )
    return f"c(S) scaled to the string's length gets {normalised}, and that length alone {length}."


def mildest_against_most_severe(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(3)
    outer = [member for member in trial.context.members if member.group != trial.context.groups[1]]
    trial = replace(trial, context=replace(trial.context, members=outer))
    votes = votes_of(trial)
    right = balanced_accuracy(votes)
    sizes = " and ".join(f"{rate.size}" for rate in rates(votes))
    ours = f"{right.text(0, ' %')} right, with {sizes} patients"
    return Evidence(ours, [right], _shuffled(trial, votes))


def middle_goes_to_most_severe(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(3)
    counts = votes_of(trial).confusion[1]
    strays = percentage(counts[2], round(counts.sum()))
    shares = _on_shuffles(
        trial, [model_of(trial)], lambda polls: 100 * polls.share_sent_to(2)[:, 1]
    )
    control = batched_control(shares, strays.value, unit=" %")
    return Evidence(f"in {strays.text(0, ' %')} of tests", [strays], control)
