"""Assigning new records to the groups of known ones."""

import hashlib
import math
import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import validation_of
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import beat_measures, encoded, gather, member_measures
from heartstrings.analyses.groups import Member
from heartstrings.analyses.quality import MANY_ARTEFACTS, quality_of
from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.console import collected_warnings
from heartstrings.core.progress import MEASURING, step
from heartstrings.core.records import LENGTH_UNITS, Recording
from heartstrings.distances.metrics import Measured
from heartstrings.io.tables import by_variant
from heartstrings.preprocess.artefacts import LOOKS_LIKE_FIBRILLATION
from heartstrings.stats.baselines import hrv_features, warning_of_controls
from heartstrings.stats.classifiers import CLASSIFIERS, distance_model
from heartstrings.stats.folds import Folds
from heartstrings.stats.predictions import decide, margins_of
from heartstrings.study.results import FinishedTables, StoredResults

# The distances from new records to references. No pair of two references is measured.

# A metric takes a square of its items, so it is given this many of each side at a time.
_STRIP = 250


class NewRows(NamedTuple):
    """A row for each new record, and a column for each reference."""

    distances: Floats
    is_copy: Bools
    """The two have the same string."""
    caveats: list[str]


def measure_rows(known: Cohort[Compare], new: Sequence[Member]) -> NewRows:
    metric, size = known.experiment.distance(), len(known.members)
    everyone = [*known.members, *new]
    distances = np.empty((len(new), size))
    single, lengths = np.empty(len(everyone)), np.empty(len(everyone), np.int64)
    hashes = np.empty(len(everyone), "S32")

    def load(places: range) -> list[Array]:
        items = [encoded(known, everyone[place]) for place in places]
        hashes[places] = [hashlib.sha256(item.tobytes()).digest() for item in items]
        return items

    with step(MEASURING, 2 * distances.size):
        for rows in _strips(size, len(everyone)):
            firsts = load(rows)
            for columns in _strips(0, size):
                places = [*rows, *columns]
                is_new = np.array(places) >= size
                wanted = np.outer(is_new, ~is_new)
                measured = metric.measure([*firsts, *load(columns)], wanted, known.threads)
                single[places], lengths[places] = measured.single, measured.lengths
                own = metric.finish(measured)[: len(rows), len(rows) :]
                distances[rows.start - size : rows.stop - size, columns] = own
    alone = Measured(single, np.empty((0, 0)), lengths)
    caveats = metric.caveats(alone, [member.name for member in everyone])
    return NewRows(distances, hashes[size:, None] == hashes[:size], caveats)


def _strips(start: int, stop: int) -> list[range]:
    return [range(first, min(first + _STRIP, stop)) for first in range(start, stop, _STRIP)]


# The known records that new ones are assigned by, and what their validation has shown.

_LEVEL = 0.05


@dataclass(frozen=True)
class References:
    cohort: Cohort[Compare]
    statistics: pd.DataFrame
    """The distance's row, and then those of any rivals."""
    distances: Floats
    """Among the members. It may be mapped from a file, so look only at what is needed."""
    measures: Array | None
    """Each member's, as records."""
    fixed: Ints | None = None
    """The places of the members that serve as references, if not all do."""

    @property
    def accuracy(self) -> tuple[float, float, float]:
        """The balanced accuracy, and the two ends of its interval."""
        value, low, high = self.statistics[["balanced_accuracy", "low", "high"]].iloc[0]
        return value, low, high

    def warn_of_doubts(self) -> None:
        value, low, _ = self.accuracy
        chance = 1 / len(self.cohort.groups)
        # As in the report: the p-value decides, unless the shuffles are too few to reach the level.
        can_test = (self.cohort.experiment.permutations + 1) * _LEVEL >= 1
        is_found = self.statistics["p_value"].iloc[0] <= _LEVEL if can_test else low > chance
        score = f"a balanced accuracy of {value:.2f}, where guessing gets {chance:.2f}"
        if not is_found or value <= chance:
            warnings.warn(
                f"the references' own groups cannot be told apart: {score}, may be luck. "
                "The assigned group may be no better than a guess.",
                stacklevel=2,
            )
        elif control := warning_of_controls(self.statistics, value):
            warnings.warn(f"among the references, {control}", stacklevel=2)
        elif low <= chance:
            problem = "the evidence that the references' groups can be told apart is weak"
            warnings.warn(f"{problem} ({score}).", stacklevel=2)


def validated(cohort: Cohort[Compare]) -> References:
    """Measured and validated here, without rivals."""
    with collected_warnings():  # the metric's caveats are told along with the new records'
        gathered = gather(cohort)
    classifier = cohort.experiment.classifier
    measures, features = None, None
    if CLASSIFIERS[classifier].uses_hrv:
        table = member_measures(cohort, gathered)
        measures, features = table.to_records(index=False), hrv_features(table)
    model = distance_model(classifier, gathered.distances, features)
    row = validation_of(cohort).performance(model).columns() | {"role": "distance"}
    return References(cohort, pd.DataFrame([row]), gathered.distances, measures)


def stored_references(
    cohort: Cohort[Compare], stored: StoredResults, variant: int = 0
) -> References:
    """From what the stages `matrix` and `classify` wrote."""
    experiment = cohort.experiment
    tables = FinishedTables(experiment.all_outputs(), stored)
    statistics, arrays = tables["statistics"], tables["arrays"]
    fixed = arrays.get("references")
    if fixed is None and experiment.evaluation == "fixed":
        fixed = validation_of(cohort).folds().train[0].nonzero()[0]
    rows = list(by_variant(statistics).values())[variant]
    return References(
        cohort, rows, arrays["distances"][variant], arrays["measures"][variant], fixed
    )


