"""A WFDB header. Few of its fields matter, and importing wfdb for them takes a second."""

import re
from pathlib import Path
from typing import NamedTuple

from heartstrings import limits
from heartstrings.errors import file_error
from heartstrings.read.text.decoding import decode, read_bytes, tidy
from heartstrings.read.wfdb.annotations import RATE

_RECORD_LINE = re.compile(
    rf"\S+\s+\d+(?:\s+(?P<rate>{RATE})(?:[/(]\S*)?(?:\s+\d+(?:\s+(?P<clock>\S+).*)?)?)?"
)


class Header(NamedTuple):
    rate: float | None
    clock_start: float | None
    facts: dict[str, str]


def read_header(path: Path) -> Header:
    lines = _lines(path)
    number, first = next(((n, line) for n, line in lines if line[0] != "#"), (1, ""))
    fields = _RECORD_LINE.fullmatch(first[:1000])
    rate = float(fields["rate"]) if fields and fields["rate"] else None
    if not fields or (rate is not None and not 1 <= rate <= 1e6):
        raise file_error(path, "expected a record's name, signal count and rate. Mend it.", number)
    clock = None
    if re.fullmatch(r"(\d{1,2}:){0,2}\d{1,2}(\.\d+)?", fields["clock"] or ""):
        parts = reversed(fields["clock"].split(":"))
        clock = sum(float(part) * 60.0**place for place, part in enumerate(parts))
    return Header(rate, clock, _facts([line[1:] for _, line in lines if line[0] == "#"]))


def signal_names(path: Path) -> set[str]:
    """The files that hold the waveforms, in lower case. Each opens a line below the record's."""
    return set([line.split()[0].lower() for _, line in _lines(path) if line[0] != "#"][1:])


def _lines(path: Path) -> list[tuple[int, str]]:
    text = decode(read_bytes(path, limits.CONFIG_BYTES), path)
    return [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]


def _facts(comments: list[str]) -> dict[str, str]:
    text = "\n".join(map(tidy, comments))
    patterns = {
        "age": r"\bage>?:\s*(\d+\.?\d*)|^ *(\d{1,3}(?:\.\d+)?) +[MF]\b",
        "sex": r"\bsex>?:\s*([MF])|^ *[-?\d.]+ +([MF])\b",
        "nyha": r"\bNYHA class:\s*([IV-]+)",
    }
    found = {name: re.search(pattern, text, re.I | re.M) for name, pattern in patterns.items()}
    return {name: match[match.lastindex or 1].upper() for name, match in found.items() if match}
