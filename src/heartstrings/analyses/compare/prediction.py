"""Assigning new records to the groups of known ones, the references, or predicting their outcome.

The command `predict`, the function `predict` and the scikit-learn estimator all come here.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import cross_validation
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.classify import validate
from heartstrings.analyses.compare.outcome import (
    MIN_SUBJECTS,
    PREDICTION_COLUMNS,
    outcome_of,
    validate_outcome,
)
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Distances, beat_measures, distances_of, measure_members
from heartstrings.analyses.groups import Member, require_one_type
from heartstrings.analyses.kinds import run_stages
from heartstrings.analyses.quality import QUALITY_LIMITS, cached_quality
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.notices import collected_notices, emit, merge_similar, notice, suggest, warn
from heartstrings.core.records import LENGTH_UNITS
from heartstrings.stats import ridge
from heartstrings.stats.baselines import close_controls, hrv_features, warn_of_controls
from heartstrings.stats.classifiers import CLASSIFIERS, score_new_records, summarise_by_group
from heartstrings.stats.predictions import decide, margins_of
from heartstrings.stats.settings import ALPHA

# Heart rates alone make recordings of one duration differ in length by nearly this much.
_MIN_LENGTH_RATIO = 1.5
_RARE_LENGTH, _RARE_QUALITY = 0.01, 0.05
_SAME_RATE = 0.01
_MAX_EXAMINED = 200


class GroupScores(NamedTuple):
    """Scores and mean distances, with a row for each new record and a column for each group."""

    scores: Floats
    """The classifier's scores, of which the highest wins."""
    mean_distances: Floats


def with_matrix(references: Cohort[Compare]) -> Cohort[Compare]:
    """Return the references with their distances to one another, which are measured if need be."""
    if references.arrays:
        return references
    references = replace(references, experiment=references.experiment.replace(explain=False))
    with collected_notices():  # `score_records` warns of the metric's caveats
        return replace(references, arrays=run_stages(references, "matrix")["arrays"])


