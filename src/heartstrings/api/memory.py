"""Records held in memory: recordings that remember their selection, and a cache without files.

Artefacts and windows are found in the whole recording. So later settings are added to the earlier
ones and applied to the source, and the order of steps cannot change a result.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.arrays import Array
from heartstrings.core.errors import InputError
from heartstrings.core.records import Record, RecordInfo, Recording
from heartstrings.preprocess.cache import Cache, info_of
from heartstrings.preprocess.selection import BeatSelection, require_length

_BY_STRICTNESS = ("all", "normal", "clean")


class Origin(NamedTuple):
    """A record as it was loaded, with the selection that has been applied to it."""

    source: Record
    selection: BeatSelection

    def combined_with(self, later: BeatSelection) -> BeatSelection:
        """Return this selection combined with a later one. Raise an InputError if they conflict."""
        earlier, name = self.selection, self.source.id
        advice = "Start again from the record as it was loaded."
        if not earlier.definition.is_whole:
            if not later.definition.is_whole and later.definition != earlier.definition:
                problem = f"'{name}' is cut to the segment '{earlier.segment}' already."
                raise InputError(f"{problem} {advice}")
            later = later.replace(segment=earlier.segment, definition=earlier.definition)
        if earlier.grid and later.grid and earlier.grid != later.grid:
            raise InputError(f"'{name}' is on a grid of {earlier.grid:g} Hz already. {advice}")
        if isinstance(earlier.length, int):
            length = later.length if isinstance(later.length, int) else earlier.length
            require_length(name, earlier.length, length)
            later = later.replace(length=length)
        beats = max(earlier.beats, later.beats, key=_BY_STRICTNESS.index)
        return later.replace(beats=beats, grid=earlier.grid or later.grid)


@dataclass(frozen=True, repr=False)
class SelectedRecording(Recording):
    """A recording whose beats were selected, and which remembers how."""

    origin: Origin | None = field(default=None, init=False)
    """The source and the selection. `replace` and `take` drop it, as they change the beats."""


def origin_of(record: Record) -> Origin:
    """Return a record's source and selection. An unselected record is its own source."""
    origin = record.origin if isinstance(record, SelectedRecording) else None
    return origin or Origin(record, BeatSelection())


def identity_of(record: Record) -> tuple[str, int]:
    """Return a key that all selections of one record share, within one process."""
    source = origin_of(record).source
    content = source.intervals if isinstance(source, Recording) else source.letters
    return record.id, hash(content.tobytes())


def remembering(recording: Recording, origin: Origin) -> SelectedRecording:
    """Return a copy of a recording that remembers its origin."""
    copy = SelectedRecording(**{f.name: getattr(recording, f.name) for f in fields(Recording)})
    object.__setattr__(copy, "origin", origin)
    return copy


@dataclass(frozen=True)
class MemoryCache(Cache):
    """The cache for records that a caller holds. It writes no file."""

    folder: Path = Path()
    origins: dict[str, Origin] = field(default_factory=dict)
    arrays: dict[tuple[str, str], Array] = field(default_factory=dict)

    def add(self, record: Record) -> RecordInfo:
        key = str(len(self.origins))
        self.origins[key] = origin_of(record)
        return info_of(record, key)

    def record(self, info: RecordInfo) -> Record:
        return self.origins[info.key].source

    @property
    def store(self) -> None:
        return None

    def source(
        self, info: RecordInfo, selection: BeatSelection
    ) -> tuple[RecordInfo, BeatSelection]:
        origin = self.origins[info.key]
        return info_of(origin.source, info.key), origin.combined_with(selection)

    def _array(self, subfolder: str, key: str, compute: Callable[[], Array]) -> Array:
        if (subfolder, key) not in self.arrays:
            self.arrays[subfolder, key] = compute()
        return self.arrays[subfolder, key]
