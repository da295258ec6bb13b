"""Assigning new records to known groups."""

import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.classify.classifiers import CLASSIFIERS, distance_model
from heartstrings.classify.folds import Folds
from heartstrings.classify.rivals import hrv_features
from heartstrings.classify.votes import decide, margins_of
from heartstrings.experiments.compare.new_rows import measure_rows
from heartstrings.experiments.compare.references import References
from heartstrings.experiments.compare.unlike import warn_of_differences
from heartstrings.experiments.gathering import beat_measures
from heartstrings.experiments.groups import Member

_Summary = Callable[[Floats], float]
# These classifiers score a group by a summary of the new record's own row, and need no square.
_BY_ROW: dict[str, _Summary] = {"nearest_group": np.mean, "nearest_neighbour": np.min}


def predict(references: References, new: Sequence[Member]) -> pd.DataFrame:
    """The margin is the winning group's lead in the classifier's score: a distance, or log-odds."""
    known, groups = references.context, references.context.groups
    places = np.arange(len(known.members)) if references.fixed is None else references.fixed
    used = replace(known, members=[known.members[place] for place in places])
    labels = known.labels[places]
    warn_of_differences(known, new)
    rows = measure_rows(used, new)
    for caveat in rows.caveats:
        warnings.warn(caveat, stacklevel=2)
    usable = _without_own_subjects(known.members, used.members, new, rows.is_copy)
    references.warn_of_doubts()

    def by_group(summary: _Summary) -> Floats:
        values = np.full((len(new), len(groups)), np.nan)
        for row, group in np.ndindex(values.shape):
            if (chosen := usable[row] & (labels == group)).any():
                values[row, group] = summary(rows.distances[row, chosen])
        return values

    means = by_group(np.mean)
    for row, group in np.argwhere(np.isnan(means)):
        problem = f"'{groups[group]}' has no reference but the subject of '{new[row].name}'"
        warnings.warn(f"{problem}, and so cannot win. Add references to it.", stacklevel=2)
    if summary := _BY_ROW.get(known.experiment.classifier):
        scores = -by_group(summary)
    else:
        scores = _scores_in_square(references, places, new, rows.distances, usable)
    winners, tied = decide(scores)
    accuracy, low, high = references.accuracy
    return pd.DataFrame(
        {
            "record": [member.name for member in new],
            "assigned": [groups[winner] for winner in winners],
            **{f"mean_to_{group}": means[:, g] for g, group in enumerate(groups)},
            "margin": margins_of(scores).max(axis=1),
            "tied": tied,
            "reference_accuracy": accuracy,
            "reference_low": low,
            "reference_high": high,
        }
    )


def folds_apart(references: Sequence[Member], own_subjects: Sequence[Collection[str]]) -> Folds:
    """One fold for each new record, which follows the references, without its own subjects."""
    return _folds(np.array([[m.subject not in own for m in references] for own in own_subjects]))


def _folds(usable: Bools) -> Folds:
    count, size = usable.shape
    return Folds(np.pad(usable, [(0, 0), (0, count)]), np.eye(count, size + count, size, np.bool_))


def _scores_in_square(
    references: References, places: Ints, new: Sequence[Member], rows: Floats, usable: Bools
) -> Floats:
    """For a classifier that also compares the references with one another."""
    known, size = references.context, len(places)
    distances = np.zeros((size + len(new),) * 2)
    for row, place in enumerate(places):
        distances[row, :size] = references.distances[place, places]
    distances[size:, :size], distances[:size, size:] = rows, rows.T
    classifier, features = known.experiment.classifier, None
    if CLASSIFIERS[classifier].uses_hrv and references.measures is not None:
        measures = [beat_measures(known, member) for member in new]
        tables = [pd.DataFrame(references.measures[places]), pd.DataFrame(measures)]
        features = hrv_features(pd.concat(tables))
    labels = np.append(known.labels[places], np.zeros(len(new), np.int64))
    return distance_model(classifier, distances, features)(labels, _folds(usable))


def _without_own_subjects(
    members: Sequence[Member], used: Sequence[Member], new: Sequence[Member], is_copy: Bools
) -> Bools:
    """Which references each new record may be compared with."""
    usable = []
    for member, copies in zip(new, is_copy, strict=True):
        own = {used[place].subject for place in np.flatnonzero(copies).tolist()}
        own |= {other.subject for other in members if _is_of_subject(member, other)}
        usable.append([other.subject not in own for other in used])
        if not all(usable[-1]):
            warnings.warn(
                f"'{member.name}' is among the references; it is not compared with itself, nor "
                "with other records of its subject.",
                stacklevel=2,
            )
    return np.array(usable)


def _is_of_subject(new: Member, known: Member) -> bool:
    """It is said to be, or comes from the same file, of which the known one may be a part."""
    facts, theirs = new.record.facts, known.record.facts
    if facts.get("subject") in (known.subject, theirs.get("subject") or known.record.id):
        return True
    is_same_file = bool(facts.get("sha256")) and facts["sha256"] == theirs.get("sha256")
    return is_same_file and not new.record.is_sequence
