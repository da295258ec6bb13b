"""The kind `overview`: what was read from each recording."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.groups import Member
from heartstrings.analyses.overview.settings import Overview
from heartstrings.analyses.quality import cached_quality, reading_details, warn_of_quality
from heartstrings.core.errors import InputError
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.progress import counted
from heartstrings.core.records import Recording, Strip
from heartstrings.preprocess.artefact_rules import ARTEFACT_TYPES
from heartstrings.preprocess.artefacts import find_artefacts
from heartstrings.preprocess.segments import find_window, heart_rates

_RATE_STEPS = 144
_STRIPS, _WORST_STRIPS = ("typical", "worst"), 3
_MAX_EXAMPLES, _SHOWN_INTERVALS = 4, 300


def run(cohort: Cohort[Overview]) -> Results:
    """Describe each recording, and take examples of artefacts and of the ECGs."""
    rows, hours, rates, qualities = [], [], [], []
    code = code_fingerprint("analyses/overview/analysis.py")
    experiment = cohort.experiment
    windows = [experiment.segment_named(name).stored() for name in experiment.windows]
    for member in counted(cohort.members, "Describing each recording"):
        record, selection = member.record, experiment.selection(member.segment).stored()
        key = [record.key, record.metadata.get("file"), record.reading, selection, windows, code]
        entry = cohort.cache.memoised(key, partial(_described, cohort, member))
        metadata = {name: record.metadata.get(name, "") for name in ("group", "age", "sex", "nyha")}
        rows.append({"dataset": record.dataset, "record": member.name} | metadata | entry["row"])
        hours.append(np.array(entry["hours"]))
        rates.append(np.array(entry["rates"]))
        qualities.append(entry["strip_qualities"])
    records = pd.DataFrame(rows)
    warn_of_quality(
        cohort.names, rows, can_clean=experiment.can_clean, can_exclude=experiment.can_exclude
    )
    names = np.repeat(np.array(cohort.names, object), list(map(len, hours)))
    series = {"record": names, "hours": np.concatenate(hours), "heart_rate": np.concatenate(rates)}
    return {
        "records": records,
        "heart_rate_series": pd.DataFrame(series),
        "artefact_examples": _examples(cohort, records["artefact_share"]),
    } | ({"ecg_strips": _strips(cohort, qualities)} if experiment.has_ecg else {})


def _described(cohort: Cohort[Overview], member: Member) -> dict[str, Any]:
    """Return a member's row of the table, and its heart rate through time."""
    (recording,) = cohort.recordings(members=[member])
    first, last = recording.span
    ectopic, reading = recording.ectopic_beats, reading_details(member.record, recording)
    row: dict[str, Any] = {
        "sampling_hz": recording.sampling_hz,
        "start": reading["start"],
        "hours": (last - first) / 3600,
        "beats": recording.beats,
        "normal_intervals": int(recording.normal.sum()),
        "gaps": recording.gaps,
        "gap_minutes": (last - first - recording.ms[~recording.is_gap].sum() / 1000) / 60,
        "dropped_rows": recording.dropped_rows,
        "ectopic_share": np.nan if ectopic is None else ectopic / recording.beats,
    }
    for name in cohort.experiment.windows:
        row[f"{name}_from_h"], row[f"{name}_to_h"] = _window_hours(cohort, recording, name)
    row["gap_minutes"] = round(row["gap_minutes"], 3)
    row |= cached_quality(cohort.cache, member.record, cohort.selection(member)) | reading
    # These go last, so that scripts which count the columns keep working.
    row["residual_ectopy_share"] = row.pop("residual_ectopy_share")
    whole = cohort.cache.record(member.record)
    assert isinstance(whole, Recording)
    row |= {"usable_share": whole.usable_share, "ecg_hz": member.record.reading.ecg_hz or np.nan}
    step = max((last - first) / _RATE_STEPS, 10)
    starts = np.arange(first, last - step / 2, step)
    return {
        "row": row,
        "hours": ((starts + step / 2) / 3600).tolist(),
        "rates": heart_rates(recording, starts, step).round(1).tolist(),
        "strip_qualities": [strip.quality for strip in whole.strips],
    }


def _strips(cohort: Cohort[Overview], qualities: list[list[float]]) -> pd.DataFrame:
    """Tabulate the typical strip of the median ECG, and the worst strips of the worst ECGs."""
    ecgs = [index for index, of_strips in enumerate(qualities) if of_strips]
    typical, worst = (sorted(ecgs, key=lambda i: qualities[i][which]) for which in (0, 1))
    chosen = [(typical[len(ecgs) // 2], 0), *((index, 1) for index in worst[:_WORST_STRIPS])]
    tables = []
    for index, which in chosen:
        member = cohort.members[index]
        recording = cohort.cache.record(member.record)
        assert isinstance(recording, Recording)
        about = {"record": member.name, "channel": member.record.reading.column}
        tables.append(_strip_table(recording.strips[which], about | {"strip": _STRIPS[which]}))
    return pd.concat(tables, ignore_index=True)


def _strip_table(strip: Strip, about: dict[str, str]) -> pd.DataFrame:
    """Tabulate a strip's samples, each with the label of a beat that lies nearest to it."""
    offsets = np.arange(len(strip.samples)) / strip.rate
    labels, is_usable = np.full(len(offsets), ""), np.zeros(len(offsets), np.bool_)
    beats = np.rint((np.array(strip.beats) - strip.start) * strip.rate).astype(np.int64)
    labels[beats.clip(0, len(offsets) - 1)] = list(strip.labels)
    for start, end in strip.usable:
        is_usable |= (offsets >= start - strip.start) & (offsets <= end - strip.start)
    voltage = np.array(strip.samples, np.float64) / 1000
    columns = {"start_s": round(strip.start), "offset_s": offsets, "voltage": voltage}
    return pd.DataFrame(about | columns | {"label": labels, "usable": is_usable})


def _examples(cohort: Cohort[Overview], shares: pd.Series) -> pd.DataFrame:
    """Tabulate stretches of the record with most artefacts, and of others evenly down the ranks."""
    ranked = shares.sort_values(ascending=False, kind="stable").index[: max((shares > 0).sum(), 1)]
    indices = ranked[np.unique(np.arange(_MAX_EXAMPLES) * len(ranked) // _MAX_EXAMPLES)]
    members = [cohort.members[index] for index in indices]
    stretches = map(_example_stretch, cohort.recordings(members=members))
    table = pd.concat(stretches, keys=[member.name for member in members], names=["record"])
    return table.reset_index("record")


def _example_stretch(recording: Recording) -> pd.DataFrame:
    """Tabulate the intervals around the recording's middle artefact, each with its kind."""
    kinds = find_artefacts(recording)
    indices = np.flatnonzero(kinds)
    middle = int(indices[len(indices) // 2]) if len(indices) else 0
    start = max(min(middle - _SHOWN_INTERVALS // 2, len(kinds) - _SHOWN_INTERVALS), 0)
    shown = slice(start, start + _SHOWN_INTERVALS)
    minutes = (recording.seconds[shown] - recording.span[0]) / 60
    return pd.DataFrame(
        {
            "minutes": minutes,
            "rr_ms": recording.ms[shown],
            "artefact": np.array(ARTEFACT_TYPES)[kinds[shown]],
        }
    )


def _window_hours(cohort: Cohort[Overview], recording: Recording, name: str) -> tuple[float, float]:
    try:
        start, end = find_window(recording, cohort.experiment.segment_named(name))
    except InputError:
        return np.nan, np.nan
    return start / 3600, end / 3600
