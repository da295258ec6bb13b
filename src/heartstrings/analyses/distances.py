"""An experiment's distances, gathered from the store, and the measures of each member."""

import warnings
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import DistanceExperiment, too_many_for_a_matrix
from heartstrings.core import limits
from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.progress import counted
from heartstrings.core.records import Recording
from heartstrings.distances.lz.counts import complexities, normalised_complexity
from heartstrings.distances.metrics import Measured
from heartstrings.distances.pairwise import Pairs, Side, fill, finish_in_place
from heartstrings.measures.hrv import hrv_measures


class Gathered(NamedTuple):
    distances: Floats
    """With a zero diagonal."""
    to_self: Floats
    complexity: Floats | None


def encoded(cohort: Cohort[DistanceExperiment], member: Member) -> Array:
    return cohort.cache.encoded(member.record, cohort.experiment.encoder(member))


def gather(cohort: Cohort[DistanceExperiment], wanted: Bools | None = None) -> Gathered:
    """The rule `distances` has measured these pairs. Any that are lost are measured again here.

    With `wanted`, only those pairs are measured, in both orders, and the others are 0.
    """
    if len(cohort.members) > limits.MATRIX_RECORDS:
        raise InputError(f"This input {too_many_for_a_matrix(len(cohort.members))}")
    metric, side = cohort.experiment.distance(), _side(cohort, cohort.members)
    pairs, wanted = Pairs.empty(side, side), None if wanted is None else wanted | wanted.T
    fill(cohort.cache.folder, metric, pairs, wanted, cohort.threads)
    complexity = _checked(cohort, side.single, side.lengths)
    distances = finish_in_place(metric, pairs)
    if wanted is not None:
        distances[~wanted] = 0
    to_self = distances.diagonal().copy()
    np.fill_diagonal(distances, 0)
    return Gathered(distances, to_self, complexity)


def gather_to_references(cohort: Cohort[DistanceExperiment], is_reference: Bools) -> Gathered:
    """A column for each reference. Their distances to one another are not measured, and are 0."""
    metric, size = cohort.experiment.distance(), len(cohort.members)
    others, references = (
        _side(cohort, list(compress(cohort.members, own))) for own in (~is_reference, is_reference)
    )
    pairs = Pairs.empty(others, references)
    fill(cohort.cache.folder, metric, pairs, None, cohort.threads)
    single, lengths = np.empty(size), np.empty(size, np.int64)
    for side, own in ((others, ~is_reference), (references, is_reference)):
        single[own], lengths[own] = side.single, side.lengths
    distances = np.zeros((size, len(references.names)))
    distances[~is_reference] = finish_in_place(metric, pairs)
    return Gathered(distances, np.full(size, np.nan), _checked(cohort, single, lengths))


def _side(cohort: Cohort[DistanceExperiment], members: list[Member]) -> Side:
    return Side.of([partial(encoded, cohort, member) for member in members])


def _checked(cohort: Cohort[DistanceExperiment], single: Floats, lengths: Ints) -> Floats | None:
    """Warns of strings on which the metric stops working, and gives their complexity."""
    metric = cohort.experiment.distance()
    for caveat in metric.caveats(Measured(single, np.empty(0), lengths), cohort.names):
        warnings.warn(caveat, stacklevel=2)
    return single if metric.family == "lz" else None


def member_measures(cohort: Cohort[DistanceExperiment], gathered: Gathered) -> pd.DataFrame:
    """Each member's symbols, complexity and, for a recording, the HRV of its clean beats."""
    rows = []
    for place, member in enumerate(counted(cohort.members, "Measuring each record")):
        encoder = cohort.experiment.encoder(member).replace(series=None)
        string, known = cohort.cache.encoded(member.record, encoder), gathered.complexity
        count = int(complexities([string])[0] if known is None else known[place])
        row = string_measures(string, count, encoder.letters(member.record.data_type))
        if not member.record.is_sequence:
            code = code_fingerprint("analyses/distances.py")
            key = [member.record.key, encoder.selection.model_dump_json(), code]
            row |= cohort.cache.remembered(key, partial(beat_measures, cohort, member))
        rows.append(row)
    return pd.DataFrame(rows)


def beat_measures(cohort: Cohort[DistanceExperiment], member: Member) -> dict[str, float]:
    """The HRV of a recording's clean beats, and its sampling rate."""
    recording = cohort.segmented(member)
    assert isinstance(recording, Recording)
    rate = {"sampling_hz": float(recording.sampling_hz)}
    return hrv_measures(cohort.cleaned(member, recording)) | rate


def string_measures(string: Array, count: int, letters: int) -> dict[str, float]:
    share = normalised_complexity(count, len(string), letters)
    return {"symbols": len(string), "complexity": count, "normalised_complexity": share}
