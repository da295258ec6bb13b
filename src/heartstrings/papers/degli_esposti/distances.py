"""The evidence on the printed distances of Tables 4, 5 and 6."""

import functools
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import measure_members
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.distances.metrics import Measured, Metric
from heartstrings.papers.claims import (
    Control,
    Evidence,
    NotRunError,
    Trial,
    Trials,
    permutation_control,
    published_table,
)
from heartstrings.papers.degli_esposti.classification import (
    mean_distance,
    predictions_of,
    trial_distances,
)
from heartstrings.papers.uncertainty import exact, jackknife, number_text
from heartstrings.preprocess.selection import Segmenting
from heartstrings.stats.regression import pearson

# Table 6, and the young of Table 5: printed distances between records that we have too.

PRINTED = 1e-6
"""The last digit of a printed distance."""
_YOUNG = 12


def table6_cells(trial: Trial[Compare]) -> Evidence:
    table = published_table("degli_esposti_table6")
    return _compared(_only(trial, table.index), _cells(table.to_numpy()), _cells)


def table5_young(trial: Trial[Compare]) -> Evidence:
    means = published_table("degli_esposti_table5")["mean_to_young"][:_YOUNG]
    return _compared(_only(trial, means.index), means.to_numpy(), _row_means)


def offset(trial: Trial[Compare]) -> str:
    """What the whole numbers that fit the printed cells say of the paper's parse."""
    table = published_table("degli_esposti_table6")
    implied = published_table("degli_esposti_table6_implied_complexity")["c"][table.index]
    as_described = Segmenting().values_of(Segmenting) | {"coding": "sign", "metric": "lz"}
    counts = _counts(_only(trial, table.index).changed(**as_described, ties="rise"))
    longer = counts.lengths / implied.to_numpy() - counts.lengths / counts.single
    fewer = 100 * np.mean(1 - implied.to_numpy() / counts.single)
    ours, lengthened = (
        _cells(Metric().spec.finish(own)) for own in (counts, _lengthened(counts, longer.mean()))
    )
    return (
        f"The printed cells imply {fewer:.1f} % fewer phrases than the exact parse with ties as "
        f"rises, which gives the fewest possible. The implied phrases are {longer.mean():.1f} "
        f"symbols longer ({longer.min():.2f} to {longer.max():.2f} in the {len(longer)} records). "
        f"That would raise d by {np.mean(lengthened - ours):.4f}, and the printed cells lie "
        f"{np.mean(_cells(table.to_numpy()) - ours):.4f} above ours: one cause may explain both. "
        "What made the phrases longer is not known."
    )


def _compared(
    trial: Trial[Compare], published: Floats, numbers: Callable[[Floats], Floats]
) -> Evidence:
    """`numbers` gives what the paper prints of a matrix. Either rule for ties may match it."""
    falls, rises = (trial_distances(trial.changed(ties=ties)).values for ties in ("fall", "rise"))
    gaps = [numbers(matrix) - published for matrix in (falls, rises)]
    fits = [
        f"r = {number_text(pearson(published + gap, published), 3)}, "
        f"mean difference {number_text(gap.mean(), 4)}"
        for gap in gaps
    ]
    equal = max((np.abs(gap) < PRINTED).sum() for gap in gaps)
    ours = f"{equal} of {len(published)} equal; {fits[0]}. With ties as rises, {fits[1]}"

    def r(places: Ints) -> float:
        return pearson(numbers(falls[np.ix_(places, places)]), published)

    shuffle = partial(trial.cohort.experiment.rng("control").permutation, len(falls))
    control = permutation_control(r, r(np.arange(len(falls))), shuffle, "r with shuffled names", 2)
    return Evidence(ours, [exact(min(np.abs(gap).max() for gap in gaps))], control)


def _only(trial: Trial[Compare], names: pd.Index) -> Trial[Compare]:
    members = {member.name: member for member in trial.cohort.members}
    if not set(names) <= members.keys():
        raise NotRunError("the claim needs the paper's own records")
    return replace(trial, cohort=replace(trial.cohort, members=[members[n] for n in names]))


def _cells(matrix: Floats) -> Floats:
    return matrix[np.triu_indices(len(matrix), 1)]


def _row_means(matrix: Floats) -> Floats:
    return np.asarray(matrix.sum(axis=1) / (len(matrix) - 1))


def _counts(trial: Trial[Compare]) -> Measured:
    pairs = measure_members(trial.cohort, trial.cohort.members)
    return Measured(pairs.rows.complexity, pairs.forward, pairs.rows.lengths)


def _lengthened(counts: Measured, symbols: float) -> Measured:
    """The counts of a parse whose phrases are all longer by so many symbols."""

    def fewer(phrases: Floats) -> Floats:
        return counts.lengths / (counts.lengths / phrases + symbols)

    single = fewer(counts.single)
    pairs = single[:, None] + fewer(counts.pairs - counts.single[:, None])
    return Measured(single, pairs, counts.lengths)


# Table 4, whose distances match the RR files compared as text rather than by the paper's coding.
#
# At 250 and at 128 Hz intervals take different values, so as text any two such cohorts differ. The
# control is therefore a second cohort with the same disease, from the other recorder.

OFFSET = 0.005
"""What Table 6's distances exceed ours by, on the same records, rounded up."""
PUBLISHED, SIGNS, TEXT = "Published", "Coded by sign, as the paper describes", "As text"
ONE_GRID, ONE_DISEASE = "As text, both groups at 128 Hz", "As text, heart failure in both groups"
_MEANS = {"within_first": (0, 0), "between": (0, 1), "within_second": (1, 1)}
_COLUMNS = ["input", *_MEANS, "correct", "subjects"]