# Warnings that a new record is unlike the references in length, sampling rate or quality.
#
# What is common among the references gets no warning, since their validation has allowed for it.

# Heart rates alone part recordings of one duration by nearly this much.
_LEAST_LENGTH_RATIO = 1.5
_RARE_LENGTH, _RARE_QUALITY = 0.01, 0.05
_SAME_RATE = 0.01
_MOST_EXAMINED = 200
_FLAWS = {
    "artefact_share": (
        MANY_ARTEFACTS,
        "of its intervals are artefacts",
        "They may decide its group, so look at the recording.",
    ),
    "fibrillation_share": (
        LOOKS_LIKE_FIBRILLATION,
        "of its rhythm is as irregular as atrial fibrillation",
        "Noise can look the same, so look at the ECG.",
    ),
}


def warn_of_differences(known: Cohort[Compare], new: Sequence[Member]) -> None:
    warn_of_lengths(known, new)
    if not new[0].record.is_sequence:
        _warn_of_rates(known, new)
        _warn_of_quality(known, new)


def warn_of_lengths(known: Cohort[Compare], new: Sequence[Member]) -> None:
    def length_of(member: Member) -> int:
        return known.cache.length(member.record, known.experiment.selection(member.segment))

    ratio = max(known.experiment.distance().definition.safe_length_ratio, _LEAST_LENGTH_RATIO)
    lengths = list(map(length_of, known.members))
    low, usual, high = np.quantile(lengths, [_RARE_LENGTH, 0.5, 1 - _RARE_LENGTH])
    for member in new:
        length = length_of(member)
        if not (1 / ratio < length / usual < ratio or low <= length <= high):
            warnings.warn(
                f"'{member.name}' has the length {length} and the references about {usual:.0f} "
                f"{LENGTH_UNITS[member.record.data_type]}; the distance picks that up. "
                "--length shortest cuts all to one length.",
                stacklevel=2,
            )


def _warn_of_rates(known: Cohort[Compare], new: Sequence[Member]) -> None:
    rates = sorted({member.record.sampling_hz or 0 for member in known.members})
    theirs = f"{rates[0]:g} to {rates[-1]:g}" if len(rates) > 1 else f"{rates[0]:g}"
    grid = known.experiment.grid or math.inf
    for member in new:
        own = member.record.sampling_hz or 0
        # A grid makes the finer rates alike, but cannot refine a coarser one.
        if not any(math.isclose(min(own, grid), min(r, grid), rel_tol=_SAME_RATE) for r in rates):
            warnings.warn(
                f"'{member.name}' and the references differ in sampling rate ({own:g} Hz against "
                f"{theirs} Hz), and the distance picks that up. --grid {min(own, rates[0]):g} "
                "puts all beats on one grid.",
                stacklevel=2,
            )


def _warn_of_quality(known: Cohort[Compare], new: Sequence[Member]) -> None:
    """The references are examined only once a new recording gives cause."""
    theirs: list[dict[str, float]] = []
    limit = known.experiment.max_artefacts
    for member in new:
        own = _quality(known, member)
        if limit is not None and own["artefact_share"] > limit:
            warnings.warn(
                f"'{member.name}': {100 * own.pop('artefact_share'):.1f} % of its intervals are "
                f"artefacts. The study leaves out recordings with over {100 * limit:g} %, so its "
                "accuracy does not hold for this one.",
                stacklevel=2,
            )
        for key, (harmless, flaw, advice) in _FLAWS.items():
            if own.get(key, 0) > harmless:
                spread = known.members[:: math.ceil(len(known.members) / _MOST_EXAMINED)]
                theirs = theirs or [_quality(known, one) for one in spread]
                shares = np.nan_to_num([one[key] for one in theirs])
                if np.mean(shares >= own[key]) < _RARE_QUALITY:
                    warnings.warn(
                        f"'{member.name}': {100 * own[key]:.0f} % {flaw}, which is more than in "
                        f"nearly all references (typically {100 * np.median(shares):.1f} %). "
                        f"{advice}",
                        stacklevel=2,
                    )


def _quality(known: Cohort[Compare], member: Member) -> dict[str, float]:
    """Of its segment, before any cleaning."""
    selection = known.experiment.selection(member.segment).replace(
        beats="all", grid=None, length=None
    )
    recording = known.cache.segmented(member.record, selection)
    assert isinstance(recording, Recording)
    return quality_of(recording)


# Assigning new records to known groups.

_Summary = Callable[[Floats], float]
# These classifiers score a group by a summary of the new record's own row, and need no square.
_BY_ROW: dict[str, _Summary] = {"nearest_group": np.mean, "nearest_neighbour": np.min}


def predict(references: References, new: Sequence[Member]) -> pd.DataFrame:
    """The margin is the winning group's lead in the classifier's score: a distance, or log-odds."""
    known, groups = references.cohort, references.cohort.groups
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
    known, size = references.cohort, len(places)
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
    metadata, theirs = new.record.metadata, known.record.metadata
    if metadata.get("subject") in (known.subject, theirs.get("subject") or known.record.id):
        return True
    is_same_file = bool(metadata.get("sha256")) and metadata["sha256"] == theirs.get("sha256")
    return is_same_file and not new.record.is_sequence
