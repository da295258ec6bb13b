"""What a segment is. The planner imports this, so it needs no numpy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Segment:
    name: str = "full"
    rule: str | None = None
    clock: str | None = None
    offset_hours: float | None = None
    hours: float | None = None

    @classmethod
    def named(cls, name: str, definitions: Mapping[str, Mapping[str, Any]]) -> "Segment":
        return cls(name, **definitions[name])


STANDARD_SEGMENTS: dict[str, dict[str, Any]] = {
    "full": {},
    "wake": {"rule": "highest_rate", "hours": 5},
    "sleep": {"rule": "lowest_rate", "hours": 5},
}
