"""Which records of which datasets make up an experiment's groups."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Generic, TypeVar

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Group, Groups, Member
from heartstrings.core.errors import raise_problems
from heartstrings.core.notices import Notice, listing, notice, setting, suggest, warn
from heartstrings.core.records import Record, RecordInfo
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING

Catalog = Mapping[str, Sequence[RecordInfo]]
"""The records of each dataset."""
_Identified = TypeVar("_Identified", bound=Record | RecordInfo)


def members_of(experiment: Experiment, groups: Groups, catalog: Catalog) -> list[Member]:
    """List the members group by group. Raise an InputError with a line for each fault."""
    members, faults = [], list[str]()
    if isinstance(groups, dict):
        for name, group in groups.items():
            records = catalog[group.dataset or str(experiment.dataset)]
            members += _from_rule(name, group, records, faults)
    else:
        records = [record for name in experiment.datasets for record in catalog[name]]
        members = _from_column(experiment, records, groups, faults)
    # By identity, since records in memory may share an id.
    uses = Counter((id(m.record), m.name, m.segment) for m in members if not m.record.fault)
    if repeated := [name for (_, name, _), count in uses.items() if count > 1]:
        faults.append(f"{listing(repeated)} would be in two groups. Make the groups disjoint.")
    raise_problems(faults)
    return _with_unique_names(members)


def takes_any_recording(experiment: Experiment) -> bool:
    """Return whether an experiment's members are simply all the recordings that are available."""
    return experiment.TAKES_ANY_RECORDING and not experiment.groups


def may_take(experiment: Experiment, dataset: str, name: str, metadata: Mapping[str, str]) -> bool:
    """Return whether the record may be a member, as far as is known before its file is read."""
    if takes_any_recording(experiment):
        return False
    if dataset in experiment.datasets and not all(
        isinstance(groups, dict) for groups in (experiment.groups, experiment.tested_groups() or {})
    ):
        return True
    return any(
        not _is_among(name, rule.exclude)
        and (rule.ids is None or _is_among(name, rule.ids))
        and rule.matches(metadata) is not False
        for rule in _rules_for(experiment, dataset)
    )


def is_excluded(
    experiments: Sequence[Experiment], dataset: str, name: str, metadata: Mapping[str, str]
) -> bool:
    """Return whether some group excludes the record by name, and no other may take it."""
    rules = (rule for experiment in experiments for rule in _rules_for(experiment, dataset))
    is_named = any(_is_among(name, rule.exclude) for rule in rules)
    return is_named and not any(may_take(e, dataset, name, metadata) for e in experiments)


class RecordFinder(Generic[_Identified]):
    """An index of records by id. Case counts only where it distinguishes two ids."""

    def __init__(self, records: Sequence[_Identified]) -> None:
        self._exact = {record.id: record for record in reversed(records)}
        self._folded = {casefolded(record.id): record for record in reversed(records)}

    def find(self, name: str) -> _Identified | None:
        """Return the record with this id, or None."""
        return self._exact.get(name, self._folded.get(casefolded(name)))


def _rules_for(experiment: Experiment, dataset: str) -> list[Group]:
    return [rule for rule in experiment.rules() if (rule.dataset or experiment.dataset) == dataset]


def _is_among(name: str, ids: Sequence[str]) -> bool:
    return casefolded(name) in map(casefolded, ids)


