"""How a recording was read, and the measures and warnings of its quality."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.notices import warn
from heartstrings.core.progress import counted
from heartstrings.core.records import LENGTH_UNITS, Record, RecordInfo, Recording
from heartstrings.preprocess.artefacts import (
    LOOKS_LIKE_FIBRILLATION,
    MUCH_RESIDUAL_ECTOPY,
    fibrillation_share,
    find_artefacts,
    residual_ectopy_share,
)
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.segments import clock_text
from heartstrings.preprocess.selection import BeatSelection, is_normal

MANY_ARTEFACTS = 0.05
QUALITY_LIMITS = {
    "artefact_share": MANY_ARTEFACTS,
    "fibrillation_share": LOOKS_LIKE_FIBRILLATION,
    "residual_ectopy_share": MUCH_RESIDUAL_ECTOPY,
}
"""The proportions above which a recording gets a warning."""


def quality_of(recording: Recording) -> dict[str, float]:
    """Return a recording's proportions of artefacts, fibrillation, and ectopy after cleaning."""
    is_artefact = find_artefacts(recording) > 0
    cleaned = recording.take(is_normal(recording) & ~is_artefact)
    return {
        "artefact_share": float(np.mean(is_artefact)),
        "fibrillation_share": fibrillation_share(recording),
        "residual_ectopy_share": residual_ectopy_share(cleaned),
    }


def cached_quality(cache: Cache, record: RecordInfo, selection: BeatSelection) -> dict[str, float]:
    """Return the quality of a selection of a record's beats, and compute it only once."""

    def compute() -> dict[str, float]:
        recording = cache.segmented(record, selection)
        assert isinstance(recording, Recording)
        return quality_of(recording)

    key = [record.key, selection.stored(), code_fingerprint("analyses/quality.py")]
    return dict(cache.memoised(key, compute))


def warn_of_quality(
    names: Sequence[str],
    qualities: Sequence[Mapping[str, Any]],
    *,
    can_clean: bool = True,
    can_exclude: bool = False,
) -> None:
    """Warn of recordings that exceed a limit of quality, the worst first.

    `can_clean` and `can_exclude` say whether `beats: clean` and `max_artefacts` remain to be set.
    """

    def fields(column: str) -> dict[str, Any]:
        limit, pairs = QUALITY_LIMITS[column], zip(names, qualities, strict=True)
        shares = [(name, 100 * row[column]) for name, row in pairs if row[column] > limit]
        counts = {"count": len(shares), "total": len(names), "is_several": len(shares) > 1}
        ordered = sorted(shares, key=lambda pair: -pair[1])
        return counts | {"shares_pct": ordered, "limit_pct": 100 * limit}

    if (artefacts := fields("artefact_share"))["count"]:
        warn("many_artefacts", can_clean=can_clean, can_exclude=can_exclude, **artefacts)
    if (fibrillation := fields("fibrillation_share"))["count"]:
        warn("fibrillation", **fibrillation)
    if (ectopy := fields("residual_ectopy_share"))["count"]:
        warn("residual_ectopy", **ectopy)


def check_quality(records: Sequence[RecordInfo], cache: Cache, *, can_clean: bool) -> None:
    """Warn of the quality of whole recordings, as a study's overview does."""
    # A sequence, and a record that was not read, have no sampling rate.
    recordings = [record for record in records if record.sampling_hz and record.length > 1]
    tracked = counted(recordings, "Looking for artefacts")
    qualities = [cached_quality(cache, record, BeatSelection()) for record in tracked]
    warn_of_quality([record.id for record in recordings], qualities, can_clean=can_clean)


def reading_details(info: RecordInfo, recording: Recording) -> dict[str, Any]:
    """Describe how a recording was read, with its duration, mean heart rate and start."""
    first, last = recording.span
    intervals_ms = recording.ms[~recording.is_gap]
    has_start, reading = recording.clock_start is not None, info.reading
    return {
        "file": info.metadata.get("file", ""),
        "format": reading.format,
        "column": reading.column,
        "values": reading.values,
        "unit": reading.unit,
        "unit_from": reading.unit_reason,
        "minutes": round((last - first) / 60, 2),
        "mean_heart_rate": round(60_000 / intervals_ms.mean(), 1) if intervals_ms.any() else None,
        "start": clock_text(recording, 0) if has_start else "",
        "time_zone": ("UTC" if recording.clock_is_utc else "local") if has_start else "",
    }


def record_details(info: RecordInfo, record: Record) -> dict[str, Any]:
    """Describe how a record of any type was read, with its length and what was lost."""
    if isinstance(record, Recording):
        row = reading_details(info, record) | {"intervals": len(record), "gaps": record.gaps}
        row |= {"dropped_rows": record.dropped_rows, "ectopic_beats": record.ectopic_beats}
        return row | {"usable_share": round(record.usable_share, 4)}
    length_column = LENGTH_UNITS[info.data_type].replace(" ", "_")
    return {
        "file": info.metadata.get("file", ""),
        "format": info.reading.format,
        length_column: len(record),
    }
