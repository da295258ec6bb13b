"""The rules that pick a group's records, and the members that result."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import PositiveInt

from heartstrings.core.errors import InputError
from heartstrings.core.notices import warn
from heartstrings.core.records import RecordInfo
from heartstrings.core.settings import Settings, hinted
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING, parse_number

SEXES = {"male": "m", "man": "m", "female": "f", "woman": "f"}
# Among words, "none" is an answer, as to the question of medication.
UNKNOWN_VALUES = MISSING - {"none"} | {"unknown"}
SINGLE_SUBJECT = (
    "group '{}' has only one subject, and classification needs at least two. Add members, or "
    "remove the group."
)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_FirstAndLast = Annotated[
    list[PositiveInt],
    hinted("a first and a last position, such as [1, 13]", min_length=2, max_length=2),
]


class Range(Settings):
    """The numbers between two inclusive bounds, either of which may be left out."""

    min: float | None = None
    """The least value"""
    max: float | None = None
    """The greatest value"""

    def contains(self, number: float) -> bool:
        """Return whether the number lies within the bounds."""
        return (self.min is None or self.min <= number) and (self.max is None or number <= self.max)


_Criterion = str | list[str] | Range


def passes(column: str, cell: str, wanted: _Criterion) -> bool | None:
    """Return whether a cell of the sheet passes a filter, or None if the cell does not tell.

    >>> [passes("age", cell, Range(min=55)) for cell in (">89", "20-29", "50-59", "n/a")]
    [True, False, None, None]
    """
    cell = casefolded(cell)
    if isinstance(wanted, Range):
        return _lies_in(cell, wanted)
    options = [casefolded(option) for option in (wanted if isinstance(wanted, list) else [wanted])]
    if casefolded(column) in ("sex", "gender"):
        cell, options = SEXES.get(cell, cell), [SEXES.get(text, text) for text in options]
    if cell in options:
        return True
    numbers = [parse_number(option) for option in options]
    if None in numbers:
        is_unknown = cell in UNKNOWN_VALUES and (cell, options) != ("-", ["+"])
        return None if is_unknown else parse_number(cell) in set(numbers) - {None}
    answers = {_lies_in(cell, Range(min=number, max=number)) for number in numbers}
    return True if True in answers else None if None in answers else False


def _lies_in(cell: str, wanted: Range) -> bool | None:
    if (bounds := _bounds(cell)) is None:
        return None
    low, high = bounds
    if wanted.contains(low) and wanted.contains(high):
        return True
    is_below = wanted.min is not None and high < wanted.min
    return False if is_below or (wanted.max is not None and low > wanted.max) else None


def _bounds(cell: str) -> tuple[float, float] | None:
    """Return the least and greatest number that a cell such as 72, >89, 90+ or 60-69 may mean."""
    if (number := parse_number(cell)) is not None:
        return number, number
    cell = cell.replace(" ", "").replace(",", ".")
    if match := re.fullmatch(rf"{_NUMBER}(?:-|–|to){_NUMBER}", cell):
        return (float(match[1]), float(match[2])) if float(match[1]) < float(match[2]) else None
    if match := re.fullmatch(rf"(>=|≥|>|<=|≤|<){_NUMBER}", re.sub(r"^(.*)\+$", r"≥\1", cell)):
        end = math.inf if match[1][0] in ">≥" else -math.inf
        start = math.nextafter(float(match[2]), end) if match[1] in "<>" else float(match[2])
        return min(start, end), max(start, end)
    return None


class Filter(Settings):
    """Conditions on a record's metadata, and the segment to take from those that meet them."""

    where: dict[str, _Criterion] = {}
    """Columns, each with a value, a list of values, or a `min` and/or `max`"""
    segment: str | None = None
    """Overrides the experiment's segment"""

    def matches(self, metadata: Mapping[str, str]) -> bool | None:
        """Return whether the metadata passes, or None if that rests on an unreadable value."""
        answers = [
            passes(key, metadata.get(casefolded(key), ""), rule) for key, rule in self.where.items()
        ]
        return False if False in answers else None if None in answers else True

    def matching(self, records: Sequence[RecordInfo], name: str) -> list[RecordInfo]:
        """Return the records that pass, and warn of those whose values do not tell."""
        answers = [self.matches(record.metadata) for record in records]
        undecided = [
            (record.id, self._unreadable_cells(record.metadata))
            for record, answer in zip(records, answers, strict=True)
            if answer is None and not record.fault
        ]
        if undecided:
            warn("filter_undecided", group=name, count=len(undecided), records=undecided)
        return [record for record, answer in zip(records, answers, strict=True) if answer]

    def _unreadable_cells(self, metadata: Mapping[str, str]) -> str:
        cells = {key: metadata.get(casefolded(key), "") for key in self.where}
        unread = (key for key, cell in cells.items() if passes(key, cell, self.where[key]) is None)
        return ", ".join(f"{key} '{cells[key]}'" if cells[key] else f"no {key}" for key in unread)


class Group(Filter):
    """The rule that picks one group's records."""

    dataset: str | None = None
    """Overrides the experiment's dataset"""
    ids: list[str] | None = None
    """Only these records, in this order"""
    exclude: list[str] = []
    """All but these records"""
    take: _FirstAndLast | None = None
    """The first and last position to keep of the remaining records, such as [1, 13]"""
    references: list[str] = []
    """The group's references for `evaluation: fixed`"""


Groups = dict[str, Group] | list[str] | None


@dataclass(frozen=True)
class Member:
    """A record as an experiment uses it: with a name, a group and a segment."""

    record: RecordInfo
    name: str
    """The record's id, with its segment or dataset if the id occurs twice."""
    group: str = "all"
    segment: str | None = None
    """Its group's segment, if the group sets one."""
    is_reference: bool = False

    @property
    def subject(self) -> str:
        """The person behind the record. Without a `subject`, each record is its own."""
        return self.record.metadata.get("subject") or f"{self.record.dataset}/{self.record.id}"

    @property
    def age(self) -> float:
        """The age in years, or NaN if it is not known."""
        years = parse_number(self.record.metadata.get("age", ""))
        return float("nan") if years is None else years

    @property
    def label(self) -> str:
        """The text for figures. Without a `name`, two words of the title, usually the species."""
        metadata = self.record.metadata
        name = metadata.get("name") or " ".join(metadata.get("description", "").split()[:2])
        return f"{name.rstrip(',')} ({self.name})" if name else self.name


def index_named(names: Sequence[str], wanted: str) -> int | None:
    """Find a member by its name, or else by its id without the segment or part."""
    for forms in (names, [name.partition(":")[0] for name in names]):
        if casefolded(wanted) in (folded := list(map(casefolded, forms))):
            return folded.index(casefolded(wanted))
    return None


def require_one_type(members: Sequence[Member]) -> None:
    """Raise an InputError if the members mix recordings, DNA, protein, text or bytes."""
    examples = {m.record.data_type: m.name for m in reversed(members) if m.record.key}
    if len(types := sorted(examples)) > 1:
        mixed = "recordings and sequences" if types == ["DNA", "beats"] else " and ".join(types)
        names = " and ".join(f"'{examples[data_type]}'" for data_type in types)
        raise InputError(f"the records mix {mixed}, such as {names}. Compare one type at a time.")
