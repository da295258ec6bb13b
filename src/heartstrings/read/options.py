"""The settings that settle what a file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class ReadOptions:
    unit: str | None = None
    rate: float | None = None
    column: str | int | None = None
    values: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    worksheet: str | None = None
    annotator: str | None = None
    contigs: str = "separate"

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "ReadOptions":
        names = (field.name for field in fields(cls))
        return cls(**{name: settings[name] for name in names if settings.get(name) is not None})


def setting(name: str) -> str:
    """How a message names a setting, which is both a dataset's key and a flag."""
    return f"`{name}` (--{name})"
