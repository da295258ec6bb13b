"""Which records of which datasets make up an experiment's groups."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from heartstrings.config.faults import raise_problems
from heartstrings.errors import listing, suggest
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.groups import Group, Groups, Member
from heartstrings.read.text.decoding import folded
from heartstrings.records import RecordInfo

Catalog = Mapping[str, Sequence[RecordInfo]]
"""The records of each dataset."""


def members_of(experiment: Experiment, groups: Groups, catalog: Catalog) -> list[Member]:
    """Group by group. An InputError lists every fault, one on each line."""
    members, faults = [], list[str]()
    if isinstance(groups, dict):
        for name, group in groups.items():
            records = catalog[group.dataset or str(experiment.dataset)]
            members += _from_rule(name, group, records, faults)
    else:
        records = [record for name in experiment.datasets for record in catalog[name]]
        members = _from_column(records, experiment.group_by, groups, faults)
    uses = Counter((m.record.dataset, m.record.id, m.segment) for m in members)
    if twice := [name for (_, name, _), count in uses.items() if count > 1]:
        faults.append(f"{listing(twice)} would be in two groups. Make the groups disjoint.")
    raise_problems(faults)
    return _named_apart(members)


def _from_rule(
    name: str, group: Group, records: Sequence[RecordInfo], faults: list[str]
) -> list[Member]:
    problems = []

    def look_up(ids: list[str]) -> list[RecordInfo]:
        found = [(wanted, find_record(wanted, records)) for wanted in ids]
        for wanted in (wanted for wanted, record in found if record is None):
            hint = suggest(wanted, (record.id for record in records))
            problems.append(f"names the unknown record '{wanted}'. {hint}")
        return [record for _, record in found if record]

    columns = sorted({column for record in records for column in record.facts})
    for column in group.where:
        if folded(column) not in columns:
            problems.append(f"filters on the unknown column '{column}'. {suggest(column, columns)}")
    excluded = {record.id for record in look_up(group.exclude)}
    references = {record.id for record in look_up(group.references)}
    chosen = records if group.ids is None else look_up(group.ids)
    chosen = [r for r in chosen if r.id not in excluded and group.matches(r.facts)]
    first, last = group.take or (1, len(chosen))
    if last > len(chosen):
        problems.append(f"takes records up to {last}, but has {len(chosen)}. Lower `take`.")
    chosen = chosen[first - 1 : last]
    if not problems and not chosen:
        seen = sorted({r.facts.get(folded(c), "") for c in group.where for r in records} - {""})
        problems.append(f"is empty. Check its filter; the values are: {listing(seen, 20)}.")
    if not problems and (outside := references - {record.id for record in chosen}):
        problems.append(f"has references that are not its members: {listing(sorted(outside))}.")
    faults += [f"group '{name}' {problem}" for problem in problems]
    return [Member(r, r.id, name, group.segment, r.id in references) for r in chosen]


def find_record(wanted: str, records: Sequence[RecordInfo]) -> RecordInfo | None:
    exact = next((record for record in records if record.id == wanted), None)
    return exact or next(
        (record for record in records if folded(record.id) == folded(wanted)), None
    )


def _from_column(
    records: Sequence[RecordInfo],
    group_by: str | None,
    wanted: Sequence[str] | None,
    faults: list[str],
) -> list[Member]:
    column = folded(group_by or "group")
    values = [r.dataset if column == "dataset" else r.facts.get(column, "") for r in records]
    if not any(values):
        if group_by or wanted:
            hint = suggest(column, sorted({name for record in records for name in record.facts}))
            faults.append(f"no record has a value in the column '{column}'. {hint}")
        return [Member(record, record.id, "all") for record in records]
    spelling: dict[str, str] = {}
    for value in filter(None, values):
        spelling.setdefault(folded(value), value)
    blank = [record.id for record, value in zip(records, values, strict=True) if not value]
    if blank and not wanted:
        faults.append(
            f"{listing(blank)} have no '{column}'. Fill it in, or list the `groups` to use."
        )
    for name in wanted or []:
        if folded(name) not in spelling:
            faults.append(f"there is no group '{name}'. {suggest(name, spelling.values())}")
    return [
        Member(record, record.id, spelling[group])
        for group in map(folded, wanted or spelling)
        for record, value in zip(records, values, strict=True)
        if folded(value) == group
    ]


def _named_apart(members: list[Member]) -> list[Member]:
    """An id that occurs twice gains its dataset or its segment."""
    for suffix in map(attrgetter, ("segment", "record.dataset")):
        counts = Counter(member.name for member in members)
        members = [
            replace(m, name=f"{m.name}:{suffix(m)}") if counts[m.name] > 1 and suffix(m) else m
            for m in members
        ]
    return members
