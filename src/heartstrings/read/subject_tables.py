"""Tables of subjects that lie among their recordings, as in a public cohort."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from heartstrings.errors import InputError
from heartstrings.messages import collected_warnings
from heartstrings.read.files import opening_of
from heartstrings.read.options import ReadOptions
from heartstrings.read.sheets import SheetRow, read_sheet
from heartstrings.read.text.headings import Heading

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_MOST_BYTES = 2_000_000
_USUAL_NAMES = {
    "age": r"age (in )?(years?|yrs?|y)",
    "sex": r"gender",
    "group": r"groups|(study|treatment) group|gruppe|groupe|grupo",
}


def subject_rows(path: Path) -> list[SheetRow]:
    """Empty if the file is no such table. Columns such as `Gender` get their usual names."""
    if path.suffix.lower() not in _SUFFIXES or path.stat().st_size > _MOST_BYTES:
        return []
    if not re.search(rb"[A-Za-z]", opening_of(path)[:2000]):
        return []
    try:
        with collected_warnings():
            rows = read_sheet(path, ReadOptions())
    except InputError:
        return []
    # In a table of beats, an id numbers the rows or stays the same.
    headings = [Heading.of(name) for name in {name for row in rows for name in row.facts}]
    if any(_may_hold_beats(heading) for heading in headings) and not _describes(headings):
        return []
    if len({row.id for row in rows}) == 1 and len(rows) > 5:
        return []
    return [replace(row, facts=_with_usual_names(row.facts)) for row in rows]


def _may_hold_beats(heading: Heading) -> bool:
    return (heading.names_intervals or heading.names_time) and not heading.names_statistic


def _describes(headings: Sequence[Heading]) -> bool:
    is_of_subjects = any(heading.names_trait or heading.words == "group" for heading in headings)
    return is_of_subjects and not any(h.names_beats and _may_hold_beats(h) for h in headings)


def _with_usual_names(facts: Mapping[str, str]) -> dict[str, str]:
    def usual(name: str) -> str:
        words = Heading.of(name).words
        found = (own for own, pattern in _USUAL_NAMES.items() if re.fullmatch(pattern, words))
        return next((own for own in found if own not in facts), name)

    return {usual(name): value for name, value in facts.items()}
