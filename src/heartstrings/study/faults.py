"""Faults of a study, collected so that the user sees them all at once."""

from collections import Counter
from dataclasses import dataclass, field

from heartstrings.core.alike import merged
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing
from heartstrings.core.records import RecordInfo
from heartstrings.study.yaml_text import KeyPath

_MOST_SHOWN = 40
MAY_SKIP = "To leave such records out and go on, set `unusable: skip` for their dataset"


@dataclass
class Unusable:
    """A record that cannot be used, for one reason."""

    dataset: str
    record: str
    reason: str
    is_skipped: bool
    groups: list[str] = field(default_factory=list)
    experiments: list[str] = field(default_factory=list)


@dataclass
class Faults:
    places: dict[KeyPath, str] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)
    heading: str = "This study cannot run yet:"
    shows_keys: bool = True
    unusable: dict[tuple[str, str, str], Unusable] = field(default_factory=dict)

    def add(self, keys: KeyPath, problem: object) -> None:
        """Each line of `problem` is one fault, at the config's nearest known line to `keys`."""
        known = (keys[:size] for size in range(len(keys), 0, -1) if keys[:size] in self.places)
        place = [self.places[nearest] for nearest in known][:1]
        where = [*place, ".".join(map(str, keys))] if keys and self.shows_keys else []
        self.messages += [": ".join([*where, line]) for line in str(problem).split("\n")]

    def add_unusable(
        self,
        record: RecordInfo,
        reason: str,
        group: str = "",
        experiment: str = "",
        *,
        is_needed: bool = True,
    ) -> None:
        key = (record.dataset, record.id, reason)
        noted = self.unusable.setdefault(key, Unusable(*key, record.may_skip or not is_needed))
        group = group if experiment else record.metadata.get("group", "")
        for names, name in ((noted.groups, group), (noted.experiments, experiment)):
            if name and name not in names:
                names.append(name)

    def has_noted(self, record: RecordInfo) -> bool:
        return (record.dataset, record.id, record.fault) in self.unusable

    @property
    def skipped(self) -> list[Unusable]:
        return [noted for noted in self.unusable.values() if noted.is_skipped]

    def on_skipped(self) -> list[str]:
        """How many records were skipped in each group, and why."""
        if not self.skipped:
            return []
        members = {(one.dataset, one.record, g) for one in self.skipped for g in one.groups or [""]}
        sizes = sorted(Counter(group for *_, group in members).items())
        counts = listing((f"{size:,} in {group or 'no group'}" for group, size in sizes), 30)
        total = len({(one.dataset, one.record) for one in self.skipped})
        first = f"skipped {total:,} {'record' if total == 1 else 'records'} that cannot be used"
        first += "." if [group for group, _ in sizes] in ([""], ["all"]) else f": {counts}."
        reasons = merged(one.reason for one in self.skipped)
        return [first, *(f"skipped: {reason}" for reason in shortened(reasons, 10))]

    def raise_any(self) -> None:
        stopping = merged(one.reason for one in self.unusable.values() if not one.is_skipped)
        if messages := shortened(list(dict.fromkeys([*stopping, *self.messages])), _MOST_SHOWN):
            text = "\n  - ".join([self.heading, *messages, *self.on_skipped()])
            flag = "" if self.shows_keys else " (--unusable skip)"
            raise InputError(f"{text}\n{MAY_SKIP}{flag}." if stopping else text)


def shortened(lines: list[str], most: int) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"... and {len(lines) - most} more."]
