"""Making records from files, from arrays or by simulation, and describing them."""

import os
import tempfile
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heartstrings.analyses.experiment import SEED
from heartstrings.analyses.quality import quality_of, record_details, warn_of_quality
from heartstrings.api.arguments import checked_settings, public
from heartstrings.api.inputs import as_metadata, items_of
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError, error_message
from heartstrings.core.records import Record, Recording
from heartstrings.io.beats.column import Column
from heartstrings.io.beats.recording import to_recording
from heartstrings.io.dataset import Dataset, EventOptions, Simulation
from heartstrings.io.options import ReadOptions
from heartstrings.io.signals.channels import Channel, Signals
from heartstrings.io.simulation import simulate
from heartstrings.io.tables import TEXT_COLUMNS
from heartstrings.io.text.numbers import (
    LARGEST,
    MISSING,
    is_number,
    lenient_column,
    vanishing_as_zero,
)
from heartstrings.preprocess.cache import Cache, info_of
from heartstrings.preprocess.segments import time_of_day
from heartstrings.study.config import General
from heartstrings.study.reading import warn_of_lost_beats
from heartstrings.study.sources import Source

OPTIONS = (*ReadOptions.model_fields, *EventOptions.model_fields, "unusable", "pattern", "sheet")
_NO_INTERVALS = (
    "The intervals must be one row of plain numbers, such as [812, 790, 805]. Take one column "
    "of a table, and turn durations into seconds. heartstrings.load(path) reads files."
)
_SIMULATED_VARIABILITY = {"control": 1.2, "patient": 0.35}


@public
def load(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]], **options: Any
) -> list[Record]:
    """Read ECGs, heartbeat recordings or sequences, as the commands do.

    Parameters
    ----------
    path
        A file; a folder, whose subfolders name the groups; a sample sheet; a study made by
        `heartstrings init`; or a list of these. Folders in a list give no groups.
    options
        How to read the files: `unit` ("ms", "s" or "samples"), `rate`, `column`, `values`,
        `decimal`, `encoding`, `worksheet`, `annotator`, `contigs`, and `content` ("protein",
        "text" or "bytes"). `channel` names an ECG's lead, and `detect=True` detects beats even
        where the files mark them. `pattern` picks a folder's files, `sheet` adds a sample sheet's
        columns to the files, and `unusable="skip"` excludes those that cannot be read.
        `split` says how a table holds several recordings, where that is not detected.
        `parts`, `events` and `event_columns` cut each recording by its events, as in a config.

    Returns
    -------
    list of records
        Each has an `id`, a `len()` and `metadata` (also named `facts`), a dict of the sheet's and
        the file's columns. A recording has its intervals as `ms`, and their end times as `seconds`.

    Examples
    --------
    >>> import heartstrings, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "ann.txt").write_text("812\\n790\\n805\\n821\\n")
    ...     heartstrings.load(folder)
    [<Recording 'ann': 4 intervals, 0.1 min, 1000 Hz>]
    """
    typed = Dataset(**checked_settings(options, Dataset, OPTIONS))
    given = {key: getattr(typed, key) for key in typed.model_fields_set}
    try:
        with tempfile.TemporaryDirectory() as scratch:
            cache = Cache(Path(scratch))
            infos = Source(_paths(path), given).usable_records(cache)
            return [replace(cache.record(i), facts=i.metadata, reading=i.reading) for i in infos]
    except OSError as error:
        raise InputError(error_message(error)) from None


def _paths(given: Any) -> list[Path]:
    is_one = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    paths = [given] if is_one else list(given)
    if not paths or not all(isinstance(path, str | os.PathLike) and path for path in paths):
        advice = "For intervals in an array, use heartstrings.from_intervals."
        raise InputError(f"Give the path of a file or folder, or a list of paths. {advice}")
    return [Path(path).expanduser() for path in paths]


