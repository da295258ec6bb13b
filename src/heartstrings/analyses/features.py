"""The table of all registered measures, with a row for each recording of a cohort."""

from collections.abc import Sequence

import pandas as pd

from heartstrings.analyses.bands import mean_rr_ms, warn_of_bands
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.quality import quality_of, warn_of_quality
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest, warn
from heartstrings.core.progress import counted_map
from heartstrings.core.records import Recording
from heartstrings.measures.hrv import rmssd
from heartstrings.measures.registry import MEASURES, STUDY_MEASURES, any_spectral, measure_recording
from heartstrings.preprocess.selection import normal_beats

_MAX_RMSSD_RATIO = 1.2


def feature_table(cohort: Cohort[Experiment], names: Sequence[str] = ()) -> pd.DataFrame:
    """Measure the normal beats of each member, and the quality of the stretch that they lie in.

    `names` are those of the measures, or "hrv" for those of a study. Without any, all are computed.
    """
    experiment, recordings = cohort.experiment, list(cohort.recordings())
    wanted, edges = measure_names(names) or list(MEASURES), experiment.frequency_bands

    def row(index: int) -> dict[str, object]:
        member, selected = cohort.members[index], recordings[index]
        measures = measure_recording(normal_beats(selected), wanted, experiment.rng, edges)
        quality = quality_of(cohort.uncleaned(member, selected))
        return {"record": member.name} | measures | quality

    rows = counted_map(row, range(len(recordings)), cohort.threads, "Analysing")
    asks_for_all = experiment.beats == "all" and "beats" in experiment.model_fields_set
    if asks_for_all and any(len(normal_beats(r)) < len(r) for r in recordings):
        warn("beats_always_normal")
    warn_of_quality(cohort.names, rows, can_clean=experiment.beats != "clean")
    _warn_of_inflated_rmssd(cohort, recordings)
    if any_spectral(wanted):
        warn_of_bands(experiment, zip(cohort.names, map(mean_rr_ms, recordings), strict=True))
    return pd.DataFrame(rows)


def measure_names(names: Sequence[str]) -> list[str]:
    """Check the names of measures, and spell out "hrv" as those of a study."""
    for name in names:
        if name not in (known := [*MEASURES, "hrv"]):
            raise InputError(f"'{name}' is not a known measure. {suggest(name, known)}")
    return [one for name in names for one in (STUDY_MEASURES if name == "hrv" else [name])]


def _warn_of_inflated_rmssd(cohort: Cohort[Experiment], recordings: Sequence[Recording]) -> None:
    """Warn where a handful of artefacts outweighs all other successive differences."""
    inflated = []
    for member, recording in zip(cohort.members, recordings, strict=True):
        measured, clean = rmssd(normal_beats(recording)), rmssd(cohort.cleaned(member, recording))
        if measured > _MAX_RMSSD_RATIO * clean:
            inflated.append((member.name, measured, clean))
    if inflated:
        warn("artefacts_inflate_rmssd", rmssd_ms=inflated)
