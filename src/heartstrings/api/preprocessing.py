"""What is done to each record alone: selecting its beats, coding it, and measuring it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, overload

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.features import feature_table
from heartstrings.analyses.genomes import warn_of_ambiguous_bases
from heartstrings.analyses.method import EncodingExperiment
from heartstrings.api.arguments import cohort_of, experiment_of, public
from heartstrings.api.inputs import Inputs, items_of
from heartstrings.api.memory import Origin, origin_of, remembering
from heartstrings.core.arrays import Symbols
from heartstrings.core.records import Record, Recording
from heartstrings.preprocess.encoding import Encoding
from heartstrings.preprocess.selection import Segmenting

_Segment = str | Mapping[str, Any]
_PREPARING = (*Segmenting.model_fields, *Encoding.model_fields)


@overload
def select_beats(
    records: Record,
    *,
    segment: _Segment = ...,
    beats: str = ...,
    grid: float | None = ...,
    length: int | str | None = ...,
) -> Record: ...
@overload
def select_beats(
    records: Iterable[Record],
    *,
    segment: _Segment = ...,
    beats: str = ...,
    grid: float | None = ...,
    length: int | str | None = ...,
) -> list[Record]: ...
@public
def select_beats(
    records: Record | Iterable[Record],
    *,
    segment: _Segment = "full",
    beats: str = "all",
    grid: float | None = None,
    length: int | str | None = None,
) -> Record | list[Record]:
    """Select a segment of each recording, and clean its beats.

    The result remembers its source. Whatever is set later, here or in another function, acts as if
    it had been given in this call, so the order of steps does not matter.

    Parameters
    ----------
    records
        One record, which gives one record; or a list, which gives a list.
    segment
        "full", "wake" (the fastest 5 h), "sleep" (the slowest 5 h), or a dict such as
        {"offset_hours": 1, "hours": 0.25} or {"clock": "23:00", "hours": 4}.
    beats
        "all"; "normal", for those that the file labels normal; or "clean", which also drops
        artefacts.
    grid
        A sampling rate in Hz, to which every beat is rounded.
    length
        How many intervals, or letters of a sequence, to keep from the start; or "shortest".

    Examples
    --------
    >>> import heartstrings
    >>> record = heartstrings.from_intervals([800, 810, 805, 795, 400, 410, 800, 790, 805, 810])
    >>> heartstrings.select_beats(record, beats="clean").ms.tolist()
    [800.0, 810.0, 805.0, 795.0, 800.0, 790.0, 805.0, 810.0]
    """
    inputs, parts = items_of(records), list[Record]()
    settings = {"segment": segment, "beats": beats, "grid": grid, "length": length}
    cohort = _cohort(inputs, settings)
    for member, record in zip(cohort.members, inputs.items, strict=True):
        part = replace(cohort.segmented(member), id=record.id, facts=dict(record.metadata))
        if isinstance(part, Recording):
            origin = origin_of(record)
            part = remembering(
                part, Origin(origin.source, origin.combined_with(cohort.selection(member)))
            )
        parts.append(part)
    return parts[0] if isinstance(records, Record) else parts


@overload
def to_symbols(records: Record, **settings: Any) -> Symbols: ...
@overload
def to_symbols(records: Iterable[Record], **settings: Any) -> list[Symbols]: ...
@public
def to_symbols(records: Record | Iterable[Record], **settings: Any) -> Symbols | list[Symbols]:
    """Code each record as the string that its distances are measured on: an array of integers.

    By default an interval is coded 0 if it is longer than the one before, and 1 otherwise. No
    difference is taken across a removed or missing beat. DNA, protein and text give their bytes.

    Parameters
    ----------
    records
        One record, which gives one array; or a list, which gives a list.
    settings
        `coding` ("sign", "steps3", "ordinal3" and others) and `ties` for heartbeats,
        `other_letters` and `strand` for DNA, and those of `select_beats`.

    Examples
    --------
    >>> import heartstrings
    >>> record = heartstrings.from_intervals([812, 790, 790, 805, 821, 799])
    >>> heartstrings.to_symbols(record).tolist()
    [1, 1, 0, 0, 1]
    >>> heartstrings.to_symbols(record, ties="rise").tolist()
    [1, 0, 0, 0, 1]
    """
    cohort = _cohort(items_of(records), settings)
    warn_of_ambiguous_bases(cohort, cohort.members)
    strings = [cohort.cache.encoded(m.record, cohort.experiment.encoder(m)) for m in cohort.members]
    return strings[0] if isinstance(records, Record) else strings


@public
def features(
    records: Record | Iterable[Record],
    *,
    measures: str | Iterable[str] = (),
    threads: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """Measure each recording's variability, spectrum, recurrence, compression and entropy.

    The numbers are those of `heartstrings analyze`, and are taken from the normal beats.

    Parameters
    ----------
    records
        One recording, a list of them, or a dict of them by id.
    measures
        The names of the columns to compute; all by default. "hrv" stands for the standard measures
        that a study tests, which are far quicker than recurrence and compression.
    threads
        How many cores to use.
    settings
        `frequency_bands`, the four edges of VLF, LF and HF in Hz; `seed`; and those of
        `select_beats`.

    Returns
    -------
    DataFrame
        A row for each id, and a column for each measure; NaN where a recording is too short.

    Examples
    --------
    >>> import heartstrings
    >>> record = heartstrings.from_intervals([800, 830, 790, 820, 780], "ann")
    >>> heartstrings.features(record)[["mean_rr_ms", "rmssd_ms"]].round(1).to_dict("index")
    {'ann': {'mean_rr_ms': 804.0, 'rmssd_ms': 35.4}}
    """
    inputs = items_of(records).require_distinct_ids().require_records()
    experiment = experiment_of(
        Experiment, settings, (*Segmenting.model_fields, "frequency_bands", "seed")
    )
    names = [measures] if isinstance(measures, str) else list(measures)
    return feature_table(cohort_of(experiment, inputs, threads), names).set_index("record")


def _cohort(inputs: Inputs, settings: Mapping[str, Any]) -> Cohort[EncodingExperiment]:
    experiment = experiment_of(EncodingExperiment, settings, _PREPARING)
    return cohort_of(experiment, inputs.require_records())
