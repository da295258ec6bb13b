"""The parts of a recording that its events mark, such as the time from tilt up to tilt down."""

import fnmatch
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import listing, warn
from heartstrings.core.records import Record, Recording
from heartstrings.io.dataset import PartRule
from heartstrings.io.events import Events
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import DAY
from heartstrings.preprocess.segments import Moment, Part, extract_part

PART = "part"
"""The column of a record's metadata that names its part."""


def event_parts(record: Record, events: Events, rules: Mapping[str, PartRule]) -> list[Recording]:
    """Cut every occurrence of each part out of a recording, and warn of those that are missing.

    Raise an InputError if there is none at all.
    """
    if not isinstance(record, Recording):
        raise InputError(f"'{record.id}' is a sequence, and has no events. Remove `parts`.")
    onsets, parts, missing = _recording_seconds(events, record), [], []
    order = np.argsort(onsets, kind="stable")
    labels = [events.labels[index] for index in order.tolist()]
    events = Events(events.path, onsets[order], events.durations[order], labels)
    for name, rule in rules.items():
        spans = list(_without_overlaps(_spans(events, name, rule, record.extent)))
        if not spans:
            missing.append(name)
        for number, (start, end) in enumerate(spans, 1):
            suffix = f"{name}_{number}" if len(spans) > 1 else name
            if part := _cut(record, start + rule.margins[0], end - rule.margins[1], suffix):
                parts.append(replace(part, facts=part.metadata | {PART: name}))
    known = listing((f"'{label[:40]}'" for label in dict.fromkeys(labels)), 12) or "none"
    if len(missing) == len(rules):
        problem = f"marks none of the `parts`. Check their labels against its own: {known}."
        raise file_error(events.path, problem, code="no_part_marked")
    if not parts:
        first, last = record.extent
        problem = (
            f"its events lie from {onsets.min():.0f} to {onsets.max():.0f} s, and no part holds "
            f"beats of '{record.id}', which runs from {first:.0f} to {last:.0f} s. Check the unit "
            "of its times, and each `margin`."
        )
        raise file_error(events.path, problem, code="no_part_with_beats")
    if missing:
        warn("parts_not_marked", events.path, parts=missing, labels=known)
    return parts


def _recording_seconds(events: Events, recording: Recording) -> Floats:
    """Convert the events' times to seconds of the recording."""
    first, last = recording.extent
    if events.clock is None:
        shifted = events.onsets - recording.reading.first_time
        # If all would precede the recording, they count from its start and not by its file's clock.
        return shifted if (shifted >= first).any() else events.onsets
    if recording.clock_start is None or recording.clock_is_utc != (events.clock == "UTC"):
        problem = (
            f"gives {events.clock} times of day, and the recording has no start in {events.clock} "
            "time. For local times, add a `start` column (HH:MM:SS) to the sheet. If they are "
            "times since the start, name their column `elapsed`."
        )
        raise file_error(events.path, problem, code="events_without_clock")
    by_day = (events.onsets - recording.clock_start + days * DAY for days in (0, 1, -1))
    return max(by_day, key=lambda onsets: int(((onsets >= first) & (onsets <= last)).sum()))


def _matches(labels: Sequence[str], wanted: Sequence[str]) -> Bools:
    """Return which labels are wanted, whatever their case and spacing. A * stands for any text."""

    def plain(text: str) -> str:
        return " ".join(casefolded(text).split())

    patterns = [re.sub(r"[?\[]", r"[\g<0>]", plain(text)) for text in wanted]
    found = [any(fnmatch.fnmatchcase(plain(label), p) for p in patterns) for label in labels]
    return np.array(found, np.bool_)


def _spans(
    events: Events, name: str, rule: PartRule, extent: tuple[float, float]
) -> Iterator[tuple[float, float]]:
    """Yield the start and end of each occurrence of a part, before its margins are taken off."""
    starts, ends = (_matches(events.labels, wanted) for wanted in (rule.start, rule.end))
    onsets, bounds = events.onsets, np.concatenate([extent[:1], events.onsets, extent[1:]])
    if not rule.start:
        for onset in onsets[ends]:
            previous = bounds[np.searchsorted(onsets, onset)]
            yield onset - rule.duration if rule.duration else previous, onset
    elif not rule.end:
        for onset, stated in zip(onsets[starts], events.durations[starts], strict=True):
            following = bounds[np.searchsorted(onsets, onset, "right") + 1]
            length = rule.duration or stated
            yield onset, onset + length if length else following
    else:
        opened = None
        for onset, is_start, is_end in zip(onsets, starts, ends, strict=True):
            if is_end and opened is not None:
                yield opened, min(onset, opened + (rule.duration or np.inf))
                opened = None
            elif is_start:  # of several starts the last counts, so a lost end joins no two parts
                opened = onset
        if opened is not None:
            warn("part_never_ends", events.path, part=name, seconds=float(opened))


def _without_overlaps(spans: Iterator[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Leave out a span that overlaps the one before it, as when a key was pressed twice."""
    last_end = -np.inf
    for start, end in spans:
        if start >= last_end - 1e-3:
            yield start, end
            last_end = end


def _cut(recording: Recording, start: float, end: float, suffix: str) -> Recording | None:
    """Return the part between two times, or warn and return None if it holds no beats."""
    first, last = (Moment(time - recording.extent[0], is_on_clock=False) for time in (start, end))
    try:
        part = extract_part(recording, Part(first, last, suffix))
    except InputError:
        warn("part_without_beats", record=recording.id, part=suffix, start=start, end=end)
        return None
    return replace(part, id=f"{recording.id}:{suffix}")