@public
def from_intervals(
    intervals: ArrayLike,
    id: str | None = None,
    *,
    unit: str | None = None,
    rate: float | None = None,
    values: str | None = None,
    start: str | None = None,
    allow_missing: bool = False,
    facts: Mapping[str, Any] | None = None,
) -> Recording:
    """Make a record of RR intervals, which are checked as those of a file are.

    Parameters
    ----------
    intervals
        A list, array or Series of the times from each heartbeat to the next.
    id
        The record's name. By default it is derived from the values.
    unit
        "ms", "s" or "samples"; detected by default.
    rate
        The recorder's sampling rate in Hz, which "samples" needs.
    values
        "intervals", or "times" for the times of the beats; detected by default.
    start
        The time of day of the first beat, such as "22:30", for segments by the clock.
    allow_missing
        Whether NaN and 0 mark missing beats, across which no step is coded. If not, they are
        refused.
    facts
        The record's metadata, as in a sample sheet: its group, subject, age or any other column.

    Examples
    --------
    >>> import heartstrings
    >>> record = heartstrings.from_intervals([0.812, 0.79, 0.805], "ann", facts={"age": 31})
    >>> record.ms.tolist(), record.metadata
    ([812.0, 790.0, 805.0], {'age': '31'})
    """
    given = checked_settings({"unit": unit, "rate": rate, "values": values}, ReadOptions)
    options = ReadOptions(**given)
    numbers = _numbers(intervals, _NO_INTERVALS)
    name = f"rr_{zlib.crc32(numbers.tobytes()):08x}" if id is None else str(id)
    column = Column(Path(f"'{name}'"), numbers, [0] * len(numbers), values="intervals")
    _refuse_invalid(column, allow_missing, are_times=options.values == "times")
    return _with_details(to_recording(column, name, options, "array"), start, facts)


@public
def from_ecg(
    signal: ArrayLike,
    rate: float,
    id: str | None = None,
    *,
    start: str | None = None,
    facts: Mapping[str, Any] | None = None,
) -> Recording:
    """Detect the beats in one lead of an ECG, and make a record of their intervals.

    Noise and lead-off become gaps, and beats of another shape are labelled abnormal. A signal that
    is not an ECG is refused.

    Parameters
    ----------
    signal
        A list, array or Series of evenly spaced samples, in any unit. NaN marks a missing one.
    rate
        The sampling rate in Hz, of 100 or more.
    id
        The record's name. By default it is derived from the values.
    start
        The time of day of the first sample, such as "22:30", for segments by the clock.
    facts
        The record's metadata, as in a sample sheet: its group, subject, age or any other column.

    Examples
    --------
    >>> import heartstrings, numpy as np
    >>> seconds = np.arange(7500) / 250
    >>> spikes = np.exp(-(((seconds % 0.8 - 0.4) / 0.015) ** 2))
    >>> record = heartstrings.from_ecg(spikes, 250, "ann")
    >>> record.ms[:3].tolist(), record.usable_share
    ([800.0, 800.0, 800.0], 1.0)
    """
    from heartstrings.preprocess.ecg.recording import recording_of  # importing numba is slow

    if (checked_rate := checked_settings({"rate": rate}, ReadOptions).get("rate")) is None:
        raise InputError("rate: give the sampling rate in Hz.")
    is_plain = isinstance(signal, np.ndarray) and signal.ndim == 1 and signal.dtype.kind in "iuf"
    if is_plain and not np.ma.isMaskedArray(signal):  # a copy of a day's ECG is 250 MB
        samples = np.asarray(signal)
    else:
        samples = _numbers(signal, "The signal must be one row of plain numbers. Take one lead.")
    name = f"ecg_{zlib.crc32(samples[::101].tobytes()):08x}" if id is None else str(id)
    signals = Signals(Path(f"'{name}'"), "array", [Channel.of("1", checked_rate, samples)])
    return _with_details(recording_of(signals, name, None), start, facts)


def _with_details(recording: Recording, start: str | None, facts: Any) -> Recording:
    """Add the start time and the metadata that a caller gave, and warn of lost beats."""
    if start is not None:
        if (clock := time_of_day(str(start))) is None:
            raise InputError(f"start: '{start}' is not a time of day. Give one such as \"22:30\".")
        recording = replace(recording, clock_start=clock, clock_is_utc=False)
    warn_of_lost_beats(recording)
    return replace(recording, facts={} if facts is None else as_metadata(facts))


