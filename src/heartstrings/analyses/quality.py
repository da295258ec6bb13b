"""Each recording's artefacts, and the warnings that they call for."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.kinds import KINDS
from heartstrings.core.notices import listing
from heartstrings.core.records import LENGTH_UNITS, Record, RecordInfo, Recording
from heartstrings.preprocess.artefacts import (
    LOOKS_LIKE_FIBRILLATION,
    fibrillation_share,
    find_artefacts,
)
from heartstrings.preprocess.segments import clock_text

MANY_ARTEFACTS = 0.05
_SHOWN_INTERVALS = 300


def quality_of(recording: Recording) -> dict[str, float]:
    return {
        "artefact_share": float(np.mean(find_artefacts(recording) > 0)),
        "fibrillation_share": fibrillation_share(recording),
    }


def quality_warnings(records: pd.DataFrame) -> Iterator[str]:
    """`records` has the column `record`, and those of `quality_of`."""
    if dirty := _listed(records, "artefact_share", MANY_ARTEFACTS):
        yield (
            f"over {100 * MANY_ARTEFACTS:g} % of the intervals are artefacts in {dirty}. "
            "`beats: clean` leaves those intervals out, and `max_artefacts` such records."
        )
    if irregular := _listed(records, "fibrillation_share", LOOKS_LIKE_FIBRILLATION):
        yield (
            f"much of the rhythm is as irregular as atrial fibrillation in {irregular}. "
            "Noise and very strong breathing can look the same, so look at the ECG: in "
            "fibrillation, measures of variability do not apply, and cleaning does not help."
        )


def example_stretch(recording: Recording) -> pd.DataFrame:
    """The intervals around the recording's middle artefact, each with its kind."""
    kinds = find_artefacts(recording)
    places = np.flatnonzero(kinds)
    middle = int(places[len(places) // 2]) if len(places) else 0
    start = max(min(middle - _SHOWN_INTERVALS // 2, len(kinds) - _SHOWN_INTERVALS), 0)
    shown = slice(start, start + _SHOWN_INTERVALS)
    minutes = (recording.seconds[shown] - recording.span[0]) / 60
    return pd.DataFrame(
        {
            "minutes": minutes,
            "rr_ms": recording.ms[shown],
            "artefact": np.array(KINDS)[kinds[shown]],
        }
    )


def _listed(records: pd.DataFrame, column: str, limit: float) -> str:
    above = records[records[column] > limit].sort_values(column, ascending=False, kind="stable")
    pairs = zip(above["record"], above[column], strict=True)
    names = listing(f"{name} ({100 * share:.0f} %)" for name, share in pairs)
    return f"{len(above)} of {len(records)} records: {names}" if len(above) > 1 else names


# How a recording was read, for its owner to check against what they know of it.


def how_read(info: RecordInfo, recording: Recording) -> dict[str, Any]:
    first, last = recording.span
    beating = recording.ms[~recording.is_gap]
    has_start, reading = recording.clock_start is not None, info.reading
    return {
        "file": info.metadata.get("file", ""),
        "format": reading.format,
        "column": reading.column,
        "values": reading.values,
        "unit": reading.unit,
        "unit_from": reading.unit_reason,
        "minutes": round((last - first) / 60, 2),
        "mean_heart_rate": round(60_000 / beating.mean(), 1) if beating.any() else None,
        "start": clock_text(recording, 0) if has_start else "",
        "time_zone": ("UTC" if recording.clock_is_utc else "local") if has_start else "",
    }


def inspected(info: RecordInfo, record: Record) -> dict[str, Any]:
    """Of any kind of record, with its length and what was lost."""
    if isinstance(record, Recording):
        row = how_read(info, record) | {"intervals": len(record), "gaps": record.gaps}
        return row | {"dropped_rows": record.dropped_rows, "ectopic_beats": record.ectopic_beats}
    counted = LENGTH_UNITS[info.data_type].replace(" ", "_")
    return {
        "file": info.metadata.get("file", ""),
        "format": info.reading.format,
        counted: len(record),
    }