def _from_rule(
    name: str,
    group: Group,
    records: Sequence[RecordInfo],
    faults: list[str],
) -> list[Member]:
    """List the members that a group's rule picks, and add the rule's problems to `faults`."""
    problems, finder = [], RecordFinder(records)

    def look_up(ids: list[str]) -> list[RecordInfo]:
        matches = [(wanted, finder.find(wanted)) for wanted in ids]
        for wanted in (wanted for wanted, record in matches if record is None):
            hint = suggest(wanted, (record.id for record in records))
            problems.append(f"names the unknown record '{wanted}'. {hint}")
        return [record for _, record in matches if record]

    columns = sorted({column for record in records for column in record.metadata})
    for column in group.where:
        if casefolded(column) not in columns:
            problems.append(f"filters on the unknown column '{column}'. {suggest(column, columns)}")
    excluded = {record.id for record in look_up(group.exclude)}
    references = {record.id for record in look_up(group.references)}
    chosen = records if group.ids is None else look_up(group.ids)
    chosen = [record for record in chosen if record.id not in excluded]
    # An unreadable file cannot tell its age, say, and so it might have been a member.
    doubtful = [r for r in chosen if r.fault and group.matches(r.metadata) is None]
    chosen = [] if problems and group.where else group.matching(chosen, name)
    first, last = group.take or (1, len(chosen))
    if not problems and last > len(chosen):
        problems.append(f"takes records up to {last}, but has {len(chosen)}. Lower `take`.")
    chosen = chosen[first - 1 : last]
    if not problems and not chosen:
        seen = sorted(
            {r.metadata.get(casefolded(c), "") for c in group.where for r in records} - {""}
        )
        problems.append(f"is empty. Check its filter; the values are: {listing(seen, 20)}.")
    if not problems and (outside := references - {record.id for record in chosen}):
        problems.append(f"has references that are not its members: {listing(sorted(outside))}.")
    faults += [f"group '{name}' {problem}" for problem in problems]
    members = [Member(r, r.id, name, group.segment, r.id in references) for r in chosen]
    return members + [Member(record, record.id, "") for record in doubtful]


def _from_column(
    experiment: Experiment,
    records: Sequence[RecordInfo],
    wanted: Sequence[str] | None,
    faults: list[str],
) -> list[Member]:
    """List the members of the groups that a column gives, and add the problems to `faults`."""
    group_by = experiment.group_by
    column = casefolded(group_by or "group")
    values = [r.dataset if column == "dataset" else r.metadata.get(column, "") for r in records]
    # NA is a missing value, unless it is asked for. So is a dash, unless a plus occurs too.
    missing = MISSING - {"none", *map(casefolded, wanted or ()), "-" if "+" in values else ""}
    values = [
        "" if casefolded(value) in missing and column != "dataset" else value for value in values
    ]
    if not any(values):
        if group_by or wanted:
            hint = suggest(column, sorted({name for record in records for name in record.metadata}))
            faults.append(f"no record has a value in the column '{column}'. {hint}")
        return [Member(record, record.id, "all") for record in records]
    spelling: dict[str, str] = {}
    for value in filter(None, values):
        spelling.setdefault(casefolded(value), value)
    blank = [record for record, value in zip(records, values, strict=True) if not value]
    ungrouped = _without_group(blank, column, bool(wanted), faults)
    for name in wanted or []:
        if casefolded(name) not in spelling:
            faults.append(f"there is no group '{name}'. {suggest(name, spelling.values())}")
    return [
        Member(record, record.id, spelling[group])
        for group in map(casefolded, wanted or spelling)
        for record, value in zip(records, values, strict=True)
        if casefolded(value) == group
    ] + [Member(record, record.id, "") for record in ungrouped]


def _without_group(
    records: list[RecordInfo],
    column: str,
    are_listed: bool,
    faults: list[str],
) -> list[RecordInfo]:
    """Report the records that have no group, and return those among them that are unusable."""
    names = [r.id for r in records if not r.fault and (are_listed or not r.may_skip)]
    if names and are_listed:
        warn("records_without_group", records=names, column=column)
    elif names:
        faults.append(
            f"{listing(names, 20)} have no '{column}': it is empty, or marked as missing. Fill it "
            f"in, list the `groups` to use, or set {setting('unusable', 'skip')}."
        )

    def without_group(record: RecordInfo) -> Notice:
        problem = f"'{record.id}' has no '{column}'. Fill it in."
        return notice("no_group", record=record.id, problem=problem)

    return [
        replace(record, fault=record.fault or without_group(record))
        for record in records
        if record.fault or (record.may_skip and not are_listed)
    ]


def _with_unique_names(members: list[Member]) -> list[Member]:
    """Add the segment, or else the dataset, to each name that occurs twice."""
    for suffix in map(attrgetter, ("segment", "record.dataset")):
        counts = Counter(member.name for member in members)
        members = [
            replace(m, name=f"{m.name}:{suffix(m)}") if counts[m.name] > 1 and suffix(m) else m
            for m in members
        ]
    return members
