"""The rules that pick a group's records, and the members that result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import PositiveInt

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


class Range(Settings):
    min: float | None = None
    """The least value"""
    max: float | None = None
    """The greatest value"""

    def holds(self, number: float) -> bool:
        return (self.min is None or self.min <= number) and (self.max is None or number <= self.max)


class Filter(Settings):
    where: dict[str, str | list[str] | Range] = {}
    """Columns, each with a value to equal, a list of values, or a `min` and a `max`"""
    segment: str | None = None
    """A segment in place of the experiment's"""

    def matches(self, facts: Mapping[str, str]) -> bool:
        return all(_fits(facts.get(folded(key), ""), wanted) for key, wanted in self.where.items())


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


def _fits(value: str, wanted: str | list[str] | Range) -> bool:
    number = loose_number(value)
    if isinstance(wanted, Range):
        return number is not None and wanted.holds(number)
    options = [folded(option) for option in (wanted if isinstance(wanted, list) else [wanted])]
    return folded(value) in options or (number is not None and number in map(loose_number, options))
