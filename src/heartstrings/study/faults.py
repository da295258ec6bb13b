"""The faults of a study or of a command's input, collected so that the user sees all at once."""

from collections import Counter
from dataclasses import dataclass, field

from heartstrings.core.errors import InputError
from heartstrings.core.notices import Notice, emit, merge_similar, notice, setting
from heartstrings.core.records import RecordInfo
from heartstrings.study.yaml_text import KeyPath

_MAX_SHOWN, _MAX_REASONS = 40, 10


@dataclass
class Unusable:
    """A record that cannot be used, for one reason."""

    dataset: str
    record: str
    reason: Notice
    is_skipped: bool
    groups: list[str] = field(default_factory=list)
    experiments: list[str] = field(default_factory=list)


@dataclass
class Faults:
    """The faults found so far."""

    places: dict[KeyPath, str] = field(default_factory=dict)
    """The file and line of each key of the config."""
    heading: str = "This study cannot run yet:"
    """Empty for records in memory, whose faults stand alone and which cannot be skipped."""
    shows_keys: bool = True
    """Whether the user has written a config, whose keys then locate the faults."""
    messages: list[str] = field(default_factory=list)
    faulty_keys: set[KeyPath] = field(default_factory=set)
    unusable: dict[tuple[str, str, Notice], Unusable] = field(default_factory=dict)

    def add(self, keys: KeyPath, problem: str | InputError) -> None:
        """Add each problem of an error, at the config's nearest known line to `keys`."""
        known = (keys[:size] for size in range(len(keys), 0, -1) if keys[:size] in self.places)
        location = [self.places[nearest] for nearest in known][:1]
        where = [*location, ".".join(map(str, keys))] if keys and self.shows_keys else []
        problems = [problem] if isinstance(problem, str) else map(str, problem.notices)
        self.messages += [": ".join([*where, text]) for text in problems]
        self.faulty_keys.add(keys)

    def add_unusable(
        self,
        record: RecordInfo,
        reason: Notice,
        group: str = "",
        experiment: str = "",
        *,
        is_needed: bool = True,
    ) -> None:
        """Add a record that stops the study, or that is skipped if its dataset allows that."""
        key = (record.dataset, record.id, reason)
        entry = self.unusable.setdefault(key, Unusable(*key, record.may_skip or not is_needed))
        group = group if experiment else record.metadata.get("group", "")
        for names, name in ((entry.groups, group), (entry.experiments, experiment)):
            if name and name not in names:
                names.append(name)

    def has_noted(self, record: RecordInfo) -> bool:
        """Return whether the record's own fault has been added."""
        return (record.dataset, record.id, record.fault) in self.unusable

    @property
    def skipped(self) -> list[Unusable]:
        return [entry for entry in self.unusable.values() if entry.is_skipped]

    def skip_hint(self) -> list[str]:
        """Return the sentence on how to go on without unusable records, if that is possible."""
        how = setting("unusable", "skip", has_flag=not self.shows_keys)
        whose = " for their dataset" if self.shows_keys else ""
        return [f"To exclude such records and continue, set {how}{whose}."] if self.heading else []

    def skipped_notices(self, table: str = "") -> list[Notice]:
        """Return notices of how many records were skipped, and why. `table` lists them all."""
        if not (skipped := self.skipped):
            return []
        members = {(skip.dataset, skip.record, g) for skip in skipped for g in skip.groups or [""]}
        sizes = sorted(Counter(group for *_, group in members).items())
        has_groups = [group for group, _ in sizes] not in ([""], ["all"])
        by_group = [(f"{size:,}", group or "no group") for group, size in sizes if has_groups]
        count = len({(entry.dataset, entry.record) for entry in skipped})
        reasons = merge_similar(entry.reason for entry in skipped)
        notices = [
            notice("skipped_records", count=count, by_group=by_group, table=table),
            *(notice("skipped_record", reason=str(reason)) for reason in reasons[:_MAX_REASONS]),
        ]
        if len(reasons) > _MAX_REASONS:
            notices.append(notice("more_skipped_records", count=len(reasons) - _MAX_REASONS))
        return notices

    def raise_any(self) -> None:
        """Raise one InputError with all the faults, if any of them stops the study."""
        stopping = merge_similar(u.reason for u in self.unusable.values() if not u.is_skipped)
        messages = first_lines(
            list(dict.fromkeys([*map(str, stopping), *self.messages])), _MAX_SHOWN
        )
        if messages and not self.heading:
            raise InputError(*messages)
        if messages:
            items = (f"  - {item}" for item in (*messages, *self.skipped_notices()))
            raise InputError(self.heading, *items, *(self.skip_hint() if stopping else ()))

    def report(self) -> None:
        """Raise the faults, or else warn of the records that were skipped."""
        self.raise_any()
        emit(self.skipped_notices())


def first_lines(lines: list[str], limit: int) -> list[str]:
    """Replace the lines past the first `limit` by their count."""
    return lines if len(lines) <= limit else [*lines[:limit], f"... and {len(lines) - limit} more."]
