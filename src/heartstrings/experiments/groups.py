"""The rules that pick a group's records, and the members that result."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import PositiveInt

from heartstrings.errors import listing
from heartstrings.experiments.filters import Wanted, passes
from heartstrings.read.text.decoding import folded
from heartstrings.read.text.numbers import loose_number
from heartstrings.records import RecordInfo
from heartstrings.settings import Settings, hinted

ALONE = (
    "group '{}' has only one subject, who has nobody to be compared with. "
    "Add members, or leave the group out."
)
_Places = Annotated[
    list[PositiveInt],
    hinted("a first and a last place, such as [1, 13]", min_length=2, max_length=2),
]


class Filter(Settings):
    where: dict[str, Wanted] = {}
    """Columns, each with a value to equal, a list of values, or a `min` and a `max`"""
    segment: str | None = None
    """A segment in place of the experiment's"""

    def matches(self, facts: Mapping[str, str]) -> bool | None:
        """None where a value cannot be read, and the others do not settle it."""
        answers = [passes(key, facts.get(folded(key), ""), own) for key, own in self.where.items()]
        return False if False in answers else None if None in answers else True

    def matching(self, records: Sequence[RecordInfo], name: str) -> list[RecordInfo]:
        """It warns of those whose values do not tell. `name` says whose filter this is."""
        answers = [self.matches(record.facts) for record in records]
        unread = [
            f"{record.id} ({self._unread(record.facts)})"
            for record, answer in zip(records, answers, strict=True)
            if answer is None and not record.fault
        ]
        if unread:
            warnings.warn(
                f"{name} leaves out {len(unread)} whose values its filter cannot judge: "
                f"{listing(unread, 20)}. Mend those values, or `exclude` the records.",
                stacklevel=2,
            )
        return [record for record, answer in zip(records, answers, strict=True) if answer]

    def _unread(self, facts: Mapping[str, str]) -> str:
        cells = {key: facts.get(folded(key), "") for key in self.where}
        unread = (key for key, cell in cells.items() if passes(key, cell, self.where[key]) is None)
        return ", ".join(f"{key} '{cells[key]}'" if cells[key] else f"no {key}" for key in unread)


class Group(Filter):
    dataset: str | None = None
    """A dataset in place of the experiment's"""
    ids: list[str] | None = None
    """Only these records, in this order"""
    exclude: list[str] = []
    """All but these records"""
    take: _Places | None = None
    """Of the records that are left, those from a first to a last place"""
    references: list[str] = []
    """The group's references under `evaluation: fixed`"""


Groups = dict[str, Group] | list[str] | None


@dataclass(frozen=True)
class Member:
    """A record's place in an experiment."""

    record: RecordInfo
    name: str
    """The record's id, with its segment or dataset if the id occurs twice."""
    group: str = "all"
    segment: str | None = None
    """Set where its group has a segment of its own."""
    is_reference: bool = False

    @property
    def subject(self) -> str:
        return self.record.facts.get("subject") or f"{self.record.dataset}/{self.record.id}"

    @property
    def age(self) -> float:
        """NaN where it is not known."""
        years = loose_number(self.record.facts.get("age", ""))
        return float("nan") if years is None else years

    @property
    def label(self) -> str:
        """Of a sequence without a `name`, the title's first two words are usually the species."""
        facts = self.record.facts
        name = facts.get("name") or " ".join(facts.get("description", "").split()[:2])
        return f"{name.rstrip(',')} ({self.name})" if name else self.name
