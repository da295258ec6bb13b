"""The distance matrix of a cohort, and the measures of each member that stand beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import compress

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.genomes import warn_of_ambiguous_bases, warn_of_opposite_strands
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import DistanceExperiment, EncodingExperiment
from heartstrings.core.arrays import Floats
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.progress import counted
from heartstrings.core.records import Recording
from heartstrings.distances.lz.counts import complexities, normalised_complexity
from heartstrings.distances.pairwise import Item, Pairs, pairwise
from heartstrings.measures.registry import HRV_MODEL, measure_recording
from heartstrings.preprocess.artefacts import find_artefacts
from heartstrings.preprocess.encoding import Encoder


@dataclass(frozen=True, eq=False)
class Distances:
    """The distances between a cohort's members, in their order."""

    cohort: Cohort[DistanceExperiment]
    values: Floats
    """With a zero diagonal. Under `pairs: references` it has a column for each reference only."""
    to_self: Floats | None = None
    """d(S, S), if the whole matrix was measured here."""
    complexity: Floats | None = None
    """c(S), if the metric has counted it here."""

    @cached_property
    def measures(self) -> pd.DataFrame:
        """The measures of each member's string and clean beats; empty for a user's matrix."""
        cohort = self.cohort
        if not cohort.members[0].record.key:
            return pd.DataFrame()
        if "measures" in cohort.arrays:
            return pd.DataFrame(cohort.arrays["measures"][0])
        rows = []
        for index, member in enumerate(counted(cohort.members, "Computing each record's measures")):
            count = None if self.complexity is None else int(self.complexity[index])
            rows.append(_string_measures(cohort, member, count) | beat_measures(cohort, member))
        return pd.DataFrame(rows)


def distances_of(cohort: Cohort[DistanceExperiment]) -> Distances:
    """Return the distances that the cohort was given, or else measure them."""
    if "distances" in cohort.arrays:
        return Distances(cohort, cohort.arrays["distances"][0])
    members, to_self = cohort.members, None
    if (is_reference := cohort.experiment.sole_references(members)) is None:
        pairs = measure_members(cohort, members)
        values, complexity = pairs.finish(), pairs.rows.complexity
        to_self = values.diagonal().copy()
        np.fill_diagonal(values, 0)
    else:
        others, references = compress(members, ~is_reference), compress(members, is_reference)
        pairs = measure_members(cohort, list(others), list(references))
        values, complexity = np.zeros((len(members), is_reference.sum())), np.empty(len(members))
        values[~is_reference] = pairs.finish()
        complexity[~is_reference] = pairs.rows.complexity
        complexity[is_reference] = pairs.columns.complexity
    return Distances(
        cohort, values, to_self, complexity if pairs.metric.spec.counts_phrases else None
    )


def measure_members(
    cohort: Cohort[DistanceExperiment], rows: Sequence[Member], columns: Sequence[Member] = ()
) -> Pairs:
    """Measure pairs of members by the cohort's method, and warn where its metric is unreliable."""

    def loaders(members: Sequence[Member]) -> list[Item]:
        encoder = cohort.experiment.encoder
        return [partial(cohort.cache.encoded, m.record, encoder(m)) for m in members]

    metric, store = cohort.experiment.distance(), cohort.cache.store
    pairs = pairwise(
        metric, loaders(rows), loaders(columns) or None, store=store, threads=cohort.threads
    )
    pairs.warn_of_caveats([member.name for member in (*rows, *columns)])
    # Where the strands are as many, the references are taken to have the right one.
    warn_of_ambiguous_bases(cohort, [*columns, *rows])
    warn_of_opposite_strands(cohort, [*columns, *rows])
    return pairs


def _string_encoder(cohort: Cohort[EncodingExperiment], member: Member) -> Encoder:
    """Return the encoder of a member's string, even if the metric compares intervals."""
    return cohort.experiment.encoder(member).replace(series=None)


def _string_measures(
    cohort: Cohort[EncodingExperiment], member: Member, count: int | None = None
) -> dict[str, float]:
    """Return the length and LZ76 complexity of a member's string. `count` is c(S), if known."""
    encoder = _string_encoder(cohort, member)
    string = cohort.cache.encoded(member.record, encoder)
    count = int(complexities([string])[0]) if count is None else count
    normalised = normalised_complexity(count, len(string), encoder.letters(member.record.data_type))
    return {"symbols": len(string), "complexity": count, "normalised_complexity": normalised}


def complexity_table(cohort: Cohort[EncodingExperiment]) -> pd.DataFrame:
    """Tabulate each member's LZ76 complexity, with what was lost in reading it."""
    members, rows = counted(cohort.members, "Coding the records"), []
    strings = [cohort.cache.encoded(m.record, _string_encoder(cohort, m)) for m in members]
    warn_of_ambiguous_bases(cohort, cohort.members)
    for member, count in zip(cohort.members, complexities(strings, cohort.threads), strict=True):
        row = {"record": member.name, **_string_measures(cohort, member, int(count))}
        if isinstance(record := cohort.segmented(member), Recording):
            row |= {"intervals": len(record), "gaps": record.gaps}
            row["dropped_rows"] = record.dropped_rows
        elif member.record.content == "text":
            row["characters"] = len(record)
        rows.append(row)
    return pd.DataFrame(rows)


def beat_measures(cohort: Cohort[DistanceExperiment], member: Member) -> dict[str, float]:
    """Return the HRV of a recording's clean beats, its sampling rate and its artefact proportion.

    A sequence has none of these.
    """
    if member.record.is_sequence:
        return {}

    def measure() -> dict[str, object]:
        (recording,) = cohort.recordings(members=[member])
        clean = cohort.cleaned(member, recording)
        values = measure_recording(clean, names, cohort.experiment.rng, edges)
        share = float(np.mean(find_artefacts(cohort.uncleaned(member, recording)) > 0))
        recorder = {"sampling_hz": float(recording.sampling_hz), "artefact_share": share}
        return {name: values[name] for name in HRV_MODEL} | recorder | values

    selection, names = cohort.selection(member).stored(), cohort.experiment.measure_names
    code, edges = code_fingerprint("analyses/distances.py"), cohort.experiment.frequency_bands
    key = [member.record.key, selection, names, edges, cohort.experiment.seed, code]
    return dict(cohort.cache.memoised(key, measure))
