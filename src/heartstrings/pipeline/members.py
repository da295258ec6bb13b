"""Which records of which datasets make up an experiment's groups."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from heartstrings.errors import InputError, listing, suggest
from heartstrings.experiments.experiment import Experiment
from heartstrings.read.text.decoding import folded
from heartstrings.read.text.numbers import loose_number


@dataclass(frozen=True)
class Entry:
    """What is known of a record without opening its beats or bases."""

    dataset: str
    id: str
    key: str
    """The name of its parsed copy."""
    facts: dict[str, str] = field(default_factory=dict)
    length: int = 0
    sampling_hz: float | None = None
    """None for a sequence."""


@dataclass(frozen=True)
class Member:
    entry: Entry
    name: str
    group: str
    segment: str | None = None
    is_reference: bool = False

    @property
    def subject(self) -> str:
        return self.entry.facts.get("subject") or f"{self.entry.dataset}/{self.entry.id}"


Catalog = Mapping[str, Sequence[Entry]]


def matches(facts: Mapping[str, str], where: Mapping[str, Any] | None) -> bool:
    """Each column must equal a value, one of a list, or lie between `min` and `max`."""
    return all(_fits(facts.get(folded(key), ""), wanted) for key, wanted in (where or {}).items())


def _fits(value: str, wanted: Any) -> bool:
    number = loose_number(value)
    if isinstance(wanted, dict):
        return number is not None and wanted.get("min", number) <= number <= wanted.get(
            "max", number
        )
    options = [folded(option) for option in (wanted if isinstance(wanted, list) else [wanted])]
    return folded(value) in options or (number is not None and number in map(loose_number, options))


def select_members(experiment: Experiment, catalog: Catalog, key: str = "groups") -> list[Member]:
    """Group by group. An InputError lists every fault, one on each line."""
    groups, faults = experiment.settings.get(key), list[str]()
    if isinstance(groups, dict):
        members = [
            member
            for name, group in groups.items()
            for member in _from_rule(
                name, group, catalog[group.get("dataset") or experiment["dataset"]], faults
            )
        ]
    elif groups or key == "groups":
        entries = [entry for name in experiment.datasets for entry in catalog[name]]
        members = _from_column(entries, experiment["group_by"], groups, faults)
    else:
        members = []
    uses = Counter((m.entry.dataset, m.entry.id, m.segment) for m in members)
    if twice := [name for (_, name, _), count in uses.items() if count > 1]:
        faults.append(f"{listing(twice)} would be in two groups. Make the groups disjoint.")
    if faults:
        raise InputError("\n".join(faults))
    return _named_apart(members)


def _from_rule(
    name: str, group: Mapping[str, Any], entries: Sequence[Entry], faults: list[str]
) -> list[Member]:
    before = len(faults)

    def look_up(key: str) -> list[Entry]:
        found = [(wanted, find_entry(wanted, entries)) for wanted in group.get(key, [])]
        for wanted in (wanted for wanted, entry in found if entry is None):
            hint = suggest(wanted, (entry.id for entry in entries))
            faults.append(f"group '{name}' names the unknown record '{wanted}'. {hint}")
        return [entry for _, entry in found if entry]

    columns = {column for entry in entries for column in entry.facts}
    for column in group.get("where", {}):
        if folded(column) not in columns:
            hint = suggest(column, sorted(columns))
            faults.append(f"group '{name}' filters on the unknown column '{column}'. {hint}")
    excluded, references = (
        {entry.id for entry in look_up(key)} for key in ("exclude", "references")
    )
    chosen = look_up("ids") if "ids" in group else entries
    chosen = [e for e in chosen if e.id not in excluded and matches(e.facts, group.get("where"))]
    first, last = group.get("take", (1, len(chosen)))
    if last > len(chosen):
        faults.append(
            f"group '{name}' takes records up to {last}, but has {len(chosen)}. Lower `take`."
        )
    chosen = chosen[first - 1 : last]
    if len(faults) == before and not chosen:
        seen = sorted(
            {e.facts.get(folded(c), "") for c in group.get("where", {}) for e in entries} - {""}
        )
        faults.append(
            f"group '{name}' is empty. Check its filter; the values are: {listing(seen, 20)}."
        )
    if len(faults) == before and (outside := references - {entry.id for entry in chosen}):
        faults.append(
            f"group '{name}' has references that are not its members: {listing(sorted(outside))}."
        )
    return [Member(e, e.id, name, group.get("segment"), e.id in references) for e in chosen]


def find_entry(wanted: str, entries: Sequence[Entry]) -> Entry | None:
    exact = next((entry for entry in entries if entry.id == wanted), None)
    return exact or next((entry for entry in entries if folded(entry.id) == folded(wanted)), None)


def _from_column(
    entries: Sequence[Entry], group_by: str | None, wanted: Sequence[str] | None, faults: list[str]
) -> list[Member]:
    column = folded(group_by or "group")
    values = [e.dataset if column == "dataset" else e.facts.get(column, "") for e in entries]
    if not any(values):
        if group_by or wanted:
            hint = suggest(column, sorted({name for entry in entries for name in entry.facts}))
            faults.append(f"no record has a value in the column '{column}'. {hint}")
        return [Member(entry, entry.id, "all") for entry in entries]
    spelling: dict[str, str] = {}
    for value in filter(None, values):
        spelling.setdefault(folded(value), value)
    if not wanted and (
        blank := [e.id for e, value in zip(entries, values, strict=True) if not value]
    ):
        faults.append(
            f"{listing(blank)} have no '{column}'. Fill it in, or list the `groups` to use."
        )
    for name in wanted or []:
        if folded(name) not in spelling:
            faults.append(f"there is no group '{name}'. {suggest(name, spelling.values())}")
    return [
        Member(entry, entry.id, spelling[group])
        for group in map(folded, wanted or spelling)
        for entry, value in zip(entries, values, strict=True)
        if folded(value) == group
    ]


def _named_apart(members: list[Member]) -> list[Member]:
    """An id that occurs twice gains its dataset or its segment."""
    for suffix in map(attrgetter, ("segment", "entry.dataset")):
        counts = Counter(member.name for member in members)
        members = [
            replace(m, name=f"{m.name}:{suffix(m)}") if counts[m.name] > 1 and suffix(m) else m
            for m in members
        ]
    return members