def predict_groups(
    references: Cohort[Compare], new: Sequence[Member], statistics: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Assign new records, and say how well the references classify one another.

    `statistics` is the result of their cross-validation, if that is known. The margin is the
    winning group's lead in the classifier's score: a distance, or log-odds.
    """
    references, groups = with_matrix(references), references.groups
    scores, means = score_records(references, new)
    if statistics is None:
        statistics = validate(references)["statistics"]
    _warn_of_weak_references(references, statistics)
    winners, tied = decide(scores)
    accuracy, low, high = statistics[["balanced_accuracy", "low", "high"]].iloc[0]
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


def predict_outcomes(
    references: Cohort[Compare], new: Sequence[Member], accuracy: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Predict the outcome of new records by each model, with the errors among the references.

    `accuracy` is the result of their cross-validation, if that is known.
    """
    references = with_matrix(references)
    known, outcome, subjects = distances_of(references), outcome_of(references), references.subjects
    distances, is_usable = _distances_to(references, references.members, new)
    is_usable &= np.isfinite(outcome)
    hrv = hrv_features(_measures_with(known, np.arange(len(outcome)), new))
    table = pd.DataFrame({"record": [member.name for member in new]})
    stacked = np.vstack([known.values, distances])
    for train in np.unique(is_usable, axis=0):
        if len(np.unique(subjects[train])) < MIN_SUBJECTS:
            problem = f"Predicting {references.experiment.outcome} takes {MIN_SUBJECTS} other"
            raise InputError(f"{problem} subjects for whom it is known. Add references.")
        rows = np.flatnonzero((is_usable == train).all(axis=1))
        for name, values in ridge.predict_outcome(stacked, hrv, outcome, subjects, train).items():
            table.loc[rows, PREDICTION_COLUMNS[name]] = values[len(outcome) + rows]
    if accuracy is None:
        accuracy = validate_outcome(known, references)["outcome_accuracy"]
    scores = accuracy.set_index("method")
    if not scores.loc[ridge.MEDIAN, "lead_low"] > 0:
        warn("outcome_not_predictable", outcome=references.experiment.outcome)
    errors = {
        PREDICTION_COLUMNS[name].replace("predicted", "reference_error"): error
        for name, error in scores["mean_error"].items()
    }
    return table.assign(**errors, reference_r=scores.loc[ridge.DISTANCE, "r"])


def _distances_to(
    references: Cohort[Compare], used: Sequence[Member], new: Sequence[Member]
) -> tuple[Floats, Bools]:
    """Return the distances from new records to the used references, and which of them may count."""
    require_one_type([*references.members, *new])
    _warn_of_lengths(references, new)
    if not new[0].record.is_sequence:
        _warn_of_rates(references, new)
        _warn_of_quality(references, new)
    pairs = measure_members(references, new, used)
    is_copy = pairs.rows.hashes[:, None] == pairs.columns.hashes
    return pairs.distances(), _other_subjects(references, used, new, is_copy)


def _measures_with(known: Distances, indices: Ints, new: Sequence[Member]) -> pd.DataFrame:
    """Return the measures of these references, followed by those of the new records."""
    new_measures = pd.DataFrame(beat_measures(known.cohort, member) for member in new)
    return pd.concat([known.measures.iloc[indices], new_measures])


def score_records(references: Cohort[Compare], new: Sequence[Member]) -> GroupScores:
    """Score new records for each group. None is compared with its own subject or its copy."""
    classifier, indices = references.experiment.classifier, _indices_in_use(references)
    used, labels = [references.members[index] for index in indices], references.labels[indices]
    distances, is_usable = _distances_to(references, used, new)
    means = summarise_by_group(np.mean, distances, is_usable, labels)
    for row, group in np.argwhere(np.isnan(means)):
        warn("group_without_references", group=references.groups[group], record=new[row].name)

    among_references = features = None
    if CLASSIFIERS[classifier].compares_references:
        known = distances_of(references)
        is_whole = len(indices) == len(known.values)
        among_references = known.values if is_whole else known.values[np.ix_(indices, indices)]
        if CLASSIFIERS[classifier].uses_hrv:
            features = hrv_features(_measures_with(known, indices, new))
    scores = score_new_records(classifier, distances, is_usable, labels, among_references, features)
    return GroupScores(scores, means)


def _indices_in_use(references: Cohort[Compare]) -> Ints:
    """Return the indices of the fixed references if there are such, and else of all members."""
    if references.experiment.evaluation == "fixed":
        return np.flatnonzero(cross_validation(references).folds().train[0])
    return np.arange(len(references.members))


# Subjects


def require_known_subjects(subjects: Iterable[str], references: Cohort[Compare]) -> None:
    """Check the subjects that a user has named for new records, since a typo would leak.

    If none is among the references, naming them has no effect, and they are refused.
    """
    known = dict.fromkeys(map(_subject_name, references.members))
    named = list(dict.fromkeys(filter(None, subjects)))
    if unknown := [subject for subject in named if subject not in known]:
        if len(unknown) == len(named):
            raise InputError(
                f"The references have no '{unknown[0]}' among their subjects. "
                f"{suggest(unknown[0], known)} For a new subject, give no name."
            )
        warn("unknown_subjects", subjects=unknown)


def _subject_name(member: Member) -> str:
    return member.record.metadata.get("subject") or member.record.id


def _other_subjects(
    references: Cohort[Compare], used: Sequence[Member], new: Sequence[Member], is_copy: Bools
) -> Bools:
    """Return which of the used references (columns) each new record may be compared with."""
    is_usable = []
    for member, copies in zip(new, is_copy, strict=True):
        same = {used[index].subject for index in np.flatnonzero(copies).tolist()}
        same |= {other.subject for other in references.members if _is_of_subject(member, other)}
        is_usable.append([other.subject not in same for other in used])
    leaking = (member.name for member, row in zip(new, is_usable, strict=True) if not all(row))
    emit(merge_similar(notice("among_references", record=name) for name in leaking))
    return np.array(is_usable)


def _is_of_subject(new: Member, reference: Member) -> bool:
    """Return whether a new record is said to be of this subject, or is from the same recording."""
    metadata = new.record.metadata
    if metadata.get("subject") in (reference.subject, _subject_name(reference)):
        return True
    sha256 = metadata.get("sha256")
    is_same_source = bool(sha256) and sha256 == reference.record.metadata.get("sha256")
    return is_same_source and not new.record.is_sequence


# Warnings. What is common among the references gets none, since their validation allows for it.


def _warn_of_weak_references(references: Cohort[Compare], statistics: pd.DataFrame) -> None:
    row, chance = statistics.iloc[0], 1 / len(references.groups)
    accuracy = row["balanced_accuracy"]
    # As in the report: the p-value decides, unless the permutations are too few to reach alpha.
    can_test = (references.experiment.permutations + 1) * ALPHA >= 1
    is_significant = row["p_value"] <= ALPHA if can_test else row["low"] > chance
    if not is_significant or accuracy <= chance:
        warn("references_not_separable", accuracy_pct=100 * accuracy, chance_pct=100 * chance)
    elif len(close_controls(statistics)) and not references.is_paired:
        warn_of_controls(statistics.drop(columns="variant", errors="ignore"))
    elif row["low"] <= chance:
        warn("references_weakly_separable", accuracy_pct=100 * accuracy, chance_pct=100 * chance)


def _warn_of_lengths(references: Cohort[Compare], new: Sequence[Member]) -> None:
    ratio = max(references.experiment.distance().spec.safe_length_ratio, _MIN_LENGTH_RATIO)
    lengths = list(map(references.length, references.members))
    low, median, high = np.quantile(lengths, [_RARE_LENGTH, 0.5, 1 - _RARE_LENGTH])
    for member in new:
        length, unit = references.length(member), LENGTH_UNITS[member.record.data_type]
        if not (1 / ratio < length / median < ratio or low <= length <= high):
            warn("new_length_differs", record=member.name, length=length, median=median, unit=unit)


def _warn_of_rates(references: Cohort[Compare], new: Sequence[Member]) -> None:
    rates = sorted({member.record.sampling_hz or 0 for member in references.members})
    grid = references.experiment.grid or math.inf
    for member in new:
        rate = member.record.sampling_hz or 0
        # A grid makes the finer rates alike, but cannot refine a coarser one.
        if not any(math.isclose(min(rate, grid), min(r, grid), rel_tol=_SAME_RATE) for r in rates):
            common = min(rate, rates[0])
            warn("new_rate_differs", record=member.name, rate=rate, rates=rates, grid=common)


def _warn_of_quality(references: Cohort[Compare], new: Sequence[Member]) -> None:
    """Warn of new recordings that are worse than nearly all references, before any cleaning."""

    def quality(member: Member) -> dict[str, float]:
        selection = references.selection(member).uncleaned()
        return cached_quality(references.cache, member.record, selection)

    def if_unusual(member: Member, column: str) -> dict[str, Any] | None:
        if not (share := quality(member)[column]) > QUALITY_LIMITS[column]:
            return None
        sample = references.members[:: math.ceil(len(references.members) / _MAX_EXAMINED)]
        shares = np.nan_to_num([quality(other)[column] for other in sample])
        fields = {"share_pct": 100 * share, "median_pct": 100 * np.median(shares)}
        return (
            fields | {"record": member.name} if np.mean(shares >= share) < _RARE_QUALITY else None
        )

    limit = references.experiment.max_artefacts
    for member in new:
        if limit is not None and (share := quality(member)["artefact_share"]) > limit:
            share_pct, limit_pct = 100 * share, 100 * limit
            warn(
                "new_over_artefact_limit",
                record=member.name,
                share_pct=share_pct,
                limit_pct=limit_pct,
            )
        elif fields := if_unusual(member, "artefact_share"):
            warn("new_many_artefacts", **fields)
        if fields := if_unusual(member, "fibrillation_share"):
            warn("new_fibrillation", **fields)
        if fields := if_unusual(member, "residual_ectopy_share"):
            warn("new_residual_ectopy", **fields)