def _numbers(values: Any, problem: str) -> Floats:
    try:
        series = pd.Series(values if np.ndim(values) == 1 else None).infer_objects()
        if len(series) and series.dtype.kind in "iufO":
            return np.array(pd.to_numeric(series).to_numpy(float, na_value=np.nan))
    except (TypeError, ValueError):
        pass
    raise InputError(problem)


def _refuse_invalid(column: Column, allow_missing: bool, are_times: bool) -> None:
    numbers = column.numbers
    is_missing = np.isnan(numbers)
    is_wrong = np.abs(numbers) > LARGEST
    if not are_times:
        is_missing |= numbers == 0
        is_wrong |= (numbers < 0) | (vanishing_as_zero(numbers) == 0) & ~is_missing
    checks = [(is_wrong, "Correct it.")]
    if not allow_missing:
        checks.append((is_missing, "If it marks a missing beat, set allow_missing=True."))
    for is_faulty, advice in checks:
        if is_faulty.any():
            index = int(is_faulty.argmax())
            problem = (
                f"the value at index {index} is {numbers[index]:g}, which is not a valid interval."
            )
            raise column.error(f"{problem} {advice}")


@public
def simulated_records(count: int = 6, hours: float = 0.5, seed: int = SEED) -> list[Record]:
    """Simulate recordings for practice. They are not evidence about real hearts.

    The group "patient" varies less than the group "control". Every id starts with sim_.

    Parameters
    ----------
    count
        The number of recordings in each of the two groups.
    hours
        The duration of each recording.
    seed
        The same seed gives the same recordings.

    Examples
    --------
    >>> import heartstrings
    >>> [record.id for record in heartstrings.simulated_records(count=2)]
    ['sim_control01', 'sim_control02', 'sim_patient01', 'sim_patient02']
    """
    groups = {g: {"count": count, "variability": v} for g, v in _SIMULATED_VARIABILITY.items()}
    settings = Simulation(**checked_settings({"hours": hours, "groups": groups}, Simulation))
    return list(simulate("simulated", settings, checked_settings({"seed": seed}, General)["seed"]))


@public
def describe(records: Record | Iterable[Record]) -> pd.DataFrame:
    """Tabulate what each record holds and how it was read.

    A warning is given for a recording with many artefacts, with signs of fibrillation, or with
    many premature beats that remain after cleaning.

    Parameters
    ----------
    records
        One record, or a list.

    Returns
    -------
    DataFrame
        A row for each id, with the record's metadata, the columns of `heartstrings inspect`, and
        for a recording its `sampling_hz`, `artefact_share`, `fibrillation_share` and
        `residual_ectopy_share`.

    Examples
    --------
    >>> import heartstrings
    >>> table = heartstrings.describe(heartstrings.simulated_records())
    >>> table.loc["sim_patient01", "group"]
    'patient'
    """
    inputs = items_of(records)
    if not isinstance(inputs.items[0], Record):
        raise InputError("Only records can be described. heartstrings.load(path) gives them.")
    index = pd.Index(inputs.ids, name="record")
    rows = list(map(_row, inputs.items))
    recordings = {i: row for i, row in enumerate(rows) if "artefact_share" in row}
    warn_of_quality([inputs.ids[i] for i in recordings], list(recordings.values()))
    table = pd.DataFrame(rows, index)
    metadata = pd.DataFrame(inputs.metadata, index)
    metadata = metadata.drop(columns=[*table, "sha256"], errors="ignore")
    return pd.concat([*(_numeric_if_possible(metadata[name]) for name in metadata), table], axis=1)


def _row(record: Record) -> dict[str, Any]:
    row = record_details(info_of(record, ""), record)
    if isinstance(record, Recording):
        row |= {"sampling_hz": record.sampling_hz} | quality_of(record)
    return row


def _numeric_if_possible(column: pd.Series) -> pd.Series:
    cells = column.fillna("").tolist()
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    if column.name in TEXT_COLUMNS or not all(map(is_number, filled)):
        return column
    return pd.Series(lenient_column(cells), column.index, name=column.name)
