"""The table of all registered measures, with a row for each recording of a cohort."""

from collections.abc import Sequence

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Member
from heartstrings.analyses.quality import quality_of, warn_of_quality
from heartstrings.core.notices import warn
from heartstrings.core.progress import counted_map
from heartstrings.core.records import Recording
from heartstrings.measures.hrv import rmssd
from heartstrings.measures.registry import MEASURES, measure_recording
from heartstrings.preprocess.selection import normal_beats

_MAX_RMSSD_RATIO = 1.2


def feature_table(cohort: Cohort[Experiment]) -> pd.DataFrame:
    """Measure the normal beats of each member, and the quality of the stretch that they lie in."""
    experiment, recordings = cohort.experiment, list(cohort.recordings())

    def row(index: int) -> dict[str, object]:
        member, selected = cohort.members[index], recordings[index]
        measures = measure_recording(normal_beats(selected), MEASURES, experiment.rng)
        return {"record": member.name} | measures | quality_of(uncleaned(cohort, member, selected))

    rows = counted_map(row, range(len(recordings)), cohort.threads, "Analysing")
    asks_for_all = experiment.beats == "all" and "beats" in experiment.model_fields_set
    if asks_for_all and any(len(normal_beats(r)) < len(r) for r in recordings):
        warn("beats_always_normal")
    warn_of_quality(cohort.names, rows)
    _warn_of_inflated_rmssd(cohort, recordings)
    return pd.DataFrame(rows)


def uncleaned(cohort: Cohort[Experiment], member: Member, selected: Recording) -> Recording:
    """Return every beat of the stretch that a member's beats were selected from, unrounded."""
    record, selection = cohort.cache.source(member.record, cohort.selection(member))
    stretch = selection.uncleaned().apply(cohort.cache.record(record))
    assert isinstance(stretch, Recording)
    if not selection.length:
        return stretch
    return stretch.take(stretch.seconds <= selected.span[1] + 0.5 / selected.rate)


def _warn_of_inflated_rmssd(cohort: Cohort[Experiment], recordings: Sequence[Recording]) -> None:
    """Warn where a handful of artefacts outweighs all other successive differences."""
    inflated = []
    for member, recording in zip(cohort.members, recordings, strict=True):
        measured, clean = rmssd(normal_beats(recording)), rmssd(cohort.cleaned(member, recording))
        if measured > _MAX_RMSSD_RATIO * clean:
            inflated.append((member.name, measured, clean))
    if inflated:
        warn("artefacts_inflate_rmssd", rmssd_ms=inflated)
