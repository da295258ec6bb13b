"""Every choice between a record and what its distance is measured on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from heartstrings.arrays import Array
from heartstrings.choices import STRING_METRICS
from heartstrings.encode.codings import alphabet_size, encode_intervals
from heartstrings.encode.dna import encode_dna
from heartstrings.errors import InputError
from heartstrings.records import Genome, Record, Recording
from heartstrings.segment.beats import normal_beats, on_grid, require_length
from heartstrings.segment.definition import Segment
from heartstrings.segment.windows import cut


@dataclass(frozen=True)
class Recipe:
    segment: Segment = field(default_factory=Segment)
    beats: str = "all"
    grid: float | None = None
    length: int | str | None = None
    coding: str = "sign"
    ties: str = "fall"
    metric: str = "lz"
    scale: str = "mean"
    other_letters: str = "drop"
    strand: str = "given"

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any], segment: Segment) -> "Recipe":
        names = (field.name for field in fields(cls) if field.name != "segment")
        return cls(segment, **{n: settings[n] for n in names if settings.get(n) is not None})

    def select(self, record: Record) -> Record:
        """The part of the record that is used."""
        if isinstance(record, Recording):
            # The window is found at the native rate, so that a grid changes the steps alone.
            record = cut(record, self.segment)
            record = normal_beats(record) if self.beats == "normal" else record
            record = on_grid(record, self.grid) if self.grid else record
        count = self.length if isinstance(self.length, int) else None
        if isinstance(record, Genome):
            require_length(record.id, len(record), count or 1, "bases")
            return replace(record, letters=record.letters[:count])
        require_length(record.id, len(record), count or 2)
        return record.take(slice(count)) if count else record

    def encode(self, selected: Record) -> Array:
        """A string for the LZ metrics; a series of numbers for the others."""
        if self.metric not in STRING_METRICS:
            if isinstance(selected, Genome):
                problem = (
                    f"Record '{selected.id}' is a sequence, and {self.metric} needs intervals."
                )
                raise InputError(f"{problem} Use the metric lz or lz-max.")
            return selected.ms / selected.ms.mean() if self.scale == "mean" else selected.ms
        if isinstance(selected, Genome):
            string = encode_dna(selected, self.other_letters, self.strand)
        else:
            string = encode_intervals(selected, self.coding, self.ties)
        require_length(selected.id, len(string), 1, "symbols")
        return string

    def letters(self, record: Record) -> int:
        return 4 if isinstance(record, Genome) else alphabet_size(self.coding)