def with_recorder_control(
    measure: Callable[[Trial[Compare]], Evidence], trial: Trial[Compare]
) -> Evidence:
    """The same measure on two cohorts with one disease, as text."""
    ours = measure(trial)
    if (other := _one_disease(trial)) is None:
        lack = "Two heart-failure cohorts: not run, for want of figure4"
        return ours._replace(control=Control(lack, is_beaten=False))
    theirs = measure(other)
    texts = (ours.control.text, f"Two heart-failure cohorts as text: {theirs.ours}")
    control = Control(". ".join(filter(None, texts)), ours.control.is_beaten, theirs.results)
    return ours._replace(control=control)


def distance_between(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(2)
    distances, labels = trial_distances(trial).values, trial.cohort.labels
    between = jackknife(
        lambda kept: mean_distance(distances[np.ix_(kept, kept)], labels[kept], 0, 1), len(labels)
    )
    return Evidence(between.text(3), [between], Control(""))


def healthy_are_closer(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(2)
    distances, labels = trial_distances(trial).values, trial.cohort.labels

    def gap(labels: Ints, kept: Bools | slice = slice(None)) -> float:
        own = distances[kept][:, kept], labels[kept]
        return mean_distance(*own, 0, 0) - mean_distance(*own, 1, 1)

    ours = jackknife(functools.partial(gap, labels), len(labels))
    control = permutation_control(gap, ours.value, trial.label_shuffler(), digits=3)
    return Evidence(f"closer by {ours.text(3)}", [ours], control)


def as_text_table(run: Trials) -> pd.DataFrame:
    """Mean distances and correct calls for each input. It is empty if Table 4 did not run."""
    try:
        trial = run.trial("table4", Compare)
        table = _table(trial).reset_index().round(3)
    except (NotRunError, InputError):
        return pd.DataFrame(columns=_COLUMNS)
    if label := trial.cohort.experiment.label:
        table["data"] = np.where(table["input"] == PUBLISHED, "the paper's", label)
    return table


def matches_as_text(trial: Trial[Compare]) -> bool:
    """Return whether Table 4 was probably computed on text. Only the paper's databases can tell."""
    return not trial.cohort.experiment.label and only_text_matches(_table(trial))


def only_text_matches(table: pd.DataFrame) -> bool:
    """Return whether text gives the published means, signs do not, and the control was run."""
    means = table[list(_MEANS)]
    matches = (means - means.loc[PUBLISHED]).abs().max(axis=1) <= OFFSET
    return bool(matches[TEXT] and not matches[SIGNS] and ONE_DISEASE in table.index)


def inference(trial: Trial[Compare]) -> str:
    """The note that says what the paper's program was probably given, if the table bears it out."""
    if not matches_as_text(trial):
        return ""
    table = _table(trial)
    means = table[list(_MEANS)]
    text, published = (", ".join(f"{d:.3f}" for d in means.loc[row]) for row in (TEXT, PUBLISHED))
    scores = {name: f"{row.correct:.0f}/{row.subjects:.0f}" for name, row in table.iterrows()}
    return (
        "An inference, not a proof: the paper probably compared its RR files as text, without the "
        "sign coding. As text, the mean distances among patients, between the groups and among "
        f"the healthy are {text}, and the paper's are {published}. Text gets {scores[TEXT]} right, "
        f"but {scores[ONE_DISEASE]} for two cohorts with the same disease and different "
        f"recorders, and {scores[ONE_GRID]} once both groups share a sampling rate."
    )


@functools.cache
def _table(trial: Trial[Compare]) -> pd.DataFrame:
    trial.require_groups(2)
    trials = {
        SIGNS: trial.changed(coding="sign"),
        TEXT: trial.changed(coding="digits"),
        ONE_GRID: trial.changed(coding="digits", grid=128.0),
        ONE_DISEASE: _one_disease(trial),
    }
    rows = [_published_row()]
    for name, own in trials.items():
        if own:
            distances, labels = trial_distances(own).values, own.cohort.labels
            means = (mean_distance(distances, labels, *pair) for pair in _MEANS.values())
            right = predictions_of(own).right
            rows.append((name, *means, right.sum(), len(right)))
    return pd.DataFrame(rows, columns=_COLUMNS).set_index("input")


def _published_row() -> tuple[object, ...]:
    table = published_table("degli_esposti_table4")
    means, labels = table.to_numpy(), table.index.str.startswith("nsr").astype(int)
    cells = (means[labels == first, second].mean() for first, second in _MEANS.values())
    return PUBLISHED, *cells, (means.argmin(axis=1) == labels).sum(), len(labels)


@functools.cache
def _one_disease(trial: Trial[Compare]) -> Trial[Compare] | None:
    """The healthy give way to as many of Figure 4's patients, the first in record order."""
    try:
        other = trial.run.trial("figure4", Compare).cohort
    except NotRunError:
        return None
    patients = [m for m in trial.cohort.members if m.group == trial.cohort.groups[0]]
    others = [
        replace(m, group="other cohort", segment=m.segment or other.experiment.segment)
        for m in other.members
        if m.group == other.groups[-1]
    ]
    members = [*patients, *others[: len(trial.cohort.members) - len(patients)]]
    return replace(trial, cohort=replace(trial.cohort, members=members)).changed(coding="digits")
